import numpy as np
import pytest

import texsynth as ts
from tests.references import noise
from texsynth.figures.quilting import explain_pixel
from texsynth.gallery.exhibits import gallery_pixels

SAMPLE = gallery_pixels("pebbles")


def join_strength(result):
    is_join = np.diff(result.step, axis=1) != 0
    return abs(np.diff(result.image.astype(float), axis=1))[is_join].mean()


def test_each_stage_hides_the_joins_better():
    random, matched, cut = (
        join_strength(ts.quilt(SAMPLE, 200, 30, 8, stage=each)) for each in ("random", "matched", "cut")
    )
    assert random > 1.5 * matched and matched > cut


def test_random_blocks_lie_edge_to_edge():
    step = ts.quilt(SAMPLE, (40, 50), 20, stage="random").step
    assert np.array_equal(step, np.kron([[1, 2, 3], [4, 5, 6]], np.ones((20, 20)))[:, :50])


@pytest.mark.parametrize("seed", range(4))
def test_a_block_matches_its_overlap_within_the_tolerance(seed):
    first, second = ts.quilt(SAMPLE, (20, 34), 20, 6, seed)._workings
    values = SAMPLE.astype(float)
    top, left = first.source
    overlap = values[top : top + 20, left + 14 : left + 20]
    errors = np.array(
        [[((values[y : y + 20, x : x + 6] - overlap) ** 2).sum() for x in range(77)] for y in range(77)]
    )
    assert errors[second.source] <= 1.1 * errors.min()


@pytest.mark.parametrize("tileable", [False, True])
def test_the_inspector_rebuilds_each_blocks_choice(tileable):
    result = ts.quilt(SAMPLE, 70, 24, 6, tileable=tileable)
    for number, piece in list(enumerate(result._workings, 1))[1:]:
        _, figure = explain_pixel(result, tuple(np.argwhere(result.step == number)[0]))
        assert [piece.source[1] + 0.5, piece.source[0] + 0.5] in figure.panels[1].marks[1].items


def test_defaults_shrink_to_a_small_sample_and_explicit_values_do_not():
    assert ts.quilt(noise((20, 20)), 64).image.shape == (64, 64)
    with pytest.raises(ts.InputError, match=r"block can't be 50.*2 to 20"):
        ts.quilt(noise((20, 20)), 64, block=50)
    with pytest.raises(ts.InputError, match=r"overlap can't be 12.*1 to 11, or a larger block"):
        ts.quilt(SAMPLE, 64, block=12, overlap=12)


def test_transfer_follows_a_colour_targets_brightness_with_a_grey_sample():
    target = np.zeros((30, 30, 3), np.uint8)
    target[:, 15:] = 255, 220, 200
    image = ts.quilt(gallery_pixels("clouds")[..., 0], 90, 18, target=target).image
    assert image.shape == (90, 90)
    assert image[:, 50:].mean() > image[:, :40].mean() + 80
