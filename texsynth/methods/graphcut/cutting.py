"""Cutting one patch to fit: roughly on the coarse grid, and then exactly, in a band around that cut."""

from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array, Position
from texsynth.methods.graphcut.balance import Balance, Change
from texsynth.methods.graphcut.canvas import Canvas, Site, Window
from texsynth.methods.graphcut.graph import EMPTY, FREE, NEW, OLD, Look, cut, seam_costs


class Cut(NamedTuple):
    window: Window
    offset: Position
    mask: Array  # the nodes that take the new patch
    cost: float  # what it adds to the seams and the balance: below 0 if it mends more than it breaks
    covered: int  # how many empty nodes it fills
    change: Change


class Cutter:
    """For one site."""

    def __init__(self, canvas: Canvas, site: Site, balance: Balance) -> None:
        self._canvas, self._source, self._site = canvas, canvas.source, site
        self._balance, self._prices = balance, balance.cut_prices()
        self._window = site.window(self._source.spacing)
        self._old = canvas.under(self._window)

    def rough(self, offset: Position) -> Cut:
        constraints = self._constraints(self._window, self._old, offset)
        return self._cut(self._source.coarse, self._window, self._old, offset, constraints)

    def exact(self, rough: Cut) -> Cut:
        spacing = self._source.spacing
        if spacing == 1:
            return rough
        # Only the part that the rough cut takes, with room around it.
        spans = []
        for places, is_taken, reach in zip(
            rough.window, (rough.mask.any(1), rough.mask.any(0)), self._site.reach, strict=True
        ):
            first, last = places[is_taken][[0, -1]]
            spans.append(
                np.arange(max(first - 2 * spacing, reach[0]) - 1, min(last + 2 * spacing, reach[-1]) + 2)
            )
        window = Window(*spans)
        old = self._canvas.under(window)
        rows, columns = (
            (fine - coarse[0] + spacing // 2) // spacing
            for fine, coarse in zip(window, rough.window, strict=True)
        )
        taken = Window(rows, columns).of(rough.mask).view(np.uint8)
        square = np.ones((2 * spacing + 1,) * 2, np.uint8)
        near, inside = cv2.dilate(taken, square) > 0, cv2.erode(taken, square) > 0

        offset = self._nudged(rough.offset, window, old, near & ~inside)
        constraints = self._constraints(window, old, offset)
        constraints[(constraints == FREE) & inside] = NEW
        constraints[~near] = OLD
        return self._cut(self._source.fine, window, old, offset, constraints)

    def _nudged(self, offset: Position, window: Window, old: Array, band: Array) -> Position:
        """The offset within a coarse step of this one that matches best along the seam."""
        source, reach = self._source, self._source.spacing // 2 + 1
        downs, acrosses = (each[:: 1 + len(each) // 400] for each in np.nonzero(band & (old != EMPTY)))
        shifts = np.indices((2 * reach + 1,) * 2).reshape(2, -1).T - reach
        # Shortest first, so that a tie moves the patch least.
        offsets = shifts[np.argsort((shifts**2).sum(axis=1), kind="stable")] + offset
        places = offsets + self._site.pixel
        offsets = offsets[(places == places.clip(0, np.subtract(source.size, 1))).all(axis=1)]
        offsets = offsets[source.usable[*(offsets + self._site.pixel).T]]
        if (stepping := self._canvas.stepping) is not None:
            misses = stepping.misses(offsets + self._site.pixel, self._site.pixel)
            offsets = offsets[misses <= max(stepping.slack, misses.min())]
        rows = (window.rows[downs] + offsets[:, :1]).clip(0, source.size[0] - 1)
        columns = (window.columns[acrosses] + offsets[:, 1:]).clip(0, source.size[1] - 1)
        differences = (
            source.fine.values.take(source.position(rows, columns), axis=0)
            - source.fine.values[old[downs, acrosses]]
        )
        down, right = offsets[np.einsum("ijk,ijk->i", differences, differences).argmin()].tolist()
        return down, right

    def _constraints(self, window: Window, old: Array, offset: Position) -> Array:
        """Beyond the patch the old pixels stay. Empty ones under it are new, and so is the site's own."""
        rows, columns = (places + shift for places, shift in zip(window, offset, strict=True))
        usable = Window(rows, columns).of(self._source.usable, "clip")
        if self._canvas.is_open is not None:
            usable &= window.of(self._canvas.is_open)
        constraints = np.where(old == EMPTY, np.int8(NEW), np.int8(FREE)) * usable
        constraints[
            np.searchsorted(window.rows, self._site.pixel[0]),
            np.searchsorted(window.columns, self._site.pixel[1]),
        ] = NEW
        constraints[(rows < 0) | (rows >= self._source.size[0])] = OLD
        constraints[:, (columns < 0) | (columns >= self._source.size[1])] = OLD
        constraints[[0, -1]] = constraints[:, [0, -1]] = OLD
        return constraints

    def _cut(self, look: Look, window: Window, old: Array, offset: Position, constraints: Array) -> Cut:
        new = self._source.position(window.rows[:, None] + offset[0], window.columns + offset[1])
        mask = cut(look, old, new, constraints, self._prices)
        cost = float(seam_costs(look, np.where(mask, new, old)).sum() - seam_costs(look, old).sum())
        gone, come = old[mask], new[mask]
        change = self._balance.change(gone, come, look.spacing)
        cost += self._balance.cost_of(change)
        return Cut(window, offset, mask, cost, int((gone == EMPTY).sum()), change)
