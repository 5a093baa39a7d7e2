"""Filled files keep what they held, and one mask mends many."""

from pathlib import Path

import cv2
import numpy as np
import pytest
import tifffile
from PIL import ExifTags, Image

import texsynth as ts
from texsynth.cli import main
from texsynth.files.masks import is_plainly_a_photo
from texsynth.files.profiles import profile_for
from texsynth.gallery.exhibits import gallery_pixels

PHOTO = gallery_pixels("pebbles")[:40, :48].copy()
PHOTO[..., 1] //= 8  # a purple that sRGB lacks
HOLE = np.pad(np.ones((6, 6), bool), ((10, 24), (30, 12)))
WIDE = bytes(profile_for(9, 13, []))
TAG, IFD = ExifTags.Base, ExifTags.IFD


def fill(texsynth, name, output, hole=HOLE):
    ts.save_image("mask.png", hole * np.uint8(255))
    texsynth(f"fill {name} --mask mask.png -o {output}")


@pytest.mark.parametrize(
    ("given", "written"),
    [
        *((each, each) for each in ("png", "tif", "jpg", "webp")),
        ("jpg", "png"),
        ("jpg", "tif"),
        ("tif", "png"),
    ],
)
def test_a_photo_keeps_its_profile_resolution_exif_and_stored_values(texsynth, given, written):
    exif = Image.Exif()
    exif.update({TAG.Make: "A camera", IFD.Exif: {TAG.ISOSpeedRatings: 200}, IFD.GPSInfo: {1: "N"}})
    Image.fromarray(PHOTO).save(
        f"a.{given}", icc_profile=WIDE, dpi=(300, 150), exif=exif.tobytes(), lossless=True
    )
    fill(texsynth, f"a.{given}", f"b.{written}")
    with Image.open(f"a.{given}") as before, Image.open(f"b.{written}") as after:
        kept = after.getexif()
        assert kept[TAG.Make] == "A camera" and kept.get_ifd(IFD.Exif)[TAG.ISOSpeedRatings] == 200
        assert kept.get_ifd(IFD.GPSInfo)[1] == "N" and after.info["icc_profile"] == WIDE
        assert written == "webp" or np.allclose(np.array(after.info["dpi"], float), (300, 150), atol=0.02)
        change = abs(np.asarray(after).astype(int) - np.asarray(before))
    assert change[HOLE].any() and (change[~HOLE].mean() < 3 if written == "jpg" else not change[~HOLE].any())


def test_only_a_new_texture_is_said_to_be_converted(texsynth, capsys):
    Image.fromarray(PHOTO).save("a.png", icc_profile=WIDE)
    ts.save_image("mask.png", HOLE * np.uint8(255))
    assert main(["fill", "a.png", "mask.png", "-o", "b.png"]) == 0 and "sRGB" not in capsys.readouterr().err
    assert main(["run", "quilting", "a.png", "--size", "50"]) == 0 and "sRGB" in capsys.readouterr().err


@pytest.mark.parametrize("orientation", [2, 5, 6, 7, 8])
def test_a_turned_photo_is_filled_where_it_is_seen_and_stays_as_stored(texsynth, orientation):
    exif = Image.Exif()
    exif[TAG.Orientation] = orientation
    Image.fromarray(PHOTO).save("a.png", exif=exif)
    hole = HOLE.T if orientation > 4 else HOLE
    fill(texsynth, "a.png", "b.png", hole)
    assert np.array_equal(ts.load_image("b.png"), ts.fill(ts.load_image("a.png"), hole).image)
    with Image.open("b.png") as after:
        assert (np.asarray(after) != PHOTO).any(axis=2).sum() <= hole.sum()


@pytest.mark.parametrize(
    ("values", "layout"),
    [
        (PHOTO.astype(np.uint16) * 251, {"photometric": "rgb", "iccprofile": WIDE}),
        (PHOTO[..., 0] * np.float32(3.7), {}),
        (PHOTO[..., 0], {"photometric": "miniswhite"}),
        (np.dstack([PHOTO, PHOTO[..., 0] // 2]), {"photometric": "separated"}),
    ],
)
def test_a_tiff_keeps_its_own_kind_of_values(texsynth, values, layout):
    damaged = values.copy()
    damaged[HOLE] = 0
    tifffile.imwrite("a.tif", damaged, **layout)
    fill(texsynth, "a.tif", "b.tif")
    after = tifffile.imread("b.tif")
    assert after.dtype == values.dtype and np.array_equal(after[~HOLE], values[~HOLE])
    assert after[HOLE].mean() > values.mean() / 3
    with tifffile.TiffFile("a.tif") as one, tifffile.TiffFile("b.tif") as other:
        assert one.pages.first.photometric == other.pages.first.photometric


@pytest.mark.parametrize("mode", ["P", "1", "LA", "I;16"])
def test_a_png_keeps_its_mode_and_a_label_map_its_numbers(texsynth, mode):
    image = (
        Image.fromarray(PHOTO).quantize(12) if mode == "P" else Image.fromarray(PHOTO[..., 0]).convert(mode)
    )
    image.save("a.png")
    fill(texsynth, "a.png", "b.png")
    with Image.open("b.png") as after:
        assert after.mode == mode and np.array_equal(np.asarray(after)[~HOLE], np.asarray(image)[~HOLE])
    assert np.array_equal(ts.load_image("b.png"), ts.fill(ts.load_image("a.png"), HOLE).image)


def test_one_mask_mends_many_and_a_bad_one_stops_no_other(texsynth):
    pictures = {"a.png": PHOTO, "b.png": PHOTO[::-1], "c.tif": PHOTO[:, ::-1]}
    for name, picture in {**pictures, "small.png": PHOTO[:20]}.items():
        ts.save_image(name, picture)
    fill(texsynth, "a.png b.png c.tif", "folder")
    for name, picture in pictures.items():
        assert np.array_equal(ts.load_image(f"folder/{name}"), ts.fill(picture, HOLE).image)
    assert "small.png wasn't filled" in texsynth("fill small.png a.png --mask mask.png -o more", code=2)
    assert [path.name for path in Path("more").iterdir()] == ["a.png"]
    for line, words in [("-o .", "being read"), ("-o x.png", "Give a folder"), ("folder/a.png -o z", "both")]:
        assert words in texsynth(f"fill a.png b.png {line} --mask mask.png", code=2)


def test_a_photo_given_as_the_mask_is_warned_of(texsynth, capsys):
    ts.save_image("b.png", PHOTO[::-1])
    ts.save_image("mask.png", HOLE * np.uint8(255))
    main(["fill", "in.png", "b.png"])
    assert "b.png was read as the mask" in capsys.readouterr().err
    assert main(["fill", "in.png", "mask.png"]) == 0 and not capsys.readouterr().err


def test_soft_and_rippled_masks_are_no_photos(random):
    soft = cv2.GaussianBlur(HOLE.repeat(4, 0).repeat(4, 1) * np.uint8(255), (0, 0), 25)
    rippled = cv2.imdecode(cv2.imencode(".jpg", HOLE * np.uint8(255), [cv2.IMWRITE_JPEG_QUALITY, 20])[1], 0)
    assert not any(map(is_plainly_a_photo, (soft, rippled, (random.random((50, 50)) > 0.5) * np.uint8(255))))
    assert all(is_plainly_a_photo(gallery_pixels(name)) for name in ("rocket", "clouds", "brick_wall"))


def test_avoid_is_a_flag_of_fill_and_of_run(texsynth):
    picture, avoid = ts.load_image("in.png"), np.indices(HOLE.shape)[0] > 22
    ts.save_image("avoid.png", avoid * np.uint8(255))
    fill(texsynth, "in.png --avoid avoid.png", "a.png")
    assert np.array_equal(ts.load_image("a.png"), ts.fill(picture, HOLE, avoid=avoid).image)
    texsynth("run quilting in.png --size 32 --avoid avoid.png -o b.png")
    assert np.array_equal(ts.load_image("b.png"), ts.synthesize(picture, 32, "quilting", avoid=avoid).image)
