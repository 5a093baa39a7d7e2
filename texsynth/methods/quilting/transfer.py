"""Texture transfer: section 3 of Efros and Freeman's paper. The correspondence map is brightness."""

import cv2
import numpy as np

from texsynth.core.images import Array, Size, full_scale, resize, size_of
from texsynth.core.settings import Values
from texsynth.matching.blocks import BlockMatcher, PlaneCorrelator
from texsynth.matching.planes import brightness
from texsynth.methods.quilting.grid import Block

_AS_THREE_CHANNELS = 3**0.5  # so that a squared difference in brightness weighs as much as one in colour


class Transfer:
    def __init__(self, sample: Array, size: Size, settings: Values) -> None:
        texture = cv2.GaussianBlur(brightness(sample), (0, 0), 1) * full_scale(sample)
        target = _in_range_of(texture, resize(brightness(settings["target"]), size), full_scale(sample))
        self._texture = PlaneCorrelator((texture[None] - texture.mean()) * np.float32(_AS_THREE_CHANNELS))
        self._target = ((target - texture.mean()) * np.float64(_AS_THREE_CHANNELS)).astype(np.float32)
        self._fidelity, self._tolerance = settings["fidelity"], settings["tolerance"]

    def best_matches(
        self, matcher: BlockMatcher, overlap: Array, known: Array, block: Block, among: Array
    ) -> Array:
        """Those of the top left corners `among` whose error is within the tolerance of the best.

        The error is α × the overlap's + (1 − α) × the correspondence's, and the fidelity is 1 − α.
        """
        target, everywhere = self._target[block.index(size_of(self._target))], np.ones_like(known)
        errors = self._fidelity / known.size * self._texture.squared_differences(target[None], everywhere)
        if known.any():
            errors += (1 - self._fidelity) / known.sum() * matcher.whole.squared_differences(overlap, known)
        errors = errors[*among.T]
        limit = max(errors.min(), 0) * (1 + self._tolerance) + matcher.whole.rounding(everywhere) / known.size
        return among[errors <= limit]


def _in_range_of(texture: Array, target: Array, white: int) -> Array:
    """The target, stretched to the texture's own range. A dark one would else use only the darkest spot."""
    low, high = np.percentile(texture, (2, 98))
    darkest, brightest = np.percentile(target, (2, 98))
    if brightest - darkest <= 0.02:  # nearly flat
        return target * white
    return low + (target - darkest) * (high - low) / (brightest - darkest)
