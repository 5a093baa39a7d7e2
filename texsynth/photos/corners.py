"""Four corners that a person gives, in place of the search."""

from typing import Any

import numpy as np

from texsynth.analysis.lattice.basis import cross
from texsynth.core.errors import InputError, shown
from texsynth.core.images import Array, Size, describe_size


def check_corners(corners: Any, size: Size) -> Array:
    """The (4, 2) corners going clockwise from the first, whatever order they came in."""
    try:
        points = np.array(corners, float)
    except (TypeError, ValueError, OverflowError):
        points = np.zeros(0)
    if points.shape != (4, 2) or not np.isfinite(points).all():
        raise InputError(
            f"corners can't be {shown(corners)}. Give four (row, column) points, from the top left."
        )
    for row, column in points:
        if not (-1 <= row <= size[0] and -1 <= column <= size[1]):
            raise InputError(
                f"The corner at x {column:g}, y {row:g} lies outside the picture, which is {describe_size(size)}. "
                "Move it inside."
            )
    points = points.clip(0, np.subtract(size, 1))
    angles = np.arctan2(*(points - points.mean(axis=0)).T)
    points = points[np.argsort((angles - angles[0]) % (2 * np.pi), kind="stable")]
    sides = np.roll(points, -1, axis=0) - points
    lengths = np.hypot(*sides.T)
    if (
        lengths.min() < 2
        or (cross(np.roll(sides, -1, axis=0), sides) < 0.05 * lengths * np.roll(lengths, -1)).any()
    ):
        raise InputError(
            "The four corners don't enclose an area that bulges outwards at each of them. "
            "Put them on the corners of something that is really a rectangle."
        )
    return points
