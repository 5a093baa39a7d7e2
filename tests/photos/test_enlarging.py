import itertools

import numpy as np
import pytest

import texsynth as ts
from tests.references import noise
from texsynth.photos.enlarging import Enlargement


def shrink(image):
    return image.reshape(20, 3, 20, 2).mean(axis=(1, 3)).astype(image.dtype)


@pytest.mark.parametrize("wraps", [False, True])
def test_each_pixel_is_a_blend_of_where_its_four_small_neighbours_point(wraps):
    sample = noise((60, 40)).astype(float)
    small = ts.quilt(shrink(sample).astype(np.uint8), (9, 11), block=5, stage="random", tileable=wraps)
    expected = np.zeros((27, 22))
    for pixel in np.ndindex(27, 22):
        place = (np.add(pixel, 0.5)) / (3, 2) - 0.5
        for step in itertools.product((0, 1), repeat=2):
            near = np.floor(place).astype(int) + step
            weight = np.prod(1 - abs(place - near))
            near = near if wraps else near.clip(0, (8, 10))
            source = pixel + (small.source[*near % (9, 11)] - near) * (3, 2)
            expected[pixel] += weight * sample[*source.clip(0, (59, 39))]
    enlargement = Enlargement(small, (3, 2), (27, 22), wraps, True, shrink)
    np.testing.assert_allclose(enlargement.apply(sample), expected, atol=1e-3)


def test_the_small_blend_is_kept_and_without_blending_every_pixel_is_a_copy():
    sample = np.repeat(np.linspace(0, 255, 60).astype(np.uint8)[:, None], 40, axis=1)
    small = ts.rsgf(shrink(sample), 20, "none", block=8, blend=6)
    blended, copied = (
        Enlargement(small, (3, 2), (60, 40), False, each, shrink).result(sample) for each in (True, False)
    )
    assert np.array_equal(copied.image, sample[copied.source[..., 0], copied.source[..., 1]])
    errors = [abs(shrink(each.image.astype(float)) - small.image).mean() for each in (blended, copied)]
    assert errors[0] < 0.5 * errors[1]
