"""The bank that filters are chosen from, and the histograms of their responses."""

from functools import cache
from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array

BINS = 9
# A filter's largest weight. Whole numbers keep the responses exact, however often they are updated.
_UNIT = 8


class Filter(NamedTuple):
    name: str
    weights: Array  # a square of whole numbers


@cache
def filter_bank() -> tuple[Filter, ...]:
    """The grey level itself, gradients, Laplacians of Gaussians, and Gabor filters."""
    bank = [
        Filter("Grey level", np.array([[1]])),
        Filter("Step across", np.array([[0, 0, 0], [0, -1, 1], [0, 0, 0]])),
        Filter("Step down", np.array([[0, 0, 0], [0, -1, 0], [0, 1, 0]])),
    ]
    for sigma in (0.7, 1.2, 2.0):
        squares = (_offsets(round(3 * sigma)) ** 2).sum(axis=0) / (2 * sigma**2)
        bank.append(Filter(f"Spot, {2.83 * sigma:.0f} px", _balanced(1 - squares, np.exp(-squares))))
    for period in (4, 7, 12):
        down, right = _offsets(period // 2 + 1)
        for degrees in range(0, 180, 30):
            sine, cosine = np.sin(np.radians(degrees)), np.cos(np.radians(degrees))
            across, along = down * cosine + right * sine, right * cosine - down * sine
            bell = np.exp(-(8 * across**2 + 4 * along**2) / period**2)
            for kind, wave in (("Line", np.cos), ("Edge", np.sin)):
                weights = _balanced(wave(2 * np.pi * across / period), bell)
                bank.append(Filter(f"{kind}, {degrees}°, {period / 2:.0f} px", weights))
    return tuple(bank)


def respond(levels: Array, chosen: Filter) -> Array:
    """The weighted sum round each pixel. The picture wraps."""
    reach = len(chosen.weights) // 2
    padded = np.pad(levels.astype(np.float32), reach, "wrap")
    sums = cv2.filter2D(padded, -1, chosen.weights.astype(np.float32))
    return np.rint(sums[reach:, reach:][: len(levels), : levels.shape[1]]).astype(np.int32)


def bin_edges(responses: Array) -> Array:
    """Equal bins over the range of the sample's responses. The outer two take all that lies beyond."""
    low, high = np.percentile(responses, (1, 99))
    # Responses are whole numbers, so a narrower bin could hold none.
    width = max((high - low) / (BINS - 1), 1)
    return np.ceil((low + high) / 2) + width * (np.arange(1, BINS) - BINS / 2)


def histogram(responses: Array, edges: Array) -> Array:
    return np.bincount(np.searchsorted(edges, responses.ravel()), minlength=BINS) / responses.size


def _offsets(reach: int) -> Array:
    return np.indices((2 * reach + 1,) * 2) - reach


def _balanced(wave: Array, bell: Array) -> Array:
    """A wave under a bell, lowered so that a flat picture gives no response."""
    weights = (wave - np.average(wave, weights=bell)) * bell
    return np.rint(weights * _UNIT / abs(weights).max()).astype(int)
