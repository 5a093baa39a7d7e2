import numpy as np
import pytest

from tests.references import checkerboard, gaussian_mean, noise
from texsynth.analysis.light import even_light, slow_part, spread_inwards

ROWS, COLUMNS = np.indices((48, 64))


@pytest.mark.parametrize("sigma", [2, 6, 12])
@pytest.mark.parametrize("usable", [None, np.hypot(ROWS - 20, COLUMNS - 40) > 5], ids=["whole", "holed"])
def test_the_slow_part_is_a_gaussian_mean_of_the_usable_pixels(sigma, usable):
    plane = (np.sin(ROWS / 5) + np.cos(COLUMNS / 7) + noise((48, 64)) / 255).astype(np.float32)
    if usable is not None:
        plane[~usable] = 50
    errors = abs(slow_part(plane, sigma, usable) - gaussian_mean(plane, sigma, usable))
    assert errors.mean() < 0.01 and errors.max() < 0.07


@pytest.mark.parametrize("level", [np.uint8(1), np.uint16(257)])
def test_planted_light_is_divided_out_of_each_colour(level):
    cloth = (100 + checkerboard(64)[:48] / 4)[..., None] * [1, 0.8, 0.6]
    light = 1 + np.dstack([COLUMNS / 63 - 0.5, 0.5 - ROWS / 47, COLUMNS / 126 - 0.25]) * 0.7
    evened = even_light(np.rint(cloth * light * level).astype(level.dtype), 6) / level
    assert abs(evened - cloth).mean() < 0.7 and abs(evened - cloth).max() < 10
    assert evened.mean(axis=(0, 1)) == pytest.approx(cloth.mean(axis=(0, 1)), abs=0.4)


def test_changes_finer_than_sigma_stay():
    waves = np.rint(120 + 50 * np.sin(COLUMNS / 2)).astype(np.uint8)
    assert even_light(waves, 8).std() > 0.95 * waves.std() > 3 * even_light(waves, 2).std()


def test_hidden_pixels_have_no_say_and_alpha_stays():
    sample = np.dstack([np.where(COLUMNS < 30, 120, 10)] * 3 + [np.where(COLUMNS < 30, 1 + 2 * ROWS, 0)])
    evened = even_light(sample.astype(np.uint8), 6)
    assert (evened[:, :30, :3] == 120).all() and (evened[..., 3] == sample[..., 3]).all()


def test_black_stays_black_and_white_does_not_overflow():
    assert not even_light(np.zeros((9, 9), np.uint8), 3).any()
    sample = np.where(COLUMNS < 32, 40, 240).astype(np.uint8)
    sample[20, 10] = 200
    assert even_light(sample, 4)[20, 10] == 255


def test_values_spread_smoothly_inwards_from_where_they_are_given():
    ramps = np.dstack([ROWS / 47, COLUMNS / 63]).astype(np.float32)
    weights = np.ones((48, 64, 1), np.float32)
    weights[9:30, 21:50] = 0
    spread = spread_inwards(np.where(weights, ramps, 99), weights)
    assert np.array_equal(spread * weights, ramps * weights)
    assert abs(spread - ramps).max() < 0.08
    assert max(abs(np.diff(spread, axis=axis)).max() for axis in (0, 1)) < 0.06


def test_one_given_value_spreads_everywhere():
    weights = np.zeros((5, 37, 1), np.float32)
    weights[1, 30] = 1
    np.testing.assert_allclose(spread_inwards(3 * weights, weights), 3, rtol=1e-4)


def test_a_half_known_pair_counts_as_known_on_the_next_level():
    values, weights = np.float32([[[0], [99], [99], [8]]]), np.float32([[[1], [0], [0], [1]]])
    assert spread_inwards(values, weights).ravel() == pytest.approx([0, 2, 6, 8])
