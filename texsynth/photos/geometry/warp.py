"""Where each point of a flat pattern lies in a photograph: a smooth bend, and then a homography."""

from dataclasses import dataclass
from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array

_MOST_POINTS = 320  # that a bend is fitted to


class Smoothness(NamedTuple):
    """What a bend along one axis is expected to look like. Both are in the pattern's own units."""

    length: float  # over which it changes
    height: float  # how far it strays
    jitter: float = 0.0  # how far each block strays on its own, which belongs to the texture and stays


_SMOOTHNESSES = [
    Smoothness(length, height, jitter)
    for length, height in ((1, 0), (4, 0.1), (4, 0.8), (2.2, 0.1), (2.2, 0.4), (1.3, 0.08), (1.3, 0.25))
    for jitter in (0, 0.025, 0.08)
]


@dataclass(frozen=True)
class Bend:
    """Displacement along one axis, as a sum of Gaussian bumps: the mean of a Gaussian process."""

    centres: Array
    heights: Array
    smoothness: Smoothness

    def on_grid(self, first: Array, second: Array) -> Array:
        return (self._bumps(first, 0) * self.heights) @ self._bumps(second, 1).T

    def at(self, points: Array) -> Array:
        return (self._bumps(points[..., 0], 0) * self._bumps(points[..., 1], 1)) @ self.heights

    def _bumps(self, places: Array, axis: int) -> Array:
        gaps = (places[..., None] - self.centres[:, axis]) / self.smoothness.length
        return np.exp(-0.5 * np.minimum(gaps**2, 60))


@dataclass(frozen=True)
class Warp:
    homography: Array
    bends: tuple[Bend, ...] = ()  # along each axis, or none

    def at(self, points: Array) -> Array:
        """The photograph's (row, column) for (..., 2) points of the pattern."""
        return project(self.homography, points + self.bend_at(points))

    def bend_at(self, points: Array) -> Array:
        """How far the bend moves each point, in the pattern's own units."""
        if not self.bends:
            return np.zeros(points.shape)
        return np.stack([bend.at(points) for bend in self.bends], axis=-1)

    def on_grid(self, first: Array, second: Array) -> Array:
        """The same for every pair of two lists of coordinates, which is far quicker."""
        points = np.stack(np.meshgrid(first, second, indexing="ij"), axis=-1)
        for axis, bend in enumerate(self.bends):
            points[..., axis] += bend.on_grid(first, second)
        return project(self.homography, points)


def project(homography: Array, points: Array) -> Array:
    """Points beyond the horizon go very far away."""
    row, column, depth = (
        line[0] * points[..., 0] + line[1] * points[..., 1] + line[2] for line in homography
    )
    depth = np.maximum(depth, 1e-6 * abs(homography[2, 2]))
    return np.stack([row / depth, column / depth], axis=-1)


def fit_warp(points: Array, places: Array, errors: Array) -> Warp:
    """The warp that takes (count, 2) nodes to their places. `errors` is how unsure each is along each axis."""
    homography = _fit_homography(points, places, errors)
    strays = project(np.linalg.inv(homography), places) - points
    return Warp(
        homography, tuple(_likeliest_bend(points, strays[:, axis], errors[:, axis]) for axis in (0, 1))
    )


def fit_to_lines(along: Array, bent: Warp, points: Array, places: Array, errors: Array) -> tuple[Warp, float]:
    """The flat warp that suits the pattern's lines in one direction, and by how many pixels they bend from it.

    `bent` is what fit_warp gives. The more it wanders along the lines, the less places along them count.
    """
    turn = np.array([(along[1], -along[0]), along]) / np.hypot(*along)  # to across the lines, and along them
    wandering = (bent.bend_at(points) @ turn[1]).std()
    errors = np.hypot(np.sqrt(errors**2 @ turn.T**2), (0, 10 * wandering))
    homography = _fit_homography(points @ turn.T, places, errors)
    homography[:, :2] = homography[:, :2] @ turn
    strays = (project(np.linalg.inv(homography), places) - points) @ turn[0]
    moved = points + np.outer(_likeliest_bend(points, strays, errors[:, 0]).at(points), turn[0])
    misses = project(homography, moved) - project(homography, points)
    return Warp(homography), float(np.sqrt(misses.var(axis=0).sum()))


def _likeliest_bend(points: Array, strays: Array, errors: Array) -> Bend:
    """Gaussian process regression, with the smoothness under which the strays are likeliest."""
    # Blocks that overlap share their errors, which would pass for a bend. Those at whole numbers don't overlap.
    apart = _some(np.flatnonzero((points % 1 == 0).all(axis=1)), _MOST_POINTS // 4)
    kept = _some(np.arange(len(points)), _MOST_POINTS)
    judged = apart if len(apart) >= 12 else kept
    covariances = _covariances(points[judged], errors[judged], _SMOOTHNESSES)
    smoothness = _SMOOTHNESSES[_log_likelihoods(covariances, strays[judged]).argmax()]
    if smoothness.height == 0:
        return Bend(points[:0], strays[:0], smoothness)
    weights = np.linalg.solve(_covariances(points[kept], errors[kept], [smoothness])[0], strays[kept])
    return Bend(points[kept], weights * smoothness.height**2, smoothness)


def _covariances(points: Array, errors: Array, smoothnesses: list[Smoothness]) -> Array:
    """Between the strays at every two points, under each smoothness."""
    squared_gaps = sum((points[:, None, axis] - points[:, axis]) ** 2 for axis in (0, 1))
    lengths = {each.length for each in smoothnesses}
    bumps = {length: np.exp(-0.5 * np.minimum(squared_gaps / length**2, 60)) for length in lengths}
    return np.array(
        [each.height**2 * bumps[each.length] + np.diag(errors**2 + each.jitter**2) for each in smoothnesses]
    )


def _log_likelihoods(covariances: Array, strays: Array) -> Array:
    """With the strays as a last row of each matrix, the last row of its Cholesky factor is the strays, whitened."""
    bordered = np.full(np.add(covariances.shape, (0, 1, 1)), 1e30)  # the corner only has to be large enough
    bordered[:, :-1, :-1], bordered[:, -1, :-1] = covariances, strays
    factors = np.linalg.cholesky(bordered)[..., :-1]
    return -0.5 * (factors[:, -1] ** 2).sum(axis=1) - np.log(factors.diagonal(0, 1, 2)).sum(axis=1)


def _fit_homography(points: Array, places: Array, errors: Array) -> Array:
    """From points to places. It is fitted backwards, since the errors lie along the pattern's axes."""
    homography = np.linalg.inv(_least_squares_homography(places, points, errors))
    return homography * np.sign(homography[2] @ [*points.mean(axis=0), 1])


def _some(indices: Array, most: int) -> Array:
    return indices if len(indices) <= most else indices[np.linspace(0, len(indices) - 1, most).astype(int)]


def _least_squares_homography(origins: Array, targets: Array, errors: Array) -> Array:
    """Weighted least squares. With the denominator multiplied out, each axis gives one linear equation a point."""
    centre, spread = origins.mean(axis=0), origins.std() + 1e-9
    middle = targets.mean(axis=0)
    given, wanted = np.c_[(origins - centre) / spread, np.ones(len(origins))], targets - middle
    equations = np.zeros((len(origins), 2, 8))
    equations[:, 0, :3] = equations[:, 1, 3:6] = given
    equations[:, :, 6:] = -wanted[:, :, None] * given[:, None, :2]
    weights = 1 / np.hypot(errors, np.median(errors.min(axis=1)))
    terms = np.linalg.lstsq((equations * weights[..., None]).reshape(-1, 8), (wanted * weights).ravel())[0]
    centring = np.array([[1, 0, -centre[0]], [0, 1, -centre[1]], [0, 0, spread]])
    return (
        np.array([[1, 0, middle[0]], [0, 1, middle[1]], [0, 0, 1]]) @ np.r_[terms, 1].reshape(3, 3) @ centring
    )
