"""Pictures and words for the guided methods."""

import cv2
import numpy as np

from texsynth.core.images import Array, resize, shrink_to_fit, size_of, stretch, to_rgb
from texsynth.core.limits import APP_SHOWN_SIDE
from texsynth.gallery.drawing import MAP_COLOURS

_OUTLINE = 235, 0, 120  # unlike any brush
_SMALLEST_SHOWN_SIDE = 320
_SAME_COLOUR = 48  # levels: well above JPEG's ripples, and under the gap between any two brushes
_NOTICEABLE_SHARE = 0.002


def map_over_sample(colour_map: Array, sample: Array) -> Array:
    """The map as a tint on a grey sample, with its regions outlined, so that it shows on any colours."""
    shown = to_rgb(shrink_to_fit(sample, APP_SHOWN_SIDE))
    times = max(1, _SMALLEST_SHOWN_SIDE // max(size_of(shown)))
    size = len(shown) * times, shown.shape[1] * times
    grey, tint = to_rgb(resize(cv2.cvtColor(shown, cv2.COLOR_RGB2GRAY), size)), stretch(colour_map, size)
    picture = cv2.addWeighted(grey, 0.5, tint, 0.5, 0)
    change = cv2.morphologyEx(tint, cv2.MORPH_GRADIENT, np.ones((3, 3), np.uint8))
    picture[change.max(axis=2) > _SAME_COLOUR] = _OUTLINE
    return picture


def colours_not_in(sample_map: Array, output_map: Array) -> list[str]:
    """The output map's colours that nothing in the sample's map is close to, by name, the commonest first."""
    offered, (wanted, shares) = _main_colours(sample_map)[0], _main_colours(output_map)
    names = {colour: name.lower() for name, colour in MAP_COLOURS.items()}
    return [
        names.get(tuple(colour), "#{:02x}{:02x}{:02x}".format(*colour))
        for colour in wanted[shares >= _NOTICEABLE_SHARE].tolist()
        if abs(offered - colour).max(axis=1).min() > _SAME_COLOUR
    ]


def _main_colours(colour_map: Array) -> tuple[Array, Array]:
    """One colour for each group of close ones, and each group's share, the largest first."""
    pixels = colour_map.reshape(-1, 3)[:: 1 + colour_map.size // 1_000_000].astype(int)
    _, firsts, counts = np.unique(pixels // 16 @ (256, 16, 1), return_index=True, return_counts=True)
    order = np.argsort(-counts, kind="stable")
    return pixels[firsts[order]], counts[order] / len(pixels)
