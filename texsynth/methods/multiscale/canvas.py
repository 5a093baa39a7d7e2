"""From the matches of coarse to fine to its Result, with earlier states kept for the replay."""

import math
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.wrapping import describe_misfit
from texsynth.core.images import Array, Size, copy_from, own_positions, resize, size_of
from texsynth.core.result import Result
from texsynth.core.settings import Values
from texsynth.matching.nearest import PATCH
from texsynth.methods.multiscale.level import Level
from texsynth.methods.multiscale.patchwork import Patchwork
from texsynth.methods.shared.canvas import Hole
from texsynth.methods.shared.masks import usable_or_none

_FRAME_SIDE = 512


class PatchCanvas:
    def __init__(
        self, sample: Array, size: Size, settings: Values, lattice: Lattice | None, hole: Hole | None
    ) -> None:
        self._sample, self._size, self._settings = sample, size, settings
        self._missing = None if hole is None else hole.missing
        self._notes = describe_misfit(lattice, size) if lattice and settings["tileable"] else ()
        self._frames: list[Array] = []
        # A sample smaller than a patch is mirrored until it holds one.
        room = [(0, max(0, PATCH - side)) for side in size_of(sample)]
        self._padding = np.pad(own_positions(size_of(sample)), [*room, (0, 0)], "reflect")
        self.padded_sample = copy_from(sample, self._padding)
        self.usable = usable_or_none(sample, settings, PATCH)

    def keep_frame(self, level: Level) -> None:
        if self._missing is None and (not self._frames or max(level.grid.size) <= _FRAME_SIDE):
            rows, columns = (math.ceil(side / level.scale.factor) for side in self._size)
            small = resize(self.padded_sample, size_of(level.scale.usable))
            self._frames.append(copy_from(small, level.grid.source()[:rows, :columns]))

    def preview(self) -> Result:
        frame = self._frames[-1] if self._frames else np.zeros_like(self._sample[:1, :1])
        return self._result(cv2.resize(frame, self._size[::-1], interpolation=cv2.INTER_NEAREST), None)

    def result(self, grid: Patchwork) -> Result:
        source = copy_from(self._padding, grid.source()[: self._size[0], : self._size[1]].clip(0))
        if self._missing is not None:
            source = np.where(self._missing[..., None], source, self._padding)
        if not self._settings["smooth"]:
            return self._result(copy_from(self._sample, source), source)
        repeat = partial(_paint, grid, self._padding, self._size, self._missing, self.usable)
        return replace(self._result(repeat(self._sample), source), _repeat=repeat)

    def _result(self, image: Array, source: Array | None) -> Result:
        return Result(
            image=image,
            source=source,
            step=np.ones(self._size, np.int32) if self._missing is None else self._missing.astype(np.int32),
            sample=self._sample,
            method="multiscale",
            settings=self._settings,
            notes=self._notes,
            _frames=tuple(self._frames),
        )


def _paint(
    grid: Patchwork, padding: Array, size: Size, missing: Array | None, usable: Array | None, sample: Array
) -> Array:
    return np.ascontiguousarray(grid.paint(copy_from(sample, padding), missing, usable)[: size[0], : size[1]])
