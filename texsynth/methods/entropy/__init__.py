"""Entropy ordering: Harrison, "A Non-hierarchical Procedure for Re-synthesis of Complex Textures", 2001.

The first stage, equations 3 to 6 and 8, is in analysis/information.py.
"""

from dataclasses import dataclass

import numpy as np
from scipy import ndimage

from texsynth.analysis.information import Information, analyse
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, full_scale
from texsynth.core.method import Method
from texsynth.core.result import Result
from texsynth.core.runs import Pacer, Progress, Run, finish
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Number, Values
from texsynth.files.picture_setting import PictureSetting
from texsynth.matching import priorities as queue
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.layout import Guide, Layer, Search, prepare_search
from texsynth.matching.planes import comparable_planes, shared_planes
from texsynth.matching.search import find_matches, place, probe_for
from texsynth.methods.shared.canvas import SEARCH, Canvas, Hole, estimate_search

RASTER_ORDERS = {
    "top-to-bottom": "Top to bottom",
    "bottom-to-top": "Bottom to top",
    "left-to-right": "Left to right",
    "right-to-left": "Right to left",
}
ORDER = Choice(
    name="order",
    label="Order",
    effect="Which pixel is filled next. Entropy order takes the one that its neighbours say most about; the "
    "others are there to compare it with.",
    default="entropy",
    options={
        "entropy": "Entropy order",
        **RASTER_ORDERS,
        "random": "Random",
        "lowest-entropy": "Lowest entropy",
    },
)
RADIUS = Integer(
    name="radius",
    label="Radius",
    effect="How far each pixel looks on every side: 3 is a 7 × 7 window. Larger keeps more of the pattern.",
    default=3,
    low=1,
    high=15,
    slider_high=8,
    largest_for=lambda side: (side - 1) // 2,
)
SAMPLE_MAP = PictureSetting(
    name="sample_map", label="Sample map", effect="Marks the sample's regions by colour.", covers="sample"
)
OUTPUT_MAP = PictureSetting(name="output_map", label="Output map", effect="Says where each region goes.")
GUIDE_SETTINGS = (
    SAMPLE_MAP,
    OUTPUT_MAP,
    Number(
        name="guide_strength",
        label="Guide strength",
        effect="How much the maps count. More follows them closely; less joins the texture more smoothly.",
        default=1.0,
        low=0.0,
        high=1000.0,
        step=0.05,
        slider_high=2.0,
        advanced=True,
    ),
    Choice(
        name="guide_window",
        label="Compare the maps",
        effect="Over the whole window, a pixel sees a boundary coming. The paper looks only at filled pixels.",
        default="whole",
        options={"whole": "Over the whole window", "filled": "At filled pixels (paper)"},
        advanced=True,
    ),
)
SETTINGS = (
    ORDER,
    RADIUS,
    Number(
        name="randomness",
        label="Randomness (ε)",
        effect="The weight of chance in each match, in grey levels. More gives more variety, then noise.",
        default=1.0,
        low=0.0,
        high=255.0,
        step=1.0,
        advanced=True,
    ),
    Integer(
        name="bits",
        label="Class bits (m)",
        effect="How finely colours are grouped for the analysis. Too fine leaves too little to learn from.",
        default=None,
        unset_means="Chosen from the sample",
        low=1,
        high=6,
        advanced=True,
    ),
    Number(
        name="border_weight",
        label="Pull of the border",
        effect="How much the space beyond the edge counts as filled. At 1, as in the paper, filling starts in "
        "many places that may not join up; less lets a feature run across first.",
        default=0.2,
        low=0.0,
        high=1.0,
        step=0.1,
        advanced=True,
    ),
    *GUIDE_SETTINGS,
    SEARCH,
    TILEABLE,
    SEED,
)


def resynthesize(
    sample: Array,
    size: int | Size,
    radius: int | None = None,
    order: str = "entropy",
    search: str = "exact",
    guides: tuple[Array, Array] | None = None,
    seed: int = 0,
    *,
    randomness: float = 1.0,
    bits: int | None = None,
    border_weight: float = 0.2,
    guide_strength: float = 1.0,
    guide_window: str = "whole",
    tileable: bool = False,
) -> Result:
    """Fill the pixel that its neighbours say most about, again and again (Harrison, 2001).

    Args:
        sample: (H, W), (H, W, 3) or (H, W, 4) pixels, uint8 or uint16.
        size: The output's (rows, columns), or one number for a square.
        radius: The window is 2 × radius + 1 pixels a side. By default 3, or less on a tiny sample.
        order: "entropy", "top-to-bottom", "bottom-to-top", "left-to-right", "right-to-left", "random", or
            "lowest-entropy", which the paper rejects.
        search: "exact", or "fast" for an approximate search whose cost doesn't grow with the sample.
        guides: (sample_map, output_map), two images with the sizes of the sample and the output. The output
            takes each region from where the sample map has the same colour.
        seed: The same seed gives the same pixels.
        randomness: The weight ε of the random term, in 8-bit levels for each neighbour.
        bits: The leading bits m of each colour that class a pixel. By default chosen from the sample.
        border_weight: How much the space beyond the edge counts as filled. The paper has 1.
        guide_strength: Multiplies the learnt weights of the maps.
        guide_window: "whole" compares the maps over the whole window; "filled" follows the paper.
        tileable: Make opposite edges join without a seam.

    Raises:
        InputError: An argument is out of range, or doesn't fit the sample.
    """
    run = ENTROPY.start(
        sample,
        size,
        radius=radius,
        order=order,
        search=search,
        **guide_settings(guides),
        seed=seed,
        randomness=randomness,
        bits=bits,
        border_weight=border_weight,
        guide_strength=guide_strength,
        guide_window=guide_window,
        tileable=tileable,
    )
    return finish(run)


def guide_settings(guides: object) -> dict[str, Array]:
    if guides is None:
        return {}
    if not (isinstance(guides, tuple | list) and len(guides) == 2):
        raise InputError("guides must be a pair of images. Give (sample_map, output_map).")
    return {SAMPLE_MAP.name: guides[0], OUTPUT_MAP.name: guides[1]}


@dataclass(frozen=True)
class Workings:
    information: Information
    guide_weights: Array | None  # L(u) of equation 9
    table: Array  # what a pixel of each class adds to its neighbours' priorities
    priorities: Array  # P(s); for a filled pixel, as it was at that moment


def run_entropy(sample: Array, size: Size, settings: Values, hole: Hole | None = None) -> Run:
    usable = None if hole is None else hole.usable
    information = analyse(sample, settings["radius"], settings["bits"], usable=usable)
    guide_weights = _learn_guide_weights(sample, size, settings, usable)
    # Unnormalised, the sum is all the bits that the neighbours give, so its highest is the lowest entropy.
    is_naive = settings["order"] == "lowest-entropy"
    table = information.neighbour_gains if is_naive else information.priority_weights
    priorities = border_priorities(information.average(table), size, settings)
    workings = Workings(information, guide_weights, table, priorities)

    search = _prepare(sample, size, settings, workings, usable)
    canvas = Canvas(ENTROPY.name, sample, size, settings, search)
    canvas.workings = workings
    if hole is not None:
        given = canvas.give_all_but(hole)
        _spread_given(priorities, canvas.step, table, given, information.classes.ravel()[given])
    tree = queue.make_queue(np.where(canvas.step < 0, priorities, -np.inf))
    planned = _planned_order(canvas.step, settings)
    classes = np.zeros(search.plane_size, np.int32).reshape(-1, search.stride)
    classes[: sample.shape[0], : sample.shape[1]] = information.classes

    pacer, to_place = Pacer(), int((canvas.step < 0).sum())
    chance = noise_weight(sample, settings, information), settings["seed"]
    for batch in pacer.batches(to_place):
        _place_pixels(
            search,
            canvas.step,
            priorities,
            tree,
            planned,
            table,
            classes.ravel(),
            chance,
            batch.start,
            batch.stop,
        )
        if pacer.slice_is_over():
            yield Progress(batch.stop / to_place, canvas.result)
    return canvas.result()


@kernel
def _place_pixels(
    search: Search,
    step: Array,
    priorities: Array,
    tree: Array,
    planned: Array,
    table: Array,
    classes: Array,
    chance: tuple[float, int],
    first: int,
    end: int,
) -> None:
    """The loop of section 2.1."""
    epsilon, seed = chance
    for turn in range(first, end):
        pixel = planned[turn] if len(planned) else queue.highest(tree)
        row, column = divmod(pixel, step.shape[1])
        probe = probe_for(seed, pixel)
        count, _ = find_matches(search, row, column, 0.0, 1, epsilon, _noise_of(probe), probe)
        position = search.match_positions[probe % count]  # several only if they tie
        place(search, row, column, position)
        step[row, column] = turn + 1
        queue.take(tree, pixel)
        _spread(priorities, tree, step, table, classes[position], pixel, search.wraps)


@inlined
def _spread(
    priorities: Array, tree: Array, step: Array, table: Array, kind: int, pixel: int, wraps: bool
) -> None:
    """Equation 7, from the giving side: a new pixel adds W(u) to the empty pixel at offset u."""
    (height, width), radius = step.shape, table.shape[1] // 2
    centre_row, centre_column = divmod(pixel, width)
    for down in range(2 * radius + 1):
        for right in range(2 * radius + 1):
            row, column = centre_row + down - radius, centre_column + right - radius
            if not (0 <= row < height and 0 <= column < width):
                if not wraps:
                    continue
                row, column = row % height, column % width
            if step[row, column] < 0:
                priorities[row, column] += table[kind, down, right]
                if len(tree):
                    queue.raise_to(tree, row * width + column, priorities[row, column])


@kernel
def _spread_given(priorities: Array, step: Array, table: Array, pixels: Array, kinds: Array) -> None:
    for at in range(len(pixels)):
        _spread(priorities, priorities[0, :0], step, table, kinds[at], pixels[at], False)


@kernel
def _noise_of(probe: int) -> float:
    """B(t) of equation 2."""
    return probe / 2**31


def border_priorities(average_weights: Array, size: Size, settings: Values) -> Array:
    """Section 2.2.1: all beyond the edge counts as filled with average pixels. A tile has no edge."""
    beyond = 0.0 if settings["tileable"] else settings["border_weight"]
    radius = len(average_weights) // 2
    filled = np.pad(np.zeros(size), radius, constant_values=beyond)
    return ndimage.convolve(filled, average_weights)[radius:-radius, radius:-radius].copy()


def _planned_order(step: Array, settings: Values) -> Array:
    """The flat indices of the empty pixels in turn, or none if the priorities decide."""
    grid = np.arange(step.size).reshape(step.shape)
    scans = dict(zip(RASTER_ORDERS, (grid, grid[::-1], grid.T, grid.T[::-1]), strict=True))
    if settings["order"] == "random":
        order = np.random.default_rng([settings["seed"], 1]).permutation(step.size)
    else:
        order = scans.get(settings["order"], grid[:0]).ravel()
    return order[step.ravel()[order] < 0]


def _learn_guide_weights(sample: Array, size: Size, settings: Values, usable: Array | None) -> Array | None:
    sample_map, output_map = settings["sample_map"], settings["output_map"]
    if sample_map is None and output_map is None:
        return None
    if sample_map is None or output_map is None:
        raise InputError("A guide needs both a sample map and an output map. Give the other one too.")
    OUTPUT_MAP.check_covers(output_map, size, "output")
    return analyse(sample, settings["radius"], teller=sample_map, usable=usable).distance_weights


def noise_weight(sample: Array, settings: Values, information: Information) -> float:
    """ε. K spans many powers of two from one sample to the next, so ε is set relative to its sum."""
    return settings["randomness"] * float(colour_weights(information).sum()) * full_scale(sample) / 255


def colour_weights(information: Information) -> Array:
    """K, without the centre: that is the pixel being chosen."""
    weights = information.distance_weights
    weights[len(weights) // 2, len(weights) // 2] = 0
    return weights


def _prepare(sample: Array, size: Size, settings: Values, workings: Workings, usable: Array | None) -> Search:
    """The distance of equations 1, 2 and 9."""
    guide = None
    if workings.guide_weights is not None:
        sample_planes, output_planes, channels = shared_planes(settings["sample_map"], settings["output_map"])
        weights = channels * full_scale(sample) * settings["guide_strength"]
        layer = Layer(sample_planes, weights, workings.guide_weights)
        guide = Guide(layer, output_planes, filled_only=settings["guide_window"] == "filled")
    return prepare_search(
        Layer(*comparable_planes(sample), colour_weights(workings.information)),
        size,
        squared=False,
        exact=settings["search"] == "exact",
        wraps=settings["tileable"],
        usable=usable,
        guide=guide,
        noise=random_terms(sample, settings, 0)[0],
    )


def random_terms(sample: Array, settings: Values, pixel: int) -> tuple[Array, float]:
    """A(s) for the whole sample, and B(t) for one flat output index."""
    field = np.random.default_rng(settings["seed"]).random(sample.shape[:2], np.float32)
    return field, _noise_of(probe_for(settings["seed"], pixel))


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    window = 2 * settings["radius"] + 1
    return (
        0.03
        + 1.3 * estimate_search(sample, size, window, settings["search"])
        + 6e-9 * sample.size * window**2
    )


ENTROPY = Method(
    name="entropy",
    title="Entropy ordering",
    settings=SETTINGS,
    run=run_entropy,
    estimate_seconds=_estimate_seconds,
)
