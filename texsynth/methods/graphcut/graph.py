"""What a seam costs, and the graph whose minimum cut is the cheapest seam.

A pixel of the output is held as a position in the sample. So the patch that it came from is known beyond it too,
and the cost of an old seam can be worked out again at any time.
"""

from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import inlined, kernel
from texsynth.methods.graphcut.mincut import DOWN, RIGHT, minimum_cut

EMPTY = -1
OLD, FREE, NEW = range(3)  # what a pixel is constrained to be
_UNIT = 1024  # capacities are whole numbers, so that the flow is exact
_LENGTH_COST = 0.02  # where patches agree exactly, a short seam is still better than a long one


class Look(NamedTuple):
    """The sample as a graph sees it whose nodes lie `spacing` pixels apart."""

    values: Array  # (positions, planes), in deviations of the sample
    leniency: Array  # (positions, 2): what a cost is divided by, along a row and down a column
    spacing: int
    stride: int  # from a position to the one below it


def cut(look: Look, old: Array, new: Array, constraints: Array, prices: Array) -> Array:
    """Which nodes take the new patch, so that all the seams together cost least.

    Args:
        old, new: (H, W) positions: what lies there, or EMPTY, and what the patch would put there.
        constraints: (H, W) OLD, FREE or NEW. The outermost nodes must be OLD, and EMPTY ones not FREE.
        prices: By position, a further cost for each pixel that comes from there.
    """
    arcs, terminals = np.zeros((*old.shape, 4), np.int32), np.zeros(old.shape, np.int32)
    _build_graph(look, old, new, constraints, prices, arcs, terminals)
    return minimum_cut(arcs, terminals) | (constraints == NEW)


def seam_costs(look: Look, positions: Array) -> Array:
    """For (H, W) positions: the cost of the seams to the right of each node and below it."""
    costs = np.zeros(positions.shape, np.float32)
    _add_seam_costs(look, positions, costs)
    return costs


@inlined
def _matching_cost(look: Look, a: int, b: int, axis: int) -> int:
    """M(s, t, A, B) = |A(s) − B(s)| + |A(t) − B(t)|, over the four gradients there if those count.

    `a` and `b` are where patches A and B have the pixel s. Its neighbour t lies to the right (axis 0) or below.
    """
    if a == b:
        return 0
    step = _step(look, axis)
    at_s = at_t = np.float32(0)
    for plane in range(look.values.shape[1]):
        at_s += (look.values[a, plane] - look.values[b, plane]) ** 2
        at_t += (look.values[a + step, plane] - look.values[b + step, plane]) ** 2
    cost = (np.sqrt(at_s) + np.sqrt(at_t)) / (look.leniency[a, axis] + look.leniency[b, axis])
    return int((min(cost, 1000.0) + _LENGTH_COST) * look.spacing * _UNIT)


@kernel
def _build_graph(
    look: Look, old: Array, new: Array, constraints: Array, prices: Array, arcs: Array, terminals: Array
) -> None:
    """The source stands for the new patch, and the sink for the old pixels."""
    for row in range(old.shape[0] - 1):
        for column in range(old.shape[1] - 1):
            s = row, column
            if constraints[s] == FREE:
                terminals[s] += int((prices[old[s]] - prices[new[s]]) * look.spacing**2 * _UNIT)
            for axis in range(2):
                t = row + axis, column + 1 - axis
                if constraints[s] == FREE or constraints[t] == FREE:
                    _join(look, old, new, constraints, s, t, axis, arcs, terminals)


@inlined
def _join(
    look: Look,
    old: Array,
    new: Array,
    constraints: Array,
    s: tuple[int, int],
    t: tuple[int, int],
    axis: int,
    arcs: Array,
    terminals: Array,
) -> None:
    """Add what two neighbours cost, for each way of making them old or new. Both new costs nothing."""
    step = _step(look, axis)
    has_s, has_t = old[s] != EMPTY, old[t] != EMPTY
    both_old = _matching_cost(look, old[s], old[t] - step, axis) if has_s and has_t else 0  # an old seam
    if (not has_s and constraints[s] == OLD) or (not has_t and constraints[t] == OLD):
        return  # one stays empty, so there is no seam yet
    only_t_new = _matching_cost(look, old[s], new[s], axis) if has_s else 0
    only_s_new = _matching_cost(look, new[s], old[t] - step, axis) if has_t else 0
    if constraints[s] != FREE:
        terminals[t] += only_s_new if constraints[s] == NEW else both_old - only_t_new
    elif constraints[t] != FREE:
        terminals[s] += only_t_new if constraints[t] == NEW else both_old - only_s_new
    else:
        # The paper puts a node on an old seam, with an arc to the new patch that carries the seam's cost. Sharing
        # that arc out between s and t gives every cut the same cost, and keeps the graph a plain grid.
        both_old = min(both_old, only_s_new + only_t_new)
        share = min(max(both_old // 2, both_old - only_s_new), only_t_new)
        terminals[s] += share
        terminals[t] += both_old - share
        side = DOWN if axis else RIGHT
        arcs[s[0], s[1], side] = only_s_new - (both_old - share)
        arcs[t[0], t[1], side ^ 1] = only_t_new - share


@kernel
def _add_seam_costs(look: Look, positions: Array, costs: Array) -> None:
    height, width = positions.shape
    for axis in range(2):
        step = _step(look, axis)
        for row in range(height - axis):
            for column in range(width - 1 + axis):
                s, t = positions[row, column], positions[row + axis, column + 1 - axis]
                if s + step != t and s != EMPTY and t != EMPTY:
                    costs[row, column] += _matching_cost(look, s, t - step, axis) / _UNIT


@inlined
def _step(look: Look, axis: int) -> int:
    return look.spacing * (look.stride if axis else 1)
