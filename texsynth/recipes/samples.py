"""Which picture a sample is cut from, and how."""

import hashlib
import re
from collections.abc import Mapping
from dataclasses import dataclass
from typing import NamedTuple

from texsynth.core.errors import InputError, shown
from texsynth.core.images import Array, describe_size, resize, size_of
from texsynth.core.settings import Number
from texsynth.gallery.exhibits import find_exhibit
from texsynth.photos.mesh import View
from texsynth.photos.scale import Region
from texsynth.recipes import preparation
from texsynth.recipes.preparation import Preparation

SCALE = Number(
    name="scale",
    label="Scale",
    effect="Shrinks the crop. A smaller sample is quicker, and lets the window take in larger shapes.",
    default=1.0,
    low=0.001,
    high=1.0,
    step=0.01,
)
LINK_NAMES = ("sample", "crop", "scale", *preparation.LINK_NAMES)
_FILE_PREFIX = "file-"


class Crop(NamedTuple):
    x: int
    y: int
    width: int
    height: int


@dataclass(frozen=True)
class SampleRef:
    """A gallery sample, or a user's file known by its digest. It never holds a path."""

    gallery: str = ""
    file_name: str = ""  # only ever shown, to say which file is meant
    digest: str = ""
    crop: Crop | None = None
    scale: float = 1.0
    preparation: Preparation | None = None  # None takes the picture as it is

    @property
    def title(self) -> str:
        return find_exhibit(self.gallery).title if self.gallery else self.file_name or "your picture"

    def cut(self, picture: Array, companion: Array | None = None) -> Array:
        """The sample from the picture that this refers to; or the same part of a map that goes with that picture."""
        if self.preparation is None:
            cropped = self.cropped(picture if companion is None else companion)
            height, width = (max(1, round(side * self.scale)) for side in size_of(cropped))
            return resize(cropped, (height, width))
        region = self.region(picture)
        view = (
            region.quick_view(self.preparation.side)
            if self.scale == 1
            else View.of_box(*region.box, self.scale)
        )
        if companion is None:
            return region.flat.draw(self.cropped(picture), view)
        return region.flat.mesh.draw(self.cropped(companion), view)

    def region(self, picture: Array) -> Region:
        """What its preparation finds in the cropped picture."""
        assert self.preparation is not None
        identity = self.gallery, self.digest, self.crop, picture.shape
        return self.preparation.find_region(self.cropped(picture), identity)

    def cropped(self, picture: Array) -> Array:
        usual = find_exhibit(self.gallery).texture_crop if self.gallery else None
        x, y, width, height = self.crop or usual or (0, 0, picture.shape[1], picture.shape[0])
        if min(width, height) < 1 or x + width > picture.shape[1] or y + height > picture.shape[0]:
            raise InputError(
                f"The crop of {width} × {height} pixels at x {x}, y {y} doesn't fit the picture, which is "
                f"{describe_size(picture.shape)}. Choose a crop inside it."
            )
        return picture[y : y + height, x : x + width]

    def to_link(self) -> dict[str, str]:
        link = {"sample": self.gallery or _FILE_PREFIX + self.digest}
        if self.crop is not None:
            link["crop"] = ",".join(map(str, self.crop))
        if self.scale != 1:
            link["scale"] = SCALE.to_text(self.scale)
        return link | (self.preparation.to_link() if self.preparation else {})

    @classmethod
    def from_link(cls, link: Mapping[str, str]) -> "SampleRef":
        crop = crop_from_text(link["crop"]) if "crop" in link else None
        scale = SCALE.check(SCALE.from_text(link.get("scale", "1")), (1, 1))
        prepared = Preparation.from_link(link)
        if match := re.fullmatch(_FILE_PREFIX + "([0-9a-f]{64})", link["sample"]):
            return cls(digest=match[1], crop=crop, scale=scale, preparation=prepared)
        return cls(gallery=find_exhibit(link["sample"]).name, crop=crop, scale=scale, preparation=prepared)


def file_digest(data: bytes) -> str:
    return hashlib.sha256(data).hexdigest()


def crop_from_text(text: str) -> Crop:
    if not re.fullmatch(r"\d{1,9}(,\d{1,9}){3}", text.replace(" ", "")):
        raise InputError(f"crop can't be {shown(text)}. Give x,y,width,height in pixels, such as 0,0,96,96.")
    return Crop(*map(int, text.replace(" ", "").split(",")))
