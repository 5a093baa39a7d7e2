import numpy as np
import pytest

from tests.references import noise
from texsynth.matching.planes import brightness, comparable_planes, shared_planes, unique_blocks


@pytest.mark.parametrize(
    ("pixels", "planes", "channels"),
    [
        ([10, 20], [[10, 20]], [3]),
        ([[10, 10, 10, 255], [20, 20, 20, 255]], [[10, 20]], [3]),
        ([[10, 10, 10], [20, 20, 21]], [[10, 20], [10, 20], [10, 21]], [1, 1, 1]),
        ([[10, 10, 10, 51], [20, 20, 20, 255]], [[2, 20], [51, 255]], [3, 1]),
        ([[10, 20, 30, 51], [7, 8, 9, 0]], [[2, 0], [4, 0], [6, 0], [51, 0]], [1, 1, 1, 1]),
    ],
)
@pytest.mark.parametrize("level", [np.uint8(1), np.uint16(257)])
def test_colour_is_multiplied_by_alpha_and_grey_counts_thrice(pixels, planes, channels, level):
    found, counts = comparable_planes(np.uint8([pixels]) * level)
    np.testing.assert_allclose(found[:, 0] / level, planes, rtol=1e-6)
    assert counts.tolist() == channels


def test_two_maps_of_different_kinds_share_a_scale():
    grey, clear_red = np.uint16([[13107]]), np.uint8([[[255, 0, 0, 102]]])
    assert np.allclose(
        [each.ravel() for each in shared_planes(grey, clear_red)], [[0.2] * 3, [0.4, 0, 0], [1] * 3]
    )
    assert np.allclose([each.ravel() for each in shared_planes(grey, np.uint8([[255]]))], [[0.2], [1], [3]])


def test_brightness_is_luma():
    assert brightness(np.eye(3, dtype=np.uint8)[None] * 255)[0] == pytest.approx([0.299, 0.587, 0.114])
    assert brightness(np.uint16([[13107]]))[0] == pytest.approx([0.2])
    assert brightness(np.uint8([[[255, 255, 255, 51]]]))[0] == pytest.approx([0.2])


@pytest.mark.parametrize(("count", "levels"), [(1, 4), (2, 2)])
def test_a_block_is_unique_if_no_other_equals_it(count, levels):
    planes = np.float32(noise((count, 13, 17)) % levels)
    blocks = [planes[:, row : row + 2, column : column + 2].tolist() for row, column in np.ndindex(12, 16)]
    expected = np.zeros((13, 17), bool)
    expected[:-1, :-1].flat = [blocks.count(block) == 1 for block in blocks]
    assert 0.2 < expected.mean() < 0.8 and np.array_equal(unique_blocks(planes), expected)
