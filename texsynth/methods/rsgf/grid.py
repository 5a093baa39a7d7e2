"""The grid of blocks that RSGF fills, and the wedge-shaped border around a gap (figures 4.8 and 4.9)."""

import math
from dataclasses import dataclass
from functools import lru_cache

import numpy as np

from texsynth.core.images import Array, Position, Size
from texsynth.matching.compiling import kernel

# The steps to a block's neighbours: left, top, right, bottom, as seams.inside_cuts takes them.
SIDES = ((0, -1), (-1, 0), (0, 1), (1, 0))
_NO_SIDE = len(SIDES)
_SMALLEST_WRAP = 8


def is_gap(block: Position) -> bool:
    return sum(block) % 2 == 1


@dataclass(frozen=True)
class Axis:
    """How one side of the output is divided. Unless it wraps, the last block may run past the end."""

    length: int
    edges: list[int]
    wraps: bool

    @classmethod
    def divide(cls, length: int, block: int, wraps: bool) -> "Axis":
        if wraps and length >= _SMALLEST_WRAP:  # an even count, so that the chessboard closes
            count = 2 * math.ceil(length / block / 2)
            return cls(length, [at * length // count for at in range(count + 1)], True)
        return cls(length, list(range(0, length + block, block)), False)

    @property
    def sizes(self) -> Array:
        return np.diff(self.edges)

    def size(self, index: int) -> int:
        return self.edges[index + 1] - self.edges[index]

    def __len__(self) -> int:
        return len(self.edges) - 1

    def neighbour(self, index: int, step: int) -> int | None:
        return (index + step) % len(self) if self.wraps or 0 <= index + step < len(self) else None


@dataclass(frozen=True)
class Grid:
    """A block is named by its (row, column) in the grid."""

    rows: Axis
    columns: Axis
    sources: Array  # (rows, columns, 2): the top left corner of each block's patch in the sample

    @classmethod
    def divide(cls, size: Size, block: int, wraps: bool) -> "Grid":
        rows, columns = (Axis.divide(length, block, wraps) for length in size)
        return cls(rows, columns, np.zeros((len(rows), len(columns), 2), np.int32))

    @property
    def size(self) -> Size:
        return self.rows.length, self.columns.length

    def blocks(self) -> list[Position]:
        return [(row, column) for row in range(len(self.rows)) for column in range(len(self.columns))]

    def box(self, block: Position) -> tuple[int, int, int, int]:
        """A block's top, left, height and width in the output."""
        row, column = block
        return (
            self.rows.edges[row],
            self.columns.edges[column],
            self.rows.size(row),
            self.columns.size(column),
        )

    def neighbour(self, block: Position, side: Position) -> Position | None:
        row, column = self.rows.neighbour(block[0], side[0]), self.columns.neighbour(block[1], side[1])
        return None if row is None or column is None else (row, column)

    def border_of(self, gap: Position, border: int, sample_width: int) -> tuple[Array, Array]:
        """A gap's full border as flat positions in the sample, and a mask of where it has any.

        Each neighbour gives one wedge: the pixels of its own patch at that edge, and those just beyond.
        """
        _, _, height, width = self.box(gap)
        corners, has_wedge = np.zeros(_NO_SIDE + 1, np.int64), np.zeros(_NO_SIDE + 1, bool)
        for number, side in enumerate(SIDES):
            if (neighbour := self.neighbour(gap, side)) is not None:
                top, left = self._continuation(neighbour, gap, side)
                corners[number] = (top - border // 2) * sample_width + left - border // 2
                has_wedge[number] = True
        sides = wedges(height, width, border)
        positions, mask = np.zeros(sides.shape, np.int32), np.zeros(sides.shape, bool)
        _compose_border(sides, corners, has_wedge, sample_width, positions, mask)
        return positions, mask

    def _continuation(self, neighbour: Position, gap: Position, side: Position) -> Position:
        """Where the gap's patch would start in the sample, if that of its neighbour on this side went on."""
        top, left = self.sources[neighbour].tolist()
        down, right = side
        if down:
            top += self.rows.size(neighbour[0]) if down < 0 else -self.rows.size(gap[0])
        else:
            left += self.columns.size(neighbour[1]) if right < 0 else -self.columns.size(gap[1])
        return top, left


@lru_cache(maxsize=32)
def wedges(height: int, width: int, border: int) -> Array:
    """For a block with a border centred on its edges: the number of the side that each pixel is nearest to."""
    down, right = np.indices((height + border, width + border))
    depths = np.array([right, down, right[:, ::-1], down[::-1]])
    return np.where(depths.min(axis=0) < border, depths.argmin(axis=0), _NO_SIDE)


@kernel
def _compose_border(
    sides: Array, corners: Array, has_wedge: Array, sample_width: int, positions: Array, mask: Array
) -> None:
    for row in range(sides.shape[0]):
        for column in range(sides.shape[1]):
            if has_wedge[sides[row, column]]:
                positions[row, column] = corners[sides[row, column]] + row * sample_width + column
                mask[row, column] = True
