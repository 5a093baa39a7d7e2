"""Linear blending across the edges between blocks: section 4.2.3 of López Recas's thesis.

Blending across (equation 4.6) and then down (4.7) gives the four-way blend of equation 4.8 at the corners.
A blend of width w covers w // 2 pixels before an edge, and the rest after it.
"""

from functools import cache

import numpy as np

from texsynth.core.images import Array, from_blendable, to_blendable
from texsynth.methods.rsgf.grid import Grid


def blend_blocks(grid: Grid, blend: int, sample: Array) -> Array:
    image, values = np.zeros((*grid.size, *sample.shape[2:]), sample.dtype), to_blendable(sample)
    for row in range(len(grid.rows)):
        blend_row(grid, row, blend, sample, values, image)
    return image


def blend_row(grid: Grid, row: int, blend: int, sample: Array, values: Array, image: Array) -> None:
    """Paint one row of blocks, with its top edge, into the image. `values` is the sample, made blendable."""
    before, after = blend // 2, blend - blend // 2
    top, height = grid.rows.edges[row], grid.rows.size(row)
    above, below = grid.rows.neighbour(row, -1), grid.rows.neighbour(row, 1)
    first, end = 0 if above is None else -before, height if below is None else height - before
    strip = _blend_across(grid, row, first, end, blend, values)
    if above is not None and blend:  # equation 4.7
        above_height = grid.rows.size(above)
        upper = _blend_across(grid, above, above_height - before, above_height + after, blend, values)
        strip[:blend] = _mix(upper, strip[:blend], _ramp(blend)[:, None, None])
    lines = np.arange(top + first, min(top + end, grid.rows.length))
    image[lines] = from_blendable(strip[: len(lines)], sample)  # a wrapped row starts at a negative index


def _blend_across(grid: Grid, row: int, first: int, end: int, blend: int, values: Array) -> Array:
    """Equation 4.6, on lines `first` to `end` of a row of blocks, counted from its top."""
    before, after = blend // 2, blend - blend // 2
    edges, shares = grid.columns.edges, np.repeat(_ramp(blend)[:, None], values.shape[2], axis=1)
    # The strip starts `before` pixels left of the output, so each block's blend starts at its own edge.
    strip = np.empty((end - first, edges[-1] + blend, values.shape[2]), values.dtype)
    for column, (top, left) in enumerate(grid.sources[row].tolist()):
        start, width = edges[column], grid.columns.size(column)
        patch = values[top + first : top + end, left - before : left + width + after]
        blended = blend if column else 0
        if blended:
            strip[:, start : start + blend] = _mix(strip[:, start : start + blend], patch[:, :blend], shares)
        strip[:, start + blended : start + width + blend] = patch[:, blended:]
    if grid.columns.wraps and blend:  # the last block meets the first
        strip[:, :blend] = strip[:, -blend:] = _mix(strip[:, -blend:], strip[:, :blend], shares)
    return strip[:, before : before + grid.columns.length]


def _mix(earlier: Array, later: Array, share_of_later: Array) -> Array:
    return earlier + share_of_later * (later - earlier)


@cache
def _ramp(blend: int) -> Array:
    """The later block's share, 1 − α, at each pixel of a blend: equations 4.9 and 4.10."""
    return np.arange(1, blend + 1, dtype=np.float32) / (blend + 1)
