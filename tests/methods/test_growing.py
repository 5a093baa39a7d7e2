import numpy as np
import pytest

import texsynth as ts
from tests.references import checkerboard, growing_scores, known_window, noise, placed_pixels
from texsynth.gallery.exhibits import gallery_pixels

SAMPLE = gallery_pixels("pebbles")[:28, :28]


def test_it_starts_from_a_patch_of_the_sample_at_the_centre():
    result = ts.grow(SAMPLE, (15, 21), 5)
    assert np.argwhere(result.step == 0).tolist() == [
        [row, column] for row in (6, 7, 8) for column in (9, 10, 11)
    ]
    top, left = result.source[6, 9]
    assert (result.image[6:9, 9:12] == SAMPLE[top : top + 3, left : left + 3]).all()


def test_expanding_keeps_the_whole_sample_in_the_middle():
    result = ts.grow(SAMPLE, (40, 36), 5, start="sample")
    assert (result.image[6:34, 4:32] == SAMPLE).all()
    assert (result.step == 0).sum() == 28 * 28


def test_each_pixel_touches_an_earlier_one_and_has_a_step_of_its_own():
    result = ts.grow(SAMPLE, 17, 5)
    assert [result.step[pixel] for pixel in placed_pixels(result)] == list(range(1, 17 * 17 - 8))
    assert all(known_window(result, pixel, 1) for pixel in placed_pixels(result))


def test_a_pass_takes_the_pixels_with_most_neighbours_first():
    step = ts.grow(SAMPLE, 5, 5, max_error=1).step
    assert {step[0, 2], step[2, 0], step[4, 2], step[2, 4]} == {1, 2, 3, 4}
    assert {step[0, 0], step[0, 4], step[4, 0], step[4, 4]} == {13, 14, 15, 16}


def test_no_tolerance_takes_the_best_match():
    result = ts.grow(SAMPLE, 36, 7, tolerance=0)
    for pixel in placed_pixels(result, every=13):
        scores = growing_scores(result, pixel)
        assert scores[*result.source[pixel] - 3] <= scores.min() * (1 + 1e-5)


def test_equal_candidates_are_picked_uniformly():
    result = ts.grow(np.full((6, 6), 9, np.uint8), 80, 3)
    _, counts = np.unique(result.source[result.step > 0], axis=0, return_counts=True)
    assert len(counts) == 16
    assert counts.max() < 1.35 * counts.min()


def test_a_low_maximum_error_puts_off_the_poor_matches():
    def early_error(max_error):
        result = ts.grow(noise((12, 12)), 20, 5, max_error=max_error)
        pixels = placed_pixels(result)[:120]
        return np.mean([growing_scores(result, pixel)[*result.source[pixel] - 2] for pixel in pixels])

    assert early_error(0.0001) < 0.8 * early_error(1)


def test_a_checkerboard_grows_as_a_checkerboard():
    image = ts.grow(checkerboard(), 41, 5).image
    assert (image[2:] == 255 - image[:-2]).all()
    assert (image[:, 2:] == 255 - image[:, :-2]).all()


def test_the_default_window_shrinks_to_fit():
    assert ts.grow(noise((8, 30)), 9).settings["window"] == 7


@pytest.mark.parametrize(
    ("settings", "words"),
    [
        ({"window": 8}, "window can't be 8.*odd number from 3 to 27"),
        ({"window": 29}, "window can't be 29.*3 to 27.*28 × 28"),
        ({"window": 5.0}, "window can't be 5.0"),
        ({"tolerance": float("nan")}, "tolerance can't be nan.*0 to 10"),
        ({"seed": -1}, "seed can't be -1"),
        ({"start": "edge"}, "start can't be 'edge'.*'patch', 'sample'"),
    ],
)
def test_wrong_settings_are_named_with_their_range(settings, words):
    with pytest.raises(ts.InputError, match=words):
        ts.grow(SAMPLE, 16, **settings)
