import itertools

import cv2
import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from tests.references import noise
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.blocks import BlockMatcher
from texsynth.matching.planes import comparable_planes
from texsynth.matching.seams import past_cut


def case(sample, seed):
    random = np.random.default_rng(seed)
    matcher = BlockMatcher(*comparable_planes(sample))
    positions = matcher.positions[4:13, 2:13].copy()
    positions[:, 6:] = matcher.positions[15:24, 20:25]
    mask = random.random(positions.shape) < 0.6
    windows = np.lib.stride_tricks.sliding_window_view(
        np.atleast_3d(sample).astype(float), mask.shape, (0, 1)
    )
    return (
        matcher,
        positions,
        mask,
        windows[..., mask],
        sample.reshape(-1, windows.shape[2])[positions[mask]].T,
    )


@pytest.mark.parametrize("tolerance", [0, 0.1, 1])
@pytest.mark.parametrize("sample", [gallery_pixels("pebbles")[:31, :37], noise((29, 30, 3)), noise((26, 33))])
def test_best_matches_are_those_of_a_plain_sum(sample, tolerance):
    matcher, positions, mask, windows, template = case(sample, 1)
    sums = ((windows - template) ** 2).sum(axis=(2, 3))
    expected = np.argwhere(sums <= sums.min() * (1 + tolerance))
    assert matcher.best_matches(positions, mask, tolerance, 0).tolist() == expected.tolist()


def test_the_score_map_equals_masked_match_template():
    sample = gallery_pixels("pebbles")[:31, :37]
    matcher, positions, mask, _, _ = case(sample, 2)
    template = sample.reshape(-1, 3)[positions].astype(np.float32)
    expected = cv2.matchTemplate(
        sample.astype(np.float32), template, cv2.TM_SQDIFF, mask=mask.astype(np.float32)
    )
    np.testing.assert_allclose(
        matcher.whole.squared_differences(matcher.gather(positions), mask), expected, rtol=1e-3
    )


def test_masked_gncc_equals_the_direct_formula():
    matcher, positions, mask, windows, template = case(noise((29, 30, 3)), 3)
    windows, template = (
        windows - windows.mean(axis=3, keepdims=True),
        template - template.mean(axis=1, keepdims=True),
    )
    expected = (windows * template).sum(axis=(2, 3)) / np.sqrt(
        (windows**2).sum(3) * (template**2).sum(1)
    ).sum(2)
    np.testing.assert_allclose(
        matcher.whole.correlations(matcher.gather(positions), mask), expected, atol=1e-4
    )


@given(st.integers(1, 5), st.integers(1, 4), st.integers(0, 999))
def test_the_cut_is_the_cheapest_of_all_paths(height, width, seed):
    cost = np.random.default_rng(seed).integers(0, 9, (height, width))
    paths = [
        path for path in itertools.product(range(width), repeat=height) if (abs(np.diff(path)) <= 1).all()
    ]
    cut = past_cut(cost).argmax(axis=1)
    assert tuple(cut) in paths
    assert cost[range(height), cut].sum() == min(cost[range(height), path].sum() for path in paths)
