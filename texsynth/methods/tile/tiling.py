"""The shape of the tile, and where its copies lie in the output."""

from dataclasses import dataclass

import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, cross, reduce_basis
from texsynth.analysis.lattice.wrapping import describe_misfit, wrap_stretch
from texsynth.core.images import Array, Size
from texsynth.core.settings import Values
from texsynth.methods.shared.lattice_setting import refuse_if_given

# Steps to the tiles around one, nearest first.
_NEIGHBOURS = np.array(sorted(np.ndindex(5, 5), key=lambda step: abs(step[0] - 2) + abs(step[1] - 2))) - 2


@dataclass(frozen=True)
class Tiling:
    basis: Array  # the tile's sides in the sample
    spacing: Array  # the steps between its copies: the same, unless they are nudged so that the output wraps
    sample_size: Size
    size: Size

    def trace(self, rows: slice, corner: Array) -> tuple[Array, Array]:
        """For some rows of the output: each pixel's source in the tile at `corner`, and the number of its copy."""
        pixels = np.moveaxis(np.mgrid[rows, : self.size[1]], 0, -1)
        copies = self._copy_at(pixels - corner)
        # Each copy is placed from the real-valued lattice and rounded once, so no error builds up.
        source = pixels - np.floor(np.einsum("...i,ij->...j", copies, self.spacing) + 0.5).astype(int)

        height, width = self.size
        outermost = self._copy_at(np.array([(0, 0), (height, 0), (0, width), (height, width)]) - corner)
        copies_in_a_row = np.ptp(outermost[:, 1]) + 1
        number = 1 + ((copies - outermost.min(axis=0)) * (copies_in_a_row, 1)).sum(axis=2)
        return self._brought_inside(source), number

    def _copy_at(self, offsets: Array) -> Array:
        """The (a, b) of the copy that covers each offset from the first tile's corner."""
        return np.floor(np.einsum("...i,ij->...j", offsets, np.linalg.inv(self.spacing)) + 1e-9)

    def _brought_inside(self, source: Array) -> Array:
        """Where the tile sticks out of the sample, take the same point of a neighbouring tile."""
        is_outside = ((source < 0) | (source >= self.sample_size)).any(axis=2)
        outside = source[is_outside]
        inside = outside.clip(0, np.array(self.sample_size) - 1)
        for shift in np.rint(_NEIGHBOURS[::-1] @ self.basis).astype(int):
            fits = ((outside + shift >= 0) & (outside + shift < self.sample_size)).all(axis=1)
            inside[fits] = outside[fits] + shift
        source[is_outside] = inside
        return source


def plan_tiling(
    lattice: Lattice | None, sample_size: Size, size: Size, settings: Values
) -> tuple[Tiling, tuple[str, ...]]:
    basis, notes = _tile_sides(lattice, sample_size, size, settings), []
    if lattice is None and settings["tile"] != "whole":
        notes.append("With no lattice, the tile is a rectangle.")
    spacing = basis
    if settings["tileable"]:
        spacing = basis @ np.linalg.inv(wrap_stretch(basis, size))
        notes += describe_misfit(lattice, size) if lattice else ()
    return Tiling(basis, spacing, sample_size, size), tuple(notes)


def _tile_sides(lattice: Lattice | None, sample_size: Size, size: Size, settings: Values) -> Array:
    if lattice is None:
        sides = np.array(sample_size)
        if settings["tile"] != "whole":
            sides = np.maximum(1, sides * 2 // 3)
        if settings["tileable"]:
            sides = size / np.ceil(size / sides)
        return np.diag(sides).astype(float)
    if abs(cross(lattice.v1, lattice.v2)) > sample_size[0] * sample_size[1]:
        refuse_if_given(settings, sample_size)
    if lattice.kind == "stripes":  # any length will do along them
        length = max(1, int(0.6 / (abs(lattice.v2) / sample_size).sum()))
        return np.array([lattice.v1, lattice.v2 * length])
    return reduce_basis(basis_of(lattice))
