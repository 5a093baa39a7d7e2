"""The repeated tile against section 4.1 of López Recas's thesis."""

import numpy as np
import pytest

import texsynth as ts
from tests.block_references import clouds, off_lattice, periodic, positions, shifts_of, worst_slip
from texsynth.methods.tile.tiling import Tiling

CLOUDS = clouds((30, 34, 3), blur=0.7)


def mismatches(sample, basis, border):
    """By corner, equation 4.2 summed over a border centred on each side; NaN if one leaves the sample."""
    values = np.pad(sample.astype(float), ((40, 40), (40, 40), (0, 0)), constant_values=np.nan)
    total = np.zeros(sample.shape[:2])
    for side, shift in (basis, basis[::-1]):
        length = np.hypot(*side)
        inwards = np.array([side[1], -side[0]])
        inwards *= np.sign(inwards @ shift)
        for offset in positions((41, 41)).reshape(-1, 2) - 20:
            if 0 <= offset @ side < side @ side and -border / 2 <= offset @ inwards / length < border / 2:
                here, there = (values[40 + y :, 40 + x :] for y, x in (offset, offset + shift))
                inside = np.s_[: len(total), : total.shape[1]]
                total += ((here[inside] - there[inside]) ** 2).sum(axis=2)
    return total


def check_repeats(result, basis, corner):
    """Figure 4.1: the parallelogram at the corner, pasted at every lattice point."""
    pixels = positions(result.step.shape)
    cells = np.floor((pixels - corner) @ np.linalg.inv(basis) + 1e-9)
    source = pixels - np.rint(cells @ basis).astype(int)
    assert np.array_equal(result.source, source)
    assert np.array_equal(result.image, result.sample[source[..., 0], source[..., 1]])
    # Each copy has one step, and they come in order.
    copies = np.unique(cells.reshape(-1, 2), axis=0, return_inverse=True)[1].ravel()
    assert np.array_equal(np.unique(result.step, return_inverse=True)[1].ravel(), copies)
    assert result.step.min() >= 1


@pytest.mark.parametrize(
    ("basis", "side"), [([[12, 0], [0, 17]], 70), ([[9, 11], [10, -8]], 70), ([[20, 0], [0, 20]], 41)]
)
def test_a_strictly_periodic_sample_is_continued_exactly(basis, side):
    whole = periodic(np.array(basis), (200, 233))
    assert np.array_equal(ts.repeat_tile(whole[:side, :side], (200, 233)).image, whole)


@pytest.mark.parametrize("seed", range(3))
@pytest.mark.parametrize("basis", [[[8, 0], [0, 11]], [[7, 2], [4, -9]], [[7.313, 1.837], [3.771, -8.719]]])
def test_the_best_tile_has_the_most_alike_borders_and_the_worst_the_least(basis, seed):
    sample, basis = clouds((30, 34, 3), seed, blur=0.5), np.array(basis)
    scores = mismatches(sample, np.rint(basis).astype(int), 4)
    for tile, pick in (("best", np.nanargmin), ("worst", np.nanargmax)):
        result = ts.repeat_tile(sample, (41, 53), ts.Lattice(*basis), tile=tile)
        check_repeats(result, basis, np.unravel_index(pick(scores), scores.shape))
        assert not result.notes


def test_the_best_tile_avoids_a_blemish_and_the_worst_finds_it():
    sample = periodic(np.diag([10, 10]), (60, 60)) // 2
    sample[20:26, 30:36] = 255
    lattice = ts.Lattice((10, 0), (0, 10))
    assert ts.repeat_tile(sample, 50, lattice).image.max() < 255
    assert ts.repeat_tile(sample, 50, lattice, tile="worst").image.max() == 255


def test_with_its_top_and_left_avoided_a_sample_is_tiled_as_the_rest_alone_would_be():
    avoid, lattice = np.ones((30, 34), bool), ts.Lattice((7, 2), (4, -9))
    avoid[3:, 5:] = False
    whole = ts.synthesize(CLOUDS, 40, "tile", lattice=lattice, avoid=avoid)
    rest = ts.repeat_tile(CLOUDS[3:, 5:], 40, lattice)
    assert (whole.source - rest.source == (3, 5)).all() and np.array_equal(whole.image, rest.image)
    assert (whole._workings.corner - rest._workings.corner == (3, 5)).all()


def test_the_tile_is_the_most_compact_one_whichever_vectors_are_given():
    short, long = (ts.repeat_tile(CLOUDS, 40, ts.Lattice((7, 2), each)) for each in ((4, -9), (18, -5)))
    assert np.array_equal(short.source, long.source)


def test_a_tile_with_no_room_for_its_borders_is_judged_on_single_lines():
    sample, basis = CLOUDS[:12], np.diag([9, 13])
    scores = mismatches(sample, basis, 1)
    result = ts.repeat_tile(sample, 40, ts.Lattice(*basis))
    check_repeats(result, basis, np.unravel_index(np.nanargmin(scores), scores.shape))


def test_a_tile_with_no_room_at_all_is_taken_from_the_middle():
    check_repeats(ts.repeat_tile(CLOUDS[:10], 40, ts.Lattice((10, 0), (0, 14))), np.diag([10, 14]), (0, 10))


def test_a_tile_that_sticks_out_of_the_sample_is_completed_from_its_neighbours():
    basis = np.array([[9, 11], [10, -8]])
    whole = periodic(basis, (50, 50))
    assert np.array_equal(ts.repeat_tile(whole[:16, :20], 50, ts.Lattice(*basis)).image, whole)


def test_with_no_lattice_the_tile_is_the_best_rectangle_of_two_thirds_the_sample():
    result, basis = ts.repeat_tile(CLOUDS[:24, :30], 50, "none"), np.diag([16, 20])
    scores = mismatches(CLOUDS[:24, :30], basis, 4)
    check_repeats(result, basis, np.unravel_index(np.nanargmin(scores), scores.shape))
    assert "rectangle" in result.notes[0]


@pytest.mark.parametrize("along", [(0, 1), (0, -1)])
def test_a_tile_of_stripes_is_one_period_across_and_most_of_the_sample_along(along):
    source = ts.repeat_tile(CLOUDS, 60, ts.Lattice((7, 0), along, "stripes")).source
    assert np.ptp(source[..., 0]) + 1 == 7 and 0.5 * 34 < np.ptp(source[..., 1]) + 1 < 0.7 * 34


def test_the_whole_sample_is_repeated_plainly_whatever_its_lattice():
    result = ts.repeat_tile(CLOUDS, (60, 102), ts.Lattice((7, 0), (0, 9)), tile="whole")
    assert np.array_equal(result.image, np.tile(CLOUDS, (2, 3, 1))) and not result.notes


def test_a_large_output_stays_in_phase_with_fractional_vectors():
    basis = np.array([[13.37, 4.21], [-3.63, 17.45]])
    result = ts.repeat_tile(clouds((50, 50)), (60, 3000), ts.Lattice(*basis))
    assert off_lattice(shifts_of(result), basis).max() <= 0.5 + 1e-6


def test_a_tileable_output_spreads_its_misfit_over_all_the_joins_and_says_so():
    basis = np.array([[0, 12], [8, 6]])
    result = ts.repeat_tile(CLOUDS, (99, 124), ts.Lattice(*basis), tileable=True)
    assert worst_slip(result, basis) <= 1 and "120 × 96" in result.notes[0]
    assert not ts.repeat_tile(CLOUDS, (96, 120), ts.Lattice(*basis), tileable=True).notes


def test_a_tileable_rectangle_shrinks_to_a_whole_count():
    image = ts.repeat_tile(CLOUDS, (66, 75), tile="whole", tileable=True).image
    assert np.array_equal(image, np.tile(CLOUDS[:22, :25], (3, 3, 1)))


def test_a_tile_larger_than_the_sample_is_refused():
    with pytest.raises(ts.InputError, match="too coarse"):
        ts.repeat_tile(CLOUDS, 100, ts.Lattice((31, 0), (0, 34)))
    assert not ts.repeat_tile(CLOUDS, 100, ts.Lattice((30, 0), (0, 34))).notes


def test_of_the_neighbours_that_could_complete_a_tile_the_nearest_does():
    basis = np.array([[3, 8], [12, -8]])
    source = ts.repeat_tile(CLOUDS[:12], 40, ts.Lattice(*basis)).source
    corner = np.rint((np.array([12, 34]) - basis.sum(axis=0)) / 2)
    cells = np.floor((source - corner) @ np.linalg.inv(basis) + 1e-9)
    assert abs(cells).sum(axis=2).max() == 1


def test_a_point_that_no_neighbouring_tile_holds_is_taken_from_the_samples_edge():
    basis = np.diag([12, 12])
    source, _ = Tiling(basis, basis, (10, 11), (12, 12)).trace(slice(0, 12), np.zeros(2, int))
    assert np.array_equal(source, positions((12, 12)).clip(0, (9, 10)))


@pytest.mark.parametrize(("corner", "first"), [(-3, 0), (27, 24)])
def test_a_tile_past_a_corner_of_the_sample_is_completed_from_the_nearest_tiles(corner, first):
    basis = np.diag([6, 6])
    source, _ = Tiling(basis, basis, (30, 30), (6, 6)).trace(slice(0, 6), np.full(2, corner))
    assert np.array_equal(source, positions((6, 6)) + first)
