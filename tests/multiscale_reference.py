"""Coarse-to-fine synthesis in plain loops: texture optimisation (Kwatra and others), searched by PatchMatch.

It shares only its random numbers with the package, so that the two must arrive at the same matches.
"""

import itertools
import math

import cv2
import numpy as np

from tests.block_references import positions, windows_of
from texsynth.matching.pixels import random_hash

PATCH = 8


class Scale:
    def __init__(self, values, usable, missing=None, factor=1):
        self.values, self.usable, self.missing, self.factor = values, usable, missing, factor
        self.spread = PATCH**2 * values[usable].var(axis=0).sum()
        self.windows = windows_of(values, (PATCH, PATCH))
        whole = windows_of(usable[..., None], (PATCH, PATCH)).all(axis=(2, 3, 4))
        self.sources = [(row, column) for row, column in np.argwhere(whole).tolist()]
        self.is_source = set(self.sources).__contains__

    def halved(self):
        def fours(array):
            rows, columns = (np.arange(side + side % 2).clip(0, side - 1) for side in array.shape[:2])
            return array[rows][:, columns].reshape(len(rows) // 2, 2, len(columns) // 2, 2, *array.shape[2:])

        values = fours(self.values).mean(axis=(1, 3))
        if self.factor == 1:  # one more plane holds the grain that the first halving loses
            values = np.dstack([values, 1.5 * np.sqrt(fours(self.values).var(axis=(1, 3)).sum(axis=2))])
        missing = None if self.missing is None else fours(self.missing).any(axis=(1, 3))
        return Scale(values, fours(self.usable).all(axis=(1, 3)), missing, 2 * self.factor)


def corners_along(side, spacing, wraps):
    if wraps:
        count = math.ceil(side / spacing)
        return [at * side // count for at in range(count)]
    return [*range(0, side - PATCH, spacing), side - PATCH]


class Level:
    """Overlapping patches at one scale. A patch is named by its (row, column) in their grid."""

    def __init__(self, scale, size, spacing, wraps, basis):
        self.scale, self.wraps = scale, wraps
        self.size = tuple(max(math.ceil(side / scale.factor), 1 if wraps else PATCH) for side in size)
        self.corners = [corners_along(side, spacing, wraps) for side in self.size]
        self.count = tuple(map(len, self.corners))
        self.pixels = {
            patch: np.ix_(*((self.corner(patch) + np.arange(PATCH)[:, None]) % self.size).T)
            for patch in np.ndindex(self.count)
        }
        self.patches = [
            patch
            for patch, pixels in self.pixels.items()
            if scale.missing is None or scale.missing[pixels].any()
        ]
        self.matches, self.errors, self.usage = {}, {}, np.zeros(scale.usable.shape)
        self.usual_usage = len(self.patches) * PATCH**4 / scale.usable.sum()
        self.basis = None if basis is None else basis / scale.factor
        self.inverse = None if basis is None else np.linalg.inv(self.basis)
        # A side that was rounded up must still wrap after the same count of repeats.
        self.squeeze = np.divide(size, self.size) / scale.factor if wraps else 1
        self.show(np.zeros((*self.size, scale.values.shape[2])), 0, 0)

    def corner(self, patch):
        return np.array([self.corners[0][patch[0]], self.corners[1][patch[1]]])

    def number(self, patch):
        return patch[0] * self.count[1] + patch[1]

    def nearest_patch(self, point):
        return tuple(
            int(abs(np.add(self.corners[axis], PATCH / 2) - point[axis]).argmin()) for axis in (0, 1)
        )

    def show(self, canvas, trust, trust_in_hole):
        self.canvas, self.trust = canvas, np.full(self.size, float(trust))
        if self.scale.missing is not None:
            self.canvas = np.where(self.scale.missing[..., None], canvas, self.scale.values)
            self.trust = np.where(self.scale.missing, trust_in_hole, 1.0)

    def vote(self, values, weights):
        sums, totals = np.zeros((*self.size, values.shape[2])), np.full((*self.size, 1), 1e-30)
        for patch, (row, column) in self.matches.items():
            sums[self.pixels[patch]] += weights * values[row : row + PATCH, column : column + PATCH]
            totals[self.pixels[patch]] += weights
        return sums / totals

    def out_of_step(self, patch, place):
        if self.basis is None:
            return np.zeros(2)
        shift = place - self.corner(patch) * self.squeeze
        return shift - np.floor(shift @ self.inverse + 0.5) @ self.basis

    def into_step(self, patch, place):
        return tuple(np.rint(place - self.out_of_step(patch, place)).astype(int).tolist())

    def source_in_step(self, patch, pick):
        place = self.scale.sources[pick % len(self.scale.sources)]
        moved = place if self.basis is None else self.into_step(patch, place)
        return moved if self.scale.is_source(moved) else place

    def continuations(self, patch):
        """Where the patch would come from if the match below, above, to the right or to the left went on."""
        found = []
        for step in ((1, 0), (-1, 0), (0, 1), (0, -1)):
            turns, near = np.divmod(np.add(patch, step), self.count)
            if tuple(near) in self.matches and (self.wraps or not turns.any()):
                apart = self.corner(patch) - self.corner(near) - turns * self.size
                found.append(tuple((self.matches[tuple(near)] + apart).tolist()))
            else:
                found.append(None)
        return found

    def error(self, patch, place):
        squares = (self.canvas[self.pixels[patch]] - self.scale.windows[place]) ** 2
        return (squares * self.trust[self.pixels[patch]][..., None]).sum()

    def cost_for(self, patch, for_reuse, for_a_break, for_straying):
        continuations, slack, known = self.continuations(patch), max(0.7, 2 / self.scale.factor), {}

        def cost(place):
            if place not in known:
                known[place] = (
                    self.error(patch, place)
                    + for_reuse / self.usual_usage * self.usage_under(place).sum()
                    + for_a_break * (4 - continuations.count(place))
                    + for_straying * max(math.hypot(*self.out_of_step(patch, place)) - slack, 0) ** 2
                )
            return known[place]

        return cost

    def usage_under(self, place):
        return self.usage[place[0] : place[0] + PATCH, place[1] : place[1] + PATCH]

    def assign(self, patch, place):
        self.matches[patch], self.errors[patch] = place, self.error(patch, place)
        self.usage_under(place)[:] += 1

    def lay(self, variety, seed):
        """As in quilting, each patch in turn matches what is there already. A hole is laid from its rim."""
        order, count = self.patches, len(self.scale.sources)
        if self.scale.missing is not None:
            depth = cv2.distanceTransform(self.scale.missing.astype(np.uint8), cv2.DIST_L2, 3)
            order = sorted(
                order,
                key=lambda patch: (
                    depth[self.pixels[patch]][4, 4] - np.float32(self.trust[self.pixels[patch]].sum() / PATCH)
                ),
            )
        probes = min(count, 1500 if self.basis is None else 300)
        for patch in order:
            first, pixels = random_hash(seed, self.number(patch)), self.pixels[patch]
            places = [self.source_in_step(patch, first + at * count // probes) for at in range(probes)]
            cost = self.cost_for(patch, variety * self.scale.spread, 0, self.scale.spread)
            self.assign(patch, min(places, key=cost))
            is_new = self.trust[pixels] == 0
            matched = self.scale.windows[self.matches[patch]]
            self.canvas[pixels] = np.where(is_new[..., None], matched, self.canvas[pixels])
            self.trust[pixels] += 0.5 * is_new

    def inherit(self, coarse):
        ratio = coarse.scale.factor // self.scale.factor
        for patch in self.patches:
            parent = coarse.nearest_patch((self.corner(patch) + PATCH / 2) / ratio)
            shift = coarse.matches.get(parent, (-1, -1)) - coarse.corner(parent)
            place = self.into_step(patch, self.corner(patch) + ratio * shift)
            place = tuple(np.clip(place, 0, np.subtract(self.usage.shape, PATCH)).tolist())
            if not self.scale.is_source(place):
                place = self.source_in_step(patch, random_hash(0, self.number(patch)))
            self.assign(patch, place)

    def improve(self, patch, costs, probes, seed):
        """PatchMatch: the neighbours' matches, then places anywhere, then ever nearer to the best."""
        best, cost, continuations = (
            self.matches[patch],
            self.cost_for(patch, *costs),
            self.continuations(patch),
        )
        self.usage_under(best)[:] -= 1

        def better(place):
            return place if self.scale.is_source(place) and cost(place) < cost(best) else best

        is_settled = continuations == [best] * 4
        for place in continuations:
            best = better(place)
        first = self.number(patch) * (9 + 2 * probes) + 5
        chances = (random_hash(seed, at) for at in itertools.count(first))
        for _ in range(probes):
            best = better(self.source_in_step(patch, next(chances)))
        for left in reversed(range(0 if is_settled and not probes else 4 + probes)):
            reach = 1 + left // 2
            right, down = divmod(next(chances) % (2 * reach + 1) ** 2, 2 * reach + 1)
            best = better((best[0] + down - reach, best[1] + right - reach))
        self.assign(patch, best)

    def source(self):
        """Each pixel goes with the patch whose centre is nearest."""
        source = positions(self.size)
        for pixel in np.ndindex(self.size):
            patch = self.nearest_patch(np.add(pixel, 0.5))
            source[pixel] += self.matches.get(patch, (-1, -1)) - self.corner(patch)
        return source

    def paint(self, sample):
        """The last vote, in which a patch's middle counts most."""
        peak = np.sin(np.pi * (np.arange(PATCH) + 0.5) / PATCH) ** 4
        return self.vote(sample.astype(float), np.outer(peak, peak)[..., None])


def optimise(finest, count, size, seed, variety=0.0, wraps=False, basis=None):
    """The finest level, after `count` scales."""
    scales, is_fill, random = [finest], finest.missing is not None, np.random.default_rng(seed)
    while len(scales) < count:
        scales.insert(0, scales[0].halved())
    level = Level(scales[0], size, 2 if is_fill else 6, wraps, basis)
    level.lay(variety, int(random.integers(2**31)))
    for scale in scales:
        coarse, level = level, Level(scale, size, 2, wraps, basis)
        level.inherit(coarse)
        rounds, probes, reuse = (2, 0, 2 * variety) if scale is finest else (4 + is_fill, 1, 2 * variety)
        if scale is scales[0]:
            rounds, probes, reuse = 14 if is_fill else 10, 4, variety
        usual_error = 0.1 * scale.spread
        for number in range(rounds):
            level.show(level.vote(scale.values, 1), 1, 0.3)
            costs = usual_error * np.array([reuse, 0.03 if is_fill else 0.1, 1])
            chance = int(random.integers(2**31))
            for patch in level.patches if number % 2 else level.patches[::-1]:
                level.improve(patch, costs, probes, chance)
            usual_error = np.mean(list(level.errors.values())) + 1e-3 * scale.spread
    return level
