import numpy as np
import pytest
from scipy import ndimage

import texsynth as ts
from tests.references import levels
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.statistics.algorithm import match_histogram, quantiles
from texsynth.methods.statistics.pyramid import FilterBank


@pytest.mark.parametrize("size", [(32, 32), (17, 40)])
def test_the_pyramid_loses_nothing(size):
    assert np.allclose(sum(abs(each) ** 2 for each in FilterBank(size, 3)), 1, atol=1e-5)


def test_matching_a_histogram_is_like_sorting(random):
    values, goal = random.normal(size=5000).astype(np.float32), random.random(5000).astype(np.float32) ** 2
    by_rank = np.sort(goal)[values.argsort().argsort()]
    assert abs(match_histogram(values, quantiles(goal)) - by_rank).max() < 0.01


def test_it_keeps_the_histogram_and_the_direction_of_the_grain(random):
    streaks = ndimage.gaussian_filter(random.normal(size=(96, 96)), (0.7, 5))
    sample = (128 + 30 * streaks / streaks.std()).clip(0, 255).astype(np.uint8)
    image = ts.match_statistics(sample, 128).image.astype(float)
    assert np.allclose(np.percentile(image, [5, 50, 95]), np.percentile(sample, [5, 50, 95]), atol=2)
    assert np.diff(image, axis=0).std() > 2 * np.diff(image, axis=1).std()


def test_it_copies_nothing():
    result = ts.match_statistics(gallery_pixels("pebbles"), 32)
    assert result.source is None
    with pytest.raises(ts.InputError, match="copies no pixels"):
        result.apply(gallery_pixels("pebbles"))


def steerable_filters(shape, scales):
    """A high-pass, four orientations at each scale and a low-pass, each an octave below the last."""
    down, across = np.meshgrid(*map(np.fft.fftfreq, shape), indexing="ij")
    radius, angle = np.maximum(2 * np.hypot(down, across), 1e-9), np.arctan2(down, across)
    lows = [np.cos(np.pi / 2 * np.log2(radius * 2 ** (scale + 1)).clip(0, 1)) for scale in range(scales + 1)]
    highs = [np.sqrt(1 - low**2) for low in lows]
    fans = [1j * np.sqrt(4 / 5) * np.cos(angle - turn) ** 3 for turn in np.radians([0, 45, 90, 135])]
    return [
        highs[0],
        *(low * high * fan for low, high in zip(lows, highs[1:], strict=False) for fan in fans),
        lows[-1],
    ]


def filtered(plane, response):
    return np.fft.ifft2(np.fft.fft2(plane) * response).real


def by_rank(values, model):
    ranks = values.ravel().argsort().argsort().reshape(values.shape)
    return np.sort(model, None)[((ranks + 0.5) * model.size / values.size).astype(int)]


def match_texture(noise, texture, scales, rounds):
    """Heeger and Bergen's Match-texture, for one channel."""
    margin = min(texture.shape) // 4 + 1
    mirrored = np.pad(texture, margin, "reflect")
    analysis = [filtered(mirrored, each) for each in steerable_filters(mirrored.shape, scales)]
    filters, noise = steerable_filters(noise.shape, scales), by_rank(noise, texture)
    for _ in range(rounds):
        bands = [
            by_rank(filtered(noise, each), model[margin:-margin, margin:-margin])
            for each, model in zip(filters, analysis, strict=True)
        ]
        noise = by_rank(sum(map(filtered, bands, np.conj(filters))), texture)
    return noise


@pytest.mark.parametrize(("scales", "rounds"), [(1, 1), (3, 1), (2, 3)])
@pytest.mark.parametrize("kind", ["grey", "colour", "16 bits", "alpha"])
def test_it_equals_the_papers_loop_on_each_principal_component(kind, scales, rounds):
    pebbles = gallery_pixels("pebbles")[:48, :56]
    sample = {
        "grey": pebbles[..., 0],
        "colour": pebbles,
        "16 bits": pebbles * np.uint16(257),
        "alpha": np.dstack([pebbles, 100 + gallery_pixels("clouds")[:48, :56, 0] // 2]),
    }[kind]
    colours = levels(sample)[..., : 1 if kind == "grey" else 4]
    mean, random = colours.mean(axis=(0, 1)), np.random.default_rng(4)
    _, axes = np.linalg.eigh(np.tensordot(colours - mean, colours - mean, [(0, 1)] * 2))
    made = [
        match_texture(random.standard_normal((40, 45), np.float32), (colours - mean) @ axis, scales, rounds)
        for axis in axes.T
    ]
    expected = (np.dstack(made) @ axes.T + mean).clip(colours.min(axis=(0, 1)), colours.max(axis=(0, 1)))
    if kind == "alpha":
        expected = np.minimum(expected, expected[..., 3:])  # nothing is brighter than white
    image = levels(ts.match_statistics(sample, (40, 45), 4, scales=scales, rounds=rounds).image)
    errors = image[..., : expected.shape[2]] - expected
    assert abs(errors).mean() < 0.6 and abs(errors.mean()) < 0.1


def test_more_scales_keep_larger_blotches(random):
    blotches = ndimage.gaussian_filter(random.normal(size=(96, 96)), 6)
    sample = (128 + 30 * blotches / blotches.std()).clip(0, 255).astype(np.uint8)
    one, four = (ts.match_statistics(sample, 64, scales=scales).image.astype(float) for scales in (1, 4))
    assert (four[4:] - four[:-4]).std() < 0.6 * (one[4:] - one[:-4]).std()


@pytest.mark.parametrize(("side", "scales"), [(128, 4), (64, 4), (63, 3), (16, 2), (4, 1)])
def test_the_default_depth_shrinks_with_the_sample(side, scales):
    settings = ts.match_statistics(np.zeros((side, 130), np.uint8), 4).settings
    assert (settings["scales"], settings["rounds"]) == (scales, 5)


def test_the_replay_shows_the_noise_and_then_each_round():
    sample = gallery_pixels("pebbles")[:32, :32]
    _, *frames = ts.match_statistics(sample, 16, rounds=3)._frames
    assert np.array_equal(frames, [ts.match_statistics(sample, 16, rounds=count).image for count in (1, 2)])
