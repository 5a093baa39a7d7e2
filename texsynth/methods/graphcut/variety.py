"""Beyond the paper: costs for using some parts or colours of the sample, or some joins, more than their share."""

import cv2
import numpy as np

from texsynth.core.images import Array, Position, Size
from texsynth.methods.graphcut.canvas import EMPTY, Canvas, Source
from texsynth.methods.graphcut.placement import ErrorRegion

_PARTS_A_SIDE = 8
_MOST_COLOURS = 32
_CLUSTERS = 6  # what more colours than that are grouped into
_COLOUR_WEIGHT = 10  # against that of the parts
_DISTINCT = 2.5  # deviations from the mean colour, past which a cluster is a rare thing and no mere shade
_SHADE_WEIGHT = 0.3
_TOLERANCE = 0.04  # a colour may be this far off its share at no cost
_WELL_OFF, _RAISE, _MOST_RAISES = 0.07, 1.3, 16  # a colour this far off has its weight raised
_COUNTABLE = 100  # pixels. A colour that is due fewer can't be held to its share.
# A repeated jump's cost rises between these areas of the sample. A smaller one has no other good fits.
_SCANT_AREA, _AMPLE_AREA = 220**2, 300**2
_REMEMBERED = 200  # jumps. Older ones lie far off in the output.
_NEIGHBOURS = 6


class Histogram:
    """How many output pixels come from each kind of sample pixel, against how many should."""

    def __init__(self, source: Source, kinds: Array, tolerance: float) -> None:
        self._kinds, self._tolerance = kinds, tolerance
        self._at_nodes = source.as_map(kinds)[:: source.spacing, :: source.spacing].copy()
        found = np.bincount(source.as_map(kinds)[source.usable], minlength=kinds.max() + 1)
        self.shares = np.maximum(found / found.sum(), 1e-9)
        self.counts, self.weights = np.zeros(len(found)), np.zeros(len(found))

    def count(self, positions: Array) -> Array:
        return np.bincount(self._kinds.take(positions), minlength=len(self.counts))

    def change(self, gone: Array, come: Array) -> Array:
        return self.count(come) - self.count(gone[gone != EMPTY])

    def excess(self, counts: Array) -> Array:
        """How far each kind is over its share, or under it, past the tolerance."""
        total = counts.sum()
        excess = counts / (self.shares * total) - 1 if total else counts
        return excess - np.minimum(np.maximum(excess, -self._tolerance), self._tolerance)

    def cost(self, counts: Array) -> float:
        return float(counts.sum() * (self.weights @ self.excess(counts) ** 2))

    def marginal_costs(self, at_nodes: bool = False) -> Array:
        """About what one more pixel from a place would add to the cost: by position, or as a map of the nodes."""
        by_kind = (2 * self.weights * self.excess(self.counts) / self.shares).astype(np.float32)
        return by_kind.take(self._at_nodes if at_nodes else self._kinds)


class Balance:
    """Seams are cheapest in bland parts, so on their own they would let those spread, and rare things die out."""

    def __init__(self, canvas: Canvas, region_side: int, variety: float) -> None:
        source = self._source = canvas.source
        self._region_side = region_side
        rows, columns = np.moveaxis(source.nearest * _PARTS_A_SIDE // source.size, 2, 0)
        values = source.colours.reshape(-1, source.colours.shape[2])
        typical, is_distinct = _typical_colours(source.as_map(values)[source.usable])
        colours = _nearest(values, typical)
        self._parts = Histogram(source, (rows * _PARTS_A_SIDE + columns).ravel(), 0.0)
        self._colours = Histogram(source, colours, _TOLERANCE)
        # The seams cost about the output's area over a patch's side, so the weights are scaled alike.
        weight = 0.12 * variety / region_side
        pixels = canvas.step.size if canvas.hole is None else int(canvas.hole.sum())
        countable = np.minimum(1, self._colours.shares * pixels / _COUNTABLE)
        self._parts.weights = weight * self._parts.shares
        self._colours.weights = weight * _COLOUR_WEIGHT * countable**2 / len(countable) ** 0.5
        self._colours.weights *= np.where(is_distinct, 1, _SHADE_WEIGHT)
        self._is_countable, self._insisted = countable == 1, 0
        self._is_held = self._is_countable & is_distinct & (variety > 0)

    def is_evenly_spread(self) -> bool:
        """Whether each quarter of the sample has a fair part of every colour, as a texture does and a scene doesn't."""
        usable = np.nonzero(self._source.usable)
        positions = self._source.position(*usable)
        lower, right = (each > np.median(each) for each in usable)
        quarters = [positions[2 * lower + right == each] for each in range(4)]
        due = np.outer([len(each) for each in quarters], self._colours.shares)
        found = np.array([self._colours.count(each) for each in quarters])
        return bool((found >= due / 4)[:, self._is_countable].all())

    def cost_of(self, gone: Array, come: Array, spacing: int) -> float:
        """For nodes that lie `spacing` pixels apart, and lose these positions and gain those."""
        return sum(
            each.cost(each.counts + each.change(gone, come) * spacing**2) - each.cost(each.counts)
            for each in (self._parts, self._colours)
        )

    def add(self, gone: Array, come: Array) -> None:
        for each in (self._parts, self._colours):
            each.counts += each.change(gone, come)

    def placement_costs(self, shape: Size, anchor: Position) -> Array:
        """For each place, the mean over an error region of this shape, in the units of a placement's cost."""
        parts = self._parts.marginal_costs(at_nodes=True) * self._region_side
        colours = self._colours.marginal_costs(at_nodes=True) * self._region_side
        return cv2.blur((parts + colours.clip(-1, 1)) / 6, shape[::-1], anchor=anchor[::-1])

    def data_cost(self) -> Array:
        """By position, in the units of a seam's cost. Halved, since a marginal cost falls as a cut acts on it."""
        return self._colours.marginal_costs() / 2

    def insist_on_colours(self) -> bool:
        """Whether some colour is well off its share. For a while, each such answer makes the colours weigh more."""
        excess = self._colours.excess(self._colours.counts)[self._is_held]
        is_off = (abs(excess) > _WELL_OFF - _TOLERANCE).any()
        if is_off and self._insisted < _MOST_RAISES:
            self._colours.weights[self._is_held] *= _RAISE
            self._insisted += 1
        return bool(is_off)


def _nearest(values: Array, centres: Array) -> Array:
    """The number of the nearest centre: |value − centre|², less the |value|² that all share."""
    return ((centres**2).sum(axis=1) - 2 * values @ centres.T).argmin(axis=1)


def _typical_colours(values: Array) -> tuple[Array, Array]:
    """The palette if it is small, and else the centres of a few clusters, by k-means from far-apart starts.

    Also whether each is a thing of its own, and no mere shade of the rest.
    """
    values = values[np.random.default_rng(0).permutation(len(values))[:4096]]
    centres, distances, planes = [values[0]], np.full(len(values), np.inf), values.T.copy()
    while len(centres) <= _MOST_COLOURS:
        distances = np.minimum(distances, ((planes - centres[-1][:, None]) ** 2).sum(axis=0))
        if distances.max() < 1e-9:
            return np.array(centres), np.ones(len(centres), bool)
        centres.append(values[distances.argmax()])
    means = np.array(centres[:_CLUSTERS])
    for _ in range(3):
        nearest = _nearest(values, means)
        means = np.array([values[nearest == each].mean(axis=0) for each in np.unique(nearest)])
    is_far = np.linalg.norm(means, axis=1) > _DISTINCT
    # The values' variance is 1. Far colours that hold little of it are only the ends of a range, such as cracks.
    held = (values[is_far[_nearest(values, means)]] ** 2).sum() / len(values)
    return means, is_far & (held > 0.4)


class Jumps:
    """A jump is the difference between the offsets of two patches that meet.

    A sample fits itself best at a few shifts. Taken again and again, they would give the output a false period.
    """

    def __init__(self, canvas: Canvas, variety: float) -> None:
        self._canvas, self._used = canvas, np.zeros((0, 2), int)
        share = float(np.interp(canvas.source.usable.sum(), (_SCANT_AREA, _AMPLE_AREA), (0, 1)))
        # A hole holds too few patches to show a period.
        self._cost = variety * share if canvas.hole is None else 0.0

    def costs(self, region: ErrorRegion) -> Array | float:
        """For each node of the sample, if it comes to lie on the region's pixel."""
        if not self._cost:
            return 0.0
        source, (offsets, shares) = self._canvas.source, self._neighbours(region)
        costs = np.zeros(source.usable[:: source.spacing, :: source.spacing].shape, np.float32)
        for offset, share in zip(offsets, shares, strict=True):
            nodes = np.rint((region.pixel + offset + self._used) / source.spacing).astype(int)
            np.add.at(costs, tuple(nodes[((nodes >= 0) & (nodes < costs.shape)).all(axis=1)].T), share)
        return self._cost * cv2.dilate(costs.clip(max=1), np.ones((5, 5), np.uint8))

    def add(self, region: ErrorRegion, offset: Position) -> None:
        """Before the patch is pasted."""
        if not self._cost:
            return
        jumps = offset - self._neighbours(region)[0]
        jumps = jumps[jumps.any(axis=1)]
        self._used = np.concatenate([self._used, jumps, -jumps])[-2 * _REMEMBERED :]

    def _neighbours(self, region: ErrorRegion) -> tuple[Array, Array]:
        """The offsets of the main patches under an error region, and how much each counts: 1 for the largest."""
        window = region.window(2 * self._canvas.source.spacing)
        old = self._canvas.under(window)
        downs, acrosses = np.nonzero(old != EMPTY)
        places = self._canvas.source.coordinates(old[downs, acrosses])
        # As complex numbers, since pairs are slow to sort.
        offsets = places[:, 0] - window.rows[downs] + 1j * (places[:, 1] - window.columns[acrosses])
        offsets, areas = np.unique(offsets, return_counts=True)
        main = np.argsort(-areas, kind="stable")[:_NEIGHBOURS]
        return np.c_[offsets.real, offsets.imag][main].astype(int), areas[main] / areas.max(initial=1)
