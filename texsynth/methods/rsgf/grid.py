"""The grid of blocks that RSGF fills, and the picture that they make together (thesis section 4.2.3)."""

import math
from dataclasses import dataclass
from functools import cache, lru_cache

import numpy as np

from texsynth.core.images import Array, from_blendable, to_blendable
from texsynth.matching.compiling import kernel

# A gap's neighbours, in the order that seams.inside_cuts takes them: left, top, right, bottom.
SIDES = ((0, -1), (-1, 0), (0, 1), (1, 0))
_SMALLEST_WRAP = 8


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
    rows: Axis
    columns: Axis
    sources: Array  # (rows, columns, 2): the sample position of each block's top left pixel

    def box(self, row: int, column: int) -> tuple[int, int, int, int]:
        """A block's top, left, height and width."""
        return (
            self.rows.edges[row],
            self.columns.edges[column],
            self.rows.size(row),
            self.columns.size(column),
        )

    def border_of(self, row: int, column: int, border: int, stride: int) -> tuple[Array, Array]:
        """A gap's wedge-shaped border: the flat sample positions that its neighbours give it, and its mask."""
        _, _, height, width = self.box(row, column)
        starts, is_there = np.zeros(5, np.int64), np.zeros(5, bool)
        for side, (down, right) in enumerate(SIDES):
            near_row, near_column = self.rows.neighbour(row, down), self.columns.neighbour(column, right)
            if near_row is not None and near_column is not None:
                top, left = self.sources[near_row, near_column].tolist()
                # On to where the gap's own corner would lie, if the neighbour went on.
                top += (0, -height, self.rows.size(near_row))[down]
                left += (0, -width, self.columns.size(near_column))[right]
                starts[side], is_there[side] = (top - border // 2) * stride + left - border // 2, True
        owners = wedges(height, width, border)
        positions, mask = np.zeros(owners.shape, np.int32), np.zeros(owners.shape, bool)
        _follow_wedges(owners, starts, is_there, stride, positions, mask)
        return positions, mask


@kernel
def _follow_wedges(
    owners: Array, starts: Array, is_there: Array, stride: int, positions: Array, mask: Array
) -> None:
    for row in range(owners.shape[0]):
        for column in range(owners.shape[1]):
            if is_there[owners[row, column]]:
                positions[row, column] = starts[owners[row, column]] + row * stride + column
                mask[row, column] = True


@lru_cache(maxsize=32)
def wedges(height: int, width: int, border: int) -> Array:
    """For a block with a border centred on its edges, which of SIDES each pixel belongs to; 4 in the middle."""
    down, right = np.indices((height + border, width + border))
    depths = np.array([right, down, right[:, ::-1], down[::-1]])
    return np.where(depths.min(axis=0) < border, depths.argmin(axis=0), 4)


@cache
def ramp(blend: int) -> Array:
    """The later block's share across a blended edge: one minus equation 4.9."""
    return np.arange(1, blend + 1, dtype=np.float32) / (blend + 1)


def blend_blocks(grid: Grid, blend: int, sample: Array) -> Array:
    image = np.zeros((grid.rows.length, grid.columns.length, *sample.shape[2:]), sample.dtype)
    values = to_blendable(sample)
    for row in range(len(grid.rows)):
        blend_row(grid, row, blend, sample, values, image)
    return image


def blend_row(grid: Grid, row: int, blend: int, sample: Array, values: Array, image: Array) -> None:
    """Equations 4.6 to 4.8 for one row of blocks and its top edge: blend across, then down."""
    before, after = blend // 2, blend - blend // 2
    top, height = grid.rows.edges[row], grid.rows.size(row)
    above, below = grid.rows.neighbour(row, -1), grid.rows.neighbour(row, 1)
    first, end = 0 if above is None else -before, height if below is None else height - before
    strip = _strip(grid, row, first, end, blend, values)
    if above is not None and blend:
        above_height = grid.rows.size(above)
        upper = _strip(grid, above, above_height - before, above_height + after, blend, values)
        strip[:blend] = upper + ramp(blend)[:, None, None] * (strip[:blend] - upper)
    lines = np.arange(top + first, min(top + end, grid.rows.length))
    image[lines] = from_blendable(strip[: len(lines)], sample)  # a wrapped row starts at a negative index


def _strip(grid: Grid, row: int, first: int, end: int, blend: int, values: Array) -> Array:
    """Lines `first` to `end` of a row of blocks, counted from its top, blended from left to right."""
    before, after = blend // 2, blend - blend // 2
    edges, shares = grid.columns.edges, np.repeat(ramp(blend)[:, None], values.shape[2], axis=1)
    strip = np.empty((end - first, edges[-1] + blend, values.shape[2]), values.dtype)
    for column, (top, left) in enumerate(grid.sources[row].tolist()):
        start, width = edges[column], edges[column + 1] - edges[column]
        block = values[top + first : top + end, left - before : left + width + after]
        if column and blend:
            zone = strip[:, start : start + blend]
            zone += shares * (block[:, :blend] - zone)
        shared = blend if column else 0
        strip[:, start + shared : start + width + blend] = block[:, shared:]
    if grid.columns.wraps and blend:
        strip[:, :blend] = strip[:, -blend:] = strip[:, -blend:] + shares * (
            strip[:, :blend] - strip[:, -blend:]
        )
    return strip[:, before : before + grid.columns.length]
