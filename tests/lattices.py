"""Drawn patterns whose lattices are known exactly."""

import numpy as np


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
