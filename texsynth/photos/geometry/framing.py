"""From a tracked pattern to an upright rectangle of it, or to the verdict that it is fine as it is."""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import cross
from texsynth.core.images import Array, Size, size_of
from texsynth.photos.geometry.levelling import NEARLY_LEVEL, true_shape, upright_axes
from texsynth.photos.geometry.rectangles import best_rectangle
from texsynth.photos.geometry.region import at_nodes, even_grid, foreign_nodes, in_region, is_usable
from texsynth.photos.geometry.tracking import Pattern, block_areas
from texsynth.photos.geometry.warp import project

MESH_SIDE = 65
_GRID = 72  # points each way on which the rectangle is chosen
# How far the farthest part may be enlarged, against the typical one: as a rule, and if too few cells are left.
_ENLARGEMENTS = 2.2, 5
_FEWEST_CELLS = 1.6
# A pattern is straightened if it strays from a flat one by a pixel, and by this much of a cell or of the picture.
_STRAY_PIXELS, _STRAY_CELLS, _STRAY_SHARE = 1.0, 0.075, 0.005
# A share of the photograph. A pattern is turned further only if that leaves this much, or costs little.
_AMPLE_SHARE = 0.37


@dataclass(frozen=True)
class Frame:
    mesh: Array  # (MESH_SIDE, MESH_SIDE, 2): the photograph's position at even steps from corner to corner
    size: Array  # the rectangle's height and width, at about the photograph's own scale
    cell: Array  # the pattern's two vectors, in the same units
    perspective: bool = False
    bent: bool = False
    turned: float = 0.0  # degrees
    is_plain_crop: bool = False


def frame_pattern(plane: Array, pattern: Pattern) -> Frame | None:
    """None if the pattern offers no rectangle worth having."""
    points, cells = pattern.points, np.array(pattern.blocks.cells)
    places = pattern.warp.at(points)
    as_seen = np.linalg.lstsq(np.c_[points, np.ones(len(points))], places)[0]  # the nearest affine view
    strays = (places - points @ as_seen[:2] - as_seen[2]) @ np.linalg.inv(as_seen[:2])
    bends = pattern.warp.bend_at(points)

    def matters(offsets: Array) -> bool:
        in_cells, in_pixels = (
            np.sqrt((each**2).sum(axis=1).mean()) for each in (offsets * cells, offsets @ as_seen[:2])
        )
        return bool(
            in_pixels > _STRAY_PIXELS
            and (in_cells > _STRAY_CELLS or in_pixels > _STRAY_SHARE * max(plane.shape))
        )

    is_distorted = matters(strays)
    axes = true_shape(pattern.warp.homography, size_of(plane)) if is_distorted else as_seen[:2]
    axes = axes * np.sqrt(np.median(_photo_weighted(block_areas(pattern.warp, points))) / abs(cross(*axes)))
    upright, turned = upright_axes(plane, pattern, axes, as_seen[:2], is_distorted)
    if not is_distorted and not turned:
        return _plain_crop(plane, pattern, as_seen)
    rectangle = _rectangle(plane, pattern, upright)
    may_stay_tilted = turned > NEARLY_LEVEL or not pattern.has_courses
    if may_stay_tilted and (rectangle is None or rectangle.share < _AMPLE_SHARE):
        unturned = _rectangle(plane, pattern, axes)
        if unturned is not None and (
            rectangle is None or unturned.share > max(_AMPLE_SHARE, 1.1 * rectangle.share)
        ):
            rectangle, upright, turned = unturned, axes, 0.0
    if rectangle is None:
        return None
    low, high, _ = rectangle
    mesh = pattern.warp.at(even_grid(low, high, MESH_SIDE) @ np.linalg.inv(upright))
    perspective = is_distorted and (matters(strays - bends) or not matters(bends))
    return Frame(
        mesh, high - low, upright / cells[:, None], perspective, is_distorted and matters(bends), turned
    )


def _photo_weighted(areas: Array) -> Array:
    """Areas, each repeated by its own size, so that a median counts pixels of the photograph and not blocks."""
    return np.repeat(areas, np.rint(20 * areas / areas.max()).astype(int))


class _Rectangle(NamedTuple):
    low: Array
    high: Array
    share: float  # of the photograph


def _rectangle(plane: Array, pattern: Pattern, axes: Array) -> _Rectangle | None:
    """The flat rectangle that shows most of the photograph, and nothing but the pattern."""
    cell = abs(axes / np.array(pattern.blocks.cells)[:, None]).max(axis=0)
    for enlargement in _ENLARGEMENTS:
        rectangle = _sharp_rectangle(plane, pattern, axes, enlargement)
        if rectangle is not None and (rectangle.high - rectangle.low >= _FEWEST_CELLS * cell).all():
            break
    return rectangle


def _sharp_rectangle(
    plane: Array, pattern: Pattern, axes: Array, most_enlargement: float
) -> _Rectangle | None:
    least_area = abs(cross(*axes)) / most_enlargement**2
    sharp = pattern.points[block_areas(pattern.warp, pattern.points) >= least_area] @ axes
    margin = abs(axes).sum(axis=0)
    low, high = sharp.min(axis=0) - margin, sharp.max(axis=0) + margin
    stride = (high - low).max() / _GRID
    flat = low + stride * np.moveaxis(np.indices(tuple(np.ceil((high - low) / stride).astype(int) + 1)), 0, 2)
    points = flat @ np.linalg.inv(axes)
    areas = block_areas(pattern.warp, points)
    # Near parts count for more, being sharper. Where cells are few, having more of them matters most.
    weights = areas ** (0.75 if most_enlargement == _ENLARGEMENTS[0] else 0.1)
    box = best_rectangle(weights * (is_usable(plane, pattern, points) & (areas >= least_area)))
    if box is None or min(flat[box].shape[:2]) < 8:
        return None
    share = areas[box][1:, 1:].sum() * stride**2 / abs(cross(*axes)) / plane.size
    return _Rectangle(flat[box][0, 0], flat[box][-1, -1], share)


def _plain_crop(plane: Array, pattern: Pattern, as_seen: Array) -> Frame | None:
    """The whole picture, unless much of it is something else."""
    low, high = np.zeros(2), np.array(plane.shape, float)
    places = even_grid(low, high, _GRID)
    points = (places - as_seen[2]) @ np.linalg.inv(as_seen[:2])
    is_pattern = in_region(pattern, points)
    if at_nodes(foreign_nodes(pattern), pattern, points).any() and is_pattern.mean() < 0.75:
        box = best_rectangle(is_pattern.astype(float))
        if box is None or min(places[box].shape[:2]) < 8:
            return None
        low, high = places[box][0, 0], places[box][-1, -1]
    cell = as_seen[:2] / np.array(pattern.blocks.cells)[:, None]
    return Frame(even_grid(low, high, MESH_SIDE), high - low, cell, is_plain_crop=True)


def frame_corners(corners: Array, size: Size) -> Frame:
    """The frame for four corners that go clockwise from the top left."""
    square = np.array([(0, 0), (0, 1), (1, 1), (1, 0)], np.float32)
    homography = cv2.getPerspectiveTransform(square, corners.astype(np.float32))
    sides = np.hypot(*true_shape(homography, size).T)
    area = cv2.contourArea(corners.astype(np.float32))
    mesh = project(homography, even_grid(np.zeros(2), np.ones(2), MESH_SIDE))
    return Frame(mesh, sides * np.sqrt(area / sides.prod()), np.zeros((2, 2)))
