"""Figures for filling a hole. A photograph is shrunk first, so that they stay quick."""

from dataclasses import replace

import cv2
import numpy as np

from texsynth.core.images import Array, describe_size, size_of, stretch, to_rgb
from texsynth.core.limits import APP_SHOWN_SIDE
from texsynth.core.result import Result
from texsynth.figures.panels import Figure, Panel
from texsynth.figures.results import for_the_screen, only_placed, replay_of, thinned
from texsynth.tools.fill.holes import cut_box, pieces_of

HOLE_COLOUR, BAND_COLOUR = (255, 162, 0), (86, 200, 255)
AVOID_COLOUR = (214, 64, 190)


def marked_picture(
    image: Array, hole: Array, band: int | None, avoid: Array | None = None, wraps: bool = False
) -> Array:
    """The hole tinted, what is avoided hatched, and the band that it's filled from outlined."""
    shown, reach = to_rgb(for_the_screen(image), 200), hole.copy()
    shown = stretch(shown, tuple(np.multiply(size_of(shown), max(1, 512 // max(shown.shape[:2])))))
    for piece in pieces_of(hole, band, avoid, wraps):
        piece.paste(reach, True, piece.usable)
    small_hole, small_reach = (stretch(each, size_of(shown)) for each in (hole, reach))
    if avoid is not None:  # stripes tell it from the hole without colour
        stripes = np.indices(size_of(shown)).sum(axis=0) % 10 < 4
        shown[stretch(avoid, size_of(shown)) & stripes & ~small_hole] = AVOID_COLOUR
    shown[small_hole] = shown[small_hole] * 0.65 + np.multiply(HOLE_COLOUR, 0.35)
    for mask, colour in ((small_reach, BAND_COLOUR), (small_hole, HOLE_COLOUR)):
        outlines, _ = cv2.findContours(mask.astype(np.uint8), cv2.RETR_LIST, cv2.CHAIN_APPROX_NONE)
        cv2.drawContours(shown, outlines, -1, colour, max(shown.shape[:2]) // 600 + 2)
    return shown


def after(image: Array, result: Result | None) -> Figure:
    shown, replay = None, None
    if result is not None:
        is_finished = thinned(result.step).min() >= 0
        shown = for_the_screen(result.image, APP_SHOWN_SIDE if is_finished else APP_SHOWN_SIDE // 2)
        step = stretch(result.step, size_of(shown))
        shown, replay = only_placed(shown, step), replay_of(replace(result, step=step))
    panel = Panel("After", shown, describe_size(image.shape), size_of(image), role="output")
    return Figure([panel], one_scale=False, replay=replay)


def close_ups(result: Result) -> list[tuple[str, Array]]:
    """Before and after, around what was filled."""
    boxes = [mend.piece.box for mend in result._workings] or [
        np.s_[0 : len(result.image), 0 : result.image.shape[1]]
    ]
    rows, columns = (
        _spanning([box[axis] for box in boxes], side) for axis, side in enumerate(size_of(result.image))
    )
    pictures = {"Before": result.sample, "After": result.image}
    return [(title, cut_box(each, (rows, columns))) for title, each in pictures.items()]


def _spanning(stretches: list[slice], side: int) -> slice:
    """In a tile, it may run over the edges, but only once round."""
    start = min(each.start for each in stretches)
    return slice(start, min(max(each.stop for each in stretches), start + side))
