import numpy as np
import pytest

import texsynth as ts
from tests.references import noise
from texsynth.gallery.exhibits import gallery_pixels

SAMPLE = gallery_pixels("lichen")[:26, :30]


def barcode(seed):
    widths = np.random.default_rng(seed).integers(1, 5, 40)
    return np.tile(np.repeat(np.arange(40) % 2 * 255, widths)[:48].astype(np.uint8), (32, 1))


def test_filling_starts_in_a_corner():
    assert 1 in ts.resynthesize(SAMPLE, 20).step[[0, 0, -1, -1], [0, -1, 0, -1]]


@pytest.mark.parametrize("seed", range(4))
def test_a_barcodes_bars_come_out_unbroken(seed):
    result = ts.resynthesize(barcode(seed), 64, seed=seed)
    assert (result.image == result.image[0]).all()
    assert 0.2 < (result.image > 0).mean() < 0.8


@pytest.mark.parametrize(
    ("order", "turn"),
    [
        ("top-to-bottom", lambda step: step),
        ("bottom-to-top", np.flipud),
        ("left-to-right", np.transpose),
        ("right-to-left", lambda step: step.T[::-1]),
    ],
)
def test_raster_orders(order, turn):
    assert turn(ts.resynthesize(SAMPLE, (5, 7), order=order).step).ravel().tolist() == list(range(1, 36))


def test_the_random_order_depends_on_the_seed():
    steps = [ts.resynthesize(SAMPLE, 8, order="random", seed=seed).step for seed in (0, 1)]
    assert sorted(steps[0].ravel()) == list(range(1, 65))
    assert (steps[0] != steps[1]).mean() > 0.8
    assert all(abs(np.corrcoef(steps[0].ravel(), axis.ravel())[0, 1]) < 0.35 for axis in np.indices((8, 8)))


@pytest.mark.parametrize("other", ["gravel", "leopard"])
def test_a_two_region_guide_is_followed(other):
    right_half = np.atleast_3d(gallery_pixels(other)[:40, :30]) * np.ones(3, np.uint8)
    sample = np.hstack([gallery_pixels("pebbles")[:40, :30], right_half])
    sample_map = np.tile(np.arange(60) >= 30, (40, 1))
    output_map = (np.indices((64, 64)) // 32).sum(axis=0) % 2 == 1
    result = ts.resynthesize(sample, 64, guides=(sample_map, output_map))
    assert (result.apply(sample_map) == output_map).mean() >= 0.95


def test_a_grey_sample_takes_colour_guides():
    red, blue = np.array([[255, 0, 0], [0, 0, 255]], np.uint8)
    sample_map = np.where(np.arange(30)[:, None] < 15, red, blue) * np.ones((26, 1, 1), np.uint8)
    result = ts.resynthesize(SAMPLE[..., 0], 9, guides=(sample_map, np.tile(blue, (9, 9, 1))))
    assert result.image.shape == (9, 9)
    assert (result.source[..., 1] >= 15).all()


@pytest.mark.parametrize(
    ("guides", "words"),
    [
        ((noise((5, 6)), noise((9, 9))), "sample map is 6 × 5 pixels, but the sample is 30 × 26"),
        ((noise((26, 30)), noise((4, 7))), "output map is 7 × 4 pixels, but the output is 9 × 9"),
        ((noise((26, 30)), None), "both a sample map and an output map"),
        (noise((26, 30)), "pair of images"),
    ],
)
def test_wrong_guides_are_named(guides, words):
    with pytest.raises(ts.InputError, match=words):
        ts.resynthesize(SAMPLE, 9, guides=guides)
