"""What a picture file says about itself, and writing that into another file."""

import io
import struct
import zlib
from collections.abc import Iterator
from contextlib import suppress
from dataclasses import dataclass, replace
from typing import Any

import numpy as np
import tifffile
from PIL import ExifTags, Image, TiffImagePlugin

from texsynth.core.images import Array
from texsynth.files.stored import Stored
from texsynth.files.tiff import TIFF_SIGNATURES

_TAG, _GROUPS = ExifTags.Base, (ExifTags.IFD.Exif, ExifTags.IFD.GPSInfo)
# A TIFF's first directory also says how its pixels are laid out. These tags are about the picture.
_TEXT_TAGS = ("ImageDescription", "Make", "Model", "Software", "DateTime", "Artist", "Copyright")
_PNG_SIGNATURE, _PNG_HEADER_END = b"\x89PNG\r\n\x1a\n", 33
_PNG_COLOUR_CHUNKS = (b"gAMA", b"cHRM", b"sRGB", b"cICP")
_INCHES_A_METRE = 1 / 0.0254


@dataclass(frozen=True)
class Metadata:
    profile: bytes | None
    dots_per_inch: tuple[float, float] | None  # down, across
    orientation: int  # of the stored values
    tags: dict[
        int, Any
    ]  # EXIF, with its groups as dictionaries. It has no thumbnail, which would be unmended.
    xmp: bytes | None
    png_chunks: tuple[tuple[bytes, bytes], ...]  # those that state colours in place of a profile

    @property
    def profile_is_grey(self) -> bool:
        return self.profile is not None and self.profile[16:20] == b"GRAY"

    def without_profile(self) -> "Metadata":
        return replace(self, profile=None, png_chunks=())

    def exif_bytes(self) -> bytes | None:
        exif = Image.Exif()
        exif.update(self.tags)
        return exif.tobytes() if self.tags else None


def metadata_of(data: bytes, stored: Stored) -> Metadata:
    tags: dict[int, Any] = {}
    xmp = None
    with suppress(Exception):  # damaged metadata, in any of its many ways, is no reason to lose the picture
        tags, xmp = _read_tags(data)
    orientation = 1 if stored.is_turned else stored.orientation or 1
    if orientation != 1 or _TAG.Orientation in tags:
        tags[_TAG.Orientation] = orientation
    resolution = stored.dots_per_inch
    if resolution and stored.is_turned and (stored.orientation or 1) > 4:
        resolution = resolution[1], resolution[0]
    chunks = tuple(each for each in _png_chunks(data) if each[0] in _PNG_COLOUR_CHUNKS)
    return Metadata(stored.profile, resolution, orientation, tags, xmp, chunks)


def _read_tags(data: bytes) -> tuple[dict[int, Any], bytes | None]:
    if data.startswith(TIFF_SIGNATURES):
        exif = Image.Exif()
        exif.load_from_fp(io.BytesIO(data))
        tags = {int(_TAG[name]): exif[_TAG[name]] for name in _TEXT_TAGS if _TAG[name] in exif}
        xmp = exif.get(_TAG.XMLPacket)
    else:
        image = Image.open(io.BytesIO(data))  # it has been read once, so it is of a known format
        exif = image.getexif()
        tags, xmp = {tag: value for tag, value in exif.items() if tag not in _GROUPS}, image.info.get("xmp")
    for group in _GROUPS:
        if found := {tag: value for tag, value in exif.get_ifd(group).items() if tag != ExifTags.IFD.Interop}:
            tags[group] = found
    trial = Image.Exif()
    trial.update(tags)
    trial.tobytes()  # raises now if it can't be written
    return tags, xmp if isinstance(xmp, bytes) else None


def into_png(png: bytes, metadata: Metadata) -> bytes:
    chunks = list(metadata.png_chunks)
    if metadata.profile:
        chunks.append((b"iCCP", b"ICC profile\0\0" + zlib.compress(metadata.profile)))
    if metadata.dots_per_inch:
        down, across = (min(round(each * _INCHES_A_METRE), 2**31 - 1) for each in metadata.dots_per_inch)
        chunks.append((b"pHYs", struct.pack(">IIB", across, down, 1)))
    if exif := metadata.exif_bytes():
        chunks.append((b"eXIf", exif.removeprefix(b"Exif\0\0")))
    if metadata.xmp:
        chunks.append((b"iTXt", b"XML:com.adobe.xmp\0\0\0\0\0" + metadata.xmp))
    return with_png_chunks(png, chunks)


def with_png_chunks(png: bytes, chunks: list[tuple[bytes, bytes]]) -> bytes:
    """The PNG with these (kind, content) chunks after its header."""
    framed = (
        struct.pack(">I", len(body)) + kind + body + struct.pack(">I", zlib.crc32(kind + body))
        for kind, body in chunks
    )
    return b"".join([png[:_PNG_HEADER_END], *framed, png[_PNG_HEADER_END:]])


def _png_chunks(data: bytes) -> Iterator[tuple[bytes, bytes]]:
    """Those before the pixels."""
    at = len(_PNG_SIGNATURE)
    while data.startswith(_PNG_SIGNATURE) and (kind := data[at + 4 : at + 8]) not in (b"IDAT", b""):
        length = int.from_bytes(data[at : at + 4])
        yield kind, data[at + 8 : at + 8 + length]
        at += length + 12


def write_tiff_with(values: Array, metadata: Metadata, **layout: Any) -> bytes:
    """`layout` is for tifffile, and says what the channels mean."""
    texts = {
        name: str(metadata.tags[_TAG[name]]).encode() for name in _TEXT_TAGS if _TAG[name] in metadata.tags
    }
    software, description = texts.pop("Software", False), texts.pop("ImageDescription", None)
    extras: list[Any] = [(_TAG[name], "s", 0, text) for name, text in texts.items()]
    extras += [(_TAG.Orientation, "H", 1, metadata.orientation)]
    extras += [(_TAG.XMLPacket, "B", len(metadata.xmp), metadata.xmp)] if metadata.xmp else []
    # tifffile writes no EXIF groups. It is given a stand-in for each one's tag, and the group is appended.
    groups = [group for group in _GROUPS if group in metadata.tags]
    extras += [(group - 1, "I", 1, 0) for group in groups]
    file, values = io.BytesIO(), np.atleast_3d(values)
    tifffile.imwrite(
        file,
        values if values.shape[2] > 1 else values[..., 0],
        planarconfig="contig" if values.shape[2] > 1 else None,
        byteorder="<",
        compression="lzw",
        predictor=values.dtype.kind == "u" and values.itemsize <= 2,
        metadata=None,
        software=software,
        description=description,
        iccprofile=metadata.profile,
        resolution=metadata.dots_per_inch and metadata.dots_per_inch[::-1],
        extratags=extras,
        **layout,
    )
    data = bytearray(file.getvalue())
    with tifffile.TiffFile(io.BytesIO(data)) as written:
        entries = [written.pages.first.tags[group - 1].offset for group in groups]
    for group, entry in zip(groups, entries, strict=True):
        data += b"\0" * (len(data) % 2)
        struct.pack_into("<HHII", data, entry, group, 4, 1, len(data))
        directory = TiffImagePlugin.ImageFileDirectory_v2(prefix=b"II", group=group)
        directory.update(metadata.tags[group])
        data += directory.tobytes(len(data))
    return bytes(data)
