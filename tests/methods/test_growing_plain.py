"""The compiled pixel growing, held to the plain version that students read."""

import cv2
import numpy as np
import pytest

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.growing import plain
from texsynth.methods.growing.explain import recall_decision


def speckled(name, seed):
    """A real texture, with enough noise that no two windows tie."""
    sample = np.atleast_3d(gallery_pixels(name))[:20, :23] * 0.7
    return (sample + np.random.default_rng(seed).uniform(0, 70, sample.shape)).astype(np.uint8)


@pytest.mark.parametrize(("name", "window", "seed"), [("pebbles", 5, 0), ("gravel", 7, 1), ("weave", 9, 2)])
def test_with_no_tolerance_the_two_give_the_same_pixels(name, window, seed):
    sample = speckled(name, seed)
    compiled = ts.grow(sample.squeeze(), (26, 31), window, tolerance=0, seed=seed)
    assert len(np.unique((compiled.source - np.stack(np.indices((26, 31)), 2)).reshape(-1, 2), axis=0)) > 5
    assert np.array_equal(plain.grow_image(sample, (26, 31), window, 0, seed).squeeze(), compiled.image)


def test_the_two_put_off_the_same_pixels_when_nothing_matches():
    # In hard, saturated noise the best of a few windows often scores over 0.3.
    sample = np.random.default_rng(3).choice(np.r_[0:12, 244:256], (9, 9, 3)).astype(np.uint8)
    compiled = ts.grow(sample, 15, 7, tolerance=0)
    assert not np.array_equal(compiled.step, ts.grow(sample, 15, 7, tolerance=0, max_error=1).step)
    assert np.array_equal(plain.grow_image(sample, (15, 15), 7, 0), compiled.image)


def test_with_a_tolerance_the_two_pick_among_the_same_matches():
    sample = speckled("pebbles", 0)
    result = ts.grow(sample, 30, 5, tolerance=0.4)
    bell, counts = cv2.getGaussianKernel(5, 5 / 6), []
    for row, column in np.argwhere(result.step > 0)[::9]:
        template = plain.window_at(result.image / np.float32(255), row, column, 2)
        known = plain.window_at(result.step < result.step[row, column], row, column, 2)
        corners, _ = plain.find_matches(sample / np.float32(255), template, known * (bell @ bell.T), 0.4)
        assert sorted(recall_decision(result, (row, column)).candidates.tolist()) == (corners + 2).tolist()
        assert result.source[row, column].tolist() in (corners + 2).tolist()
        counts.append(len(corners))
    assert max(counts) > 3


def test_the_plain_version_grows_a_chessboard_whose_matches_are_all_exact():
    chessboard = np.tile(np.uint8([[0, 255], [255, 0]]), (6, 6))[..., None]
    image = plain.grow_image(chessboard, (14, 15), window=3)
    assert (image[1:] != image[:-1]).all() and (image[:, 1:] != image[:, :-1]).all()
