"""Shapes on a map of nodes. scipy.ndimage has these too, but importing it takes longer than tracking a pattern."""

import cv2
import numpy as np

from texsynth.core.images import Array


def widened(mask: Array, radius: int) -> Array:
    return cv2.dilate(mask.astype(np.uint8), np.ones((2 * radius + 1,) * 2, np.uint8)) > 0


def with_neighbours(mask: Array) -> Array:
    """And the nodes above, below and beside it."""
    return cv2.dilate(mask.astype(np.uint8), cv2.getStructuringElement(cv2.MORPH_CROSS, (3, 3))) > 0


def numbered_parts(mask: Array, by_corners: bool = False) -> Array:
    """From 1 on, with 0 off the mask. Nodes hang together by their sides, or else `by_corners` too."""
    return cv2.connectedComponents(mask.astype(np.uint8), connectivity=8 if by_corners else 4)[1]


def with_holes_filled(mask: Array) -> Array:
    gaps = numbered_parts(~np.pad(mask, 1))
    return gaps[1:-1, 1:-1] != gaps[0, 0]


def largest_solid_part(mask: Array) -> Array:
    """Without stray nodes and thin spurs: each of its nodes lies in a square of four."""
    squares = np.pad(mask[:-1, :-1] & mask[1:, :-1] & mask[:-1, 1:] & mask[1:, 1:], 1)
    solid = squares[:-1, :-1] | squares[1:, :-1] | squares[:-1, 1:] | squares[1:, 1:]
    parts = numbered_parts(solid)
    return parts == 1 + np.bincount(parts.ravel())[1:].argmax() if solid.any() else solid
