import numpy as np
from hypothesis import given
from hypothesis import strategies as st
from scipy import ndimage

from texsynth.photos.geometry import nodes


@given(st.integers(2, 14), st.integers(2, 14), st.floats(0.2, 0.9), st.integers(0, 99))
def test_the_shapes_are_scipys(height, width, share, seed):
    mask = np.random.default_rng(seed).random((height, width)) < share
    assert np.array_equal(nodes.widened(mask, 2), ndimage.maximum_filter(mask, 5))
    assert np.array_equal(nodes.with_neighbours(mask), ndimage.binary_dilation(mask))
    assert np.array_equal(nodes.with_holes_filled(mask), ndimage.binary_fill_holes(mask))
    assert nodes.numbered_parts(mask, by_corners=True).max() == ndimage.label(mask, np.ones((3, 3)))[1]
    parts, count = ndimage.label(ndimage.binary_opening(mask, np.ones((2, 2))))
    largest = max((parts == 1 + each for each in range(count)), key=np.sum, default=parts > 0)
    assert np.array_equal(nodes.largest_solid_part(mask), largest)
