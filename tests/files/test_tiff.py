"""Each odd TIFF must give the same picture as its plain twin."""

import io

import cv2
import numpy as np
import pytest
import tifffile

import texsynth as ts
from tests.references import noise
from texsynth.files.decoding import decode
from texsynth.files.imagefiles import encode

DEPTHS = pytest.mark.parametrize("dtype", [np.uint8, np.uint16])


def tiff(values, photometric="rgb", **options):
    file = io.BytesIO()
    tifffile.imwrite(file, values, photometric=photometric, **options)
    return file.getvalue()


@DEPTHS
@pytest.mark.parametrize("compression", [None, "lzw", "zstd", "deflate", "packbits", "lzma"])
def test_planes_strips_and_tiles_in_each_compression(dtype, compression):
    image = noise((20, 35, 3), dtype=dtype)
    for layout in ({"rowsperstrip": 3}, {"tile": (16, 16)}, {"byteorder": ">"}):
        planar = tiff(np.moveaxis(image, 2, 0), planarconfig="separate", compression=compression, **layout)
        assert np.array_equal(ts.load_image(planar), image)
        assert np.array_equal(ts.load_image(tiff(image, compression=compression, **layout)), image)


@pytest.mark.parametrize(("shape", "photometric"), [((6, 9), "minisblack"), ((6, 9, 3), "rgb")])
def test_compressed_half_floats(random, shape, photometric):
    values = random.random(shape).astype(np.float16)
    image = ts.load_image(tiff(values, photometric, compression="lzw", predictor=True))
    assert np.array_equal(image, np.rint(values.astype(float) * 65535))


@DEPTHS
def test_grey_with_alpha(dtype):
    values = noise((6, 9, 3), dtype=dtype)[..., :2]
    image = ts.load_image(tiff(values, "minisblack", extrasamples=["unassalpha"]))
    assert np.array_equal(image, values[..., [0, 0, 0, 1]])


@pytest.mark.parametrize(("dtype", "white"), [(np.uint8, 255), (np.uint16, 65535), (np.float32, 1)])
def test_premultiplied_alpha(dtype, white):
    fifths = np.array([[[1, 0, 0, 1], [5, 2, 1, 5], [0, 0, 0, 0]]])
    image = ts.load_image(tiff((fifths * white / 5).astype(dtype), extrasamples=["assocalpha"]))
    assert (image / np.iinfo(image.dtype).max * 5).tolist() == [[[5, 0, 0, 1], [5, 2, 1, 5], [0, 0, 0, 0]]]


@DEPTHS
def test_a_spare_channel_is_not_transparency(dtype):
    image = noise((6, 9, 4), dtype=dtype)
    picture = decode(tiff(image, extrasamples=["unspecified"]), "file")
    assert np.array_equal(picture.pixels, image[..., :3]) and "left out" in picture.notes[0]
    spare_first = tiff(image[..., [0, 1, 2, 0, 3]], extrasamples=["unspecified", "unassalpha"])
    assert np.array_equal(ts.load_image(spare_first), image)


def test_a_fourth_channel_with_no_tag_is_transparency():
    image = noise((6, 9, 4), dtype=np.uint16)
    data = tiff(image).replace(b"\x52\x01\x03\x00", b"\xe8\xfd\x03\x00")  # ExtraSamples becomes a private tag
    assert "ExtraSamples" not in tifffile.TiffFile(io.BytesIO(data)).pages.first.tags
    assert np.array_equal(ts.load_image(data), image)


@DEPTHS
def test_white_as_zero(dtype):
    image = noise((6, 9), dtype=dtype)
    assert np.array_equal(ts.load_image(tiff(~image, "miniswhite")), image)


@pytest.mark.parametrize(("bits", "dtype"), [(2, np.uint8), (4, np.uint8), (12, np.uint16), (14, np.uint16)])
def test_odd_depths_reach_white(bits, dtype):
    thirds = np.array([[0, 1, 2, 3]])
    data = tiff((thirds * (2**bits - 1) // 3).astype(dtype), "minisblack", bitspersample=bits)
    assert np.array_equal(ts.load_image(data), thirds * np.iinfo(dtype).max // 3)


def test_a_palette_and_deep_planar_cmyk():
    indices, palette = noise((6, 9)), noise((3, 256))
    data = tiff(indices, "palette", colormap=palette * np.uint16(257))
    assert np.array_equal(ts.load_image(data), palette.T[indices])
    cyan = np.multiply.outer([65535, 0, 0, 0], np.ones((2, 5))).astype(np.uint16)
    data = tiff(cyan, "separated", planarconfig="separate", compression="lzw")
    assert (ts.load_image(data) == [0, 255, 255]).all()


@pytest.mark.parametrize("compression", ["lzw", "zstd", "packbits"])
def test_a_cut_off_file_is_refused(compression):
    with pytest.raises(ts.InputError, match="cut off"):
        ts.load_image(tiff(noise((40, 40, 3), dtype=np.uint16), compression=compression)[:-200])


def test_written_alpha_is_named_and_another_reader_agrees():
    image = noise((6, 9, 4), dtype=np.uint16)
    data = encode(image, "TIFF")
    assert tifffile.TiffFile(io.BytesIO(data)).pages.first.extrasamples == (tifffile.EXTRASAMPLE.UNASSALPHA,)
    assert np.array_equal(cv2.imdecode(np.frombuffer(data, np.uint8), -1)[..., [2, 1, 0, 3]], image)
