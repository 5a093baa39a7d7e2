"""For the methods that scan the output: one pixel's neighbourhood, and its distance to a place in the sample.

The distance is the weighted sum of squared differences that matching/search.py minimises. Here it is taken for a
few chosen places, and there for all of them. A place is row × the sample's width + column.
"""

import zlib
from pathlib import Path
from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.core.settings import Integer
from texsynth.matching.compiling import Function, inlined, kernel
from texsynth.matching.layout import Guide, Layer
from texsynth.matching.pixels import locate
from texsynth.matching.planes import whole_windows
from texsynth.matching.search import find_matches, place
from texsynth.matching.state import Rule, Search

WINDOW = Integer(
    name="window",
    label="Window size",
    effect="How far each new pixel looks around it. Larger keeps larger shapes, and takes longer.",
    default=7,
    low=3,
    high=21,
    step=2,
    slider_high=15,
    largest_for=lambda side: side,
)
_TERM = np.dtype([("offset", "i4"), ("value", "f4"), ("weight", "f4")])
_STAMP = zlib.crc32(Path(__file__).read_bytes())


class Scan(NamedTuple):
    """An output that is being filled, and the sample that it is compared with."""

    sample: Array  # flattened (H, W, planes): the colour, then any guide
    guide: Array  # (rows, columns, planes): the guide's values in the output
    weights: Array  # (window, window, planes)
    is_candidate: Array  # (H, W): the places whose whole window may be copied
    candidates: Array  # the same as a list
    source: Array  # (rows, columns): the place behind each pixel, or -1
    wraps: bool
    terms: Array  # working space: what `gather` found


def prepare_scan(colour: Layer, size: Size, wraps: bool, usable: Array, guide: Guide | None = None) -> Scan:
    layers = [colour] if guide is None else [colour, guide.sample]
    planes = np.concatenate([layer.planes for layer in layers])
    weights = np.dstack([np.multiply.outer(layer.cell_weights, layer.plane_weights) for layer in layers])
    given = np.zeros((0, *size)) if guide is None else guide.output_planes
    is_candidate = whole_windows(usable, len(weights))
    return Scan(
        sample=np.moveaxis(planes, 0, 2).astype(np.float32).ravel(),
        guide=np.array(np.moveaxis(given, 0, 2), np.float32, order="C"),
        weights=np.array(weights, np.float32, order="C"),
        is_candidate=is_candidate,
        candidates=np.flatnonzero(is_candidate),
        source=np.full(size, -1, np.int32),
        wraps=wraps,
        terms=np.zeros(weights.size + 1, _TERM),
    )


def l_shape(window: int) -> Array:
    """(window, window): 1 on the cells that come before the centre in scan order."""
    return (np.arange(window**2) < window**2 // 2).reshape(window, window).astype(float)


def scan_order(size: Size, window: int) -> Array:
    """Flat pixels, row by row. The first few rows advance together, since one alone can't keep a pattern's phase."""
    pixels = np.arange(size[0] * size[1], dtype=np.int32).reshape(size)
    return np.concatenate([pixels[:window].T.ravel(), pixels[window:].ravel()])


def scan_kernel(function: Function) -> Function:
    """A kernel that calls the helpers below. The stamp in its name retires its cached code when they change."""
    function.__qualname__ += f"_{_STAMP:x}"
    return kernel(function)


@inlined
def gather(scan: Scan, row: int, column: int) -> int:
    """List in scan.terms what is known around a pixel: filled pixels' colours, and the guide. Returns the count."""
    window, _, planes = scan.weights.shape
    colours, count = planes - scan.guide.shape[2], 0
    for down in range(-(window // 2), window // 2 + 1):
        for right in range(-(window // 2), window // 2 + 1):
            is_inside, y, x = locate(scan.source, row + down, column + right, scan.wraps)
            source = scan.source[y, x]
            for plane in range(0 if source >= 0 else colours, planes if is_inside else 0):
                term = scan.terms[count]
                term.weight = scan.weights[down + window // 2, right + window // 2, plane]
                term.offset = (down * scan.is_candidate.shape[1] + right) * planes + plane
                if plane < colours:
                    term.value = scan.sample[source * planes + plane]
                else:
                    term.value = scan.guide[y, x, plane - colours]
                count += term.weight > 0
    return count


@inlined
def distance(scan: Scan, term_count: int, candidate: int, limit: float) -> float:
    """From the gathered neighbourhood to a candidate's. The sum is left unfinished once it reaches the limit."""
    centre, total = candidate * scan.weights.shape[2], 0.0
    for at in range(term_count):
        term = scan.terms[at]
        total += term.weight * (scan.sample[np.uint64(centre + term.offset)] - term.value) ** 2
        if total >= limit:
            break
    return total


@inlined
def best_continuation(scan: Scan, row: int, column: int, term_count: int) -> tuple[int, float]:
    """Ashikhmin's search: each filled neighbour offers the place that continues its own source.

    Returns the best of them and its distance, or -1 if they all lie off the usable sample.
    """
    radius, width = len(scan.weights) // 2, scan.is_candidate.shape[1]
    best, least, last = -1, np.inf, -1
    for down in range(-radius, radius + 1):
        for right in range(-radius, radius + 1):
            is_inside, y, x = locate(scan.source, row + down, column + right, scan.wraps)
            offered = scan.source[y, x] - down * width - right
            if not is_inside or scan.source[y, x] < 0 or offered in (best, last):
                continue
            last = offered
            if scan.is_candidate[offered // width, offered % width]:
                difference = distance(scan, term_count, offered, least)
                if difference < least:
                    best, least = offered, difference
    return best, least


@inlined
def best_match(scan: Scan, search: Search, row: int, column: int, rule: Rule, chance: int) -> int:
    """The nearest place in the whole sample. Chance decides between equals."""
    count, _ = find_matches(search, row, column, rule, chance)
    y, x = divmod(search.matches.positions[chance % count], search.sample.stride)
    return y * scan.is_candidate.shape[1] + x


@inlined
def copy_pixel(scan: Scan, search: Search, row: int, column: int, source: int) -> None:
    scan.source[row, column] = source
    y, x = divmod(source, scan.is_candidate.shape[1])
    place(search, row, column, y * search.sample.stride + x)
