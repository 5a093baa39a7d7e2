"""The nearest colour of a palette, for each of many pixels."""

import numpy as np

from texsynth.core.images import Array
from texsynth.matching.compiling import kernel

_REMEMBERED = 2**16 - 15  # a prime


def nearest_colours(pixels: Array, palette: Array) -> Array:
    """For (count, 3) 8-bit pixels, the nearest of up to 256 such colours. Of two as near, it is the first."""
    numbers = np.empty(len(pixels), np.uint8)
    reds, greens, blues = np.array(palette.T, np.uint8, order="C")
    answers = np.full(_REMEMBERED, -1, np.int64)
    _search(np.array(pixels, np.uint8, order="C"), reds, greens, blues, answers, numbers)
    return palette[numbers]


@kernel
def _search(pixels: Array, reds: Array, greens: Array, blues: Array, answers: Array, numbers: Array) -> None:
    """Most colours come again, so `answers` holds some that were seen, each with its number in its last byte."""
    for at in range(len(pixels)):
        red, green, blue = np.int32(pixels[at, 0]), np.int32(pixels[at, 1]), np.int32(pixels[at, 2])
        colour = red << 16 | green << 8 | blue
        slot = colour % _REMEMBERED
        if answers[slot] >> 8 != colour:
            # With the number in the distance's last byte too, the loop is a plain minimum, which is vectorised.
            least = np.int32(2**31 - 1)
            for number in range(len(reds)):
                distance = (
                    (red - reds[number]) ** 2 + (green - greens[number]) ** 2 + (blue - blues[number]) ** 2
                )
                least = min(least, np.int32(256 * distance + number))
            answers[slot] = colour << 8 | least % 256
        numbers[at] = answers[slot] % 256
