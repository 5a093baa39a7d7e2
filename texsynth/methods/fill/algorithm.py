"""Filling holes: each is cut out with a band around it, and another method synthesises it from that band."""

from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any

import numpy as np

from texsynth.analysis.colours import may_blend
from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.survey import survey
from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import (
    Array,
    Size,
    copy_from,
    describe_size,
    own_positions,
    resize,
    shrink_to_fit,
    size_of,
)
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, reporting
from texsynth.core.settings import Values
from texsynth.matching.planes import whole_windows
from texsynth.methods.entropy import ENTROPY, RADIUS
from texsynth.methods.entropy.algorithm import resynthesise
from texsynth.methods.fill.holes import Box, Piece, piece_around, pieces_of, transparent_part
from texsynth.methods.growing import GROWING, WINDOW
from texsynth.methods.growing.algorithm import grow_image
from texsynth.methods.multiscale import MULTISCALE
from texsynth.methods.multiscale.algorithm import optimise_texture
from texsynth.methods.multiscale.pyramid import whole_patches
from texsynth.methods.shared.canvas import Hole
from texsynth.methods.shared.lattice_setting import NO_LATTICE

_SMALLEST_DEFAULT_WINDOW = 5  # a smaller one would make noise from a thin rim
_LARGEST_SURVEY = 640  # pixels a side
# Below these confidences a pattern bends, as in perspective, and a rigid lattice would tear it.
_CLEAR = {"lattice": 0.85, "stripes": 0.95}


def fill_holes(image: Array, size: Size, settings: Values) -> Run:
    """The result has no source: on a photograph that would be its largest part. with_source adds it."""
    for name, method in (("window", GROWING), ("radius", ENTROPY), ("guide", ENTROPY)):
        if settings[name] is not None and settings["method"] != method.name:
            raise InputError(
                f"{name} is only for the {method.name} method. Choose that method, or leave it out."
            )
    hole = hole_in(image, settings)
    plans = [_with_room(piece, hole, settings) for piece in pieces_of(hole, settings["band"])]
    mends: list[Mend] = []
    result = Result(
        image=image.copy(),
        source=None,
        step=np.zeros(size, np.int32),
        sample=image,
        method="fill",
        settings=settings,
        notes=() if plans else ("The hole is empty, so nothing was filled.",),
        _workings=mends,
    )
    for piece, _ in plans:
        result.step[piece.box][piece.own] = -1
    done, work, last_step, notes = 0, int(hole.sum()), 0, {}
    for piece, window in plans:
        count = int(piece.own.sum())
        run = _fill_piece(result, piece, window)
        part = yield from reporting(run, done / work, (done + count) / work, partial(_preview, result, piece))
        assert part.source is not None
        result.image[piece.box][piece.own] = part.image[piece.own]
        result.step[piece.box][piece.own] = last_step + part.step[piece.own]
        mends.append(Mend(piece, part.source[piece.own], part._repeat))
        done, last_step = done + count, last_step + int(part.step[piece.own].max())
        notes.update(dict.fromkeys(part.notes))
        yield Progress(done / work, lambda: result)
    return replace(result, notes=(*result.notes, *notes))


def _preview(result: Result, piece: Piece, part: Result) -> Result:
    if part.source is None:
        return result
    image, step = result.image.copy(), result.step.copy()
    image[piece.box][piece.own], step[piece.box][piece.own] = part.image[piece.own], part.step[piece.own]
    return replace(result, image=image, step=step)


def _with_room(piece: Piece, hole: Array, settings: Values) -> tuple[Piece, int]:
    """The piece with a band that holds a whole window, and that window's side: 0 for multiscale's patches."""
    given = settings["window"] or (settings["radius"] and 2 * settings["radius"] + 1)
    usual = 2 * RADIUS.default + 1 if settings["method"] == ENTROPY.name else WINDOW.default
    smallest = given or (_SMALLEST_DEFAULT_WINDOW if min(hole.shape) > 2 * _SMALLEST_DEFAULT_WINDOW else 3)
    while True:
        if piece.own.size > limits.FILL_PIXELS:
            raise InputError(
                f"A hole with its band covers {describe_size(piece.own.shape)} pixels, and the limit is "
                f"{limits.FILL_PIXELS:,} in all. Reduce the hole or the band, or scale the picture down."
            )
        if settings["method"] == "auto" and whole_patches(piece.usable).any():
            return piece, 0
        for window in range(given or usual, smallest - 1, -2):
            if whole_windows(piece.usable, window).any():
                return piece, window
        if settings["band"] is not None or (piece.usable | hole[piece.box]).sum() == hole.size:
            remedy = "widen the band" if settings["band"] else "check that the mask isn't inverted"
            raise InputError(
                f"The hole leaves no whole {smallest} × {smallest} window to copy from. "
                f"Reduce the hole{' or the window' if given else ''}, or {remedy}."
            )
        piece = piece_around(hole, piece.own, (piece.box[0].start, piece.box[1].start), max(piece.own.shape))


def _fill_piece(whole: Result, piece: Piece, window: int) -> Generator[Progress, None, Result]:
    settings, hole = whole.settings, Hole(whole.step[piece.box] < 0, piece.usable)
    crop, size = _blanked(whole.image, piece.box, hole), size_of(piece.own)
    given: dict[str, Any] = {"seed": settings["seed"]}
    if not window:
        lattice = _clear_lattice(crop, ~hole.missing)
        given |= {"lattice": lattice or NO_LATTICE, "smooth": may_blend(crop, ~hole.missing)}
        part = yield from optimise_texture(crop, size, MULTISCALE.resolve(crop, given), hole)
        how = "from the texture around it" if lattice is None else "in step with the pattern around it"
        return replace(part, notes=(f"A hole was filled coarse to fine, {how}.",))
    given["search"] = settings["search"]
    if settings["method"] != ENTROPY.name:
        return (yield from grow_image(crop, size, GROWING.resolve(crop, {**given, "window": window}), hole))
    if settings["guide"] is not None:
        given["sample_map"] = given["output_map"] = settings["guide"][piece.box]
    return (
        yield from resynthesise(crop, size, ENTROPY.resolve(crop, {**given, "radius": window // 2}), hole)
    )


def _clear_lattice(crop: Array, known: Array) -> Lattice | None:
    small = shrink_to_fit(crop, _LARGEST_SURVEY)
    found = survey(small, usable=resize(known * np.uint8(255), size_of(small)) == 255).lattice
    if found is None or found.confidence < _CLEAR[found.kind]:
        return None
    zoom = np.divide(size_of(crop), size_of(small))
    return replace(found, v1=found.v1 * zoom, v2=found.v2 * (zoom if found.kind == "lattice" else 1))


def _blanked(image: Array, box: Box, hole: Hole) -> Array:
    """The crop with a typical colour in the hole, so that what was there can have no effect."""
    crop, known = image[box].copy(), image[box][hole.usable]
    levels = known.reshape(len(known), -1).sum(axis=1)
    crop[hole.missing] = known[abs(levels - levels.mean()).argmin()]
    return crop


def with_source(result: Result) -> Result:
    """A finished fill, with the source map that `apply` needs."""
    source = own_positions(size_of(result.image))
    for mend in result._workings:
        rows, columns = mend.piece.box
        source[rows, columns][mend.piece.own] = mend.source + np.array([rows.start, columns.start])
    return replace(result, source=source, _repeat=partial(_repeat, result._workings, source))


@dataclass(frozen=True)
class Mend:
    piece: Piece
    source: Array  # within the box, for each of the piece's own pixels
    repeat: Callable[[Array], Array] | None


def _repeat(mends: list[Mend], source: Array, aligned: Array) -> Array:
    image = copy_from(aligned, source)
    for mend in mends:
        if mend.repeat is not None:
            image[mend.piece.box][mend.piece.own] = mend.repeat(image[mend.piece.box])[mend.piece.own]
    return image


def hole_in(image: Array, settings: Values) -> Array:
    hole = transparent_part(image) if settings["hole"] is None else settings["hole"]
    return ~hole if settings["invert"] else hole
