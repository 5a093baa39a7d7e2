"""What counts as an image or a size, and conversions between the kinds of image."""

import re
from numbers import Integral
from typing import Any

import cv2
import numpy as np
from numpy.typing import NDArray

from texsynth.core import limits
from texsynth.core.errors import InputError, shown

Array = NDArray[Any]
Size = tuple[int, int]
Position = tuple[int, int]

_TRACE = 1e-6  # of alpha, so that a fully transparent pixel still keeps its colour


def check_image(image: object, name: str = "image") -> Array:
    """Return `image` as a native-order array of grey, RGB or RGBA pixels, 8 or 16 bits deep."""
    if not isinstance(image, np.ndarray):
        raise InputError(
            f"The {name} must be a NumPy array, not {type(image).__name__}. "
            "Read a file with texsynth.load_image, or convert a picture with numpy.asarray."
        )
    if image.dtype.kind != "u" or image.dtype.itemsize > 2:
        raise InputError(
            f"The {name} holds {image.dtype} values, but must hold uint8 (0–255) or uint16 (0–65535). "
            "Scale it to one of those ranges and convert it with astype."
        )
    if not (image.ndim == 2 or (image.ndim == 3 and image.shape[2] in (3, 4))) or image.size == 0:
        raise InputError(
            f"The {name} has shape {image.shape}. Give at least one pixel, as (height, width) for grey, "
            "(height, width, 3) for RGB or (height, width, 4) for RGBA."
        )
    return np.asarray(image, dtype=image.dtype.newbyteorder("="))


def check_sample(sample: object) -> Array:
    """Return a private copy of the sample, so that a result outlives changes to the caller's array."""
    checked = check_image(sample, "sample")
    if checked.shape[0] * checked.shape[1] > limits.SAMPLE_PIXELS:
        raise InputError(
            f"The sample is {describe_size(checked.shape)} pixels, and the limit is "
            f"{limits.SAMPLE_PIXELS:,} in all. Crop it or scale it down: 64 to 256 pixels a side works best."
        )
    return np.array(checked, order="C")


def check_photograph(image: object) -> Array:
    """Return a picture that is to be mended, copied unless it is read-only."""
    checked = check_image(image)
    if checked.shape[0] * checked.shape[1] > limits.DECODED_PIXELS:
        raise InputError(
            f"The picture is {describe_size(checked.shape)} pixels, and the limit is "
            f"{limits.DECODED_PIXELS:,} in all. Crop it or scale it down."
        )
    return checked.copy() if checked.flags.writeable else np.ascontiguousarray(checked)


def check_size(size: Any) -> Size:
    """Return an output size as (rows, columns). One number stands for a square."""
    sides = (size, size) if isinstance(size, Integral) else size
    if (
        not (isinstance(sides, tuple | list) or (isinstance(sides, np.ndarray) and sides.ndim == 1))
        or len(sides) != 2
        or not all(isinstance(side, Integral) and not isinstance(side, bool) for side in sides)
    ):
        raise InputError(f"The size {shown(size)} isn't two whole numbers. Give (height, width) in pixels.")
    rows, columns = int(sides[0]), int(sides[1])
    for name, side in (("height", rows), ("width", columns)):
        if not 1 <= side <= limits.OUTPUT_SIDE:
            raise InputError(
                f"The output size has a {name} of {shown(side)}. "
                f"Choose a {name} from 1 to {limits.OUTPUT_SIDE} pixels."
            )
    if rows * columns > limits.OUTPUT_PIXELS:
        raise InputError(
            f"The output size {columns} × {rows} is over the limit of {limits.OUTPUT_PIXELS:,} pixels. "
            "Reduce the width or the height."
        )
    return rows, columns


def size_from_text(text: str) -> Size:
    """Read "width x height", or one number for a square, as (rows, columns)."""
    match = re.fullmatch(r"\s*(\d{1,12})\s*(?:[xX×]\s*(\d{1,12})\s*)?", text)
    if match is None:
        raise InputError(f"The size can't be {shown(text)}. Give width x height in pixels, such as 256x128.")
    return check_size((int(match[2] or match[1]), int(match[1])))


def size_to_text(size: Size) -> str:
    return f"{size[1]}x{size[0]}"


def size_of(image: Array) -> Size:
    return image.shape[0], image.shape[1]


def describe_size(shape: tuple[int, ...]) -> str:
    """A shape as people read it: width × height."""
    return f"{shape[1]} × {shape[0]}"


def full_scale(image: Array) -> int:
    """The value of white."""
    return int(np.iinfo(image.dtype).max)


def has_alpha(image: Array) -> bool:
    return image.ndim == 3 and image.shape[2] == 4


def to_8_bit(image: Array) -> Array:
    if image.dtype == np.uint8:
        return image
    return ((image.astype(np.uint32) + 128) // 257).astype(np.uint8)


def shrink_to_fit(image: Array, longest_side: int) -> Array:
    """The image itself if it fits, or else a smaller copy of the same shape."""
    scale = longest_side / max(image.shape[:2])
    if scale >= 1:
        return image
    return resize(image, (max(1, round(image.shape[0] * scale)), max(1, round(image.shape[1] * scale))))


def resize(image: Array, size: Size) -> Array:
    """Resample an image. Colour hidden under transparency doesn't bleed into what shows."""
    if size == size_of(image):
        return image
    method = cv2.INTER_AREA if size[0] * size[1] < image.shape[0] * image.shape[1] else cv2.INTER_LINEAR
    if not has_alpha(image) or image[..., 3].min() == full_scale(image):
        return cv2.resize(np.ascontiguousarray(image), size[::-1], interpolation=method)
    alpha = image[..., 3].astype(np.float32)
    new_alpha = cv2.resize(alpha, size[::-1], interpolation=method)
    colour = [cv2.resize(image[..., at] * alpha, size[::-1], interpolation=method) for at in range(3)]
    planes = [plane / np.maximum(new_alpha, 1e-6) for plane in colour] + [new_alpha]
    return np.rint(np.dstack(planes)).clip(0, full_scale(image)).astype(image.dtype)


def stretch(array: Array, size: Size) -> Array:
    """Resample a map or a mask, with no new values in between."""
    rows, columns = (
        (2 * np.arange(new) + 1) * old // (2 * new) for old, new in zip(array.shape, size, strict=False)
    )
    return array.take(rows, axis=0).take(columns, axis=1)


def to_blendable(image: Array) -> Array:
    """(H, W, channels) floats that can be mixed: colour is multiplied by alpha, so hidden colour has no say."""
    is_picture = image.dtype in (np.uint8, np.uint16)
    values: Array = np.atleast_3d(image).astype(np.float32 if is_picture else np.float64)
    if is_picture and has_alpha(image):
        values[..., :3] *= np.maximum(values[..., 3:], _TRACE) / full_scale(image)
        values[..., 3] = np.maximum(values[..., 3], _TRACE)
    return values


def from_blendable(values: Array, like: Array) -> Array:
    """Mixed values, back in the depth and channels of the image that they came from."""
    if like.dtype in (np.uint8, np.uint16) and has_alpha(like):
        # Matching the light can leave more colour than the alpha has room for.
        alpha = np.maximum(values[..., 3:], _TRACE)
        values = np.dstack([values[..., :3] * (full_scale(like) / alpha), alpha]).clip(0, full_scale(like))
    if like.dtype.kind != "f":
        values = np.rint(values)
    return values.astype(like.dtype).reshape(values.shape[:2] + like.shape[2:])


def to_rgb(image: Array, background: int = 255) -> Array:
    """An 8-bit RGB copy, with any transparency laid on a grey level."""
    rgba = to_rgba(image)
    if not has_alpha(image):
        return np.ascontiguousarray(rgba[..., :3])
    alpha = rgba[..., 3:].astype(np.uint16)
    return ((rgba[..., :3] * alpha + background * (255 - alpha) + 127) // 255).astype(np.uint8)


def to_rgba(image: Array) -> Array:
    """A new 8-bit RGBA copy, for display."""
    image = np.atleast_3d(to_8_bit(image))
    rgba = np.full((*image.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(3, image.shape[2])] = image
    return rgba


def swap_red_and_blue(image: Array) -> Array:
    """Between RGB(A) and OpenCV's BGR(A)."""
    return image if image.ndim == 2 else image[..., [2, 1, 0, 3][: image.shape[2]]]


def overlap_slices(
    shape: tuple[int, ...], down: int, right: int
) -> tuple[tuple[slice, ...], tuple[slice, ...]]:
    """The positions s, and s + (down, right), for which both lie in the image."""

    def positions(sign: int) -> tuple[slice, ...]:
        shifts = zip(shape, (sign * down, sign * right), strict=True)
        return tuple(slice(max(0, shift), max(0, side + min(0, shift))) for side, shift in shifts)

    return positions(-1), positions(1)


def own_positions(size: Size) -> Array:
    """(rows, columns, 2) ints: each pixel's own (row, column)."""
    positions = np.empty((*size, 2), np.int32)
    positions[..., 0], positions[..., 1] = np.arange(size[0])[:, None], np.arange(size[1])
    return positions


def copy_from(image: Array, source: Any) -> Array:
    """The image's pixels at (H, W, 2) positions, taken in bands so that little memory is needed."""
    pixels = image.reshape(-1, *image.shape[2:])
    copied = np.empty(source.shape[:2] + image.shape[2:], image.dtype)
    band = max(1, 2**16 // source.shape[1])
    for top in range(0, len(source), band):
        rows = source[top : top + band]
        copied[top : top + band] = pixels.take(rows[..., 0] * image.shape[1] + rows[..., 1], axis=0)
    return copied
