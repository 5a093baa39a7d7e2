"""Both forms of masked matching, against a plain loop."""

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy.ndimage import gaussian_filter

import texsynth as ts
from tests.references import growing_scores, noise, placed_pixels
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.growing import recall_decision

SAMPLES = {
    "colour photo": gallery_pixels("wood")[:30, :37],
    "grey photo": gallery_pixels("gravel")[:33, :26],
    "colour noise": noise((21, 25, 3)),
    "16 bits": gaussian_filter(noise((24, 24, 3), dtype=np.uint16), (1, 1, 0)),
    "alpha": noise((20, 22, 4)),
    "two colours": (noise((24, 24)) > 128).astype(np.uint8) * 255,
}


def assert_same_candidates(result, pixel):
    scores = growing_scores(result, pixel)
    top_n, tolerance = result.settings["top_n"], result.settings["tolerance"]
    bound = scores.min() * (1 + tolerance) if top_n is None else np.sort(scores, None)[:top_n][-1]
    decision = recall_decision(result, pixel)
    corners = decision.candidates - result.settings["window"] // 2
    found = np.zeros(scores.shape, bool)
    found[*corners.T] = True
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
