"""Pixel growing: Efros and Leung, "Texture Synthesis by Non-parametric Sampling", 1999.

The names in the comments are those of the authors' pseudocode. plain.py is the same method with nothing compiled.
"""

import numpy as np

from texsynth.core.images import Array, Size, full_scale
from texsynth.core.runs import Pacer, Progress, Run
from texsynth.core.settings import Values
from texsynth.matching.compiling import kernel
from texsynth.matching.layout import Layer, prepare_search
from texsynth.matching.pixels import random_hash
from texsynth.matching.planes import comparable_planes, gaussian_weights
from texsynth.matching.search import find_matches, place
from texsynth.matching.state import Rule, Search
from texsynth.methods.growing.frontier import Frontier
from texsynth.methods.shared.canvas import Canvas, Hole
from texsynth.methods.shared.masks import clear_box, usable_or_none, usable_part


def grow_image(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Run:
    """GrowImage: add pixels around what is filled, pass after pass, until the image is full."""
    random = np.random.default_rng(settings["seed"])
    search, rule = window_search(sample, size, settings, hole), match_rule(settings)
    canvas = Canvas("growing", sample, size, settings, search)
    frontier = Frontier(canvas, _place_seed(canvas, random) if hole is None else canvas.give_all_but(hole))
    max_error = settings["max_error"] * full_scale(sample) ** 2  # MaxErrThreshold, in the sample's own levels
    placed, to_place, pacer = 0, canvas.count_empty(), Pacer()

    while placed < to_place:
        pixels = frontier.unfilled_neighbours(random)  # GetUnfilledNeighbors
        draws, placed_before = random.random(len(pixels)), placed
        for batch in pacer.batches(len(pixels)):  # in batches only so that the run can report
            placed = _try_pixels(
                search, canvas.step, pixels[batch], draws[batch], rule, max_error, placed, settings["seed"]
            )
            if pacer.slice_is_over():
                yield Progress(placed / to_place, canvas.result)
        if placed == placed_before:  # no progress, so accept worse matches
            max_error *= 1.1
    return canvas.result()


@kernel
def _try_pixels(
    search: Search,
    step: Array,
    pixels: Array,
    draws: Array,
    rule: Rule,
    max_error: float,
    placed: int,
    seed: int,
) -> int:
    """GrowImage's inner loop. Each pixel sees all that were placed before it. Returns the new count of those.

    `step` holds when each pixel was placed, and -1 for an empty one.
    """
    for turn in range(len(pixels)):
        row, column = divmod(pixels[turn], step.shape[1])
        # FindMatches, on the known part of the window around the pixel.
        count, total_weight = find_matches(search, row, column, rule, random_hash(seed, pixels[turn]))
        pick = int(draws[turn] * count)  # RandomPick
        error = np.float64(search.matches.scores[pick]) / total_weight
        if error < max_error:
            place(search, row, column, search.matches.positions[pick])
            placed += 1
            step[row, column] = placed
    return placed


def window_search(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Search:
    """FindMatches's score: the sum of squared differences under a Gaussian, averaged over the channels."""
    planes, channel_weights = comparable_planes(sample)
    return prepare_search(
        Layer(planes, channel_weights / channel_weights.sum(), gauss_mask(settings)),
        size,
        squared=True,
        exact=settings["search"] == "exact",
        wraps=settings["tileable"],
        usable=usable_or_none(sample, settings, settings["window"]) if hole is None else hole.usable,
    )


def gauss_mask(settings: Values) -> Array:
    return gaussian_weights(settings["window"], settings["sigma"] or settings["window"] / 6)


def match_rule(settings: Values) -> Rule:
    """Matches lie within (1 + ErrThreshold) × the best score, or else they are the best N."""
    return Rule(tolerance=settings["tolerance"]) if settings["top_n"] is None else Rule(top=settings["top_n"])


def _place_seed(canvas: Canvas, random: np.random.Generator) -> Array:
    """Put a random 3 × 3 patch, or the whole sample, in the middle of the output. Returns the pixels filled."""
    settings, size = canvas.settings, np.array(canvas.step.shape)
    rows, columns = clear_box(usable_part(canvas.sample, settings))  # all the sample, unless some is avoided
    corner, sample_size = (rows.start, columns.start), np.array(canvas.sample[rows, columns].shape[:2])
    if settings["start"] == "patch":
        # Its centre's whole window lies in the sample, so that it has an exact match to grow from.
        extent, radius = np.minimum(3, size), settings["window"] // 2
        origin = random.integers(radius, sample_size - radius) - 1  # from its centre to its corner
    else:
        # A tileable output needs room between the sample's opposite edges, to join them in.
        room = np.maximum(1, size - settings["window"]) if settings["tileable"] else size
        extent = np.minimum(sample_size, room)
        origin = (sample_size - extent) // 2
    offsets = np.indices(tuple(extent)).reshape(2, -1).T
    return canvas.give(offsets + (size - extent) // 2, offsets + origin + corner)
