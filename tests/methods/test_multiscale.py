import numpy as np
import pytest
from scipy import ndimage

import texsynth as ts
from tests import lattices
from tests.block_references import clouds, off_lattice, periodic, shifts_of, worst_slip
from texsynth.analysis.measures import measure
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.multiscale.patchwork import Patchwork

PEBBLES = gallery_pixels("pebbles")


@pytest.mark.parametrize("wraps", [False, True])
def test_votes_equal_a_plain_loop(wraps, random):
    grid = Patchwork.cover((13, 18), 3, wraps, None)
    grid.matches[:] = random.integers(13, size=grid.matches.shape)
    values, weights = random.random((2, 20, 20), np.float32), random.random((8, 8), np.float32)
    sums, totals = np.zeros((2, 13, 18)), np.zeros((13, 18))
    for down, across, y, x in np.ndindex(*grid.matches.shape[:2], 8, 8):
        here = (grid.rows[down] + y) % 13, (grid.columns[across] + x) % 18
        sums[:, *here] += weights[y, x] * values[:, *(grid.matches[down, across] + (y, x))]
        totals[here] += weights[y, x]
    assert np.allclose(grid.gather_votes(values, weights.ravel(), grid.blank(2)), sums / totals, atol=1e-5)


@pytest.mark.parametrize("name", ["pebbles", "grass", "leopard"])
def test_it_keeps_contrast_and_variety_without_copying_the_sample_whole(name):
    sample = gallery_pixels(name)
    image = ts.synthesize(sample, 192, "multiscale").image
    measures = measure(sample, image)
    assert image.std() > 0.93 * sample.std()
    assert measures.likeness > 0.8 and measures.variety > 0.8 and measures.copied < 0.4


def test_variety_spreads_the_use_of_the_sample():
    def unevenness(variety):
        source = ts.synthesize(gallery_pixels("wood"), 256, "multiscale", variety=variety).source // 16
        return np.bincount((source @ (6, 1)).ravel(), minlength=36).std()

    assert unevenness(2) < 0.7 * unevenness(0)


def test_more_scales_keep_larger_pieces():
    def share_continued(scales):
        source = ts.synthesize(PEBBLES, 96, "multiscale", scales=scales).source
        return (np.diff(source, axis=1) == (0, 1)).all(axis=2).mean()

    assert share_continued(1) < share_continued(2) < share_continued(3)


def test_without_blending_every_pixel_is_its_source():
    result = ts.synthesize(PEBBLES, 50, "multiscale", smooth=False)
    assert np.array_equal(result.image, PEBBLES[result.source[..., 0], result.source[..., 1]])


@pytest.mark.parametrize("scales", [1, 2, 3])
def test_every_patch_keeps_in_step_with_a_given_lattice(scales):
    """The sample doesn't repeat, so nothing but the lattice can keep them there."""
    basis = np.array([[17.37, 4.21], [-5.63, 19.45]])

    def share_in_step(lattice):
        result = ts.synthesize(PEBBLES, (70, 90), "multiscale", scales=scales, lattice=lattice)
        return (off_lattice(shifts_of(result), basis) <= 3.5).mean()

    assert share_in_step(ts.Lattice(*basis)) > 0.97 and share_in_step("none") < 0.5


def test_a_faint_pattern_is_found_and_kept():
    basis = np.diag([14, 18])
    sample = (0.3 * periodic(basis, (96, 96)) + 0.7 * clouds((96, 96, 3), blur=0.8)).astype(np.uint8)
    assert (off_lattice(shifts_of(ts.synthesize(sample, 80, "multiscale")), basis) <= 2).mean() > 0.97


@pytest.mark.parametrize("basis", [[[12, 0], [0, 17]], [[9, 11], [10, -8]]])
def test_a_strictly_periodic_sample_is_continued_exactly(basis):
    whole = periodic(np.array(basis), (91, 103))
    assert np.array_equal(ts.synthesize(whole[:70, :70], (91, 103), "multiscale").image, whole)


def test_a_tileable_output_spreads_its_misfit_and_says_so(random):
    basis = np.array([[0, 24], [16, 12]])
    sample = lattices.draw(basis, (96, 96), random)
    result = ts.synthesize(sample, (103, 127), "multiscale", True, lattice=ts.Lattice(*basis))
    assert worst_slip(result, basis) <= 4 and "120 × 96" in result.notes[0]
    assert not ts.synthesize(sample, 40, "multiscale", lattice=ts.Lattice(*basis)).notes


@pytest.mark.parametrize("tileable", [False, True])
def test_blending_mixes_the_patches_that_meet_at_a_join_and_leaves_the_rest_sharp(tileable):
    blended, plain = (
        ts.synthesize(PEBBLES, (70, 61), "multiscale", tileable, smooth=each) for each in (True, False)
    )
    assert np.array_equal(blended.source, plain.source)
    shifts, is_changed = shifts_of(plain), (blended.image != plain.image).any(axis=2)
    is_near_a_join = (
        ndimage.maximum_filter(shifts, (11, 11, 1), mode="wrap")
        != ndimage.minimum_filter(shifts, (11, 11, 1), mode="wrap")
    ).any(axis=2)
    assert not is_changed[~is_near_a_join].any() and is_changed[is_near_a_join].mean() > 0.2
    mixed = blended.apply(PEBBLES / 255)
    assert mixed.min() >= PEBBLES.min() / 255 - 1e-5 and abs(255 * mixed - blended.image).max() <= 0.501
    np.testing.assert_allclose(blended.apply(np.ones((96, 96))), 1, atol=1e-5)


@pytest.mark.parametrize(("side", "scales"), [(39, 1), (40, 2), (79, 2), (80, 3)])
def test_by_default_the_sample_is_halved_while_it_stays_twenty_pixels_wide(side, scales):
    usual, given = (ts.synthesize(PEBBLES[:side], 40, "multiscale", scales=each) for each in (None, scales))
    assert np.array_equal(usual.source, given.source)


def test_a_sample_smaller_than_a_patch_is_mirrored():
    result = ts.synthesize(PEBBLES[:5, :3], 8, "multiscale", lattice="none")
    assert result.source[:, 0, 0].tolist() == [0, 1, 2, 3, 4, 3, 2, 1]
    assert np.array_equal(result.image, PEBBLES[result.source[..., 0], result.source[..., 1]])


@pytest.mark.parametrize("synthesise", [ts.grow, ts.resynthesize])
def test_the_fast_search_is_nearly_as_good_as_the_exact(synthesise):
    exact, fast = (
        measure(PEBBLES, synthesise(PEBBLES, 128, search=each).image) for each in ("exact", "fast")
    )
    assert fast.likeness > exact.likeness - 0.1 and fast.variety > exact.variety - 0.15


def test_any_pair_of_vectors_for_one_lattice_gives_the_same_texture():
    short, long = (
        ts.synthesize(PEBBLES, 40, "multiscale", lattice=ts.Lattice((13, 2), each)).source
        for each in ((4, -17), (43, -11))
    )
    assert np.array_equal(short, long)
