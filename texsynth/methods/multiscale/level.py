"""The output at one scale of the pyramid: its patches, their matches, and the picture that they vote for."""

import math

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, reduce_basis
from texsynth.analysis.lattice.wrapping import wrap_stretch
from texsynth.core.images import Array, Size
from texsynth.matching import patches
from texsynth.matching.nearest import PATCH
from texsynth.methods.multiscale.patchwork import Patchwork
from texsynth.methods.multiscale.pyramid import Scale, whole_patches

_LATTICE_TOLERANCE = 2.0  # pixels that a match may lie off the lattice at no cost
_CONFIDENCE_IN_HOLE = 0.3  # a known pixel has 1
_EVEN_VOTES = np.ones(PATCH * PATCH, np.float32)


class Level:
    def __init__(self, scale: Scale, size: Size, spacing: int, wraps: bool, lattice: Lattice | None) -> None:
        """`size` is that of the finished output."""
        self.scale, self._full_size, self._lattice = scale, size, lattice
        height, width = (max(math.ceil(side / scale.factor), 1 if wraps else PATCH) for side in size)
        touches_hole = None if scale.missing is None else ~whole_patches(~scale.missing)
        self.grid = Patchwork.cover((height, width), spacing, wraps, touches_hole)
        # What a patch would find in the usage map, if the matches were spread evenly over the sample.
        self.typical_usage = len(self.grid.active) * PATCH**4 / int(scale.usable.sum())

        self._planes = self.grid.blank(len(scale.planes))  # the picture, then the confidence in each pixel
        self._restore_known(confidence_in_hole=0)
        sources, usage = np.flatnonzero(scale.is_source), np.zeros(scale.usable.size, np.float32)
        self.field = patches.Field(
            sample=patches.Sample(scale.planes.ravel(), len(scale.planes), scale.is_source, sources, usage),
            output=patches.Output(self._planes[:-1].ravel(), self._planes[-1].ravel(), height, width, wraps),
            lattice=self._lattice_constraint(),
            rows=self.grid.rows,
            columns=self.grid.columns,
            matches=self.grid.matches,
            errors=np.zeros(self.grid.matches.shape[:2], np.float32),
        )

    def laying_order(self) -> Array:
        """In rows; or in a fill, from the edge of the hole inwards."""
        grid = self.grid
        if self.scale.missing is None:
            return grid.active
        known = cv2.boxFilter(self._planes[-1], -1, (PATCH, PATCH), anchor=(0, 0))
        depth = cv2.distanceTransform(self.scale.missing.astype(np.uint8), cv2.DIST_L2, 3)
        rows, columns = grid.rows[grid.active[:, 0]], grid.columns[grid.active[:, 1]]
        middles = (rows + PATCH // 2) % grid.size[0], (columns + PATCH // 2) % grid.size[1]
        lateness = depth[middles] - PATCH * known[rows, columns]
        return grid.active[np.argsort(lateness, kind="stable")]

    def refined(self, scale: Scale, spacing: int) -> "Level":
        """A finer level, each of whose patches continues the match of the nearest patch in this one."""
        level = Level(scale, self._full_size, spacing, self.grid.wraps, self._lattice)
        coarse, fine, ratio = self.grid, level.grid, self.scale.factor // scale.factor
        downs, acrosses = coarse.nearest((fine.rows + PATCH / 2) / ratio, (fine.columns + PATCH / 2) / ratio)
        downs, acrosses = downs[fine.active[:, 0]], acrosses[fine.active[:, 1]]
        shifts = coarse.matches[downs, acrosses] - np.c_[coarse.rows[downs], coarse.columns[acrosses]]
        patches.inherit_matches(level.field, fine.active, shifts * ratio)
        return level

    def repaint(self) -> None:
        height, width = self.grid.size
        self._planes[:] = 0
        self.grid.gather_votes(self.scale.planes, _EVEN_VOTES, self._planes)
        self._planes[-1] = 1
        self._restore_known(_CONFIDENCE_IN_HOLE)
        if self.grid.wraps:
            self._planes[:, height:] = self._planes[:, np.arange(PATCH) % height]
            self._planes[:, :, width:] = self._planes[:, :, np.arange(PATCH) % width]

    def mean_error(self) -> float:
        return float(self.field.errors.sum(dtype=np.float64)) / len(self.grid.active)

    def _restore_known(self, confidence_in_hole: float) -> None:
        """In a fill, the pixels around the hole keep their own values."""
        if self.scale.missing is not None:
            inside = self._planes[:, : self.grid.size[0], : self.grid.size[1]]
            np.copyto(inside[:-1], self.scale.planes, where=~self.scale.missing)
            inside[-1] = np.where(self.scale.missing, np.float32(confidence_in_hole), np.float32(1))

    def _lattice_constraint(self) -> patches.LatticeConstraint:
        basis, stretch, factor = np.eye(2), np.eye(2), self.scale.factor
        if self._lattice is not None:
            basis = reduce_basis(basis_of(self._lattice))
            if self.grid.wraps:  # this level's size was rounded up, so its own stretch differs a little
                rounding = np.divide(self._full_size, self.grid.size) / factor
                stretch = wrap_stretch(basis, self._full_size) * rounding[:, None]
        return patches.LatticeConstraint(
            applies=self._lattice is not None,
            basis=np.ascontiguousarray(basis / factor),
            inverse=np.ascontiguousarray(np.linalg.inv(basis / factor)),
            stretch=np.ascontiguousarray(stretch),
            tolerance=max(0.7, _LATTICE_TOLERANCE / factor),
        )
