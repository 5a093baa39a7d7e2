"""From a picture file's bytes to upright sRGB pixels."""

import io
import re
import warnings
from dataclasses import dataclass

import cv2
import numpy as np
import pi_heif
import tifffile
from PIL import ExifTags, Image, ImageCms, UnidentifiedImageError

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import Array, check_image, swap_red_and_blue, to_8_bit

pi_heif.register_heif_opener()

# Naming them keeps a file from reaching Pillow's rarer readers, one of which runs another program.
_READABLE = ("PNG", "JPEG", "GIF", "BMP", "TIFF", "WEBP", "AVIF", "HEIF", "PPM")
_TIFF_SIGNATURES = (b"II*\0", b"MM\0*", b"II+\0", b"MM\0+")
_SRGB = ImageCms.createProfile("sRGB")
_SEVERAL = "It holds several pictures, and the first is used."
_TURNED = "It was turned upright."

# For each EXIF orientation: whether to mirror left to right, then how many quarter turns anticlockwise.
_UPRIGHTING = {2: (True, 0), 3: (False, 2), 4: (True, 2), 5: (True, 1), 6: (False, 3), 7: (True, 3)}
_UPRIGHTING[8] = (False, 1)


@dataclass(frozen=True)
class Picture:
    pixels: Array
    notes: tuple[str, ...]  # a sentence for each conversion made


def decode(data: bytes, name: str) -> Picture:
    """`name` is for messages."""
    if not data:
        raise InputError(f"{name} is empty. Save or download the picture again.")
    notes: list[str] = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("ignore")  # Pillow warns of odd metadata, and of sizes checked here
            pixels = _read_deep_tiff(data, notes) if data.startswith(_TIFF_SIGNATURES) else None
            pixels = check_image(_read_with_pillow(data, notes) if pixels is None else pixels)
    except Image.DecompressionBombError:
        raise InputError(
            f"{name} has more than {limits.DECODED_PIXELS // 10**6} megapixels. Crop it or scale it down."
        ) from None
    except UnidentifiedImageError:
        raise InputError(
            f"{name} isn't a picture that texsynth can read. Save it as PNG or JPEG, and try again."
        ) from None
    except MemoryError:
        raise InputError(f"{name} is too large for this computer's memory. Scale it down.") from None
    except Exception as error:  # decoders raise all sorts on damaged data
        raise InputError(f"{name} is damaged or cut off. Save or download the picture again.") from error
    return Picture(np.require(pixels, requirements=["C", "W"]), tuple(notes))


def _check_size(width: int, height: int) -> None:
    if width * height > limits.DECODED_PIXELS:
        raise Image.DecompressionBombError


def _read_deep_tiff(data: bytes, notes: list[str]) -> Array | None:
    """Colour of more than 8 bits, and unusual floats, which Pillow would cut down or refuse."""
    with tifffile.TiffFile(io.BytesIO(data)) as file:
        page = file.pages.first
        is_colour = page.photometric == tifffile.PHOTOMETRIC.RGB and page.samplesperpixel in (3, 4)
        is_odd_float = page.samplesperpixel == 1 and page.dtype in (np.float16, np.float64)
        if page.bitspersample <= 8 or not (is_colour or is_odd_float):
            return None
        _check_size(page.imagewidth, page.imagelength * page.imagedepth)
        notes += [_SEVERAL] * file.pages.is_multipage
        orientation = page.tags.valueof("Orientation")
        try:
            values = page.asarray()
            values = _upright(np.moveaxis(values, 0, 2) if page.axes == "SYX" else values, orientation, notes)
        except (ValueError, ImportError, NotImplementedError):  # a compression that only OpenCV has
            values = _read_with_opencv(data)  # it turns a TIFF upright itself
            notes += [_TURNED] * (orientation in _UPRIGHTING)
        return _deep_to_srgb(_fit_to_16_bits(values, notes), page.iccprofile, notes)


def _read_with_opencv(data: bytes) -> Array:
    return swap_red_and_blue(cv2.imdecode(np.frombuffer(data, np.uint8), cv2.IMREAD_UNCHANGED))


def _read_with_pillow(data: bytes, notes: list[str]) -> Array:
    Image.init()
    image = Image.open(io.BytesIO(data), formats=[each for each in _READABLE if each in Image.OPEN])
    _check_size(*image.size)
    notes += [_SEVERAL] * getattr(image, "is_animated", False)
    # Pillow turns these two upright as it loads them.
    if image.format == "TIFF" and image.getexif().get(ExifTags.Base.Orientation) in _UPRIGHTING:
        notes.append(_TURNED)
    if image.format == "HEIF":
        notes += [_TURNED] * (image.info.get("original_orientation") in _UPRIGHTING)
        notes += ["It was reduced to 8 bits."] * (image.info.get("bit_depth", 8) > 8)
    image.load()
    return _upright(_pixels_of(image, data, notes), image.getexif().get(ExifTags.Base.Orientation), notes)


def _pixels_of(image: Image.Image, data: bytes, notes: list[str]) -> Array:
    png_bits = data[24] if image.format == "PNG" else 0  # from the header
    is_deep_ppm = image.format == "PPM" and re.match(rb"P[36](?:\s|#.*\n|\d)+?\s65535\s", data[:1000])
    if image.mode in ("RGB", "RGBA", "LA") and (png_bits == 16 or is_deep_ppm):
        return _deep_to_srgb(_read_with_opencv(data), image.info.get("icc_profile"), notes)
    if image.mode.startswith(("I", "F")):
        colour = _fit_to_16_bits(np.asarray(image), notes)
    else:
        colour = np.asarray(_to_srgb(image, image.info.get("icc_profile"), notes))
    if not image.has_transparency_data:
        return colour
    if png_bits and image.mode in (
        "L",
        "I",
        "I;16",
    ):  # one grey is transparent, named in the file's own depth
        white = np.iinfo(colour.dtype).max
        clear = image.info["transparency"] * white // (2**png_bits - 1)
        alpha = ((colour != clear) * white).astype(colour.dtype)
    else:
        alpha = np.asarray(image.convert("RGBA").getchannel("A"))
    return np.dstack([colour] * (3 if colour.ndim == 2 else 1) + [alpha])


def _fit_to_16_bits(values: Array, notes: list[str]) -> Array:
    if values.dtype.kind != "f" and values.min() >= 0 and values.max() <= 65535:
        return values.astype(np.uint16)
    if values.ndim == 3 and values.shape[2] == 4:  # alpha has a scale of its own
        return np.dstack([_fit_to_16_bits(values[..., :3], notes), _fit_to_16_bits(values[..., 3], [])])
    finite = values[np.isfinite(values)]
    low, high = (float(finite.min()), float(finite.max())) if finite.size else (0.0, 1.0)
    if low >= 0 and high <= 1:
        low, high = 0.0, 1.0
    notes.append(f"Its values, {low:g} to {high:g}, were scaled to 16 bits.")
    values = np.nan_to_num(values.astype(np.float64), copy=False, nan=low, posinf=high, neginf=low)
    return np.rint((values - low) / ((high - low) or 1) * 65535).astype(np.uint16)


def _to_srgb(image: Image.Image, icc_profile: bytes | None, notes: list[str]) -> Image.Image:
    """The colour of an 8-bit picture, as grey or sRGB."""
    if image.mode in ("1", "L", "LA"):
        return image.convert("L")
    colour = image if image.mode in ("CMYK", "RGB") else image.convert("RGB")
    if icc_profile:
        try:
            profile = ImageCms.ImageCmsProfile(io.BytesIO(icc_profile))
            if not ImageCms.getProfileDescription(profile).startswith("sRGB"):
                colour = ImageCms.profileToProfile(colour, profile, _SRGB, outputMode="RGB") or colour
                notes.append("Its colours were converted to sRGB.")
        except (OSError, ImageCms.PyCMSError):
            notes.append("Its colour profile couldn't be used, so the colours may be a little off.")
    if colour.mode == "CMYK":
        notes.append("It was converted from CMYK to RGB.")
        return colour.convert("RGB")
    return colour


def _deep_to_srgb(pixels: Array, icc_profile: bytes | None, notes: list[str]) -> Array:
    """Pillow converts only 8 bits. What that does to each pixel is added to its 16, which keeps the fine steps."""
    if not icc_profile or pixels.ndim == 2:
        return pixels
    rough = np.ascontiguousarray(to_8_bit(pixels[..., :3]))
    change = np.asarray(_to_srgb(Image.fromarray(rough), icc_profile, notes)).astype(np.int32) - rough
    pixels[..., :3] = (pixels[..., :3] + 257 * change).clip(0, 65535)
    return pixels


def _upright(pixels: Array, orientation: int | None, notes: list[str]) -> Array:
    if orientation not in _UPRIGHTING:
        return pixels
    notes.append(_TURNED)
    mirror, turns = _UPRIGHTING[orientation]
    return np.rot90(pixels[:, ::-1] if mirror else pixels, turns)
