"""What the methods that place one pixel at a time have in common."""

from dataclasses import dataclass
from typing import Any, NamedTuple

import numpy as np

from texsynth.core.images import Array, Position, Size, copy_from
from texsynth.core.result import Result
from texsynth.core.settings import Choice, Values
from texsynth.matching.layout import to_coordinates
from texsynth.matching.search import give_pixels
from texsynth.matching.state import Search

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

    def count_empty(self) -> int:
        return int((self.step < 0).sum())

    def result(self) -> Result:
        step = self.step.copy()  # first, since a preview may be taken while the run goes on
        source = to_coordinates(self.search, self.search.output.sources)
        return Result(
            image=copy_from(self.sample, source),
            source=source,
            step=step,
            sample=self.sample,
            method=self.method,
            settings=self.settings,
            _workings=self.workings,
        )


class Window(NamedTuple):
    """The output around one pixel, as it was just before that pixel was placed."""

    rows: Array
    columns: Array
    inside: Array  # the cells that lie on the output at all
    known: Array  # those that had been placed
    source: Array


def window_before(result: Result, pixel: Position, radius: int) -> Window:
    assert result.source is not None
    rows, columns = np.indices((2 * radius + 1,) * 2) + np.reshape(pixel, (2, 1, 1)) - radius
    height, width = result.step.shape
    inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width) | result.settings["tileable"]
    rows, columns = rows % height, columns % width
    known = inside & (result.step[rows, columns] < result.step[pixel])
    return Window(rows, columns, inside, known, result.source[rows, columns])


def estimate_search(sample: Array, size: Size, window: int, search: str) -> float:
    candidates = (sample.shape[0] - window + 1) * (sample.shape[1] - window + 1)
    visited = candidates if search == "exact" else min(candidates, 1500)
    return size[0] * size[1] * (3e-6 + 8e-9 * window**2 + 1e-10 * visited * window)
