"""Where the next patch is wanted: at a gap, or over a bad seam."""

from collections.abc import Iterator

import cv2
import numpy as np

from texsynth.core.images import Position
from texsynth.methods.graphcut.canvas import Canvas, Site, Window
from texsynth.methods.graphcut.graph import seam_costs

_OVERLAP = 0.35  # the share of a patch that reaches back from a gap, over the pixels before it
_PATIENCE = 0.6  # how much a seam still counts after each try at it, so that others get their turn
_NEAR = 4  # nodes


def first_gap(canvas: Canvas) -> Site:
    """At the first empty pixel in reading order."""
    pixel = canvas.full_rows, int((canvas.step[canvas.full_rows] < 0).argmax())
    return _site(canvas, pixel, canvas.core, _OVERLAP)


def worst_seams(canvas: Canvas) -> Iterator[Site]:
    """Around the worst seam, again and again. A large output is surveyed once for several that lie apart."""
    spacing = canvas.source.spacing
    nodes = Window(*(np.arange(0, side + spacing, spacing) for side in canvas.size))
    patience = np.ones((len(nodes.rows) - 1, len(nodes.columns) - 1), np.float32)
    if canvas.is_open is not None:
        patience *= canvas.is_open[::spacing, ::spacing]
    apart = max(canvas.patch) // spacing // 2
    while True:
        costs = seam_costs(canvas.source.coarse, canvas.under(nodes))[:-1, :-1]
        is_near_seam = cv2.dilate(costs, np.ones((2, 2), np.uint8)) > 0
        badness = cv2.GaussianBlur(costs**2, (0, 0), 2.5) * patience * is_near_seam
        if not badness.any():
            return
        for _ in range(1 + canvas.step.size // (4 * max(canvas.patch) ** 2)):
            row, column = divmod(int(badness.argmax()), badness.shape[1])
            if badness[row, column] > 0:
                patience[square_around(row, column, _NEAR)] *= _PATIENCE
                badness[square_around(row, column, apart)] = 0
                yield _around(canvas, (row * spacing, column * spacing))


def random_sites(canvas: Canvas, random: np.random.Generator) -> Iterator[Site]:
    places = canvas.step.size if canvas.is_open is None else np.flatnonzero(canvas.is_open)
    while True:
        yield _around(canvas, divmod(int(random.choice(places)), canvas.size[1]))


def square_around(row: int, column: int, reach: int) -> tuple[slice, slice]:
    return np.s_[max(0, row - reach) : row + reach + 1, max(0, column - reach) : column + reach + 1]


def _around(canvas: Canvas, pixel: Position) -> Site:
    return _site(canvas, pixel, max(1, canvas.core // 3), 0.5)


def _site(canvas: Canvas, pixel: Position, core: int, share_before: float) -> Site:
    def span(axis: int, length: int) -> range:
        start = pixel[axis] - int(share_before * length)
        if canvas.wraps[axis]:
            return range(start, start + length)
        return range(max(start, 0), min(start + length, canvas.size[axis]))

    cores = tuple(span(axis, min(core, side)) for axis, side in enumerate(canvas.patch))
    return Site(pixel, cores, tuple(span(axis, side) for axis, side in enumerate(canvas.patch)))
