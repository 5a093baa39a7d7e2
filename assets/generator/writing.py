"""A page in an invented alphabet.

Synthesis joins any letter to any other, and half of one to half of another, so no choice of real words or real
letters is safe to show to a class. These signs belong to no alphabet and have no sounds: they spell nothing.
"""

import numpy as np
from PIL import Image, ImageDraw
from scipy.interpolate import make_interp_spline

from .canvas import OVERSAMPLING, Canvas, blur, mix, rgb
from .printed import paper

LINE_PITCH = 12
_LETTER_GAP, _WORD_GAP = 1.9, 4.0

Stroke = tuple[float, ...]  # x, y, x, y and so on along a curve, with y upwards from the baseline

# None passes for a Latin letter or a digit: there is no upright stem, ring, cup or peak, and no strokes cross.
SIGNS: tuple[tuple[Stroke, ...], ...] = (
    ((0, 3.6, 1.2, 4.6, 3, 3.6, 4.2, 4.6), (0, 0, 1.2, 1, 3, 0, 4.2, 1)),  # two waves
    ((0, 2.6, 2.3, 4.6, 4.6, 2.6), (2.3, 1.9, 2.3, 2), (0, 0, 4.6, 0)),  # an eye
    ((0.4, 4.5, 2.8, 3.8, 2.6, 0.6, -0.6, -2.6), (0, 1.8, 0.1, 1.8)),  # a hook that hangs
    ((0, 4.6, 3.2, 2.3), (3.2, 2.3, 0, 0), (1, 7, 3, 7)),  # a beak under a dash
    ((0, 0, 4.8, 0), (4.8, 0, 3.6, 3.6, 0.4, 7.2), (0.8, 2.4, 0.9, 2.4)),  # a sail
    ((0, 4.5, 4, 4.5), (0.6, 0, 3.4, 2.2), (0.6, -2.6, 3.4, -0.4)),  # rain
    ((0, 0, 2.2, 0.4, 3.2, 2.2, 2, 4.4, 0, 3.6), (3.2, 2.2, 5.6, 2.2)),  # a fork
    ((0, 0.2, 1.5, 1.2, 3, 0, 4.6, 1.2), (0.8, 4, 0.9, 4), (3.6, 4, 3.7, 4), (2.2, 6.6, 2.3, 6.6)),  # spray
)


def script(canvas: Canvas) -> Image.Image:
    page = Image.new("L", canvas.shape)
    pen = ImageDraw.Draw(page)
    for baseline in range(2, canvas.size + LINE_PITCH, LINE_PITCH):
        left = -canvas.rng.uniform(0, 12)
        while left < canvas.size:
            for sign in canvas.rng.choice(len(SIGNS), canvas.rng.integers(2, 6), replace=False):
                for stroke in SIGNS[sign]:
                    _draw_stroke(pen, stroke, left, baseline)
                left += max(max(stroke[::2]) for stroke in SIGNS[sign]) + _LETTER_GAP
            left += _WORD_GAP
    ink = blur(np.asarray(page) / 255, 0.15) * (1.25 + 0.1 * canvas.roughness(1))
    return canvas.photograph(mix(paper(canvas, "#f0e8d5", 0.013), rgb("#211d1e"), ink), grain=0.004)


def _draw_stroke(pen: ImageDraw.ImageDraw, stroke: Stroke, left: float, baseline: float) -> None:
    points = (np.reshape(stroke, (-1, 2)) * (1, -1) + (left, baseline + 0.5)) * OVERSAMPLING
    curve = make_interp_spline(np.linspace(0, 1, len(points)), points, k=min(3, len(points) - 1))
    for x, y in curve(np.linspace(0, 1, 60)):
        pen.circle((x, y), 0.42 * OVERSAMPLING, fill=255)
