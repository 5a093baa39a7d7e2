"""A figure as one 16:9 slide: its small panels in a column at the left, and its large ones beside them."""

import math

import numpy as np
from PIL import Image, ImageDraw

from texsynth.core.images import Array, resize, size_of, stretch, to_rgb
from texsynth.figures.panels import Figure, Marks, Panel
from texsynth.sweeps.lettering import FAINT_INK, INK, app_font, wrap_text

_WIDTH, _HEIGHT = 1920, 1080
_MARGIN, _GAP, _TOP = 64, 40, 190
_SMALL_WIDTH = 384
_TITLE_LINE, _CAPTION_LINE = 50, 34
_BARB, _BARB_ANGLE = 16, 0.45


def draw_slide(title: str, subtitle: str, figure: Figure) -> Array:
    slide = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    _write(slide, title, (_MARGIN, 44), 56, 700, _WIDTH - 2 * _MARGIN)
    _write(slide, subtitle, (_MARGIN, 118), 30, 400, _WIDTH - 2 * _MARGIN)
    height = _HEIGHT - _TOP - _GAP
    small = [panel for panel in figure.panels if not panel.large]
    for at, panel in enumerate(small):
        _draw_panel(
            slide, panel, _MARGIN, _TOP + at * height // len(small), _SMALL_WIDTH, height // len(small), 2
        )
    large = [panel for panel in figure.panels if panel.large]
    left = _MARGIN + _SMALL_WIDTH + _GAP
    pitch = (_WIDTH - _MARGIN + _GAP - left) // len(large)
    for at, panel in enumerate(large):
        _draw_panel(slide, panel, left + at * pitch, _TOP, pitch - _GAP, height, 4)
    return np.asarray(slide)


def _draw_panel(
    slide: Image.Image, panel: Panel, left: int, top: int, width: int, height: int, caption_lines: int
) -> None:
    assert panel.image is not None
    rows, columns = panel.size or size_of(panel.image)
    scale = min(width / columns, (height - _TITLE_LINE - caption_lines * _CAPTION_LINE) / rows)
    scale = math.floor(scale) if math.floor(scale) > 0.75 * scale else scale  # whole pixels look best
    extent = max(1, round(rows * scale)), max(1, round(columns * scale))
    picture = Image.fromarray((stretch if scale > 1 else resize)(to_rgb(panel.image), extent))
    for marks in panel.marks:
        _draw_marks(picture, marks, scale)
    _write(slide, panel.title, (left, top), 36, 600, width)
    slide.paste(picture, (left, top + _TITLE_LINE))
    top += _TITLE_LINE + extent[0] + 6
    if panel.legend is not None:
        key = Image.fromarray(stretch(to_rgb(panel.legend.key), (18, 160)))
        slide.paste(key, (left + 26, top + 8))
        _write(slide, panel.legend.low, (left, top), 26, 400, width)
        _write(slide, panel.legend.high, (left + 36 + key.width, top), 26, 400, width)
        top, caption_lines = top + _CAPTION_LINE, caption_lines - 1
    _write(slide, panel.caption, (left, top), 26, 400, width, caption_lines)


def _draw_marks(picture: Image.Image, marks: Marks, scale: float) -> None:
    """Lines and arrows, each on a dark edge so that it shows on any texture."""
    pen = ImageDraw.Draw(picture)
    paths = [np.reshape(item, (-1, 2)) @ (scale, scale * 1j) for item in marks.items]  # x + iy
    if marks.shape == "arrow":
        tail, tip = paths[0]
        back = np.exp(1j * np.angle(tail - tip))
        paths.append(tip + _BARB * back * np.array([np.exp(1j * _BARB_ANGLE), 0, np.exp(-1j * _BARB_ANGLE)]))
    thickness = 2 if marks.thin else 5
    for colour, width in (("#222222", thickness + 2), (marks.colour, thickness)):
        for path in paths:
            pen.line([(point.real, point.imag) for point in path], colour, width, joint="curve")


def _write(
    slide: Image.Image, text: str, place: tuple[int, int], size: int, weight: int, room: int, lines: int = 1
) -> None:
    font, ink = app_font(size, weight), INK if weight > 400 else FAINT_INK
    for number, line in enumerate(wrap_text(text, font, room, lines)):
        ImageDraw.Draw(slide).text((place[0], place[1] + number * _CAPTION_LINE), line, ink, font)
