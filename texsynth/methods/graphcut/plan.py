"""What graph cuts settle before they start: the size of a patch, the coarse grid, and how long to refine."""

import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, reduce_basis
from texsynth.core.images import Array, Size, size_of
from texsynth.core.settings import Values
from texsynth.methods.graphcut.canvas import Canvas
from texsynth.methods.graphcut.source import Source
from texsynth.methods.graphcut.stepping import is_rigid
from texsynth.methods.shared.light import evenly_lit
from texsynth.methods.shared.masks import largest_square, usable_part

_UNSHRUNK_SIDE = 40  # on a sample up to this size, every pixel is a node
_MOST_COPIED = 0.08
_USUAL_REFINEMENTS, _PIXELS_A_REFINEMENT = 60, 2000


def plan_canvas(sample: Array, size: Size, settings: Values, lattice: Lattice | None) -> Canvas:
    usable = usable_part(sample, settings)
    side = usable_side(usable)
    copied = evenly_lit(sample, lattice, usable) if settings["even_light"] else sample
    source = Source(copied, usable, coarse_spacing(side), settings["cost"] == "gradient")
    patch = settings["patch"] or usual_patch(size_of(sample), side, size)
    core = min(side * 3 // 5, patch * 2 // 3)
    if lattice is not None and is_rigid(lattice):  # leave room for a place that is in step
        room = np.subtract(size_of(sample), abs(reduce_basis(basis_of(lattice))).max(axis=0)).min()
        core = min(core, max(int(room) - source.spacing, side // 5))
    return Canvas(sample, source, size, patch, max(1, core), settings, lattice)


def usable_side(usable: Array) -> int:
    """The sample's shorter side, or about that of its clear parts. A patch can wind round specks."""
    if usable.all():
        return min(usable.shape)
    return min(*usable.shape, max(largest_square(usable), int(usable.sum() ** 0.5 / 3)))


def coarse_spacing(side: int) -> int:
    return 1 if side <= _UNSHRUNK_SIDE else round(side**0.5 / 3.3)


def usual_patch(sample_size: Size, side: int, size: Size) -> int:
    """Large patches have few seams. But no one of them should make much of the output a plain copy.

    That is judged on squares of three quarters the sample's side: only a few of the output's may lie in one patch.
    """
    square, patch = min(sample_size) * 3 // 4, max(8, side * 7 // 5)

    def squares_in(shape: Array | Size) -> float:
        return float(np.prod(np.maximum(np.subtract(shape, square - 1), 0)))

    while patch > max(square, 8) and squares_in(np.minimum(sample_size, patch)) > _MOST_COPIED * squares_in(
        size
    ):
        patch -= 1
    return patch


def usual_refinements(canvas: Canvas) -> int:
    """One for each patch, and more while that stays quick."""
    return max(len(canvas.pieces), min(_USUAL_REFINEMENTS, canvas.step.size // _PIXELS_A_REFINEMENT))
