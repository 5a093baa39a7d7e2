"""Works out again, for one pixel of a grown result, how it got its value."""

from dataclasses import dataclass

import numpy as np

from texsynth.core.images import Array, Position, full_scale
from texsynth.core.result import Result
from texsynth.matching.layout import to_coordinates
from texsynth.matching.pixels import random_hash
from texsynth.matching.scoremaps import score_map
from texsynth.matching.search import find_matches, give_pixels
from texsynth.methods.growing.algorithm import gauss_mask, match_rule, window_search
from texsynth.methods.shared.canvas import window_before


@dataclass(frozen=True)
class Decision:
    window_source: Array  # (window, window, 2): the sample position behind each neighbour
    known: Array  # (window, window): the neighbours that were there at the time
    weights: Array  # (window, window): the Gaussian
    scores: Array  # the score map, indexed by each window's top left corner
    candidates: Array  # (count, 2) window centres
    candidate_scores: Array


def recall_decision(result: Result, pixel: Position) -> Decision:
    """Repeat the search, on an output that holds just the pixel's window as it was then."""
    settings, weights = result.settings, gauss_mask(result.settings)
    radius = settings["window"] // 2
    window = window_before(result, pixel, radius)
    search = window_search(result.sample, weights.shape, {**settings, "tileable": False})
    give_pixels(search, np.argwhere(window.known), window.source[window.known])
    chance = random_hash(settings["seed"], int(pixel[0] * result.step.shape[1] + pixel[1]))
    count, total_weight = find_matches(search, radius, radius, match_rule(settings), chance)
    return Decision(
        window_source=window.source,
        known=window.known,
        weights=weights,
        scores=score_map(result.sample, window.source, weights * window.known),
        candidates=to_coordinates(search, search.matches.positions[:count]),
        candidate_scores=search.matches.scores[:count] / (total_weight * full_scale(result.sample) ** 2),
    )
