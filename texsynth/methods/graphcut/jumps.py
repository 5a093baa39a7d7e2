"""Beyond the paper: a cost for joining two patches in a way that has been used before.

A sample fits itself best at a few shifts. Left alone, the search would take those again and again, and the
output would get a period that the sample doesn't have.
"""

import cv2
import numpy as np

from texsynth.core.images import Array, Position
from texsynth.methods.graphcut.canvas import Canvas, Site
from texsynth.methods.graphcut.graph import EMPTY

# The cost rises between these areas of the sample. A smaller one has no other good fits to turn to.
_SCANT_AREA, _AMPLE_AREA = 220**2, 300**2
_REMEMBERED = 200  # jumps. Older ones lie far off in the output.
_NEIGHBOURS = 6


class Jumps:
    """A jump is the difference between the offsets of two patches that meet."""

    def __init__(self, canvas: Canvas, variety: float) -> None:
        self._canvas, self._used = canvas, np.zeros((0, 2), int)
        self._cost = variety * float(
            np.interp(canvas.source.usable.sum(), (_SCANT_AREA, _AMPLE_AREA), (0, 1))
        )
        if canvas.is_open is not None:  # a hole holds too few patches to show a period
            self._cost = 0.0

    def costs(self, site: Site) -> Array | float:
        """For each node of the sample, if it comes to lie on the site's pixel."""
        if not self._cost:
            return 0.0
        source, (offsets, shares) = self._canvas.source, self._neighbours(site)
        costs = np.zeros(source.usable[:: source.spacing, :: source.spacing].shape, np.float32)
        for offset, share in zip(offsets, shares, strict=True):
            nodes = np.rint((site.pixel + offset + self._used) / source.spacing).astype(int)
            np.add.at(costs, tuple(nodes[((nodes >= 0) & (nodes < costs.shape)).all(axis=1)].T), share)
        return self._cost * cv2.dilate(costs.clip(max=1), np.ones((5, 5), np.uint8))

    def add(self, site: Site, offset: Position) -> None:
        """Before the patch is pasted."""
        if not self._cost:
            return
        jumps = offset - self._neighbours(site)[0]
        jumps = jumps[jumps.any(axis=1)]
        self._used = np.concatenate([self._used, jumps, -jumps])[-2 * _REMEMBERED :]

    def _neighbours(self, site: Site) -> tuple[Array, Array]:
        """The offsets of the main patches under a site, and how much each counts: 1 for the largest."""
        window = site.window(2 * self._canvas.source.spacing)
        old = self._canvas.under(window)
        downs, acrosses = np.nonzero(old != EMPTY)
        places = self._canvas.source.coordinates(old[downs, acrosses])
        # As complex numbers, since pairs are slow to sort.
        offsets = places[:, 0] - window.rows[downs] + 1j * (places[:, 1] - window.columns[acrosses])
        offsets, areas = np.unique(offsets, return_counts=True)
        main = np.argsort(-areas, kind="stable")[:_NEIGHBOURS]
        return np.c_[offsets.real, offsets.imag][main].astype(int), areas[main] / areas.max(initial=1)
