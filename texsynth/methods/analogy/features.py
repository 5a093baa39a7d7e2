"""The feature vector F: a Gaussian window on A and A′, or on B and B′, at this level and the one above."""

import cv2
import numpy as np

from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, full_scale, resize
from texsynth.core.settings import Values
from texsynth.matching.axes import principal_axes
from texsynth.matching.layout import Guide, Layer
from texsynth.matching.planes import brightness, comparable_planes, gaussian_weights, shared_planes
from texsynth.methods.shared.levels import Level, doubled, halved

# The weight of the level above. Its window is whole, and the filled part of this level's is half.
_ABOVE = 0.5


class Features:
    def __init__(self, sample: Array, size: Size, settings: Values) -> None:
        planes, self._channels = comparable_planes(sample)
        self._filtered = planes / np.float32(full_scale(sample))
        self._unfiltered = _unfiltered_pair(size, settings)
        self._gaussian = gaussian_weights(settings["window"], settings["window"] / 4)

    def on(self, level: Level, above: Array | None) -> tuple[Layer, Guide | None]:
        """A′, of which B′ is made, and all that is known beforehand. `above` holds the places of B′ a level up."""
        filtered = halved(self._filtered, level.halvings)
        pairs = []  # planes of the sample and of the output, with their weights
        if above is not None:
            blurred = _blurred(filtered)
            pairs.append((blurred, blurred[:, *_children(above, level)], self._channels * _ABOVE))
        if self._unfiltered is not None:
            *both, channels = self._unfiltered
            a, b = (halved(each, level.halvings) for each in both)
            pairs.append((a, b, channels))
            if above is not None:
                pairs.append((_blurred(a), _blurred(b), channels * _ABOVE))
        colour = Layer(filtered, self._channels, self._gaussian)
        if not pairs:
            return colour, None
        ours, theirs = _on_principal_axes(*(np.concatenate(each) for each in zip(*pairs, strict=True)))
        return colour, Guide(Layer(ours, np.ones(len(ours)), self._gaussian), theirs, filled_only=False)


def _unfiltered_pair(size: Size, settings: Values) -> tuple[Array, Array, Array] | None:
    """A and B as like planes, and how many channels each plane stands for."""
    a, b = settings["unfiltered"], settings["target"]
    if a is None and b is None:
        return None
    if a is None or b is None:
        raise InputError("An analogy needs both the unfiltered sample and a target. Give the other one too.")
    if settings["features"] == "colour":
        return shared_planes(a, resize(b, size))
    a, b = brightness(a), brightness(resize(b, size))
    # Luminance remapping: A takes the mean and the deviation of B, so that every part of B finds a match.
    remapped = (a - a.mean()) * (b.std() / max(a.std(), np.float32(1e-4))) + b.mean()
    return remapped[None], b[None], np.array([3.0])


def _blurred(planes: Array) -> Array:
    """The level above, enlarged smoothly to the size of this one."""
    return np.array([cv2.pyrUp(plane)[: planes.shape[1], : planes.shape[2]] for plane in halved(planes, 1)])


def _children(above: Array, level: Level) -> tuple[Array, Array]:
    """The sample's rows and columns that lie under the places of the level above."""
    top, left = np.divmod(doubled(above, level.size), -(-level.usable.shape[1] // 2))
    rows, columns = np.ogrid[: level.size[0], : level.size[1]]
    return 2 * top + rows % 2, 2 * left + columns % 2


def _on_principal_axes(ours: Array, theirs: Array, weights: Array) -> tuple[Array, Array]:
    """A rotation keeps every distance, and lets the search drop a poor place after its first few terms."""
    scales = np.sqrt(weights)
    values = ours.reshape(len(ours), -1) * scales[:, None]
    values -= values.mean(axis=1, keepdims=True)
    mixing = principal_axes(values.T)[1] * scales
    ours, theirs = (np.einsum("ij,jyx->iyx", mixing, each).astype(np.float32) for each in (ours, theirs))
    return ours, theirs
