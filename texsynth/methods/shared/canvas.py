"""What the methods that place one pixel at a time have in common."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from texsynth.core.images import Array, Position, Size, copy_from
from texsynth.core.result import Result
from texsynth.core.settings import Choice, Values
from texsynth.matching.layout import Search, to_coordinates
from texsynth.matching.search import give_pixels

SEARCH = Choice(
    name="search",
    label="Search",
    effect="Exact compares every place in the sample, as the paper does. Fast tries only the places that "
    "continue the neighbours and some at random: much quicker on a large sample, and a little rougher.",
    default="exact",
    options={"exact": "Exact", "fast": "Fast (approximate)"},
    advanced=True,
)


@dataclass(frozen=True)
class Hole:
    """Turns a synthesis into a fill: the output is the sample itself, with a part missing."""

    missing: Array
    usable: Array  # the pixels that may be copied


class Canvas:
    """The unfinished output. It holds sample positions, so no colour can be mistaken for "unfilled"."""

    def __init__(self, method: str, sample: Array, size: Size, settings: Values, search: Search) -> None:
        self.method, self.sample, self.settings, self.search = method, sample, settings, search
        self.workings: Any = None
        self.step = np.full(size, -1, np.int32)

    def give(self, pixels: Array, sources: Array) -> Array:
        """Fill (count, 2) pixels before the run starts, and return their flat indices."""
        give_pixels(self.search, pixels, sources)
        self.step[*pixels.T] = 0
        return pixels[:, 0] * self.step.shape[1] + pixels[:, 1]

    def give_all_but(self, hole: Hole) -> Array:
        known = np.argwhere(~hole.missing)
        return self.give(known, known)

    def result(self) -> Result:
        step = self.step.copy()  # first, since a preview may be taken while the run goes on
        source = to_coordinates(self.search, self.search.positions)
        return Result(
            image=copy_from(self.sample, source),
            source=source,
            step=step,
            sample=self.sample,
            method=self.method,
            settings=self.settings,
            _workings=self.workings,
        )


def window_around(result: Result, pixel: Position, radius: int) -> tuple[Array, Array, Array]:
    """The output's rows and columns under a window, and which cells lie on the output at all."""
    rows, columns = np.indices((2 * radius + 1,) * 2) + np.reshape(pixel, (2, 1, 1)) - radius
    height, width = result.step.shape
    inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
    return rows % height, columns % width, inside | result.settings["tileable"]


def recall_window(result: Result, pixel: Position, search: Search) -> tuple[Array, Array]:
    """Lay a pixel's earlier neighbours into a search whose output is one window.

    Returns the sources of the window's cells, and which of them had been placed.
    """
    assert result.source is not None
    rows, columns, inside = window_around(result, pixel, search.radius)
    source, known = result.source[rows, columns], inside & (result.step[rows, columns] < result.step[pixel])
    give_pixels(search, np.argwhere(known), source[known])
    return source, known


def estimate_search(sample: Array, size: Size, window: int, search: str) -> float:
    candidates = (sample.shape[0] - window + 1) * (sample.shape[1] - window + 1)
    visited = candidates if search == "exact" else min(candidates, 1500)
    return size[0] * size[1] * (3e-6 + 8e-9 * window**2 + 1e-10 * visited * window)
