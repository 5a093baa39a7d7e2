import io
import struct
import zlib

import cv2
import numpy as np
import pytest
import tifffile
from PIL import Image, ImageCms

import texsynth as ts
from tests.references import noise
from texsynth.files.decoding import decode
from texsynth.files.imagefiles import encode

RGB, DEEP = noise((6, 9, 3)), noise((6, 9, 3), dtype=np.uint16)


def saved(image, file_format, **options):
    file = io.BytesIO()
    (Image.fromarray(image) if isinstance(image, np.ndarray) else image).save(file, file_format, **options)
    return file.getvalue()


def tiff(values, **options):
    file = io.BytesIO()
    tifffile.imwrite(file, values, photometric="rgb" if values.ndim == 3 else None, **options)
    return file.getvalue()


def png(width, height, bits, rows=b"", *chunks):
    """A grey PNG put together by hand."""
    header = b"IHDR" + struct.pack(">IIBBBBB", width, height, bits, 0, 0, 0, 0)
    parts = header, *chunks, b"IDAT" + zlib.compress(rows), b"IEND"
    return b"\x89PNG\r\n\x1a\n" + b"".join(
        struct.pack(">I", len(part) - 4) + part + struct.pack(">I", zlib.crc32(part)) for part in parts
    )


def profile_with_red_and_blue_swapped():
    data = ImageCms.ImageCmsProfile(ImageCms.createProfile("sRGB")).tobytes()
    data = data.replace(b"rXYZ", b"????").replace(b"bXYZ", b"rXYZ").replace(b"????", b"bXYZ")
    return data.replace("sRGB".encode("utf-16-be"), "Swap".encode("utf-16-be"))


@pytest.mark.parametrize("ending", ["png", "TIF"])
@pytest.mark.parametrize("dtype", [np.uint8, np.uint16])
@pytest.mark.parametrize("shape", [(5, 7), (5, 7, 3), (5, 7, 4)])
def test_what_is_saved_loads_the_same(tmp_path, shape, dtype, ending):
    image, path = noise(shape, dtype=dtype), tmp_path / f"é <b>.{ending}".replace("<b>", "[b]")
    ts.save_image(path, image)
    loaded = ts.load_image(path)
    assert loaded.dtype == dtype and np.array_equal(loaded, image)
    assert list(tmp_path.iterdir()) == [path]


@pytest.mark.parametrize("orientation", range(1, 9))
def test_every_orientation_comes_out_upright(orientation):
    turns = {2: "FLIP_LEFT_RIGHT", 3: "ROTATE_180", 4: "FLIP_TOP_BOTTOM", 5: "TRANSPOSE", 6: "ROTATE_270"}
    turn = {**turns, 7: "TRANSVERSE", 8: "ROTATE_90"}.get(orientation)
    upright = np.asarray(Image.fromarray(RGB).transpose(Image.Transpose[turn])) if turn else RGB
    exif, tag = Image.Exif(), [(274, "H", 1, orientation, True)]
    exif[274] = orientation
    for data in (
        saved(RGB, "PNG", exif=exif),
        saved(RGB, "WEBP", exif=exif, lossless=True),
        tiff(RGB, extratags=tag),
    ):
        picture = decode(data, "file")
        assert np.array_equal(picture.pixels, upright) and bool(picture.notes) == bool(turn)
    assert np.array_equal(ts.load_image(tiff(RGB * np.uint16(257), extratags=tag)), upright * np.uint16(257))


def test_sixteen_bit_colour_in_other_wrappings():
    planar = tiff(np.moveaxis(DEEP, 2, 0), planarconfig="separate")
    lzw, ppm = (cv2.imencode(ending, DEEP[..., ::-1])[1].tobytes() for ending in (".tif", ".ppm"))
    for data in (planar, lzw, ppm, tiff(DEEP, byteorder=">")):
        assert np.array_equal(ts.load_image(data), DEEP)


@pytest.mark.parametrize("dtype", [np.float16, np.float32, np.float64])
@pytest.mark.parametrize("channels", [(), (3,)])
def test_floats_are_scaled_and_it_says_so(dtype, channels):
    values = np.multiply.outer([[-10, 0, 30, np.nan]], np.ones(channels)).astype(dtype)
    picture = decode(tiff(values), "file")
    assert np.atleast_3d(picture.pixels)[0, :, 0].tolist() == [0, 16384, 65535, 0]
    assert picture.notes == ("Its values, -10 to 30, were scaled to 16 bits.",)


@pytest.mark.parametrize(
    ("bits", "row", "clear"), [(2, b"\x60", 2), (4, b"\x1f", 15), (16, b"\0\1\2\3", 0x203)]
)
def test_one_transparent_grey(bits, row, clear):
    image = ts.load_image(png(2, 1, bits, b"\0" + row, b"tRNS" + struct.pack(">H", clear)))
    assert image[0, :, 3].tolist() == [np.iinfo(image.dtype).max, 0]


def test_a_palette_with_transparency_and_the_first_frame_of_an_animation():
    frames = [Image.fromarray(np.array([[at, 1]], np.uint8)) for at in (0, 2)]
    for frame in frames:
        frame.putpalette([255, 0, 0, 0, 255, 0, 0, 0, 255])
    picture = decode(saved(frames[0], "GIF", save_all=True, append_images=frames[1:], transparency=1), "file")
    assert picture.pixels[0, 0].tolist() == [255, 0, 0, 255] and picture.pixels[0, 1, 3] == 0
    assert "first is used" in picture.notes[0]


def test_profiles_and_cmyk_are_brought_to_srgb():
    profile = profile_with_red_and_blue_swapped()
    shallow, deep = (
        decode(saved(RGB, "PNG", icc_profile=profile), ""),
        decode(tiff(DEEP, iccprofile=profile), ""),
    )
    assert abs(shallow.pixels.astype(int) - RGB[..., ::-1]).max() <= 1
    assert abs(deep.pixels.astype(int) - DEEP[..., ::-1]).max() < 257 and (deep.pixels % 257).any()
    assert shallow.notes == deep.notes == ("Its colours were converted to sRGB.",)
    cyan = decode(saved(Image.new("CMYK", (2, 2), (255, 0, 0, 0)), "TIFF"), "")
    assert cyan.pixels[0, 0].tolist() == [0, 255, 255] and "CMYK" in cyan.notes[0]


@pytest.mark.parametrize(
    ("data", "words"),
    [
        (b"", "is empty"),
        (b"hello", "isn't a picture"),
        (encode(noise((40, 40, 3)))[:900], "cut off"),
        (encode(noise((40, 40, 3), dtype=np.uint16))[:900], "cut off"),
        (saved(noise((40, 40, 3)), "JPEG")[:900], "cut off"),
        (tiff(noise((40, 40, 3), dtype=np.uint16))[:900], "cut off"),
        (png(8001, 8000, 1), "64 megapixels"),
        (png(60_000, 60_000, 1), "64 megapixels"),
    ],
    ids=range(8),
)
def test_a_bad_file_is_named_with_a_remedy(tmp_path, data, words):
    (tmp_path / "IMG.JPG").write_bytes(data)
    with pytest.raises(ts.InputError, match=f"IMG.JPG .*{words}"):
        ts.load_image(tmp_path / "IMG.JPG")


def test_a_file_is_read_by_content_from_a_path_bytes_or_a_stream(tmp_path):
    (tmp_path / "a.jpg").write_bytes(data := encode(RGB))
    assert all(
        np.array_equal(ts.load_image(each), RGB) for each in (str(tmp_path / "a.jpg"), data, io.BytesIO(data))
    )
    with pytest.raises(ts.InputError, match="can't be opened"):
        ts.load_image(tmp_path / "missing.png")


def test_a_refused_save_leaves_the_old_file(tmp_path):
    (tmp_path / "old.jpg").write_bytes(b"old")
    with pytest.raises(ts.InputError, match="16-bit"):
        ts.save_image(tmp_path / "old.jpg", DEEP)
    assert (tmp_path / "old.jpg").read_bytes() == b"old"


@pytest.mark.parametrize(("ending", "longest"), [("webp", 16_383), ("jpg", 65_500)])
def test_a_picture_too_long_for_its_format_is_refused_with_the_limit(tmp_path, ending, longest):
    ts.save_image(tmp_path / f"fits.{ending}", np.zeros((1, longest), np.uint8))
    for shape in ((1, longest + 1), (longest + 1, 1)):
        with pytest.raises(ts.InputError, match=f"at most {longest:,} pixels"):
            ts.save_image(tmp_path / f"long.{ending}", np.zeros(shape, np.uint8))


def exif_with(unit, orientation=1):
    exif = Image.Exif()
    exif.update({282: 300, 283: 150, 296: unit, 274: orientation})
    return exif


@pytest.mark.parametrize(
    ("data", "expected"),
    [
        *((saved(RGB, each, dpi=(300, 150)), (150, 300)) for each in ("PNG", "JPEG", "TIFF", "BMP")),
        *((saved(RGB, each), None) for each in ("PNG", "JPEG", "TIFF", "WEBP", "GIF")),
        (saved(RGB, "TIFF", dpi=(300, 150), compression="jpeg"), (150, 300)),
        (saved(RGB, "WEBP", exif=exif_with(unit=2)), (150, 300)),
        (saved(RGB, "JPEG", exif=exif_with(unit=3)), (381, 762)),
        (saved(RGB, "JPEG", exif=exif_with(unit=1)), None),
        (saved(RGB, "JPEG", exif=exif_with(unit=2, orientation=6)), (300, 150)),
        (tiff(DEEP, resolution=(100, 50), resolutionunit="centimeter"), (127, 254)),
        (tiff(DEEP, resolution=(100, 50), resolutionunit="none"), None),
        (png(1, 1, 8, b"\0\0", b"pHYs" + struct.pack(">IIB", 2000, 1000, 0)), None),
    ],
    ids=range(17),
)
def test_the_stated_resolution_is_told_down_and_across(data, expected):
    assert decode(data, "file").dots_per_inch == expected
