"""Coarse-to-fine synthesis: texture optimisation (Kwatra and others, 2005) on a pyramid.

At each scale, every patch of the output looks for its best match in the sample, and the output is repainted as
the mean of those matches. Much-used parts of the sample cost more, which keeps its variety and its contrast.
"""

import math
from collections.abc import Callable, Generator, Iterator
from dataclasses import replace
from functools import partial

import cv2
import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.survey import DETECTOR
from texsynth.analysis.lattice.wrapping import describe_misfit
from texsynth.core.images import Array, Size, copy_from, full_scale, own_positions, resize, size_of
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Pacer, Progress, Run
from texsynth.core.settings import SEED, TILEABLE, Integer, Number, Switch, Values
from texsynth.matching import patches
from texsynth.matching.nearest import PATCH
from texsynth.matching.planes import comparable_planes
from texsynth.methods.multiscale.patchwork import Patchwork
from texsynth.methods.multiscale.pyramid import Level, Scale
from texsynth.methods.shared.canvas import Hole
from texsynth.methods.shared.lattice_setting import LATTICE, lattice_for

_COARSEST_SIDE = 20  # the sample is halved while it stays this large
_FRAME_SIDE = 512
_LARGE_OUTPUT = 2_000_000  # pixels, past which the finest scale has a quarter as many patches

SETTINGS = (
    Integer(
        name="scales",
        label="Scales",
        effect="Each further scale doubles the size of the shapes that are kept, and of the pieces that are copied.",
        default=None,
        unset_means="Auto",
        low=1,
        high=8,
        largest_for=lambda side: max(1, (side // PATCH).bit_length()),
    ),
    Number(
        name="variety",
        label="Variety",
        effect="More uses all parts of the sample evenly; less favours the parts that join most smoothly.",
        default=0.5,
        low=0.0,
        high=10.0,
        step=0.25,
        slider_high=3.0,
    ),
    Switch(
        name="smooth",
        label="Blend the joins",
        effect="Off uses only the sample's own colours, which suits pixel art and line drawings.",
        default=True,
        advanced=True,
    ),
    LATTICE,
    DETECTOR,
    TILEABLE,
    SEED,
)


def run_multiscale(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Run:
    lattice = lattice_for(sample, settings)
    # A sample smaller than a patch is mirrored until it holds one.
    room = [(0, max(0, PATCH - side)) for side in size_of(sample)]
    places = np.pad(own_positions(size_of(sample)), [*room, (0, 0)], "reflect")
    padded = copy_from(sample, places)
    scales = _pyramid(padded, settings["scales"], hole, lattice)
    frames: list[Array] = []

    def result(image: Array, source: Array | None) -> Result:
        return Result(
            image=image,
            source=source,
            step=np.ones(size, np.int32) if hole is None else hole.missing.astype(np.int32),
            sample=sample,
            method=MULTISCALE.name,
            settings=settings,
            notes=describe_misfit(lattice, size) if lattice and settings["tileable"] else (),
            _frames=tuple(frames),
        )

    def preview() -> Result:
        frame = frames[-1] if frames else np.zeros_like(sample[:1, :1])
        return result(cv2.resize(frame, size[::-1], interpolation=cv2.INTER_NEAREST), None)

    def keep_frame(level: Level) -> None:
        if hole is None and (not frames or max(level.grid.size) <= _FRAME_SIDE):
            rows, columns = (math.ceil(side / level.scale.factor) for side in size)
            small = resize(padded, size_of(level.scale.usable))
            frames.append(copy_from(small, level.grid.source()[:rows, :columns]))

    grid = yield from _optimise(scales, size, lattice, settings, keep_frame, preview)
    source = copy_from(places, grid.source()[: size[0], : size[1]].clip(0))
    if hole is not None:
        source = np.where(hole.missing[..., None], source, places)
    if not settings["smooth"]:
        return result(copy_from(sample, source), source)
    repeat = partial(_paint, grid, places, size, None if hole is None else hole.missing)
    return replace(result(repeat(sample), source), _repeat=repeat)


def _paint(grid: Patchwork, places: Array, size: Size, missing: Array | None, sample: Array) -> Array:
    return np.ascontiguousarray(grid.paint(copy_from(sample, places), missing)[: size[0], : size[1]])


def _optimise(
    scales: list[Scale],
    size: Size,
    lattice: Lattice | None,
    settings: Values,
    keep_frame: Callable[[Level], None],
    preview: Callable[[], Result],
) -> Generator[Progress, None, Patchwork]:
    random, is_fill = np.random.default_rng(settings["seed"]), scales[0].missing is not None
    # A fill answers to its surroundings, and needn't use all of them.
    variety, parting = (0.0, 0.03) if is_fill else (settings["variety"], 0.1)

    # The first layout is like quilting. Wide steps keep it from copying the sample whole.
    level = Level(scales[0], size, 2 if is_fill else 6, settings["tileable"], lattice)
    costs = patches.Costs(variety * scales[0].spread / level.typical_usage, 0.0, scales[0].spread)
    probes = 1500 if lattice is None else 300
    for _ in _in_slices(patches.lay_patches, level, level.laying_order(), costs, probes, random):
        yield Progress(0.0, preview)
    keep_frame(level)

    rounds = [14] + [5 if scale.factor > 1 else 2 for scale in scales[1:]]
    done, work = 0.0, sum(count / scale.factor**2 for count, scale in zip(rounds, scales, strict=True))
    for scale, count in zip(scales, rounds, strict=True):
        coarse, ratio = level.grid, level.scale.factor // scale.factor
        spacing = 4 if size[0] * size[1] > _LARGE_OUTPUT * scale.factor**2 else 2
        level = Level(scale, size, spacing, settings["tileable"], lattice)
        level.inherit(coarse, ratio)
        crowding, probes = (variety, 4) if scale is scales[0] else (2 * variety, int(scale.factor > 1))
        unit = 0.1 * scale.spread  # costs go by the typical error, so that they mean the same on any sample
        for number in range(count):
            level.repaint()
            costs = patches.Costs(crowding * unit / level.typical_usage, parting * unit, unit)
            order = level.grid.active if number % 2 else level.grid.active[::-1].copy()
            for share in _in_slices(patches.improve_matches, level, order, costs, probes, random):
                yield Progress((done + share / scale.factor**2) / work, preview)
            done += 1 / scale.factor**2
            unit = level.mean_error() + 1e-3 * scale.spread
            if number in (0, count - 1):
                keep_frame(level)
    return level.grid


def _in_slices(
    step: Callable[..., None],
    level: Level,
    order: Array,
    costs: patches.Costs,
    probes: int,
    random: np.random.Generator,
) -> Iterator[float]:
    """Take the patches through one kernel, and yield the share done after each slice."""
    pacer, seed = Pacer(256), int(random.integers(2**31))
    for batch in pacer.batches(len(order)):
        step(level.field, order[batch], costs, probes, seed)
        if pacer.slice_is_over() or batch.stop == len(order):
            yield batch.stop / len(order)


def _pyramid(sample: Array, count: int | None, hole: Hole | None, lattice: Lattice | None) -> list[Scale]:
    """Coarsest first."""
    planes, channels = comparable_planes(sample)
    planes *= (np.sqrt(channels) / full_scale(sample)).astype(np.float32)[:, None, None]
    if hole is None:
        scales = [Scale(planes, np.ones(size_of(sample), bool), None)]
        for _ in range((count or _usual_scales(sample)) - 1):
            scales.insert(0, scales[0].halved())
        return scales
    # Shrink until two patches span the hole. A lattice carries the pattern further by itself.
    span = (2 if lattice is None else 4) * PATCH
    scales = [Scale(planes, hole.usable, hole.missing)]
    thickness = 2 * cv2.distanceTransform(hole.missing.astype(np.uint8), cv2.DIST_L2, 3).max()
    while thickness > span * scales[0].factor and (half := scales[0].halved()).is_source.sum() > 50:
        scales.insert(0, half)
    return scales


def _usual_scales(sample: Array) -> int:
    return max(1, (min(size_of(sample)) // _COARSEST_SIDE).bit_length())


def estimate_multiscale(sample: Array, size: Size, settings: Values) -> float:
    pixels, scales = size[0] * size[1], settings.get("scales") or _usual_scales(sample)
    return 0.02 + 4e-7 * sample.size + pixels * (1e-6 + 6e-6 / 4 ** (scales - 1))


MULTISCALE = Method(
    name="multiscale",
    title="Coarse to fine",
    settings=SETTINGS,
    run=run_multiscale,
    estimate_seconds=estimate_multiscale,
)
