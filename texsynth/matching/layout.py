"""Lays out a sample, and the output that grows from it, for the compiled search in search.py."""

from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array, Size
from texsynth.matching.lanes import LANES, TILE_COLUMNS, TILE_ROWS

# Offsets from the window's centre: into the sample's planes, the output's, and the output's known mask.
_OFFSETS = [("sample", "i8"), ("output", "i8"), ("known", "i8")]
# The true score sums over patches: one plane on a tile-shaped part of the window.
PATCH = np.dtype(_OFFSETS, align=True)
# The screen sums over terms: one plane at one cell of the window.
TERM = np.dtype([*_OFFSETS, ("weight", "f4")], align=True)
# A tap is a term whose cell is known, with the output's value there.
TAP = np.dtype([("sample", "i8"), ("value", "f4"), ("weight", "f4")], align=True)
TAPS_PER_CHECK = 4

_PROBED_TILES = 40
# The screen leaves out its lightest terms, which make up this share of a typical score.
_SCREEN_TAIL = 0.05
# Unrelated channels cancel in their sum. If it keeps less of their spread than this, screening each is quicker.
_ONE_PLANE_SHARE = 0.72
# The output's first two planes are 1 where a pixel is filled, and where there is a pixel at all.
_FILLED, _INSIDE = 0, 1
MASK_PLANES = 2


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


class Search(NamedTuple):
    """The state of one run's searches. Not to be shared between threads.

    A position in the sample is row * stride + column. Candidates are window centres.
    """

    radius: int
    squared: bool  # squared differences, or else absolute ones
    sample: Array  # planes, padded and flattened: colour, screening, guide
    stride: int
    plane_size: int
    placed_planes: int  # how many planes placing a pixel copies: all but the guide's
    is_candidate: Array  # by position
    noise: Array  # by position: the random value that a query's own is compared with
    tiles: Array  # the position of each tile's top left candidate
    probed_tiles: int  # how many of them one search visits: all, if it's exact

    positions: Array  # (rows, columns): the sample position behind each output pixel, or -1
    output: Array  # the two masks, then planes like the sample's, with a margin of `radius`
    output_stride: int
    output_plane_size: int
    wraps: bool  # the margin repeats the opposite edge

    patches: Array
    patch_weights: Array  # LANES for each patch
    terms: Array  # heaviest first
    screen_slack: float  # the most that rounding adds to the screen's sum, or to its root if squared

    # Scratch space, overwritten by each search.
    known_patches: Array
    known_weights: Array
    taps: Array
    screen_sums: Array
    leaders: Array
    match_positions: Array
    match_scores: Array


def whole_windows(usable: Array, window: int, by_corner: bool = False) -> Array:
    """Where a window's centre, or its top left corner, can lie so that it covers only usable pixels."""
    square, anchor = np.ones((window, window), np.uint8), (0, 0) if by_corner else (-1, -1)
    return (
        cv2.erode(
            usable.astype(np.uint8), square, anchor=anchor, borderType=cv2.BORDER_CONSTANT, borderValue=0
        )
        > 0
    )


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
    _, height, width = colour.planes.shape
    radius = len(colour.cell_weights) // 2
    screen = _screening_layer(colour, squared)
    layers = [colour, screen] if guide is None else [colour, screen, guide.sample]
    placed_planes = len(colour.planes) + len(screen.planes)

    # Tiles and patches at an edge read past it.
    padding = ((0, 0), (0, TILE_ROWS), (0, TILE_COLUMNS))
    sample = np.pad(np.concatenate([layer.planes for layer in layers]), padding)
    output_shape = (size[0] + 2 * radius + TILE_ROWS, size[1] + 2 * radius + TILE_COLUMNS)
    output = np.zeros((MASK_PLANES + len(sample), *output_shape), np.float32)
    known_plane = np.full(len(sample), _FILLED)
    if guide is not None:
        given = np.concatenate([np.ones((1, *size), np.float32), guide.output_planes])
        given = np.pad(given, ((0, 0), (radius, radius), (radius, radius)), "wrap" if wraps else "constant")
        inside = output[:, : given.shape[1], : given.shape[2]]
        inside[_INSIDE], inside[MASK_PLANES + placed_planes :] = given[0], given[1:]
        known_plane[placed_planes:] = _FILLED if guide.filled_only else _INSIDE

    # One term for each plane and cell, from which both the patches and the screen are drawn.
    weights = np.concatenate([np.multiply.outer(each.plane_weights, each.cell_weights) for each in layers])
    plane, down, right = np.indices(weights.shape)
    down, right = down - radius, right - radius
    terms = np.zeros(weights.shape, TERM)
    terms["sample"] = (plane * sample.shape[1] + down) * sample.shape[2] + right
    terms["output"] = ((plane + MASK_PLANES) * output_shape[0] + down) * output_shape[1] + right
    terms["known"] = (known_plane[plane] * output_shape[0] + down) * output_shape[1] + right
    terms["weight"] = weights
    patches, patch_weights = _cut_patches(np.delete(terms, np.s_[len(colour.planes) : placed_planes], axis=0))
    spreads = np.concatenate([layer.planes.std(axis=(1, 2), dtype=np.float64) for layer in layers[1:]])
    screen_terms = _heaviest_terms(terms[len(colour.planes) :], spreads**2 if squared else spreads)
    screen_weight = screen_terms["weight"].sum()
    rounding = np.spacing(np.abs(screen.planes).max())

    is_candidate = np.zeros(sample.shape[1:], bool)
    usable = np.ones((height, width), bool) if usable is None else usable
    is_candidate[:height, :width] = whole_windows(usable, 2 * radius + 1)
    padded_noise = np.zeros(sample.shape[1:], np.float32)
    padded_noise[:height, :width] = 0 if noise is None else noise
    tiles = _tiles_with_candidates(is_candidate, radius)
    if not exact:  # any run of shuffled tiles is a fair probe of the sample
        tiles = np.random.default_rng(0).permutation(tiles)
    candidates = int(is_candidate.sum())

    return Search(
        radius=radius,
        squared=squared,
        sample=sample.ravel(),
        stride=sample.shape[2],
        plane_size=sample[0].size,
        placed_planes=placed_planes,
        is_candidate=is_candidate.ravel(),
        noise=padded_noise.ravel(),
        tiles=tiles,
        probed_tiles=len(tiles) if exact else min(len(tiles), _PROBED_TILES),
        positions=np.full(size, -1, np.int32),
        output=output.ravel(),
        output_stride=output_shape[1],
        output_plane_size=output[0].size,
        wraps=wraps,
        patches=patches,
        patch_weights=patch_weights,
        terms=screen_terms,
        screen_slack=float(rounding * (np.sqrt(screen_weight) if squared else screen_weight)),
        known_patches=np.zeros(len(patches), np.int64),
        known_weights=np.zeros_like(patch_weights),
        taps=np.zeros(len(screen_terms) + TAPS_PER_CHECK, TAP),
        screen_sums=np.zeros(LANES, np.float32),
        leaders=np.zeros(candidates, np.float32),
        match_positions=np.zeros(candidates, np.int32),
        match_scores=np.zeros(candidates, np.float32),
    )


def _tiles_with_candidates(is_candidate: Array, radius: int) -> Array:
    rows, columns = np.nonzero(is_candidate)
    rows -= (rows - radius) % TILE_ROWS
    columns -= (columns - radius) % TILE_COLUMNS
    return np.unique(rows * is_candidate.shape[1] + columns).astype(np.int64)


def _screening_layer(colour: Layer, squared: bool) -> Layer:
    """As few planes as show most of a colour difference, and never more than there is."""
    values = colour.planes.reshape(len(colour.planes), -1).astype(np.float64)
    values -= values.mean(axis=1, keepdims=True)
    if squared:
        # A rotation to principal components keeps squared distances as they are.
        values *= np.sqrt(colour.plane_weights)[:, None]
        variances, axes = np.linalg.eigh(np.einsum("ik,jk->ij", values, values))
        mixing = axes.T[variances >= variances[-1] / 200]
    else:
        # |±a ± b ± c| ≤ |a| + |b| + |c|, and is closest with the signs of the first principal component.
        main_axis = np.linalg.eigh(np.einsum("ik,jk->ij", values, values))[1][:, -1]
        mixing = (np.where(main_axis < 0, -1, 1) * colour.plane_weights)[None]
        summed_spread = np.einsum("j,jk->k", mixing[0], values).std()
        if summed_spread < _ONE_PLANE_SHARE * (colour.plane_weights * values.std(axis=1)).sum():
            mixing = np.diag(colour.plane_weights)
    planes = np.einsum("ij,jk->ik", mixing, values).astype(np.float32)
    return Layer(planes.reshape(-1, *colour.planes.shape[1:]), np.ones(len(planes)), colour.cell_weights)


def _cut_patches(terms: Array) -> tuple[Array, Array]:
    """Cut (planes, window, window) terms into tile-shaped patches, with weight 0 past the window."""
    corners = terms[:, ::TILE_ROWS, ::TILE_COLUMNS]
    planes, down, across = corners.shape
    weights = np.zeros((planes, down * TILE_ROWS, across * TILE_COLUMNS), np.float32)
    weights[:, : terms.shape[1], : terms.shape[2]] = terms["weight"]
    weights = weights.reshape(planes, down, TILE_ROWS, across, TILE_COLUMNS).swapaxes(2, 3)
    return corners[["sample", "output", "known"]].astype(PATCH).ravel(), weights.ravel()


def _heaviest_terms(terms: Array, typical_differences: Array) -> Array:
    """Terms in order of what they typically add to a score, so that poor tiles fail early."""
    gains = (terms["weight"] * typical_differences[:, None, None]).ravel()
    order = np.argsort(-gains, kind="stable")
    needed = np.searchsorted(np.cumsum(gains[order]), (1 - _SCREEN_TAIL) * gains.sum()) + 1
    return terms.ravel()[order[:needed]]


def to_coordinates(search: Search, positions: Array) -> Array:
    """Positions as (..., 2) rows and columns. The -1 of an unfilled pixel becomes (0, 0)."""
    return np.stack(np.divmod(np.maximum(positions, 0), search.stride), axis=-1)
