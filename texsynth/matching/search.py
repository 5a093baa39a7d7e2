"""The exact search for the sample windows that best match one output pixel's neighbourhood.

It returns what scoring every position would, but skips nearly all of that work:

1. The places that continue the neighbours' sources are scored first, which gives a tight limit at once. If
   one is exact, and the sample has nothing else like it, the search ends here.
2. All candidates get a cheap lower bound on their score, in groups of 32. A group is dropped as soon as all of
   it passes the limit. That is the screen, in screen.py.
3. The few candidates that are left get their true score. Only that score decides anything.

The fast search is the same, but takes only a few random groups in step 2.

A score is a sum of terms that are never negative, so an exact match scores exactly 0.
"""

from typing import Any

import numpy as np

from texsynth.core.images import Array
from texsynth.matching import lanes
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.lanes import LANE_COLUMNS, LANES, take_lowest_bit
from texsynth.matching.pixels import HASH_RANGE, locate
from texsynth.matching.screen import bound_limit, screen_groups
from texsynth.matching.state import CLOSED, GROUPS_AT_ONCE, MASK_PLANES, Matches, Rule, Search

# Scores this close, as a ratio, are a tie: float32 sums of the same terms differ with their order.
TIE = 1 + 1e-6
_NO_LIMIT = np.float32(1e36)


@kernel
def find_matches(search: Search, row: int, column: int, rule: Rule, chance: int) -> tuple[int, float]:
    """Leave a pixel's matches in search.matches. Returns their count, and the weight of the known cells.

    A score is the weighted sum of differences over the known part of the window, plus a random term if the
    rule has one. `chance` is the pixel's random_hash: it sets that term, and the groups of a fast search.
    """
    sample, screen, best_scores = search.sample, search.screen, search.scratch.best_scores
    centre = (row + search.output.margin) * search.output.stride + column + search.output.margin
    section_count, known_weight = _list_known_sections(search, centre)
    top, within = min(rule.top, len(best_scores)), (1 + rule.tolerance) * TIE
    for rank in range(top):
        best_scores[rank] = _NO_LIMIT

    count = 0
    for neighbour in range(9):  # step 1
        position = _continuation(search, row, column, neighbour, steps=1)
        if position >= 0 and screen.starts[screen.lane_at[position]] != CLOSED:
            screen.starts[screen.lane_at[position]] = CLOSED  # so that it is scored only once
            score = _score(search, position, centre, section_count, rule, chance)
            count = _list_match(search, count, top, position, score)
    continuations = count

    first, end = _groups_to_search(search, chance)
    if best_scores[top - 1] == 0 and _is_only_copy(search, centre, continuations):
        first = end
    elif count == 0 and top == 1 and end - first == len(sample.groups):
        # Each copy has run off the sample's edge. Its last place sets a fair limit, and step 3 will find it again.
        for neighbour in range(9):
            position = _continuation(search, row, column, neighbour, steps=0)
            if position >= 0:
                score = _score(search, position, centre, section_count, rule, chance)
                best_scores[0] = min(best_scores[0], score)
    limit = bound_limit(search, best_scores[top - 1] * within)
    # Few groups at first, since the limit may still be poor. If there is none yet, one group is enough to set it.
    at_once, listed = LANES if best_scores[top - 1] < _NO_LIMIT else 1, (0, 0)
    while first < end:
        at_once = min(at_once, GROUPS_AT_ONCE, end - first)
        groups, listed = screen_groups(search, centre, first, at_once, limit, listed)  # step 2
        while groups:
            group, groups = take_lowest_bit(groups)
            close = lanes.at_most(lanes.load(search.scratch.lower_bounds, group * LANES, LANE_COLUMNS), limit)
            while close:  # step 3
                lane, close = take_lowest_bit(close)
                if search.scratch.lower_bounds[group * LANES + lane] > limit:  # it may have fallen since
                    continue
                down, right = divmod(lane, LANE_COLUMNS)
                position = sample.groups[first + group] + down * sample.stride + right
                score = _score(search, position, centre, section_count, rule, chance)
                if score <= best_scores[top - 1] * within:
                    count = _list_match(search, count, top, position, score)
                    limit = bound_limit(search, best_scores[top - 1] * within)
        first, at_once = first + at_once, 4 * at_once

    for at in range(continuations):
        screen.starts[screen.lane_at[search.matches.positions[at]]] = 0
    return _keep_within(search.matches, count, best_scores[top - 1] * within), known_weight


@inlined
def place(search: Search, row: int, column: int, position: int) -> None:
    """Copy a sample pixel to the output, and to the margin if that wraps, where later searches see it."""
    sample, output = search.sample, search.output
    output.sources[row, column] = position
    height, width = output.sources.shape
    row, column = row + output.margin, column + output.margin
    rows, columns = range(row, row + 1), range(column, column + 1)
    if output.wraps:
        rows = range(row % height, height + 2 * output.margin, height)
        columns = range(column % width, width + 2 * output.margin, width)
    for padded_row in rows:
        for padded_column in columns:
            at = padded_row * output.stride + padded_column
            output.values[at] = 1  # the mask of filled pixels
            for plane in range(output.copied_planes):
                value = sample.values[plane * sample.plane_size + position]
                output.values[(MASK_PLANES + plane) * output.plane_size + at] = value


def give_pixels(search: Search, pixels: Array, sources: Array) -> None:
    """Fill the output at (count, 2) pixels from (count, 2) sample coordinates, without searching."""
    _give_pixels(search, *(np.ascontiguousarray(each, np.int64) for each in (pixels, sources)))


@kernel
def _give_pixels(search: Search, pixels: Array, sources: Array) -> None:
    for at in range(len(pixels)):
        place(search, pixels[at, 0], pixels[at, 1], sources[at, 0] * search.sample.stride + sources[at, 1])


@inlined
def _list_known_sections(search: Search, centre: int) -> tuple[int, float]:
    """List the window's sections that hold a known pixel, with weight 0 on the unknown ones."""
    output, distance, scratch = search.output, search.distance, search.scratch
    count = 0
    all_weights = lanes.repeat(0)
    for section in range(len(distance.sections)):
        known = lanes.load(output.values, centre + distance.sections[section].known, output.stride)
        weights = lanes.multiply(known, lanes.load(distance.section_weights, section * LANES, LANE_COLUMNS))
        lanes.store(scratch.known_weights, count * LANES, weights)
        scratch.known_sections[count] = section
        count += lanes.total(weights) > 0
        all_weights = lanes.add(all_weights, weights)
    return count, lanes.total(all_weights)


@inlined
def _continuation(search: Search, row: int, column: int, neighbour: int, steps: int) -> int:
    """The candidate that many steps on from a neighbour's source, or -1. Neighbours count from the top left."""
    down, right = neighbour // 3 - 1, neighbour % 3 - 1
    is_inside, row, column = locate(search.output.sources, row + down, column + right, search.output.wraps)
    if not is_inside:
        return -1
    source = np.int64(search.output.sources[row, column])
    position = source - steps * (down * search.sample.stride + right)
    return int(position) if source >= 0 and position >= 0 and search.sample.is_candidate[position] else -1


@inlined
def _is_only_copy(search: Search, centre: int, count: int) -> bool:
    """Whether a listed match is exact, and has a known 2 × 2 block that occurs just once in the sample."""
    sample, matches, known, stride = search.sample, search.matches, search.output.values, search.output.stride
    for down, right in ((-2, -2), (-2, 1), (1, -2), (1, 1)):  # the blocks at the centre's corners
        at = centre + down * stride + right
        if known[at] and known[at + 1] and known[at + stride] and known[at + stride + 1]:
            for match in range(count):
                block = matches.positions[match] + down * sample.stride + right
                if matches.scores[match] == 0 and sample.is_unique[block]:
                    return True
    return False


@inlined
def _groups_to_search(search: Search, chance: int) -> tuple[int, int]:
    """A random stretch of the groups. It is clamped, so that those at the ends get their share of searches."""
    count, length = len(search.sample.groups), search.sample.groups_searched
    first = max(0, min(chance % (count + length) - length, count - length))
    return first, first + length


@inlined
def _score(search: Search, position: int, centre: int, section_count: int, rule: Rule, chance: int) -> Any:
    sample, output, squared = search.sample, search.output, search.distance.squared
    sums = lanes.repeat(0)
    for at in range(section_count):
        section = search.distance.sections[np.uint64(search.scratch.known_sections[at])]
        difference = lanes.subtract(
            lanes.load(sample.values, position + section.sample, sample.stride),
            lanes.load(output.values, centre + section.output, output.stride),
        )
        cost = lanes.multiply(difference, difference) if squared else lanes.absolute(difference)
        weights = lanes.load(search.scratch.known_weights, at * LANES, LANE_COLUMNS)
        sums = lanes.add(sums, lanes.multiply(cost, weights))
    random_term = rule.noise_weight * abs(sample.noise[position] - chance / HASH_RANGE)
    return np.float32(lanes.total(sums) + random_term)


@inlined
def _list_match(search: Search, count: int, top: int, position: int, score: Any) -> int:
    """Add a match to the list, and its score to the sorted `top` best. Returns the new count."""
    search.matches.positions[count], search.matches.scores[count] = position, score
    best_scores, rank = search.scratch.best_scores, top - 1
    if score < best_scores[rank]:
        while rank > 0 and best_scores[rank - 1] > score:
            best_scores[rank] = best_scores[rank - 1]
            rank -= 1
        best_scores[rank] = score
    return count + 1


@inlined
def _keep_within(matches: Matches, count: int, limit: float) -> int:
    """Drop the matches that were listed before a better one lowered the limit."""
    kept = 0
    for at in range(count):
        if matches.scores[at] <= limit:
            matches.positions[kept], matches.scores[kept] = matches.positions[at], matches.scores[at]
            kept += 1
    return kept
