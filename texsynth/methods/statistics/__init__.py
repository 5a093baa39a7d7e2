"""Histogram matching on a pyramid: Heeger and Bergen, "Pyramid-Based Texture Analysis/Synthesis", 1995."""

from collections.abc import Iterator
from functools import partial

import numpy as np
from scipy import fft

from texsynth.core.images import Array, Size, full_scale, has_alpha, shrink_to_fit, size_of
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, SliceClock, finish
from texsynth.core.settings import SEED, TILEABLE, Integer, Values
from texsynth.matching.planes import comparable_planes

_ORIENTATIONS = 4
_BINS = 2048
_FRAME_SIDE = 512

SETTINGS = (
    Integer(
        name="scales",
        label="Scales",
        effect="How many sizes of detail are matched. More keeps larger blotches.",
        default=4,
        low=1,
        high=8,
        slider_high=6,
        roomy_for=lambda side: (side // 8).bit_length(),
    ),
    Integer(
        name="rounds",
        label="Rounds",
        effect="How often the histograms are matched. Little changes after about five.",
        default=5,
        low=1,
        high=50,
        advanced=True,
    ),
    TILEABLE,  # it always is
    SEED,
)


def match_statistics(
    sample: Array, size: int | Size, seed: int = 0, *, scales: int | None = None, rounds: int = 5
) -> Result:
    """Reshape noise until it has the sample's histograms at each scale and angle (Heeger and Bergen, 1995).

    It copies nothing, so it suits only textures without shapes, and result.source is None. It always tiles.

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        seed: The same seed gives the same pixels.
        scales: The pyramid's depth. By default 4, or less on a small sample.
        rounds: How often the histograms are matched.

    Raises:
        InputError: An argument is out of range.
    """
    return finish(STATISTICS.start(sample, size, seed=seed, scales=scales, rounds=rounds))


def _run(sample: Array, size: Size, settings: Values) -> Run:
    planes = comparable_planes(sample)[0]
    # Each channel is made alone, so the channels are first turned to be uncorrelated.
    colours = planes.reshape(len(planes), -1).astype(np.float64)
    mean = colours.mean(axis=1, keepdims=True)
    axes = np.linalg.eigh(np.einsum("ik,jk->ij", colours - mean, colours - mean))[1]
    channels = np.einsum("ij,ik->jk", axes, colours - mean).astype(np.float32).reshape(planes.shape)
    goals = [quantiles(channel) for channel in channels]
    band_goals = [list(_band_quantiles(channel, settings["scales"])) for channel in channels]
    random, clock, bank = (
        np.random.default_rng(settings["seed"]),
        SliceClock(),
        FilterBank(size, settings["scales"]),
    )
    made = [match_histogram(random.standard_normal(size, np.float32), goal) for goal in goals]
    frames: list[Array] = []

    def result(image: Array) -> Result:
        return Result(
            image=image,
            source=None,
            step=np.ones(size, np.int32),
            sample=sample,
            method=STATISTICS.name,
            settings=settings,
            _frames=tuple(frames),
        )

    def picture() -> Array:
        mixed = [sum(map(np.multiply, row.astype(np.float32), made)) for row in axes]
        limited = [
            np.clip(each + float(middle), old.min(), old.max())
            for each, middle, old in zip(mixed, mean[:, 0], planes, strict=True)
        ]
        return _to_image(limited, sample)

    image = picture()
    for number in range(settings["rounds"]):
        frames.append(shrink_to_fit(image, _FRAME_SIDE))
        for channel, goal in enumerate(goals):
            spectrum = fft.rfft2(made[channel])
            rebuilt = np.zeros_like(spectrum)
            for band_filter, band_goal in zip(bank, band_goals[channel], strict=True):
                band = match_histogram(fft.irfft2(spectrum * band_filter, size), band_goal)
                rebuilt += fft.rfft2(band) * band_filter.conj()
                if clock.is_over():
                    yield Progress(
                        (number + channel / len(goals)) / settings["rounds"], partial(result, image)
                    )
            made[channel] = match_histogram(fft.irfft2(rebuilt, size), goal)
        image = picture()
    return result(image)


class FilterBank:
    """A steerable pyramid as filters on a real spectrum. Their squared magnitudes add up to 1."""

    def __init__(self, size: Size, scales: int) -> None:
        down, across = (
            fft.fftfreq(size[0]).astype(np.float32)[:, None],
            fft.rfftfreq(size[1]).astype(np.float32),
        )
        self._octave = np.log2(np.maximum(2 * np.hypot(down, across), 1e-9))
        angle = np.arctan2(down, across)
        turns = [turn * np.pi / _ORIENTATIONS for turn in range(_ORIENTATIONS)]
        self._fans = [np.cos(angle - turn) ** 3 * 0.8**0.5 for turn in turns]
        self._scales = scales

    def __iter__(self) -> Iterator[Array]:
        rest = np.ones_like(self._octave)
        for scale in range(self._scales + 1):
            turn = np.clip(self._octave + scale + 1, 0, 1) * np.float32(np.pi / 2)
            ring, rest = rest * np.sin(turn), rest * np.cos(turn)
            yield from (ring * fan * np.complex64(1j) for fan in self._fans) if scale else [ring]
        yield rest


def _band_quantiles(channel: Array, scales: int) -> Iterator[Array]:
    """The sample doesn't wrap, so it's mirrored outwards before it is filtered."""
    (height, width), margin = size_of(channel), min(channel.shape) // 4 + 1
    padded = np.pad(channel, margin, "reflect")
    spectrum = fft.rfft2(padded)
    for band_filter in FilterBank(size_of(padded), scales):
        band = fft.irfft2(spectrum * band_filter, padded.shape)
        yield quantiles(band[margin : margin + height, margin : margin + width])


def quantiles(values: Array) -> Array:
    return np.sort(values, axis=None)[((np.arange(_BINS) + 0.5) * values.size / _BINS).astype(int)]


def match_histogram(values: Array, goal: Array) -> Array:
    """Values in the same order as these, with the given quantiles."""
    low, span = values.min(), max(float(np.ptp(values)), 1e-12)
    bins = ((values - low) * ((_BINS - 1) / span)).astype(np.intp)
    counts = np.bincount(bins.ravel(), minlength=_BINS)
    ranks = (counts.cumsum() - counts / 2) / values.size
    return goal[np.minimum((ranks * _BINS).astype(int), _BINS - 1)].take(bins)


def _to_image(planes: list[Array], sample: Array) -> Array:
    """The reverse of comparable_planes."""
    white = full_scale(sample)
    alpha = planes.pop() if len(planes) in (2, 4) else np.float32(white)
    image = np.empty((*planes[0].shape, np.atleast_3d(sample).shape[2]), sample.dtype)
    image[..., :3] = np.rint(np.dstack([plane * (white / np.maximum(alpha, 1)) for plane in planes])).clip(
        0, white
    )
    if has_alpha(sample):
        image[..., 3] = np.rint(alpha)
    return image.reshape(image.shape[:2] + sample.shape[2:])


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    bands = (2 + _ORIENTATIONS * settings["scales"]) * min(3, sample[0, 0].size)
    return bands * 2e-8 * (size[0] * size[1] * settings["rounds"] + 2 * sample.shape[0] * sample.shape[1])


STATISTICS = Method(
    name="statistics",
    title="Statistics only",
    settings=SETTINGS,
    run=_run,
    estimate_seconds=_estimate_seconds,
)
