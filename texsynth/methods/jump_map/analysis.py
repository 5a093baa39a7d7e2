"""The jump map: for each place in the sample, a few others that look like it and lie well apart."""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np
from numpy.lib.stride_tricks import sliding_window_view

from texsynth.core.images import Array, full_scale
from texsynth.core.settings import Values
from texsynth.matching.planes import comparable_planes, gaussian_weights, whole_windows

MOST_DESTINATIONS = 6000  # a large sample offers only some of its places
_COMPONENTS = 20
_TRAINING_WINDOWS = 400
_BATCH = 128
_FAR = np.float32(1e30)


class JumpMap(NamedTuple):
    room: Array  # (H, W): how far a walk can go from each place before the sample ends; 0 where it can't be
    destinations: Array  # (places, jumps): the nearest match first
    odds: Array  # (places, jumps): the running sum of the jumps' probabilities


def empty_jump_map(usable: Array, settings: Values) -> JumpMap:
    is_inside = np.pad(whole_windows(usable, settings["window"]), 1).astype(np.uint8)
    room = cv2.distanceTransform(is_inside, cv2.DIST_C, 3)[1:-1, 1:-1].astype(np.int32)
    shape = usable.size, settings["jumps"]
    return JumpMap(room, np.zeros(shape, np.int32), np.zeros(shape, np.float32))


def spacing(jump_map: JumpMap) -> int:
    """A place and its jumps differ by more than this many rows or columns."""
    return min(8, int(jump_map.room.max()) // 5)


def landing_places(jump_map: JumpMap) -> Array:
    """Where a jump may go: well inside, so that the walk doesn't have to jump again at once."""
    places = np.flatnonzero(jump_map.room > jump_map.room.max() // 4)
    return np.sort(np.random.default_rng(0).permutation(places)[:MOST_DESTINATIONS])


def find_jumps(sample: Array, jump_map: JumpMap, settings: Values) -> Iterator[float]:
    """Fill the map, and yield the share that is done."""
    places, landings = np.flatnonzero(jump_map.room), landing_places(jump_map)
    describe, discs = Descriptor(sample, places, settings["window"]), _Discs(jump_map, landings)
    theirs = np.concatenate([describe(landings[at : at + _BATCH]) for at in range(0, len(landings), _BATCH)])
    # |a − b|² = |a|² − 2 a·b + |b|², and the last two terms are one product. The spare landing is never taken.
    table = np.pad(np.vstack([-2 * theirs.T, (theirs**2).sum(axis=1)]), ((0, 0), (0, 1)))
    table[-1, -1] = 2 * _FAR
    for first in range(0, len(places), _BATCH):
        batch = places[first : first + _BATCH]
        ours, rows = describe(batch), np.arange(len(batch))
        distances = np.pad(ours, ((0, 0), (0, 1)), constant_values=1) @ table
        chosen, taken, found = batch, [], []
        for _ in range(settings["jumps"]):
            # Poisson disc sampling: rule out what lies near the last choice, and take the nearest match left.
            distances.ravel()[discs.around(chosen) + rows[:, None] * table.shape[1]] = _FAR
            best = distances[:, :-1].argmin(axis=1)
            chosen = landings[best]
            taken.append(chosen)
            found.append(((ours - theirs[best]) ** 2).sum(axis=1))
        errors = np.transpose(found) + 1e-9
        likelihoods = (errors.min(axis=1, keepdims=True) / errors) ** 2
        jump_map.destinations[batch] = np.transpose(taken)
        jump_map.odds[batch] = likelihoods.cumsum(axis=1) / likelihoods.sum(axis=1, keepdims=True)
        yield (first + len(batch)) / len(places)


class Descriptor:
    """Gives the Gaussian windows around places as short vectors: their main principal components."""

    def __init__(self, sample: Array, places: Array, window: int) -> None:
        planes, channels = comparable_planes(sample)
        pixels = np.ascontiguousarray(np.moveaxis(planes / np.float32(full_scale(sample)), 0, 2))
        self._windows = sliding_window_view(pixels, (window, window, len(planes)))[:, :, 0]
        self._width, self._radius = sample.shape[1], window // 2
        scales = np.sqrt(
            np.multiply.outer(gaussian_weights(window, window / 4), channels), dtype=np.float32
        ).ravel()
        random = np.random.default_rng(0)
        training = self._gather(random.choice(places, _TRAINING_WINDOWS))
        self._mean = training.mean(axis=0)
        training = (training - self._mean) * scales
        # A few rounds of subspace iteration find the main axes at a small part of the cost of all of them.
        axes = random.standard_normal((len(scales), _COMPONENTS), np.float32)
        for _ in range(3):
            axes = np.linalg.qr(training.T @ (training @ axes))[0]
        self._axes = axes * scales[:, None]

    def __call__(self, places: Array) -> Array:
        return (self._gather(places) - self._mean) @ self._axes

    def _gather(self, places: Array) -> Array:
        rows, columns = np.divmod(places, self._width)
        return self._windows[rows - self._radius, columns - self._radius].reshape(len(places), -1)


class _Discs:
    """Lists the landings near a place by their numbers. The number after the last stands for none."""

    def __init__(self, jump_map: JumpMap, landings: Array) -> None:
        numbers = np.full(jump_map.room.shape, len(landings))
        numbers.flat[landings] = np.arange(len(landings))
        radius, self._width = spacing(jump_map), jump_map.room.shape[1]
        padded = np.pad(numbers, radius, constant_values=len(landings))
        self._squares = sliding_window_view(padded, (2 * radius + 1,) * 2)

    def around(self, places: Array) -> Array:
        return self._squares[*np.divmod(places, self._width)].reshape(len(places), -1)
