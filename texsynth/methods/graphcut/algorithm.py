"""Graph cuts: Kwatra and others, "Graphcut Textures: Image and Video Synthesis Using Graph Cuts", 2003.

The sample is laid over the output again and again. Each time, a minimum cut decides which part of it stays, so
a patch can have any shape. The seams of earlier patches are in the graph too, so a later patch can remove them.
"""

from collections.abc import Iterator
from itertools import islice

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.core.runs import Progress, Run, SliceClock
from texsynth.core.settings import Values
from texsynth.methods.graphcut.balance import Balance
from texsynth.methods.graphcut.canvas import Canvas, Site
from texsynth.methods.graphcut.cutting import Cutter
from texsynth.methods.graphcut.placement import Placer
from texsynth.methods.graphcut.plan import plan_canvas, usual_refinements
from texsynth.methods.graphcut.sites import first_gap, random_sites, worst_seams
from texsynth.methods.shared.lattice_setting import lattice_for


def cut_patches(sample: Array, size: Size, settings: Values) -> Run:
    random, clock = np.random.default_rng(settings["seed"]), SliceClock()
    canvas = plan_canvas(sample, size, settings, lattice_for(sample, settings))
    placer, balance = Placer(canvas, settings), Balance(canvas, settings["variety"])

    # 1. Cover the output. Each patch overlaps what is there, and reaches into what is empty.
    while canvas.empty:
        lay_patch(canvas, first_gap(canvas), placer, balance, random)
        if clock.is_over():
            yield Progress(0.3 * (1 - canvas.empty / canvas.step.size), canvas.preview)

    # 2. Refine it: lay more patches, each over the worst seam.
    count = usual_refinements(canvas) if settings["refinements"] is None else settings["refinements"]
    for share in refine(canvas, count, placer, balance, random):
        if clock.is_over():
            yield Progress(0.3 + 0.7 * share, canvas.preview)
    return canvas.result()


def refine(
    canvas: Canvas, count: int, placer: Placer, balance: Balance, random: np.random.Generator
) -> Iterator[float]:
    """Yields the share that is done."""
    for done, site in enumerate(islice(worst_seams(canvas), count)):
        lay_patch(canvas, site, placer, balance, random)
        yield done / count
    # Beyond the paper: go on, anywhere, while some colour is well off its share.
    for site in islice(random_sites(canvas, random), count and 40 + 2 * count):
        if not balance.insist_on_colours():
            break
        lay_patch(canvas, site, placer, balance, random)
        yield 1.0


def lay_patch(
    canvas: Canvas, site: Site, placer: Placer, balance: Balance, random: np.random.Generator
) -> None:
    # Patch placement and matching: where the sample is to lie. The paper draws one offset, and this may try several.
    offsets = placer.offsets(site, balance.placement_prices(), random)
    # Patch fitting: the minimum cut between the old pixels and the new, for each offset.
    cutter = Cutter(canvas, site, balance)
    best = min(map(cutter.rough, offsets), key=lambda cut: cut.cost / max(cut.covered, 1))
    # Over old pixels alone, a patch is pasted only if its seams cost less than those that it removes.
    if best.covered or best.cost < 0:
        cut = cutter.exact(best)
        balance.add(cut.change)
        placer.jumps.add(site, cut.offset)
        canvas.paste(cut.window, cut.offset, cut.mask)
