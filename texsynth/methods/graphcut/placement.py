"""The paper's three ways of choosing where the sample is laid over the output."""

import cv2
import numpy as np

from texsynth.core.images import Array, Position, own_positions
from texsynth.core.settings import Values
from texsynth.methods.graphcut.canvas import Canvas, Site, Window
from texsynth.methods.graphcut.graph import EMPTY
from texsynth.methods.graphcut.jumps import Jumps
from texsynth.methods.graphcut.sites import square_around
from texsynth.methods.shared.masks import clear_corners


class Placer:
    """It works on the coarse grid. A place is the node of the sample that comes to lie on the site's pixel."""

    def __init__(self, canvas: Canvas, settings: Values) -> None:
        self._canvas, self._source, self._settings = canvas, canvas.source, settings
        source = canvas.source
        self._nodes = np.s_[:: source.spacing, :: source.spacing]
        self._usable = source.usable[self._nodes]
        self._places = own_positions(source.size)[self._nodes]
        values = source.as_map(source.matched)[self._nodes]
        self._variance = max(float(values[self._usable].var(axis=0).sum()), 1e-6)
        self._planes = [
            plane * self._usable
            for plane in (*np.moveaxis(values, 2, 0), (values**2).sum(axis=2), np.float32(1))
        ]
        self._spectra: dict[tuple[int, ...], list[Array]] = {}
        self.jumps = Jumps(canvas, settings["variety"])

    def offsets(self, site: Site, prices: Array, random: np.random.Generator) -> list[Position]:
        """As many as are to be tried, each drawn with P ∝ exp(−cost / kσ²), and none beside another."""
        spacing = self._source.spacing
        window = site.window(spacing)
        in_core = [
            (places >= span.start) & (places < span.stop)
            for places, span in zip(window, site.core, strict=True)
        ]
        core = Window(window.rows[in_core[0]], window.columns[in_core[1]])
        costs = np.zeros(self._usable.shape, np.float32)  # random placement
        if self._settings["placement"] != "random":
            # Entire patch matching compares all of the overlap, and sub-patch matching only the site's core.
            whole = Window(window.rows[1:-1], window.columns[1:-1])
            costs = self._mean_squared_differences(
                whole if self._settings["placement"] == "whole" else core, site.pixel
            )
            costs /= self._variance
        shape, before = (len(core.rows), len(core.columns)), self._nodes_before(core, site.pixel)
        costs += cv2.blur(prices, shape[::-1], anchor=before[::-1])
        off_lattice = self._off_lattice(site.pixel)
        costs += off_lattice + self.jumps.costs(site)
        # The core must lie in the sample, and in step, if any place allows that.
        fits = np.roll(clear_corners(self._usable, shape), before, (0, 1))
        if (fits & (off_lattice < 1)).any():
            fits &= off_lattice < 1
        # Taking the greatest after adding Gumbel noise is the same as drawing with those chances.
        luck = random.gumbel(size=costs.shape) - costs / self._settings["randomness"]
        luck[~(fits if fits.any() else self._usable)] = -np.inf
        offsets: list[Position] = []
        while len(offsets) < self._settings["tries"] and luck.max() > -np.inf:
            row, column = divmod(int(luck.argmax()), luck.shape[1])
            offsets.append((row * spacing - site.pixel[0], column * spacing - site.pixel[1]))
            luck[square_around(row, column, 2)] = -np.inf
        return offsets

    def _nodes_before(self, window: Window, pixel: Position) -> Position:
        return int((window.rows < pixel[0]).sum()), int((window.columns < pixel[1]).sum())

    def _mean_squared_differences(self, window: Window, pixel: Position) -> Array:
        """C(t): for every place, the squared differences over the overlap, divided by its area.

        Σ (I − O)² = Σ I² − 2 Σ I O + Σ O², and each of those sums is a correlation, found by FFT.
        """
        old = self._canvas.under(window)
        known, before = (old != EMPTY).astype(np.float32), self._nodes_before(window, pixel)
        values = self._source.matched[old] * known[..., None]
        # Room for the window to hang over the sample's edge, on the side where it reaches furthest.
        room = np.add(self._usable.shape, np.maximum(before, np.subtract(old.shape, before)))
        shape = tuple(cv2.getOptimalDFTSize(-(-int(side) // 8) * 8) for side in np.maximum(room, old.shape))
        if shape not in self._spectra:
            if len(self._spectra) > 8:
                self._spectra.clear()
            self._spectra[shape] = [_transform(plane, shape) for plane in self._planes]
        ours, mask = self._spectra[shape], _transform(known, shape)
        theirs = [_transform(-2 * plane, shape) for plane in np.moveaxis(values, 2, 0)]
        theirs += [mask, _transform((values**2).sum(axis=2), shape)]
        summed = sum(cv2.mulSpectrums(a, b, 0, conjB=True) for a, b in zip(ours, theirs, strict=True))
        squares, areas = (
            np.roll(cv2.idft(each, flags=cv2.DFT_SCALE | cv2.DFT_REAL_OUTPUT), before, (0, 1))[
                : len(self._usable), : self._usable.shape[1]
            ]
            for each in (summed, cv2.mulSpectrums(ours[-1], mask, 0, conjB=True))
        )
        return squares / np.maximum(areas, 1)

    def _off_lattice(self, pixel: Position) -> Array | float:
        """Beyond the paper: a cost for each place that is out of step with the lattice."""
        if (stepping := self._canvas.stepping) is None:
            return 0.0
        misses, slack = stepping.misses(self._places, pixel), stepping.slack + 0.6 * self._source.spacing
        return 4 * np.maximum(misses / slack - 1, 0) ** 2


def _transform(plane: Array, shape: tuple[int, ...]) -> Array:
    padded = np.zeros(shape, np.float32)
    padded[: len(plane), : plane.shape[1]] = plane
    return cv2.dft(padded, nonzeroRows=len(plane))
