"""Finished runs, checked step by step against Harrison's equations, worked out here from the sample."""

import numpy as np
import pytest

import texsynth as ts
from tests.references import harrison_gains, levels, noise, placed_pixels, window_at, windows_of
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.entropy.distance import output_noise, sample_noise
from texsynth.methods.entropy.explain import priorities_before, recall_decision

LICHEN = gallery_pixels("lichen")[:26, :30]
PEBBLES = gallery_pixels("pebbles")[:18, :21]
SIZE = (9, 11)


def random_terms(sample, settings, pixel):
    """A(s) and B(t)."""
    return sample_noise(sample, settings), output_noise(pixel, settings)


def without_centre(table):
    table = table.copy()
    table[..., table.shape[-1] // 2, table.shape[-1] // 2] = 0
    return table


def priority_weights(gains):
    """Equation 6."""
    gains = without_centre(np.where(without_centre(gains).sum(axis=(2, 3), keepdims=True) > 0, gains, 1))
    return gains / gains.sum(axis=(2, 3), keepdims=True)


def distance_weights(gains, usable=...):
    """Equation 8."""
    return 2 ** gains[usable].reshape(-1, *gains.shape[2:]).mean(axis=0)[::-1, ::-1]


def priorities_by_step(result, weights, border_weight=0.2, tileable=False, usable=...):
    """Equation 7 and the border rule: (pixel, P of all empty pixels just before it), step by step."""
    (height, width), radius = result.step.shape, weights.shape[-1] // 2
    average = weights[usable].reshape(-1, *weights.shape[2:]).mean(axis=0)
    rows, columns = np.indices((height, width))
    votes, since = [], []
    for down, right in np.ndindex(average.shape):
        near = rows + down - radius, columns + right - radius
        inside = tileable | ((near[0] >= 0) & (near[0] < height) & (near[1] >= 0) & (near[1] < width))
        near = near[0] % height, near[1] % width
        back = weights[*np.moveaxis(result.source[near], 2, 0), -1 - down, -1 - right]
        votes.append(np.where(inside, back, border_weight * average[-1 - down, -1 - right]))
        since.append(np.where(inside, result.step[near], 0))
    for step, pixel in enumerate(placed_pixels(result), 1):
        total = np.sum(votes, axis=0, where=np.less(since, step))
        yield pixel, np.where(result.step >= step, total, np.nan)


def match_distances(result, pixel, weights, tileable=False):
    """Equation 2 without its random term, in 8-bit levels."""
    known = window_at(result.step < result.step[pixel], pixel, len(weights) // 2, tileable)
    return manhattan(result.sample, result.image, pixel, weights * known)


def manhattan(image, output, pixel, weights):
    around = window_at(levels(output), pixel, len(weights) // 2, wraps=True)
    return np.tensordot(abs(windows_of(levels(image), len(weights)) - around).sum(axis=4), weights)


def assert_least(distances, corner):
    assert distances[*corner] <= distances.min() * (1 + 1e-5) + 1e-3


def regions(shape, seed):
    """A map in three flat colours."""
    colours = np.array([[200, 30, 30], [30, 90, 220], [120, 130, 40]], np.uint8)
    return colours[noise(shape, seed)[np.arange(shape[0]) // 3][:, np.arange(shape[1]) // 4] % 3]


@pytest.mark.parametrize("sample", [LICHEN, PEBBLES], ids=["lichen", "pebbles"])
@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"border_weight": 1, "bits": 1},
        {"border_weight": 0, "radius": 1},
        {"order": "lowest-entropy", "border_weight": 0.7},
        {"tileable": True, "radius": 3, "bits": 3},
    ],
    ids=str,
)
def test_every_pixel_had_the_highest_priority_at_its_step(sample, settings):
    settings = {"radius": 2, "bits": 2, **settings}
    result = ts.resynthesize(sample, SIZE, **settings)
    gains = harrison_gains(sample, settings["radius"], settings["bits"])
    weights = without_centre(gains) if "order" in settings else priority_weights(gains)
    border = settings.get("border_weight", 0.2), settings.get("tileable", False)
    for pixel, priorities in priorities_by_step(result, weights, *border):
        assert priorities[pixel] == pytest.approx(np.nanmax(priorities))
        if result.step[pixel] % 5 == 1:
            assert recall_decision(result, pixel).votes.sum() == pytest.approx(priorities[pixel])
            np.testing.assert_allclose(priorities_before(result, result.step[pixel]), priorities, atol=1e-6)


@pytest.mark.parametrize(
    ("sample", "settings"),
    [
        (LICHEN, {}),
        (PEBBLES, {"tileable": True}),
        (PEBBLES, {"order": "random", "radius": 4}),
        (PEBBLES[..., 1], {"order": "right-to-left", "radius": 1}),
        (PEBBLES * np.uint16(256) + noise(PEBBLES.shape), {"order": "random"}),
        (np.dstack([PEBBLES, LICHEN[:18, :21, 0]]), {"order": "random"}),
        (np.dstack([PEBBLES[..., :2], 255 - PEBBLES[..., 2]]), {"order": "random"}),
        (np.dstack([PEBBLES[..., 0]] * 3 + [PEBBLES[..., 1]]), {"order": "random"}),
        (noise((15, 18, 3)), {"tileable": True}),
    ],
    ids=[
        "lichen",
        "tile",
        "wide",
        "grey",
        "16 bits",
        "alpha",
        "opposed channels",
        "grey with alpha",
        "noise",
    ],
)
@pytest.mark.parametrize("randomness", [0, 12])
def test_every_pixel_is_the_one_at_the_least_distance(sample, settings, randomness):
    settings = {"radius": 2, **settings}
    result = ts.resynthesize(sample, SIZE, bits=2, randomness=randomness, seed=3, **settings)
    radius = settings["radius"]
    weights = without_centre(distance_weights(harrison_gains(sample, radius, 2)))
    for pixel in placed_pixels(result, every=2):
        # Only the draws A and B come from the run. Another test shows that they are uniform.
        a, b = random_terms(sample, result.settings, int(pixel[0] * SIZE[1] + pixel[1]))
        distances = match_distances(result, pixel, weights, settings.get("tileable", False))
        distances += randomness * weights.sum() * abs(a - b)[radius:-radius, radius:-radius]
        assert_least(distances, result.source[pixel] - radius)
    shown = recall_decision(result, pixel).distances * 255 / np.iinfo(sample.dtype).max
    np.testing.assert_allclose(shown, distances, rtol=1e-4, atol=1e-2)


@pytest.mark.parametrize(
    "settings",
    [
        {},
        {"guide_strength": 0.1},
        {"guide_strength": 0.3, "guide_window": "filled"},
        {"guide_strength": 0.3, "tileable": True},
        {"guide_strength": 0},
    ],
    ids=str,
)
@pytest.mark.parametrize("sample", [PEBBLES, PEBBLES[..., 0] * np.uint16(257)], ids=["colour", "16 bits"])
def test_guides_add_equation_9s_term(sample, settings):
    # The map follows the sample from one side, so that L is neither flat nor symmetric.
    # Some of its colours are close, so that it needs finer classes than the sample does.
    sample_map = np.where(np.roll(PEBBLES[..., :1], 1, 1) > 110, *np.uint8([[200, 10, 80], [30, 90, 220]]))
    sample_map += (np.roll(PEBBLES[..., 1:2], 1, 0) > 100) * np.uint8(16)
    output_map, tileable = regions(SIZE, 2), settings.get("tileable", False)
    result = ts.resynthesize(
        sample, SIZE, 2, guides=(sample_map, output_map), bits=2, randomness=0, **settings
    )
    weights = distance_weights(harrison_gains(sample, 2, 2))
    map_weights = distance_weights(harrison_gains(sample, 2, 5, sample_map))
    for pixel in placed_pixels(result, every=2):
        is_compared = result.step < (result.step[pixel] if "guide_window" in settings else np.inf)
        compared = map_weights * window_at(is_compared, pixel, 2, tileable)
        distances = match_distances(result, pixel, weights, tileable)
        distances += settings.get("guide_strength", 1) * manhattan(sample_map, output_map, pixel, compared)
        assert_least(distances, result.source[pixel] - 2)
        if result.step[pixel] % 20 == 1:
            shown = recall_decision(result, pixel).distances * 255 / np.iinfo(sample.dtype).max
            np.testing.assert_allclose(shown, distances, rtol=1e-4, atol=1e-2)


@pytest.mark.parametrize("guide", [None, regions((26, 30), 1)], ids=["plain", "guided"])
def test_a_hole_is_filled_by_what_the_pixels_outside_it_tell(guide):
    # Three flat colours make the same sets for any number of bits.
    colours = np.uint8([[10, 0, 0], [100, 200, 0], [250, 0, 255]])
    image = colours[np.digitize(LICHEN[..., 1], np.percentile(LICHEN[..., 1], [35, 70]))]
    hole = np.zeros((26, 30), bool)
    hole[:9, 8:20] = True
    result = ts.fill(image, hole, "entropy", radius=2, guide=guide)
    gains = harrison_gains(image, 2, 5, usable=~hole)
    weights = without_centre(distance_weights(gains, ~hole))
    map_weights = distance_weights(harrison_gains(image, 2, 5, guide, ~hole), ~hole)
    is_barred = windows_of(hole[..., None], 5).any(axis=(2, 3, 4))
    for pixel, priorities in priorities_by_step(result, priority_weights(gains), usable=~hole):
        assert priorities[pixel] == pytest.approx(np.nanmax(priorities))
        distances = np.where(is_barred, np.inf, match_distances(result, pixel, weights))
        if guide is not None:
            distances += manhattan(guide, guide, pixel, map_weights * window_at(np.ones_like(hole), pixel, 2))
        assert distances[*result.source[pixel] - 2] <= distances.min() + weights.sum()


def test_the_random_terms_are_uniform_and_follow_the_seed():
    draws = []
    for seed in (0, 1):
        terms = [random_terms(LICHEN, {"seed": seed}, pixel) for pixel in range(780)]
        draws += [terms[0][0].ravel(), np.array([b for _, b in terms])]
    for each in draws:
        assert abs(np.sort(each) - np.linspace(0, 1, 780)).max() < 0.06
    assert abs(np.corrcoef([*draws, np.roll(draws[1], 1), np.arange(780)]) - np.eye(6)).max() < 0.15


def test_more_randomness_takes_poorer_matches():
    weights = without_centre(distance_weights(harrison_gains(PEBBLES, 2, 2)))

    def excess(randomness):
        result = ts.resynthesize(PEBBLES, SIZE, 2, bits=2, randomness=randomness)
        maps = {pixel: match_distances(result, pixel, weights) for pixel in placed_pixels(result, 2)}
        return np.mean([each[*result.source[pixel] - 2] - each.min() for pixel, each in maps.items()])

    assert excess(0) < 0.01 and 1 < excess(10) < 0.5 * excess(255)


@pytest.mark.parametrize("randomness", [0, 1])
def test_equal_matches_are_taken_from_all_over_the_sample(randomness):
    result = ts.resynthesize(np.full((12, 12), 9, np.uint8), 24, 1, randomness=randomness)
    assert len(np.unique(result.source.reshape(-1, 2), axis=0)) > 80


def test_the_first_pixel_is_chosen_at_random():
    assert len({tuple(ts.resynthesize(PEBBLES, 1, 1, seed=seed).source[0, 0]) for seed in range(12)}) > 9


def test_the_defaults_are_the_documented_ones():
    stated = {"radius": 3, "order": "entropy", "search": "exact", "randomness": 1, "border_weight": 0.2}
    stated |= {"bits": None, "guide_strength": 1, "guide_window": "whole", "tileable": False, "seed": 0}
    for result in (ts.resynthesize(PEBBLES, 2), ts.synthesize(PEBBLES, 2, "entropy")):
        assert {name: result.settings[name] for name in stated} == stated


@pytest.mark.parametrize("size", [(1, 3), (2, 3), (3, 4), (5, 2), (4, 5), (6, 8)])
def test_the_queue_of_priorities_works_at_any_size(size):
    weights = priority_weights(harrison_gains(LICHEN, 1, 2))
    for pixel, priorities in priorities_by_step(ts.resynthesize(LICHEN, size, 1, bits=2), weights):
        assert priorities[pixel] == pytest.approx(np.nanmax(priorities))
