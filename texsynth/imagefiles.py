"""Reading and writing picture files."""

import io
import os
import uuid
import warnings
from contextlib import suppress
from dataclasses import dataclass
from pathlib import Path
from typing import BinaryIO

import cv2
import numpy as np
import pi_heif
from PIL import ExifTags, Image, ImageCms, UnidentifiedImageError

from texsynth import limits
from texsynth.errors import InputError
from texsynth.images import Array, check_image, has_alpha
from texsynth.result import Result

pi_heif.register_heif_opener()

# Naming them keeps a file from reaching Pillow's rarer readers, one of which runs another program.
_READABLE = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "AVIF", "HEIF", "PPM")
_WRITABLE = {".png": "PNG", ".tif": "TIFF", ".tiff": "TIFF", ".jpg": "JPEG", ".jpeg": "JPEG"}
_WRITABLE |= {".webp": "WEBP", ".bmp": "BMP"}
_SAVE_OPTIONS: dict[str, dict[str, object]] = {
    "JPEG": {"quality": 95, "subsampling": 0},
    "WEBP": {"lossless": True, "exact": True},
}
_SRGB = ImageCms.createProfile("sRGB")

# For each EXIF orientation: whether to mirror left to right, then how many quarter turns anticlockwise.
_UPRIGHTING = {2: (True, 0), 3: (False, 2), 4: (True, 2), 5: (True, 1), 6: (False, 3), 7: (True, 3)}
_UPRIGHTING[8] = (False, 1)


@dataclass(frozen=True)
class Picture:
    pixels: Array
    notes: tuple[str, ...]  # a sentence for each conversion made


def load_image(file: str | os.PathLike[str] | bytes | BinaryIO) -> Array:
    """Read a picture from a path, bytes or an open binary file, going by its content and not its name.

    Returns upright (H, W) grey, (H, W, 3) RGB or (H, W, 4) RGBA pixels: uint16 where the file is 16 bits
    deep, and otherwise uint8.

    Raises:
        InputError: The file is missing, empty, damaged, too large or not a picture.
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


def decode(data: bytes, name: str) -> Picture:
    """Turn a file's bytes into pixels. `name` is for messages."""
    if not data:
        raise InputError(f"{name} is empty. Save or download the picture again.")
    notes: list[str] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of odd metadata, and of sizes checked here
            image = Image.open(io.BytesIO(data), formats=[f for f in _READABLE if _can_open(f)])
            if image.width * image.height > limits.DECODED_PIXELS:
                raise Image.DecompressionBombError
            pixels = _upright(_read_pixels(image, data, notes), image, notes)
    except Image.DecompressionBombError:
        raise InputError(
            f"{name} has more than {limits.DECODED_PIXELS // 10**6} megapixels. Crop it or scale it down."
        ) from None
    except UnidentifiedImageError:
        raise InputError(
            f"{name} isn't a picture that texsynth can read. Save it as PNG or JPEG, and try again."
        ) from None
    except Exception as error:  # decoders raise all sorts on damaged data
        raise InputError(f"{name} is damaged or cut off. Save or download the picture again.") from error
    return Picture(np.array(pixels, order="C"), tuple(notes))


def _can_open(file_format: str) -> bool:
    Image.init()
    return file_format in Image.OPEN


def _read_pixels(image: Image.Image, data: bytes, notes: list[str]) -> Array:
    is_deep = _has_deep_colour(image, data)
    if getattr(image, "n_frames", 1) > 1:
        notes.append("It holds several pictures, and the first is used.")
    image.load()
    if is_deep:
        flags = cv2.IMREAD_UNCHANGED  # which also leaves the orientation to us, except in a TIFF
        deep = cv2.imdecode(np.frombuffer(data, np.uint8), flags)
        if deep is not None and deep.dtype == np.uint16:
            return _swap_red_and_blue(deep)
    if image.mode.startswith("I;16"):
        return np.asarray(image).astype(np.uint16)
    if image.mode in ("I", "F"):
        return _fit_to_16_bits(np.asarray(image), notes)

    alpha = np.asarray(image.convert("RGBA"))[..., 3] if image.has_transparency_data else None
    colour = np.asarray(_to_srgb(image, notes))
    if alpha is None:
        return colour
    return np.dstack([colour] * (3 if colour.ndim == 2 else 1) + [alpha])


def _has_deep_colour(image: Image.Image, data: bytes) -> bool:
    """Whether the file has 16-bit channels that Pillow would cut to 8."""
    if image.mode not in ("RGB", "RGBA", "LA"):
        return False
    if image.format == "PNG":
        return data[24] == 16  # the bit depth in the header
    return image.format == "TIFF" and 16 in np.atleast_1d(image.getexif().get(ExifTags.Base.BitsPerSample, 8))


def _fit_to_16_bits(values: Array, notes: list[str]) -> Array:
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    if values.dtype.kind != "f" and low >= 0 and high <= 65535:
        return values.astype(np.uint16)
    if low >= 0 and high <= 1:
        low, high = 0.0, 1.0
    notes.append(f"Its values, {low:g} to {high:g}, were scaled to 16 bits.")
    values = np.nan_to_num(values.astype(np.float64), nan=low, posinf=high, neginf=low)
    return np.rint((values - low) / ((high - low) or 1) * 65535).astype(np.uint16)


def _to_srgb(image: Image.Image, notes: list[str]) -> Image.Image:
    """The colour of an 8-bit picture, as grey or sRGB."""
    if image.mode in ("1", "L", "LA"):
        return image.convert("L")
    colour = image if image.mode == "CMYK" else image.convert("RGB")
    if image.info.get("icc_profile"):
        try:
            profile = ImageCms.ImageCmsProfile(io.BytesIO(image.info["icc_profile"]))
            if not ImageCms.getProfileDescription(profile).startswith("sRGB"):
                colour = ImageCms.profileToProfile(colour, profile, _SRGB, outputMode="RGB") or colour
                notes.append("Its colours were converted to sRGB.")
        except (OSError, ImageCms.PyCMSError):
            notes.append("Its colour profile couldn't be used, so the colours may be a little off.")
    if colour.mode == "CMYK":
        notes.append("It was converted from CMYK to RGB.")
    return colour.convert("RGB")


def _upright(pixels: Array, image: Image.Image, notes: list[str]) -> Array:
    orientation = image.getexif().get(ExifTags.Base.Orientation)
    if orientation not in _UPRIGHTING:
        return pixels
    notes.append("It was turned upright.")
    mirror, turns = _UPRIGHTING[orientation]
    return np.rot90(pixels[:, ::-1] if mirror else pixels, turns)


def _swap_red_and_blue(pixels: Array) -> Array:
    """Between RGB(A) and OpenCV's BGR(A)."""
    return pixels if pixels.ndim == 2 else pixels[..., [2, 1, 0, 3][: pixels.shape[2]]]


def encode(pixels: Array, file_format: str = "PNG") -> bytes:
    """The bytes of a picture file, with the image's depth and alpha."""
    if pixels.dtype == np.uint16:
        if file_format not in ("PNG", "TIFF"):
            raise InputError(f"{file_format} can't hold a 16-bit image. Save it as .png or .tif.")
        return cv2.imencode("." + file_format.lower(), _swap_red_and_blue(pixels))[1].tobytes()
    if has_alpha(pixels) and file_format in ("JPEG", "BMP"):
        if pixels[..., 3].min() < 255:
            raise InputError(f"{file_format} can't hold transparency. Save it as .png, .tif or .webp.")
        pixels = pixels[..., :3]
    file = io.BytesIO()
    Image.fromarray(pixels).save(file, file_format, **_SAVE_OPTIONS.get(file_format, {}))
    return file.getvalue()


def save_image(path: str | os.PathLike[str], image: Array | Result) -> None:
    """Write an image or a result, in the format that the name's ending says: PNG, TIFF, JPEG, WebP or BMP.

    Raises:
        InputError: The format is unknown or would lose depth or transparency, or the path can't be written.
    """
    if not isinstance(path, str | os.PathLike):
        raise InputError(f"save_image takes a path first, then the image, but got {type(path).__name__}.")
    pixels = check_image(image.image if isinstance(image, Result) else image)
    write_file(path, encode(pixels, format_for(path)))


def format_for(path: str | os.PathLike[str]) -> str:
    if Path(path).suffix.lower() not in _WRITABLE:
        raise InputError(f"Can't tell a format from the name {path}. End it in {', '.join(_WRITABLE)}.")
    return _WRITABLE[Path(path).suffix.lower()]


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
