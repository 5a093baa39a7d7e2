"""A field of overlapping 8 × 8 patches, each matched to a place in the sample: the kernels of multiscale.

The search is PatchMatch (Barnes and others, 2009): try what the neighbours found, then places at random.
"""

import math
from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array
from texsynth.matching import lanes
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.nearest import HALF, PATCH
from texsynth.matching.search import probe_for


class Field(NamedTuple):
    """Planes are flattened. The canvas has a margin of PATCH below and to the right, for wrapping."""

    planes: int
    sample: Array
    is_source: Array  # (H, W): where a patch's top left corner may lie
    sources: Array  # those places, as flat indices
    usage: Array  # a plane of the sample: how many patches cover each pixel

    canvas: Array
    trust: Array  # a plane of the canvas: how much each pixel counts in a match
    height: int
    width: int
    wraps: bool

    rows: Array  # the corners of the patches
    columns: Array
    matches: Array  # (rows, columns, 2): each patch's corner in the sample, or -1
    errors: Array  # (rows, columns)

    # A match is in step if its corner, less the patch's own corner @ stretch, is near a lattice point.
    has_lattice: bool
    basis: Array
    inverse: Array
    stretch: Array
    slack: float


class Costs(NamedTuple):
    """What is added to a match's squared difference."""

    crowding: float  # for each unit of usage under it
    parting: float  # for each neighbour that it doesn't continue
    straying: float  # for each squared pixel out of step, past the slack


@kernel
def lay_patches(field: Field, order: Array, costs: Costs, probes: int, seed: int) -> None:
    """Give each patch its first match, and paste that on the pixels that have no value yet."""
    stride, width = field.width + PATCH, field.is_source.shape[1]
    for turn in range(len(order)):
        down, across = order[turn, 0], order[turn, 1]
        number = down * len(field.columns) + across
        least, best_row, best_column = np.inf, 0, 0
        first, count = probe_for(seed, number), len(field.sources)
        for probe in range(min(probes, count)):  # evenly spread, and all of them if there are few
            row, column = _stepped_source(field, down, across, first + probe * count // min(probes, count))
            cost = _cost(field, down, across, row, column, costs, least)
            if cost < least:
                least, best_row, best_column = cost, row, column
        _assign(field, down, across, best_row, best_column)
        for y in range(PATCH):
            for x in range(PATCH):
                top, left = (field.rows[down] + y) % field.height, (field.columns[across] + x) % field.width
                if field.trust[top * stride + left] == 0:
                    _paste_pixel(field, top, left, (best_row + y) * width + best_column + x)


@inlined
def _paste_pixel(field: Field, top: int, left: int, position: int) -> None:
    for row in range(top, field.height + PATCH, field.height):
        for column in range(left, field.width + PATCH, field.width):
            here = row * (field.width + PATCH) + column
            field.trust[here] = 0.5
            for plane in range(field.planes):
                field.canvas[plane * len(field.trust) + here] = field.sample[
                    plane * len(field.usage) + position
                ]


@kernel
def improve_matches(field: Field, order: Array, costs: Costs, probes: int, seed: int) -> None:
    """One PatchMatch step for each patch in turn."""
    for turn in range(len(order)):
        down, across = order[turn, 0], order[turn, 1]
        best_row, best_column = field.matches[down, across, 0], field.matches[down, across, 1]
        _count_usage(field, best_row, best_column, -1.0)
        least, tries, is_inner = np.inf, 9 + 2 * probes, True
        for attempt in range(tries):
            if attempt == 5 and is_inner and probes == 0:
                break  # its neighbours all agree with it, so no nudge will do better
            chance = probe_for(seed, (down * len(field.columns) + across) * tries + attempt)
            if attempt == 0:
                row, column = best_row, best_column
            elif attempt <= 4:
                row, column = _continuation(field, down, across, attempt - 1)
                is_inner &= (row, column) == (best_row, best_column)
            elif attempt < 5 + probes:
                row, column = _stepped_source(field, down, across, chance)
            else:
                reach = 1 + (tries - 1 - attempt) // 2
                span = 2 * reach + 1
                row, column = best_row + chance % span - reach, best_column + chance // span % span - reach
            if _is_source(field, row, column) and (attempt == 0 or (row, column) != (best_row, best_column)):
                cost = _cost(field, down, across, row, column, costs, least)
                if cost < least:
                    least, best_row, best_column = cost, row, column
        _assign(field, down, across, best_row, best_column)


@kernel
def vote(
    matches: Array, rows: Array, columns: Array, order: Array, values: Array, weights: Array, sums: Array
) -> None:
    """Add each patch's weighted match in (planes, H, W) `values` to `sums`, whose last plane gets the weights."""
    planes, height, width = values.shape
    stride, plane_size = sums.shape[2], sums.shape[1] * sums.shape[2]
    for turn in range(len(order)):
        down, across = order[turn, 0], order[turn, 1]
        for y in range(0, PATCH, HALF):
            here = (rows[down] + y) * stride + columns[across]
            there = (matches[down, across, 0] + y) * width + matches[down, across, 1]
            weight = lanes.load(weights, y * PATCH, PATCH)
            for plane in range(planes):
                value = lanes.load(values, plane * height * width + there, width)
                at = plane * plane_size + here
                lanes.put(sums, at, stride, lanes.multiply_add(value, weight, lanes.load(sums, at, stride)))
            at = planes * plane_size + here
            lanes.put(sums, at, stride, lanes.add(weight, lanes.load(sums, at, stride)))


@kernel
def inherit_matches(field: Field, order: Array, shifts: Array) -> None:
    """Give each patch the source at its own corner plus its shift, brought into step."""
    last_row, last_column = field.is_source.shape[0] - PATCH, field.is_source.shape[1] - PATCH
    for turn in range(len(order)):
        down, across = order[turn, 0], order[turn, 1]
        row, column = field.rows[down] + shifts[turn, 0], field.columns[across] + shifts[turn, 1]
        off_down, off_right = _out_of_step(field, down, across, row, column)
        row = min(max(round(row - off_down), 0), last_row)
        column = min(max(round(column - off_right), 0), last_column)
        if not field.is_source[row, column]:
            row, column = _stepped_source(
                field, down, across, probe_for(0, down * len(field.columns) + across)
            )
        _assign(field, down, across, row, column)


@inlined
def _cost(field: Field, down: int, across: int, row: int, column: int, costs: Costs, bound: float) -> float:
    cost = 0.0
    if costs.parting != 0:
        for side in range(4):
            if _continuation(field, down, across, side) != (row, column):
                cost += costs.parting
    if field.has_lattice:
        off_down, off_right = _out_of_step(field, down, across, row, column)
        cost += costs.straying * max(math.sqrt(off_down**2 + off_right**2) - field.slack, 0.0) ** 2
    if cost >= bound:
        return cost
    width = field.is_source.shape[1]
    there = row * width + column
    usage = lanes.add(
        lanes.load(field.usage, there, width), lanes.load(field.usage, there + HALF * width, width)
    )
    return cost + costs.crowding * lanes.total(usage) + _difference(field, down, across, there)


@inlined
def _difference(field: Field, down: int, across: int, there: int) -> float:
    stride, width = field.width + PATCH, field.is_source.shape[1]
    here = field.rows[down] * stride + field.columns[across]
    summed = lanes.repeat(0.0)
    for y in range(0, PATCH, HALF):
        squares = lanes.repeat(0.0)
        for plane in range(field.planes):
            gap = lanes.subtract(
                lanes.load(field.canvas, plane * len(field.trust) + here + y * stride, stride),
                lanes.load(field.sample, plane * len(field.usage) + there + y * width, width),
            )
            squares = lanes.multiply_add(gap, gap, squares)
        summed = lanes.multiply_add(squares, lanes.load(field.trust, here + y * stride, stride), summed)
    return lanes.total(summed)


@inlined
def _assign(field: Field, down: int, across: int, row: int, column: int) -> None:
    field.matches[down, across, 0], field.matches[down, across, 1] = row, column
    field.errors[down, across] = _difference(field, down, across, row * field.is_source.shape[1] + column)
    _count_usage(field, row, column, 1.0)


@inlined
def _count_usage(field: Field, row: int, column: int, change: float) -> None:
    width = field.is_source.shape[1]
    for y in range(0, PATCH, HALF):
        at = (row + y) * width + column
        lanes.put(field.usage, at, width, lanes.add(lanes.load(field.usage, at, width), lanes.repeat(change)))


@inlined
def _continuation(field: Field, down: int, across: int, side: int) -> tuple[int, int]:
    """Where this patch would come from if its neighbour's match went on."""
    count_down, count_across = len(field.rows), len(field.columns)
    near_down, near_across = down + (side == 0) - (side == 1), across + (side == 2) - (side == 3)
    turns_down = (near_down >= count_down) - (near_down < 0)
    turns_across = (near_across >= count_across) - (near_across < 0)
    near_down, near_across = near_down - turns_down * count_down, near_across - turns_across * count_across
    if ((turns_down or turns_across) and not field.wraps) or field.matches[near_down, near_across, 0] < 0:
        return -1, -1
    rise = field.rows[down] - field.rows[near_down] - turns_down * field.height
    run = field.columns[across] - field.columns[near_across] - turns_across * field.width
    return field.matches[near_down, near_across, 0] + rise, field.matches[near_down, near_across, 1] + run


@inlined
def _stepped_source(field: Field, down: int, across: int, pick: int) -> tuple[int, int]:
    """The source with this number, moved into step if that leaves it a source."""
    row, column = divmod(field.sources[pick % len(field.sources)], field.is_source.shape[1])
    off_down, off_right = _out_of_step(field, down, across, row, column)
    moved_row, moved_column = round(row - off_down), round(column - off_right)
    return (moved_row, moved_column) if _is_source(field, moved_row, moved_column) else (row, column)


@inlined
def _is_source(field: Field, row: int, column: int) -> bool:
    height, width = field.is_source.shape
    return 0 <= row < height and 0 <= column < width and field.is_source[row, column]


@inlined
def _out_of_step(field: Field, down: int, across: int, row: int, column: int) -> tuple[float, float]:
    """How far a match lies from the nearest place that is in step with the lattice."""
    if not field.has_lattice:
        return 0.0, 0.0
    top, left, stretch = field.rows[down], field.columns[across], field.stretch
    y = row - top * stretch[0, 0] - left * stretch[1, 0]
    x = column - top * stretch[0, 1] - left * stretch[1, 1]
    first = math.floor(y * field.inverse[0, 0] + x * field.inverse[1, 0] + 0.5)
    second = math.floor(y * field.inverse[0, 1] + x * field.inverse[1, 1] + 0.5)
    basis = field.basis
    return y - first * basis[0, 0] - second * basis[1, 0], x - first * basis[0, 1] - second * basis[1, 1]
