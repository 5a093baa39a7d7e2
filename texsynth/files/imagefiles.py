"""Reading and writing picture files."""

import io
import os
import re
import uuid
from contextlib import suppress
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np
from PIL import Image

from texsynth.core.errors import InputError
from texsynth.core.images import (
    Array,
    Size,
    check_image,
    describe_size,
    has_alpha,
    size_of,
    swap_red_and_blue,
)
from texsynth.core.result import Result
from texsynth.files.decoding import decode
from texsynth.files.tiff import write_tiff

_WRITABLE = {".png": "PNG", ".tif": "TIFF", ".tiff": "TIFF", ".jpg": "JPEG", ".jpeg": "JPEG"}
_WRITABLE |= {".webp": "WEBP", ".bmp": "BMP"}
SAVE_OPTIONS: dict[str, dict[str, object]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
}
_LONGEST_SIDES = {"WEBP": 16_383, "JPEG": 65_500}
_LARGE_PNG_PIXELS = 1_000_000  # from here on, tight packing takes seconds and saves little


def load_image(file: str | os.PathLike[str] | bytes | BinaryIO) -> Array:
    """Read a picture from a path, bytes or an open binary file, going by its content and not its name.

    Returns upright (H, W) grey, (H, W, 3) RGB or (H, W, 4) RGBA pixels: uint16 where the file is 16 bits
    deep, and otherwise uint8.

    Raises:
        InputError: The file is missing, empty, damaged, too large or not a picture.

    Example:
        >>> import texsynth as ts
        >>> ts.load_image(b"P5 3 2 255 abcdef").tolist()  # a grey PNM file, 3 pixels wide and 2 high
        [[97, 98, 99], [100, 101, 102]]
    """
    if isinstance(file, bytes | bytearray | memoryview):
        return decode(bytes(file), "The file").pixels
    if isinstance(file, str | os.PathLike):
        return decode(read_file(file), os.fspath(file)).pixels
    if not hasattr(file, "read"):
        raise InputError(f"Can't read a picture from {type(file).__name__}. Give a path, bytes or a file.")
    name = str(getattr(file, "name", "The file"))
    try:
        data = file.read()
    except (OSError, ValueError):
        data = None
    if not isinstance(data, bytes):
        raise InputError(f"{name} isn't open for reading bytes. Open it with mode 'rb'.")
    return decode(data, name).pixels


def read_file(path: str | os.PathLike[str]) -> bytes:
    try:
        return Path(path).read_bytes()
    except (OSError, ValueError) as error:
        cause = getattr(error, "strerror", None) or "its name isn't valid"
        raise InputError(f"{path} can't be opened: {cause}. Check the path, and that it's a file.") from None


def encode(pixels: Array, file_format: str = "PNG") -> bytes:
    """The bytes of a picture file, with the image's depth and alpha."""
    check_format_holds(size_of(pixels), file_format)
    if file_format == "TIFF":
        return write_tiff(pixels)
    if pixels.dtype == np.uint16:
        if file_format != "PNG":
            raise InputError(f"{file_format} can't hold a 16-bit image. Save it as .png or .tif.")
        return cv2.imencode(".png", swap_red_and_blue(pixels))[1].tobytes()
    if has_alpha(pixels) and file_format in ("JPEG", "BMP"):
        if pixels[..., 3].min() < 255:
            raise InputError(f"{file_format} can't hold transparency. Save it as .png, .tif or .webp.")
        pixels = pixels[..., :3]
    file, options = io.BytesIO(), SAVE_OPTIONS.get(file_format, {})
    if file_format == "PNG" and pixels.shape[0] * pixels.shape[1] >= _LARGE_PNG_PIXELS:
        options = {"compress_level": 2}
    Image.fromarray(pixels).save(file, file_format, **options)
    return file.getvalue()


def check_format_holds(size: Size, file_format: str) -> None:
    if file_format in _LONGEST_SIDES and max(size) > _LONGEST_SIDES[file_format]:
        raise InputError(
            f"{file_format} holds at most {_LONGEST_SIDES[file_format]:,} pixels a side, and the picture is "
            f"{describe_size(size)}. Save it as .png or .tif, or reduce the size."
        )


def save_image(path: str | os.PathLike[str], image: Array | Result) -> None:
    """Write an image or a result, in the format that the name's ending says: PNG, TIFF, JPEG, WebP or BMP.

    Raises:
        InputError: The format is unknown or can't hold the image, or the path can't be written.

    Example:
        >>> import tempfile, numpy as np, texsynth as ts
        >>> with tempfile.TemporaryDirectory() as folder:
        ...     ts.save_image(f"{folder}/heights.png", np.uint16([[0, 40000]]))
        ...     ts.load_image(f"{folder}/heights.png").tolist()
        [[0, 40000]]
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"save_image takes a path first, then the image, but got {type(path).__name__}.")
    pixels = check_image(image.image if isinstance(image, Result) else image)
    write_file(path, encode(pixels, format_for(path)))


def format_for(path: str | os.PathLike[str]) -> str:
    if Path(path).suffix.lower() not in _WRITABLE:
        raise InputError(f"Can't tell a format from the name {path}. End it in {', '.join(_WRITABLE)}.")
    return _WRITABLE[Path(path).suffix.lower()]


def safe_in_name(text: str) -> str:
    """Text for part of a file's name, on any system."""
    return re.sub(r"[^\w.-]+", "-", text)


def write_file(path: str | os.PathLike[str], data: bytes) -> None:
    """Write beside the file and then rename, so that a failure or an interruption spoils nothing."""
    target = Path(os.path.realpath(path))
    draft = target.with_name(f".{uuid.uuid4().hex}.part")
    try:
        draft.write_bytes(data)
        os.replace(draft, target)
    except OSError as error:
        raise InputError(
            f"{path} can't be written: {error.strerror}. Choose an existing folder that you can write to."
        ) from None
    finally:
        with suppress(OSError):
            draft.unlink()
