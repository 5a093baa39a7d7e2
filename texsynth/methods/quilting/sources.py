"""Where in the sample a block may come from."""

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.matching.blocks import BlockMatcher
from texsynth.methods.shared.masks import clear_corners


class Sources:
    def __init__(self, matcher: BlockMatcher, usable: Array | None) -> None:
        self._matcher, self._usable = matcher, usable
        self._corners: dict[Size, Array] = {}

    def corners(self, shape: Size) -> Array:
        """The (count, 2) top left corners of the blocks that hold nothing to be avoided."""
        if self._usable is None:
            return self._matcher.corners(shape)
        if shape not in self._corners:
            self._corners[shape] = np.argwhere(clear_corners(self._usable, shape)).astype(np.int32, order="C")
        return self._corners[shape]
