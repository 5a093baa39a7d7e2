"""Where things go: exact lattices and even random scatters."""

from typing import NamedTuple

import numpy as np
from scipy.spatial import KDTree

from .canvas import Canvas, Field, Indices

Vector = tuple[float, float]


class Cells(NamedTuple):
    """For each subpixel, the number of its cell and its offset from that cell's centre."""

    number: Indices
    dy: Field
    dx: Field


def number_cells(rows: Field, columns: Field) -> Indices:
    """Give each pair of whole-number coordinates its own non-negative number."""
    return np.asarray((rows - rows.min()) * (np.ptp(columns) + 1) + columns - columns.min(), dtype=np.int64)


def courses(y: Field, x: Field, height: float, width: float, stagger: float = 0) -> Cells:
    """Rows of rectangles, each row moved `stagger` widths to the right of the one above."""
    row, dy = np.divmod(y, height)
    column, dx = np.divmod(x - row * stagger * width, width)
    return Cells(number_cells(row, column), dy - height / 2, dx - width / 2)


def nearest(y: Field, x: Field, centres: Field) -> Cells:
    """The Voronoi cells of the given centres."""
    _, number = KDTree(centres).query(np.stack([y, x], axis=-1))
    return Cells(np.asarray(number), y - centres[number, 0], x - centres[number, 1])


def lattice_points(first: Vector, second: Vector, reach: int) -> Field:
    steps = np.mgrid[-reach : reach + 1, -reach : reach + 1].reshape(2, -1).T
    return np.asarray(steps @ np.array([first, second]))


def scatter(canvas: Canvas, spacing: float, slack: float = 0.25) -> Field:
    """Random points at least `spacing` apart. They run past the edges, so the border is not special.

    Each is placed within `slack` spacings of touching an earlier one, which leaves no large holes.
    """
    rng = canvas.rng
    points = [complex(*rng.uniform(0, canvas.size, 2))]
    for parent in points:  # The list doubles as the queue: new points get their turn as parents.
        candidates = parent + spacing * rng.uniform(1, 1 + slack, 80) * np.exp(2j * np.pi * rng.random(80))
        from_middle = np.abs(np.array([candidates.real, candidates.imag]) - canvas.size / 2).max(axis=0)
        is_free = np.abs(candidates[:, None] - np.array(points)).min(axis=1) >= spacing
        candidates = candidates[is_free & (from_middle < canvas.size / 2 + spacing)]
        while candidates.size:
            points.append(candidates[0])
            candidates = candidates[np.abs(candidates - candidates[0]) >= spacing]
    return np.array([(point.real, point.imag) for point in points])


def rotate(y: Field, x: Field, angle: float | Field) -> tuple[Field, Field]:
    return y * np.cos(angle) - x * np.sin(angle), y * np.sin(angle) + x * np.cos(angle)
