"""Minimum-error cuts through the overlap of two blocks."""

from collections.abc import Sequence

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import kernel


def inside_cuts(cost: Array, overlaps: Sequence[int], straight: bool = False) -> Array:
    """Which pixels of a new block to keep, given its overlaps at the left, top, right and bottom."""
    keep = np.ones(cost.shape, bool)
    for side, overlap in enumerate(overlaps):
        if overlap:
            costs, kept = (_from_side(each, side)[:, :overlap] for each in (cost, keep))
            kept &= np.arange(costs.shape[1]) >= overlap // 2 if straight else past_cut(costs)
    return keep


def _from_side(block: Array, side: int) -> Array:
    """A view of the block, turned so that this side is on the left."""
    block = block.T if side % 2 else block
    return block[:, ::-1] if side >= 2 else block


def past_cut(cost: Array) -> Array:
    """The pixels on or right of the cheapest top-to-bottom path that moves at most one column a row."""
    past = np.zeros(cost.shape, bool)
    _mark_cut(np.array(cost, np.float64, order="C"), past)
    return past


@kernel
def _mark_cut(totals: Array, past: Array) -> None:
    """Dynamic programming: E(y, x) = e(y, x) + the least E of the three pixels above, then trace the path back."""
    height, width = totals.shape
    for row in range(1, height):
        for column in range(width):
            left, right = max(column - 1, 0), min(column + 1, width - 1)
            totals[row, column] += min(totals[row - 1, left], totals[row - 1, column], totals[row - 1, right])
    first, last = 0, width - 1
    for row in range(height - 1, -1, -1):
        best = (first + last + 1) // 2  # ties stay in the middle, and go straight
        for column in range(first, last + 1):
            if totals[row, column] < totals[row, best]:
                best = column
        for column in range(best, width):
            past[row, column] = True
        first, last = max(best - 1, 0), min(best + 1, width - 1)
