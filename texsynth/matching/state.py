"""The records that the pixel search in search.py works on. layout.py fills them.

Kernels address a value by one number. A position is row × stride + column, and an offset is added to it.
"""

from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array

# A window's cell, as offsets from its centre: into the sample, the output, and the output's mask of known pixels.
_OFFSETS = [("sample", "i8"), ("output", "i8"), ("known", "i8")]
# The true score sums over sections: 4 × 8 cells of the window in one plane, given by the top left cell.
SECTION = np.dtype(_OFFSETS, align=True)
# The lower bound sums over terms: one cell of the window in one plane.
TERM = np.dtype([*_OFFSETS, ("weight", "f4")], align=True)
# A known term holds the output's value at its cell.
KNOWN_TERM = np.dtype([("sample", "i8"), ("value", "f4"), ("weight", "f4")], align=True)
TERMS_PER_CHECK = 4

# The output's first two planes are 1 where a pixel is filled, and where there is a pixel at all.
FILLED_PLANE, INSIDE_PLANE = 0, 1
MASK_PLANES = 2


class Sample(NamedTuple):
    """What is searched. A candidate is the centre of a window that lies wholly on usable pixels."""

    values: Array  # flattened planes: the colour, its main components, then any guide map
    stride: int
    plane_size: int
    is_candidate: Array  # by position
    noise: Array  # by position: a random number from 0 to 1
    groups: Array  # candidates are taken 4 × 8 at a time: the position of each group's first
    groups_searched: int  # all of them, unless the search is the fast one


class Output(NamedTuple):
    """What is being filled."""

    sources: Array  # (rows, columns): the sample position behind each pixel, or -1
    values: Array  # flattened planes: the two masks, then the same as the sample's
    stride: int
    plane_size: int
    margin: int  # around the planes, so that a window at the edge has something to read
    wraps: bool  # the margin repeats the opposite edge
    copied_planes: int  # placing a pixel copies all planes but the guide's


class Distance(NamedTuple):
    """How two windows are compared."""

    squared: bool  # squared differences, or else absolute ones
    sections: Array
    section_weights: Array  # one for each cell of each section
    terms: Array  # heaviest first
    rounding: float  # the most that rounding adds to a lower bound, or to its root if squared


class Scratch(NamedTuple):
    """Working space, overwritten by each search, since kernels allocate nothing."""

    known_sections: Array
    known_weights: Array
    known_terms: Array
    lower_bounds: Array  # of one group
    best_scores: Array  # in rising order


class Matches(NamedTuple):
    """What the last search found, at the start of each array."""

    positions: Array
    scores: Array


class Search(NamedTuple):
    """One run's searches. Not to be shared between threads."""

    sample: Sample
    output: Output
    distance: Distance
    scratch: Scratch
    matches: Matches


class Rule(NamedTuple):
    """A match scores within (1 + tolerance) × the `top`-th best."""

    tolerance: float = 0.0
    top: int = 1
    noise_weight: float = 0.0  # of a random term in the score
