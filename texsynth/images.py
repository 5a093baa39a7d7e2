"""What counts as an image or a size, and conversions between the kinds of image."""

from numbers import Integral
from typing import Any

import numpy as np
from numpy.typing import NDArray

from texsynth import limits
from texsynth.errors import InputError, shown

Array = NDArray[Any]
Size = tuple[int, int]
Position = tuple[int, int]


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


def to_rgba(image: Array) -> Array:
    """A new 8-bit RGBA copy, for display."""
    image = np.atleast_3d(to_8_bit(image))
    rgba = np.full((*image.shape[:2], 4), 255, np.uint8)
    rgba[..., : max(3, image.shape[2])] = image
    return rgba
