"""Wei and Levoy, "Fast Texture Synthesis using Tree-structured Vector Quantization", 2000.

López Recas's thesis describes it in section 2.1 and figure 2.2.
"""

from collections.abc import Callable, Iterator
from functools import partial

import numpy as np

from texsynth.core.images import Array, Size, own_positions
from texsynth.core.runs import Pacer, Progress, Run
from texsynth.core.settings import Values
from texsynth.matching.layout import Guide, Layer, prepare_search
from texsynth.matching.pixels import random_hash
from texsynth.matching.planes import comparable_planes, gaussian_weights, whole_windows
from texsynth.matching.search import give_pixels
from texsynth.matching.state import Rule, Search
from texsynth.methods.shared.levels import (
    Level,
    doubled,
    halved,
    level_notes,
    plan_levels,
    scan_result,
    share_done,
)
from texsynth.methods.shared.neighbourhoods import (
    Scan,
    best_match,
    copy_pixel,
    distance,
    gather,
    l_shape,
    prepare_scan,
    scan_kernel,
)
from texsynth.methods.wei_levoy.tree import Tree, build_tree

_TINY = 1e-30


def synthesise_pyramid(sample: Array, size: Size, settings: Values) -> Run:
    """The result keeps each level's places in its halved sample, from coarse to fine."""
    random, (planes, channels) = np.random.default_rng(settings["seed"]), comparable_planes(sample)
    levels, (l_weights, parent_weights) = (
        plan_levels(sample, size, settings),
        _neighbourhood_weights(settings),
    )
    finished: list[Array] = []

    # 1. Go through the Gaussian pyramid from coarse to fine.
    for level in levels:
        # 2. A neighbourhood is the L of pixels before this one, and a square on the level above. It wraps.
        colour = Layer(halved(planes, level.halvings), channels, l_weights)
        parents = _parents(colour, parent_weights, finished[-1], level.size) if finished else None
        # 3. Start from white noise in the sample's colours. Only its last rows and columns are ever seen.
        places = white_noise(level, settings["window"], random)
        result = partial(scan_result, "wei-levoy", sample, settings, places, level=level, size=size)
        if level.halvings and not finished and settings["starts"] > 1:
            for _ in _keep_truest_noise(places, colour, level, settings, random):
                yield Progress(0.0, result)

        # 4. In scan order, give each pixel the colour of the place with the most similar neighbourhood.
        match = _matcher(places, colour, parents, level, settings["search"], random)
        for done in _in_slices(match, np.arange(places.size)):
            yield Progress(share_done(levels, level, done), result)

        # 5. The first rows and columns were matched to noise that is now gone. Match the edges again, all round.
        all_round = colour._replace(cell_weights=l_weights + l_weights[::-1, ::-1])
        match = _matcher(places, all_round, parents, level, settings["search"], random)
        for _ in _in_slices(match, _near_the_edges(level.size, settings["window"])):
            yield Progress(share_done(levels, level, places.size), result)
        finished.append(places)
    return result(notes=level_notes(levels, settings), _workings=finished)


@scan_kernel
def _match_exactly(scan: Scan, search: Search, rule: Rule, seed: int, pixels: Array) -> None:
    for pixel in pixels:
        row, column = divmod(pixel, scan.source.shape[1])
        # Nothing beats a perfect match, and in a flat area the search would list thousands of them.
        source = scan.source[row, column - 1] + 1
        if not scan.is_candidate.flat[source] or distance(scan, gather(scan, row, column), source, _TINY) > 0:
            source = best_match(scan, search, row, column, rule, random_hash(seed, pixel))
        copy_pixel(scan, search, row, column, source)


@scan_kernel
def _match_in_tree(scan: Scan, tree: Tree, pixels: Array) -> None:
    """Go down to the child with the nearer centroid until a leaf, and take the best place in that leaf."""
    for pixel in pixels:
        row, column = divmod(pixel, scan.source.shape[1])
        term_count, node = gather(scan, row, column), 0
        while tree.first_child[node] > 0:
            side = 0.0
            for at in range(term_count):
                side += tree.normals[node, at] * scan.terms[at].value
            node = tree.first_child[node] + (side > tree.thresholds[node])
        least = np.inf
        for at in range(tree.spans[node, 0], tree.spans[node, 1]):
            difference = distance(scan, term_count, tree.places[at], least)
            if difference < least:
                scan.source[row, column], least = tree.places[at], difference


def _neighbourhood_weights(settings: Values) -> tuple[Array, Array]:
    """On this level, and on the one above once it is doubled: there every second cell is another parent."""
    window = settings["window"]
    is_even = (np.arange(window) - window // 2) % 2 == 0
    l_weights, square = l_shape(window), np.outer(is_even, is_even).astype(float)
    if settings["weights"] == "even":
        return l_weights, square
    l_weights *= gaussian_weights(window, window / 4)
    return l_weights, square * l_weights.sum() / square.sum()


def white_noise(level: Level, window: int, random: np.random.Generator) -> Array:
    return random.choice(np.flatnonzero(whole_windows(level.usable, window)), level.size).astype(np.int32)


def _keep_truest_noise(
    kept: Array, colour: Layer, level: Level, settings: Values, random: np.random.Generator
) -> Iterator[int]:
    """Leave in `kept` the one of several noises from which a trial scan best keeps the sample's colours.

    The coarsest level decides the picture's layout, and can slip into one part of the sample for good.
    """
    values, shares = colour.planes.reshape(len(colour.planes), -1), np.linspace(0.05, 0.95, 10)
    wanted, least = np.quantile(values[:, level.usable.ravel()], shares, axis=1), np.inf
    for _ in range(settings["starts"]):
        noise = white_noise(level, settings["window"], random)
        places = noise.copy()
        match = _matcher(places, colour, None, level, settings["search"], random)
        yield from _in_slices(match, np.arange(places.size))
        error = abs(np.quantile(values[:, places.ravel()], shares, axis=1) - wanted).sum()
        if error < least:
            kept[:], least = noise, error


def _parents(colour: Layer, weights: Array, places: Array, size: Size) -> Guide:
    """The level above, of the sample and of the output."""
    planes = halved(colour.planes, 1)
    in_sample = Layer(doubled(planes, colour.planes.shape[1:]), colour.plane_weights, weights)
    return Guide(in_sample, doubled(planes.reshape(len(planes), -1)[:, places], size), filled_only=False)


def _matcher(
    places: Array, colour: Layer, parents: Guide | None, level: Level, kind: str, random: np.random.Generator
) -> Callable[[Array], None]:
    """A function that matches some flat pixels in turn, and changes `places`."""
    scan = prepare_scan(colour, level.size, True, level.usable, parents)._replace(source=places)
    if kind == "tree":
        return partial(_match_in_tree, scan, build_tree(scan, random))
    search = prepare_search(colour, level.size, squared=True, wraps=True, usable=level.usable, guide=parents)
    sources = np.stack(np.divmod(places.ravel(), level.usable.shape[1]), axis=1)
    give_pixels(search, own_positions(level.size).reshape(-1, 2), sources)
    return partial(_match_exactly, scan, search, Rule(), int(random.integers(2**31)))


def _near_the_edges(size: Size, window: int) -> Array:
    rows, columns = np.ogrid[: size[0], : size[1]]
    radius = window // 2
    return np.flatnonzero(((rows + radius) % size[0] < window) | ((columns + radius) % size[1] < window))


def _in_slices(visit: Callable[[Array], None], pixels: Array) -> Iterator[int]:
    """Visit the pixels in order, and pause now and then with the count so far."""
    pacer = Pacer()
    yield 0  # building a search may have taken a slice of its own
    for batch in pacer.batches(len(pixels)):
        visit(pixels[batch])
        if pacer.slice_is_over():
            yield batch.stop
