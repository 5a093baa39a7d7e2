"""Zelinka and Garland, "Towards Real-Time Texture Synthesis with the Jump Map", 2002.

López Recas's thesis describes it at the end of section 2.1. A place is row × the sample's width + column.
"""

from functools import partial
from typing import NamedTuple

import numpy as np

from texsynth.core.images import Array, Size
from texsynth.core.runs import Pacer, Progress, Run, SliceClock
from texsynth.core.settings import Values
from texsynth.matching.compiling import inlined, kernel
from texsynth.matching.pixels import HASH_RANGE, locate, random_hash
from texsynth.methods.jump_map.analysis import JumpMap, empty_jump_map, find_jumps
from texsynth.methods.jump_map.orders import hilbert_order
from texsynth.methods.shared.levels import scan_result
from texsynth.methods.shared.masks import usable_part

_NEIGHBOURS = (0, -1), (-1, 0), (0, 1), (1, 0)


class Walk(NamedTuple):
    """What a result keeps."""

    jump_map: JumpMap
    source: Array  # (rows, columns): the place behind each pixel, or -1
    has_jumped: Array  # (rows, columns)


def walk_jump_map(sample: Array, size: Size, settings: Values) -> Run:
    jump_map = empty_jump_map(usable_part(sample, settings, settings["window"]), settings)
    walk = Walk(jump_map, np.full(size, -1, np.int32), np.zeros(size, bool))
    pixels = (
        hilbert_order(size)
        if settings["order"] == "hilbert"
        else np.arange(size[0] * size[1], dtype=np.int32)
    )
    result = partial(scan_result, "jump-map", sample, settings, walk.source, pixels, _workings=walk)

    # 1. Analysis, once for the sample: find each place's few nearest, well-spread matches.
    clock = SliceClock()
    for share in find_jumps(sample, jump_map, settings):
        if clock.is_over():
            yield Progress(0.8 * share, result)

    # 2. Synthesis: a random walk, which compares no pixels at all.
    pacer, starts = Pacer(4096), np.flatnonzero(jump_map.room == jump_map.room.max())
    start = int(np.random.default_rng(settings["seed"]).choice(starts))
    for batch in pacer.batches(len(pixels)):
        _walk(walk, pixels[batch], start, 1 / settings["interval"], settings["tileable"], settings["seed"])
        if pacer.slice_is_over():
            yield Progress(0.8 + 0.2 * batch.stop / len(pixels), result)
    return result()


@kernel
def _walk(walk: Walk, pixels: Array, start: int, jump_chance: float, wraps: bool, seed: int) -> None:
    jump_map, width = walk.jump_map, walk.jump_map.room.shape[1]
    for pixel in pixels:
        row, column = divmod(pixel, walk.source.shape[1])
        chance = random_hash(seed, pixel)
        # a. Pick a filled neighbour at random. One whose patch has more room to go on is likelier.
        origin, step, total = start, 0, 0
        for side, (down, right) in enumerate(_NEIGHBOURS):
            is_inside, y, x = locate(walk.source, row + down, column + right, wraps)
            if is_inside and walk.source[y, x] >= 0:
                weight = 1 + jump_map.room.flat[walk.source[y, x] - down * width - right] ** 2
                total += weight
                if random_hash(chance, side) % total < weight:
                    origin, step = walk.source[y, x], -down * width - right
        # b. Now and then, and always at the sample's edge, jump from its source to a place that looks alike.
        is_stuck = jump_map.room.flat[origin + step] == 0
        if is_stuck or random_hash(chance, 5) < jump_chance * HASH_RANGE:
            origin = _pick_jump(jump_map, origin, random_hash(chance, 6) / HASH_RANGE)
            walk.has_jumped[row, column] = True
        # c. Extend the patch by one pixel from there. A sample with no room to step in is copied on the spot.
        walk.source[row, column] = origin + step if jump_map.room.flat[origin + step] else origin


@inlined
def _pick_jump(jump_map: JumpMap, origin: int, draw: float) -> int:
    """Better matches are likelier."""
    at = 0
    while at + 1 < jump_map.odds.shape[1] and draw >= jump_map.odds[origin, at]:
        at += 1
    return jump_map.destinations[origin, at]
