"""Colour maps. All of them can be read with red-green colour blindness."""

from functools import lru_cache

import cv2
import numpy as np

from texsynth.core.images import Array, Size
from texsynth.figures.panels import Legend

VIRIDIS = cv2.applyColorMap(np.arange(256, dtype=np.uint8)[None], cv2.COLORMAP_VIRIDIS)[0, :, ::-1].copy()


def heat_map(values: Array, low: float | None = None, high: float | None = None) -> Array:
    """RGBA colours from dark (low) to bright (high). NaN is left transparent."""
    present = np.isfinite(values)
    if low is None:
        low = float(values[present].min()) if present.any() else 0.0
    if high is None:
        high = float(values[present].max()) if present.any() else 1.0
    levels = (np.where(present, values, low).astype(np.float32) - low) * (255 / ((high - low) or 1))
    return np.dstack([VIRIDIS[np.rint(levels.clip(0, 255)).astype(np.uint8)], present * np.uint8(255)])


def scale_legend(low: str, high: str) -> Legend:
    return Legend(VIRIDIS[None], low, high)


@lru_cache(maxsize=8)
def place_colours(size: Size) -> Array:
    """A colour for each place in a sample: blue to yellow across, light to dark downwards."""
    down, across = np.meshgrid(np.linspace(0, 1, size[0]), np.linspace(-1, 1, size[1]), indexing="ij")
    lab = np.dstack([90 - 68 * down, 8 + 14 * across, 58 * across]).astype(np.float32)
    return np.rint(cv2.cvtColor(lab, cv2.COLOR_Lab2RGB).clip(0, 1) * 255).astype(np.uint8)
