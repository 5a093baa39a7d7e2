"""From the colours that a file states to sRGB, by Little CMS."""

import io

import imagecodecs
import numpy as np
from PIL import Image, ImageCms

from texsynth.core.images import Array

CONVERTED = "Its colours were converted to sRGB."
_UNUSABLE = "Its colour profile couldn't be used, so the colours may be a little off."
_PROFILE_SPACE = slice(16, 20)  # in an ICC header

# Colours on which a profile is tried. They crowd toward black, where curves differ most.
_LEVELS = np.rint(np.linspace(0, 1, 12) ** 2 * 65535).astype(np.uint16)
_PROBES = np.stack(np.meshgrid(_LEVELS, _LEVELS, _LEVELS), axis=-1).reshape(1, -1, 3)

# A file without a profile may name its colours by the numbers of ITU-T H.273.
_D65 = 0.3127, 0.3290
_P3 = (0.680, 0.320), (0.265, 0.690), (0.150, 0.060)
_BT709 = (0.640, 0.330), (0.300, 0.600), (0.150, 0.060)
_PRIMARIES = {  # white, red, green and blue, as x and y
    1: (_D65, *_BT709),  # as in sRGB
    2: (_D65, *_BT709),  # not stated
    5: (_D65, (0.640, 0.330), (0.290, 0.600), (0.150, 0.060)),  # PAL
    6: (_D65, (0.630, 0.340), (0.310, 0.595), (0.155, 0.070)),  # NTSC
    9: (_D65, (0.708, 0.292), (0.170, 0.797), (0.131, 0.046)),  # BT.2020
    11: ((0.314, 0.351), *_P3),  # cinema P3
    12: (_D65, *_P3),  # Display P3
}
_GAMMAS = {4: 2.2, 5: 2.8, 8: 1.0}
_SHOWN_AS_SRGB = (1, 2, 6, 13, 14, 15)  # sRGB's own curve, television's, and none stated


def to_srgb(colour: Array, profile: bytes | None, notes: list[str]) -> Array:
    """Grey as it is, and RGB or CMYK as sRGB of the same depth."""
    if colour.ndim == 2:
        return colour
    is_cmyk = colour.shape[2] == 4
    if profile and profile[_PROFILE_SPACE] != b"GRAY":
        try:
            if is_cmyk or not _acts_as_srgb(profile):
                colour = _convert(colour, profile)
                notes.append(CONVERTED)
        except (imagecodecs.CmsError, ImageCms.PyCMSError, ValueError):
            notes.append(_UNUSABLE)
    if colour.shape[2] == 4:
        notes.append("It was converted from CMYK to RGB.")
        return np.asarray(_to_pillow(colour).convert("RGB"))
    return colour


def profile_for(primaries: int, transfer: int, notes: list[str]) -> bytes | None:
    """The ICC profile that a pair of H.273 numbers stands for."""
    if primaries not in _PRIMARIES or transfer not in (*_GAMMAS, *_SHOWN_AS_SRGB):
        notes.append(
            "It is in HDR or in rare colours, which weren't converted. Export it as sRGB if it looks wrong."
        )
        return None
    white, *corners = ((x, y, 1.0) for x, y in _PRIMARIES[primaries])
    levels = np.linspace(0, 1, 4096)
    if transfer in _GAMMAS:
        light = levels ** _GAMMAS[transfer]
    else:
        light = np.where(levels <= 0.04045, levels / 12.92, ((levels + 0.055) / 1.055) ** 2.4)
    return imagecodecs.cms_profile(
        "rgb", whitepoint=white, primaries=sum(corners, ()), transferfunction=light.astype(np.float32)
    )


def _acts_as_srgb(profile: bytes) -> bool:
    """Whether it moves no colour by an 8-bit level. Such a picture keeps its exact values."""
    return bool(np.abs(_convert(_PROBES, profile).astype(int) - _PROBES).max() < 257)


def _convert(colour: Array, profile: bytes) -> Array:
    if colour.dtype == np.uint8:
        srgb = ImageCms.createProfile("sRGB")
        return np.asarray(
            ImageCms.profileToProfile(_to_pillow(colour), io.BytesIO(profile), srgb, outputMode="RGB")
        )
    # Pillow has no 16-bit colour. The optimised transform is a coarse table, which is off in the shadows.
    return imagecodecs.cms_transform(
        np.ascontiguousarray(colour),
        profile,
        imagecodecs.cms_profile("srgb"),
        colorspace="rgb",
        outcolorspace="rgb",
        planar=False,
        flags=imagecodecs.CMS.FLAGS.NOOPTIMIZE,
    )


def _to_pillow(colour: Array) -> Image.Image:
    height, width, channels = colour.shape
    return Image.frombytes("CMYK" if channels == 4 else "RGB", (width, height), colour.tobytes())
