"""What every method returns."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

import numpy as np

from texsynth.core.errors import InputError
from texsynth.core.images import Array, copy_from, describe_size
from texsynth.core.settings import Values


@dataclass(frozen=True, eq=False, repr=False, kw_only=True)
class Result:
    """A texture, with where each pixel came from and when.

    Attributes:
        image: The texture, with the sample's channels and depth.
        source: (H, W, 2) ints, the (row, column) in the sample behind each pixel.
            None for a method that copies nothing.
        step: (H, W) ints, when each pixel was placed. Pixels given at the start have 0.
        sample: The sample that it was made from.
        method: The method's name.
        settings: Every setting as it was used, defaults included.
        notes: Plain sentences on anything that the method changed or fell back on.
    """

    image: Array
    source: Array | None
    step: Array
    sample: Array
    method: str
    settings: Values
    notes: tuple[str, ...] = ()
    _workings: Any = field(default=None)  # the method's own records, from which a pixel is explained
    _repeat: Callable[[Array], Array] | None = None  # from a method that blends: the same on another image
    _frames: tuple[Array, ...] = ()  # earlier states, from a method that refines the whole picture

    def apply(self, aligned_image: Array) -> Array:
        """Repeat this synthesis on an image aligned with the sample, such as a normal or height map.

        Example:
            >>> import numpy as np, texsynth as ts
            >>> sample = np.random.default_rng(0).integers(256, size=(20, 20), dtype=np.uint8)
            >>> result = ts.grow(sample, 30, window=5)
            >>> np.array_equal(result.apply(255 - sample), 255 - result.image)
            True
        """
        if self.source is None:
            raise InputError(f"The {self.method} method copies no pixels, so there is nothing to apply.")
        if not isinstance(aligned_image, np.ndarray) or aligned_image.ndim not in (2, 3):
            raise InputError("The aligned image must be a 2-D or 3-D NumPy array. Read it with load_image.")
        if aligned_image.shape[:2] != self.sample.shape[:2]:
            raise InputError(
                f"The aligned image is {describe_size(aligned_image.shape)} pixels, but the sample is "
                f"{describe_size(self.sample.shape)}. Crop and scale the two alike."
            )
        if self._repeat is not None and aligned_image.dtype.kind in "uif":
            return self._repeat(aligned_image)
        return copy_from(aligned_image, self.source)

    def __repr__(self) -> str:
        return f"<Result of {self.method}: {describe_size(self.image.shape)} pixels>"
