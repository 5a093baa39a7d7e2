"""How much each pixel of a sample tells about its neighbours: Harrison's equations 3 to 6 and 8.

Tables have the shape (classes, window, window), with offset (0, 0) in the middle.
"""

from dataclasses import dataclass

import numpy as np

from texsynth.core.images import Array, full_scale, overlap_slices
from texsynth.matching.planes import comparable_planes

# Equation 3 stores a value to ±½, and rounding to that leaves this variance. No class can have less.
VARIANCE_FLOOR = 1 / 12
# A small class's variance is shrunk towards the whole image's, by a prior that weighs as much as this many pixels.
PRIOR_COUNT = 4
_MOST_BITS = 5
_AMPLE_CLASS = 30


@dataclass(frozen=True)
class Information:
    bits: int  # m, the leading bits of each colour that decide a pixel's class
    classes: Array  # (H, W)
    shares: Array  # the share of the sample in each class
    gains: Array  # G(s, u), by the class of s

    @property
    def neighbour_gains(self) -> Array:
        """G without what a pixel tells about itself, which no empty pixel can use."""
        gains = self.gains.copy()
        gains[:, len(gains[0]) // 2, len(gains[0]) // 2] = 0
        return gains

    @property
    def priority_weights(self) -> Array:
        """W(s, u), equation 6. Where G is 0 at every offset, all neighbours get equal weights."""
        gains = self.neighbour_gains
        gains[gains.sum(axis=(1, 2)) < 1e-9] = 1
        gains[:, len(gains[0]) // 2, len(gains[0]) // 2] = 0
        return gains / gains.sum(axis=(1, 2), keepdims=True)

    @property
    def distance_weights(self) -> Array:
        """K(u) = 2^G(−u), equation 8. From the neighbour at u, the pixel being chosen lies at offset −u."""
        return 2 ** self.average(self.gains)[::-1, ::-1]

    def average(self, table: Array) -> Array:
        """A table's mean over the pixels of the sample."""
        return np.einsum("c,cij->ij", self.shares, table)


def entropy_bits(variance: Array) -> Array:
    """Equation 3: the bits needed for a normally distributed value. Its log σ is half the log of the variance."""
    return 0.5 * np.log2(2 * np.pi) + 0.5 / np.log(2) + 0.5 * np.log2(np.maximum(variance, VARIANCE_FLOOR))


def analyse(
    sample: Array,
    radius: int,
    bits: int | None = None,
    *,
    predictor: Array | None = None,
    usable: Array | None = None,
) -> Information:
    """Section 2.2: how many bits each pixel gives about the sample's pixel at each offset from it.

    The pixels that give them are the sample's own, or those of a `predictor` such as a guide map.
    """
    planes, channel_weights = _in_8_bit_levels(sample)
    usable = np.ones(sample.shape[:2], bool) if usable is None else usable

    # Group the pixels into classes by the m leading bits of their colour.
    predictor_planes = planes if predictor is None else _in_8_bit_levels(predictor)[0]
    bits = bits or _choose_bits(predictor_planes, usable)
    classes, members = _classify(predictor_planes, bits, usable)

    planes = planes - planes[:, usable].mean(axis=1)[:, None, None]
    image_variance = planes[:, usable].var(axis=1)[:, None]
    gains = np.zeros((len(members), 2 * radius + 1, 2 * radius + 1))
    for down, right in np.ndindex(gains.shape[1:]):
        # Pair each pixel s with the one at s + u, and see how much the second varies within the first's class.
        here, there = overlap_slices(usable.shape, down - radius, right - radius)
        paired = usable[here] & usable[there]
        neighbours = [plane[there][paired] for plane in planes]
        variance = _variance_by_class(neighbours, classes[here][paired], len(members), image_variance)
        # Equation 4 sums the entropy over the channels, and equation 5 subtracts it from the whole image's.
        gains[:, down, right] = channel_weights @ (entropy_bits(image_variance) - entropy_bits(variance))
    # Beyond the paper: a class can vary more than the whole image does, and that negative gain counts as 0.
    return Information(bits, classes, members / members.sum(), np.maximum(gains, 0))


def _variance_by_class(values: list[Array], classes: Array, class_count: int, prior_variance: Array) -> Array:
    """(channels, classes) variances of each channel's values, shrunk towards the prior."""
    counts = np.bincount(classes, minlength=class_count)
    sums = np.array([np.bincount(classes, channel, class_count) for channel in values])
    squares = np.array([np.bincount(classes, channel**2, class_count) for channel in values])
    squared_deviations = squares - sums**2 / np.maximum(counts, 1)
    return (squared_deviations + PRIOR_COUNT * prior_variance) / (np.maximum(counts - 1, 0) + PRIOR_COUNT)


def _in_8_bit_levels(image: Array) -> tuple[Array, Array]:
    planes, channel_weights = comparable_planes(image)
    return planes.astype(np.float64) * 255 / full_scale(image), channel_weights


def _classify(planes: Array, bits: int, usable: Array) -> tuple[Array, Array]:
    """Each pixel's class, and how many usable pixels each class has."""
    codes = np.zeros(planes.shape[1:], np.int64)
    for plane in planes:
        codes = (codes << bits) | (np.rint(plane).astype(np.int64) >> (8 - bits))
    found, classes = np.unique(codes, return_inverse=True)
    classes = classes.reshape(codes.shape).astype(np.int32)
    return classes, np.bincount(classes[usable], minlength=len(found))


def _choose_bits(planes: Array, usable: Array) -> int:
    """The finest classes that still leave nine pixels in ten in a class large enough to measure."""
    for bits in range(_MOST_BITS, 1, -1):
        members = _classify(planes, bits, usable)[1]
        if members[members >= _AMPLE_CLASS].sum() >= 0.9 * members.sum():
            return bits
    return 1
