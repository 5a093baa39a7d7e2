import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

import texsynth as ts
from tests import lattices
from tests.references import noise
from texsynth.analysis.lattice.basis import basis_of
from texsynth.core.images import own_positions
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.rsgf.grid import Axis, Grid, blend_blocks, wedges
from texsynth.methods.tile import side_mismatch

BRICKS = gallery_pixels("brick_wall")


def periodic(basis, size):
    """Noise that repeats exactly at whole-pixel vectors."""
    pixels = own_positions(size)
    wrapped = (pixels - np.floor(pixels @ np.linalg.inv(basis) + 1e-9) @ basis).astype(int)
    return noise((64, 64, 3))[wrapped[..., 0] % 64, wrapped[..., 1] % 64]


def off_lattice(result, basis):
    """How far each pixel's shift from its source lies from a lattice point."""
    shifts = own_positions(result.step.shape) - result.source
    return abs(shifts - np.rint(shifts @ np.linalg.inv(basis)) @ basis).max(axis=2)


@pytest.mark.parametrize("method", [ts.repeat_tile, ts.rsgf])
@pytest.mark.parametrize(
    ("basis", "side"), [([[12, 0], [0, 17]], 70), ([[9, 11], [10, -8]], 70), ([[20, 0], [0, 20]], 41)]
)
def test_a_strictly_periodic_sample_is_continued_exactly(method, basis, side):
    whole = periodic(np.array(basis), (300, 333))
    assert np.array_equal(method(whole[:side, :side], (300, 333)).image, whole)


def test_the_tile_score_is_the_difference_between_opposite_borders():
    sample = noise((30, 30, 3))
    values = sample.astype(float)
    sides = ((values[5:13, 4:8] - values[5:13, 14:18]) ** 2).sum() + (
        (values[3:7, 6:16] - values[11:15, 6:16]) ** 2
    ).sum()
    mismatch = side_mismatch(sample, np.array([[8, 0], [0, 10]]), 4)
    assert mismatch[5, 6] == pytest.approx(sides)
    assert np.isnan(mismatch[1, 6]) and np.isnan(mismatch[5, 19])


def test_the_best_tile_avoids_a_blemish_and_the_worst_finds_it():
    sample = periodic(np.array([[10, 0], [0, 10]]), (60, 60)) // 2
    sample[20:26, 30:36] = 255
    lattice = ts.Lattice((10, 0), (0, 10))
    assert ts.repeat_tile(sample, 50, lattice).image.max() < 255
    assert ts.repeat_tile(sample, 50, lattice, tile="worst").image.max() == 255


def test_plain_tiling():
    assert np.array_equal(ts.repeat_tile(BRICKS, (192, 288), tile="whole").image, np.tile(BRICKS, (2, 3, 1)))


@given(st.integers(4, 12), st.integers(4, 12), st.sampled_from([2, 4]))
def test_wedges_cover_the_border_once(height, width, border):
    owners = wedges(height, width, border)
    ring = np.pad(np.zeros((height - border, width - border), bool), border, constant_values=True)
    assert np.array_equal(owners < 4, ring)
    middle = owners.shape[0] // 2, owners.shape[1] // 2
    assert [owners[middle[0], 0], owners[0, middle[1]], owners[middle[0], -1], owners[-1, middle[1]]] == [
        0,
        1,
        2,
        3,
    ]


@pytest.mark.parametrize("wraps", [False, True])
@pytest.mark.parametrize("blend", [1, 4, 7])
def test_blend_weights_sum_to_one(blend, wraps):
    result = ts.rsgf(BRICKS, (50, 61), block=16, blend=blend, tileable=wraps)
    np.testing.assert_allclose(result.apply(np.ones((96, 96))), 1, atol=1e-6)
    assert np.array_equal(result.apply(BRICKS), result.image)


def test_a_corner_follows_equation_4_8():
    sample = np.kron([[1.0, 10], [100, 1000]], np.ones((20, 20)))
    axis = Axis.divide(16, 8, wraps=False)
    image = blend_blocks(Grid(axis, axis, np.array([[(5, 5), (5, 25)], [(25, 5), (25, 25)]])), 4, sample)
    across, down = 1 - 2 / 5, 1 - 1 / 5
    expected = (
        across * down
        + (1 - across) * down * 10
        + across * (1 - down) * 100
        + (1 - across) * (1 - down) * 1000
    )
    assert image[6, 7] == pytest.approx(expected)


@pytest.mark.parametrize("match", ["colour", "gncc"])
def test_each_gap_takes_the_best_source_within_the_tolerance(match):
    result = ts.rsgf(BRICKS, 60, block=20, blend=0, border=6, match=match, tolerance=2)
    basis, values = basis_of(result._workings.plan.lattice), BRICKS.astype(float)
    # The gap at (20, 40) is on the right edge: it has neighbours on the left, above and below.
    border, mask = np.zeros((26, 26, 3)), np.zeros((26, 26), bool)
    for side, in_neighbour in ((0, (20, 39)), (1, (19, 40)), (3, (40, 40))):
        top, left = result.source[in_neighbour] - in_neighbour + (17, 37)
        for down, right in np.argwhere(wedges(20, 20, 6) == side):
            border[down, right], mask[down, right] = values[top + down, left + right], True

    def cost(top, left):
        ours, theirs = values[top - 3 : top + 23, left - 3 : left + 23][mask], border[mask]
        if match == "colour":
            return ((ours - theirs) ** 2).sum()
        return (
            -((ours - ours.mean(0)) * (theirs - theirs.mean(0))).sum() / (ours.std(0) * theirs.std(0)).sum()
        )

    shifts = own_positions((96, 96))[3:74, 3:74].reshape(-1, 2) - (20, 40)
    near = abs(shifts - np.rint(np.rint(shifts @ np.linalg.inv(basis)) @ basis)).max(axis=1) <= 2
    assert cost(*result.source[20, 40]) == pytest.approx(min(cost(*each) for each in shifts[near] + (20, 40)))


@pytest.mark.parametrize(("method", "allowed"), [(ts.rsgf, 3.5), (ts.repeat_tile, 0.5)])
def test_a_large_output_stays_in_phase_with_fractional_vectors(method, allowed, random):
    basis = np.array([[13.37, 4.21], [-3.63, 17.45]])
    result = method(lattices.draw(basis, (128, 128), random, noise=0.02), 2048, ts.Lattice(*basis))
    assert off_lattice(result, basis).max() <= allowed + 1e-6


def test_random_blocks_come_first_like_a_chessboard():
    step = ts.rsgf(BRICKS, 80, block=20).step[::20, ::20]
    assert np.array_equal(step <= 8, np.indices((4, 4)).sum(axis=0) % 2 == 0)


def test_with_no_lattice_it_runs_unconstrained_and_says_so():
    assert "No lattice was found" in ts.rsgf(gallery_pixels("pebbles"), 100).notes[0]


def test_a_block_with_no_aligned_source_shrinks_and_says_so():
    result = ts.rsgf(periodic(np.array([[20, 0], [0, 20]]), (50, 50)), 200, block=45)
    assert "shrank from 45" in result.notes[0]


def test_a_lattice_larger_than_the_sample_is_refused():
    for method in (ts.rsgf, ts.repeat_tile):
        with pytest.raises(ts.InputError, match="too coarse"):
            method(BRICKS, 400, ts.Lattice((300, 0), (0, 300)))


def test_seams_copy_pixels_and_hide_the_joins_better_than_straight_edges():
    sample = gallery_pixels("clouds")
    seamed, straight = ts.rsgf(sample, 240, join="seam"), ts.rsgf(sample, 240, blend=0)
    assert np.array_equal(seamed.image, sample[seamed.source[..., 0], seamed.source[..., 1]])

    def jumps(result):
        is_join = (np.diff(result.source, axis=1) != (0, 1)).any(axis=2)
        return abs(np.diff(result.image.astype(float), axis=1))[is_join].mean()

    assert jumps(seamed) < 0.6 * jumps(straight)


def test_evening_the_light_removes_the_patchwork(random):
    sample = (
        lattices.draw(np.array([[10, 0], [0, 10]]), (100, 100), random) * np.linspace(0.5, 1, 100)[:, None]
    )

    def patchiness(**settings):
        return (
            ts.rsgf(sample.astype(np.uint8), 200, **settings)
            .image.reshape(20, 10, 20, -1)
            .mean(axis=(1, 3))
            .std()
        )

    assert patchiness(even_light=True) < 0.25 * patchiness()


def test_a_misfit_is_reported_with_the_size_that_fits():
    assert "96 × 110" in ts.rsgf(BRICKS, 100, tileable=True).notes[0]
    assert not ts.rsgf(BRICKS, (110, 96), tileable=True).notes
