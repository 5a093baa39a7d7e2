"""Beyond the paper: a cost for using some parts or colours of the sample more than their share.

Seams are cheapest in bland parts, so on their own they would let those spread, and rare things die out.
"""

import numpy as np
from scipy.cluster.vq import vq

from texsynth.core.images import Array
from texsynth.methods.graphcut.canvas import Canvas
from texsynth.methods.graphcut.graph import EMPTY
from texsynth.methods.graphcut.source import Source

_PARTS_A_SIDE = 8
_MOST_COLOURS = 32
_PHASES = 6  # what more colours than that are grouped into
_COLOUR_WEIGHT = 10  # against that of the parts
_DISTINCT = 2.5  # deviations from the mean colour, past which a cluster is a rare thing and no mere shade
_SHADE_WEIGHT = 0.3
_SLACK = 0.04  # a colour may be this far off its share at no cost
_WELL_OFF = 0.07
_COUNTABLE = 100  # pixels. A colour that is due fewer can't be held to its share.

Change = tuple[Array, Array]  # to the counts of the parts, and of the colours


class Tally:
    """How many output pixels come from each kind of sample pixel, against how many should."""

    def __init__(self, source: Source, kinds: Array, slack: float) -> None:
        self._kinds, self._slack = kinds, slack
        self._at_nodes = source.as_map(kinds)[:: source.spacing, :: source.spacing].copy()
        found = np.bincount(source.as_map(kinds)[source.usable], minlength=kinds.max() + 1)
        self.shares = np.maximum(found / found.sum(), 1e-9)
        self.counts, self.weights = np.zeros(len(found)), np.zeros(len(found))

    def count(self, positions: Array) -> Array:
        return np.bincount(self._kinds.take(positions), minlength=len(self.counts))

    def excess(self, counts: Array) -> Array:
        """How far each kind is over its share, or under it, past the slack."""
        excess = counts / (self.shares * counts.sum()) - 1 if counts.any() else counts
        return excess - np.minimum(np.maximum(excess, -self._slack), self._slack)

    def cost(self, counts: Array) -> float:
        return float(counts.sum() * (self.weights @ self.excess(counts) ** 2))

    def prices(self, at_nodes: bool = False) -> Array:
        """About what one more pixel from a place would add to the cost: by position, or as a map of the nodes."""
        by_kind = (2 * self.weights * self.excess(self.counts) / self.shares).astype(np.float32)
        return by_kind.take(self._at_nodes if at_nodes else self._kinds)


class Balance:
    def __init__(self, canvas: Canvas, variety: float) -> None:
        source = self._source = canvas.source
        self._core = canvas.core
        rows, columns = np.moveaxis(source.nearest * _PARTS_A_SIDE // source.size, 2, 0)
        typical, is_distinct = _typical_colours(source)
        colours = vq(source.fine.values, typical, check_finite=False)[0]
        self._parts = Tally(source, (rows * _PARTS_A_SIDE + columns).ravel(), 0.0)
        self._colours = Tally(source, colours, _SLACK)
        # The seams cost about the output's area over a patch's side, so the weights are scaled alike.
        weight = 0.12 * variety / canvas.core
        pixels = canvas.step.size if canvas.is_open is None else int(canvas.is_open.sum())
        countable = np.minimum(1, self._colours.shares * pixels / _COUNTABLE)
        self._parts.weights = weight * self._parts.shares
        self._colours.weights = weight * _COLOUR_WEIGHT * countable**2 / len(countable) ** 0.5
        self._colours.weights *= np.where(is_distinct, 1, _SHADE_WEIGHT)
        self._is_countable, self._insisted = countable == 1, 0
        self._is_held = self._is_countable & is_distinct & (variety > 0)

    def is_evenly_spread(self) -> bool:
        """Whether each quarter of the sample has a fair part of every colour, as a texture does and a scene doesn't."""
        usable = np.nonzero(self._source.usable)
        positions, (lower, right) = (
            self._source.position(*usable),
            (each > np.median(each) for each in usable),
        )
        quarters = [positions[2 * lower + right == each] for each in range(4)]
        due = np.outer([len(each) for each in quarters], self._colours.shares)
        found = np.array([self._colours.count(each) for each in quarters])
        return bool((found >= due / 4)[:, self._is_countable].all())

    def change(self, gone: Array, come: Array, spacing: int) -> Change:
        """For nodes that lie `spacing` pixels apart, and lose these positions and gain those."""
        gone = gone[gone != EMPTY]
        parts, colours = (
            (each.count(come) - each.count(gone)) * spacing**2 for each in (self._parts, self._colours)
        )
        return parts, colours

    def cost_of(self, change: Change) -> float:
        pairs = zip((self._parts, self._colours), change, strict=True)
        return sum(tally.cost(tally.counts + more) - tally.cost(tally.counts) for tally, more in pairs)

    def add(self, change: Change) -> None:
        self._parts.counts += change[0]
        self._colours.counts += change[1]

    def placement_prices(self) -> Array:
        """For each node of the sample, in the units of a placement's cost."""
        parts, colours = (each.prices(at_nodes=True) * self._core for each in (self._parts, self._colours))
        return (parts + colours.clip(-1, 1)) / 6

    def cut_prices(self) -> Array:
        """By position, in the units of a seam's cost. Halved, since a price falls as a cut acts on it."""
        return self._colours.prices() / 2

    def insist_on_colours(self) -> bool:
        """Whether some colour is well off its share. For a while, each such answer makes the colours weigh more."""
        is_off = (abs(self._colours.excess(self._colours.counts)) > _WELL_OFF - _SLACK)[self._is_held].any()
        if is_off and self._insisted < 16:
            self._colours.weights[self._is_held] *= 1.3
            self._insisted += 1
        return bool(is_off)


def _typical_colours(source: Source) -> tuple[Array, Array]:
    """The palette if it is small, and else the centres of a few clusters, by k-means from far-apart starts.

    Also whether each is a thing of its own, and no mere shade of the rest.
    """
    values = source.as_map(source.fine.values)[source.usable]
    values = values[np.random.default_rng(0).permutation(len(values))[:4096]]
    centres, distances = [values[0]], np.full(len(values), np.inf)
    while len(centres) <= _MOST_COLOURS:
        distances = np.minimum(distances, ((values - centres[-1]) ** 2).sum(axis=1))
        if distances.max() < 1e-9:
            return np.array(centres), np.ones(len(centres), bool)
        centres.append(values[distances.argmax()])
    means = np.array(centres[:_PHASES])
    for _ in range(3):
        nearest = vq(values, means, check_finite=False)[0]
        means = np.array([values[nearest == each].mean(axis=0) for each in np.unique(nearest)])
    is_far = np.linalg.norm(means, axis=1) > _DISTINCT
    # The values' variance is 1. Far colours that hold little of it are only the ends of a range, such as cracks.
    held = (values[is_far[vq(values, means, check_finite=False)[0]]] ** 2).sum() / len(values)
    return means, is_far & (held > 0.4)
