"""Best self-similar tile repetition: section 4.1 of López Recas's thesis, 2011.

The tile is the parallelogram that the lattice's two vectors span. Of all the places where it fits in the sample,
take the one whose opposite sides are most alike, and paste it at every lattice point.
"""

from dataclasses import dataclass

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, cross
from texsynth.core.images import Array, Size, overlap_slices, size_of
from texsynth.core.result import Result
from texsynth.core.runs import Pacer, Progress, Run
from texsynth.core.settings import Values
from texsynth.matching.planes import comparable_planes
from texsynth.methods.shared.lattice_setting import lattice_for
from texsynth.methods.shared.masks import clear_box, usable_part
from texsynth.methods.tile.tiling import plan_tiling

_BORDER = 4  # the width of the borders that are compared


def repeat_best_tile(sample: Array, size: Size, settings: Values) -> Run:
    is_whole_sample = settings["tile"] == "whole"
    lattice = None if is_whole_sample else lattice_for(sample, settings)
    box = clear_box(usable_part(sample, settings))  # all the sample, unless some is avoided
    origin = np.array([box[0].start, box[1].start])
    tiling, notes = plan_tiling(lattice, size_of(sample[box]), size, settings)

    # Section 4.1.1: search for the best self-similar tile.
    mismatch, corner = np.full(size_of(sample), np.nan), np.zeros(2, int)
    if not is_whole_sample:
        mismatch[box], corner = _choose_tile(sample[box], tiling.basis, settings["tile"])

    # Equation 4.1, f(x) = f(x + a v1 + b v2): each pixel copies the same point of that one tile.
    source, step = np.zeros((*size, 2), np.int32), np.full(size, -1, np.int32)
    result = Result(
        image=np.zeros(size + sample.shape[2:], sample.dtype),
        source=source,
        step=step,
        sample=sample,
        method="tile",
        settings=settings,
        notes=notes,
        _workings=Workings(lattice, tiling.basis, corner + origin, mismatch),
    )
    pacer = Pacer()
    for rows in pacer.batches(size[0]):
        source[rows], step[rows] = tiling.trace(rows, corner)
        source[rows] += origin
        result.image[rows] = sample[source[rows, :, 0], source[rows, :, 1]]
        if pacer.slice_is_over():
            yield Progress(rows.stop / size[0], lambda: result)
    return result


def _choose_tile(sample: Array, basis: Array, which: str) -> tuple[Array, Array]:
    """The mismatch of every tile, and the corner of the best or the worst."""
    for border in (_BORDER, 1):  # a thinner border, if no tile fits with the usual one
        mismatch = side_mismatch(sample, basis, border)
        if not np.isnan(mismatch).all():
            chosen = np.nanargmin(mismatch) if which == "best" else np.nanargmax(mismatch)
            return mismatch, np.array(np.unravel_index(chosen, mismatch.shape))
    return mismatch, np.rint((size_of(sample) - basis.sum(axis=0)) / 2).astype(int)  # none fits: the middle


def side_mismatch(sample: Array, basis: Array, border: int) -> Array:
    """For a tile with its corner at each pixel, the squared differences between its opposite borders.

    NaN where a border would leave the sample.
    """
    planes, channels = comparable_planes(sample)
    total, (v1, v2) = np.zeros(size_of(sample)), np.rint(basis).astype(int)
    for shift, side in ((v1, v2), (v2, v1)):  # the two sides along one vector lie the other vector apart
        # Equation 4.2: the squared colour difference between each pixel and the one a shift away.
        here, there = overlap_slices(total.shape, *shift)
        differences, is_defined = np.zeros(total.shape), np.zeros(total.shape)
        differences[here] = np.einsum("c,cij->ij", channels, (planes[:, *here] - planes[:, *there]) ** 2)
        is_defined[here] = 1
        # Figure 4.4: sum those over a border-shaped mask, at every position at once.
        mask, anchor = _border_mask(side, shift, border)
        summed, covered = (
            cv2.filter2D(each, -1, mask, anchor=anchor, borderType=cv2.BORDER_CONSTANT)
            for each in (differences, is_defined)
        )
        # NaN unless the whole mask fits. Rounding removes the filter's own noise, which would break ties.
        total += np.where(covered > mask.sum() - 0.5, np.round(summed, 3).clip(0), np.nan)
    return total


def _border_mask(side: Array, shift: Array, border: int) -> tuple[Array, tuple[int, int]]:
    """Figure 4.3: a mask of the pixels along one side of the tile, and the (x, y) of the tile's corner in it."""
    low, high = np.minimum(side, 0) - border, np.maximum(side, 0) + border
    offsets = np.moveaxis(np.mgrid[low[0] : high[0] + 1, low[1] : high[1] + 1], 0, -1)
    length = max(np.hypot(*side), 1)
    along = offsets @ side / length
    across = cross(side, offsets) / length * np.sign(cross(side, shift))  # towards the opposite side
    mask = (along >= 0) & (along < length) & (across >= -border / 2) & (across < border / 2)
    return mask.astype(np.float64), (int(-low[1]), int(-low[0]))


@dataclass(frozen=True)
class Workings:
    """What a result keeps, to explain its tile."""

    lattice: Lattice | None
    basis: Array  # the tile's sides
    corner: Array
    mismatch: Array  # by corner, with NaN where the tile doesn't fit
