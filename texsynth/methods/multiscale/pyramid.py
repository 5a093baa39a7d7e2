"""The levels of the multiscale method: the sample at each scale, and the canvas that is matched against it."""

import math
from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, reduce_basis
from texsynth.analysis.lattice.wrapping import wrap_stretch
from texsynth.core.images import Array, Size
from texsynth.matching import patches
from texsynth.matching.layout import whole_windows
from texsynth.matching.nearest import PATCH
from texsynth.methods.multiscale.patchwork import Patchwork

_GRAIN_WEIGHT = 1.5
_SLACK = 2.0  # pixels that a match may lie off the lattice at no cost
_TRUST_IN_HOLE = 0.3
_EVEN_VOTES = np.ones(PATCH * PATCH, np.float32)


def whole_patches(usable: Array) -> Array:
    return whole_windows(usable, PATCH, by_corner=True)


@dataclass(frozen=True)
class Scale:
    """The sample, `factor` times smaller."""

    planes: Array
    usable: Array
    missing: Array | None  # in a fill
    factor: int = 1

    @cached_property
    def is_source(self) -> Array:
        return whole_patches(self.usable)

    @cached_property
    def spread(self) -> float:
        """The typical squared difference between a patch and the mean colour."""
        return PATCH**2 * sum(float(plane[self.usable].var()) for plane in self.planes) + 1e-9

    def halved(self) -> "Scale":
        halves = [_halve(plane) for plane in self.planes]
        if self.factor == 1:
            # Shrinking erases fine grain. A plane of how much there was keeps rough and smooth parts apart.
            lost = sum(_halve(plane**2) - half**2 for plane, half in zip(self.planes, halves, strict=True))
            halves.append(_GRAIN_WEIGHT * np.sqrt(np.maximum(lost, 0)))
        missing = None if self.missing is None else _halve(self.missing.astype(np.float32)) > 0
        return Scale(np.array(halves), _halve(self.usable.astype(np.float32)) == 1, missing, 2 * self.factor)


def _halve(plane: Array) -> Array:
    plane = np.pad(plane, ((0, len(plane) % 2), (0, plane.shape[1] % 2)), "edge")
    return (plane[::2, ::2] + plane[1::2, ::2] + plane[::2, 1::2] + plane[1::2, 1::2]) / 4


class Level:
    def __init__(self, scale: Scale, size: Size, spacing: int, wraps: bool, lattice: Lattice | None) -> None:
        height, width = (max(math.ceil(side / scale.factor), 1 if wraps else PATCH) for side in size)
        is_needed = None if scale.missing is None else ~whole_patches(~scale.missing)
        self.scale = scale
        self.grid = Patchwork.cover((height, width), spacing, wraps, is_needed)
        self.canvas = self.grid.blank(len(scale.planes))  # its last plane doubles as the trust in each pixel
        self._restore_known(0)
        self.typical_usage = len(self.grid.active) * PATCH**4 / int(scale.usable.sum())

        basis, stretch = np.eye(2) if lattice is None else reduce_basis(basis_of(lattice)), np.eye(2)
        if wraps and lattice is not None:
            stretch = wrap_stretch(basis, size) * (np.divide(size, (height, width)) / scale.factor)[:, None]
        self.field = patches.Field(
            planes=len(scale.planes),
            sample=scale.planes.ravel(),
            is_source=scale.is_source,
            sources=np.flatnonzero(scale.is_source),
            usage=np.zeros(scale.usable.size, np.float32),
            canvas=self.canvas[:-1].ravel(),
            trust=self.canvas[-1].ravel(),
            height=height,
            width=width,
            wraps=wraps,
            rows=self.grid.rows,
            columns=self.grid.columns,
            matches=self.grid.matches,
            errors=np.zeros(self.grid.matches.shape[:2], np.float32),
            has_lattice=lattice is not None,
            basis=np.ascontiguousarray(basis / scale.factor),
            inverse=np.ascontiguousarray(np.linalg.inv(basis / scale.factor)),
            stretch=np.ascontiguousarray(stretch),
            slack=max(0.7, _SLACK / scale.factor),
        )

    def laying_order(self) -> Array:
        """In rows; or in a fill, from the edge of the hole inwards."""
        grid = self.grid
        if self.scale.missing is None:
            return grid.active
        known = cv2.boxFilter(self.canvas[-1], -1, (PATCH, PATCH), anchor=(0, 0))
        depth = cv2.distanceTransform(self.scale.missing.astype(np.uint8), cv2.DIST_L2, 3)
        rows, columns = grid.rows[grid.active[:, 0]], grid.columns[grid.active[:, 1]]
        lateness = depth[rows + PATCH // 2, columns + PATCH // 2] - PATCH * known[rows, columns]
        return grid.active[np.argsort(lateness, kind="stable")]

    def inherit(self, coarse: Patchwork, ratio: int) -> None:
        """Start from the matches of a level that is `ratio` times smaller."""
        grid = self.grid
        downs, acrosses = coarse.nearest((grid.rows + PATCH / 2) / ratio, (grid.columns + PATCH / 2) / ratio)
        downs, acrosses = downs[grid.active[:, 0]], acrosses[grid.active[:, 1]]
        shifts = coarse.matches[downs, acrosses] - np.c_[coarse.rows[downs], coarse.columns[acrosses]]
        patches.inherit_matches(self.field, grid.active, shifts * ratio)

    def repaint(self) -> None:
        height, width = self.grid.size
        self.canvas[:] = 0
        self.grid.gather_votes(self.scale.planes, _EVEN_VOTES, self.canvas)
        self.canvas[-1] = 1
        self._restore_known(_TRUST_IN_HOLE)
        if self.grid.wraps:
            self.canvas[:, height:] = self.canvas[:, np.arange(PATCH) % height]
            self.canvas[:, :, width:] = self.canvas[:, :, np.arange(PATCH) % width]

    def mean_error(self) -> float:
        return float(self.field.errors.sum(dtype=np.float64)) / len(self.grid.active)

    def _restore_known(self, trust_in_hole: float) -> None:
        if self.scale.missing is not None:
            inside = self.canvas[:, : self.grid.size[0], : self.grid.size[1]]
            np.copyto(inside[:-1], self.scale.planes, where=~self.scale.missing)
            inside[-1] = np.where(self.scale.missing, np.float32(trust_in_hole), np.float32(1))
