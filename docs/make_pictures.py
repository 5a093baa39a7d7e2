"""Makes the manual's pictures: python -m docs.make_pictures [NAME ...]

Each is made by whatever is quoted under it in the manual, so the two can't drift apart. Commands give their samples
and then their outputs, in a row. A page's address gives a screenshot, which needs a browser, as the tests do.
"""

import io
import re
import shlex
import sys
import tempfile
from collections.abc import Iterator
from contextlib import ExitStack
from pathlib import Path

import numpy as np
from PIL import Image
from playwright.sync_api import sync_playwright

from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser
from tests.serving import running_app
from texsynth import cli, load_image
from texsynth.core.images import Array, to_rgb
from texsynth.gallery.exhibits import GALLERY, gallery_pixels

ROOT = Path(__file__).resolve().parents[1]
_PICTURE = re.compile(r"!\[[^]]+\]\((\S+)\)\n\n<sub>(.+?)</sub>", re.DOTALL)
_GAP = 12
_SCREEN = {"width": 1280, "height": 720}


def pictures_in_manual() -> Iterator[tuple[Path, list[str]]]:
    """Each picture's file, and its commands or its address."""
    for page in (ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))):
        for link, caption in _PICTURE.findall(page.read_text(encoding="utf-8")):
            yield (page.parent / link).resolve(), re.findall(r"`(texsynth [^`]+|/[^`]*)`", caption)


def from_commands(commands: list[str], folder: Path) -> Image.Image:
    lines = [shlex.split(command)[1:] for command in commands]
    samples = dict.fromkeys(word for line in lines for word in line[1:] if word in GALLERY)
    images = [gallery_pixels(name) for name in samples]
    for line in lines:
        if cli.main([*line, "-o", str(folder / "out.png")]):
            sys.exit(f"This failed: texsynth {shlex.join(line)}")
        images.append(load_image(folder / "out.png"))
    return in_a_row(images)


def in_a_row(images: list[Array]) -> Image.Image:
    height = max(map(len, images))
    padded = [
        np.pad(to_rgb(each), ((0, height - len(each)), (0, _GAP), (0, 0)), constant_values=255)
        for each in images
    ]
    return Image.fromarray(np.hstack(padded)[:, :-_GAP])


def open_browser(stack: ExitStack, folder: Path) -> Tab:
    address, _ = stack.enter_context(running_app(folder / "app.log"))
    chromium = stack.enter_context(sync_playwright()).chromium
    browser = chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)
    return Tab(browser.new_page(viewport=_SCREEN, reduced_motion="reduce"), address)


def from_page(tab: Tab, address: str) -> Image.Image:
    tab.page.goto(tab.address + address)
    tab.settle().page.wait_for_timeout(
        3000
    )  # the course and the 3D view draw themselves after the page is done
    for frame in tab.page.frames:
        frame.get_by_text("Making this stop's pictures").wait_for(state="hidden")
    return Image.open(io.BytesIO(tab.settle().page.screenshot()))


if __name__ == "__main__":
    with ExitStack() as stack:
        folder, tab = Path(stack.enter_context(tempfile.TemporaryDirectory())), None
        for path, quoted in dict(pictures_in_manual()).items():
            if sys.argv[1:] and path.stem not in sys.argv[1:]:
                continue
            if quoted[0].startswith("/"):
                tab = tab or open_browser(stack, folder)
                from_page(tab, quoted[0]).save(path, quality=80)
            else:
                from_commands(quoted, folder).save(path, quality=90)
