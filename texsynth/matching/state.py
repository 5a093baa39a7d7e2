"""The records that the pixel search in search.py works on. layout.py and bounds.py fill them.

Kernels address a value by one number. A position is row × stride + column, and an offset is added to it.
"""

from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array

# A window's cell, as offsets from its centre: into the sample, the output, and the output's mask of known pixels.
_OFFSETS = [("sample", "i8"), ("output", "i8"), ("known", "i8")]
CELL = np.dtype([*_OFFSETS, ("weight", "f4")], align=True)
# The true score sums over sections: 4 × 8 cells of the window in one plane, given by the top left cell.
SECTION = np.dtype(_OFFSETS, align=True)
# The lower bound sums over terms: two cells side by side in one plane, given by the left one. Each has a weight.
# The gain turns that plane's values into 16-bit levels.
TERM = np.dtype([*_OFFSETS, ("gain", "f4"), ("left", "f4"), ("right", "f4")], align=True)
# A known term holds the output's levels at its cells, and their weights, which are 0 for an unknown one.
# Its rank is its place among all the terms.
KNOWN_TERM = np.dtype([("sample", "i4"), ("rank", "i4"), ("values", "u4"), ("weights", "u4")], align=True)
RANGED_TERMS = 16  # of the heaviest, for which each group's range of levels is kept
TERM_STEP = 2  # terms are added this many at a time
GROUPS_AT_ONCE = 62  # each has a bit in an int64
CLOSED = 2**31  # a lower bound that is over every limit

# The output's first two planes are 1 where a pixel is filled, and where there is a pixel at all.
FILLED_PLANE, INSIDE_PLANE = 0, 1
MASK_PLANES = 2


class Sample(NamedTuple):
    """What is searched. A candidate is the centre of a window that lies wholly on usable pixels."""

    values: Array  # flattened planes: the colour, its main components, then any guide map
    stride: int
    plane_size: int
    is_candidate: Array  # by position
    is_unique: Array  # by position: no other 2 × 2 block has the colours of the one whose top left is here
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


class Screen(NamedTuple):
    """The lower bound. It is about scale × score, or scale² × score if differences are squared."""

    pairs: Array  # flattened planes of the components and the guide: each level, with that to its right
    terms: Array  # heaviest first
    lows: Array  # by rank and group: the least level of each of a term's cells, among the group's candidates
    highs: Array
    starts: Array  # by group and lane: 0, or CLOSED for what is no candidate or has been scored already
    lane_at: Array  # by position: its index in `starts`
    scale: float
    typical_term: float  # what the heaviest term adds to the bound of an unrelated window
    rounding: float  # the most that rounding adds to a lower bound, or to its root if squared


class Scratch(NamedTuple):
    """Working space, overwritten by each search, since kernels allocate nothing."""

    known_sections: Array
    known_weights: Array
    known_terms: Array
    lower_bounds: Array  # of the groups that are being screened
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
    screen: Screen
    scratch: Scratch
    matches: Matches


class Rule(NamedTuple):
    """A match scores within (1 + tolerance) × the `top`-th best."""

    tolerance: float = 0.0
    top: int = 1
    noise_weight: float = 0.0  # of a random term in the score
