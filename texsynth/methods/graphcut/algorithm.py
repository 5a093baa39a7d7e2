"""Graph cuts: Kwatra and others, "Graphcut Textures: Image and Video Synthesis Using Graph Cuts", 2003.

The sample is laid over the output again and again. Each time, a minimum cut decides which part of it stays, so
a patch can have any shape. The seams of earlier patches are in the graph too, so a later patch can remove them.

This is the paper's method. What texsynth adds to it is listed in layers.py.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from texsynth.core.images import Array, Position
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, SliceClock
from texsynth.core.settings import Values
from texsynth.methods.graphcut.canvas import EMPTY, Canvas, Window
from texsynth.methods.graphcut.graph import FREE, NEW, OLD, Level, cut, level_of
from texsynth.methods.graphcut.placement import ErrorRegion, ErrorRegions, Matcher, draw_offsets

_USUAL_REFINEMENTS, _PIXELS_A_REFINEMENT = 60, 4800


class GraphCuts:
    def __init__(self, canvas: Canvas, level: Level, regions: ErrorRegions, settings: Values) -> None:
        self.canvas, self.level, self.regions, self.settings = canvas, level, regions, settings
        self.matcher = Matcher(canvas, level, settings["placement"])
        self.random = np.random.default_rng(settings["seed"])

    def run(self) -> Run:
        canvas, clock, count = self.canvas, SliceClock(), self.settings["refinements"]
        # 1. Cover the output. Each patch overlaps what is there, and goes on into what is empty.
        while canvas.empty:
            self.lay_patch(self.regions.first_gap())
            if clock.is_over():
                yield Progress(0.3 * (1 - canvas.empty / canvas.step.size), canvas.result)

        # 2. Refine it: as many patches again, and more while that stays quick.
        if count is None:
            count = max(len(canvas.pieces), min(_USUAL_REFINEMENTS, canvas.step.size // _PIXELS_A_REFINEMENT))
        for share in self.refine(count):
            if clock.is_over():
                yield Progress(0.3 + 0.7 * share, canvas.result)
        return self.result()

    def refine(self, count: int) -> Iterator[float]:
        """Lay each patch over the worst seam. Yields the share that is done."""
        for done, region in enumerate(islice(self.regions.worst_seams(), count)):
            self.lay_patch(region)
            yield done / count

    def lay_patch(self, region: ErrorRegion) -> None:
        # Patch placement and matching (section 4): an offset at which the sample covers the error region.
        costs, covers = self.matcher.costs(region), self.matcher.covers(region)
        offset = next(draw_offsets(region, costs, covers, self.settings["randomness"], self.random))
        # Patch fitting (section 3): the minimum cut between the old pixels and the new.
        window = region.window_under(self.canvas.source.size, offset)
        old, new = self.canvas.under(window), self.canvas.source.under(window, offset)
        is_new = cut(self.level, old, new, constraints_for(self.canvas, window, old, offset))
        if is_new.any():
            self.canvas.paste(window, offset, is_new)

    def result(self) -> Result:
        return self.canvas.result()


def constraints_for(canvas: Canvas, window: Window, old: Array, offset: Position) -> Array:
    """Empty pixels under the patch must be NEW, and those beyond it stay OLD. The cut decides the FREE rest."""
    (height, width), rows, columns = canvas.source.size, window.rows + offset[0], window.columns + offset[1]
    may_change = Window(rows, columns).of(canvas.source.usable, "clip")
    if canvas.hole is not None:
        may_change &= window.of(canvas.hole)
    constraints = np.where(old == EMPTY, np.int8(NEW), np.int8(FREE)) * may_change
    constraints[(rows < 0) | (rows >= height)] = constraints[:, (columns < 0) | (columns >= width)] = OLD
    constraints[[0, -1]] = constraints[:, [0, -1]] = OLD
    return constraints


def as_in_the_paper(canvas: Canvas, settings: Values) -> GraphCuts:
    """Every pixel is a node, and the patch is the whole sample: three times its side leave room at any offset."""
    source = canvas.source
    level = level_of(source.colours, 1, settings["cost"] == "gradient", length_cost=0.0)
    regions = ErrorRegions(canvas, level, source.side * 3 // 5, (3 * source.size[0], 3 * source.size[1]))
    return GraphCuts(canvas, level, regions, settings)
