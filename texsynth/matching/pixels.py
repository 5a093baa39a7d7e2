"""What kernels that work pixel by pixel have in common."""

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import inlined, kernel

HASH_RANGE = 2**31


@kernel
def random_hash(seed: int, number: int) -> int:
    """A random number under HASH_RANGE that depends only on its arguments, and not on the order of work."""
    mixed = (np.uint64(number) + (np.uint64(seed) << np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed >> np.uint64(33))  # type: ignore[return-value]


@inlined
def locate(grid: Array, row: int, column: int, wraps: bool) -> tuple[bool, int, int]:
    """Whether a pixel lies on the grid, and where. If the grid wraps, every pixel does."""
    height, width = grid.shape
    if 0 <= row < height and 0 <= column < width:
        return True, row, column
    return wraps, row % height, column % width
