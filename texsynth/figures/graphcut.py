"""Figures for graph cuts: the output patch by patch, with its seams drawn."""

from dataclasses import replace

import numpy as np

from texsynth.core.images import Array, Size, copy_from, own_positions, size_of, to_rgba
from texsynth.core.result import Result
from texsynth.figures.panels import Figure, Panel, Replay
from texsynth.figures.results import output_panel, sample_panel

SEAM_COLOUR, NEWEST_COLOUR = (255, 162, 0, 255), (86, 200, 255, 255)
_FRAME_SIDE = 512
_REPLAY_PIXELS = 4_000_000  # of all the frames together. Past that, a frame adds several patches.


def overview(sample: Array, size: Size, result: Result | None) -> Figure:
    """The last panel has the replay."""
    panels = [sample_panel(sample), replace(output_panel(result, size), role="")]
    caption = "Orange lines are seams. In the replay, blue ones are the newest patch's."
    if result is None or result.step.min() < 0:
        return Figure([*panels, Panel("Seams", None, caption, size, role="output")])
    assert result.source is not None
    *frames, last = replay_frames(result)
    every = _thinning(size)
    replay = Replay(result.step[::every, ::every], result.source[::every, ::every], frames=frames)
    return Figure([*panels, Panel("Seams", last, caption, size, role="output")], replay=replay)


def replay_frames(result: Result) -> list[Array]:
    """The output after each patch, and then once more with no patch singled out."""
    size, pieces = size_of(result.step), list(result._workings)
    every, colours = _thinning(size), to_rgba(result.sample)
    source, step = np.zeros((*size, 2), np.int32), np.zeros(size, np.int32)
    shown = source[::every, ::every], step[::every, ::every], own_positions(size)[::every, ::every]
    patches_a_frame = 1 + len(pieces) * shown[1].size // _REPLAY_PIXELS
    frames = []
    for number, piece in enumerate(pieces, 1):
        covered, taken = piece.pixels(size)
        source[covered], step[covered] = np.stack(taken, axis=-1), number
        if number % patches_a_frame == 0:
            frames.append(_with_seams(colours, *shown, newest=number))
    return [*frames, _with_seams(colours, *shown, newest=-1)]


def _with_seams(colours: Array, source: Array, step: Array, places: Array, newest: int) -> Array:
    """A seam lies between neighbours that weren't neighbours in the sample."""
    image, shifts = copy_from(colours, source), source - places
    image[step == 0] = 0
    for here, there in ((np.s_[:-1], np.s_[1:]), (np.s_[:, :-1], np.s_[:, 1:])):
        is_seam = (shifts[here] != shifts[there]).any(axis=2) & (step[here] > 0) & (step[there] > 0)
        image[here][is_seam] = SEAM_COLOUR
        image[here][is_seam & ((step[here] == newest) | (step[there] == newest))] = NEWEST_COLOUR
    return image


def _thinning(size: Size) -> int:
    return -(-max(size) // _FRAME_SIDE)
