import cv2
import numpy as np
import pytest

from tests.block_references import clouds, periodic
from tests.references import noise
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.blocks import BlockMatcher
from texsynth.matching.planes import comparable_planes


def case(sample, seed):
    random = np.random.default_rng(seed)
    matcher = BlockMatcher(*comparable_planes(sample))
    flat = np.arange(sample.shape[0] * sample.shape[1], dtype=np.int32).reshape(sample.shape[:2])
    positions = np.hstack([flat[4:13, 2:8], flat[15:24, 20:25]])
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


def test_only_the_given_places_compete_and_they_keep_their_order(random):
    matcher, positions, mask, windows, template = case(clouds((29, 30, 3)), 4)
    sums = ((windows - template) ** 2).sum(axis=(2, 3))
    among = random.permutation(np.argwhere(sums > 1.5 * sums.min()).astype(np.int32))
    expected = among[sums[*among.T] <= 1.2 * sums[*among.T].min()]
    assert matcher.best_matches(positions, mask, 0.2, 0, among).tolist() == expected.tolist()


def test_one_matcher_serves_many_masks_and_each_grey_level_counts_as_three_channels():
    sample = clouds((29, 30))
    matcher = case(sample, 0)[0]
    for seed in range(30):
        _, positions, mask, windows, template = case(sample, seed)
        np.testing.assert_allclose(
            matcher.whole.squared_differences(matcher.gather(positions), mask),
            3 * ((windows - template) ** 2).sum(axis=(2, 3)),
            rtol=1e-3,
        )


def test_a_colour_that_varies_little_still_decides():
    sample = periodic(np.diag([7, 9]), (29, 40))[..., :1].repeat(3, axis=2) // 2
    sample[..., 2] += noise((29, 40)) // 128
    matcher, _, mask, _, _ = case(sample, 5)
    positions = np.arange(29 * 40, dtype=np.int32).reshape(29, 40)[11:20, 13:24]
    assert matcher.best_matches(positions, mask, 0.1, 0).tolist() == [[11, 13]]


@pytest.mark.parametrize(("side", "most"), [(26, 1), (90, 0.3)])
def test_a_few_perfect_matches_are_all_kept_and_a_great_many_take_turns(side, most):
    sample = periodic(np.diag([2, 2]), (side, side))
    matcher = BlockMatcher(*comparable_planes(sample))
    positions, mask = np.arange(side**2, dtype=np.int32).reshape(side, side)[:6, :6], np.ones((6, 6), bool)
    perfect = {(row, column) for row in range(0, side - 5, 2) for column in range(0, side - 5, 2)}
    draws = [set(map(tuple, matcher.best_matches(positions, mask, 0.1, seed))) for seed in range(10)]
    assert set.union(*draws) == perfect
    assert all(most / 3 < len(each) / len(perfect) <= most for each in draws)


def test_a_flat_window_or_template_correlates_with_nothing():
    sample = noise((29, 30, 3))
    sample[18:, :15] = 77
    matcher, positions, mask, _, _ = case(sample, 3)
    correlations = matcher.whole.correlations(matcher.gather(positions), mask)
    assert not correlations[18:, :5].any() and correlations[:10].all()
    assert not matcher.whole.correlations(matcher.gather(np.full_like(positions, 20 * 30)), mask).any()
