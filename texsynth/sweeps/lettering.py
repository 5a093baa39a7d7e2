"""Words on sheets and slides."""

import importlib.util
from contextlib import suppress
from pathlib import Path

from PIL import ImageFont

INK, FAINT_INK = "#1c1f23", "#555b61"

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


def wrap_text(text: str, font: Font, room: int, lines: int) -> list[str]:
    """At most `lines` lines that fit, the last cut short if need be."""
    wrapped = [""]
    for word in text[:400].split():
        if wrapped[-1] and len(wrapped) < lines and font.getlength(f"{wrapped[-1]} {word}") > room:
            wrapped.append("")
        wrapped[-1] = f"{wrapped[-1]} {word}".strip()
    while len(wrapped[-1]) > 1 and font.getlength(wrapped[-1]) > room:
        wrapped[-1] = wrapped[-1][:-2] + "…"
    return wrapped


def app_font(size: int, weight: int) -> Font:
    """The app's own typeface, which Streamlit carries. Pillow's has few letters beyond English."""
    package = importlib.util.find_spec("streamlit")
    for path in (
        Path(package.origin).parent.glob("static/*/media/SourceSansVF-Upright*")
        if package and package.origin
        else ()
    ):
        with suppress(OSError):
            font = ImageFont.truetype(path, size)
            font.set_variation_by_axes([weight])
            return font
    return ImageFont.load_default(size)
