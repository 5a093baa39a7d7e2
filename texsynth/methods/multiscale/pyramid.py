"""The sample at each scale of coarse to fine."""

from dataclasses import dataclass
from functools import cached_property

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.core.images import Array, full_scale, size_of
from texsynth.matching.nearest import PATCH
from texsynth.matching.planes import comparable_planes, whole_windows
from texsynth.methods.shared.canvas import Hole

_COARSEST_SIDE = 20  # the sample is halved while it stays this large
_GRAIN_WEIGHT = 1.5
_FEWEST_SOURCES = 50  # a scale that has no more usable patches than this is left out


def whole_patches(usable: Array) -> Array:
    return whole_windows(usable, PATCH, by_corner=True)


@dataclass(frozen=True)
class Scale:
    """The sample, `factor` times smaller."""

    planes: Array
    usable: Array
    missing: Array | None  # in a fill
    factor: int = 1

    @property
    def area(self) -> float:
        """As a share of the full size."""
        return 1 / self.factor**2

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


def build_pyramid(
    sample: Array, count: int | None, hole: Hole | None, lattice: Lattice | None, usable: Array | None = None
) -> list[Scale]:
    """Coarsest first. A hole brings its own `usable` pixels."""
    planes, channels = comparable_planes(sample)
    planes *= (np.sqrt(channels) / full_scale(sample)).astype(np.float32)[:, None, None]
    if hole is None:
        scales = [Scale(planes, np.ones(size_of(sample), bool) if usable is None else usable, None)]
        for _ in range((count or usual_scales(sample)) - 1):
            half = scales[0].halved()
            if usable is not None and half.is_source.sum() <= _FEWEST_SOURCES:
                break
            scales.insert(0, half)
        return scales
    # Shrink until two patches span the hole. A lattice carries the pattern further by itself.
    span = (2 if lattice is None else 4) * PATCH
    scales = [Scale(planes, hole.usable, hole.missing)]
    thickness = 2 * cv2.distanceTransform(hole.missing.astype(np.uint8), cv2.DIST_L2, 3).max()
    while (
        thickness > span * scales[0].factor and (half := scales[0].halved()).is_source.sum() > _FEWEST_SOURCES
    ):
        scales.insert(0, half)
    return scales


def usual_scales(sample: Array) -> int:
    return max(1, (min(size_of(sample)) // _COARSEST_SIDE).bit_length())
