"""The fixed orders that entropy order is compared with, as in Harrison's figure 2."""

import numpy as np

from texsynth.core.images import Array
from texsynth.core.settings import Values

RASTER_ORDERS = {
    "top-to-bottom": "Top to bottom",
    "bottom-to-top": "Bottom to top",
    "left-to-right": "Left to right",
    "right-to-left": "Right to left",
}


def fixed_order(step: Array, settings: Values) -> Array:
    """The flat indices of the empty pixels in turn, or none if the priorities decide."""
    grid = np.arange(step.size).reshape(step.shape)
    scans = dict(zip(RASTER_ORDERS, (grid, grid[::-1], grid.T, grid.T[::-1]), strict=True))
    if settings["order"] == "random":
        order = np.random.default_rng([settings["seed"], 1]).permutation(step.size)
    else:
        order = scans.get(settings["order"], grid[:0]).ravel()
    return order[step.ravel()[order] < 0]
