"""Looks at a sample, and picks a method and its settings."""

from dataclasses import replace
from typing import Any, NamedTuple

import cv2
import numpy as np

from texsynth.analysis.colours import is_indexed_photograph, may_blend
from texsynth.analysis.frames import FRAME_NOTE, inside_frame
from texsynth.analysis.lattice.basis import Lattice, basis_of, is_clear, reduce_basis
from texsynth.analysis.lattice.survey import survey
from texsynth.analysis.lattice.wrapping import nearest_fitting_size
from texsynth.analysis.light import slow_part
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, size_of
from texsynth.core.method import Method
from texsynth.core.runs import Run
from texsynth.core.settings import SEED, TILEABLE, Values
from texsynth.matching.nearest import PATCH
from texsynth.matching.planes import brightness, comparable_planes
from texsynth.methods.graphcut import GRAPHCUT, estimate_graphcut
from texsynth.methods.growing import GROWING
from texsynth.methods.multiscale import MULTISCALE, estimate_multiscale
from texsynth.methods.rsgf import RSGF
from texsynth.methods.shared.lattice_setting import LATTICE, NO_LATTICE
from texsynth.methods.shared.masks import AVOID, blanked, largest_square, usable_or_none
from texsynth.methods.tile import TILE

_TINY_SIDE = 16
_LARGE_SAMPLE = 150**2  # pixels. From here on, large patches don't repeat too plainly, whatever they show.
_MANY_CELLS = 8  # across the sample. Then a block holds whole cells, and is as good as a patch cut to fit.
_FEW_CELLS = 3  # Under this, small pieces would break the cells up.
_MOST_COPIES = 1500  # of the sample's area in the output. Past that, graph cuts take too long.


class Pick(NamedTuple):
    method: Method
    settings: dict[str, Any]
    reason: str


def pick_method(
    sample: Array,
    size: Size,
    tileable: bool,
    lattice: Lattice | str | None = None,
    usable: Array | None = None,
) -> Pick:
    """A given lattice counts as clear, and None detects one. Only the `usable` pixels are looked at."""
    side = min(size_of(sample)) if usable is None else largest_square(usable)
    if side < 3:
        return Pick(
            TILE, {"tile": "whole"}, "The sample is too thin to hold any shape, so it is simply repeated."
        )
    lattice = _lattice_to_follow(sample, lattice, usable)
    if (lattice is None and side < _TINY_SIDE) or (usable is not None and side < PATCH):
        settings = {"window": max(3, side // 2 | 1), "search": "fast"}
        return Pick(GROWING, settings, "The sample is tiny, so the texture is grown one pixel at a time.")
    looked_at = sample if usable is None else blanked(sample, ~usable, usable)
    area = sample.shape[0] * sample.shape[1] if usable is None else int(usable.sum())
    can_cut = side >= 2 * _TINY_SIDE and size[0] * size[1] <= _MOST_COPIES * side**2
    traits = _Traits(side, may_blend(sample, usable), can_cut, can_cut and area > _LARGE_SAMPLE)
    # Coarse to fine would lose rare things, and a lattice that is not clear may be chance among them.
    if lattice is None or (can_cut and not is_clear(lattice) and _has_rare_things(looked_at)):
        return _without_a_pattern(looked_at, traits)
    return _with_a_pattern(looked_at, traits, lattice, size, tileable)


class _Traits(NamedTuple):
    side: int
    may_blend: bool
    can_cut: bool  # whether graph cuts are an option
    is_large: bool  # and whether they are the first choice


def _without_a_pattern(sample: Array, traits: _Traits) -> Pick:
    settings: dict[str, Any] = {"lattice": NO_LATTICE}
    if _runs_one_way(sample):
        reason = "The sample is made of long lines, so smooth joins are put first."
        return Pick(MULTISCALE, {**settings, "variety": 0.0}, reason)
    seen = "The sample has no repeating pattern, so"
    cut = f"{seen} large pieces of it are cut to fit each other, which keeps its shapes whole."
    is_drawing = not (traits.may_blend or is_indexed_photograph(sample))
    if traits.is_large or (traits.can_cut and (is_drawing or _has_rare_things(sample))):
        return Pick(GRAPHCUT, settings, cut)
    if traits.can_cut and _has_large_things(sample):
        return Pick(GRAPHCUT, {**settings, "tries": 2}, cut)
    return Pick(MULTISCALE, settings, f"{seen} its large shapes are laid out first, and then its detail.")


def _with_a_pattern(sample: Array, traits: _Traits, lattice: Lattice, size: Size, tileable: bool) -> Pick:
    period, is_rigid = f"{np.hypot(*lattice.v1):.0f} pixels", is_clear(lattice)
    cells = traits.side / np.hypot(*reduce_basis(basis_of(lattice))[1])
    if lattice.kind == "stripes":
        seen, is_rigid = f"The sample has stripes {period} apart, so", False
    elif is_rigid:
        seen = f"The sample repeats every {period}, so"
    else:
        seen = f"The sample repeats loosely, about every {period}, so"
    evens = is_rigid and traits.may_blend and _is_unevenly_lit(sample, lattice)
    evened = " its light is evened and" * evens
    settings: dict[str, Any] = {"lattice": lattice}
    has_few_cells = traits.is_large and cells < _FEW_CELLS
    if is_rigid and not has_few_cells and tileable and nearest_fitting_size(lattice, size) != size:
        return Pick(MULTISCALE, settings, f"{seen} it is built from small pieces, which can bend it to wrap.")
    if traits.is_large and not (is_rigid and cells >= _MANY_CELLS):
        # Large pieces stay in step by themselves, unless they must come round or the pattern has many cells.
        if not tileable and (lattice.kind == "stripes" or has_few_cells):
            settings["lattice"] = NO_LATTICE
        reason = f"{seen}{evened} large pieces of it are cut to fit each other, in step with the pattern."
        return Pick(GRAPHCUT, {**settings, "even_light": evens}, reason)
    if not is_rigid:
        return Pick(MULTISCALE, settings, f"{seen} the texture is built up in step with that.")
    settings |= {"block": max(min(traits.side // 2, 32), traits.side * 5 // 16), "even_light": evens}
    return Pick(RSGF, settings, f"{seen}{evened} blocks of it are laid in step with the pattern.")


def _lattice_to_follow(sample: Array, given: Lattice | str | None, usable: Array | None) -> Lattice | None:
    if given is None:
        return survey(sample, usable=usable).lattice
    return replace(given, confidence=1.0) if isinstance(given, Lattice) else None


def _runs_one_way(sample: Array) -> bool:
    """Whether nearly all its edges are parallel."""
    down, right = np.gradient(brightness(sample))
    weak, strong = np.linalg.eigvalsh([[(a * b).sum() for a in (down, right)] for b in (down, right)])
    return bool(weak < 0.05 * strong)


def _has_large_things(sample: Array) -> bool:
    """Whether much of its contrast is in shapes larger than the patches of coarse to fine, which would merge them."""
    plane = brightness(sample)
    shapes = cv2.GaussianBlur(plane, (0, 0), 3) - slow_part(plane, 12)
    return bool(shapes.var() > 0.21 * plane.var())


def _has_rare_things(sample: Array) -> bool:
    """Whether a tenth of its pixels hold most of its contrast. Graph cuts keep such things to their share."""
    planes = comparable_planes(sample)[0]
    squares = np.sort(((planes - planes.mean(axis=(1, 2), keepdims=True)) ** 2).sum(axis=0), axis=None)
    return bool(squares[-len(squares) // 10 :].sum() > 0.7 * squares.sum())


def _is_unevenly_lit(sample: Array, lattice: Lattice) -> bool:
    plane = brightness(sample)
    light = slow_part(plane, max(np.hypot(*basis_of(lattice).T).max(), max(plane.shape) / 5))
    return bool(light.std() > max(0.04 * plane.mean(), 0.15 * plane.std()))


def _run(sample: Array, size: Size, settings: Values) -> Run:
    is_frame = np.ones(size_of(sample), bool)
    is_frame[inside_frame(sample)] = False
    if is_frame.any():
        settings = {
            **settings,
            "avoid": is_frame if settings["avoid"] is None else is_frame | settings["avoid"],
        }
    usable = usable_or_none(sample, settings)
    method, chosen, reason = pick_method(sample, size, settings["tileable"], settings["lattice"], usable)
    settings = {name: value for name, value in settings.items() if name != "lattice"}
    try:
        result = yield from method.start(sample, size, **chosen, **settings)
    except InputError:  # the sample holds no whole block in step with its lattice
        result = yield from MULTISCALE.start(sample, size, **settings)
        reason = "The sample barely repeats, so its large shapes are laid out first, and then its detail."
    return replace(result, notes=(reason, *result.notes, *[FRAME_NOTE] * bool(is_frame.any())))


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    is_large = sample.shape[0] * sample.shape[1] > _LARGE_SAMPLE
    return (estimate_graphcut if is_large else estimate_multiscale)(sample, size, settings)


AUTO = Method(
    name="auto",
    title="Automatic",
    settings=(LATTICE, AVOID, TILEABLE, SEED),
    run=_run,
    estimate_seconds=_estimate_seconds,
)
