"""Figures for RSGF and the repeated tile."""

from dataclasses import replace

import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.survey import Survey
from texsynth.core.images import Array, Position, Size, describe_size, size_of, to_rgba
from texsynth.core.result import Result
from texsynth.figures import results
from texsynth.figures.colours import heat_map, scale_legend
from texsynth.figures.lattice import correlation_panel, sample_with_lattice, tile_outline
from texsynth.figures.panels import Figure, Marks, Panel, dots_at
from texsynth.matching.blocks import BlockMatcher
from texsynth.matching.planes import comparable_planes
from texsynth.methods.rsgf.blending import blend_blocks
from texsynth.methods.rsgf.canvas import Workings
from texsynth.methods.rsgf.grid import is_gap

_WITHOUT_A_LATTICE = (
    "If this texture repeats, crop it to two or more repeats each way, or type the vectors under "
    "“Choose the lattice”. If it doesn't, try Quilting, or pick the brick wall to see a lattice."
)


def overview(
    sample: Array, size: Size, survey: Survey, lattice: Lattice | None, result: Result | None
) -> Figure:
    marked = sample_with_lattice(sample, lattice)
    if lattice is None and survey.lattice is None:
        marked = replace(marked, caption=f"No lattice was found. {_WITHOUT_A_LATTICE}")
    panels = [
        marked,
        correlation_panel(survey, lattice),
        results.output_panel(result, size, caption="Click a block to see how it was chosen."),
    ]
    return Figure(panels, replay=results.replay_of(result))


def stages(result: Result) -> Figure:
    workings: Workings = result._workings
    size, plan = size_of(result.step), workings.plan
    unblended = results.thinned(blend_blocks(plan.grid, 0, workings.sample))
    is_random = results.thinned(result.step) <= (workings.order.size + 1) // 2
    last = ("3. Seams cut", "Each edge winds to where the blocks agree")
    if result.settings["join"] == "blend":
        last = ("3. Blended", f"Edges fade across {plan.blend} pixels")
    panels = [
        Panel(
            "1. Random blocks",
            results.only_placed(unblended, is_random - 1),
            "Each in step with the lattice",
            size,
        ),
        Panel("2. Gaps filled", unblended, "Each with the block that best fits its border", size),
        Panel(last[0], result.image, last[1]),
    ]
    return Figure(panels)


def explain_pixel(result: Result, pixel: Position) -> tuple[str, Figure]:
    return _explain_tile(result) if result.method == "tile" else _explain_block(result, pixel)


def _explain_block(result: Result, pixel: Position) -> tuple[str, Figure]:
    workings: Workings = result._workings
    plan, sample = workings.plan, workings.sample
    row, column = np.argwhere(workings.order == result.step[pixel])[0].tolist()
    top, left, height, width = plan.grid.box((row, column))
    source_top, source_left = plan.grid.sources[row, column].tolist()
    candidates = np.unique(plan.similar_patches((row, column), is_gap((row, column))), axis=0)
    marks = [
        Marks("box", [(source_left, source_top, width, height)]),
        dots_at(plan.similar_patches((row, column), False)),
    ]
    rule = "anywhere in the sample" if plan.lattice is None else "in step with the lattice"
    sources = Panel("Candidates and source", sample, f"Dots: corners {rule}. Box: the pick.", marks=marks)
    where = f"The block at x {left}, y {top}"
    if not is_gap((row, column)):
        block = sample[source_top : source_top + height, source_left : source_left + width]
        sentence = (
            f"{where} was picked at random among {len(candidates):,} places {rule}: x {source_left}, y {source_top}. "
            "Random blocks have no border to match. The four blocks beside it are gaps, which do."
        )
        return sentence, Figure(
            [sources, Panel("The block", block, describe_size(block.shape))], False, height=220
        )

    matcher, half = BlockMatcher(*comparable_planes(sample)), plan.border // 2
    positions, mask = plan.grid.border_of((row, column), plan.border, matcher.width)
    border = to_rgba(sample[*np.divmod(positions, matcher.width)]) * mask[..., None]
    if result.settings["match"] == "gncc":
        costs = 1 - matcher.whole.correlations(matcher.gather(positions), mask)
    else:
        costs = matcher.whole.squared_differences(matcher.gather(positions), mask)
    scores = np.full(size_of(sample), np.nan)
    scores[*candidates.T] = np.maximum(costs[*(candidates - half).T], 0)
    edge = Marks("box", [(half, half, width, height)], thin=True)
    framed = sample[
        source_top - half : source_top + height + half, source_left - half : source_left + width + half
    ]
    near = "" if plan.lattice is None else f", give or take {plan.tolerance} pixels"
    sentence = (
        f"{where} was a gap. Its neighbours each gave it a wedge of border. Of {len(candidates):,} places "
        f"{rule}{near}, the one at x {source_left}, y {source_top} fitted that border best."
    )
    panels = [
        Panel("Its border", border, "A wedge from each neighbour", marks=[edge]),
        results.score_panel(scores, 0, marks[:1], "By each candidate's top left corner"),
        sources,
        Panel("The match picked", framed, "With its own border", marks=[edge]),
    ]
    return sentence, Figure(panels, one_scale=False, height=220)


def _explain_tile(result: Result) -> tuple[str, Figure]:
    workings, which = result._workings, result.settings["tile"]
    outline = tile_outline(workings.corner, workings.basis)
    panels = [Panel("The tile", result.sample, marks=[outline])]
    if np.isnan(workings.mismatch).all():
        sentence = (
            "The whole sample is repeated." if which == "whole" else "The tile only just fits the sample."
        )
        return sentence, Figure(panels, one_scale=False, height=220)
    image, legend = heat_map(-np.sqrt(workings.mismatch)), scale_legend("poor", "good")
    panels.append(
        Panel("How well the sides match", image, "By the tile's corner", marks=[outline], legend=legend)
    )
    sentence = (
        f"Every block is the same tile. Of all the places where a tile fits, its opposite sides match {which}: "
        f"x {workings.corner[1]}, y {workings.corner[0]}."
    )
    return sentence, Figure(panels, one_scale=False, height=220)
