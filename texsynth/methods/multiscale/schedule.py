"""How hard coarse to fine works at each scale, and how it weighs its penalties there."""

from typing import NamedTuple

from texsynth.analysis.lattice.basis import Lattice
from texsynth.core.images import Size
from texsynth.core.settings import Values
from texsynth.methods.multiscale.pyramid import Scale

_LARGE_LEVEL = 2_000_000  # pixels, past which a level has a quarter as many patches


class Stage(NamedTuple):
    scale: Scale
    spacing: int  # between patches, in pixels
    iterations: int
    tries: int  # places anywhere in the sample that each patch tries
    reuse: float  # the weight of the penalty on much-used parts of the sample
    incoherence: float  # and of that on breaking with a neighbour's match


def first_layout(coarsest: Scale, settings: Values, lattice: Lattice | None) -> Stage:
    """Patches that barely overlap keep the layout from copying the sample whole. A fill wants to continue it."""
    is_fill = coarsest.missing is not None
    return Stage(
        coarsest,
        spacing=2 if is_fill else 6,
        iterations=1,
        tries=1500 if lattice is None else 300,
        reuse=0.0 if is_fill else settings["variety"],
        incoherence=0.0,
    )


def plan_stages(pyramid: list[Scale], size: Size, settings: Values) -> list[Stage]:
    """The coarsest scale settles the layout, so it gets most iterations and tries. The finest only sharpens."""
    # A fill answers to its surroundings. It needn't use all of them, and they take longer to reach its middle.
    is_fill = pyramid[0].missing is not None
    variety, incoherence = (0.0, 0.03) if is_fill else (settings["variety"], 0.1)
    stages = []
    for scale in pyramid:
        spacing = 4 if size[0] * size[1] * scale.area > _LARGE_LEVEL else 2
        if scale is pyramid[0]:
            iterations, tries, reuse = 14 if is_fill else 10, 4, variety
        elif scale is pyramid[-1]:
            iterations, tries, reuse = 2, 0, 2 * variety
        else:
            iterations, tries, reuse = 5 if is_fill else 4, 1, 2 * variety
        stages.append(Stage(scale, spacing, iterations, tries, reuse, incoherence))
    return stages
