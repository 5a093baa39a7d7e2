"""Conversions to sRGB, against the arithmetic of the standards."""

import io
import struct
import subprocess
import sys
from pathlib import Path

import imagecodecs
import numpy as np
import pytest
from PIL import Image, ImageCms, PngImagePlugin

import texsynth as ts
from texsynth.files.decoding import decode

P3_TO_SRGB = np.array([[1.2249, -0.2249, 0], [-0.0421, 1.0421, 0], [-0.0196, -0.0786, 1.0983]])
ORANGE = np.full((32, 32, 3), (200, 110, 60), np.uint8)


def encoded(light):
    light = light.clip(0, 1)
    return np.where(light <= 0.0031308, 12.92 * light, 1.055 * light ** (1 / 2.4) - 0.055)


def from_display_p3(pixels):
    return 255 * encoded(((pixels / 255 + 0.055) / 1.055) ** 2.4 @ P3_TO_SRGB.T)


def srgb_profile():
    return ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()


def linear_profile():
    """sRGB's own profile, name and all, with its curve made a straight line."""
    profile = srgb_profile()
    at = profile.index(b"para")
    return profile[:at] + b"para" + struct.pack(">IHHI", 0, 0, 0, 1 << 16) + profile[at + 16 :]


def tiff(values, profile):
    return imagecodecs.tiff_encode(values, photometric="rgb", iccprofile=profile)


def saved(pixels, file_format, **options):
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, file_format, **options)
    return file.getvalue()


def stating(file_format, primaries, transfer):
    """A file of ORANGE that names its colours by number, with no profile."""
    if file_format == "PNG":
        chunks = PngImagePlugin.PngInfo()
        chunks.add(b"cICP", bytes([primaries, transfer, 0, 1]))
        return saved(ORANGE, "PNG", pnginfo=chunks)
    if file_format == "AVIF":
        return imagecodecs.avif_encode(ORANGE, primaries=primaries, transfer=transfer, numthreads=1)
    pytest.importorskip("pillow_heif")
    return saved(ORANGE, "HEIF", quality=-1, color_primaries=primaries, transfer_characteristics=transfer)


@pytest.mark.parametrize("name", ["sRGB", "Flat"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
def test_linear_light_is_converted_to_within_a_level_whatever_its_name(random, dtype, name):
    profile = linear_profile().replace("sRGB".encode("utf-16-be"), name.encode("utf-16-be"))
    white = np.iinfo(dtype).max
    values = (random.random((40, 40, 3)) ** 3 * white).astype(dtype)
    picture = decode(tiff(values, profile), "file")
    assert abs(picture.pixels / white - encoded(values / white)).max() * 255 <= 1
    assert picture.pixels.dtype == dtype and picture.notes == ("Its colours were converted to sRGB.",)


def test_srgb_under_another_name_changes_nothing_and_a_broken_profile_is_noted(random):
    values = random.integers(0, 65536, (9, 9, 3), np.uint16)
    renamed = srgb_profile().replace("sRGB".encode("utf-16-be"), "Mine".encode("utf-16-be"))
    same, broken = (decode(tiff(values, profile), "file") for profile in (renamed, renamed[:200]))
    assert np.array_equal(same.pixels, values) and not same.notes
    assert np.array_equal(broken.pixels, values) and "couldn't be used" in broken.notes[0]


@pytest.mark.parametrize("file_format", ["HEIF", "AVIF", "PNG"])
def test_display_p3_stated_without_a_profile(file_format):
    plain, wide, hdr = (decode(stating(file_format, *each), "file") for each in ((1, 13), (12, 13), (9, 16)))
    assert abs(plain.pixels.astype(int) - ORANGE).max() <= 2 and not plain.notes
    assert abs(wide.pixels - from_display_p3(plain.pixels)).max() <= 1
    assert wide.notes == ("Its colours were converted to sRGB.",) and "HDR" in hdr.notes[0]


def test_without_its_reader_heic_is_refused_with_the_remedy():
    script = (
        "import sys; sys.modules['pillow_heif'] = None; import texsynth as ts; "
        "print(ts.load_image(b'P5 1 1 255 a')); ts.load_image(bytes(3) + b'\\x18ftypheic' + bytes(40))"
    )
    ran = subprocess.run(
        [sys.executable, "-c", script], cwd=Path(ts.__file__).parents[1], capture_output=True, text=True
    )
    assert "97" in ran.stdout and "install the Python package pillow-heif" in ran.stderr.splitlines()[-1]
