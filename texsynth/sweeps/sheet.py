"""A labelled contact sheet, fit for a slide."""

import io
import itertools
import math
from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from PIL import Image, ImageDraw

from texsynth.core.images import Array, Size, resize, size_of, stretch, to_rgb
from texsynth.sweeps.lettering import FAINT_INK, INK, Font, app_font, wrap_text

_WIDTH = 1920
_MARGIN, _GAP = 48, 20
_NARROWEST_CELL = 170
_MOST_PIXELS = 40_000_000
# Of a page. A PDF holds each page as a JPEG, and viewers struggle well before its limit.
_LONGEST_SIDE = 8192
_CAPTION_LINE, _MOST_CAPTION_LINES = 40, 6
_EMPTY = "#efece6"


class Slot(NamedTuple):
    title: str
    image: Array | None  # without one, the caption says why. With neither, the slot is a gap.
    caption: str
    is_sample: bool = False


def contact_sheet(
    title: str,
    subtitle: str,
    sample: Array | None,
    panels: Sequence[Slot],
    size: Size,
    columns: int,
    caption: str = "",
) -> list[Array]:
    """The panels in a grid, with the sample to the left at the same scale. Outputs stand for `size`.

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
    page_columns = max(1, min(columns, (_LONGEST_SIDE - 2 * _MARGIN) // pitch[0] - beside))
    page_width = max(720, 2 * _MARGIN + (page_columns + beside) * pitch[0] - _GAP)
    caption_font = app_font(32, 400)
    caption_lines = (
        wrap_text(caption, caption_font, page_width - 2 * _MARGIN, _MOST_CAPTION_LINES) if caption else []
    )
    top = _MARGIN + 110 + _CAPTION_LINE * len(caption_lines)
    page_rows = max(1, (_LONGEST_SIDE - top - _GAP) // pitch[1])
    label, small = app_font(line * 5 // 6, 600), app_font(line * 3 // 4, 400)

    def write(text: str, place: tuple[int, int], font: Font, ink: str, room: int, lines: int = 1) -> None:
        for number, each in enumerate(wrap_text(text, font, room, lines)):
            pen.text((place[0], place[1] + number * line), each, ink, font)

    def draw(panel: Slot, left: int, down: int) -> None:
        if panel.image is None and not panel.caption:
            return
        extent = shown
        if panel.is_sample and panel.image is not None:
            fitting = min(scale, width / panel.image.shape[1], shown[0] / len(panel.image))
            extent = _scaled(size_of(panel.image), fitting)
            panel = panel._replace(caption="" if fitting == scale else "Shown smaller")
        for number, text in enumerate(panel.title.split("\n")):
            write(text, (left, down + number * line), label, INK, width)
        down += heading
        if panel.image is None:
            pen.rectangle((left, down, left + width - 1, down + extent[0] - 1), _EMPTY)
            write(panel.caption, (left + 8, down + 6), small, INK, width - 16, max(1, extent[0] // line - 1))
            return
        enlarge = stretch if extent[1] > panel.image.shape[1] else resize
        page.paste(Image.fromarray(enlarge(to_rgb(panel.image), extent)), (left, down))
        write(panel.caption, (left, down + extent[0] + 2), small, FAINT_INK, width)

    parts = list(itertools.product(_cut(rows, page_rows), _cut(columns, page_columns)))
    pages = []
    for number, (its_rows, its_columns) in enumerate(parts, 1):
        page = Image.new("RGB", (page_width, top + len(its_rows) * pitch[1] + _GAP), "white")
        pen = ImageDraw.Draw(page)
        about = f"Page {number} of {len(parts)}. {subtitle}" if len(parts) > 1 else subtitle
        write(title, (_MARGIN, _MARGIN - 12), app_font(46, 700), INK, page_width - 2 * _MARGIN)
        for at, text in enumerate(caption_lines):
            pen.text((_MARGIN, _MARGIN + 50 + at * _CAPTION_LINE), text, INK, caption_font)
        write(about, (_MARGIN, top - 60), app_font(26, 400), FAINT_INK, page_width - 2 * _MARGIN)
        if sample is not None:
            draw(Slot("Sample", sample, "", is_sample=True), _MARGIN, top)
        for down, row in enumerate(its_rows):
            in_row = panels[row * columns : (row + 1) * columns]
            for right, panel in enumerate(in_row[its_columns.start : its_columns.stop], beside):
                draw(panel, _MARGIN + right * pitch[0], top + down * pitch[1])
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
