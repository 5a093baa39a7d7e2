import numpy as np
import pytest
from scipy import ndimage

import texsynth as ts
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.statistics import FilterBank, match_histogram, quantiles


@pytest.mark.parametrize("size", [(32, 32), (17, 40)])
def test_the_pyramid_loses_nothing(size):
    assert np.allclose(sum(abs(each) ** 2 for each in FilterBank(size, 3)), 1, atol=1e-5)


def test_matching_a_histogram_is_like_sorting(random):
    values, goal = random.normal(size=5000).astype(np.float32), random.random(5000).astype(np.float32) ** 2
    by_rank = np.sort(goal)[values.argsort().argsort()]
    assert abs(match_histogram(values, quantiles(goal)) - by_rank).max() < 0.01


def test_it_keeps_the_histogram_and_the_direction_of_the_grain(random):
    streaks = ndimage.gaussian_filter(random.normal(size=(96, 96)), (0.7, 5))
    sample = (128 + 30 * streaks / streaks.std()).clip(0, 255).astype(np.uint8)
    image = ts.match_statistics(sample, 128).image.astype(float)
    assert np.allclose(np.percentile(image, [5, 50, 95]), np.percentile(sample, [5, 50, 95]), atol=2)
    assert np.diff(image, axis=0).std() > 2 * np.diff(image, axis=1).std()


def test_it_copies_nothing():
    result = ts.match_statistics(gallery_pixels("pebbles"), 32)
    assert result.source is None
    with pytest.raises(ts.InputError, match="copies no pixels"):
        result.apply(gallery_pixels("pebbles"))
