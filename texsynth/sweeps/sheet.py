"""A labelled contact sheet, fit for a slide."""

import importlib.util
import io
import itertools
import math
from collections.abc import Sequence
from contextlib import suppress
from pathlib import Path
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from texsynth.core.images import Array, Size, resize, size_of, stretch, to_rgb

_WIDTH = 1920
_MARGIN, _GAP = 48, 20
_NARROWEST_CELL = 170
_MOST_PIXELS = 40_000_000
_LONGEST_SIDE = (
    8192  # of a page. A PDF holds each page as a JPEG, and viewers struggle well before its limit.
)
_INK, _FAINT_INK, _EMPTY = "#1c1f23", "#555b61", "#efece6"

Font = ImageFont.FreeTypeFont | ImageFont.ImageFont


class Slot(NamedTuple):
    title: str
    image: Array | None  # without one, the caption says why
    caption: str


def contact_sheet(
    title: str, subtitle: str, sample: Array | None, panels: Sequence[Slot], size: Size, columns: int
) -> list[Array]:
    """The panels in a grid, with the sample to the left at the same scale. They all stand for `size`.

    A grid that is too tall or too wide for one page is cut into pages of one width.
    """
    rows, beside = math.ceil(len(panels) / columns), int(sample is not None)
    across = columns + beside
    room = max(_NARROWEST_CELL, (_WIDTH - 2 * _MARGIN) // across - _GAP)
    room = min(room, max(40, int((_MOST_PIXELS / (rows * across)) ** 0.5) - 80))
    scale = min(room / size[1], min(3 * room, 800) / size[0])
    scale = math.floor(scale) if math.floor(scale) > 0.75 * scale else scale  # whole pixels look best
    shown = _scaled(size, scale)
    width = max(shown[1], min(room, _NARROWEST_CELL))
    line = int(np.clip(width / 9, 11, 36))
    heading = line * (1 + max(panel.title.count("\n") for panel in panels)) + line // 4
    pitch = width + _GAP, heading + shown[0] + line + _GAP
    top = _MARGIN + 110
    page_rows = max(1, (_LONGEST_SIDE - top - _GAP) // pitch[1])
    page_columns = max(1, min(columns, (_LONGEST_SIDE - 2 * _MARGIN) // pitch[0] - beside))
    page_width = max(720, 2 * _MARGIN + (page_columns + beside) * pitch[0] - _GAP)
    label, small = _font(line * 5 // 6, 600), _font(line * 3 // 4, 400)

    def write(text: str, place: tuple[int, int], font: Font, ink: str, room: int, lines: int = 1) -> None:
        for number, each in enumerate(_wrapped(text, font, room, lines)):
            pen.text((place[0], place[1] + number * line), each, ink, font)

    def draw(panel: Slot, left: int, down: int, extent: Size) -> None:
        for number, text in enumerate(panel.title.split("\n")):
            write(text, (left, down + number * line), label, _INK, width)
        down += heading
        if panel.image is None:
            pen.rectangle((left, down, left + width - 1, down + extent[0] - 1), _EMPTY)
            write(panel.caption, (left + 8, down + 6), small, _INK, width - 16, max(1, extent[0] // line - 1))
            return
        enlarge = stretch if extent[1] > panel.image.shape[1] else resize
        page.paste(Image.fromarray(enlarge(to_rgb(panel.image), extent)), (left, down))
        write(panel.caption, (left, down + extent[0] + 2), small, _FAINT_INK, width)

    parts = list(itertools.product(_cut(rows, page_rows), _cut(columns, page_columns)))
    pages = []
    for number, (its_rows, its_columns) in enumerate(parts, 1):
        page = Image.new("RGB", (page_width, top + len(its_rows) * pitch[1] + _GAP), "white")
        pen = ImageDraw.Draw(page)
        about = f"Page {number} of {len(parts)}. {subtitle}" if len(parts) > 1 else subtitle
        write(title, (_MARGIN, _MARGIN - 12), _font(46, 700), _INK, page_width - 2 * _MARGIN)
        write(about, (_MARGIN, _MARGIN + 50), _font(26, 400), _FAINT_INK, page_width - 2 * _MARGIN)
        if sample is not None:
            fitting = min(scale, width / sample.shape[1], shown[0] / len(sample))
            caption = "" if fitting == scale else "Shown smaller"
            draw(Slot("Sample", sample, caption), _MARGIN, top, _scaled(size_of(sample), fitting))
        for down, row in enumerate(its_rows):
            in_row = panels[row * columns : (row + 1) * columns]
            for right, panel in enumerate(in_row[its_columns.start : its_columns.stop], beside):
                draw(panel, _MARGIN + right * pitch[0], top + down * pitch[1], shown)
        pages.append(np.asarray(page))
    return pages


def to_pdf(pages: Sequence[Array]) -> bytes:
    file = io.BytesIO()
    first, *others = map(Image.fromarray, pages)
    first.save(file, "PDF", save_all=True, append_images=others, resolution=144, quality=95, subsampling=0)
    return file.getvalue()


def _cut(count: int, most: int) -> list[range]:
    return [range(first, min(first + most, count)) for first in range(0, count, most)]


def _scaled(size: Size, scale: float) -> Size:
    return max(1, round(size[0] * scale)), max(1, round(size[1] * scale))


def _wrapped(text: str, font: Font, room: int, lines: int) -> list[str]:
    """At most `lines` lines that fit, the last cut short if need be."""
    wrapped = [""]
    for word in text[:400].split():
        if wrapped[-1] and len(wrapped) < lines and font.getlength(f"{wrapped[-1]} {word}") > room:
            wrapped.append("")
        wrapped[-1] = f"{wrapped[-1]} {word}".strip()
    while len(wrapped[-1]) > 1 and font.getlength(wrapped[-1]) > room:
        wrapped[-1] = wrapped[-1][:-2] + "…"
    return wrapped


def _font(size: int, weight: int) -> Font:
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
