"""Beyond the paper: a cut on a coarse grid, and then at full resolution in a narrow band round that one."""

from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array, Position, size_of
from texsynth.matching.axes import principal_axes
from texsynth.methods.graphcut.algorithm import constraints_for
from texsynth.methods.graphcut.canvas import EMPTY, Canvas, Window
from texsynth.methods.graphcut.graph import FREE, NEW, OLD, cut, level_of
from texsynth.methods.graphcut.lattice import Alignment
from texsynth.methods.graphcut.placement import ErrorRegion

_UNSHRUNK_SIDE = 40  # on a sample up to this size, every pixel is a node
_LENGTH_COST = 0.02  # where patches agree exactly, a short seam is still better than a long one
_SURROUNDINGS = 0.8  # in coarse steps
_COMPONENTS = 8
_COMPARED_PIXELS = 400  # along a seam, to choose between neighbouring offsets


def coarse_spacing(side: int) -> int:
    return 1 if side <= _UNSHRUNK_SIDE else round(side**0.5 / 3.2)


class Cut(NamedTuple):
    window: Window
    offset: Position
    is_new: Array  # the nodes that take the patch


class BandedCutter:
    def __init__(self, canvas: Canvas, by_gradient: bool, alignment: Alignment | None) -> None:
        self._canvas, self._source, self._alignment = canvas, canvas.source, alignment
        colours, spacing = canvas.source.colours, canvas.source.spacing
        self.fine = self.coarse = level_of(colours, 1, by_gradient, _LENGTH_COST)
        if spacing > 1:
            # Blurring erases thin outlines and grain. A plane of how much there was keeps them in play.
            detail = np.linalg.norm(colours - _blurred(colours, 1.5), axis=2)
            colours = _blurred(np.dstack([colours, detail - detail.mean()]), 0.4 * spacing)
            level = level_of(_with_surroundings(colours, spacing), spacing, by_gradient, _LENGTH_COST)
            self.coarse = level._replace(colours=colours.reshape(-1, colours.shape[2]))

    def rough(
        self, region: ErrorRegion, window: Window, old: Array, offset: Position, data_cost: Array
    ) -> Cut:
        new, constraints = self._source.under(window, offset), self._constraints(region, window, old, offset)
        return Cut(window, offset, cut(self.coarse, old, new, constraints, data_cost))

    def exact(self, region: ErrorRegion, rough: Cut, data_cost: Array) -> Cut:
        spacing = self.coarse.spacing
        if spacing == 1:
            return rough
        # Only the part that the rough cut takes, with room around it.
        pixels, nodes = [], []
        for axis, (places, bounds) in enumerate(zip(rough.window, region.patch_bounds, strict=True)):
            first, last = places[rough.is_new.any(1 - axis)][[0, -1]] + (-2 * spacing, 2 * spacing)
            pixels.append(np.arange(max(first, bounds[0]) - 1, min(last, bounds[-1]) + 2))
            nodes.append((pixels[-1] - places[0] + spacing // 2) // spacing)
        window, taken = Window(*pixels), Window(*nodes).of(rough.is_new).view(np.uint8)
        square, old = np.ones((2 * spacing + 1,) * 2, np.uint8), self._canvas.under(window)
        near, inside = cv2.dilate(taken, square) > 0, cv2.erode(taken, square) > 0

        offset = self._nudged(rough.offset, region.pixel, window, old, near & ~inside)
        constraints = self._constraints(region, window, old, offset)
        constraints[(constraints == FREE) & inside] = NEW
        constraints[~near] = OLD
        new = self._source.under(window, offset)
        return Cut(window, offset, cut(self.fine, old, new, constraints, data_cost))

    def _nudged(self, offset: Position, pixel: Position, window: Window, old: Array, band: Array) -> Position:
        """The offset within a coarse step of this one that matches best in the band."""
        source, colours, radius = self._source, self.fine.colours, self.coarse.spacing // 2 + 1
        downs, acrosses = (at[:: 1 + len(at) // _COMPARED_PIXELS] for at in np.nonzero(band & (old != EMPTY)))
        shifts = np.indices((2 * radius + 1,) * 2).reshape(2, -1).T - radius
        # Shortest first, so that a tie moves the patch least.
        places = shifts[np.argsort((shifts**2).sum(axis=1), kind="stable")] + offset + pixel
        places = places[((places >= 0) & (places < source.size)).all(axis=1)]
        places = places[source.usable[*places.T]]
        if self._alignment is not None:
            errors = self._alignment.errors(places, pixel)
            places = places[errors <= max(self._alignment.tolerance, errors.min())]
        offsets = places - pixel
        rows = (window.rows[downs] + offsets[:, :1]).clip(0, source.size[0] - 1)
        columns = (window.columns[acrosses] + offsets[:, 1:]).clip(0, source.size[1] - 1)
        differences = colours.take(source.position(rows, columns), axis=0) - colours[old[downs, acrosses]]
        down, right = offsets[np.einsum("ijk,ijk->i", differences, differences).argmin()].tolist()
        return down, right

    def _constraints(self, region: ErrorRegion, window: Window, old: Array, offset: Position) -> Array:
        """The region's own pixel is NEW too, so that there is always a cut to put a band round."""
        constraints = constraints_for(self._canvas, window, old, offset)
        constraints[tuple(map(np.searchsorted, window, region.pixel))] = NEW
        return constraints


def _with_surroundings(values: Array, spacing: int) -> Array:
    """Each pixel's values and those around it, in their main components (Lefebvre and Hoppe, 2006).

    Two patches can agree along a line by chance, in the middle of two different things. Then they differ beside it.
    """
    step, (height, width) = round(_SURROUNDINGS * spacing), size_of(values)
    padded = np.pad(values, ((step, step), (step, step), (0, 0)), "edge")
    taps = [padded[down * step :, right * step :][:height, :width] for down, right in np.ndindex(3, 3)]
    some = np.dstack([tap[::spacing, ::spacing] for tap in taps]).reshape(-1, 9 * values.shape[2])
    axes = principal_axes(some)[1][:_COMPONENTS][::-1].T
    mixing = axes.astype(np.float32) / 3
    # A few rows at a time, which stay in the processor's cache.
    strips = (np.dstack([tap[top : top + 16] for tap in taps]) for top in range(0, height, 16))
    return np.concatenate([strip @ mixing for strip in strips])


def _blurred(values: Array, sigma: float) -> Array:
    return np.dstack([cv2.GaussianBlur(plane.copy(), (0, 0), sigma) for plane in np.moveaxis(values, 2, 0)])
