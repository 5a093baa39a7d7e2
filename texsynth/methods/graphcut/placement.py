"""Patch placement and matching (section 4): where a patch is wanted, and at which offset the sample is laid there.

A place is the node of the sample that comes to lie on the error region's pixel. An offset is that place less the pixel.
"""

from collections.abc import Iterator
from typing import NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array, Position, Size
from texsynth.methods.graphcut.canvas import EMPTY, Canvas, Window
from texsynth.methods.graphcut.graph import Level, seam_costs
from texsynth.methods.shared.masks import clear_corners

_OVERLAP = 0.35  # the share of a patch that lies before a gap, over the pixels that are there
_DECAY = 0.6  # how much a seam still counts after each try at it, so that others get their turn
_DECAY_RADIUS = 4  # nodes
_REMEMBERED_SIZES = 8  # of the sample's transforms


class ErrorRegion(NamedTuple):
    """The paper's name for the part of the output that the next patch must cover: round a gap, or a bad seam."""

    pixel: Position
    spans: tuple[range, ...]  # its rows and columns
    patch_bounds: tuple[range, ...]  # the rows and columns within which the patch must stay

    def window(self, spacing: int) -> Window:
        """Nodes through the pixel, over the patch's bounds and one beyond them on every side."""
        rows, columns = (
            at + spacing * np.arange(-((at - span[0]) // spacing) - 1, (span[-1] - at) // spacing + 2)
            for at, span in zip(self.pixel, self.patch_bounds, strict=True)
        )
        return Window(rows, columns)

    def window_under(self, size: Size, offset: Position) -> Window:
        """The pixels within those bounds that a sample of this size covers, and one beyond them."""
        axes = zip(self.window(1), offset, size, strict=True)
        return Window(*(at[(at + shift >= -1) & (at + shift <= side)] for at, shift, side in axes))


class ErrorRegions:
    def __init__(self, canvas: Canvas, level: Level, side: int, patch: Size) -> None:
        """`side` is a region's at a gap, and `patch` is the most that a patch may span."""
        self._canvas, self._level, self.side = canvas, level, max(1, side)
        # In a tile, a patch mustn't wrap round and meet itself.
        axes = zip(patch, canvas.size, canvas.wraps, strict=True)
        self._patch = [min(most, whole * 7 // 8) if wraps else most for most, whole, wraps in axes]

    def first_gap(self) -> ErrorRegion:
        """At the first empty pixel in reading order."""
        row = self._canvas.full_rows
        return self._region((row, int((self._canvas.step[row] < 0).argmax())), self.side, _OVERLAP)

    def worst_seams(self) -> Iterator[ErrorRegion]:
        """Round the worst seam, again and again. A large output is surveyed once for several that lie apart."""
        canvas, spacing, patch = self._canvas, self._level.spacing, max(self._patch)
        nodes = Window(*(np.arange(0, side + spacing, spacing) for side in canvas.size))
        weights = np.ones((len(nodes.rows) - 1, len(nodes.columns) - 1), np.float32)
        if canvas.hole is not None:
            weights *= canvas.hole[::spacing, ::spacing]
        while True:
            costs = seam_costs(self._level, canvas.under(nodes))[:-1, :-1]
            is_near_seam = cv2.dilate(costs, np.ones((2, 2), np.uint8)) > 0
            errors = cv2.GaussianBlur(costs**2, (0, 0), 2.5) * weights * is_near_seam
            if not errors.any():
                return
            for _ in range(1 + canvas.step.size // (4 * patch**2)):
                row, column = divmod(int(errors.argmax()), errors.shape[1])
                if errors[row, column] > 0:
                    weights[_square(row, column, _DECAY_RADIUS)] *= _DECAY
                    errors[_square(row, column, patch // spacing // 2)] = 0
                    yield self.around((row * spacing, column * spacing))

    def around(self, pixel: Position) -> ErrorRegion:
        return self._region(pixel, max(1, self.side // 3), 0.5)

    def _region(self, pixel: Position, side: int, share_before: float) -> ErrorRegion:
        def span(axis: int, length: int) -> range:
            start = pixel[axis] - int(share_before * length)
            if self._canvas.wraps[axis]:
                return range(start, start + length)
            return range(max(start, 0), min(start + length, self._canvas.size[axis]))

        spans = tuple(span(axis, min(side, most)) for axis, most in enumerate(self._patch))
        return ErrorRegion(pixel, spans, tuple(span(axis, most) for axis, most in enumerate(self._patch)))


def draw_offsets(
    region: ErrorRegion, costs: Array, allowed: Array, k: float, random: np.random.Generator, spacing: int = 1
) -> Iterator[Position]:
    """Draws with P(t) ∝ exp(−C(t) / kσ²), given C / σ² for each place. None is beside an earlier one."""
    # Taking the greatest after adding Gumbel noise is the same as drawing with those chances.
    scores = np.where(allowed, random.gumbel(size=costs.shape) - costs / k, -np.inf)
    while scores.max() > -np.inf:
        row, column = divmod(int(scores.argmax()), scores.shape[1])
        yield row * spacing - region.pixel[0], column * spacing - region.pixel[1]
        scores[_square(row, column, 2)] = -np.inf


class Matcher:
    def __init__(self, canvas: Canvas, level: Level, placement: str) -> None:
        self._canvas, self._level, self._placement = canvas, level, placement
        nodes = np.s_[:: level.spacing, :: level.spacing]
        self._usable, colours = canvas.source.usable[nodes], canvas.source.as_map(level.colours)[nodes]
        self._variance = max(float(colours[self._usable].var(axis=0).sum()), 1e-6)
        planes = *np.moveaxis(colours, 2, 0), (colours**2).sum(axis=2), np.float32(1)
        self._planes = [plane * self._usable for plane in planes]
        self._spectra: dict[tuple[int, ...], list[Array]] = {}

    def costs(self, region: ErrorRegion) -> Array:
        """C(t) / σ² for every place, by one of the paper's three placements."""
        if self._placement == "random":
            return np.zeros(self._usable.shape, np.float32)
        # Entire patch matching compares all of the overlap, and sub-patch matching only the error region.
        spans = region.patch_bounds if self._placement == "whole" else region.spans
        return self._mean_squared_differences(*self._nodes(region.pixel, spans)) / self._variance

    def covers(self, region: ErrorRegion, preferred: Array | bool = True) -> Array:
        """The places at which the sample covers all of the error region. If there are none, any will do."""
        shape, anchor = self.footprint(region)
        covers = np.roll(clear_corners(self._usable, shape), anchor, (0, 1))
        return next((each for each in (covers & preferred, covers) if each.any()), self._usable)

    def footprint(self, region: ErrorRegion) -> tuple[Size, Position]:
        """The error region's size in nodes, and where its pixel lies in it."""
        (rows, columns), anchor = self._nodes(region.pixel, region.spans)
        return (len(rows), len(columns)), anchor

    def _nodes(self, pixel: Position, spans: tuple[range, ...]) -> tuple[Window, Position]:
        spacing = self._level.spacing
        down, across = ((at - span[0]) // spacing for at, span in zip(pixel, spans, strict=True))
        axes = zip(pixel, (down, across), spans, strict=True)
        window = Window(*(np.arange(at - before * spacing, span.stop, spacing) for at, before, span in axes))
        return window, (down, across)

    def _mean_squared_differences(self, window: Window, anchor: Position) -> Array:
        """C(t): for every place under the window's `anchor`, the squared differences over the overlap, by its area.

        Σ (I − O)² = Σ I² − 2 Σ I O + Σ O², and each of those sums is a correlation, found by FFT (section 5).
        """
        old, (height, width) = self._canvas.under(window), self._usable.shape
        known = (old != EMPTY).astype(np.float32)
        colours = self._level.colours.take(old, axis=0).transpose(2, 0, 1).copy() * known
        # Room for the window to hang over the sample's edge, on the side where it goes furthest.
        room = np.add(self._usable.shape, np.maximum(anchor, np.subtract(old.shape, anchor)))
        shape = tuple(cv2.getOptimalDFTSize(-(-int(side) // 8) * 8) for side in np.maximum(room, old.shape))
        if shape not in self._spectra:
            if len(self._spectra) > _REMEMBERED_SIZES:
                self._spectra.clear()
            self._spectra[shape] = [_transform(plane, shape) for plane in self._planes]
        sample, mask = self._spectra[shape], _transform(known, shape)
        output = [_transform(-2 * plane, shape) for plane in colours]
        output += [mask, _transform((colours**2).sum(axis=0), shape)]
        summed = sum(cv2.mulSpectrums(a, b, 0, conjB=True) for a, b in zip(sample, output, strict=True))
        squares, areas = (
            np.roll(cv2.idft(each, flags=cv2.DFT_SCALE | cv2.DFT_REAL_OUTPUT), anchor, (0, 1))
            for each in (summed, cv2.mulSpectrums(sample[-1], mask, 0, conjB=True))
        )
        return squares[:height, :width] / np.maximum(areas[:height, :width], 1)


def _transform(plane: Array, shape: tuple[int, ...]) -> Array:
    padded = np.zeros(shape, np.float32)
    padded[: len(plane), : plane.shape[1]] = plane
    return cv2.dft(padded, nonzeroRows=len(plane))


def _square(row: int, column: int, radius: int) -> tuple[slice, slice]:
    return np.s_[max(0, row - radius) : row + radius + 1, max(0, column - radius) : column + radius + 1]
