"""Writing a mended picture as its original was written: the same values, profile, resolution and EXIF.

The mending is done again on the values that the file stores. So nothing goes to sRGB and back, which would
change every pixel a little, and cut off the colours that sRGB lacks.
"""

import io
import warnings
from collections.abc import Callable

import imagecodecs
import numpy as np
import tifffile
from PIL import Image

from texsynth.core.images import Array
from texsynth.files.decoding import UPRIGHTING, read_stored
from texsynth.files.imagefiles import SAVE_OPTIONS, encode
from texsynth.files.metadata import Metadata, into_png, metadata_of, write_tiff_with
from texsynth.files.tiff import TIFF_SIGNATURES

# Mends an upright picture. With False it only copies values, as the numbers of a palette need.
Mender = Callable[[Array, bool], Array]
_MODES = {1: "L", 3: "RGB", 4: "RGBA"}


def mended_file(original: bytes, mended: Array, mend: Mender, file_format: str) -> bytes:
    """`mended` is the picture in sRGB, for a format that can't hold the original's own values."""
    encode(mended[:1, :1], file_format)  # refuses a depth that the format lacks
    if file_format == "BMP":
        return encode(mended, file_format)
    with warnings.catch_warnings():
        warnings.simplefilter("ignore")  # Pillow warns of odd metadata
        stored = read_stored(original, [])
        metadata = metadata_of(original, stored)
        mirror, turns = UPRIGHTING.get(metadata.orientation, (False, 0))

        def as_stored(upright: Array) -> Array:
            turned = np.rot90(upright, -turns)
            return np.ascontiguousarray(turned[:, ::-1] if mirror else turned)

        def mend_stored(values: Array, blends: bool = True) -> Array:
            return as_stored(mend(np.rot90(values[:, ::-1] if mirror else values, turns), blends))

        if file_format == "TIFF" and original.startswith(TIFF_SIGNATURES) and not stored.is_turned:
            written = _tiff_like(original, mend_stored, metadata)
        else:
            written = _indexed_png_like(original, mend_stored, metadata) if file_format == "PNG" else None
        if written is not None:
            return written
        is_cmyk = stored.colour.shape[2:] == (4,)
        if is_cmyk and (file_format not in ("JPEG", "TIFF") or stored.alpha is not None):
            return _write(as_stored(mended), False, file_format, metadata.without_profile())
        if is_cmyk:
            return _write(_plane_by_plane(stored.colour, mend_stored), True, file_format, metadata)
        if stored.alpha is None:
            return _write(mend_stored(stored.colour), False, file_format, metadata)
        is_grey = stored.colour.ndim == 2 or metadata.profile_is_grey
        values = mend_stored(
            np.dstack([stored.colour] * (3 if stored.colour.ndim == 2 else 1) + [stored.alpha])
        )
        if file_format == "JPEG":
            encode(
                values[values[..., 3] == values[..., 3].min()][None, :1], file_format
            )  # refuses transparency
            return _write(values[..., 0] if is_grey else values[..., :3], False, file_format, metadata)
        return _write(values[..., 2:] if is_grey else values, False, file_format, metadata)


def _tiff_like(original: bytes, mend: Mender, metadata: Metadata) -> bytes | None:
    """With the original's own kind of numbers and channels, whatever they mean."""
    with tifffile.TiffFile(io.BytesIO(original)) as file:
        page = file.pages.first
        values = np.concatenate(page.asarray(squeeze=False)[:, 0], axis=2)
        if page.bitspersample != 8 * values.itemsize:
            return None
        layout = {"photometric": page.photometric, "extrasamples": page.extrasamples or None}
        if page.photometric == tifffile.PHOTOMETRIC.PALETTE:
            return write_tiff_with(mend(values, False), metadata, colormap=page.colormap, **layout)
        is_picture = page.photometric == tifffile.PHOTOMETRIC.RGB and page.extrasamples in ((), (2,))
        values = mend(values, True) if is_picture else _plane_by_plane(values, mend)
        return write_tiff_with(values, metadata, **layout)


def _indexed_png_like(original: bytes, mend: Mender, metadata: Metadata) -> bytes | None:
    """In a label map, the numbers are what matters, and the palette only shows them."""
    if not original.startswith((b"\x89PNG", b"GIF8", b"BM")):
        return None
    image = Image.open(io.BytesIO(original), formats=["PNG", "GIF", "BMP"])
    if image.mode not in ("P", "1"):
        return None
    filled, file = Image.fromarray(mend(np.asarray(image), False)), io.BytesIO()
    if image.mode == "P":
        filled.putpalette(image.getpalette() or [])
    filled.save(file, "PNG", transparency=image.info.get("transparency"))
    return into_png(file.getvalue(), metadata)


def _plane_by_plane(values: Array, mend: Mender) -> Array:
    """For channels of which the fourth is no transparency."""
    return np.dstack([mend(plane, True) for plane in np.moveaxis(values, 2, 0)])


def _write(values: Array, is_cmyk: bool, file_format: str, metadata: Metadata) -> bytes:
    values = np.ascontiguousarray(values)
    channels = np.atleast_3d(values).shape[2]
    if file_format == "PNG":
        return into_png(bytes(imagecodecs.png_encode(values, level=2 if values.size > 3e6 else 6)), metadata)
    if file_format == "TIFF":
        photometric = "separated" if is_cmyk else "rgb" if channels > 2 else "minisblack"
        extras = ["unassalpha"] if channels in (2, 4) and not is_cmyk else None
        return write_tiff_with(values, metadata, photometric=photometric, extrasamples=extras)
    mode = "CMYK" if is_cmyk else _MODES.get(channels, "LA")
    if file_format == "WEBP" and channels < 3:  # it has no grey
        metadata = metadata.without_profile()
    options = {"icc_profile": metadata.profile, "exif": metadata.exif_bytes(), "xmp": metadata.xmp}
    if metadata.dots_per_inch:
        options["dpi"] = metadata.dots_per_inch[::-1]  # type: ignore[assignment]
    if file_format == "JPEG":  # a segment holds under 64 kB
        options |= {name: None for name in ("exif", "xmp") if len(options[name] or b"") > 65_000}
    file, image = io.BytesIO(), Image.frombytes(mode, values.shape[1::-1], values.tobytes())
    image.save(file, file_format, **SAVE_OPTIONS[file_format], **{k: v for k, v in options.items() if v})
    return file.getvalue()
