"""Measuring how far each part of a straightened pattern lies from its mean cell.

The pattern is cut into blocks of whole cells, and a block's side is the unit of the pattern's coordinates. Blocks
overlap by half, and the centre of each is a node. So node (i, j) lies at (i / 2, j / 2).
"""

from dataclasses import dataclass
from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array
from texsynth.photos.geometry.warp import Warp

_FARTHEST_SHIFT = 0.3  # of a cell. Any further, and the next cell might be the one that matches.
_SMALLEST_ERROR = 0.012  # of a cell


@dataclass(frozen=True)
class Blocks:
    """How a pattern is sampled. Both pairs give one number for each axis."""

    cells: tuple[int, int]  # in a block
    samples: tuple[int, int]  # in a cell; even
    is_striped: bool  # nothing repeats along the second axis


class Measurement(NamedTuple):
    """Maps over a rectangle of nodes."""

    shifts: Array  # (..., 2): where the pattern really is, from where the warp has it
    errors: Array  # (..., 2): how unsure that is
    likeness: Array  # the correlation with the mean cell; 0 for a block that is mostly off the photograph
    contrast: Array
    is_inside: Array


def register(plane: Array, warp: Warp, blocks: Blocks, first_node: Array, trusted: Array) -> Measurement:
    """Measure each node in the rectangle that `trusted` covers. The mean cell is that of the trusted ones."""
    features, is_inside = _straightened(plane, warp, blocks, first_node, trusted.shape)
    folded = _fold(features, blocks, first_node)  # (nodes, nodes, features, samples, samples)
    energies = _block_means(features**2, blocks)
    coverage = _block_means(is_inside[None], blocks)[..., 0]
    # Each feature of each block has unit strength, so that light and shade count alike.
    folded /= np.sqrt(energies + 0.05 * np.median(energies[trusted], axis=0) + 1e-12)[..., None, None]
    mean_cell = folded[trusted].mean(axis=0)
    if blocks.is_striped:
        mean_cell[:] = mean_cell.mean(axis=2, keepdims=True)

    # A feature counts by how much of it repeats. Circular correlation is exact here, since the cell is periodic.
    strengths = (mean_cell**2).mean(axis=(1, 2))
    spectrum = (np.fft.rfft2(folded) * np.fft.rfft2(mean_cell).conj()).sum(axis=2)
    correlations = np.fft.irfft2(spectrum, blocks.samples) / (
        mean_cell[0].size * np.sqrt(strengths).sum() + 1e-9
    )
    shifts, errors, likeness = _peaks(correlations, blocks)
    likeness = np.where(coverage > 0.6, likeness / np.sqrt(np.maximum(coverage, 0.6)), 0)
    errors = errors / np.maximum(coverage, 0.1)[..., None] ** 4
    return Measurement(
        shifts / blocks.cells, errors / blocks.cells, likeness, np.sqrt(energies[..., 0]), coverage > 0.6
    )


def _straightened(
    plane: Array, warp: Warp, blocks: Blocks, first_node: Array, node_counts: tuple[int, ...]
) -> tuple[Array, Array]:
    """Brightness and the edges along each axis, without their slow changes, and where the photograph has any."""
    per_block = np.multiply(blocks.cells, blocks.samples)
    axes = [
        ((first - 1) / 2 + (np.arange((count + 1) * steps // 2) + 0.5) / steps).astype(np.float32)
        for first, count, steps in zip(first_node, node_counts, per_block, strict=True)
    ]
    places = (warp.on_grid(*axes) - 0.5).clip(-9, 30000).astype(np.float32)
    rows, columns = places[..., 0], places[..., 1]
    is_inside = (
        (rows >= 0) & (rows <= len(plane) - 1) & (columns >= 0) & (columns <= plane.shape[1] - 1)
    ).astype(np.float32)
    view = cv2.remap(plane, columns, rows, cv2.INTER_LINEAR, borderMode=cv2.BORDER_REPLICATE)
    view = cv2.GaussianBlur(view, (0, 0), 0.6)
    edges = [np.sqrt(abs(cv2.Sobel(view, -1, *order))) for order in ((0, 1), (1, 0))]

    def over_a_cell(values: Array) -> Array:
        return cv2.blur(values, blocks.samples[::-1])

    weights = np.maximum(over_a_cell(is_inside), 1e-3)
    features = [(each - over_a_cell(each * is_inside) / weights) * is_inside for each in (view, *edges)]
    return np.array(features), is_inside


def _fold(features: Array, blocks: Blocks, first_node: Array) -> Array:
    """Each block's mean cell. It starts at a lattice point, wherever the block itself starts."""
    for axis in (0, 1):
        # The axis to fold is always the second, and its nodes and samples go to the end.
        cells, samples = blocks.cells[axis], blocks.samples[axis]
        half, features = cells * samples // 2, np.moveaxis(features, 1, 0)
        nodes = []
        for node in range(len(features) // half - 1):
            block = features[node * half : (node + 2) * half].reshape(cells, samples, *features.shape[1:])
            nodes.append(np.roll(block.mean(axis=0), (first_node[axis] + node - 1) * half, axis=0))
        features = np.moveaxis(np.array(nodes), (0, 1), (-2, -1))
    return features.transpose(1, 3, 0, 2, 4)


def _block_means(planes: Array, blocks: Blocks) -> Array:
    """(nodes, nodes, planes)"""
    down, across = np.multiply(blocks.cells, blocks.samples) // 2
    size = planes.shape[2] // across, planes.shape[1] // down
    quarters = np.dstack([cv2.resize(plane, size, interpolation=cv2.INTER_AREA) for plane in planes])
    return (quarters[:-1, :-1] + quarters[1:, :-1] + quarters[:-1, 1:] + quarters[1:, 1:]) / 4


def _peaks(correlations: Array, blocks: Blocks) -> tuple[Array, Array, Array]:
    """Each node's best shift and its error, in cells, and the correlation there."""
    samples = np.array(blocks.samples)
    down, across = (np.fft.fftfreq(count) for count in samples)
    distances = np.hypot(down[:, None], across)
    allowed = np.maximum(abs(down[:, None]), abs(across)) <= _FARTHEST_SHIFT
    # A slight preference for small shifts settles ties, as along a course of bricks.
    preferred = np.where(allowed, correlations * (1 - 1.5 * distances**2) - 1e-3 * distances, -np.inf)
    best = np.unravel_index(preferred.reshape(*preferred.shape[:2], -1).argmax(axis=2), blocks.samples)
    nodes = np.indices(correlations.shape[:2])
    height = correlations[*nodes, *best]
    shifts, errors = [], []
    for axis, step in enumerate(np.eye(2, dtype=int)):
        before, after = (
            correlations[
                *nodes, (best[0] + sign * step[0]) % samples[0], (best[1] + sign * step[1]) % samples[1]
            ]
            for sign in (-1, 1)
        )
        # The top of a parabola through three points. The flatter it is, the less its place is known.
        curvature = np.maximum(2 * height - before - after, 1e-4)
        offset = ((after - before) / (2 * curvature)).clip(-0.5, 0.5)
        shifts.append((down, across)[axis][best[axis]] + offset / samples[axis])
        width = np.sqrt(np.maximum(height, 0.02) / curvature) / samples[axis]
        errors.append(np.hypot(_SMALLEST_ERROR, 0.25 * width * (1 - height) / np.maximum(height, 0.1)))
    if blocks.is_striped:
        shifts[1], errors[1] = np.zeros_like(height), np.full_like(height, blocks.cells[1])
    return np.stack(shifts, axis=-1), np.stack(errors, axis=-1), height
