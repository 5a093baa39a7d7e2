"""The whole family on one 16:9 slide."""

import math
from collections.abc import Sequence

import numpy as np
from PIL import Image, ImageDraw

from texsynth.core.images import Array, resize, size_of, stretch, to_rgb
from texsynth.figures.panels import Panel
from texsynth.sweeps.lettering import FAINT_INK, INK, app_font, wrap_text

_WIDTH, _HEIGHT = 1920, 1080
_MARGIN, _GAP, _TOP = 48, 20, 150
_TALLEST, _LINE = 208, 23


def draw_family_slide(title: str, subtitle: str, panels: Sequence[Panel]) -> Array:
    """The panels in two rows at one scale, each between its title and its caption."""
    slide = Image.new("RGB", (_WIDTH, _HEIGHT), "white")
    pen = ImageDraw.Draw(slide)

    def write(text: str, left: int, top: int, size: int, weight: int, room: int, lines: int = 1) -> int:
        font = app_font(size, weight)
        for paragraph in text.split("\n"):
            for line in wrap_text(paragraph, font, room, lines):
                pen.text((left, top), line, INK if weight > 400 else FAINT_INK, font)
                top += _LINE
        return top

    write(title, _MARGIN, 26, 52, 700, _WIDTH - 2 * _MARGIN)
    write(subtitle, _MARGIN, 94, 28, 400, _WIDTH - 2 * _MARGIN)
    columns = math.ceil(len(panels) / 2)
    pitch = (_WIDTH - 2 * _MARGIN + _GAP) // columns
    sizes = np.array([panel.size or size_of(panel.image) for panel in panels if panel.image is not None])
    scale = min(_TALLEST / sizes[:, 0].max(), (pitch - _GAP) / sizes[:, 1].max())
    scale = math.floor(scale) if math.floor(scale) > 0.75 * scale else scale  # whole pixels look best
    for at, panel in enumerate(panels):
        left, top = _MARGIN + at % columns * pitch, _TOP + at // columns * (_HEIGHT - _TOP) // 2
        write(panel.title, left, top, 20, 600, pitch - _GAP)
        top += 2 * _LINE + 8
        if panel.image is not None:
            rows, across = (max(1, round(side * scale)) for side in panel.size or size_of(panel.image))
            picture = (stretch if scale > 1 else resize)(to_rgb(panel.image), (rows, across))
            slide.paste(Image.fromarray(picture), (left, top))
            top += rows + 4
        write(panel.caption, left, top, 19, 400, pitch - _GAP, lines=4)
    return np.asarray(slide)
