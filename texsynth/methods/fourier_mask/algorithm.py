"""Nicoll, Meseth, Müller and Klein, "Fractional Fourier Texture Masks: Guiding Near-Regular Texture Synthesis", 2005.

López Recas's thesis describes it in section 2.4 and figure 2.10. This is its patch-based form.
"""

from dataclasses import dataclass, replace

import numpy as np

from texsynth.core.images import Array, Size, size_of
from texsynth.core.result import Result
from texsynth.core.runs import Progress, Run, SliceClock
from texsynth.core.settings import Values
from texsynth.matching.blocks import BlockMatcher, PlaneCorrelator
from texsynth.matching.planes import comparable_planes
from texsynth.matching.seams import inside_cuts
from texsynth.methods.fourier_mask.waves import Wave, dominant_waves, draw_mask, wrapping
from texsynth.methods.quilting.canvas import Quilt, error_surface
from texsynth.methods.quilting.grid import blocks_in_raster_order
from texsynth.methods.shared.masks import clear_corners, usable_part

_TOLERANCE = 0.1
_NO_WAVES = "No frequency stands out in this sample, so the mask is flat and guides nothing."


@dataclass(frozen=True)
class Masks:
    """What a result keeps: the waves of the sample's mask, and of the enlarged one."""

    of_sample: list[Wave]
    of_output: list[Wave]


def synthesise_under_mask(sample: Array, size: Size, settings: Values) -> Run:
    random, clock = np.random.default_rng(settings["seed"]), SliceClock()
    usable = usable_part(sample, settings, settings["block"])
    quilt, matcher = Quilt(sample, size, settings), BlockMatcher(*comparable_planes(sample))

    # 1. Separate the regular structure from the detail: the fractional frequencies that pass the intensity filter.
    waves = []
    for wave in dominant_waves(matcher.planes, usable, settings["threshold"], settings["waves"]):
        waves.append(wave)
        if clock.is_over():
            yield Progress(0.3 * len(waves) / settings["waves"], quilt.result)

    # 2. Enlarge the mask: the same waves, summed over the output. Their errors grow with the distance from the
    # sample, so the output lies around it.
    centre = np.divide(size, 2) - random.random(2) * size_of(sample)
    enlarged = [wave.moved(np.rint(centre)) for wave in waves]
    masks = Masks(waves, wrapping(enlarged, size) if settings["tileable"] else enlarged)
    sample_mask = PlaneCorrelator(draw_mask(waves, len(matcher.planes), *map(np.arange, size_of(sample))))

    def result() -> Result:
        return replace(
            quilt.result(), method="fourier-mask", notes=() if waves else (_NO_WAVES,), _workings=masks
        )

    # 3. Add the detail. A block must match its overlap, and come from where the sample's mask is like the output's.
    blocks = blocks_in_raster_order(size, {**settings, "stage": "cut", "target": None})
    corners = {shape: np.argwhere(clear_corners(usable, shape)) for shape in {each.shape for each in blocks}}
    guidance = settings["guidance"] if waves else 0.0
    for done, block in enumerate(blocks, 1):
        overlap, whole = quilt.under(block), np.ones(block.shape, bool)
        wanted = draw_mask(masks.of_output, len(matcher.planes), *map(np.ravel, block.index(size)))
        errors = guidance / whole.size * sample_mask.squared_differences(wanted, whole)
        if overlap.known.any():
            differences = matcher.whole.squared_differences(matcher.gather(overlap.positions), overlap.known)
            errors += (1 - guidance) / overlap.known.sum() * differences
        errors = errors[*corners[block.shape].T]
        limit = max(errors.min(), 0) * (1 + _TOLERANCE) + matcher.whole.rounding(whole) / whole.size
        top, left = random.choice(corners[block.shape][errors <= limit]).tolist()
        inside = inside_cuts(error_surface(matcher, overlap, (top, left)), block.overlaps)
        quilt.paste(block, (top, left), inside | ~overlap.known)
        if clock.is_over():
            yield Progress(0.3 + 0.7 * done / len(blocks), result)
    return result()
