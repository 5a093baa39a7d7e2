import io

import cv2
import numpy as np
import pytest
from PIL import Image

import texsynth as ts
from texsynth.files.imagefiles import encode
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods.fill.holes import pieces_of, to_mask

PEBBLES = gallery_pixels("pebbles")
every_method = pytest.mark.parametrize("method", ["auto", "growing", "entropy"])


def hole_at(*boxes, size=(96, 96)):
    hole = np.zeros(size, bool)
    for top, left, height, width in boxes:
        hole[top : top + height, left : left + width] = True
    return hole


@every_method
def test_an_empty_hole_changes_nothing(method):
    result = ts.fill(PEBBLES, hole_at(), method)
    assert np.array_equal(result.image, PEBBLES) and not result.step.any()
    assert np.array_equal(result.source, np.moveaxis(np.indices((96, 96)), 0, 2))


@pytest.mark.parametrize("rim", [0, 2])
@every_method
def test_a_hole_that_leaves_no_window_is_refused(method, rim):
    with pytest.raises(ts.InputError, match=r"no whole 5 × 5 window.*inverted"):
        ts.fill(PEBBLES, hole_at((rim, rim, 96 - 2 * rim, 96 - 2 * rim)), method)


def test_a_default_window_shrinks_and_a_given_one_is_refused():
    hole = hole_at((7, 7, 82, 82))
    assert ts.fill(PEBBLES, hole, "growing").step.max() == hole.sum()
    with pytest.raises(ts.InputError, match="9 × 9"):
        ts.fill(PEBBLES, hole, "growing", window=9)


def test_a_mask_of_another_size_is_refused_with_both_sizes():
    with pytest.raises(ts.InputError, match=r"50 × 40.*96 × 96"):
        ts.fill(PEBBLES, hole_at(size=(40, 50)))


@pytest.mark.parametrize(
    "boxes",
    [[(0, 0, 20, 20)], [(80, 30, 16, 30)], [(5, 5, 9, 9), (70, 76, 26, 20), (5, 20, 3, 3)], [(40, 40, 1, 1)]],
    ids=["corner", "edge", "several", "one pixel"],
)
@every_method
def test_holes_are_filled_from_known_pixels_whatever_they_held(method, boxes, random):
    hole, spoilt = hole_at(*boxes), PEBBLES.copy()
    spoilt[hole] = random.integers(256, size=(hole.sum(), 3))
    result = ts.fill(spoilt, hole, method)
    assert np.array_equal(result.image, ts.fill(PEBBLES, hole, method).image)
    assert np.array_equal(result.image[~hole], PEBBLES[~hole])
    assert np.array_equal(result.step > 0, hole) and not hole[*result.source[hole].T].any()
    assert np.array_equal(result.apply(spoilt), result.image)


@every_method
def test_any_transparency_is_hole_and_the_fill_is_opaque(method):
    alpha = 255 - cv2.GaussianBlur(hole_at((40, 40, 16, 16)) * np.uint8(255), (0, 0), 2)
    result = ts.fill(np.dstack([PEBBLES, alpha]), None, method)
    assert np.array_equal(result.step > 0, alpha < 255) and (result.image[..., 3] == 255).all()


def test_masks_as_people_save_them():
    hole = hole_at((30, 33, 21, 17))
    white, black = hole * np.uint8(255), np.zeros((96, 96), np.uint8)
    jpeg = io.BytesIO()
    Image.fromarray(white).save(jpeg, "JPEG", quality=40)
    pictures = [
        ts.load_image(jpeg.getvalue()),
        hole.astype(np.uint8),
        hole * np.uint16(65535),
        np.dstack([white, black, black]),
        np.dstack([black, black, black, white]),
        np.dstack([~black, ~black, ~black, white]),
    ]
    assert all(np.array_equal(to_mask(picture), hole) for picture in pictures)
    assert np.array_equal(ts.fill(PEBBLES, hole.astype(int)).step > 0, hole)


@every_method
def test_a_small_hole_samples_only_the_band_around_it(method):
    photo = np.hstack([PEBBLES, gallery_pixels("clouds"), gallery_pixels("leopard")])
    hole = hole_at((40, 138, 12, 12), size=photo.shape[:2])
    columns = ts.fill(photo, hole, method).source[hole][:, 1]
    assert columns.min() >= 96 and columns.max() < 192


def test_auto_carries_a_lattice_through_a_hole_wider_than_its_cells(random):
    wall = np.tile(random.integers(256, size=(19, 23, 3), dtype=np.uint8), (9, 8, 1))
    result = ts.fill(wall, hole_at((55, 60, 60, 60), size=wall.shape[:2]))
    assert np.array_equal(result.image, wall) and "in step" in result.notes[0]


def test_auto_follows_a_slope_of_light():
    slope = (gallery_pixels("grass") // 8 + np.linspace(20, 200, 96)).astype(np.uint8)
    hole = hole_at((30, 30, 36, 36))
    error = ts.fill(slope, hole).image.astype(float) - slope
    assert abs(error[30:66, 30:66].mean(axis=0)).max() < 8


def test_a_guide_map_says_where_the_boundary_runs():
    is_left = np.indices((96, 96))[1] < 48 + 14 * hole_at((38, 0, 20, 96))
    image, hole = np.where(is_left[..., None], PEBBLES, gallery_pixels("clouds")), hole_at((30, 30, 36, 40))
    source = ts.fill(image, hole, "entropy", guide=is_left * np.uint8(255)).source[hole]
    assert (is_left[*source.T] == is_left[hole]).mean() > 0.95


def test_a_setting_of_another_method_is_refused():
    with pytest.raises(ts.InputError, match="only for the growing"):
        ts.fill(PEBBLES, hole_at((1, 1, 1, 1)), window=7)


def test_pieces_cover_a_long_scratch_once_and_stay_small():
    hole = cv2.line(np.zeros((1800, 2400), np.uint8), (0, 0), (2399, 1799), 1, 5) > 0
    covered = np.zeros(hole.shape, int)
    for piece in pieces_of(hole, None):
        covered[piece.box] += piece.own
        assert max(piece.own.shape) < 900 and not (piece.usable & hole[piece.box]).any()
    assert np.array_equal(covered, hole)


def test_a_rotated_24_megapixel_photo_is_filled_near_the_hole_at_full_size():
    exif, file = Image.Exif(), io.BytesIO()
    exif[0x0112] = 6
    Image.fromarray(np.tile(PEBBLES, (42, 63, 1))[:4000, :6000]).save(file, "JPEG", exif=exif)
    photo = ts.load_image(file.getvalue())
    hole = hole_at((5000, 1000, 80, 80), size=(6000, 4000))
    result = ts.fill(photo, hole)
    assert result.image.shape == (6000, 4000, 3)
    assert np.array_equal(result.image[:5000], photo[:5000])
    assert abs(result.source[hole] - (5040, 1040)).max() < 200
    assert result.image[hole].std() > 0.9 * photo[hole].std()


def test_sixteen_bits_survive_a_fill():
    heights = ts.load_image(encode(PEBBLES[..., 0].astype(np.uint16) * 251))
    image = ts.fill(heights, hole_at((30, 30, 20, 20))).image
    assert image.dtype == np.uint16 and image[30:50, 30:50].std() > 0.6 * heights.std()
