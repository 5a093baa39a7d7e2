"""Works out again what lay under one block of a quilt."""

import numpy as np

from texsynth.core.images import Array
from texsynth.core.result import Result
from texsynth.methods.quilting.canvas import Overlap, Piece
from texsynth.methods.quilting.grid import Span


def overlap_before(result: Result, number: int) -> Overlap:
    """What lay under the block with this step, just before it was pasted."""
    pieces: list[Piece] = result._workings
    block, (height, width) = pieces[number - 1].block, result.step.shape
    positions, known = np.zeros(block.shape, np.int32), np.zeros(block.shape, bool)
    shared_rows = {span: _shared(block.rows, span, height) for span in {each.block.rows for each in pieces}}
    for earlier in pieces[: number - 1]:
        our_rows, their_rows = shared_rows[earlier.block.rows]
        if len(our_rows):
            our_columns, their_columns = _shared(block.columns, earlier.block.columns, width)
            ours, is_laid = np.ix_(our_rows, our_columns), earlier.mask[np.ix_(their_rows, their_columns)]
            top, left = earlier.source
            sources = (top + their_rows[:, None]) * result.sample.shape[1] + left + their_columns
            positions[ours] = np.where(is_laid, sources, positions[ours])
            known[ours] |= is_laid
    return Overlap(positions, known)


def _shared(ours: Span, theirs: Span, length: int) -> tuple[Array, Array]:
    """The rows or columns that two spans share, counted from the start of each."""
    in_theirs = (ours.start + np.arange(ours.length) - theirs.start) % length
    return np.flatnonzero(in_theirs < theirs.length), in_theirs[in_theirs < theirs.length]
