"""Slow, obvious versions of what the package does quickly, and planted samples."""

import numpy as np
from numpy.lib.stride_tricks import sliding_window_view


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


def windows_of(values, side):
    """(rows, columns, side, side, channels): every window of (H, W, channels) values, by top left corner."""
    return np.moveaxis(sliding_window_view(values, (side, side), axis=(0, 1)), 2, -1)


def window_at(values, pixel, radius, wraps=False, beyond=0):
    """The values around an output pixel, with `beyond` past the edge unless the output wraps."""
    rows, columns = (np.arange(at - radius, at + radius + 1) for at in pixel)
    window = values[rows % len(values)][:, columns % values.shape[1]]
    if not wraps:
        window[(rows < 0) | (rows >= len(values))] = beyond
        window[:, (columns < 0) | (columns >= values.shape[1])] = beyond
    return window


def levels(image):
    """(H, W, 3 or 4) floats in 8-bit levels, with colour multiplied by alpha."""
    values = 255 * unit_values(image)
    return values.repeat(3, axis=2) if image.ndim == 2 else values


def harrison_gains(sample, radius, bits, given=None, usable=None):
    """G(s, u) of equations 3 to 5 for each pixel s, as (H, W, window, window), with the documented pooling.

    Pixels are put in sets by the leading bits of `given`, which is the sample unless it is a guide map.
    """
    values = levels(sample)
    usable = np.ones(sample.shape[:2], bool) if usable is None else usable
    leading = np.rint(levels(sample if given is None else given)) // 2 ** (8 - bits)
    whole = values[usable].var(axis=0)
    gains = np.zeros((*usable.shape, 2 * radius + 1, 2 * radius + 1))
    around = windows_of(np.pad(values, ((radius,), (radius,), (0,))), 2 * radius + 1)
    counted = windows_of(np.pad(usable, radius)[..., None], 2 * radius + 1)
    for colour in np.unique(leading[usable], axis=0):
        is_member = (leading == colour).all(axis=2)
        neighbours, exists = around[is_member & usable], counted[is_member & usable]
        count = exists.sum(axis=0)
        mean = (exists * neighbours).sum(axis=0) / np.maximum(count, 1)
        scatter = (exists * (neighbours - mean) ** 2).sum(axis=0)
        variance = (scatter + 4 * whole) / (np.maximum(count - 1, 0) + 4)
        bits_saved = np.log2(np.sqrt(np.maximum(whole, 1 / 12) / np.maximum(variance, 1 / 12)))
        gains[is_member] = np.maximum(bits_saved.sum(axis=2), 0)
    return gains


def gaussian_mean(plane, sigma, usable=None):
    """The Gaussian-weighted mean of the usable pixels around each pixel."""
    usable = np.ones(plane.shape) if usable is None else usable
    down, across = (np.exp(-(((np.arange(n)[:, None] - np.arange(n)) / sigma) ** 2) / 2) for n in plane.shape)
    return down @ (plane * usable) @ across / (down @ usable @ across)
