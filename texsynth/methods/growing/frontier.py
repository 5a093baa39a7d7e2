"""GetUnfilledNeighbors: the empty pixels that touch filled ones. Pixels are flat indices into the output."""

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import kernel
from texsynth.matching.pixels import locate
from texsynth.methods.shared.canvas import Canvas


class Frontier:
    """Each pass's pixels are found from those of the last, so that no pass looks at the whole output."""

    def __init__(self, canvas: Canvas, given: Array) -> None:
        self._step, self._wraps = canvas.step, canvas.search.output.wraps
        self._last_pass = given
        self._is_listed = np.zeros(canvas.step.shape, bool)

    def unfilled_neighbours(self, random: np.random.Generator) -> Array:
        """Shuffled, and then sorted so that those with the most filled neighbours come first."""
        is_filled = self._step.ravel()[self._last_pass] >= 0
        filled, waiting = self._last_pass[is_filled], self._last_pass[~is_filled]
        new = np.empty(min(8 * len(filled), self._step.size), np.int64)
        count = _list_empty_neighbours(self._step, self._wraps, filled, self._is_listed, new)
        pixels = np.sort(np.concatenate([waiting, new[:count]]))

        random.shuffle(pixels)
        neighbours = np.zeros(len(pixels), np.int8)  # which NumPy sorts fastest
        _count_filled_neighbours(self._step, self._wraps, pixels, neighbours)
        self._last_pass = pixels[np.argsort(-neighbours, kind="stable")]
        return self._last_pass


@kernel
def _list_empty_neighbours(step: Array, wraps: bool, pixels: Array, is_listed: Array, found: Array) -> int:
    count, width = 0, step.shape[1]
    for pixel in pixels:
        centre_row, centre_column = divmod(pixel, width)
        for down in range(-1, 2):
            for right in range(-1, 2):
                is_inside, row, column = locate(step, centre_row + down, centre_column + right, wraps)
                if is_inside and step[row, column] < 0 and not is_listed[row, column]:
                    is_listed[row, column], found[count] = True, row * width + column
                    count += 1
    return count


@kernel
def _count_filled_neighbours(step: Array, wraps: bool, pixels: Array, counts: Array) -> None:
    for at in range(len(pixels)):
        centre_row, centre_column = divmod(pixels[at], step.shape[1])
        for down in range(-1, 2):
            for right in range(-1, 2):
                is_inside, row, column = locate(step, centre_row + down, centre_column + right, wraps)
                counts[at] += is_inside and step[row, column] >= 0
