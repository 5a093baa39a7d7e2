"""The unfinished output of a method that places one pixel at a time."""

from typing import Any

import numpy as np

from texsynth.images import Array, Position, Size
from texsynth.matching.layout import Search, to_coordinates
from texsynth.result import Result
from texsynth.settings import Values


class Canvas:
    """Holds sample positions rather than colours, so no colour can be mistaken for "unfilled"."""

    def __init__(
        self, method: str, sample: Array, size: Size, settings: Values, search: Search, workings: Any = None
    ) -> None:
        self.method, self.sample, self.settings, self.search = method, sample, settings, search
        self.workings = workings
        self.step = np.full(size, -1, np.int32)

    def result(self) -> Result:
        step = self.step.copy()  # first, since a preview may be taken while the run goes on
        source = to_coordinates(self.search, self.search.positions)
        return Result(
            image=self.sample[source[..., 0], source[..., 1]],
            source=source,
            step=step,
            sample=self.sample,
            method=self.method,
            settings=self.settings,
            _workings=self.workings,
        )


def window_before(result: Result, pixel: Position, radius: int) -> tuple[Array, Array]:
    """The sources of the window around a pixel, and which of them had been placed before it."""
    assert result.source is not None
    rows, columns = np.indices((2 * radius + 1,) * 2) + np.reshape(pixel, (2, 1, 1)) - radius
    height, width = result.step.shape
    inside = (rows >= 0) & (rows < height) & (columns >= 0) & (columns < width)
    rows, columns = rows.clip(0, height - 1), columns.clip(0, width - 1)
    return result.source[rows, columns], inside & (result.step[rows, columns] < result.step[pixel])
