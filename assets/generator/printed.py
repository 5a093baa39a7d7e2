"""Ink on paper."""

import numpy as np
from PIL import Image, ImageDraw, ImageFont

from .canvas import OVERSAMPLING, Canvas, Field, blur, mix, rgb, shade

LINES = (
    "we came down to the harbour at noon",
    "and the nets lay drying on the stones",
    "no one there had seen the old boat go",
    "so we sat in the shade and ate our bread",
    "then a thin rain came in over the sea",
    "one heron stood on the end of the pier",
    "as the tide turned and ran out again",
    "the lamps were lit in each small house",
    "and we took the long road home at last",
)


def paper(canvas: Canvas, colour: str, grain: float) -> Field:
    return shade(rgb(colour), 1 + grain * (canvas.roughness(1.2) + canvas.noise(0.3)))


def text(canvas: Canvas) -> Image.Image:
    page = Image.new("L", canvas.shape)
    pen = ImageDraw.Draw(page)
    font = ImageFont.load_default(11 * OVERSAMPLING)
    for number, line in enumerate(LINES):
        start = (-canvas.rng.uniform(4, 30) * OVERSAMPLING, (12 * number + 3) * OVERSAMPLING)
        pen.text(start, line, fill=255, font=font, anchor="ls")
    # Ink spreads into the paper, which also keeps the thin strokes dark at this size.
    ink = blur(np.asarray(page) / 255, 0.2) * (1.6 + 0.15 * canvas.roughness(1))
    return canvas.photograph(mix(paper(canvas, "#f0e8d5", 0.013), rgb("#211d1e"), ink), grain=0.004)


def barcode(canvas: Canvas) -> Image.Image:
    widths = canvas.rng.choice([1, 2, 3, 4, 5], size=canvas.size, p=[0.3, 0.3, 0.2, 0.1, 0.1])
    is_bar = np.repeat(np.arange(canvas.size) % 2, widths)
    ink = blur(is_bar[canvas.x.astype(int)].astype(np.float64), 0.18)
    dark = shade(rgb("#212127"), 1 + 0.04 * canvas.roughness(0.8))
    return canvas.photograph(mix(paper(canvas, "#f1ede2", 0.005), dark, ink), grain=0.002)
