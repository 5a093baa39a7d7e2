"""Drawn patterns whose lattices are known exactly, and slow versions of the correlations that find them."""

import numpy as np
from scipy import ndimage

from tests.references import gaussian_mean, unit_values


def random_basis(random, shortest=9, longest=36):
    """Fractional, rotated and skewed vectors, as rows."""
    turn, between = random.uniform(0, np.pi), random.uniform(np.pi / 3, 2 * np.pi / 3)
    length = random.uniform(shortest, longest)
    other = np.clip(length * random.uniform(0.65, 1.5), shortest, longest)
    return np.array([[np.sin(angle), np.cos(angle)] for angle in (turn, turn + between)]) * [
        [length],
        [other],
    ]


def draw(basis, size, random, style="blobs", noise=0.0, light=0.0):
    """ "blobs" repeats a motif of coloured spots. "tiles" has grout, and a random colour for each cell."""
    cells = np.stack(np.indices(size), axis=-1) @ np.linalg.inv(basis) + random.random(2)
    if style == "blobs":
        image = np.full((*size, 3), 0.5)
        for _ in range(4):
            away = ((cells - random.random(2) + 0.5) % 1 - 0.5) / random.uniform(0.08, 0.17)
            image += np.exp(-(away**2).sum(axis=-1) / 2)[..., None] * random.uniform(-0.45, 0.45, 3)
    else:
        colours = random.uniform(0.1, 0.65, (97, 89, 3))[
            *np.moveaxis(np.floor(cells).astype(int) % (97, 89), 2, 0)
        ]
        to_edge = ((0.5 - abs(cells % 1 - 0.5)) * np.hypot(*basis.T)).min(axis=-1)
        grout = np.clip(1.6 - to_edge, 0, 1)[..., None]
        image = colours * (1 - grout) + 0.8 * grout
    slope = np.stack(np.indices(size), axis=-1) / size - 0.5
    image *= 1 + light * (slope @ random.uniform(-1, 1, 2) - (slope**2).sum(axis=-1))[..., None]
    return np.rint((image + random.normal(0, noise, image.shape)).clip(0, 1) * 255).astype(np.uint8)


def random_case(seed, side=128):
    random = np.random.default_rng(seed)
    basis = random_basis(random)
    style = ("blobs", "tiles")[seed % 2]
    return basis, draw(basis, (side, side), random, style, random.uniform(0, 0.06), random.uniform(0, 0.7))


def gncc(planes, down, right):
    """Equations 3.2 and 3.10 of the thesis, for (count, H, W) planes and one shift."""
    _, height, width = planes.shape
    first = planes[:, max(down, 0) : height + min(down, 0), max(right, 0) : width + min(right, 0)]
    second = planes[:, max(-down, 0) : height + min(-down, 0), max(-right, 0) : width + min(-right, 0)]
    first, second = (each - each.mean(axis=(1, 2), keepdims=True) for each in (first, second))
    weight = np.sqrt((first**2).sum(axis=(1, 2)) * (second**2).sum(axis=(1, 2))).sum()
    return (first * second).sum() / weight if weight > 1e-9 else 0


def pattern_correlation(sample, usable=None):
    """The refined detector's correlation as a function of a shift: of evened colours, and of two edge maps."""
    usable = np.ones(sample.shape[:2], bool) if usable is None else usable
    inner, sigma = ndimage.binary_erosion(usable, np.ones((3, 3))), max(usable.shape) / 8
    planes = np.moveaxis(unit_values(sample), 2, 0)
    colours = np.array([plane - gaussian_mean(plane, sigma, usable) for plane in planes])
    scharr = np.outer([-1, 0, 1], [3, 10, 3])
    slopes = np.array([ndimage.correlate(colours, each[None]) * inner for each in (scharr, scharr.T)])
    _, directions = np.linalg.eigh(np.tensordot(slopes, slopes, [(1, 2, 3)] * 2))
    edges = np.linalg.norm(np.tensordot(directions.T, slopes, 1), axis=1) ** 0.7
    edges = [ndimage.gaussian_filter(each, 0.7, mode="mirror") for each in edges]
    edges = [each for each in edges if each[inner].std() > 0.1 * edges[1][inner].mean()]
    edges = [((each - gaussian_mean(each, sigma, inner)) * inner)[None] for each in edges]
    parts, weights = [colours * usable, *edges], [1.5] + [1] * len(edges)
    return lambda *shift: np.average([gncc(part, *shift) for part in parts], weights=weights)


def multiples(basis, reach):
    """Every lattice point but the origin that is at most (rows, columns) away."""
    steps = np.indices((81, 81)).reshape(2, -1).T - 40
    points = steps[steps.any(axis=1)] @ basis
    return points[(abs(points) <= reach).all(axis=1)]
