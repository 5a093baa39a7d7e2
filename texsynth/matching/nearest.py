"""The exact nearest 8 × 8 patch of one picture, for patches of another."""

import numpy as np

from texsynth.core.images import Array
from texsynth.matching import lanes
from texsynth.matching.compiling import inlined, kernel

PATCH = lanes.LANE_COLUMNS
HALF = lanes.LANE_ROWS  # a patch is two vectors, one above the other


def nearest_patches(queried: Array, corners: Array, searched: Array) -> tuple[Array, Array]:
    """For (count, 2) corners in (planes, H, W) `queried`: the best corners in `searched`, and the RMS differences."""
    found, sums = np.zeros((len(corners), 2), np.int64), np.zeros(len(corners), np.float32)
    flat = [np.ascontiguousarray(each, np.float32).ravel() for each in (queried, searched)]
    _search(flat[0], queried.shape, np.array(corners, np.int64), flat[1], searched.shape, found, sums)
    return found, np.sqrt(sums / (len(queried) * PATCH**2))


Shape = tuple[int, ...]


@kernel
def _search(
    queried: Array, shape: Shape, corners: Array, searched: Array, other: Shape, found: Array, sums: Array
) -> None:
    last_row, last_column = other[1] - PATCH, other[2] - PATCH
    down = right = 0
    for query in range(len(corners)):
        here = corners[query, 0] * shape[2] + corners[query, 1]
        # The last query's shift is often right again, and then nothing else gets past its first vector.
        best_row = min(max(corners[query, 0] + down, 0), last_row)
        best_column = min(max(corners[query, 1] + right, 0), last_column)
        least = _difference(queried, shape, here, searched, other, best_row * other[2] + best_column, np.inf)
        for row in range(last_row + 1):
            if least == 0:
                break
            for column in range(last_column + 1):
                difference = _difference(
                    queried, shape, here, searched, other, row * other[2] + column, least
                )
                if difference < least:
                    least, best_row, best_column = difference, row, column
        found[query, 0], found[query, 1], sums[query] = best_row, best_column, least
        down, right = best_row - corners[query, 0], best_column - corners[query, 1]


@inlined
def _difference(
    queried: Array, shape: Shape, here: int, searched: Array, other: Shape, there: int, bound: float
) -> float:
    """The summed squared difference, or some part of it that has reached `bound`."""
    summed = 0.0
    for plane in range(shape[0]):
        for row in range(0, PATCH, HALF):
            gap = lanes.subtract(
                lanes.load(queried, here + (plane * shape[1] + row) * shape[2], shape[2]),
                lanes.load(searched, there + (plane * other[1] + row) * other[2], other[2]),
            )
            summed += lanes.total(lanes.multiply(gap, gap))
            if summed >= bound:
                return summed
    return summed
