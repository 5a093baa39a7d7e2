import cv2
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import texsynth as ts
from tests import lattices
from tests.references import levels, noise, windows_of
from texsynth.analysis.measures import Measures, measure, unlikeness_map
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.matching.nearest import nearest_patches


def test_the_nearest_patch_equals_brute_force(random):
    queried, searched = random.random((2, 15, 12), np.float32), random.random((2, 19, 23), np.float32)
    corners = np.array([(0, 0), (7, 4), (3, 2)])
    windows = sliding_window_view(searched, (8, 8), axis=(1, 2))
    for (top, left), found, error in zip(corners, *nearest_patches(queried, corners, searched), strict=True):
        errors = ((windows - queried[:, None, None, top : top + 8, left : left + 8]) ** 2).mean(
            axis=(0, 3, 4)
        )
        assert errors[*found] == errors.min() and error == pytest.approx(errors.min() ** 0.5)


@pytest.mark.parametrize("name", ["pebbles", "gravel"])
def test_they_tell_apart_tiling_noise_a_blur_and_a_good_synthesis(name, random):
    sample = gallery_pixels(name)
    image = ts.synthesize(sample, 160).image
    good, blur = measure(sample, image), measure(sample, cv2.GaussianBlur(image, (0, 0), 2))
    tiling = measure(sample, ts.repeat_tile(sample, 160, tile="whole").image)
    shuffled = measure(
        sample, sample[random.integers(96, size=(160, 160)), random.integers(96, size=(160, 160))]
    )
    assert good.likeness > 0.8 and good.variety > 0.75 and good.copied < 0.4
    assert tiling.likeness > 0.9 and tiling.copied > 0.85
    assert shuffled.likeness < 0.15 and shuffled.copied == 0
    assert shuffled.likeness + 0.3 < blur.likeness < good.likeness and blur.variety < 0.55


def test_one_repeated_corner_loses_variety():
    sample = gallery_pixels("pebbles")
    measures = measure(sample, np.tile(sample[:32, :32], (4, 4, 1)))
    assert measures.likeness > 0.7 and measures.variety < 0.55


def test_the_lattice_is_kept_by_rsgf_and_lost_by_a_small_window():
    wall = gallery_pixels("brick_wall")
    lattice = ts.detect_lattice(wall)
    assert measure(wall, ts.rsgf(wall, 160).image, lattice).lattice > 0.9
    assert measure(wall, ts.grow(wall, 160, 5).image, lattice).lattice < 0.4


def test_the_map_marks_planted_garbage(random):
    sample = gallery_pixels("pebbles")
    output = sample.copy()
    output[48:, 48:] = sample[random.integers(96, size=(48, 48)), random.integers(96, size=(48, 48))]
    unlike = unlikeness_map(sample, output)
    third = len(unlike) // 3
    assert unlike[:third, :third].max() < 0.1 and unlike[-third:, -third:].min() > 0.7


def test_nothing_is_measured_on_less_than_a_patch():
    assert measure(gallery_pixels("pebbles"), gallery_pixels("pebbles")[:5]) == Measures()


def nearest_differences(queried, searched, deviation, corners=np.s_[::3, ::3]):
    """The RMS difference from some 8 × 8 patches of one picture to their nearest in another."""
    patches, windows = windows_of(queried, 8)[corners], windows_of(searched, 8)
    least = [
        ((windows - patch) ** 2).mean(axis=(2, 3, 4)).min()
        for patch in patches.reshape(-1, *patches.shape[-3:])
    ]
    return np.sqrt(least).reshape(patches.shape[:-3]) / deviation


@pytest.mark.parametrize(
    "convert",
    [
        lambda image: image,
        lambda image: image[..., 0] * np.uint16(257),
        lambda image: image // np.uint8([1, 3, 9]),
    ],
    ids=["colour", "16 bits", "unequal channels"],
)
def test_likeness_and_variety_are_one_less_the_mean_nearest_difference(convert):
    pebbles = convert(gallery_pixels("pebbles"))
    sample, output = pebbles[:23, :29], pebbles[4:30, 9:29] // 10 * 9
    theirs, ours = levels(sample), levels(output)
    deviation = theirs.var(axis=(0, 1)).mean() ** 0.5
    measures = measure(sample, output)
    assert measures.likeness == pytest.approx(
        1 - nearest_differences(ours, theirs, deviation).mean(), abs=1e-4
    )
    assert measures.variety == pytest.approx(
        1 - nearest_differences(theirs, ours, deviation).mean(), abs=1e-4
    )
    assert measures.lattice is None


def test_a_flat_sample_has_a_deviation_of_one_level_and_no_measure_is_negative():
    flat = np.full((8, 8), 1000, np.uint16)
    assert measure(flat, flat + 64).likeness == pytest.approx(1 - 64 / 257, abs=1e-4)
    assert measure(flat, flat + 999) == Measures(0, 0, 0)


@pytest.mark.parametrize("corner", [(0, 0), (9, 12), (23, 28)])
@pytest.mark.parametrize("shape", [(12, 12), (12, 19), (11, 19), (12, 11)])
def test_only_squares_half_as_wide_as_the_sample_count_as_copied(shape, corner):
    sample, output = noise((24, 31, 3)), noise((35, 47, 3), 1)
    pasted = np.zeros((35, 47), bool)
    pasted[corner[0] :, corner[1] :][: shape[0], : shape[1]] = True
    output[pasted] = sample[-shape[0] :, -shape[1] :].reshape(-1, 3)
    is_found = windows_of(pasted[..., None], 8).all(axis=(2, 3, 4))[::3, ::3]
    copied = measure(sample, output).copied
    # A patch that is only partly in the copy may be nearest to some other place.
    assert is_found.mean() <= copied <= pasted[4:-3:3, 4:-3:3].mean() if min(shape) == 12 else copied == 0


@pytest.mark.parametrize(("change", "copied"), [(0, 1), (4, 1), (6, 0)])
def test_a_copy_may_differ_by_a_tenth_of_the_deviation(change, copied):
    sample = noise((24, 24, 3)) // 128 * 100  # a deviation of 50
    assert measure(sample, sample[:20, 3:] + change).copied == copied
    assert measure(sample, sample[5:15, 3:] + change).copied == copied


def test_one_wrong_pixel_spoils_every_square_that_holds_it():
    sample = noise((26, 26))
    output = sample.copy()
    output[13, 13] ^= 128
    # The clean squares of side 13 are those that lie wholly above that pixel or wholly to its left.
    assert measure(sample, output).copied == pytest.approx(1 - (4 / 7) ** 2)


def test_only_the_middle_of_a_large_output_is_measured():
    sample = noise((12, 12))
    strip = np.pad(np.tile(sample, (1, 43))[:, :512], ((0, 0), (100, 100)))
    assert (
        measure(sample, strip) == measure(sample, strip[:, 100:-100]) != measure(sample, strip[:, 100:-300])
    )
    assert measure(sample.T, strip.T) == measure(sample.T, strip.T[100:-100])


@pytest.mark.parametrize(
    "lattice",
    [ts.Lattice((2.4, 11.3), (12.6, -3)), ts.Lattice((5, 1), (-2, 7)), ts.Lattice((9, 0), (0, 1), "stripes")],
    ids=["coarse", "fine", "stripes"],
)
def test_lattice_kept_is_the_outputs_correlation_over_the_samples(lattice):
    basis = np.array([lattice.v1, lattice.v2 * (500 if lattice.kind == "stripes" else 1)])
    sample = lattices.draw(basis, (34, 38), np.random.default_rng(1), "tiles", noise=0.1)
    output = lattices.draw(basis * 1.04, (42, 36), np.random.default_rng(1), "tiles", noise=0.15)

    def strength(image):
        correlation = lattices.pattern_correlation(image)
        # A pixel's error is forgiven, unless the lattice is too fine for that.
        around = (
            np.indices((3, 3)).reshape(2, -1).T - 1 if np.hypot(*lattice.v1) > 8 else np.zeros((1, 2), int)
        )
        points = np.rint(lattices.multiples(basis, (0.72 * np.array(image.shape[:2])).astype(int) - 1))
        return np.mean([max(correlation(*shift) for shift in point + around) for point in points.astype(int)])

    assert strength(sample) < 0.8
    assert measure(sample, output, lattice).lattice == pytest.approx(
        strength(output) / strength(sample), abs=0.01
    )
    assert measure(sample, sample, lattice).lattice == measure(output, sample, lattice).lattice == 1


def test_lattice_kept_needs_room_for_a_repeat():
    assert measure(noise((40, 40)), noise((12, 12)), ts.Lattice((15, 0), (0, 15))).lattice is None


def test_the_map_is_the_largest_difference_at_three_scales():
    sample = gallery_pixels("pebbles")[:64, :64, 0]
    output = np.hstack(
        [np.full((64, 40), np.percentile(sample, 85), np.uint8), sample.T[:, :16], sample[:, :11]]
    )
    unlike = unlikeness_map(sample, output)[::4, ::4]
    cells = (np.indices((19, 20))[:, ::4, ::4].T + 0.5) / (19, 20)
    theirs, ours, maps = sample / sample.std(), output / sample.std(), []
    for _ in range(3):
        corners = (cells * ours.shape - 4).astype(int).clip(0, np.subtract(ours.shape, 8))
        maps.append(nearest_differences(ours[..., None], theirs[..., None], 1, tuple(corners.T)))
        theirs, ours = cv2.pyrDown(theirs), cv2.pyrDown(ours)
    assert set(np.argmax(maps, axis=0).ravel()) == {0, 1, 2}
    np.testing.assert_allclose(unlike, np.max(maps, axis=0), atol=1e-4)


def test_the_nearest_patch_is_found_in_every_corner(random):
    searched = random.random((3, 14, 17), np.float32)
    queried = (
        np.concatenate([searched[:, -8:, -8:], searched[:, :8, :8], searched[:, -8:, :8]], axis=2) + 0.01
    )
    found, errors = nearest_patches(queried, np.array([(0, 0), (0, 8), (0, 16)]), searched)
    assert found.tolist() == [[6, 9], [0, 0], [6, 0]] and errors == pytest.approx([0.01] * 3, rel=1e-3)


def test_the_lattice_of_a_large_output_is_judged_in_its_middle():
    sample = np.tile(noise((6, 6)), (3, 3))
    strip = np.hstack([noise((18, 300)), np.tile(sample, 29)[:, :512], noise((18, 300), 1)])
    assert measure(sample, strip, ts.Lattice((6, 0), (0, 6))).lattice > 0.95


def test_a_seam_shows_on_the_map_only_as_far_as_a_patch_of_32_reaches():
    sample = cv2.GaussianBlur(noise((128, 128)), (0, 0), 3)
    unlike = unlikeness_map(sample, np.roll(sample, 64, axis=1)).max(axis=0)
    to_seam = abs((np.arange(len(unlike)) + 0.5) * 128 / len(unlike) - 64)
    assert unlike[to_seam < 10].min() > 0.2 and unlike[(to_seam > 24) & (to_seam < 34)].max() < 0.01


@pytest.mark.parametrize(("side", "cells"), [(12, 40), (300, 12)])
def test_the_grid_has_from_144_to_1600_patches(side, cells):
    flat = np.zeros((300, 300), np.uint8)
    assert unlikeness_map(flat[:side, :side], flat).shape == (cells, cells)


def test_a_near_copy_does_not_end_the_search_for_a_nearer_one(random):
    patch = random.random((1, 8, 8), np.float32)
    searched = np.concatenate([patch + 0.002, patch + 0.001, patch], axis=1)
    assert nearest_patches(patch, np.array([(0, 0)]), searched)[0].tolist() == [[16, 0]]


def test_a_copy_is_at_least_a_patch_wide_however_small_the_sample():
    sample = noise((10, 10))
    output = sample[:8, :8].copy()
    output[0, 0] ^= 128
    assert measure(sample, output).copied == 0


def test_stripes_are_judged_only_across_them():
    # Each output row is of one colour, so it matches itself perfectly along the stripes and never across.
    sample, output = np.tile(noise((9, 1)), (5, 45)), np.tile(noise((60, 1), 1), 60)
    assert measure(sample, output, ts.Lattice((9, 0), (0, 1), "stripes")).lattice < 0.1


def test_the_map_uses_no_scale_that_is_under_two_patches_wide():
    sample = noise((30, 30))
    assert unlikeness_map(sample, sample[1:, 1:]).max() < 1e-3  # halved, this crop would be out of phase
