"""Pixel growing: Efros and Leung, "Texture Synthesis by Non-parametric Sampling", 1999."""

from dataclasses import dataclass

import numpy as np

from texsynth.core.images import Array, Position, Size, full_scale
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Pacer, Progress, Run, finish
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Number, Values
from texsynth.matching.compiling import kernel
from texsynth.matching.layout import Layer, Search, prepare_search, to_coordinates
from texsynth.matching.planes import comparable_planes, gaussian_weights
from texsynth.matching.scoremaps import score_map
from texsynth.matching.search import find_matches, place, probe_for
from texsynth.methods.shared.canvas import SEARCH, Canvas, Hole, estimate_search, recall_window

WINDOW = Integer(
    name="window",
    label="Window size",
    effect="How far each new pixel looks around it. Small windows scramble the pattern; large ones "
    "keep it, and copy more.",
    default=11,
    low=3,
    high=99,
    step=2,
    slider_high=41,
    largest_for=lambda side: side,
)
SETTINGS = (
    WINDOW,
    Number(
        name="tolerance",
        label="Tolerance",
        effect="How much worse than the best match a match may be and still get picked. More gives more "
        "variety, then noise.",
        default=0.1,
        low=0.0,
        high=10.0,
        step=0.05,
        slider_high=1.0,
    ),
    Choice(
        name="start",
        label="Start from",
        effect="Grow everything from a tiny patch, or keep the sample in the middle and extend it.",
        default="patch",
        options={"patch": "A 3×3 patch", "sample": "The whole sample"},
        advanced=True,
    ),
    Integer(
        name="top_n",
        label="Pick among the best N",
        effect="Picks among a fixed number of best matches, in place of the tolerance. More gives a "
        "rougher texture.",
        default=None,
        unset_means="Use the tolerance",
        low=1,
        high=1000,
        advanced=True,
    ),
    Number(
        name="sigma",
        label="Gaussian width (sigma)",
        effect="How fast a neighbour's say fades with distance, in pixels. Wider keeps large shapes; "
        "narrower keeps fine detail.",
        default=None,
        unset_means="Window ÷ 6",
        low=0.3,
        high=100.0,
        step=0.5,
        advanced=True,
    ),
    Number(
        name="max_error",
        label="Maximum error",
        effect="A pixel whose match is worse than this waits for more neighbours. Low values grow the "
        "easy parts first, and take longer.",
        default=0.3,
        low=0.0001,
        high=1.0,
        step=0.01,
        advanced=True,
    ),
    SEARCH,
    TILEABLE,
    SEED,
)


def grow(
    sample: Array,
    size: int | Size,
    window: int | None = None,
    tolerance: float = 0.1,
    search: str = "exact",
    seed: int = 0,
    *,
    top_n: int | None = None,
    sigma: float | None = None,
    max_error: float = 0.3,
    start: str = "patch",
    tileable: bool = False,
) -> Result:
    """Grow a texture outwards, one pixel at a time (Efros and Leung, 1999).

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        window: The odd side of the neighbourhood that is matched. By default 11, or less if the sample is
            smaller than that.
        tolerance: A pixel is picked among the matches within (1 + tolerance) × the best score.
        search: "exact", or "fast" for an approximate search whose cost doesn't grow with the sample.
        seed: The same seed gives the same pixels.
        top_n: Pick among this many best matches, and any tied with the last, in place of the tolerance.
        sigma: The width of the Gaussian that weights the window. By default window / 6.
        max_error: A pixel waits while its match scores this or more, on a scale of 0 to 1. The limit
            rises by a tenth after each pass that places nothing.
        start: "patch" grows from a random 3×3 patch; "sample" expands the whole sample.
        tileable: Make opposite edges join without a seam.

    Raises:
        InputError: An argument is out of range, or doesn't fit the sample.
    """
    run = GROWING.start(
        sample,
        size,
        window=window,
        tolerance=tolerance,
        search=search,
        seed=seed,
        top_n=top_n,
        sigma=sigma,
        max_error=max_error,
        start=start,
        tileable=tileable,
    )
    return finish(run)


def run_growing(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Run:
    random = np.random.default_rng(settings["seed"])
    search = _prepare(sample, size, settings, hole)
    rule = (*_candidate_rule(settings), settings["seed"])
    canvas = Canvas(GROWING.name, sample, size, settings, search)
    frontier = _plant(canvas, settings, random) if hole is None else canvas.give_all_but(hole)
    is_listed = np.zeros(size, bool)
    max_error = settings["max_error"] * full_scale(sample) ** 2  # the search works in the sample's own levels
    pacer = Pacer()
    last_step, to_place = 0, int((canvas.step < 0).sum())

    while last_step < to_place:
        frontier = _next_frontier(canvas, frontier, is_listed, random)
        draws, step_before = random.random(len(frontier)), last_step
        for batch in pacer.batches(len(frontier)):
            last_step = _place_pixels(
                search, canvas.step, frontier[batch], draws[batch], rule, max_error, last_step
            )
            if pacer.slice_is_over():
                yield Progress(last_step / to_place, canvas.result)
        if last_step == step_before:
            max_error *= 1.1
    return canvas.result()


@kernel
def _place_pixels(
    search: Search,
    step: Array,
    pixels: Array,
    draws: Array,
    rule: tuple[float, int, int],
    max_error: float,
    last_step: int,
) -> int:
    """Try each pixel in turn. Each sees all that were placed before it."""
    tolerance, top, seed = rule
    for turn in range(len(pixels)):
        row, column = divmod(pixels[turn], step.shape[1])
        probe = probe_for(seed, pixels[turn])
        count, known_weight = find_matches(search, row, column, tolerance, top, 0.0, 0.0, probe)
        pick = int(draws[turn] * count)
        if search.match_scores[pick] < max_error * known_weight:
            place(search, row, column, search.match_positions[pick])
            last_step += 1
            step[row, column] = last_step
    return last_step


def _window_weights(settings: Values) -> Array:
    return gaussian_weights(settings["window"], settings["sigma"] or settings["window"] / 6)


def _prepare(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Search:
    planes, channels = comparable_planes(sample)
    colour = Layer(planes, channels / channels.sum(), _window_weights(settings))
    exact, usable = settings["search"] == "exact", None if hole is None else hole.usable
    return prepare_search(colour, size, squared=True, exact=exact, wraps=settings["tileable"], usable=usable)


def _candidate_rule(settings: Values) -> tuple[float, int]:
    """The (tolerance, top) that find_matches takes."""
    return (settings["tolerance"], 1) if settings["top_n"] is None else (0.0, settings["top_n"])


def _plant(canvas: Canvas, settings: Values, random: np.random.Generator) -> Array:
    """Put the starting pixels in the middle of the output, and return where they went."""
    sample_size, size = np.array(canvas.sample.shape[:2]), np.array(canvas.step.shape)
    if settings["start"] == "sample":
        # A tileable output needs room between the sample's opposite edges, to join them in.
        room = np.maximum(1, size - settings["window"]) if settings["tileable"] else size
        extent = np.minimum(sample_size, room)
        origin = (sample_size - extent) // 2
    else:
        # Centred on a candidate, so that the patch has an exact match to grow from.
        extent, radius = np.minimum(3, size), settings["window"] // 2
        origin = random.integers(radius, sample_size - radius) - 1
    offsets = np.indices(tuple(extent)).reshape(2, -1).T
    return canvas.give(offsets + (size - extent) // 2, offsets + origin)


@kernel
def _survey_pixels(
    step: Array, wraps: bool, pixels: Array, filled: Array, is_listed: Array, found: Array
) -> int:
    """Count each pixel's filled neighbours. Add to `found` the empty neighbours of those that are filled."""
    (height, width), count = step.shape, 0
    for at in range(len(pixels)):
        centre_row, centre_column = divmod(pixels[at], width)
        for near in range(9):
            row, column = centre_row + near // 3 - 1, centre_column + near % 3 - 1
            if not (0 <= row < height and 0 <= column < width):
                if not wraps:
                    continue
                row, column = row % height, column % width
            if step[row, column] >= 0:
                filled[at] += 1
            elif step[centre_row, centre_column] >= 0 and not is_listed[row, column]:
                is_listed[row, column], found[count] = True, row * width + column
                count += 1
    return count


def _next_frontier(canvas: Canvas, tried: Array, is_listed: Array, random: np.random.Generator) -> Array:
    """The empty pixels that touch filled ones: shuffled, then with the most filled neighbours first."""
    step, wraps = canvas.step, canvas.search.wraps
    found = np.empty(min(8 * len(tried), step.size), np.int64)
    count = _survey_pixels(step, wraps, tried, np.zeros(len(tried), np.int64), is_listed, found)
    frontier = np.sort(np.concatenate([tried[step.ravel()[tried] < 0], found[:count]]))
    random.shuffle(frontier)
    filled = np.zeros(len(frontier), np.int64)
    _survey_pixels(step, wraps, frontier, filled, is_listed, found)
    return frontier[np.argsort(-filled, kind="stable")]


@dataclass(frozen=True)
class Decision:
    """How one pixel got its value."""

    window_source: Array  # (window, window, 2): the sample position behind each neighbour
    known: Array  # (window, window): the neighbours that were there at the time
    weights: Array  # (window, window): the Gaussian
    scores: Array  # the score map, indexed by each window's top left corner
    candidates: Array  # (count, 2) window centres
    candidate_scores: Array


def recall_decision(result: Result, pixel: Position) -> Decision:
    """Repeat the search for a grown pixel, on the output as it stood just before it was placed."""
    weights = _window_weights(result.settings)
    search = _prepare(result.sample, weights.shape, {**result.settings, "tileable": False})
    window_source, known = recall_window(result, pixel, search)
    tolerance, top = _candidate_rule(result.settings)
    probe = probe_for(result.settings["seed"], int(pixel[0] * result.step.shape[1] + pixel[1]))
    count, known_weight = find_matches(search, search.radius, search.radius, tolerance, top, 0.0, 0.0, probe)
    return Decision(
        window_source=window_source,
        known=known,
        weights=weights,
        scores=score_map(result.sample, window_source, weights * known),
        candidates=to_coordinates(search, search.match_positions[:count]),
        candidate_scores=search.match_scores[:count] / (known_weight * full_scale(result.sample) ** 2),
    )


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    window, choices = settings["window"], settings["top_n"] or 1 + 30 * settings["tolerance"] ** 2
    retries = 1 + min(20, 0.005 / settings["max_error"])
    return estimate_search(sample, size, window, settings["search"]) * (0.8 + 0.2 * choices**0.5) * retries


GROWING = Method(
    name="growing",
    title="Pixel growing",
    settings=SETTINGS,
    run=run_growing,
    estimate_seconds=_estimate_seconds,
)
