"""Which points of a tracked pattern's plane really show the pattern."""

import numpy as np

from texsynth.core.images import Array
from texsynth.photos.geometry.nodes import numbered_parts, widened, with_holes_filled
from texsynth.photos.geometry.tracking import AMPLE_NODES, Pattern

_EDGE = 0.012  # of the photograph's side is left out, since borders and the softest focus lie there


def is_usable(plane: Array, pattern: Pattern, points: Array) -> Array:
    shares = pattern.warp.at(points) / plane.shape
    return in_region(pattern, points) & ((shares > _EDGE) & (shares < 1 - _EDGE)).all(axis=-1)


def in_region(pattern: Pattern, points: Array) -> Array:
    """The pattern goes on to the photograph's edge, but stops short of anything else."""
    trusted, foreign = np.pad(pattern.trusted, 2), np.pad(foreign_nodes(pattern), 2)
    inside = at_nodes(with_holes_filled(widened(trusted, 2)), pattern, points, 2)
    # A block that is half pattern still passes, so the true edge lies a quarter block before a foreign one.
    margin = 0.25 if pattern.trusted.sum() > AMPLE_NODES else 0.1
    for step in ((0, 0), (margin, 0), (-margin, 0), (0, margin), (0, -margin)):
        inside &= ~at_nodes(foreign, pattern, points + step, 2)
    return inside


def foreign_nodes(pattern: Pattern) -> Array:
    """The blocks that show something else. A few together are only a flaw, or a shadow."""
    beside = pattern.is_foreign & ~with_holes_filled(pattern.trusted & ~pattern.is_foreign)
    parts = numbered_parts(beside, by_corners=True)
    return beside & (np.bincount(parts.ravel())[parts] > min(6, 0.03 * pattern.trusted.sum()))


def at_nodes(mask: Array, pattern: Pattern, points: Array, margin: int = 0) -> Array:
    nodes = np.rint(2 * points - pattern.first_node + margin).clip(-1, 10_000).astype(int)
    is_on_map = ((nodes >= 0) & (nodes < mask.shape)).all(axis=-1)
    return is_on_map & mask[*np.moveaxis(nodes * is_on_map[..., None], -1, 0)]


def even_grid(low: Array, high: Array, count: int) -> Array:
    return np.stack(np.meshgrid(*np.linspace(low, high, count).T, indexing="ij"), axis=-1)
