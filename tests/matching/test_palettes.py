import numpy as np
import pytest

from texsynth.matching.palettes import nearest_colours


@pytest.mark.parametrize("count", [1, 7, 256])
def test_each_pixel_gets_the_first_of_its_nearest_colours(random, count):
    pixels = random.integers(256, size=(2000, 3), dtype=np.uint8)[random.integers(2000, size=5000)]
    pixels[0] = 255
    palette = 16 * random.integers(16, size=(count, 3), dtype=np.uint8)  # on a grid, so that there are ties
    distances = ((pixels[:, None].astype(int) - palette) ** 2).sum(axis=2)
    assert np.array_equal(nearest_colours(pixels, palette), palette[distances.argmin(axis=1)])
