"""Constrained random sampling and gap filling: section 4.2 of López Recas's thesis."""

import math
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of, points_within, reduce_basis
from texsynth.analysis.lattice.survey import DETECTOR
from texsynth.analysis.lattice.wrapping import describe_misfit, wrap_stretch
from texsynth.analysis.light import even_light
from texsynth.core.images import Array, Position, Size, own_positions, size_of, to_blendable
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, SliceClock, finish
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Switch, Values
from texsynth.matching.blocks import BlockMatcher
from texsynth.matching.compiling import kernel
from texsynth.matching.planes import comparable_planes
from texsynth.matching.seams import inside_cuts
from texsynth.methods.rsgf.grid import SIDES, Axis, Grid, blend_blocks, blend_row
from texsynth.methods.shared.lattice_setting import LATTICE, lattice_for, refuse_if_given

_SMALLEST_BLOCK = 2

SETTINGS = (
    Integer(
        name="block",
        label="Block size",
        effect="Larger blocks have fewer joins, and repeat the sample more plainly.",
        default=40,
        low=_SMALLEST_BLOCK,
        high=1024,
        slider_high=80,
        largest_for=lambda side: side if side >= 4 else 0,
        roomy_for=lambda side: side // 2,
    ),
    Integer(
        name="blend",
        label="Blend",
        effect="The width over which neighbouring blocks fade into each other. Wider hides steps in colour, and "
        "blurs detail.",
        default=4,
        low=0,
        high=256,
        slider_high=32,
        inside="block",
    ),
    Integer(
        name="border",
        label="Border width",
        effect="The width of the frame that a gap's block must match. Wider follows the large shapes better.",
        default=10,
        low=2,
        high=256,
        step=2,
        inside="block",
        advanced=True,
    ),
    Choice(
        name="join",
        label="Join blocks by",
        effect="Blending fades across a straight edge, as in the paper. A seam winds to where the blocks agree, "
        "and stays sharp.",
        default="blend",
        options={"blend": "Blending", "seam": "Minimum-error seams"},
        advanced=True,
    ),
    Choice(
        name="match",
        label="Match borders by",
        effect="Colour difference keeps the brightness even. Correlation ignores it, and lines up edges better.",
        default="colour",
        options={"colour": "Colour difference", "gncc": "Correlation (GNCC)"},
        advanced=True,
    ),
    Integer(
        name="tolerance",
        label="Tolerance",
        effect="How many pixels a gap's block may stray from the lattice, to fit its neighbours.",
        default=3,
        low=0,
        high=32,
        advanced=True,
    ),
    Switch(
        name="even_light",
        label="Even out the light",
        effect="Removes the sample's slow changes of brightness first, which would show as a patchwork.",
        default=False,
        advanced=True,
    ),
    LATTICE,
    DETECTOR,
    TILEABLE,
    SEED,
)


def rsgf(
    sample: Array,
    size: int | Size,
    lattice: Lattice | None = None,
    block: int | None = None,
    border: int | None = None,
    blend: int | None = None,
    seed: int = 0,
    *,
    join: str = "blend",
    match: str = "colour",
    tolerance: int = 3,
    even_light: bool = False,
    detector: str = "refined",
    tileable: bool = False,
) -> Result:
    """Random sampling and gap filling, for near-regular textures (López Recas, Hilsmann and Eisert, 2011).

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        lattice: The pattern's lattice. None detects it. If there is none, or with "none", blocks come from
            anywhere, and result.notes says so.
        block: The side of a block: by default 40, or less on a small sample. It shrinks, with a note, if the
            sample holds no block that is in step with the lattice.
        border: The even width of the border that is matched. By default 10, or less for a small block.
        blend: The width of the blend between blocks. By default 4, or less for a small block.
        seed: The same seed gives the same pixels.
        join: "blend", or "seam" for minimum-error cuts through the border.
        match: "colour" for squared differences, or "gncc" for correlation.
        tolerance: How many pixels a gap's block may lie off the lattice.
        even_light: Divide out slow changes of light first.
        detector: "refined" or "paper": see detect_lattice.
        tileable: Make opposite edges join without a seam.

    Raises:
        InputError: An argument is out of range, or doesn't fit the sample.
    """
    run = RSGF.start(
        sample,
        size,
        lattice=lattice,
        block=block,
        border=border,
        blend=blend,
        seed=seed,
        join=join,
        match=match,
        tolerance=tolerance,
        even_light=even_light,
        detector=detector,
        tileable=tileable,
    )
    return finish(run)


class Plan:
    """The grid, and for each block the places in the sample that are in step with it."""

    def __init__(
        self, sample_size: Size, size: Size, lattice: Lattice | None, block: int, settings: Values
    ) -> None:
        self.lattice, self.block, self.tolerance = lattice, block, settings["tolerance"]
        rows, columns = (Axis.divide(side, block, settings["tileable"]) for side in size)
        self.grid = Grid(rows, columns, np.zeros((len(rows), len(columns), 2), np.int32))
        # Both fit inside a block, and shrink with one that had to shrink.
        smallest, share = int(min(rows.sizes.min(), columns.sizes.min())), block / settings["block"]
        self.border = max(2, min(round(settings["border"] * share), smallest) // 2 * 2)
        self.blend = min(round(settings["blend"] * share), smallest) if settings["join"] == "blend" else 0
        self.margin = (max(self.border, self.blend) + 1) // 2
        self.last_source = np.array(sample_size) - (rows.sizes.max(), columns.sizes.max()) - self.margin
        if lattice is None or (self.last_source < self.margin).any():
            return
        basis = reduce_basis(basis_of(lattice))
        corners = np.stack(np.meshgrid(rows.edges[:-1], columns.edges[:-1], indexing="ij"), axis=-1)
        if settings["tileable"]:
            corners = corners @ wrap_stretch(basis, size)
        # From the real-valued lattice, to be rounded once, so that no error builds up across the output.
        self._phases = corners - np.rint(corners @ np.linalg.inv(basis)) @ basis
        reach = np.minimum(abs(basis).sum(axis=0) / 2, max(size)) + self.tolerance + 1
        self._points = points_within(basis, self.margin - reach, self.last_source + reach)
        # A stray that reaches another lattice point adds nothing.
        most = min(self.tolerance, int(np.hypot(*basis[1])) + 1)
        strays = np.indices((2 * most + 1,) * 2, np.int32).reshape(2, -1).T - most
        self._strays = np.ascontiguousarray(strays[np.argsort((strays**2).sum(axis=1), kind="stable")])
        self._holds_a_tile = (self.last_source - self.margin >= abs(basis).sum(axis=0)).all()

    def is_feasible(self) -> bool:
        if (self.last_source < self.margin).any():
            return False
        if self.lattice is None or self._holds_a_tile:
            return True
        return all(len(self.sources_for(block, False)) for block in np.ndindex(self.grid.sources.shape[:2]))

    def sources_for(self, block: tuple[int, ...], may_stray: bool) -> Array:
        """The (count, 2) places in the sample that a block may come from, those nearest to the lattice first."""
        if self.lattice is None:
            return self._everywhere
        strays = self._strays if may_stray else self._strays[:1]
        found = np.empty((len(self._points) * len(strays), 2), np.int32)
        return found[
            : _list_sources(self._points, self._phases[block], strays, self.margin, self.last_source, found)
        ]

    @cached_property
    def _everywhere(self) -> Array:
        return own_positions(tuple(self.last_source - self.margin + 1)).reshape(-1, 2) + np.int32(self.margin)


@kernel
def _list_sources(points: Array, phase: Array, strays: Array, first: int, last: Array, found: Array) -> int:
    count = 0
    for stray in range(len(strays)):
        for point in range(len(points)):
            row = math.floor(points[point, 0] + phase[0] + 0.5) + strays[stray, 0]
            column = math.floor(points[point, 1] + phase[1] + 0.5) + strays[stray, 1]
            if first <= row <= last[0] and first <= column <= last[1]:
                found[count, 0], found[count, 1] = row, column
                count += 1
    return count


@dataclass(frozen=True)
class Workings:
    plan: Plan
    sample: Array  # as it was copied: with the light evened, if it was
    order: Array  # each block's step


def run_rsgf(sample: Array, size: Size, settings: Values) -> Run:
    plan, notes = _make_plan(size_of(sample), size, lattice_for(sample, settings), settings)
    grid, copied = plan.grid, _lit(sample, plan.lattice, settings)
    blocks = sorted(np.ndindex(len(grid.rows), len(grid.columns)), key=is_gap)
    order = np.zeros(grid.sources.shape[:2], np.int32)
    order[*np.transpose(blocks)] = np.arange(1, len(blocks) + 1)
    result = Result(
        image=np.zeros(size + sample.shape[2:], sample.dtype),
        source=np.zeros((*size, 2), np.int32),
        step=np.full(size, -1, np.int32),
        sample=sample,
        method=RSGF.name,
        settings=settings,
        notes=notes,
        _workings=Workings(plan, copied, order),
        _repeat=partial(blend_blocks, grid, plan.blend) if plan.blend else None,
    )
    random, clock = np.random.default_rng(settings["seed"]), SliceClock()
    matcher, sample_positions = BlockMatcher(*comparable_planes(copied)), own_positions(size_of(sample))
    for done, (row, column) in enumerate(blocks):
        if is_gap((row, column)):
            grid.sources[row, column] = _fill_gap(plan, matcher, (row, column), settings["match"], random)
        else:
            grid.sources[row, column] = _sample_at_random(plan, (row, column), random)
        _paste(result, (row, column), sample_positions)
        if clock.is_over():
            yield Progress(0.9 * done / len(blocks), lambda: result)

    if settings["join"] == "seam":
        for row, column in filter(is_gap, blocks):
            _cut_seams(result, matcher, (row, column))
            if clock.is_over():
                yield Progress(0.95, lambda: result)
    elif plan.blend:
        values = to_blendable(copied)
        for row in range(len(grid.rows)):
            blend_row(grid, row, plan.blend, copied, values, result.image)
            if clock.is_over():
                yield Progress(0.9 + 0.1 * row / len(grid.rows), lambda: result)
    return result


def is_gap(block: tuple[int, ...]) -> bool:
    return sum(block) % 2 == 1


def _make_plan(
    sample_size: Size, size: Size, lattice: Lattice | None, settings: Values
) -> tuple[Plan, tuple[str, ...]]:
    block = settings["block"]
    while not (plan := Plan(sample_size, size, lattice, block, settings)).is_feasible():
        if block == _SMALLEST_BLOCK:
            refuse_if_given(settings, sample_size)
            return _make_plan(sample_size, size, None, settings)
        block -= 1 + block // 32
    notes: tuple[str, ...] = ()
    if lattice is None:
        cause = "No lattice was found" if settings["lattice"] is None else "There is no lattice"
        notes += (f"{cause}, so the blocks were taken from anywhere, unconstrained.",)
    elif settings["tileable"]:
        notes += describe_misfit(lattice, size)
    if block < settings["block"]:
        notes += (
            f"The block shrank from {settings['block']} to {block} pixels, so that the sample holds a match.",
        )
    return plan, notes


def _lit(sample: Array, lattice: Lattice | None, settings: Values) -> Array:
    if not settings["even_light"]:
        return sample
    tile = 0 if lattice is None else np.hypot(*basis_of(lattice).T).max()
    return even_light(sample, max(0.6 * tile, max(sample.shape[:2]) / 8))


def _sample_at_random(plan: Plan, block: Position, random: np.random.Generator) -> Array:
    """Section 4.2.1."""
    sources = plan.sources_for(block, may_stray=False)
    return sources[random.integers(len(sources))]


def _fill_gap(
    plan: Plan, matcher: BlockMatcher, block: Position, match: str, random: np.random.Generator
) -> Array:
    """Section 4.2.2. Of equally good sources it takes one nearest to the lattice."""
    half = plan.border // 2
    positions, mask = plan.grid.border_of(*block, plan.border, matcher.width)
    among = plan.sources_for(block, may_stray=True) - np.int32(half)
    if match == "gncc":
        correlations = matcher.whole.correlations(matcher.gather(positions), mask)[*among.T]
        best = among[correlations >= correlations.max() - 1e-5]
    else:
        best = matcher.best_matches(positions, mask, 0.0, int(random.integers(2**30)), among)
    return best[random.integers(len(best)) if plan.lattice is None else 0] + half


def _paste(result: Result, block: Position, sample_positions: Array) -> None:
    assert result.source is not None
    workings: Workings = result._workings
    top, left, height, width = workings.plan.grid.box(*block)
    height, width = min(height, result.step.shape[0] - top), min(width, result.step.shape[1] - left)
    source_top, source_left = workings.plan.grid.sources[block].tolist()
    here = np.s_[source_top : source_top + height, source_left : source_left + width]
    there = np.s_[top : top + height, left : left + width]
    result.image[there], result.source[there] = workings.sample[here], sample_positions[here]
    result.step[there] = workings.order[block]


def _cut_seams(result: Result, matcher: BlockMatcher, block: Position) -> None:
    """Move a gap's edges, within its border, to where it differs least from its neighbours."""
    assert result.source is not None
    plan: Plan = result._workings.plan
    grid, half = plan.grid, plan.border // 2
    top, left, height, width = grid.box(*block)
    theirs, mask = grid.border_of(*block, plan.border, matcher.width)
    source_top, source_left = grid.sources[block] - half
    ours = matcher.positions[source_top : source_top + len(mask), source_left : source_left + mask.shape[1]]
    cost = ((matcher.gather(ours) - matcher.gather(theirs)) ** 2).sum(axis=0) * mask
    has_side = [
        None not in (grid.rows.neighbour(block[0], down), grid.columns.neighbour(block[1], right))
        for down, right in SIDES
    ]
    keep = inside_cuts(cost, [plan.border * each for each in has_side]) | ~mask

    # The gap gives way inside its own square, and reaches into its four neighbours, but not past its corners.
    down, right = np.arange(-half, height + half), np.arange(-half, width + half)
    level, plumb = ((down >= 0) & (down < height))[:, None], (right >= 0) & (right < width)
    changes = np.where(level & plumb, ~keep, keep & mask & (level | plumb))
    rows, columns = np.nonzero(changes)
    source = np.stack(np.divmod(np.where(keep, ours, theirs)[rows, columns], matcher.width), axis=-1)
    rows, columns = rows + top - half, columns + left - half
    rows = rows % grid.rows.length if grid.rows.wraps else rows
    columns = columns % grid.columns.length if grid.columns.wraps else columns
    inside = (rows >= 0) & (rows < grid.rows.length) & (columns >= 0) & (columns < grid.columns.length)
    result.source[rows[inside], columns[inside]] = source[inside]
    result.image[rows[inside], columns[inside]] = result._workings.sample[*source[inside].T]


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    blocks = (size[0] / settings["block"] + 1) * (size[1] / settings["block"] + 1)
    return 4e-7 * sample.size + blocks * (1.2e-4 + 3e-9 * sample.size) + 4e-8 * size[0] * size[1]


RSGF = Method(
    name="rsgf", title="RSGF (lattice)", settings=SETTINGS, run=run_rsgf, estimate_seconds=_estimate_seconds
)
