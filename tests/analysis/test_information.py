"""Equations 3 to 8, against arithmetic done by hand and by plain loops."""

import math
import statistics

import numpy as np
import pytest

from tests.references import checkerboard, harrison_gains, noise
from texsynth.analysis.information import analyse, entropy_bits
from texsynth.gallery.exhibits import gallery_pixels

PEBBLES = gallery_pixels("pebbles")[:18, :21]


def test_equation_3():
    # A standard normal has 2.047 bits, and each doubling of sigma adds one.
    assert entropy_bits(np.array([1.0, 4.0, 16.0])) == pytest.approx([2.0471, 3.0471, 4.0471], abs=1e-4)


def test_a_tiny_image_worked_by_hand():
    image = np.array([[0, 200, 200, 0]] * 4, np.uint8)
    information = analyse(image, radius=1, bits=1)
    dark = information.classes[0, 0]
    # The image's variance is 100². Below a dark pixel lie 6 equal ones; pooled with 4 imagined members,
    # their variance is 100² × 4 / (5 + 4). Grey counts as three channels.
    assert information.gains[dark, 2, 1] == pytest.approx(3 * math.log2(math.sqrt(9 / 4)))
    # To the right of a dark pixel lie 4 equal ones. To the right of a light one lie both colours.
    assert information.gains[dark, 1, 2] == pytest.approx(3 * math.log2(math.sqrt(7 / 4)))
    assert information.gains[1 - dark, 1, 2] == 0


def plain_gain(image, here, offset, bits):
    """G(s, u), one pixel at a time."""
    height, width, _ = image.shape
    members = [
        image[row + offset[0], column + offset[1]].tolist()
        for row in range(height)
        for column in range(width)
        if (image[row, column] >> 8 - bits == image[here] >> 8 - bits).all()
        and 0 <= row + offset[0] < height
        and 0 <= column + offset[1] < width
    ]
    gain = 0
    for channel in range(3):
        whole = statistics.pvariance(image[..., channel].ravel().tolist())
        scatter = statistics.pvariance([each[channel] for each in members]) * len(members) if members else 0
        gain += math.log2(math.sqrt(whole)) - math.log2(
            math.sqrt((scatter + 4 * whole) / (max(len(members), 1) + 3))
        )
    return max(gain, 0)


def test_equations_4_to_8_against_plain_loops():
    image = np.sort(noise((6, 7, 3)), axis=1)
    image[:, 1] = image[:, 0] // 2  # one-sided, so that a wrong sign of u shows
    offsets = [(down, right) for down in (-1, 0, 1) for right in (-1, 0, 1) if down or right]
    gains = {
        here: {offset: plain_gain(image, here, offset, 1) for offset in offsets} for here in np.ndindex(6, 7)
    }
    information = analyse(image, radius=1, bits=1)
    for down, right in offsets:
        for here, told in gains.items():
            at = information.classes[here], down + 1, right + 1
            assert information.gains[at] == pytest.approx(told[down, right])
            assert information.priority_weights[at] == pytest.approx(told[down, right] / sum(told.values()))
        mean_back = statistics.mean(told[-down, -right] for told in gains.values())
        assert information.distance_weights[down + 1, right + 1] == pytest.approx(2**mean_back)
    assert not np.allclose(information.distance_weights, information.distance_weights[::-1, ::-1])


@pytest.mark.parametrize(
    "sample", [np.full((9, 9), 245, np.uint8), checkerboard(), noise((8, 8, 4)), noise((3, 3))]
)
def test_weights_are_finite_and_sum_to_one(sample):
    information = analyse(sample, radius=1)
    assert (information.priority_weights >= 0).all()
    np.testing.assert_allclose(information.priority_weights.sum(axis=(1, 2)), 1)
    assert np.isfinite(information.distance_weights).all()


def test_a_larger_sample_gets_finer_classes():
    assert analyse(noise((12, 12, 3)), 1).bits < analyse(noise((200, 200, 3)), 1).bits


@pytest.mark.parametrize("bits", [1, 3, 6])
@pytest.mark.parametrize(
    "sample",
    [
        PEBBLES,
        PEBBLES[..., 0],
        PEBBLES * np.uint16(256) + noise(PEBBLES.shape),
        np.dstack([PEBBLES, PEBBLES[::-1, :, 0]]),
        checkerboard() // 255 + 127,
    ],
    ids=["colour", "grey", "16 bits", "alpha", "at the variance floor"],
)
def test_gains_of_every_kind_of_sample(sample, bits):
    information = analyse(sample, 2, bits)
    np.testing.assert_allclose(
        information.gains[information.classes], harrison_gains(sample, 2, bits), atol=1e-4
    )


def test_unusable_pixels_tell_nothing_and_are_told_nothing():
    usable = noise((18, 21)) > 80
    information, gains = analyse(PEBBLES, 1, 2, usable=usable), harrison_gains(PEBBLES, 1, 2, usable=usable)
    np.testing.assert_allclose(information.gains[information.classes[usable]], gains[usable], atol=1e-6)
    np.testing.assert_allclose(information.distance_weights, 2 ** gains[usable].mean(axis=0)[::-1, ::-1])


def test_a_pixel_that_tells_nothing_speaks_to_all_neighbours_alike():
    (weights,) = analyse(np.full((9, 9), 245, np.uint8), 1).priority_weights
    assert (8 * weights).tolist() == [[1, 1, 1], [1, 0, 1], [1, 1, 1]]


def test_on_a_barcode_k_lies_along_the_bars():
    weights = analyse(np.tile(noise(48) // 128 * 255, (32, 1)), 3).distance_weights
    assert weights[:, 3].min() > 10 * np.delete(weights, 3, axis=1).max()


@pytest.mark.parametrize(
    ("counts", "bits"),
    [
        ({0: 500, 4: 500}, 5),
        ({0: 30, 8: 30}, 5),
        ({0: 29, 8: 29}, 4),
        ({0: 90, 32: 10}, 5),
        ({0: 89, 32: 11}, 2),
        ({0: 29, 64: 29}, 1),
    ],
)
def test_m_is_the_most_bits_that_leave_nine_pixels_in_ten_in_a_class_of_30(counts, bits):
    assert analyse(np.repeat(np.uint8(list(counts)), list(counts.values())).reshape(2, -1), 1).bits == bits


def test_unusable_pixels_do_not_make_a_class_large_enough():
    sample = np.tile(np.uint8([0, 8]), (40, 1))
    assert analyse(sample, 1, usable=np.indices((40, 2))[0] < 20).bits == 4
