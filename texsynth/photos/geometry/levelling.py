"""Giving a straightened pattern its true proportions, and turning it upright.

Axes are the pattern's two unit steps, as the rows of a matrix, in flat pixels.
"""

from collections.abc import Callable
from functools import partial

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import cross, reduce_basis
from texsynth.core.images import Array, Size
from texsynth.photos.geometry.directions import STEPS, degrees_between, edge_strengths
from texsynth.photos.geometry.region import even_grid, is_usable
from texsynth.photos.geometry.tracking import Pattern

NEARLY_LEVEL = 12  # degrees
_VIEW_SIDE = 240

Strengths = Callable[[Array], Array]  # how much of the edges run along each of some flat vectors


def true_shape(homography: Array, size: Size) -> Array:
    """The plane's two axes as rows, in their true proportions, turned about as they look at the picture's middle.

    A homography leaves shear and aspect open. A lens settles them, and this supposes one of usual length.
    """
    focal_length = max(size)
    camera = np.array([[focal_length, 0, size[0] / 2], [0, focal_length, size[1] / 2], [0, 0, 1]])
    in_space = (np.linalg.inv(camera) @ homography)[:, :2]
    # Turn the plane to face the camera, by the shortest way.
    normal = np.cross(*in_space.T)
    normal *= np.sign(normal[2]) / np.linalg.norm(normal)
    return (in_space[:2] - np.outer(normal[:2], in_space[2]) / (1 + normal[2])).T


def upright_axes(
    plane: Array, pattern: Pattern, axes: Array, as_seen: Array, is_distorted: bool
) -> tuple[Array, float]:
    """The axes with the main edges level or upright, and by how many degrees those looked tilted.

    A pattern that isn't distorted is only turned if it has courses that are nearly level.
    """
    cell = axes / np.array(pattern.blocks.cells)[:, None]
    vectors = cell[1:] if pattern.blocks.is_striped else STEPS @ reduce_basis(cell)
    strengths_along = _edges_in(plane, pattern, axes)
    strengths, lengths = strengths_along(vectors), np.hypot(*vectors.T)
    merits = (0.2 + strengths) * (lengths.min() / lengths) ** 0.3
    tilts = degrees_between((vectors @ np.linalg.inv(axes) @ as_seen)[:, None], np.eye(2))
    main = int((merits * np.exp(-((tilts.min(axis=1) / 35) ** 2))).argmax())
    axis, tilt = int(tilts[main].argmin()), float(tilts[main].min())
    drift = np.tan(np.radians(tilt)) * plane.shape[axis]
    if not is_distorted and not (strengths[main] > 1.5 and 0.7 < tilt < NEARLY_LEVEL and drift > 3):
        return axes, 0.0

    # The main direction goes exactly onto one axis, and one that crosses it onto the other. Where both are lattice
    # vectors, the pattern can then wrap with nothing more than a stretch.
    other = _crossing_vector(vectors, strengths, merits, main, is_distorted)
    is_square = (
        is_distorted
        and not pattern.has_courses
        and other is not None
        and 1 / 1.2 < np.hypot(*other) / lengths[main] < 1.2
    )
    if pattern.has_courses and is_distorted:
        joints = _joints(vectors[main], strengths_along)
        if joints is not None and (other is None or degrees_between(joints, other) > 4):
            other = joints
    pair = np.array([vectors[main], _turned(vectors[main], 90) if other is None else other])[:: 1 - 2 * axis]
    pair *= np.where(pair.diagonal() < 0, -1, 1)[:, None]
    sides = np.ones(2) if is_square else np.hypot(*pair.T)  # a nearly square cell is most likely square
    upright = axes @ np.linalg.inv(pair) * sides
    if cross(*upright) * cross(*axes) < 0:  # never a mirror image
        upright[:, 1 - axis] *= -1
    return upright * np.sqrt(abs(cross(*axes) / cross(*upright))), tilt


def _crossing_vector(
    vectors: Array, strengths: Array, merits: Array, main: int, is_distorted: bool
) -> Array | None:
    """The lattice vector that is most likely square to the main one."""
    skews = 90 - degrees_between(vectors, vectors[main])
    best = int((merits * np.exp(-((skews / 30) ** 2)) * (skews < 40)).argmax())
    rest = (skews < 70) & (degrees_between(vectors, vectors[best]) > 20)
    is_grid = strengths[best] > 2 * max(1, strengths[rest].max(initial=0))  # its edges run just two ways
    # Among the longer vectors, one is nearly square by chance, so those must be nearer to it.
    areas = abs(cross(vectors, vectors[main]))
    shortness = np.minimum(1, 1.5 * areas[areas > 1e-6].min(initial=1e9) / (vectors**2).sum(axis=1))
    most_skew = np.maximum(3, is_distorted * (np.full(len(vectors), 35) if is_grid else 18 * shortness))
    if skews[best] > most_skew[best]:
        best = int(np.where(skews < most_skew, merits, -1).argmax())
    return vectors[best] if skews[best] <= most_skew[best] else None


def _joints(courses: Array, strengths_along: Strengths) -> Array | None:
    """The direction of the edges that cross the courses. A wall's joints are upright, even if its bond drifts."""
    directions = np.array([_turned(courses, degrees) for degrees in range(60, 121)])
    strengths = strengths_along(directions)
    is_peak = strengths.max() > 1.25 * max(strengths[0], strengths[-1])
    return directions[strengths.argmax()] if is_peak else None


def _edges_in(plane: Array, pattern: Pattern, axes: Array) -> Strengths:
    flat = pattern.points @ axes
    centre, reach = np.median(flat, axis=0), min(0.5 * np.ptp(flat, axis=0).max(), 160)
    points, size = (
        even_grid(centre - reach, centre + reach, 40) @ np.linalg.inv(axes),
        (_VIEW_SIDE, _VIEW_SIDE),
    )
    places = cv2.resize(pattern.warp.at(points).clip(-9, 30000).astype(np.float32), size)
    usable = cv2.resize(is_usable(plane, pattern, points).astype(np.uint8), size)
    usable[:4] = usable[-4:] = usable[:, :4] = usable[:, -4:] = 0
    return partial(edge_strengths, cv2.remap(plane, places[..., 1], places[..., 0], cv2.INTER_LINEAR), usable)


def _turned(vector: Array, degrees: float) -> Array:
    cosine, sine = np.cos(np.radians(degrees)), np.sin(np.radians(degrees))
    return vector @ [[cosine, sine], [-sine, cosine]]
