"""A request is a checked order for one texture: what the app, the command line and sweeps hand around."""

import hashlib
from dataclasses import dataclass
from functools import cached_property
from typing import Any

from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.runs import Run
from texsynth.core.settings import Values
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef


@dataclass(frozen=True, eq=False)
class Request:
    method: Method
    origin: SampleRef
    sample: Array
    size: Size
    settings: Values

    @classmethod
    def checked(
        cls, method: Method, origin: SampleRef, sample: Array, size: Size, given: Values
    ) -> "Request":
        return cls(method, origin, sample, size, method.resolve(sample, given))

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

    @property
    def seconds(self) -> float:
        return self.method.estimate_seconds(self.sample, self.size, self.settings)

    @cached_property
    def recipe(self) -> Recipe:
        return Recipe.of(self.method.name, self.origin, self.size, self.settings)

    @cached_property
    def key(self) -> str:
        """Equal for two requests only if they give the same pixels."""
        described = self.method.name, self.size, sorted(self.recipe.settings.items())
        return digest_of(self.sample, described)


def digest_of(image: Array, details: object) -> str:
    """A digest of every pixel, and of the details' repr."""
    digest = hashlib.sha256(repr((image.shape, image.dtype.str, details)).encode())
    for rows in range(0, len(image), 256):
        digest.update(image[rows : rows + 256].tobytes())
    return digest.hexdigest()
