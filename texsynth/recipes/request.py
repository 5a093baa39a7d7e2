"""A request is a checked order for one texture: what the app, the command line and sweeps hand around."""

import hashlib
from dataclasses import dataclass, field, replace
from functools import cached_property
from typing import Any

from texsynth.core.images import Array, Size, size_of
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Run
from texsynth.core.settings import Values
from texsynth.recipes.preparation import SIDE
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.tools.auto import AUTO
from texsynth.tools.photo.steps import texture_from_photo


@dataclass(frozen=True, eq=False)
class Request:
    method: Method
    origin: SampleRef
    sample: Array
    size: Size
    settings: Values
    picture: Array | None = None  # the whole one that the sample is from

    @classmethod
    def checked(
        cls, method: Method, origin: SampleRef, sample: Array, size: Size, given: Values
    ) -> "Request":
        """An order to work from this very sample."""
        if method.mends:
            origin = replace(origin, preparation=None)
        elif PhotoRequest.suits(method, origin):  # or else its recipe would ask for the whole photograph
            assert origin.preparation is not None
            origin = replace(
                origin, preparation=replace(origin.preparation, side=max(SIDE.low, *size_of(sample)))
            )
        return cls(method, origin, sample, size, method.resolve(sample, given))

    @classmethod
    def from_picture(
        cls, method: Method, origin: SampleRef, picture: Array, size: Size, given: Values
    ) -> "Request":
        """An order to work from a whole picture, as `origin` says. A photograph's scale then suits the output."""
        if method.mends:
            return replace(cls.checked(method, origin, picture, size_of(picture), given), picture=picture)
        sample = origin.cut(picture)
        if PhotoRequest.suits(method, origin):
            return PhotoRequest(method, origin, sample, size, method.resolve(picture, given), picture)
        return cls(method, origin, sample, size, method.resolve(sample, given), picture)

    def but(self, **changes: Any) -> "Request":
        return Request.checked(self.method, self.origin, self.sample, self.size, {**self.settings, **changes})

    def by(self, method: Method) -> "Request":
        """The same order for another method, with the settings that the two have in common."""
        shared = {
            each.name: self.settings[each.name] for each in method.settings if each in self.method.settings
        }
        return Request.checked(method, self.origin, self.sample, self.size, shared)

    def start(self) -> Run:
        return self.method.start(self.sample, self.size, **self.settings)

    def notes_on(self, result: Result) -> tuple[str, ...]:
        """What was done to the picture, and then by the method."""
        if self.picture is None or self.origin.preparation is None:
            return result.notes
        return *self.origin.region(self.picture).flat.notes, *result.notes

    def follow(self, result: Result, companion: Array) -> Array:
        """Take a map that is aligned with the whole picture through the same steps."""
        assert self.picture is not None
        return result.apply(companion if self.method.mends else self.origin.cut(self.picture, companion))

    @cached_property
    def seconds(self) -> float:
        return self.method.estimate_seconds(self.sample, self.size, self.settings)

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe.of(self.method.name, self.origin, self.size, self.settings)

    @cached_property
    def key(self) -> str:
        """Equal for two requests only if they give the same pixels."""
        details = self.method.name, self.size, sorted(self.recipe.settings.items())
        # The file's digest stands for a photograph's many pixels, which are slow to hash.
        if self.method.mends and self.origin.digest:
            return digest_of(self.sample[:1], (details, self.origin.to_link()))
        return digest_of(self.sample, details)


@dataclass(frozen=True, eq=False)
class PhotoRequest(Request):
    """An order to make a texture from a whole photograph. Its `sample` is only a preview."""

    picture: Array = field()

    @staticmethod
    def suits(method: Method, origin: SampleRef) -> bool:
        """Whether it is left to us which part of the picture is used, and at what scale."""
        prepared = origin.preparation
        return method is AUTO and prepared is not None and prepared.side is None and origin.scale == 1

    def start(self) -> Run:
        origin, avoid = self.origin, self.settings["avoid"]
        assert origin.preparation is not None
        return texture_from_photo(
            origin.cropped(self.picture),
            origin.region(self.picture),
            self.size,
            {**self.settings, "avoid": None if avoid is None else origin.cropped(avoid)},
            origin.preparation.surface,
            origin.preparation.relight,
        )

    def follow(self, result: Result, companion: Array) -> Array:
        mesh = self.origin.region(self.picture).flat.mesh
        return result.apply(mesh.draw(self.origin.cropped(companion), result._workings))

    @cached_property
    def seconds(self) -> float:
        return 1 + 5e-7 * self.size[0] * self.size[1]

    @cached_property
    def key(self) -> str:
        return digest_of(self.sample, (super().key, self.origin.to_link()))


def digest_of(image: Array, details: object) -> str:
    """A digest of every pixel, and of the details' repr."""
    digest = hashlib.sha256(repr((image.shape, image.dtype.str, details)).encode())
    for rows in range(0, len(image), 256):
        digest.update(image[rows : rows + 256].tobytes())
    return digest.hexdigest()
