"""The unfinished output: reading what lies under a patch, pasting one, and the Result."""

from dataclasses import dataclass, field, replace
from functools import partial
from typing import NamedTuple

import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.wrapping import describe_misfit
from texsynth.core.images import Array, Position, Size, copy_from
from texsynth.core.result import Result
from texsynth.core.settings import Values
from texsynth.methods.graphcut.graph import EMPTY
from texsynth.methods.graphcut.levelling import level_seams
from texsynth.methods.graphcut.source import Source
from texsynth.methods.graphcut.stepping import Stepping

_SMALLEST_WRAP = 4


class Window(NamedTuple):
    """Some evenly spaced rows and columns. They may run past the output's edges, and wrap if it does."""

    rows: Array
    columns: Array

    def of(self, array: Array, mode: str = "wrap") -> Array:
        return array.take(self.rows, 0, mode=mode).take(self.columns, 1, mode=mode)  # type: ignore[call-overload]


class Site(NamedTuple):
    """Where a patch is wanted."""

    pixel: Position  # the patch must replace this one
    core: tuple[range, ...]  # and should reach over these rows and columns
    reach: tuple[range, ...]  # and stays within these

    def window(self, spacing: int) -> Window:
        """Nodes through the pixel, over the reach and one beyond it on every side."""
        rows, columns = (
            at + spacing * np.arange(-((at - span[0]) // spacing) - 1, (span[-1] - at) // spacing + 2)
            for at, span in zip(self.pixel, self.reach, strict=True)
        )
        return Window(rows, columns)


@dataclass(frozen=True)
class Piece:
    """A patch as it was pasted. A result keeps these for the replay."""

    window: Window
    offset: Position  # from a place in the window to its source in the sample
    packed_mask: Array = field(repr=False)

    def pixels(self, size: Size) -> tuple[tuple[Array, Array], tuple[Array, Array]]:
        """The rows and columns that it covered in the output, and those that it took from the sample."""
        downs, acrosses = np.nonzero(np.unpackbits(self.packed_mask, axis=1).view(bool))
        rows, columns = self.window
        covered = (rows % size[0])[downs], (columns % size[1])[acrosses]
        return covered, (rows[downs] + self.offset[0], columns[acrosses] + self.offset[1])


class Canvas:
    def __init__(
        self,
        sample: Array,
        source: Source,
        size: Size,
        patch: int,
        core: int,
        settings: Values,
        lattice: Lattice | None,
    ) -> None:
        self._sample, self._settings = sample, settings
        self.source, self.size, self.core = source, size, core
        self.wraps = tuple(settings["tileable"] and side >= _SMALLEST_WRAP for side in size)
        # A patch mustn't meet itself round the back.
        self.patch = [
            min(patch, side * 7 // 8) if wraps else patch
            for side, wraps in zip(size, self.wraps, strict=True)
        ]
        self.stepping = None if lattice is None else Stepping(lattice, size, settings["tileable"], patch)
        self._notes = describe_misfit(lattice, size) if lattice and settings["tileable"] else ()
        self.positions, self.step = np.full(size, EMPTY, np.int32), np.full(size, -1, np.int32)
        self.is_open: Array | None = None  # in a fill, the pixels that may change
        self.pieces: list[Piece] = []
        self.empty, self.full_rows = size[0] * size[1], 0

    def under(self, window: Window) -> Array:
        """The positions there, which are EMPTY beyond the output's edge."""
        positions = window.of(self.positions)
        for axis, places in enumerate(window):
            if not self.wraps[axis]:
                positions.swapaxes(0, axis)[(places < 0) | (places >= self.size[axis])] = EMPTY
        return positions

    def paste(self, window: Window, offset: Position, mask: Array) -> None:
        self.pieces.append(Piece(window, offset, np.packbits(mask, axis=1)))
        covered, taken = self.pieces[-1].pixels(self.size)
        self.empty -= int((self.step[covered] < 0).sum())
        self.positions[covered], self.step[covered] = self.source.position(*taken), len(self.pieces)
        while self.full_rows < self.size[0] and self.step[self.full_rows].min() >= 0:
            self.full_rows += 1

    def preview(self) -> Result:
        step = self.step.copy()  # first, since a preview may be taken while the run goes on
        source = self.source.coordinates(self.positions)
        return Result(
            image=copy_from(self.source.pixels, source),
            source=source,
            step=step,
            sample=self._sample,
            method="graphcut",
            settings=self._settings,
            notes=self._notes,
            _workings=self.pieces,
        )

    def result(self) -> Result:
        if not self._settings["smooth"]:
            return self.preview()
        repeat = partial(
            level_seams, self.positions, self.source.nearest, self.wraps, self.source.usable, self.is_open
        )
        return replace(self.preview(), image=repeat(self.source.pixels), _repeat=repeat)
