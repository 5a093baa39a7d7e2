"""Slow, obvious steps that the tests of the block and patch methods share, and planted samples for them."""

import numpy as np
from scipy import ndimage


def positions(size):
    return np.moveaxis(np.indices(size[:2]), 0, 2)


def clouds(shape, seed=0, blur=1.2):
    """Smooth noise at full contrast, in which no two places are alike and near ones are similar."""
    values = np.random.default_rng(seed).random(shape)
    values = ndimage.gaussian_filter(values, (blur, blur, 0)[: len(shape)], mode="wrap")
    return np.rint(255 * (values - values.min()) / np.ptp(values)).astype(np.uint8)


def periodic(basis, size, seed=0):
    """Colour noise that repeats exactly at whole-pixel vectors."""
    pixels = positions(size)
    wrapped = (pixels - np.floor(pixels @ np.linalg.inv(basis) + 1e-9) @ basis).astype(int)
    motif = np.random.default_rng(seed).integers(256, size=(64, 64, 3), dtype=np.uint8)
    return motif[wrapped[..., 0] % 64, wrapped[..., 1] % 64]


def off_lattice(shifts, basis):
    """How far each (row, column) shift lies from a lattice point, along the worse axis."""
    return abs(shifts - np.rint(shifts @ np.linalg.inv(basis)) @ basis).max(axis=-1)


def shifts_of(result):
    return result.source - positions(result.step.shape)


def worst_slip(result, basis):
    """The most that the pattern slips between neighbouring pixels, with the output laid beside itself."""
    return max(
        off_lattice(np.roll(result.source, -1, axis) - result.source - step, basis).max()
        for axis, step in enumerate(np.eye(2))
    )


def cheapest_cut(cost):
    """Efros and Freeman's equation 1: for each row, the column of the cheapest path from top to bottom.

    Of equal choices it takes the middle one, or else the leftmost.
    """
    totals, path, choices = np.array(cost, float), [], range(cost.shape[1])
    for row, column in np.ndindex(len(cost) - 1, cost.shape[1]):
        totals[row + 1, column] += totals[row, max(column - 1, 0) : column + 2].min()
    for line in totals[::-1]:
        path.append(min([choices[len(choices) // 2], *choices], key=line.__getitem__))
        choices = range(max(path[-1] - 1, 0), min(path[-1] + 2, len(line)))
    return np.array(path[::-1])


def kept_by_cuts(cost, left=0, top=0, right=0, bottom=0):
    """The pixels of a new block that lie on or inside the cut through each of its overlaps."""
    (height, width), (down, across) = cost.shape, np.indices(cost.shape)
    keep = np.ones(cost.shape, bool)
    if left:
        keep &= across >= cheapest_cut(cost[:, :left])[:, None]
    if top:
        keep &= down >= cheapest_cut(cost[:top].T)
    if right:
        keep &= across < width - cheapest_cut(cost[:, ::-1][:, :right])[:, None]
    if bottom:
        keep &= down < height - cheapest_cut(cost[::-1][:bottom].T)
    return keep


def windows_of(values, shape):
    """Every window of (H, W, channels) values, as (top, left, row, column, channel)."""
    return np.moveaxis(np.lib.stride_tricks.sliding_window_view(values, shape, (0, 1)), 2, 4)
