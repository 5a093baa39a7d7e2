"""Coarse to fine: Kwatra and others, "Texture Optimization for Example-based Synthesis", 2005, on a pyramid.

The energy of an output is the sum, over its overlapping patches, of the squared distance to the nearest patch of
the sample. Two steps take turns to lower it: repaint the output as the mean of the matches, then match again.

A scale is the sample at one size, a level is the output at that size, and a stage is the work done on a level.
A scale's spread is how far a patch typically lies from the mean colour.
"""

from collections.abc import Callable, Iterator

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.core.runs import Pacer, Progress, Run
from texsynth.core.settings import Values
from texsynth.matching.patches import Penalties, improve_matches, lay_patches
from texsynth.methods.multiscale.canvas import PatchCanvas
from texsynth.methods.multiscale.level import Level
from texsynth.methods.multiscale.pyramid import build_pyramid
from texsynth.methods.multiscale.schedule import first_layout, plan_stages
from texsynth.methods.shared.canvas import Hole
from texsynth.methods.shared.lattice_setting import lattice_for


def optimise_texture(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Run:
    random, lattice = np.random.default_rng(settings["seed"]), lattice_for(sample, settings)
    canvas = PatchCanvas(sample, size, settings, lattice, hole)
    pyramid = build_pyramid(canvas.padded_sample, settings["scales"], hole, lattice, canvas.usable)

    # The first estimate: at the coarsest scale, lay patches one by one, each matching those laid before it.
    layout = first_layout(pyramid[0], settings, lattice)
    level = Level(pyramid[0], size, layout.spacing, settings["tileable"], lattice)
    penalties = _penalties(layout.reuse, layout.incoherence, pyramid[0].spread, level)
    for _ in _in_slices(lay_patches, level, level.laying_order(), penalties, layout.tries, random):
        yield Progress(0.0, canvas.preview)
    canvas.keep_frame(level)

    stages = plan_stages(pyramid, size, settings)
    done, work = 0.0, sum(stage.iterations * stage.scale.area for stage in stages)
    for stage in stages:  # from coarse to fine, each starting from the matches of the last
        level = level.refined(stage.scale, stage.spacing)
        typical_error = 0.1 * stage.scale.spread  # a guess, until there is a real one
        for iteration in range(stage.iterations):
            # The E step: each pixel becomes the mean of what the patches over it say that it should be.
            level.repaint()
            # The M step: each patch looks for a better match, by PatchMatch (Barnes and others, 2009). It tries
            # its neighbours' matches and then random ones, and scans forwards and backwards by turns.
            order = level.grid.active if iteration % 2 else level.grid.active[::-1].copy()
            penalties = _penalties(stage.reuse, stage.incoherence, typical_error, level)
            for share in _in_slices(improve_matches, level, order, penalties, stage.tries, random):
                yield Progress((done + share * stage.scale.area) / work, canvas.preview)
            typical_error = level.mean_error() + 1e-3 * stage.scale.spread
            done += stage.scale.area
            if iteration in (0, stage.iterations - 1):
                canvas.keep_frame(level)
    return canvas.result(level.grid)


def _penalties(reuse: float, incoherence: float, typical_error: float, level: Level) -> Penalties:
    """Beyond the paper: a match costs more if it is much used, breaks with its neighbours, or is off the lattice.

    Without the first, bland parts of the sample win and contrast fades. All three are multiples of the typical
    matching error, so that they mean the same on any sample.
    """
    return Penalties(reuse * typical_error / level.typical_usage, incoherence * typical_error, typical_error)


def _in_slices(
    step: Callable[..., None],
    level: Level,
    order: Array,
    penalties: Penalties,
    tries: int,
    random: np.random.Generator,
) -> Iterator[float]:
    """Take the patches through one step, and yield the share done whenever the run should report."""
    pacer, seed = Pacer(256), int(random.integers(2**31))
    for batch in pacer.batches(len(order)):
        step(level.field, order[batch], penalties, tries, seed)
        if pacer.slice_is_over() or batch.stop == len(order):
            yield batch.stop / len(order)
