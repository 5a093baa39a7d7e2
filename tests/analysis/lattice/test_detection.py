import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texsynth as ts
from tests import lattices
from tests.references import checkerboard, noise
from texsynth.analysis.lattice import paper
from texsynth.analysis.lattice.basis import basis_of, cross, reduce_basis, same_lattice
from texsynth.analysis.lattice.correlation import autocorrelation
from texsynth.analysis.lattice.survey import survey
from texsynth.analysis.lattice.wrapping import nearest_fitting_size
from texsynth.gallery.exhibits import gallery_pixels

vectors = st.lists(st.integers(-9, 9), min_size=4, max_size=4).map(lambda each: np.reshape(each, (2, 2)))
bases = vectors.filter(lambda basis: cross(*basis) != 0)


def direct_gncc(planes, down, right):
    """Equations 3.2 and 3.10."""
    _, height, width = planes.shape
    rows = [row for row in range(height) if 0 <= row - down < height]
    columns = [column for column in range(width) if 0 <= column - right < width]
    total = weight = 0
    for plane in planes:
        first, second = (
            plane[np.ix_(rows, columns)],
            plane[np.ix_(np.subtract(rows, down), np.subtract(columns, right))],
        )
        first, second = first - first.mean(), second - second.mean()
        total += (first * second).sum()
        weight += np.sqrt((first**2).sum() * (second**2).sum())
    return total / weight if weight > 1e-9 else 0


def test_gncc_equals_the_direct_formula():
    planes = noise((3, 7, 9)).astype(float)
    planes[1] = 80  # a flat channel has no say
    expected = [[direct_gncc(planes, down, right) for right in range(-8, 9)] for down in range(-6, 7)]
    np.testing.assert_allclose(autocorrelation(planes), expected, atol=1e-8)
    np.testing.assert_allclose(autocorrelation(planes, (2, 3)), np.array(expected)[4:9, 5:12], atol=1e-8)


@given(bases)
def test_reduction_keeps_the_lattice_and_finds_its_shortest_vector(basis):
    reduced = reduce_basis(basis.astype(float))
    assert same_lattice(basis, reduced, 1e-9)
    points = np.array([(a, b) for a in range(-20, 21) for b in range(-20, 21) if a or b]) @ basis
    assert np.hypot(*reduced[0]) == pytest.approx(np.hypot(*points.T).min())


@given(bases, st.integers(1, 14), st.integers(1, 14))
def test_the_coverage_rule_counts_distinct_wrapped_pixels(basis, height, width):
    pixels = np.indices((height, width)).reshape(2, -1).T
    wrapped = pixels - np.floor(pixels @ np.linalg.inv(basis) + 1e-9) @ basis  # equation 3.29
    expected = len(np.unique(wrapped, axis=0)) >= 0.85 * abs(cross(*basis))
    assert paper.covers_tile(basis, np.array([[height, width]]))[0] == expected


def test_goodness_is_the_sum_to_the_power_alpha_over_the_count():
    # In a 20 × 20 sample with an 8 × 8 tile, only shifts of up to 8 leave 85% of a tile: four of them.
    goodness, mean = paper.goodness(np.full((39, 39), 0.5), np.array([[8, 0], [0, 8]]), (20, 20))
    assert (goodness, mean) == pytest.approx((2**1.12 / 4, 0.5))


@pytest.mark.parametrize("seed", range(16))
def test_planted_lattices_are_found_to_a_fifth_of_a_pixel(seed):
    basis, sample = lattices.random_case(seed)
    found = ts.detect_lattice(sample)
    assert found.kind == "lattice" and found.confidence > 0.5
    assert same_lattice(basis_of(found), reduce_basis(basis), 0.2)


@pytest.mark.parametrize("basis", [[[12, 0], [0, 17]], [[9, 11], [10, -8]], [[3, 14], [15, 2]]])
def test_the_papers_detector_finds_whole_pixel_lattices(basis, random):
    found = ts.detect_lattice(lattices.draw(np.array(basis), (80, 80), random, noise=0.03), "paper")
    assert same_lattice(basis_of(found), np.array(basis), 0)


@pytest.mark.parametrize("cell", [1, 2, 8])
def test_a_chessboard_repeats_along_its_diagonals(cell):
    assert same_lattice(
        basis_of(ts.detect_lattice(checkerboard(8 * cell, cell))), cell * np.array([[1, 1], [1, -1]]), 0
    )


def test_stripes_give_their_period_and_direction():
    rows, columns = np.indices((96, 96))
    found = ts.detect_lattice(((0.8 * rows + 0.6 * columns) % 13.3 < 5).astype(np.uint8) * 200)
    assert found.kind == "stripes"
    assert found.v1 == pytest.approx([10.64, 7.98], abs=0.1)
    assert abs(found.v2) == pytest.approx([0.6, 0.8], abs=0.01)
    assert ts.detect_lattice(gallery_pixels("text")).v1 == pytest.approx([12, 0], abs=0.1)


@pytest.mark.parametrize("name", ["pebbles", "gravel", "grass", "clouds", "leopard", "rings"])
def test_irregular_textures_have_no_lattice(name):
    assert ts.detect_lattice(gallery_pixels(name)) is None


@pytest.mark.parametrize("mode", ["refined", "paper"])
def test_flat_and_tiny_images_have_no_lattice(mode):
    assert ts.detect_lattice(np.full((40, 40, 3), 245, np.uint8), mode) is None
    assert ts.detect_lattice(noise((1, 30)), mode) is None


def test_runners_up_are_other_lattices():
    found = survey(gallery_pixels("brick_wall"))
    assert found.runners_up
    assert not any(same_lattice(basis_of(found.lattice), basis_of(other), 1) for other in found.runners_up)


def test_the_nearest_size_that_fits():
    bricks = ts.Lattice((11, 12), (11, -12))
    assert nearest_fitting_size(bricks, (100, 100)) == (110, 96)
    assert nearest_fitting_size(bricks, (110, 96)) == (110, 96)


@pytest.mark.parametrize(
    "vectors", [((1, 2), (2, 4)), ((0, 0), (3, 1)), ((np.nan, 1), (0, 5)), ("ab", (1, 2))]
)
def test_impossible_vectors_are_refused(vectors):
    with pytest.raises(ts.InputError, match="vector"):
        ts.Lattice(*vectors)
