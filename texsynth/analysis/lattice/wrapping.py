"""Fitting a lattice into an output that must tile."""

import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, cross, reduce_basis
from texsynth.core.images import Array, Size, describe_size

_AROUND = np.array([(a, b) for a in (-1, 0, 1) for b in (-1, 0, 1)])


def _near_points(basis: Array, targets: Array) -> tuple[Array, Array]:
    """For (count, 2) targets, the nine lattice points around each, and how far they miss."""
    basis = reduce_basis(basis)
    points = (np.rint(targets @ np.linalg.inv(basis))[:, None] + _AROUND) @ basis
    return points, np.linalg.norm(points - targets[:, None], axis=2)


def wrap_stretch(basis: Array, size: Size) -> Array:
    """The matrix nearest to the identity that takes the output's height and width to lattice vectors."""
    (downs, acrosses), misses = _near_points(basis, np.diag(size).astype(float))
    # Each side needs at least one repeat, however small the output is.
    costs = np.where(cross(downs[:, None], acrosses) > 0.5, misses[0][:, None] + misses[1], np.inf)
    down, across = np.unravel_index(costs.argmin(), costs.shape)
    return np.array([downs[down] / size[0], acrosses[across] / size[1]])


def nearest_fitting_size(lattice: Lattice, size: Size) -> Size:
    """The nearest size at which the pattern wraps with less than a pixel's strain in a hundred."""
    fitting = []
    for axis, side in enumerate(size):
        sides = np.arange(max(2, side // 2), 2 * side + int(abs(basis_of(lattice)).sum()) + 2)
        points, misses = _near_points(basis_of(lattice), np.outer(sides, np.eye(2)[axis]))
        strains = misses.min(axis=1) / np.maximum(0.51, 0.008 * sides)
        # Only the best whole number beside each lattice point is worth offering.
        nearest = points[np.arange(len(sides)), misses.argmin(axis=1), axis]
        good = (strains <= 1) & ((abs(nearest - sides) <= 0.5) | (sides == side))
        fitting.append(
            int(sides[good][abs(sides[good] - side).argmin()] if good.any() else sides[strains.argmin()])
        )
    return fitting[0], fitting[1]


def describe_misfit(lattice: Lattice, size: Size) -> tuple[str, ...]:
    """A note if the pattern has to be strained to wrap at this size."""
    fitting = nearest_fitting_size(lattice, size)
    if fitting == size:
        return ()
    return (
        f"The pattern doesn't fit {describe_size(size)} a whole number of times, so it was nudged to wrap. "
        f"The nearest size that fits is {describe_size(fitting)}.",
    )
