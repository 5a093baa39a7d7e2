"""Telling a photograph's light from its texture, and taking the light out."""

from dataclasses import dataclass

import cv2
import numpy as np
from scipy import fft

from texsynth.analysis.light import slow_part
from texsynth.core.images import Array, Size, full_scale, has_alpha, size_of
from texsynth.matching.planes import brightness
from texsynth.photos.mesh import View, on_grid

_FLOOR = 0.02  # of white, or else black would be divided by nothing
_LEAST_CHANGE = 0.02  # the deviation of slow brightness, as a share of the mean, that is worth evening
_LEAST_EXCESS = 5  # how many times stronger it must be than the texture itself would make it
_MAP_SIDE = 96


@dataclass(frozen=True)
class Lighting:
    """Evenly lit, a pixel is gain × itself + offset. Both are small maps that span the flat picture."""

    gain: Array
    offset: Array  # as a share of white
    ratio: float  # of the brightest part's light to the darkest's

    def remove(self, image: Array, view: View, flat_size: Size) -> Array:
        """Even a view of the flat picture, in place."""
        rows, columns = (((view.flat_places(axis) + 0.5) / flat_size[axis]).clip(0, 1) for axis in (0, 1))
        colour, white = np.atleast_3d(image)[..., :3], full_scale(image)
        for top in range(0, len(image), 128):
            band = np.s_[top : top + 128]
            values = on_grid(self.gain, rows[band], columns)
            values *= colour[band]
            values += on_grid(self.offset * white + 0.5, rows[band], columns)
            colour[band] = values.clip(0, white, out=values)
        return image


def find_lighting(picture: Array, shape_size: float, has_lattice: bool) -> Lighting | None:
    """The light on a small flat picture, or None if it is even. Nothing as small as a shape is taken for light."""
    visible = (
        picture[..., 3] > full_scale(picture) // 2 if has_alpha(picture) else np.ones(size_of(picture), bool)
    )
    if (
        min(size_of(picture)) < 24
        or visible.mean() < 0.5
        or not _is_unevenly_lit(brightness(picture), visible, has_lattice)
    ):
        return None
    side = np.sqrt(visible.size)
    sigma = max(side / 24, shape_size) if has_lattice else max(side / 14, 0.5 * shape_size)
    colours = np.moveaxis(np.atleast_3d(picture)[..., :3], 2, 0) / np.float32(full_scale(picture)) + _FLOOR
    lights = np.array([_light_on(plane, sigma, visible) for plane in colours])
    means = colours[:, visible].mean(axis=1)[:, None, None]

    # Dividing by the light restores most of the contrast. Glare and a camera's curve leave some parts flat still.
    details = (colours / lights - 1) * means
    contrast = np.maximum(slow_part(abs(details).mean(axis=0), 1.5 * sigma, visible), 1e-4)
    boost = ((np.median(contrast[visible]) / contrast) ** 0.8).clip(0.6, 1.8)
    gain = means / lights * boost
    offset = means * (1 - boost) + (gain - 1) * _FLOOR
    darkest, brightest = np.percentile(lights.mean(axis=0), (2, 98))
    return Lighting(_as_map(gain), _as_map(offset), float(brightest / darkest))


def _is_unevenly_lit(plane: Array, visible: Array, has_lattice: bool) -> bool:
    """Whether the slowest changes are stronger than the texture's own spectrum would have them.

    Clouds vary at every scale, so their slow part is no surprise. That of gravel under a lamp is. And the
    cells of a lattice vary one by one, so their spectrum is level.
    """
    filled = np.where(visible, plane, slow_part(plane, max(plane.shape) / 10, visible)) + _FLOOR
    small = cv2.resize(filled, (48, 48), interpolation=cv2.INTER_AREA)
    power = fft.dctn(np.log(np.maximum(small, _FLOOR)), norm="ortho") ** 2 / small.size
    down, across = np.indices(power.shape)
    frequency = np.hypot(down, across)
    slow = power[(frequency > 0) & (frequency < 2.5)]
    # Medians, since a pattern's few peaks and a slope's own overtones say nothing about the rest.
    middle, fine = (np.median(power[(frequency >= low) & (frequency < 2 * low)]) / 0.455 for low in (4, 8))
    expected = middle if has_lattice else middle * np.clip(middle / (fine + 1e-12), 1, 6) ** 1.7
    return bool(slow.sum() > _LEAST_CHANGE**2 and slow.mean() > _LEAST_EXCESS * expected)


def _light_on(plane: Array, sigma: float, visible: Array) -> Array:
    """A quadratic first, which unlike a blur is right at the edges. Then two blurs of what is left."""
    down, across = np.meshgrid(
        *(np.linspace(-1, 1, side, dtype=np.float32) for side in plane.shape), indexing="ij"
    )
    terms = np.dstack([np.ones_like(down), down, across, down**2, across**2, down * across])
    local_means = np.log(np.maximum(slow_part(plane, sigma / 4, visible), _FLOOR))
    some = visible & (np.indices(plane.shape) % 4 == 0).all(axis=0)
    light = np.exp(np.einsum("yxi,i->yx", terms, np.linalg.lstsq(terms[some], local_means[some])[0]))
    for _ in range(2):
        light *= np.maximum(slow_part(plane / light, sigma, visible), 0.05)
    return light


def _as_map(planes: Array) -> Array:
    return np.dstack(
        [cv2.resize(plane, (_MAP_SIDE, _MAP_SIDE), interpolation=cv2.INTER_AREA) for plane in planes]
    )
