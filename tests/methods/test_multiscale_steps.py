"""The compiled coarse-to-fine method, match for match against the same steps in plain loops."""

import numpy as np
import pytest
from scipy import ndimage

import texsynth as ts
from tests.block_references import clouds
from tests.multiscale_reference import Scale, optimise
from texsynth.analysis.light import spread_inwards

GRAINY = (
    0.7 * clouds((37, 43, 3), 1, blur=2) + clouds((37, 43, 1), 2, blur=3) / 850 * clouds((37, 43, 3), 3, 0)
).astype(np.uint8)


@pytest.mark.parametrize(
    ("size", "scales", "variety", "wraps", "basis"),
    [
        ((15, 19), 1, 0.5, False, None),
        ((37, 42), 3, 0.5, False, None),
        ((27, 23), 2, 1.5, True, None),
        ((15, 18), 1, 1.0, False, [[9.371, 2.213], [3.637, -11.459]]),
        ((37, 35), 3, 2.0, False, [[9.371, 2.213], [3.637, -11.459]]),
        ((22, 27), 2, 2.0, True, [[0, 9], [11, 0]]),
    ],
)
def test_a_texture_is_the_plain_versions(size, scales, variety, wraps, basis):
    lattice = "none" if basis is None else ts.Lattice(*basis)
    result = ts.synthesize(
        GRAINY, size, "multiscale", wraps, 5, scales=scales, variety=variety, lattice=lattice
    )
    finest = Scale(GRAINY / 255, np.ones(GRAINY.shape[:2], bool))
    expected = optimise(finest, scales, size, 5, variety, wraps, basis and np.array(basis))
    assert np.array_equal(result.source, expected.source())
    assert abs(result.image - expected.paint(GRAINY)).max() <= 0.501


@pytest.mark.parametrize(("box", "scales"), [(np.s_[21:32, 23:36], 1), (np.s_[21:42, 23:45], 2)])
def test_a_fill_is_the_plain_versions_with_its_light_matched_at_the_rim(box, scales):
    picture = clouds((34, 38, 3) if scales == 1 else (52, 56, 3), 4, blur=2)
    hole = np.zeros(picture.shape[:2], bool)
    hole[box] = True
    result = ts.fill(picture, hole, seed=5, band=99)
    expected = optimise(Scale(picture / 255, ~hole, hole), scales, hole.shape, 5)
    assert np.array_equal(result.source[hole], expected.source()[hole])
    voted, rim = expected.paint(picture), (ndimage.binary_dilation(hole, np.ones((3, 3))) & ~hole)[..., None]
    lit = voted + spread_inwards((picture - voted) * rim, rim.astype(float))
    lit = lit.clip(picture[~hole].min(axis=0), picture[~hole].max(axis=0))
    assert abs(result.image - lit)[hole].max() <= 0.501
