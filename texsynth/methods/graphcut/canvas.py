"""The sample and the unfinished output, each of whose pixels is held as a position in the sample.

So the patch that a pixel came from is known beyond it too, and an old seam's cost can be worked out at any time.
"""

from dataclasses import dataclass, field
from typing import NamedTuple

import numpy as np
import scipy

from texsynth.core.images import Array, Position, Size, copy_from, own_positions, size_of
from texsynth.core.result import Result
from texsynth.core.settings import Values
from texsynth.matching.planes import comparable_planes
from texsynth.methods.shared.masks import largest_square

EMPTY = -1
_SMALLEST_WRAP = 4


class Window(NamedTuple):
    """Some evenly spaced rows and columns. They may run past the output's edges, and wrap if it does."""

    rows: Array
    columns: Array

    def of(self, array: Array, mode: str = "wrap") -> Array:
        return array.take(self.rows, 0, mode=mode).take(self.columns, 1, mode=mode)  # type: ignore[call-overload]


class Source:
    """The sample in a margin, since a seam at a patch's edge looks one node beyond it. A position is a flat index."""

    def __init__(self, pixels: Array, usable: Array, spacing: int = 1, compares_all: bool = False) -> None:
        """`spacing` is the nodes'. Unless it `compares_all`, an unusable pixel looks like the nearest usable one."""
        self.pixels, self.size, self.usable, self.spacing = pixels, size_of(pixels), usable, spacing
        self.stride, self.side = self.size[1] + 2 * spacing, usable_side(usable)
        nearest = own_positions(self.size)
        if not (compares_all or usable.all()):
            nearest = np.dstack(scipy.ndimage.distance_transform_edt(~usable, None, False, True))
        self.nearest = np.pad(nearest, ((spacing, spacing), (spacing, spacing), (0, 0)), "edge")

        planes, channels = comparable_planes(copy_from(pixels, self.nearest))
        colours = np.moveaxis(planes, 0, 2) * np.sqrt(channels, dtype=np.float32)
        seen = self.as_map(colours.reshape(-1, len(planes)))[usable]
        # With the margin, and in deviations of the sample.
        self.colours = (colours - seen.mean(axis=0)) / max(float(seen.var(axis=0).sum()) ** 0.5, 1.0)

    def position(self, rows: Array, columns: Array) -> Array:
        return np.add((rows + self.spacing) * self.stride + self.spacing, columns, dtype=np.int32)

    def under(self, window: Window, offset: Position) -> Array:
        """The positions that a patch at this offset would bring."""
        return self.position(window.rows[:, None] + offset[0], window.columns + offset[1])

    def coordinates(self, positions: Array) -> Array:
        """As (..., 2) rows and columns of the sample."""
        return self.nearest.reshape(-1, 2).take(positions, axis=0)

    def as_map(self, by_position: Array) -> Array:
        """Values by position, as a picture of the sample."""
        inner = slice(self.spacing, -self.spacing)
        return by_position.reshape(-1, self.stride, *by_position.shape[1:])[inner, inner]


def usable_side(usable: Array) -> int:
    """The sample's shorter side, or about that of its clear parts. A patch can wind round specks."""
    if usable.all():
        return min(usable.shape)
    return min(*usable.shape, max(largest_square(usable), int(usable.sum() ** 0.5 / 3)))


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
    def __init__(self, sample: Array, source: Source, size: Size, settings: Values) -> None:
        self._sample, self._settings, self.source, self.size = sample, settings, source, size
        self.wraps = tuple(settings["tileable"] and side >= _SMALLEST_WRAP for side in size)
        self.positions, self.step = np.full(size, EMPTY, np.int32), np.full(size, -1, np.int32)
        self.hole: Array | None = None  # in a fill, the only pixels that may change
        self.pieces: list[Piece] = []
        self.notes: tuple[str, ...] = ()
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

    def result(self) -> Result:
        step = self.step.copy()  # first, since a preview may be taken while the run goes on
        source = self.source.coordinates(self.positions)
        return Result(
            image=copy_from(self.source.pixels, source),
            source=source,
            step=step,
            sample=self._sample,
            method="graphcut",
            settings=self._settings,
            notes=self.notes,
            _workings=self.pieces,
        )
