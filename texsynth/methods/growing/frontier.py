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
        # Few calls, since in the app each one may have to wait for the GIL.
        pixels = np.empty(min(8 * len(self._last_pass), self._step.size), np.int64)
        pixels = pixels[: _list_frontier(self._step, self._wraps, self._last_pass, self._is_listed, pixels)]
        pixels.sort()
        random.shuffle(pixels)
        self._last_pass = np.empty_like(pixels)
        _most_neighbours_first(
            self._step, self._wraps, pixels, np.empty(len(pixels), np.int8), self._last_pass
        )
        return self._last_pass


@kernel
def _list_frontier(step: Array, wraps: bool, last_pass: Array, is_listed: Array, found: Array) -> int:
    """Those of the last pass that are still empty, and the new empty neighbours of the rest. Returns their count."""
    count, width = 0, step.shape[1]
    for pixel in last_pass:
        centre_row, centre_column = divmod(pixel, width)
        if step[centre_row, centre_column] < 0:
            found[count] = pixel
            count += 1
            continue
        for down in range(-1, 2):
            for right in range(-1, 2):
                is_inside, row, column = locate(step, centre_row + down, centre_column + right, wraps)
                if is_inside and step[row, column] < 0 and not is_listed[row, column]:
                    is_listed[row, column], found[count] = True, row * width + column
                    count += 1
    return count


@kernel
def _most_neighbours_first(step: Array, wraps: bool, pixels: Array, counts: Array, ordered: Array) -> None:
    """A stable sort of the pixels into `ordered`. `counts` is working space."""
    for at in range(len(pixels)):
        centre_row, centre_column = divmod(pixels[at], step.shape[1])
        counts[at] = 0
        for down in range(-1, 2):
            for right in range(-1, 2):
                is_inside, row, column = locate(step, centre_row + down, centre_column + right, wraps)
                counts[at] += is_inside and step[row, column] >= 0
    done = 0
    for count in range(8, -1, -1):
        for at in range(len(pixels)):
            if counts[at] == count:
                ordered[done] = pixels[at]
                done += 1
