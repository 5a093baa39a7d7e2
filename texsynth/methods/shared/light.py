"""Evening a sample's light before it is copied."""

import numpy as np

from texsynth.analysis.lattice.basis import Lattice, basis_of
from texsynth.analysis.light import even_light
from texsynth.core.images import Array
from texsynth.core.settings import Switch
from texsynth.methods.shared.masks import blanked

EVEN_LIGHT = Switch(
    name="even_light",
    label="Even out the light",
    effect="Removes the sample's slow changes of brightness first, which would show as a patchwork.",
    default=False,
    advanced=True,
)


def evenly_lit(sample: Array, lattice: Lattice | None, usable: Array | None) -> Array:
    """Light is what changes more slowly than the pattern repeats."""
    period = 0 if lattice is None else np.hypot(*basis_of(lattice).T).max()
    sample = sample if usable is None else blanked(sample, ~usable, usable)
    return even_light(sample, max(0.6 * period, max(sample.shape[:2]) / 8))
