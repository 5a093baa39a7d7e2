"""The best rectangle within a region."""

import numpy as np

from texsynth.core.images import Array


def best_rectangle(weights: Array) -> tuple[slice, slice] | None:
    """The rectangle of positive weights with the greatest sum. A long thin one counts for less."""
    height, width = weights.shape
    best, best_box = 0.0, None
    columns, running = np.arange(width), np.pad(weights.cumsum(axis=0), ((1, 0), (0, 0)))
    for top in range(height):
        # For each bottom row at once: which columns are whole, and the run of those that ends at each.
        is_whole = np.logical_and.accumulate(weights[top:] > 0, axis=0)
        starts = np.maximum.accumulate(np.where(is_whole, 0, columns + 1), axis=1)
        sums = np.pad((running[top + 1 :] - running[top]).cumsum(axis=1), ((0, 0), (1, 0)))
        totals = sums[:, 1:] - np.take_along_axis(sums, starts, axis=1)
        shape = np.arange(1, height - top + 1)[:, None] / np.maximum(columns + 1 - starts, 1)
        scores = totals * np.minimum(1, 1.6 * np.minimum(shape, 1 / shape)) ** 0.5
        bottom, last = np.unravel_index(scores.argmax(), scores.shape)
        if scores[bottom, last] > best:
            best = scores[bottom, last]
            best_box = slice(top, top + int(bottom) + 1), slice(int(starts[bottom, last]), int(last) + 1)
    return best_box
