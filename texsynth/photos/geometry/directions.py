"""Which of a lattice's directions a picture's edges run in."""

from math import gcd

import cv2
import numpy as np

from texsynth.core.images import Array

# Steps (a, b) to a lattice's nearer points: one for each direction.
STEPS = np.array([(a, b) for a in range(4) for b in range(-3, 4) if gcd(a, b) == 1 and (a, b) > (0, 0)])


def edge_strengths(view: Array, usable: Array, vectors: Array) -> Array:
    """How much of the view's edges run along each (row, column) vector: 1 if all directions are alike."""
    view = cv2.GaussianBlur(view, (0, 0), 1)
    down, right = cv2.Scharr(view, -1, 0, 1), cv2.Scharr(view, -1, 1, 0)
    weights = (down**2 + right**2) * cv2.erode(usable.astype(np.uint8), np.ones((7, 7), np.uint8))
    degrees = np.rint(np.degrees(np.arctan2(right, -down))).astype(int) % 180  # of the edge, not its gradient
    histogram = np.bincount(degrees.ravel(), weights.ravel(), 180)
    gaps = (np.arange(180) - np.degrees(np.arctan2(*vectors.T))[:, None] + 90) % 180 - 90
    bell = np.exp(-0.5 * (gaps / 4) ** 2)
    return bell @ histogram / bell.sum(axis=1) / (histogram.mean() + 1e-12)


def degrees_between(first: Array, second: Array) -> Array:
    """Between two lines, so from 0 to 90."""
    turn = np.degrees(np.arctan2(first[..., 0], first[..., 1]) - np.arctan2(second[..., 0], second[..., 1]))
    return abs((turn + 90) % 180 - 90)
