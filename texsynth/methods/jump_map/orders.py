"""The order in which the walk visits the output."""

from functools import cache

import numpy as np

from texsynth.core.images import Array, Size


def hilbert_order(size: Size) -> Array:
    """Flat pixels along a Hilbert curve, which fills each quarter of a rectangle before the next.

    Where the quarters are uneven it skips a little, but every pixel after the first touches an earlier one.
    """

    @cache
    def curve(height: int, width: int) -> Array:
        """(count, 2) pixels, from the top left."""
        top, left = height // 2, width // 2
        bottom, right = height - top, width - left
        if not top or not left:
            return np.argwhere(np.ones((height, width))).astype(np.int16)
        if width >= 2 * height:
            parts = [curve(height, left), np.add(curve(height, right), (0, left), dtype=np.int16)]
        elif height > 2 * width:
            parts = [curve(top, width), np.add(curve(bottom, width), (top, 0), dtype=np.int16)]
        else:  # down, across and up again, with the first and last quarters turned so that their ends meet
            parts = [
                curve(left, top)[:, ::-1],
                np.add(curve(bottom, left), (top, 0), dtype=np.int16),
                np.add(curve(bottom, right), (top, left), dtype=np.int16),
                np.subtract((top - 1, width - 1), curve(right, top)[:, ::-1], dtype=np.int16),
            ]
        return np.concatenate(parts)

    pixels = curve(*size)
    curve.cache_clear()
    return pixels[:, 0].astype(np.int32) * size[1] + pixels[:, 1]
