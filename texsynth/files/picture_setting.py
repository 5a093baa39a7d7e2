"""A setting whose value is a picture: a guide map, a hole, or a picture to redraw."""

import base64
from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, check_image, describe_size, full_scale
from texsynth.core.settings import Setting
from texsynth.files.decoding import decode
from texsynth.files.imagefiles import encode


@dataclass(frozen=True, kw_only=True)
class PictureSetting(Setting):
    """Links and recipes hold it as a PNG in base 64. The command line takes a file."""

    has_widget: ClassVar[bool] = False
    default: Any = None
    advanced: bool = True
    unset_means: str = "None"
    covers: str = ""  # if it must have the size of the method's input: what that is called

    def check(self, value: Any, sample_size: Size) -> Array:
        if isinstance(value, str):
            raise self._refuse(
                value, "a picture: this one is cut off or damaged, so paint or upload it again"
            )
        if isinstance(value, np.ndarray) and value.dtype == bool:
            value = value * np.uint8(255)
        picture = check_image(value, self.label.lower())
        if self.covers:
            self.check_covers(picture, sample_size, self.covers)
        return picture.copy()

    def check_covers(self, picture: Array, size: Size, what: str) -> None:
        if picture.shape[:2] != tuple(size):
            raise InputError(
                f"The {self.label.lower()} is {describe_size(picture.shape)} pixels, but the {what} is "
                f"{describe_size(size)}. Make the two the same size."
            )

    def describe(self, value: Any) -> str:
        return self.unset_means if value is None else "a picture"

    def _read(self, text: str) -> Array:
        return decode(base64.urlsafe_b64decode(text + "=="), self.label).pixels

    def _write(self, value: Any) -> str:
        if value.dtype != bool and value.ndim == 2 and ((value == 0) | (value == full_scale(value))).all():
            value = value > 0  # one bit a pixel keeps a painted mask short enough for a link
        return base64.urlsafe_b64encode(encode(value)).decode().rstrip("=")
