"""Image Quilting: Efros and Freeman, "Image Quilting for Texture Synthesis and Transfer", 2001."""

import math
from collections.abc import Iterator
from dataclasses import dataclass, field, replace
from functools import partial
from typing import Any

import cv2
import numpy as np

from texsynth.core.images import Array, Size, copy_from, full_scale, resize
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, SliceClock, finish
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Number, Values
from texsynth.files.picture_setting import PictureSetting
from texsynth.matching.blocks import BlockMatcher, PlaneCorrelator
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.planes import brightness, comparable_planes
from texsynth.matching.seams import inside_cuts

STAGE = Choice(
    name="stage",
    label="Stage",
    effect="Each stage adds one idea: blocks at random, then blocks that match, then a cut where they agree.",
    default="cut",
    options={"random": "Random blocks", "matched": "Matched overlaps", "cut": "Minimum-error cut"},
    advanced=True,
)
TARGET = PictureSetting(name="target", label="Target", effect="A picture to redraw in the texture.")
TRANSFER_SETTINGS = (
    TARGET,
    Number(
        name="fidelity",
        label="Follow the picture",
        effect="More follows the target's brightness closely; less keeps the texture whole.",
        default=0.7,
        low=0.0,
        high=1.0,
        step=0.05,
        slider_high=1.0,
    ),
    Integer(
        name="passes",
        label="Passes",
        effect="Each pass redraws the target with blocks a third smaller, which brings out finer detail.",
        default=3,
        low=1,
        high=5,
        advanced=True,
    ),
)
SETTINGS = (
    Integer(
        name="block",
        label="Block size",
        effect="A block should hold the largest shape to be kept. Larger ones repeat the sample more plainly.",
        default=50,
        low=2,
        high=1024,
        slider_high=80,
        largest_for=lambda side: side,
        roomy_for=lambda side: side * 3 // 5,
    ),
    Integer(
        name="overlap",
        label="Overlap",
        effect="How far each block reaches under its neighbours. Wider gives the cut more room.",
        default=10,
        low=1,
        high=512,
        slider_high=30,
        inside="block",
    ),
    Number(
        name="tolerance",
        label="Tolerance",
        effect="How much worse than the best match a block may be and still get picked. More repeats less, and "
        "joins worse.",
        default=0.1,
        low=0.0,
        high=10.0,
        step=0.05,
        advanced=True,
    ),
    STAGE,
    *TRANSFER_SETTINGS,
    TILEABLE,
    SEED,
)


def quilt(
    sample: Array,
    size: int | Size,
    block: int | None = None,
    overlap: int | None = None,
    seed: int = 0,
    *,
    tolerance: float = 0.1,
    stage: str = "cut",
    target: Array | None = None,
    fidelity: float = 0.7,
    passes: int = 3,
    tileable: bool = False,
) -> Result:
    """Lay overlapping blocks in rows, and cut each where it agrees with the last (Efros and Freeman, 2001).

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        block: The side of a block, with its overlap. By default 50, or less on a small sample.
        overlap: By default 10, or less for a small block.
        seed: The same seed gives the same pixels.
        tolerance: A block is picked among those within (1 + tolerance) × the best error.
        stage: "random" blocks, "matched" overlaps with straight joins, or the minimum-error "cut".
        target: A picture to redraw in the texture. It is scaled to `size`, and only its brightness counts.
        fidelity: With a target: from 0 to 1, how much its brightness counts against the overlaps.
        passes: With a target: how often to redraw it, with blocks a third smaller each time.
        tileable: Make opposite edges join without a seam.

    Raises:
        InputError: An argument is out of range, or doesn't fit the sample.
    """
    run = QUILTING.start(
        sample,
        size,
        block=block,
        overlap=overlap,
        seed=seed,
        tolerance=tolerance,
        stage=stage,
        target=target,
        fidelity=fidelity,
        passes=passes,
        tileable=tileable,
    )
    return finish(run)


@dataclass(frozen=True)
class Span:
    """Where a block lies along one side of the output, and how far its two ends overlap earlier blocks."""

    start: int
    length: int
    overlaps: tuple[int, int]


@dataclass(frozen=True)
class Piece:
    rows: Span
    columns: Span
    source: tuple[int, int]
    packed_mask: Array = field(repr=False)

    @property
    def mask(self) -> Array:
        """The part that was pasted."""
        return np.unpackbits(self.packed_mask, axis=1, count=self.columns.length).astype(bool)


def _run(sample: Array, size: Size, settings: Values) -> Run:
    pieces: list[Piece] = []
    result = Result(
        image=sample,  # until it is painted
        source=np.zeros((*size, 2), np.int32),
        step=np.full(size, -1, np.int32),
        sample=sample,
        method=QUILTING.name,
        settings=settings,
        _workings=pieces,
    )
    assert result.source is not None
    random, clock = np.random.default_rng(settings["seed"]), SliceClock()
    matcher = BlockMatcher(*comparable_planes(sample))
    transfer = None if settings["target"] is None else _Transfer(sample, size, settings)
    places = list(_places(size, settings))

    for rows, columns in places:
        shape, corner = (rows.length, columns.length), (rows.start, columns.start)
        positions, known = np.zeros(shape, np.int32), np.zeros(shape, bool)
        _read_window(result.source, result.step, corner, matcher.width, positions, known)
        compared = known & (settings["stage"] != "random")
        if transfer is not None:
            good = transfer.best_matches(
                matcher, matcher.gather(positions), compared, region(rows, columns, size)
            )
        elif compared.any():
            good = matcher.best_matches(
                positions, compared, settings["tolerance"], int(random.integers(2**30))
            )
        else:
            good = matcher.corners(shape)
        top, left = good[random.integers(len(good))].tolist()

        cost = overlap_cost(matcher, positions, known, (top, left))
        overlaps = columns.overlaps[0], rows.overlaps[0], columns.overlaps[1], rows.overlaps[1]
        keep = inside_cuts(cost, overlaps, straight=settings["stage"] != "cut") | ~known
        pieces.append(Piece(rows, columns, (top, left), np.packbits(keep, axis=1)))
        _lay_block(result.source, result.step, corner, keep, (top, left), len(pieces))
        if clock.is_over():
            yield Progress(len(pieces) / len(places), partial(_painted, result))
    return _painted(result)


def _painted(result: Result) -> Result:
    return replace(result, image=copy_from(result.sample, result.source))


def overlap_cost(matcher: BlockMatcher, positions: Array, known: Array, source: tuple[int, int]) -> Array:
    """The squared difference, on the known pixels, between what lies there and the block from `source`."""
    cost = np.zeros(known.shape)
    _square_differences(
        matcher.planes.reshape(len(matcher.planes), -1), matcher.width, positions, known, source, cost
    )
    return cost


@kernel
def _square_differences(
    planes: Array, width: int, positions: Array, known: Array, source: tuple[int, int], cost: Array
) -> None:
    for row in range(known.shape[0]):
        for column in range(known.shape[1]):
            if known[row, column]:
                ours = (source[0] + row) * width + source[1] + column
                for plane in range(len(planes)):
                    cost[row, column] += (planes[plane, ours] - planes[plane, positions[row, column]]) ** 2


@kernel
def _read_window(
    source: Array, step: Array, corner: tuple[int, int], width: int, positions: Array, known: Array
) -> None:
    for down in range(known.shape[0]):
        for right in range(known.shape[1]):
            row, column = _wrapped(step, corner[0] + down, corner[1] + right)
            known[down, right] = step[row, column] >= 0
            positions[down, right] = source[row, column, 0] * width + source[row, column, 1]


@kernel
def _lay_block(
    source: Array, step: Array, corner: tuple[int, int], keep: Array, origin: tuple[int, int], number: int
) -> None:
    for down in range(keep.shape[0]):
        for right in range(keep.shape[1]):
            if keep[down, right]:
                row, column = _wrapped(step, corner[0] + down, corner[1] + right)
                source[row, column, 0], source[row, column, 1] = origin[0] + down, origin[1] + right
                step[row, column] = number


@inlined
def _wrapped(step: Array, row: int, column: int) -> tuple[int, int]:
    height, width = step.shape
    return row - height * (row >= height), column - width * (column >= width)


def _places(size: Size, settings: Values) -> Iterator[tuple[Span, Span]]:
    block = settings["block"]
    overlap = 0 if settings["stage"] == "random" else settings["overlap"]
    for _ in range(1 if settings["target"] is None else settings["passes"]):
        rows, columns = (_spans(side, block, overlap, settings["tileable"]) for side in size)
        yield from ((row, column) for row in rows for column in columns)
        block, overlap = (
            max(min(block, 4), block * 2 // 3),
            max(min(overlap, 1), min(overlap * 2 // 3, block * 2 // 3 - 1)),
        )


def _spans(side: int, block: int, overlap: int, wraps: bool) -> list[Span]:
    if not wraps or side < 4:
        starts = range(0, max(side - overlap, 1), block - overlap)
        return [Span(start, min(block, side - start), (overlap if start else 0, 0)) for start in starts]
    overlap = min(overlap, block // 2, side // 4)
    count = max(2, math.ceil(side / (block - overlap)))
    overlap = min(overlap, side // count)
    edges = [at * side // count for at in range(count + 1)]
    return [
        Span(
            edges[at],
            edges[at + 1] - edges[at] + overlap,
            (overlap if at else 0, overlap if at == count - 1 else 0),
        )
        for at in range(count)
    ]


def region(rows: Span, columns: Span, size: Size) -> Any:
    """The index of a block's pixels, which go round the edge in a tileable output."""
    spans = rows, columns
    if all(span.start + span.length <= side for span, side in zip(spans, size, strict=True)):
        return tuple(slice(span.start, span.start + span.length) for span in spans)
    return np.ix_(
        *((span.start + np.arange(span.length)) % side for span, side in zip(spans, size, strict=True))
    )


class _Transfer:
    """The correspondence term of texture transfer: blocks should be as bright as the target is there."""

    def __init__(self, sample: Array, size: Size, settings: Values) -> None:
        texture = cv2.GaussianBlur(brightness(sample), (0, 0), 1) * full_scale(sample)
        target = resize(brightness(settings["target"]), size)
        # Stretched to the texture's own range, or else a dark picture would use only its darkest spot.
        low, high = np.percentile(texture, (2, 98))
        darkest, brightest = np.percentile(target, (2, 98))
        if brightest - darkest > 0.02:
            target = low + (target - darkest) * (high - low) / (brightest - darkest)
        else:
            target = target * full_scale(sample)
        self._texture = PlaneCorrelator(
            (texture[None] - texture.mean()) * np.float32(3**0.5)
        )  # as three channels
        self._target = ((target - texture.mean()) * np.sqrt(3)).astype(np.float32)
        self._fidelity, self._tolerance = settings["fidelity"], settings["tolerance"]

    def best_matches(self, matcher: BlockMatcher, template: Array, known: Array, there: Any) -> Array:
        """The top left corners within the tolerance of the best."""
        everywhere = np.ones_like(known)
        errors = (
            self._fidelity
            / known.size
            * self._texture.squared_differences(self._target[there][None], everywhere)
        )
        if known.any():
            errors += (1 - self._fidelity) / known.sum() * matcher.whole.squared_differences(template, known)
        limit = max(errors.min(), 0) * (1 + self._tolerance) + matcher.whole.rounding(everywhere) / known.size
        return np.argwhere(errors <= limit)


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    stride = settings["block"] - settings["overlap"]
    blocks = (size[0] / stride + 1) * (size[1] / stride + 1)
    if settings["target"] is not None:
        blocks *= 1.5 * sum(min(2.25**at, stride**2) for at in range(settings["passes"]))
    return blocks * (1.5e-4 + 5e-9 * sample.size + 4e-8 * settings["block"] ** 2)


QUILTING = Method(
    name="quilting", title="Quilting", settings=SETTINGS, run=_run, estimate_seconds=_estimate_seconds
)
