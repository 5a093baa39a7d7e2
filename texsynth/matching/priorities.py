"""A queue of all the output's pixels, for kernels: a tree whose every node holds the highest value below it.

The pixels' priorities are the second half of the array. A taken pixel has minus infinity.
"""

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import inlined


def make_queue(priorities: Array) -> Array:
    count = priorities.size
    tree = np.concatenate([np.zeros(count), priorities.ravel()])
    while count > 1:
        first = (count + 1) // 2
        tree[first:count] = np.maximum(tree[2 * first : 2 * count : 2], tree[2 * first + 1 : 2 * count : 2])
        count = first
    return tree


@inlined
def highest(tree: Array) -> int:
    node, count = 1, len(tree) // 2
    while node < count:
        node = 2 * node + (tree[2 * node + 1] > tree[2 * node])
    return node - count


@inlined
def take(tree: Array, pixel: int) -> None:
    node = len(tree) // 2 + pixel
    tree[node] = -np.inf
    while node > 1:
        node //= 2
        tree[node] = max(tree[2 * node], tree[2 * node + 1])


@inlined
def raise_to(tree: Array, pixel: int, priority: float) -> None:
    node = len(tree) // 2 + pixel
    while node >= 1 and tree[node] < priority:
        tree[node] = priority
        node //= 2
