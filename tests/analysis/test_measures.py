import cv2
import numpy as np
import pytest
from numpy.lib.stride_tricks import sliding_window_view

import texsynth as ts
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
    noise = measure(
        sample, sample[random.integers(96, size=(160, 160)), random.integers(96, size=(160, 160))]
    )
    assert good.likeness > 0.8 and good.variety > 0.75 and good.copied < 0.4
    assert tiling.likeness > 0.9 and tiling.copied > 0.85
    assert noise.likeness < 0.15 and noise.copied == 0
    assert noise.likeness + 0.3 < blur.likeness < good.likeness and blur.variety < 0.55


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
