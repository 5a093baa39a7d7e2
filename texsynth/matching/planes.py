"""The values that matching compares, and the windows that it compares them in."""

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texsynth.core.images import Array, full_scale, has_alpha


def comparable_planes(image: Array) -> tuple[Array, Array]:
    """An image as float32 planes (count, H, W) in its own levels, and how many channels each stands for.

    Colour is multiplied by alpha, so what is hidden under transparency plays no part. Alpha that is opaque
    everywhere is dropped. Grey is one plane standing for three channels, however it was stored.
    """
    planes = np.moveaxis(np.atleast_3d(image), 2, 0).astype(np.float32, order="C")
    colour, alpha = planes[:3], planes[3:]
    if has_alpha(image) and alpha.min() < full_scale(image):
        colour = colour * (alpha / np.float32(full_scale(image)))
    else:
        alpha = alpha[:0]
    if (colour == colour[0]).all():
        colour = colour[:1]
    channels = [3 / len(colour)] * len(colour) + [1.0] * len(alpha)
    return np.concatenate([colour, alpha]), np.array(channels)


def shared_planes(first: Array, second: Array) -> tuple[Array, Array, Array]:
    """Two images of any kinds as like planes in 0–1, and how many channels each plane stands for."""
    both = []
    for image in (first, second):
        values = np.moveaxis(np.atleast_3d(image), 2, 0) / np.float32(full_scale(image))
        colour = values[:3] * values[3] if has_alpha(image) else values
        both.append(np.broadcast_to(colour, (3, *image.shape[:2])))
    count = 1 if all((planes == planes[0]).all() for planes in both) else 3
    return both[0][:count], both[1][:count], np.full(count, 3 / count)


def brightness(image: Array) -> Array:
    """One float32 plane in 0–1."""
    planes = comparable_planes(image)[0]
    is_colour = len(planes) >= 3
    grey = 0.299 * planes[0] + 0.587 * planes[1] + 0.114 * planes[2] if is_colour else planes[0]
    return (grey / full_scale(image)).astype(np.float32)


def gaussian_weights(window: int, sigma: float) -> Array:
    """A (window, window) Gaussian that is 1 at the centre."""
    offsets = np.arange(window) - window // 2
    weights = np.exp(-(offsets[:, None] ** 2 + offsets**2) / (2 * sigma**2))
    return np.maximum(weights, 1e-18)  # a narrow Gaussian must not vanish in float32


def unique_blocks(planes: Array) -> Array:
    """By its top left pixel, whether a 2 × 2 block's values occur nowhere else in the planes."""
    blocks = sliding_window_view(planes, (2, 2), axis=(1, 2))
    # Equal blocks have equal keys. Others do only by rare chance, and then merely count as repeated.
    factors = np.random.default_rng(0).random((len(planes), 2, 2))
    keys = sum(factor * blocks[plane, ..., *cell] for (plane, *cell), factor in np.ndenumerate(factors))
    _, kinds, counts = np.unique(keys, return_inverse=True, return_counts=True)
    return np.pad(counts[kinds] == 1, (0, 1))


def whole_windows(usable: Array, window: int, by_corner: bool = False) -> Array:
    """Where a window's centre, or its top left corner, can lie so that it covers only usable pixels."""
    square, anchor = np.ones((window, window), np.uint8), (0, 0) if by_corner else (-1, -1)
    mask = usable.astype(np.uint8)
    return cv2.erode(mask, square, anchor=anchor, borderType=cv2.BORDER_CONSTANT, borderValue=0) > 0
