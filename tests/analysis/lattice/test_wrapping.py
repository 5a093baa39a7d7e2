import numpy as np
import pytest

import texsynth as ts
from tests import lattices
from texsynth.analysis.lattice.wrapping import describe_misfit, nearest_fitting_size, wrap_stretch

BRICKS = ts.Lattice((11, 12), (11, -12))


@pytest.mark.parametrize("seed", range(12))
def test_the_stretch_takes_each_side_to_its_nearest_lattice_point(seed):
    random = np.random.default_rng(seed)
    basis, size = lattices.random_basis(random), tuple(random.integers(50, 120, 2))
    points = lattices.multiples(basis, (200, 200))
    nearest = [points[np.hypot(*(points - side).T).argmin()] for side in np.diag(size)]
    skewed = np.array([[1, 0], [7, 1]]) @ basis
    np.testing.assert_allclose(np.diag(size) @ wrap_stretch(skewed, size), nearest, atol=1e-9)


def test_an_output_smaller_than_the_tile_holds_one_repeat():
    np.testing.assert_allclose(wrap_stretch(np.diag([20.0, 30]), (5, 10)), np.diag([4, 3]))


@pytest.mark.parametrize(
    ("lattice", "size", "fitting"),
    [
        (BRICKS, (100, 100), (110, 96)),
        (BRICKS, (110, 96), (110, 96)),
        (BRICKS, (3, 5), (22, 24)),
        (BRICKS, (443, 484), (443, 480)),  # 3 pixels in 443 can be absorbed, but not 4 in 484
        (BRICKS, (447, 470), (440, 480)),
        (ts.Lattice((10.4, 0), (0, 7.3)), (12, 21), (10, 22)),
        (ts.Lattice((10, 3), (0, 30)), (75, 60), (100, 60)),
        (ts.Lattice((10, 1), (0, 300)), (30, 300), (20, 300)),  # nothing fits, and this strains least
    ],
)
def test_the_nearest_size_that_fits(lattice, size, fitting):
    assert nearest_fitting_size(lattice, size) == fitting


def test_a_misfit_is_noted_with_the_size_that_fits():
    assert describe_misfit(BRICKS, (110, 96)) == ()
    (note,) = describe_misfit(BRICKS, (110, 100))
    assert "fit 100 × 110" in note and "fits is 96 × 110" in note


def test_a_side_that_fits_badly_does_not_strain_the_other():
    np.testing.assert_allclose(wrap_stretch(np.diag([4.0, 40]), (41, 65)), np.diag([40 / 41, 80 / 65]))


def test_the_pattern_is_never_mirrored_or_flattened(random):
    for size in random.integers(1, 20, (100, 2)):
        assert np.linalg.det(wrap_stretch(lattices.random_basis(random), tuple(size))) > 0.01


@pytest.mark.parametrize("side", [100, 250, 333, 1000, 1024])
@pytest.mark.parametrize("basis", [[[11, 12], [11, -12]], [[20, 0], [10, 30]], [[9, 8], [9, -16]]])
def test_level_bricks_are_stretched_and_never_tilted(basis, side):
    stretch = wrap_stretch(np.array(basis, float), (side, side))
    assert stretch[0, 1] == stretch[1, 0] == 0
    assert abs(stretch.diagonal() - 1).max() <= 30 / side
