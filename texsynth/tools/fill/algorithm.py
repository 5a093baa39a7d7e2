"""Filling holes: each is cut out with a band around it, and another method synthesises it from that band."""

import hashlib
from collections.abc import Callable, Generator
from dataclasses import dataclass, replace
from functools import partial
from typing import Any, NamedTuple

import cv2
import numpy as np
import scipy

from texsynth.analysis.colours import is_indexed_photograph, may_blend
from texsynth.analysis.lattice.basis import Lattice, is_clear
from texsynth.analysis.lattice.survey import survey
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, own_positions, resize, shrink_to_fit, size_of
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, finish, reporting
from texsynth.core.settings import Values
from texsynth.matching.nearest import PATCH
from texsynth.matching.planes import whole_windows
from texsynth.methods.entropy import ENTROPY
from texsynth.methods.entropy.algorithm import resynthesise
from texsynth.methods.growing import GROWING
from texsynth.methods.growing.algorithm import grow_image
from texsynth.methods.multiscale import MULTISCALE
from texsynth.methods.multiscale.algorithm import optimise_texture
from texsynth.methods.shared.canvas import Hole
from texsynth.methods.shared.lattice_setting import NO_LATTICE
from texsynth.methods.shared.masks import blanked
from texsynth.tools.fill.holes import Piece, pieces_of, pixels_where, transparent_part
from texsynth.tools.fill.recutting import recut_hole
from texsynth.tools.fill.reduced import Reduction, reduction_for
from texsynth.tools.fill.rim import WIDEST_RIM, off_colour_rim
from texsynth.tools.fill.room import with_room
from texsynth.tools.fill.shading import find_shading

_LARGEST_SURVEY, _QUICK_SURVEY = 640, 384  # pixels a side
_LARGEST_RECUT = 1600**2  # pixels, past which graph cuts need too much memory
_LARGEST_PREVIEW = 2048**2  # pixels, past which copying the picture for a preview would hold up the fill
_MOST_KEPT = 1500**2  # pixels of the crops that keep their workings, which take about 60 bytes each


@dataclass(frozen=True)
class Mend:
    """One filled piece. The arrays hold a value for each of its own pixels."""

    piece: Piece
    pixels: Array
    source: Array  # within the box
    step: Array
    notes: tuple[str, ...]
    repeat: Callable[[Array], Array] | None
    choices: tuple[Any, ...]

    def looks_like(self, piece: Piece, settings: Values) -> bool:
        """A quick guess at whether it will serve for this piece. Only the digest decides."""
        is_same_place = piece.box == self.piece.box and np.array_equal(piece.usable, self.piece.usable)
        return is_same_place and self.choices == _choices(settings)


class Task(NamedTuple):
    """All that one piece's fill depends on."""

    crop: Array
    hole: Hole
    avoid: Array
    window: int  # 0 for the automatic method
    settings: Values
    may_have_pattern: bool = True


def fill_holes(image: Array, size: Size, settings: Values, memory: dict[bytes, Mend] | None = None) -> Run:
    """The result has no source: on a photograph that would be its largest part. with_source adds it.

    A `memory` carries the pieces of one run to the next, so that only those that changed are filled again.
    """
    for name, method in (("window", GROWING), ("radius", ENTROPY), ("guide", ENTROPY)):
        if settings[name] is not None and settings["method"] != method.name:
            raise InputError(
                f"{name} is only for the {method.name} method. Choose that method, or leave it out."
            )
    hole = hole_in(image, settings)
    pieces = pieces_of(hole, settings["band"], settings["avoid"], settings["tileable"])
    plans = [with_room(piece, hole, settings) for piece in pieces]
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
        piece.paste(result.step, -1)
    memory, keys = {} if memory is None else memory, set()
    done, work, last_step = 0, int(np.count_nonzero(hole)), 0
    for piece, window in plans:
        count = int(np.count_nonzero(piece.own))
        keys.add(key := _digest(result, piece, window))
        if (mend := memory.get(key)) is None:
            task = _task_for(result, piece, window)
            shares, preview = (done / work, (done + count) / work), partial(_preview, result, piece)
            part = yield from reporting(_fill_piece(task), *shares, preview)
            assert part.source is not None
            pixels, source, step = (
                pixels_where(piece.own, each) for each in (part.image, part.source, part.step)
            )
            source = source.astype(np.min_scalar_type(max(piece.own.shape)))
            repeat = part._repeat
            if repeat is not None and sum(each.piece.own.size for each in list(memory.values())) > _MOST_KEPT:
                repeat = partial(_repeat_afresh, task)
            mend = memory[key] = Mend(piece, pixels, source, step, part.notes, repeat, _choices(settings))
        mends.append(replace(mend, piece=piece))
        piece.paste(result.image, mend.pixels)
        piece.paste(result.step, last_step + mend.step)
        done, last_step = done + count, last_step + int(mend.step.max())
        yield Progress(done / work, lambda: result)
    for key in set(memory) - keys:
        memory.pop(key, None)
    return replace(
        result, notes=(*result.notes, *dict.fromkeys(note for mend in mends for note in mend.notes))
    )


def _task_for(whole: Result, piece: Piece, window: int) -> Task:
    """Some known pixels would mislead the fill. They are taken for missing too, and then not pasted."""
    settings, crop, missing = dict(whole.settings), piece.cut(whole.image), piece.cut(whole.step) < 0
    avoid = np.zeros_like(missing) if settings["avoid"] is None else piece.cut(settings["avoid"]) & ~missing
    rim = off_colour_rim(crop, missing)
    if rim.any() and whole_windows(piece.usable & ~rim, window or PATCH).any():
        missing |= rim
    # An avoided thing beside the hole is not to be continued. One all round it is the only guide that there is.
    if avoid.any() and avoid[scipy.ndimage.binary_dilation(missing) & ~missing].mean() < 0.5:
        missing |= avoid
    guide = None if settings["guide"] is None else piece.cut(settings["guide"]).copy()
    # A task may be kept, so it holds no array of the whole picture's size.
    settings |= {"guide": guide, "hole": None, "avoid": None}
    # On a busy texture a faint rim can't be told, so the hole's edge is never copied if there is plenty else.
    usable = piece.usable & ~missing
    further = usable & (cv2.dilate(piece.own.view(np.uint8), np.ones((2 * WIDEST_RIM + 1,) * 2)) == 0)
    fewer, windows = (np.count_nonzero(whole_windows(each, window or PATCH)) for each in (further, usable))
    hole = Hole(missing, further if fewer > 0.75 * windows else usable)
    return Task(blanked(crop, missing, hole.usable), hole, avoid, window, settings)


def _choices(settings: Values) -> tuple[Any, ...]:
    return tuple(settings[name] for name in ("method", "search", "seed", "window", "radius", "follow_light"))


def _digest(whole: Result, piece: Piece, window: int) -> bytes:
    """Of all that the piece's task is made from."""
    crop, settings = piece.cut(whole.image), whole.settings
    digest = hashlib.sha256(repr((crop.shape, crop.dtype, window, _choices(settings))).encode())
    digest.update(crop.tobytes())
    for mask in (piece.own, piece.usable, piece.cut(whole.step) < 0):
        digest.update(np.packbits(mask).tobytes())
    if settings["avoid"] is not None and (avoid := piece.cut(settings["avoid"])).any():
        digest.update(np.packbits(avoid).tobytes())
    if settings["guide"] is not None:
        digest.update(piece.cut(settings["guide"]).tobytes())
    return digest.digest()


def _fill_piece(task: Task) -> Generator[Progress, None, Result]:
    if task.window:
        return (yield from _fill_by_pixels(task))
    factor = reduction_for(task.hole)
    if factor == 1 or _needs_every_pixel(task):
        return (yield from _fill_under_its_light(task))
    reduction = Reduction(task.hole, factor)
    hole = reduction.reduced_hole()
    crop = blanked(reduction.picture(task.crop), hole.missing, hole.usable)
    run = _fill_under_its_light(
        task._replace(crop=crop, hole=hole, avoid=reduction.touched(task.avoid), may_have_pattern=False)
    )
    # With no source, the small fill's states aren't previewed.
    small = yield from reporting(run, 0.0, 0.9, lambda part: replace(part, source=None))
    return reduction.enlarged(task.crop, small)


def _needs_every_pixel(task: Task) -> bool:
    """A reduced copy would mix a drawing's colours, and would put a pattern out of step by a pixel or two."""
    crop, hole = task.crop, task.hole
    if not may_blend(crop, hole.usable) or is_indexed_photograph(crop, hole.usable):
        return True
    return _clear_lattice(crop, ~hole.missing & ~task.avoid, _QUICK_SURVEY) is not None


def _fill_under_its_light(task: Task) -> Generator[Progress, None, Result]:
    crop, hole = task.crop, task.hole
    shading = find_shading(crop, hole.usable, hole.missing) if task.settings["follow_light"] else None
    if shading is None:
        smooth = may_blend(crop, hole.usable) or is_indexed_photograph(crop, hole.usable)
        return (yield from _fill_by_patches(task, smooth))
    evened = blanked(shading.taken_from(crop), hole.missing, hole.usable)
    part = yield from _fill_by_patches(task._replace(crop=evened), smooth=True)
    return replace(
        part,
        image=shading.put_back(crop, part.image),
        sample=crop,
        _repeat=partial(shading.repeat, part._on_picture),
    )


def _fill_by_patches(task: Task, smooth: bool) -> Generator[Progress, None, Result]:
    crop, hole, avoid, _, settings, may_have_pattern = task
    lattice = _clear_lattice(crop, ~hole.missing & ~avoid) if may_have_pattern else None
    given = {"seed": settings["seed"], "lattice": lattice or NO_LATTICE, "smooth": smooth, "avoid": avoid}
    run = optimise_texture(crop, size_of(crop), MULTISCALE.resolve(crop, given), hole)
    # With no pattern to follow, all but a thin hole comes out smudged.
    is_smudged = lattice is None and whole_windows(hole.missing, PATCH).any()
    needs_cuts = is_smudged and hole.missing.size <= _LARGEST_RECUT
    part = yield from reporting(run, 0.0, 0.5 if needs_cuts else 1.0, lambda part: part)
    if needs_cuts:
        part = yield from reporting(recut_hole(part, hole), 0.5, 1.0, lambda part: part)
    how = "from the texture around it" if lattice is None else "in step with the pattern around it"
    return replace(part, notes=(f"A hole was filled {how}.",))


def _fill_by_pixels(task: Task) -> Generator[Progress, None, Result]:
    crop, hole, _, window, settings, _ = task
    size, given = size_of(crop), {"seed": settings["seed"], "search": settings["search"]}
    if settings["method"] != ENTROPY.name:
        return (yield from grow_image(crop, size, GROWING.resolve(crop, {**given, "window": window}), hole))
    given |= {"radius": window // 2, "sample_map": settings["guide"], "output_map": settings["guide"]}
    return (yield from resynthesise(crop, size, ENTROPY.resolve(crop, given), hole))


def _repeat_afresh(task: Task, aligned: Array) -> Array:
    """The same task gives the same fill, so its workings can be made again."""
    return finish(_fill_piece(task))._on_picture(aligned)


def _clear_lattice(crop: Array, known: Array, side: int = _LARGEST_SURVEY) -> Lattice | None:
    small = shrink_to_fit(crop, side)
    found = survey(small, usable=resize(known * np.uint8(255), size_of(small)) == 255).lattice
    if not is_clear(found):  # it bends, as in perspective, and a rigid lattice would tear it
        return None
    zoom = np.divide(size_of(crop), size_of(small))
    return replace(found, v1=found.v1 * zoom, v2=found.v2 * (zoom if found.kind == "lattice" else 1))


def _preview(result: Result, piece: Piece, part: Result) -> Result:
    if part.source is None or result.step.size > _LARGEST_PREVIEW:
        return result
    image, step = result.image.copy(), result.step.copy()
    piece.paste(image, part.image[piece.own])
    piece.paste(step, part.step[piece.own])
    return replace(result, image=image, step=step)


def with_source(result: Result) -> Result:
    """A finished fill, with the source map that `apply` needs."""
    source = own_positions(size_of(result.image))
    _copy_into_holes(result, source)
    return replace(result, source=source, _repeat=partial(fill_alike, result))


def fill_alike(result: Result, aligned: Array) -> Array:
    """A copy of a picture that is aligned with the filled one, filled in the same way."""
    if aligned.dtype == result.sample.dtype and np.array_equal(aligned, result.sample):
        return result.image.copy()
    image = aligned.copy()
    _copy_into_holes(result, image)
    for mend in result._workings:
        if mend.repeat is not None:
            mend.piece.paste(image, mend.repeat(mend.piece.cut(image))[mend.piece.own])
    return image


def _copy_into_holes(result: Result, image: Array) -> None:
    for mend in result._workings:
        mend.piece.paste(image, mend.piece.cut(image)[*mend.source.T])


def hole_in(image: Array, settings: Values) -> Array:
    hole = transparent_part(image) if settings["hole"] is None else settings["hole"]
    return ~hole if settings["invert"] else hole
