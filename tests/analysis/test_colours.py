import numpy as np
import pytest
from skimage import data

from tests.block_references import clouds
from texsynth.analysis.colours import has_few_colours, may_blend, palette_of, with_true_colours

RANDOM = np.random.default_rng(0)
CAT, GRAVEL = data.cat()[60:160, 100:220], data.gravel()[:128, :128]


def art(colours, side=48):
    return RANDOM.integers(256, size=(colours, 3), dtype=np.uint8)[
        RANDOM.integers(colours, size=(side, side))
    ]


def labels(count, kind):
    return RANDOM.permutation(count).reshape(10, -1).repeat(8, 0).repeat(8, 1).astype(kind)


@pytest.mark.parametrize(
    "image",
    [
        *(art(count) for count in (2, 16, 64, 200)),
        art(60).astype(np.uint16) * 257,
        labels(100, np.uint8),
        labels(900, np.uint16),
        GRAVEL // 4 * 4,
        art(100, 40).repeat(9, 0).repeat(9, 1),
    ],
)
def test_palettes_and_labels_are_known_whatever_their_count(image):
    assert has_few_colours(image) and not may_blend(image)


@pytest.mark.parametrize(
    "image",
    [
        *(CAT, CAT[:12, :12], GRAVEL, GRAVEL // 3),
        GRAVEL.astype(np.uint16) * 257,
        np.pad(GRAVEL, 100, constant_values=255),
        np.dstack([CAT, GRAVEL[:100, :120]]),
        np.tile(CAT, (4, 4, 1)),
    ],
)
def test_photographs_may_be_blended(image):
    assert may_blend(image)


def test_a_cut_out_photograph_has_many_colours_and_is_still_not_blended():
    cut_out = np.dstack([CAT, (CAT[..., 0] > 120) * np.uint8(255)])
    assert not has_few_colours(cut_out) and not may_blend(cut_out)


def test_only_usable_pixels_count():
    image = np.concatenate([art(40, 100), CAT], axis=1)
    is_art = np.indices(image.shape[:2])[1] < 100
    assert has_few_colours(image, is_art) and not has_few_colours(image, ~is_art)


def test_true_colours_keep_their_shares_and_their_order():
    sample = np.uint8([0, 100, 250]).repeat([85, 10, 5]).reshape(10, 10)
    made = clouds((20, 20))
    image = with_true_colours(made, sample)
    assert palette_of(image)[1].tolist() == [340, 40, 20]
    assert made[image == 0].max() <= made[image == 100].min() <= made[image == 250].min()


def test_a_picture_already_in_true_colours_is_left_alone():
    sample = art(16)
    assert np.array_equal(with_true_colours(sample[::-1], sample), sample[::-1])
