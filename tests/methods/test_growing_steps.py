"""Finished runs, checked step by step against Efros and Leung's pseudocode."""

from functools import cache

import numpy as np
import pytest

import texsynth as ts
from tests.references import growing_scores, levels, noise, placed_pixels, window_at, windows_of
from texsynth.gallery.exhibits import gallery_pixels

PEBBLES = gallery_pixels("pebbles")[:14, :17]


def follows_the_paper(
    result, window, tolerance=0.1, top_n=None, sigma=None, max_error=0.3, tileable=False, usable=None
):
    """Whether some shuffles and picks lead GrowImage to this result. A moment is a count of placed pixels."""
    radius, order = window // 2, placed_pixels(result)
    output, windows = levels(result.image) / 255, windows_of(levels(result.sample) / 255, window)
    squares = (np.indices((window, window)) - radius) ** 2
    gaussian = np.exp(-squares.sum(axis=0) / (2 * (sigma or window / 6) ** 2))
    barred = False if usable is None else ~windows_of(usable[..., None], window).all(axis=(2, 3, 4))

    @cache
    def differences(pixel):
        return ((windows - window_at(output, pixel, radius, tileable)) ** 2).mean(axis=4)

    @cache
    def find_matches(pixel, moment):
        """Each window's error, or NaN if it is not among the best matches."""
        weights = gaussian * window_at(result.step <= moment, pixel, radius, tileable)
        errors = np.where(barred, np.inf, np.tensordot(differences(pixel), weights) / weights.sum())
        bound = np.sort(errors, None)[:top_n][-1] if top_n else errors.min() * (1 + tolerance)
        return np.where(errors <= bound * (1 + 1e-5), errors, np.nan)

    @cache
    def unfilled_neighbours(moment):
        counts = {each: window_at(result.step <= moment, each, 1, tileable).sum() for each in order[moment:]}
        return {pixel: count for pixel, count in counts.items() if count}

    def could_wait(pixel, start, end, limit):
        counts = unfilled_neighbours(start)
        earliest = start + sum(counts[each] > counts[pixel] for each in order[start:end])
        latest = start + sum(counts[each] >= counts[pixel] for each in order[start:end])
        return any(np.nanmax(find_matches(pixel, at)) >= limit for at in range(earliest, latest + 1))

    def possible_ends(start, limit):
        counts, most = unfilled_neighbours(start), 8
        for end in range(start, len(order) + 1):
            if all(could_wait(pixel, start, end, limit) for pixel in counts if result.step[pixel] > end):
                yield end
            if end == len(order) or not 0 < counts.get(order[end], 0) <= most:
                return
            if not find_matches(order[end], end)[*result.source[order[end]] - radius] < limit:
                return
            most = counts[order[end]]

    @cache
    def can_finish(start, rises):
        ends = list(possible_ends(start, max_error * 1.1**rises))
        return start == len(order) or any(can_finish(end, rises + (end == start)) for end in ends[::-1])

    return can_finish(0, 0)


@pytest.mark.parametrize(
    "settings",
    [
        {"window": 5},
        {"window": 3, "tolerance": 1.5},
        {"window": 7, "top_n": 3, "tolerance": 5},
        {"window": 5, "sigma": 4, "tolerance": 0},
        {"window": 5, "sigma": 0.5, "tolerance": 0},
        {"window": 5, "tileable": True},
        {"window": 11, "tileable": True, "tolerance": 0},
    ],
    ids=str,
)
def test_every_pass_and_every_pick_is_the_papers(settings):
    assert follows_the_paper(ts.grow(PEBBLES, (9, 14), **settings), **settings)


@pytest.mark.parametrize("max_error", [0.002, 0.03, 0.06])
@pytest.mark.parametrize(
    ("sample", "settings"),
    [
        (noise((7, 8, 3)), {"window": 5, "tolerance": 0}),
        (noise((8, 8), 1, np.uint16), {"window": 7, "tolerance": 0, "sigma": 3}),
        (noise((6, 7, 4), 2), {"window": 3, "top_n": 3, "tileable": True}),
    ],
    ids=["colour", "16 bits", "alpha"],
)
def test_a_pixel_waits_until_its_error_is_under_a_limit_that_rises_by_tenths(sample, settings, max_error):
    result = ts.grow(sample, (7, 9), max_error=max_error, **settings)
    assert follows_the_paper(result, max_error=max_error, **settings)
    assert not follows_the_paper(result, max_error=1, **settings)


def test_expanding_grows_outwards_from_the_whole_sample():
    assert follows_the_paper(ts.grow(PEBBLES[:7, :8], (11, 13), 3, start="sample"), 3)


def test_a_hole_closes_from_its_rim_with_windows_from_outside_it():
    hole = np.zeros((14, 17), bool)
    hole[5:9, 6:13] = hole[9:11, 10:] = True
    assert follows_the_paper(ts.fill(PEBBLES, hole, "growing", window=5), 5, usable=~hole)


def test_pixels_with_equally_many_neighbours_come_in_a_random_order():
    steps = np.array([ts.grow(PEBBLES, 7, 3, seed=seed, max_error=1).step for seed in range(60)])
    for equals in (steps[:, [1, 3, 3, 5], [3, 1, 5, 3]], steps[:, [0, 0, 6, 6], [0, 6, 0, 6]]):
        assert np.bincount(equals.argmin(axis=1), minlength=4).min() >= 6
        assert len(np.unique(equals.argsort(axis=1), axis=0)) >= 18


@pytest.mark.parametrize("settings", [{"top_n": 4}, {"tolerance": 10}], ids=str)
def test_a_poorer_candidate_is_picked_as_often_as_the_best(settings):
    result = ts.grow(noise((4, 4, 3)), 26, 3, max_error=1, **settings)
    ranks = []
    for pixel in placed_pixels(result):
        scores = growing_scores(result, pixel)
        if "top_n" in settings or scores.max() < 11 * scores.min():
            ranks.append((scores < scores[*result.source[pixel] - 1]).sum())
    assert np.bincount(ranks) / len(ranks) == pytest.approx([0.25] * 4, abs=0.06)


def test_each_pixel_has_a_pick_of_its_own():
    result = ts.grow(np.full((40, 40), 9, np.uint8), 20, 3)
    assert len(np.unique(result.source.reshape(-1, 2), axis=0)) > 320


def test_the_first_patch_is_centred_on_any_whole_window():
    centres = {tuple(ts.grow(PEBBLES[:6, :7], 3, 5, seed=seed).source[1, 1]) for seed in range(50)}
    assert centres == {(row, column) for row in (2, 3) for column in (2, 3, 4)}


@pytest.mark.parametrize(
    ("size", "tileable", "kept", "at"),
    [((8, 21), False, np.s_[3:11, :], np.s_[:, 2:19]), ((15, 30), True, np.s_[2:12, :], np.s_[2:12, 6:23])],
)
def test_a_sample_with_too_little_room_keeps_its_middle(size, tileable, kept, at):
    result = ts.grow(PEBBLES, size, 5, start="sample", tileable=tileable)
    assert np.array_equal(result.image[at], PEBBLES[kept])
    assert (result.step[at] == 0).all() and (result.step == 0).sum() == result.step[at].size


def test_the_defaults_are_the_papers():
    sample = gallery_pixels("pebbles")[:20, :20]
    stated = ts.grow(sample, 24, 11, 0.1, "exact", 0, sigma=11 / 6, max_error=0.3, start="patch")
    for result in (ts.grow(sample, 24), ts.synthesize(sample, 24, "growing")):
        assert {**result.settings, "sigma": 11 / 6} == stated.settings
        assert np.array_equal(result.source, stated.source)


def test_every_seed_gives_a_texture_of_its_own():
    assert len({ts.grow(PEBBLES, 7, 3, seed=seed).step.tobytes() for seed in range(8)}) == 8


def test_the_seed_comes_from_the_part_that_is_not_avoided():
    avoid = np.ones((14, 17), bool)
    avoid[4:, 6:] = False
    result = ts.synthesize(PEBBLES, (10, 11), "growing", window=3, start="sample", avoid=avoid)
    assert np.array_equal(result.image, PEBBLES[4:, 6:])
