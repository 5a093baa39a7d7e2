"""A run as an animated GIF."""

import io

import cv2
import numpy as np
from PIL import Image

from texsynth.core.images import Array, shrink_to_fit, to_rgb
from texsynth.core.result import Result

_SIDE = 512
_FRAMES = 48
_EMPTY = 200  # the grey of a pixel that isn't placed yet


def animate(result: Result) -> bytes:
    final = to_rgb(shrink_to_fit(result.image, _SIDE), _EMPTY)
    zoom = max(1, _SIDE // max(final.shape[:2]))
    width_and_height = final.shape[1] * zoom, final.shape[0] * zoom

    def enlarged(array: Array) -> Array:
        return cv2.resize(array, width_and_height, interpolation=cv2.INTER_NEAREST)

    # One palette for all frames: colours don't flicker, and only what changes is stored.
    palette = Image.fromarray(enlarged(final)).quantize(255, dither=Image.Dither.NONE)
    if result._frames:
        stages = [Image.fromarray(enlarged(to_rgb(frame, _EMPTY))) for frame in result._frames]
        frames = [stage.quantize(palette=palette, dither=Image.Dither.NONE) for stage in stages] + [palette]
    else:
        colours = [*(palette.getpalette() or []), *[0] * 765][:765] + [_EMPTY] * 3
        step, frames = enlarged(np.ascontiguousarray(result.step)), []
        for last in np.unique(np.rint(np.linspace(0, step.max(), _FRAMES))):
            frames.append(Image.fromarray(np.where(step <= last, np.asarray(palette), np.uint8(255))))
            frames[-1].putpalette(colours)

    file = io.BytesIO()
    durations = [min(600, 4000 // len(frames))] * (len(frames) - 1) + [2000]
    frames[0].save(file, "GIF", save_all=True, append_images=frames[1:], duration=durations, loop=0)
    return file.getvalue()
