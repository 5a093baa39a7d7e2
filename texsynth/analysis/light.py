"""The slow changes of light across a picture."""

import cv2
import numpy as np

from texsynth.core.images import Array, full_scale, has_alpha


def slow_part(plane: Array, sigma: float, usable: Array | None = None) -> Array:
    """A wide Gaussian mean of a float32 plane's usable pixels, worked out on a small copy."""
    height, width = plane.shape
    shrink = max(1.0, sigma / 3)
    small = max(1, round(width / shrink)), max(1, round(height / shrink))
    weights = np.ones(plane.shape, np.float32) if usable is None else usable.astype(np.float32)

    def blurred(values: Array) -> Array:
        values = cv2.resize(values, small, interpolation=cv2.INTER_AREA)
        return cv2.GaussianBlur(values, (0, 0), sigma / shrink, borderType=cv2.BORDER_CONSTANT)

    means = blurred(plane * weights) / np.maximum(blurred(weights), 1e-6)
    return cv2.resize(means, (width, height), interpolation=cv2.INTER_CUBIC)


def even_light(sample: Array, sigma: float) -> Array:
    """The sample with each colour's slow changes divided out."""
    evened = np.atleast_3d(sample).astype(np.float32)
    visible = sample[..., 3] > 0 if has_alpha(sample) and sample[..., 3].any() else None
    floor = full_scale(sample) / 50  # or else black would be divided by nothing
    for channel in range(min(3, evened.shape[2])):
        plane = evened[..., channel] + floor
        mean = plane.mean() if visible is None else plane[visible].mean()
        for _ in range(2):  # a blur underrates a slope at the edge, and the second pass takes what is left
            plane *= mean / np.maximum(slow_part(plane, sigma, visible), floor)
        evened[..., channel] = plane - floor
    return np.rint(evened).clip(0, full_scale(sample)).astype(sample.dtype).reshape(sample.shape)


def spread_inwards(values: Array, weights: Array) -> Array:
    """Smooth (H, W, channels) values everywhere, equal to the given ones where the (H, W, 1) weight is 1."""
    height, width, _ = values.shape
    if max(height, width) == 1:
        return values

    def resized(array: Array, size: tuple[int, int], method: int) -> Array:
        planes = [cv2.resize(plane, size, interpolation=method) for plane in np.moveaxis(array, 2, 0)]
        return np.stack(planes, axis=2)

    half = (width + 1) // 2, (height + 1) // 2
    summed, shares = resized(values * weights, half, cv2.INTER_AREA), resized(weights, half, cv2.INTER_AREA)
    coarse = spread_inwards(summed / np.maximum(shares, 1e-9), np.minimum(2 * shares, 1))
    return weights * values + (1 - weights) * resized(coarse, (width, height), cv2.INTER_LINEAR)
