import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texsynth as ts
from tests import lattices
from tests.references import checkerboard, noise
from texsynth.analysis.lattice import paper
from texsynth.analysis.lattice.basis import basis_of, cross, points_within, reduce_basis, same_lattice
from texsynth.analysis.lattice.survey import survey
from texsynth.gallery.exhibits import gallery_pixels

vectors = st.lists(st.integers(-9, 9), min_size=4, max_size=4).map(lambda each: np.reshape(each, (2, 2)))
bases = vectors.filter(lambda basis: cross(*basis) != 0)


@given(bases)
def test_reduction_keeps_the_lattice_and_finds_its_shortest_vector(basis):
    reduced = reduce_basis(basis.astype(float))
    assert same_lattice(basis, reduced, 1e-9)
    points = np.array([(a, b) for a in range(-20, 21) for b in range(-20, 21) if a or b]) @ basis
    assert np.hypot(*reduced[0]) == pytest.approx(np.hypot(*points.T).min())
    others = points[cross(points, reduced[0]) != 0]
    assert np.hypot(*reduced[1]) == pytest.approx(np.hypot(*others.T).min())


def test_reduced_vectors_point_down_or_if_level_to_the_right():
    assert reduce_basis(np.array([[-12.0, 1], [1, -10]])).tolist() == [[-1, 10], [12, -1]]


@given(bases)
def test_the_points_in_a_box_are_all_listed(basis):
    basis = reduce_basis(basis)
    everywhere = [[0, 0], *lattices.multiples(basis, (12, 12)).tolist()]
    expected = [[row, column] for row, column in everywhere if -3 <= row <= 12 and -11 <= column <= 6]
    assert sorted(points_within(basis, np.array([-3, -11]), np.array([12, 6])).tolist()) == sorted(expected)


@pytest.mark.parametrize(
    ("other", "same"),
    [
        ([[0, -8], [10, 8]], True),
        ([[10.3, 0.3], [0, 8]], True),
        ([[10, 0], [0.4, 8.4]], False),
        ([[20, 0], [0, 8]], False),
        ([[5, 0], [0, 8]], False),
    ],
)
def test_lattices_are_the_same_if_near_vectors_span_both(other, same):
    assert same_lattice(np.diag([10, 8]), np.array(other), 0.5) == same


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


@pytest.mark.parametrize(
    "vectors", [((1, 2), (2, 4)), ((0, 0), (3, 1)), ((np.nan, 1), (0, 5)), ("ab", (1, 2)), ((0.5, 0), (0, 9))]
)
def test_impossible_vectors_are_refused(vectors):
    with pytest.raises(ts.InputError, match="vector"):
        ts.Lattice(*vectors)
