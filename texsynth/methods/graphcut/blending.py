"""Beyond the paper: hiding what is left of the seams, by spreading each step in colour over the pixels around it."""

import cv2
import numpy as np
import scipy

from texsynth.analysis.colours import in_palette_of
from texsynth.core.images import Array, copy_from, from_blendable, to_blendable

_FADE = 5  # pixels, over which a correction fades
Wraps = tuple[bool, ...]  # down, and across


def blend_seams(
    positions: Array, nearest: Array, wraps: Wraps, usable: Array, hole: Array | None, sample: Array
) -> Array:
    """The picture whose gradients are those of its patches, and across a seam the mean of the two patches'.

    That is a Poisson equation, as in Pérez and others (2003), with a pull towards the pixels as they were copied.
    `positions` index `nearest`, which holds places in the sample. In a fill, only the `hole` changes.
    """
    box = np.s_[:, :] if hole is None or any(wraps) else _around(hole)
    positions, values = positions[box], to_blendable(copy_from(sample, nearest))
    values = values.reshape(-1, values.shape[2])
    seams = []
    for axis, step in enumerate((nearest.shape[1], 1)):
        is_seam = np.roll(positions, -1, axis) != positions + step
        np.moveaxis(is_seam, axis, 0)[-1] &= wraps[axis]
        s = np.nonzero(is_seam)
        t = tuple((places + (each == axis)) % positions.shape[each] for each, places in enumerate(s))
        a, b = positions[s], positions[t]
        seams.append((s, t, (values[b - step] - values[a] + values[b] - values[a + step]) / 2))

    image = values.take(positions, axis=0)
    to_rim = None if hole is None else scipy.ndimage.distance_transform_edt(hole[box], return_indices=True)
    for channel in range(values.shape[1]):
        divergence = np.zeros(positions.shape, np.float32)
        for s, t, jumps in seams:
            divergence[s] += jumps[:, channel]
            divergence[t] -= jumps[:, channel]
        if divergence.any():
            correction = _solve(divergence, wraps)
            image[..., channel] += correction if to_rim is None else _held_at_the_rim(correction, *to_rim)
    allowed = to_blendable(sample)[usable]
    image.clip(allowed.min(axis=0), allowed.max(axis=0), out=image)
    blended = in_palette_of(from_blendable(image, sample), sample, usable)
    if hole is None:
        return blended
    filled = sample.copy()
    filled[hole] = blended[hole[box]]
    return filled


def _around(hole: Array) -> tuple[slice, ...]:
    """The box outside which no correction reaches the hole."""
    (box,), margin = scipy.ndimage.find_objects(hole.view(np.uint8)), 5 * _FADE
    return tuple(slice(max(0, each.start - margin), each.stop + margin) for each in box)


def _held_at_the_rim(correction: Array, depth: Array, nearest: Array) -> Array:
    """The pixels round a hole can't take their half of a step, so those inside take all of it."""
    return correction - scipy.ndimage.gaussian_filter(correction[*nearest], 1) * np.exp(-depth / _FADE)


def _solve(divergence: Array, wraps: Wraps) -> Array:
    """(1 / fade² − ∇²) x = divergence. Fourier's waves make that a division.

    They wrap, so an edge that doesn't is mirrored, as far as any correction reaches and on to a quick size.
    """
    top, left = (0 if each else 10 * _FADE for each in wraps)
    below, right = (
        margin and cv2.getOptimalDFTSize(side + 2 * margin) - side - margin
        for side, margin in zip(divergence.shape, (top, left), strict=True)
    )
    padded = np.pad(divergence, ((top, below), (left, right)), "symmetric")
    frequencies = np.fft.fftfreq(len(padded)), np.fft.rfftfreq(padded.shape[1])
    down, across = (2 - 2 * np.cos(2 * np.pi * each, dtype=np.float32) for each in frequencies)
    spectrum = np.fft.rfft2(padded, norm="ortho") / (down[:, None] + across + _FADE**-2)
    solved = np.fft.irfft2(spectrum, padded.shape, norm="ortho")
    return solved[top : top + len(divergence), left : left + divergence.shape[1]]
