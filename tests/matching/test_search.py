"""Both forms of masked matching, against a plain loop."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

import texsynth as ts
from tests.references import growing_scores, known_window, noise, placed_pixels
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.layout import Layer, prepare_search, to_coordinates
from texsynth.matching.planes import comparable_planes
from texsynth.matching.search import find_matches, give_pixels
from texsynth.matching.state import Rule
from texsynth.methods.growing.explain import recall_decision

SAMPLES = {
    "colour photo": gallery_pixels("wood")[:30, :37],
    "grey photo": gallery_pixels("gravel")[:33, :26],
    "colour noise": noise((21, 25, 3)),
    "16 bits": gaussian_filter(noise((24, 24, 3), dtype=np.uint16), (1, 1, 0)),
    "alpha": noise((20, 22, 4)),
    "grey with alpha": noise((20, 22, 2))[..., [0, 0, 0, 1]],
    "faint 16 bits": noise((22, 20, 3)) // 64 + np.uint16(60000) * (noise((22, 20, 1), 1) > 30),
    "two colours": (noise((24, 24)) > 128).astype(np.uint8) * 255,
}


def assert_same_candidates(result, pixel):
    scores = growing_scores(result, pixel, result.settings["tileable"])
    top_n, tolerance = result.settings["top_n"], result.settings["tolerance"]
    bound = scores.min() * (1 + tolerance) if top_n is None else np.sort(scores, None)[:top_n][-1]
    decision = recall_decision(result, pixel)
    corners = decision.candidates - result.settings["window"] // 2
    found = np.zeros(scores.shape, bool)
    found[*corners.T] = True
    assert found.sum() == len(corners)
    # Only a score within rounding of the bound may fall on either side.
    assert found[scores <= bound * (1 - 1e-5)].all()
    assert not found[scores > bound * (1 + 1e-5)].any()
    np.testing.assert_allclose(decision.candidate_scores, scores[*corners.T], rtol=1e-4)
    assert result.source[pixel].tolist() in decision.candidates.tolist()


@pytest.mark.parametrize("name", SAMPLES)
@pytest.mark.parametrize(
    "settings", [{"window": 3}, {"window": 9, "tolerance": 0.5}, {"window": 13, "top_n": 5}]
)
def test_the_kernel_finds_what_a_plain_loop_finds(name, settings):
    result = ts.grow(SAMPLES[name], (22, 25), **settings)
    for pixel in placed_pixels(result, every=11):
        assert_same_candidates(result, pixel)


@given(st.integers(5, 20), st.integers(5, 20), st.floats(0, 2), st.floats(0.6, 9), st.integers(0, 99))
def test_the_kernel_is_exact_for_any_shape_and_setting(rows, columns, tolerance, sigma, seed):
    result = ts.grow(noise((rows, columns, 3), seed), (9, 11), 5, tolerance, seed=seed, sigma=sigma)
    for pixel in placed_pixels(result, every=9):
        assert_same_candidates(result, pixel)


@pytest.mark.parametrize("name", SAMPLES)
def test_the_score_map_equals_a_plain_loop(name):
    result = ts.grow(SAMPLES[name], 20, 7)
    for pixel in placed_pixels(result, every=40):
        scores = recall_decision(result, pixel).scores
        np.testing.assert_allclose(scores, growing_scores(result, pixel), atol=2e-5)
        assert scores.min() >= 0


@pytest.mark.parametrize("settings", [{"tileable": True}, {"top_n": 1000}, {"search": "fast"}], ids=str)
def test_it_is_exact_across_a_tiles_edges_for_a_long_list_and_when_fast_on_a_small_sample(settings):
    result = ts.grow(SAMPLES["colour photo"][:24], (9, 12), 5, **settings)
    for pixel in placed_pixels(result, every=3):
        assert_same_candidates(result, pixel)


def matches_amid(sample, known, sources, window=5, top=1, exact=True):
    """The matches for the centre of a 5 × 5 output, whose known pixels come from these sources."""
    layer = Layer(*comparable_planes(sample), np.ones((window, window)))
    search = prepare_search(layer, (5, 5), squared=True, exact=exact)
    give_pixels(search, known, sources)
    count, _ = find_matches(search, 2, 2, Rule(top=top), 0)
    return sorted(to_coordinates(search, search.matches.positions[:count]).tolist())


@pytest.mark.parametrize("window", [3, 5])
def test_an_exact_copy_does_not_hide_a_twin_that_differs_only_where_nothing_is_compared(window):
    for cell in np.ndindex(5, 5):
        sample = np.tile(noise((5, 5)), 2)
        sample[cell] ^= 1
        is_known = np.ones((5, 5), bool)
        is_known[2, 2] = False
        is_known[cell] = np.abs(np.subtract(cell, 2)).max() > window // 2
        assert matches_amid(sample, np.argwhere(is_known), np.argwhere(is_known), window) == [[2, 2], [2, 7]]


def test_a_copy_that_runs_off_the_sample_still_gets_its_matches():
    # The column left of the centre comes from the last place there is, and no other place is as like it.
    sample = noise((120, 120)) // 2
    sample[60:63, -4:-1] = [[250], [220], [190]]
    sample[60:63, -4] -= 9
    known, sources = [(1, 1), (2, 1), (3, 1)], [(60, 118), (61, 118), (62, 118)]
    assert matches_amid(sample, known, sources, 3) == [[61, 118]]
    assert matches_amid(sample, known, sources, 3, top=2) == [[61, 117], [61, 118]]
    assert len(matches_amid(sample, known, sources, 3, exact=False)) == 1


def test_the_exact_search_misses_nothing_in_a_large_sample():
    result = ts.grow(noise((90, 100)), 9, 3, top_n=8)
    for pixel in placed_pixels(result, every=3):
        assert_same_candidates(result, pixel)


@pytest.mark.parametrize(("size", "tileable"), [((9, 8), False), ((6, 30), True), ((30, 6), True)])
def test_the_fast_search_tries_every_place_that_continues_a_neighbour(size, tileable):
    result = ts.grow(noise((100, 110, 3)), size, 3, 0, "fast", sigma=3, tileable=tileable)
    checked = 0
    for pixel in placed_pixels(result):
        scores = growing_scores(result, pixel, tileable)
        neighbours = known_window(result, pixel, 1, tileable)
        corners = {tuple(result.source[near] - offset - 1) for offset, near in neighbours}
        continuing = sorted(scores[at] for at in corners if min(at) >= 0 and np.less(at, scores.shape).all())
        if continuing:
            assert scores[*result.source[pixel] - 1] <= continuing[0] * (1 + 1e-5)
            checked += 1
    assert checked > 10


@pytest.mark.parametrize("search", ["exact", "fast"])
def test_only_the_exact_search_always_finds_a_lone_match(search):
    sample_map, output_map = np.zeros((130, 130), bool), np.ones((12, 12), bool)
    sample_map[70:73, 40:43] = True
    guides, flat = (sample_map, output_map), np.zeros((130, 130), np.uint8)
    result = ts.resynthesize(flat, 12, 1, "random", search, guides, randomness=0)
    assert (result.source[1:-1, 1:-1] == (71, 41)).all() == (search == "exact")


def test_the_fast_search_probes_1280_places_from_all_over_the_sample():
    result = ts.grow(np.full((98, 98), 9, np.uint8), 70, 3, search="fast")
    probed = [recall_decision(result, pixel).candidates for pixel in placed_pixels(result, every=400)]
    assert all(1280 <= len(each) <= 1288 and each.std(axis=0).min() > 20 for each in probed)
    # Every place ties, so the picks show where the probes went.
    counts, _, _ = np.histogram2d(*result.source[result.step > 0].T, bins=(24, 12), range=[(1, 97)] * 2)
    assert counts.min() > 0 and counts.max() < 3 * counts.mean()


def test_the_inspector_repeats_a_fast_search():
    result = ts.grow(noise((90, 100)), (8, 11), 3, search="fast", top_n=3, seed=5)
    for pixel in placed_pixels(result, every=7):
        assert result.source[pixel].tolist() in recall_decision(result, pixel).candidates.tolist()


def test_rounding_loses_no_match_that_is_a_single_level_in_65535_away():
    corners = np.uint16([[[0, 0, 0], [65534, 65534, 0]], [[65534, 0, 65534], [9000, 60000, 50000]]])
    result = ts.grow(np.tile(corners, (12, 12, 1)) + noise((24, 24, 3)) // 128, 12, 3, top_n=20, sigma=9)
    for pixel in placed_pixels(result):
        assert_same_candidates(result, pixel)
