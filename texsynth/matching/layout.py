"""Lays out a sample, and the output that grows from it, in the records of state.py."""

from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.matching import state
from texsynth.matching.axes import principal_axes
from texsynth.matching.bounds import prepare_screen
from texsynth.matching.lanes import LANE_COLUMNS, LANE_ROWS, LANES, aligned_zeros
from texsynth.matching.planes import unique_blocks, whole_windows
from texsynth.matching.state import FILLED_PLANE, INSIDE_PLANE, MASK_PLANES, Search

_FAST_SEARCH_GROUPS = 40
# Unrelated channels cancel in their sum. If it keeps less of their spread than this, each is bounded alone.
_ONE_PLANE_SHARE = 0.72
# A vector that starts near the bottom or right edge reads past it.
_PADDING = (0, LANE_ROWS), (0, LANE_COLUMNS)


class Layer(NamedTuple):
    """Planes that are compared under one set of window weights."""

    planes: Array  # (count, H, W) float32
    plane_weights: Array  # (count,)
    cell_weights: Array  # (window, window)


class Guide(NamedTuple):
    """A map of the sample, and the same planes for the output, where they are given from the start."""

    sample: Layer
    output_planes: Array
    filled_only: bool  # compare it only at pixels that are filled


def prepare_search(
    colour: Layer,
    size: Size,
    *,
    squared: bool,
    exact: bool = True,
    wraps: bool = False,
    usable: Array | None = None,
    guide: Guide | None = None,
    noise: Array | None = None,
) -> Search:
    """Set up an empty output. Every position whose whole window is usable is a candidate.

    `usable` and `noise` are (H, W) maps of the sample. The noise is for the random term of the score.
    """
    window, components = len(colour.cell_weights), _main_components(colour, squared)
    layers = [colour, components] if guide is None else [colour, components, guide.sample]
    sample = _lay_out_sample(layers, window, exact, usable, noise)
    output = _lay_out_output(size, window // 2, wraps, len(colour.planes) + len(components.planes), guide)

    # The score is summed on the colour, and its lower bound on the components. A guide counts in both.
    score_cells = [_cells(colour, 0, FILLED_PLANE, sample, output)]
    bound_cells = [_cells(components, len(colour.planes), FILLED_PLANE, sample, output)]
    extents = np.concatenate([np.abs(layer.planes).max(axis=(1, 2)) for layer in layers[1:]])
    if guide is not None:
        mask_plane = FILLED_PLANE if guide.filled_only else INSIDE_PLANE
        score_cells.append(_cells(guide.sample, output.copied_planes, mask_plane, sample, output))
        bound_cells.append(score_cells[-1])
        of_guide = extents[len(components.planes) :]
        np.maximum(of_guide, np.abs(guide.output_planes).max(axis=(1, 2)), out=of_guide)
    sections, section_weights = _cut_sections(np.concatenate(score_cells))
    distance = state.Distance(squared, sections, section_weights)
    spreads = np.concatenate([layer.planes.std(axis=(1, 2), dtype=np.float64) for layer in layers[1:]])
    screen = prepare_screen(sample, np.concatenate(bound_cells), spreads, extents, squared)

    candidates = int(sample.is_candidate.sum())
    scratch = state.Scratch(
        known_sections=np.zeros(len(sections), np.int64),
        known_weights=np.zeros_like(section_weights),
        known_terms=np.zeros(len(screen.terms) + state.TERM_STEP, state.KNOWN_TERM),
        lower_bounds=aligned_zeros(state.GROUPS_AT_ONCE * LANES),
        best_scores=np.zeros(candidates, np.float32),
    )
    matches = state.Matches(np.zeros(candidates, np.int32), np.zeros(candidates, np.float32))
    return Search(sample, output, distance, screen, scratch, matches)


def by_position(values: Array) -> Array:
    """An (H, W) map of the sample, flattened so that the search's positions index it."""
    return np.pad(values, _PADDING).ravel()


def to_coordinates(search: Search, positions: Array) -> Array:
    """Positions as (..., 2) rows and columns. The -1 of an unfilled pixel becomes (0, 0)."""
    return np.stack(np.divmod(np.maximum(positions, 0), search.sample.stride), axis=-1)


def _lay_out_sample(
    layers: list[Layer], window: int, exact: bool, usable: Array | None, noise: Array | None
) -> state.Sample:
    height, width = layers[0].planes.shape[1:]
    is_candidate = whole_windows(np.ones((height, width), bool) if usable is None else usable, window)
    stride = width + LANE_COLUMNS
    rows, columns = np.nonzero(is_candidate)
    rows -= (rows - window // 2) % LANE_ROWS
    columns -= (columns - window // 2) % LANE_COLUMNS
    groups = np.unique(rows * stride + columns).astype(np.int64)
    if not exact:  # shuffled, so that any stretch of them is a fair draw from the whole sample
        groups = np.random.default_rng(0).permutation(groups)
    # A block proves an exact match the only one if it lies in the window, and all its cells count.
    can_prove = exact and window >= 5 and layers[0].cell_weights.all() and layers[0].plane_weights.all()
    return state.Sample(
        values=np.concatenate([by_position(plane) for layer in layers for plane in layer.planes]),
        stride=stride,
        plane_size=(height + LANE_ROWS) * stride,
        is_candidate=by_position(is_candidate),
        is_unique=by_position(unique_blocks(layers[0].planes) if can_prove else np.zeros_like(is_candidate)),
        noise=by_position(np.zeros((height, width), np.float32) if noise is None else noise),
        groups=groups,
        groups_searched=len(groups) if exact else min(len(groups), _FAST_SEARCH_GROUPS),
    )


def _lay_out_output(
    size: Size, margin: int, wraps: bool, copied_planes: int, guide: Guide | None
) -> state.Output:
    height, width = size[0] + 2 * margin, size[1] + 2 * margin
    count = MASK_PLANES + copied_planes + (0 if guide is None else len(guide.output_planes))
    planes = np.zeros((count, height + LANE_ROWS, width + LANE_COLUMNS), np.float32)
    if guide is not None:
        given = [np.ones(size, np.float32), *guide.output_planes]
        for at, plane in zip([INSIDE_PLANE, *range(MASK_PLANES + copied_planes, count)], given, strict=True):
            planes[at, :height, :width] = np.pad(plane, margin, "wrap" if wraps else "constant")
    sources = np.full(size, -1, np.int32)
    return state.Output(
        sources, planes.ravel(), planes.shape[2], planes[0].size, margin, wraps, copied_planes
    )


def _cells(
    layer: Layer, first_plane: int, mask_plane: int, sample: state.Sample, output: state.Output
) -> Array:
    """A layer's (planes, window, window) cells. `mask_plane` says where the output's values are known."""
    weights = np.multiply.outer(layer.plane_weights, layer.cell_weights)
    index: Array = np.indices(weights.shape)
    plane, down, right = index[0] + first_plane, index[1] - output.margin, index[2] - output.margin

    def offsets(into: state.Sample | state.Output, plane: Array | int) -> Array:
        return plane * into.plane_size + down * into.stride + right

    cells = np.zeros(weights.shape, state.CELL)
    cells["sample"] = offsets(sample, plane)
    cells["output"] = offsets(output, MASK_PLANES + plane)
    cells["known"] = offsets(output, mask_plane)
    cells["weight"] = weights
    return cells


def _main_components(colour: Layer, squared: bool) -> Layer:
    """A few planes whose difference is most of the colour difference, and never more than it."""
    values = colour.planes.reshape(len(colour.planes), -1).astype(np.float64)
    values -= values.mean(axis=1, keepdims=True)
    if squared:
        # A rotation to principal components keeps squared distances as they are.
        values *= np.sqrt(colour.plane_weights)[:, None]
        variances, axes = principal_axes(values.T)
        mixing = axes[variances >= variances[0] / 1000][::-1]
    else:
        # |±a ± b ± c| ≤ |a| + |b| + |c|, and is closest with the signs of the first principal component.
        main_axis = principal_axes(values.T)[1][0]
        mixing = (np.where(main_axis < 0, -1, 1) * colour.plane_weights)[None]
        summed_spread = np.einsum("j,jk->k", mixing[0], values).std()
        if summed_spread < _ONE_PLANE_SHARE * (colour.plane_weights * values.std(axis=1)).sum():
            mixing = np.diag(colour.plane_weights)
    planes = np.einsum("ij,jk->ik", mixing, values).astype(np.float32)
    return Layer(planes.reshape(-1, *colour.planes.shape[1:]), np.ones(len(planes)), colour.cell_weights)


def _cut_sections(cells: Array) -> tuple[Array, Array]:
    """Cut (planes, window, window) cells into sections and their weights, which are 0 past the window."""
    corners = cells[:, ::LANE_ROWS, ::LANE_COLUMNS]
    planes, down, across = corners.shape
    weights = np.zeros((planes, down * LANE_ROWS, across * LANE_COLUMNS), np.float32)
    weights[:, : cells.shape[1], : cells.shape[2]] = cells["weight"]
    weights = weights.reshape(planes, down, LANE_ROWS, across, LANE_COLUMNS).swapaxes(2, 3)
    return corners[["sample", "output", "known"]].astype(state.SECTION).ravel(), weights.ravel()
