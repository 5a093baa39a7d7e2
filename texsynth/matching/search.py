"""The exact search for the sample windows that best match one output pixel's neighbourhood.

It returns what scoring every position would, but skips nearly all of that work:

1. The places that continue the neighbours' sources are scored first, which gives a tight bound at once.
2. All candidates are screened, a tile at a time, on a cheaper sum that is never above the true score.
   The sums stay in vector registers, and a tile is dropped as soon as all of them pass the bound.
3. The few candidates that are left get their true score. Only that score decides anything.

The fast search is the same, but screens only a few random tiles.

A score is a sum of terms that are never negative, so an exact match scores exactly 0.
"""

from typing import Any

import numpy as np

from texsynth.core.images import Array
from texsynth.matching import lanes
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.lanes import LANES, TILE_COLUMNS
from texsynth.matching.layout import MASK_PLANES, TAPS_PER_CHECK, Search

# Scores this close, as a ratio, are a tie: float32 sums of the same terms differ with their order.
TIE = 1 + 1e-6
_SCREEN_MARGIN = 1.002
_NO_BOUND = 1e36


@kernel
def find_matches(
    search: Search,
    row: int,
    column: int,
    tolerance: float,
    top: int,
    noise_weight: float,
    noise_value: float,
    probe: int,
) -> tuple[int, float]:
    """Find the positions that score within (1 + tolerance) × the `top`-th best.

    A score is the weighted sum of differences over the known part of the window, plus
    noise_weight × |search.noise - noise_value|. Any number `probe` picks the tiles of a fast search. The
    matches are left in search.match_positions and search.match_scores. Returns their count, and the total
    known weight.
    """
    centre = (row + search.radius) * search.output_stride + column + search.radius
    patch_count, known_weight = _weigh_patches(search, centre)
    tap_count = _make_taps(search, centre)
    top = min(top, len(search.leaders))
    for rank in range(top):
        search.leaders[rank] = _NO_BOUND
    slack = (1 + tolerance) * TIE

    count = 0
    for neighbour in range(9):
        position = _continuation(search, row, column, neighbour // 3 - 1, neighbour % 3 - 1)
        if position >= 0 and not _is_listed(search, count, position):
            score = _score(search, position, centre, patch_count, noise_weight, noise_value)
            count = _list_match(search, count, top, position, score)
    continuations = count

    # The run is clamped at both ends, so that the first and last tiles are probed no less than the rest.
    tile = probe % (len(search.tiles) + search.probed_tiles) - search.probed_tiles
    tile = max(0, min(tile, len(search.tiles) - search.probed_tiles))
    end = tile + search.probed_tiles
    screen_bound = _loosen(search, search.leaders[top - 1] * slack)
    tile = _next_promising_tile(search, tile, end, tap_count, screen_bound)
    while tile < end:
        for lane in range(LANES):
            if search.screen_sums[lane] > screen_bound:
                continue
            position = search.tiles[tile] + lane // TILE_COLUMNS * search.stride + lane % TILE_COLUMNS
            if not search.is_candidate[position] or _is_listed(search, continuations, position):
                continue
            score = _score(search, position, centre, patch_count, noise_weight, noise_value)
            if score <= search.leaders[top - 1] * slack:
                count = _list_match(search, count, top, position, score)
                screen_bound = _loosen(search, search.leaders[top - 1] * slack)
        tile = _next_promising_tile(search, tile + 1, end, tap_count, screen_bound)
    return _keep_within(search, count, search.leaders[top - 1] * slack), known_weight


@kernel
def probe_for(seed: int, pixel: int) -> int:
    """A number that looks random, and depends only on the seed and the pixel."""
    mixed = (np.uint64(pixel) + (np.uint64(seed) << np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    mixed = (mixed ^ (mixed >> np.uint64(32))) * np.uint64(0x9E3779B97F4A7C15)
    return np.int64(mixed >> np.uint64(33))  # type: ignore[return-value]


@inlined
def place(search: Search, row: int, column: int, position: int) -> None:
    """Copy a sample pixel to the output, and to the margin if that wraps, where later searches see it."""
    search.positions[row, column] = position
    height, width = search.positions.shape
    row, column = row + search.radius, column + search.radius
    rows = range(row % height, height + 2 * search.radius, height) if search.wraps else range(row, row + 1)
    columns = (
        range(column % width, width + 2 * search.radius, width) if search.wraps else range(column, column + 1)
    )
    for padded_row in rows:
        for padded_column in columns:
            at = padded_row * search.output_stride + padded_column
            search.output[at] = 1
            for plane in range(search.placed_planes):
                value = search.sample[plane * search.plane_size + position]
                search.output[(MASK_PLANES + plane) * search.output_plane_size + at] = value


def give_pixels(search: Search, pixels: Array, sources: Array) -> None:
    """Fill the output at (count, 2) pixels from (count, 2) sample coordinates, without searching."""
    _give_pixels(search, *(np.ascontiguousarray(each, np.int64) for each in (pixels, sources)))


@kernel
def _give_pixels(search: Search, pixels: Array, sources: Array) -> None:
    for at in range(len(pixels)):
        place(search, pixels[at, 0], pixels[at, 1], sources[at, 0] * search.stride + sources[at, 1])


@inlined
def _weigh_patches(search: Search, centre: int) -> tuple[int, float]:
    """List the patches that hold a known pixel, with weight 0 on the unknown ones."""
    count = 0
    all_weights = lanes.repeat(0)
    for patch in range(len(search.patches)):
        known = lanes.load(search.output, centre + search.patches[patch].known, search.output_stride)
        weights = lanes.multiply(known, lanes.load(search.patch_weights, patch * LANES, TILE_COLUMNS))
        lanes.store(search.known_weights, count * LANES, weights)
        search.known_patches[count] = patch
        count += lanes.total(weights) > 0
        all_weights = lanes.add(all_weights, weights)
    return count, lanes.total(all_weights)


@inlined
def _make_taps(search: Search, centre: int) -> int:
    """List the screen's terms whose cell is known."""
    count = 0
    for at in range(len(search.terms)):
        # Every tap is written and only known ones are counted: a branch here would often be mispredicted.
        term, tap = search.terms[at], search.taps[np.uint64(count)]
        tap.sample, tap.weight = term.sample, term.weight
        tap.value = search.output[np.uint64(centre + term.output)]
        count += search.output[np.uint64(centre + term.known)] > 0
    while count % TAPS_PER_CHECK:
        tap = search.taps[count]
        tap.sample, tap.value, tap.weight = 0, 0.0, 0.0
        count += 1
    return count


@inlined
def _continuation(search: Search, row: int, column: int, down: int, right: int) -> int:
    """The candidate that continues a neighbour's source, or -1."""
    height, width = search.positions.shape
    row, column = row + down, column + right
    if not (0 <= row < height and 0 <= column < width):
        if not search.wraps:
            return -1
        row, column = row % height, column % width
    source = np.int64(search.positions[row, column])
    position = source - down * search.stride - right
    return int(position) if source >= 0 and position >= 0 and search.is_candidate[position] else -1


@inlined
def _is_listed(search: Search, count: int, position: int) -> bool:
    found = False
    for at in range(count):
        found |= search.match_positions[at] == position
    return found


@inlined
def _score(
    search: Search, position: int, centre: int, patch_count: int, noise_weight: float, noise_value: float
) -> Any:
    sums = lanes.repeat(0)
    for at in range(patch_count):
        patch = search.patches[np.uint64(search.known_patches[at])]
        difference = lanes.subtract(
            lanes.load(search.sample, position + patch.sample, search.stride),
            lanes.load(search.output, centre + patch.output, search.output_stride),
        )
        cost = lanes.multiply(difference, difference) if search.squared else lanes.absolute(difference)
        weights = lanes.load(search.known_weights, at * LANES, TILE_COLUMNS)
        sums = lanes.add(sums, lanes.multiply(cost, weights))
    return np.float32(lanes.total(sums) + noise_weight * abs(search.noise[position] - noise_value))


@inlined
def _next_promising_tile(search: Search, first_tile: int, end: int, tap_count: int, bound: Any) -> int:
    """The next tile with a sum within the bound, which it leaves in search.screen_sums."""
    for tile in range(first_tile, end):
        corner = search.tiles[np.uint64(tile)]
        sums = lanes.repeat(0)
        done = 0
        while True:
            if done == tap_count:
                lanes.store(search.screen_sums, 0, sums)
                return tile
            for at in range(TAPS_PER_CHECK):
                tap = search.taps[np.uint64(done + at)]
                values = lanes.load(search.sample, corner + tap.sample, search.stride)
                difference, weight = lanes.subtract(lanes.repeat(tap.value), values), lanes.repeat(tap.weight)
                if search.squared:
                    sums = lanes.multiply_add(lanes.multiply(difference, weight), difference, sums)
                else:
                    sums = lanes.multiply_add(lanes.absolute(difference), weight, sums)
            if lanes.all_above(sums, bound):
                break
            done += TAPS_PER_CHECK
    return end


@inlined
def _list_match(search: Search, count: int, top: int, position: int, score: Any) -> int:
    """Add a match to the list, and its score to the sorted `top` best. Returns the new count."""
    search.match_positions[count], search.match_scores[count] = position, score
    rank = top - 1
    if score < search.leaders[rank]:
        while rank > 0 and search.leaders[rank - 1] > score:
            search.leaders[rank] = search.leaders[rank - 1]
            rank -= 1
        search.leaders[rank] = score
    return count + 1


@inlined
def _loosen(search: Search, bound: float) -> Any:
    """The bound for the screen: wider by all that rounding could add to its sums."""
    widened = (np.sqrt(bound) + search.screen_slack) ** 2 if search.squared else bound + search.screen_slack
    return np.float32(widened * _SCREEN_MARGIN)


@inlined
def _keep_within(search: Search, count: int, bound: float) -> int:
    """Drop the matches that were listed before the bound tightened past them."""
    kept = 0
    for at in range(count):
        if search.match_scores[at] <= bound:
            search.match_positions[kept] = search.match_positions[at]
            search.match_scores[kept] = search.match_scores[at]
            kept += 1
    return kept
