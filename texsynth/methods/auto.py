"""Looks at a sample, and picks a method and its settings."""

from dataclasses import replace
from typing import Any, NamedTuple

import numpy as np

from texsynth.analysis.colours import may_blend
from texsynth.analysis.lattice.basis import Lattice, basis_of
from texsynth.analysis.lattice.survey import survey
from texsynth.analysis.lattice.wrapping import nearest_fitting_size
from texsynth.analysis.light import slow_part
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, size_of
from texsynth.core.method import Method
from texsynth.core.runs import Run
from texsynth.core.settings import SEED, TILEABLE, Values
from texsynth.matching.planes import brightness
from texsynth.methods.growing import GROWING
from texsynth.methods.multiscale import MULTISCALE, estimate_multiscale
from texsynth.methods.rsgf import RSGF
from texsynth.methods.shared.lattice_setting import LATTICE, NO_LATTICE
from texsynth.methods.shared.masks import AVOID, largest_square, usable_or_none
from texsynth.methods.tile import TILE

_CLEAR_LATTICE = 0.9  # below this confidence the cells wander, and rigid blocks would show their edges
_TINY_SIDE = 16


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
    lattice, blends = _lattice_to_follow(sample, lattice, usable), may_blend(sample, usable)
    if lattice is None and side < _TINY_SIDE:
        settings: dict[str, Any] = {"window": max(3, side // 2 | 1), "search": "fast"}
        return Pick(GROWING, settings, "The sample is tiny, so the texture is grown one pixel at a time.")
    settings = {"lattice": lattice or NO_LATTICE, "smooth": blends}
    if lattice is None and _runs_one_way(sample):
        reason = (
            "The sample is made of long lines, so it is built coarse to fine, with smooth joins put first."
        )
        return Pick(MULTISCALE, {**settings, "variety": 0.0}, reason)
    if lattice is None:
        reason = "The sample has no repeating pattern, so it is built coarse to fine, large shapes first."
        return Pick(MULTISCALE, settings, reason)
    period = f"{np.hypot(*lattice.v1):.0f} pixels"
    if lattice.kind == "stripes":
        return Pick(
            MULTISCALE,
            settings,
            f"The sample has stripes {period} apart, so it is built coarse to fine, in step with them.",
        )
    if lattice.confidence < _CLEAR_LATTICE:
        return Pick(
            MULTISCALE,
            settings,
            f"The sample repeats loosely, about every {period}, so it is built coarse to fine, in step with that.",
        )
    if tileable and nearest_fitting_size(lattice, size) != size:
        return Pick(
            MULTISCALE,
            settings,
            f"The sample repeats every {period}, so it is built coarse to fine, which can bend it to wrap.",
        )
    settings = {
        "lattice": lattice,
        "block": max(min(side // 2, 32), side * 5 // 16),
        "join": "blend" if blends else "seam",
        "even_light": blends and _is_unevenly_lit(sample, lattice),
    }
    evened = "its light is evened and " if settings["even_light"] else ""
    return Pick(
        RSGF,
        settings,
        f"The sample repeats every {period}, so {evened}blocks are laid in step with its lattice (RSGF).",
    )


def _lattice_to_follow(sample: Array, given: Lattice | str | None, usable: Array | None) -> Lattice | None:
    if given is None:
        return survey(sample, usable=usable).lattice
    return replace(given, confidence=1.0) if isinstance(given, Lattice) else None


def _runs_one_way(sample: Array) -> bool:
    """Whether nearly all its edges are parallel."""
    down, right = np.gradient(brightness(sample))
    weak, strong = np.linalg.eigvalsh([[(a * b).sum() for a in (down, right)] for b in (down, right)])
    return bool(weak < 0.05 * strong)


def _is_unevenly_lit(sample: Array, lattice: Lattice) -> bool:
    plane = brightness(sample)
    light = slow_part(plane, max(np.hypot(*basis_of(lattice).T).max(), max(plane.shape) / 5))
    return bool(light.std() > max(0.04 * plane.mean(), 0.15 * plane.std()))


def _run(sample: Array, size: Size, settings: Values) -> Run:
    usable = usable_or_none(sample, settings)
    method, chosen, reason = pick_method(sample, size, settings["tileable"], settings["lattice"], usable)
    settings = {name: value for name, value in settings.items() if name != "lattice"}
    try:
        result = yield from method.start(sample, size, **chosen, **settings)
    except InputError:  # the sample holds no whole block in step with its lattice
        result = yield from MULTISCALE.start(sample, size, **settings)
        reason = "The sample barely repeats, so it is built coarse to fine."
    return replace(result, notes=(reason, *result.notes))


AUTO = Method(
    name="auto",
    title="Automatic",
    settings=(LATTICE, AVOID, TILEABLE, SEED),
    run=_run,
    estimate_seconds=estimate_multiscale,
)
