"""Slow, obvious versions of what the package does quickly, and planted samples."""

import numpy as np


def noise(shape, seed=0, dtype=np.uint8):
    return np.random.default_rng(seed).integers(0, np.iinfo(dtype).max, shape, dtype, endpoint=True)


def checkerboard(side=16, cell=2):
    rows, columns = np.indices((side, side)) // cell
    return ((rows + columns) % 2 * 255).astype(np.uint8)


def known_window(result, pixel, radius, wraps=False):
    """[(offset, output position)] for the neighbours that were placed before a pixel."""
    found = []
    for down in range(-radius, radius + 1):
        for right in range(-radius, radius + 1):
            near = pixel[0] + down, pixel[1] + right
            if wraps:
                near = near[0] % result.step.shape[0], near[1] % result.step.shape[1]
            inside = 0 <= near[0] < result.step.shape[0] and 0 <= near[1] < result.step.shape[1]
            if inside and result.step[near] < result.step[pixel]:
                found.append(((down, right), near))
    return found


def unit_values(image):
    """(H, W, channels) floats in 0-1, with colour multiplied by alpha."""
    values = np.atleast_3d(image) / np.iinfo(image.dtype).max
    if values.shape[2] == 4:
        values[..., :3] *= values[..., 3:]
    return values


def growing_scores(result, pixel, wraps=False):
    """Efros and Leung's score of every candidate for a pixel, indexed by the window's top left corner."""
    window = result.settings["window"]
    radius, sigma = window // 2, result.settings["sigma"] or window / 6
    sample, output = unit_values(result.sample), unit_values(result.image)
    rows, columns = sample.shape[0] - window + 1, sample.shape[1] - window + 1
    total, total_weight = np.zeros((rows, columns)), 0
    for (down, right), near in known_window(result, pixel, radius, wraps):
        weight = np.exp(-(down**2 + right**2) / (2 * sigma**2))
        shifted = sample[radius + down : radius + down + rows, radius + right : radius + right + columns]
        total += weight * ((shifted - output[near]) ** 2).mean(axis=2)
        total_weight += weight
    return total / total_weight


def placed_pixels(result, every=1):
    """The pixels that were searched for, in order."""
    pixels = [tuple(pixel) for pixel in np.argwhere(result.step > 0)]
    return sorted(pixels, key=lambda pixel: result.step[pixel])[::every]
