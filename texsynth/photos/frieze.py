"""A pattern that repeats one way only, as a border or a band of paving does."""

import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.correlation import value_at
from texsynth.analysis.lattice.survey import survey
from texsynth.core.images import Array, size_of

_SPACINGS = np.linspace(0.55, 0.7, 40)  # of the picture's extent: far enough for each row to show most of it


def stacked_frieze(picture: Array, step: Array) -> Lattice:
    """The lattice in which rows of the picture, which repeats at `step`, follow each other most smoothly."""
    correlation = survey(picture).correlation
    once, twice = value_at(correlation, np.array([step, 2 * step]))
    is_reached = (abs(2 * step) < np.array(correlation.shape) // 2).all()
    step = 2 * step if is_reached and twice > 1.3 * once else step  # its colours alternate
    across = np.array([step[1], -step[0]]) / np.hypot(*step)
    extent = 1 / (abs(across) / size_of(picture)).max()
    # Straight across, or half a step aside. With any other shift, a tileable output would have to lean.
    shifts = np.concatenate([np.outer(_SPACINGS * extent, across) + aside * step for aside in (0, 0.5)])
    return Lattice(step, shifts[value_at(correlation, shifts).argmax()])
