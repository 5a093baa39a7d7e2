"""The sample, prepared for cutting: in a margin, at two scales, and with one number for each position."""

import cv2
import numpy as np
from scipy import ndimage

from texsynth.core.images import Array, copy_from, own_positions, size_of
from texsynth.matching.planes import comparable_planes
from texsynth.methods.graphcut.graph import Look

_GRADIENT_SHARE = 0.75  # of what a cost is divided by. The rest keeps it finite where both patches are flat.
_SURROUNDINGS = 0.8  # in coarse steps
_COMPONENTS = 8


class Source:
    def __init__(
        self, pixels: Array, usable: Array, spacing: int, by_gradient: bool, sees_all: bool = False
    ) -> None:
        """`spacing` is that of the coarse grid. With `sees_all`, what isn't usable may still be compared."""
        self.pixels, self.size, self.usable, self.spacing = pixels, size_of(pixels), usable, spacing
        self.stride = self.size[1] + 2 * spacing
        # A seam at a patch's very edge looks one node beyond it. There it sees the nearest usable pixel.
        nearest = own_positions(self.size)
        if not (sees_all or usable.all()):
            nearest = np.dstack(ndimage.distance_transform_edt(~usable, None, False, True))
        self.nearest = np.pad(nearest, ((spacing, spacing), (spacing, spacing), (0, 0)), "edge")

        planes, channels = comparable_planes(copy_from(pixels, self.nearest))
        values = np.moveaxis(planes, 0, 2) * np.sqrt(channels, dtype=np.float32)
        seen = self.as_map(values.reshape(-1, len(planes)))[usable]
        values = (values - seen.mean(axis=0)) / max(float(seen.var(axis=0).sum()) ** 0.5, 1.0)
        self.fine = self.coarse = self._look(values, 1, by_gradient)
        if spacing > 1:
            # Blurring erases thin outlines and grain. A plane of how much there was keeps them in play.
            detail = np.linalg.norm(values - _blurred(values, 1.5), axis=2)
            values = _blurred(np.dstack([values, detail - detail.mean()]), 0.4 * spacing)
            self.coarse = self._look(_with_surroundings(values, spacing), spacing, by_gradient)
        self.matched = values.reshape(-1, values.shape[2]).astype(np.float32)  # what placement compares

    def position(self, rows: Array, columns: Array) -> Array:
        return ((rows + self.spacing) * self.stride + columns + self.spacing).astype(np.int32)

    def coordinates(self, positions: Array) -> Array:
        """As (..., 2) rows and columns of the sample."""
        return self.nearest.reshape(-1, 2).take(positions, axis=0)

    def as_map(self, by_position: Array) -> Array:
        """Values by position, as a picture of the sample."""
        inner = slice(self.spacing, -self.spacing)
        return by_position.reshape(-1, self.stride, *by_position.shape[1:])[inner, inner]

    def _look(self, values: Array, spacing: int, by_gradient: bool) -> Look:
        leniency = np.full((*values.shape[:2], 2), 0.5, np.float32)
        for axis in (0, 1) if by_gradient else ():
            ahead, behind = (np.roll(values, shift, 1 - axis) for shift in (-spacing, spacing))
            gradient = np.linalg.norm(ahead - behind, axis=2)
            at_both = gradient + np.roll(gradient, -spacing, 1 - axis)
            leniency[..., axis] *= 1 + _GRADIENT_SHARE * (at_both / max(at_both.mean(), 1e-6) - 1)
        flat = np.ascontiguousarray(values, np.float32).reshape(-1, values.shape[2])
        return Look(flat, leniency.reshape(-1, 2), spacing, self.stride)


def _with_surroundings(values: Array, spacing: int) -> Array:
    """Each pixel's values and those around it, in their main components (Lefebvre and Hoppe, 2006).

    Two patches can agree along a line by chance, in the middle of two different things. Then they differ beside it.
    """
    reach, (height, width) = round(_SURROUNDINGS * spacing), size_of(values)
    padded = np.pad(values, ((reach, reach), (reach, reach), (0, 0)), "edge")
    taps = [padded[down * reach :, right * reach :][:height, :width] for down, right in np.ndindex(3, 3)]
    some = np.dstack([tap[::spacing, ::spacing] for tap in taps]).reshape(-1, 9 * values.shape[2])
    axes = np.linalg.eigh(np.einsum("ki,kj->ij", some, some, dtype=np.float64))[1][:, -_COMPONENTS:]
    mixing = axes.astype(np.float32) / 3
    # A few rows at a time, which stay in the processor's cache.
    strips = (np.dstack([tap[top : top + 16] for tap in taps]) for top in range(0, height, 16))
    return np.concatenate([strip @ mixing for strip in strips])


def _blurred(values: Array, sigma: float) -> Array:
    return np.dstack([cv2.GaussianBlur(plane.copy(), (0, 0), sigma) for plane in np.moveaxis(values, 2, 0)])
