"""The panels that any method's Result can fill."""

from collections.abc import Sequence
from dataclasses import replace

import cv2
import numpy as np

from texsynth.core.images import (
    Array,
    Position,
    Size,
    describe_size,
    resize,
    shrink_to_fit,
    size_of,
    to_rgb,
    to_rgba,
)
from texsynth.core.limits import APP_SHOWN_SIDE
from texsynth.core.result import Result
from texsynth.figures.colours import heat_map, place_colours, scale_legend
from texsynth.figures.panels import ORANGE, Figure, Legend, Marks, Panel, Replay, boxes_around


def thinned(array: Array) -> Array:
    """Every second pixel of a map that is too large to show, or every third, and so on."""
    stride = -(-max(array.shape[:2]) // APP_SHOWN_SIDE)
    return array[::stride, ::stride]


def for_the_screen(image: Array, longest: int = APP_SHOWN_SIDE) -> Array:
    """Of a large photograph, only 4 × 4 pixels are averaged for each that is shown."""
    scale = longest / max(size_of(image))
    if 2 * scale >= 1:
        return shrink_to_fit(image, longest)
    rows, columns = (max(1, round(side * scale)) for side in size_of(image))
    return resize(cv2.resize(image, (2 * columns, 2 * rows), interpolation=cv2.INTER_LINEAR), (rows, columns))


def only_placed(image: Array, step: Array) -> Array:
    """The image, transparent where nothing has been placed yet."""
    if step.min() >= 0:
        return image
    rgba = to_rgba(image)
    rgba[step < 0] = 0
    return rgba


def sample_panel(sample: Array, caption: str = "", marks: Sequence[Marks] = ()) -> Panel:
    return Panel("Sample", sample, caption or describe_size(sample.shape), marks=marks, role="sample")


def output_panel(result: Result | None, size: Size, title: str = "Output", caption: str = "") -> Panel:
    image = None if result is None else only_placed(result.image, result.step)
    return Panel(title, image, caption or describe_size(size), size, role="output")


def tiled_panel(result: Result | None, size: Size, copies: Size = (2, 2)) -> Panel:
    image = None
    if result is not None and result.step.min() >= 0:
        copy = shrink_to_fit(result.image, APP_SHOWN_SIDE // max(2, *copies))
        image = np.tile(copy, (*copies, 1)[: copy.ndim])
    shown = size[0] * copies[0] // 2 or 1, size[1] * copies[1] // 2 or 1
    wraps = result is None or result.settings.get("tileable", True)
    caption = "The joins shouldn't show." if wraps else "Switch on Tileable to hide the joins."
    return Panel(f"{copies[1]} × {copies[0]} copies", image, f"Shown smaller. {caption}", shown)


def source_panel(result: Result | None, sample: Array, size: Size) -> Panel:
    image = None
    if result is not None and result.source is not None:
        source = thinned(result.source)
        colours = place_colours(size_of(sample))[source[..., 0], source[..., 1]]
        image = only_placed(colours, thinned(result.step))
    caption = "Where in the sample. Smooth areas were copied whole."
    return Panel("Source map", image, caption, size, legend=Legend(place_colours((24, 24))), role="map")


def order_panel(result: Result) -> Panel:
    image = heat_map(thinned(result.step).astype(np.float32))
    return Panel("Fill order", image, size=size_of(result.step), legend=scale_legend("first", "last"))


def garbage_over(image: Array, unlikeness: Array) -> Array:
    """The garbage map, with the picture showing through in grey so that the two can be told together."""
    grey = to_rgb(cv2.cvtColor(to_rgb(shrink_to_fit(image, APP_SHOWN_SIDE)), cv2.COLOR_RGB2GRAY))
    colours = heat_map(cv2.resize(unlikeness, grey.shape[1::-1]), 0.25, 1)[..., :3]
    return cv2.addWeighted(colours, 0.75, grey, 0.35, 0)


def replay_of(result: Result | None, window: int = 1) -> Replay | None:
    if result is None or result.step.min() < 0 or (result.step.max() <= 1 and not result._frames):
        return None
    source = None if result.source is None else thinned(result.source)
    return Replay(thinned(result.step), source, window, result._frames)


def overview(sample: Array, size: Size, result: Result | None) -> Figure:
    return Figure([sample_panel(sample), output_panel(result, size)], replay=replay_of(result))


def beside_its_output(explanation: Figure, result: Result, pixel: Position) -> Figure:
    """A pixel's explanation, between the output that it's in and the sample that it came from."""
    top, left, height, width = _what_was_matched(result, pixel)
    output = output_panel(result, size_of(result.image), caption="The pixel is in the box. Click another.")
    origin = []
    if result.source is not None:
        down, right = (result.source[pixel] - pixel).tolist()
        origin = [Marks("box", [(left + right, top + down, width, height)])]
    panels = [
        replace(output, marks=[Marks("box", [(left, top, width, height)])], large=True),
        *explanation.panels,
        sample_panel(result.sample, "Where it came from", origin),
    ]
    return Figure(panels, one_scale=False, height=448)


def _what_was_matched(result: Result, pixel: Position) -> tuple[int, int, int, int]:
    """The top, left, height and width of a pixel's window, or else of the block that it was placed with."""
    settings = result.settings
    if side := settings.get("window") or ("radius" in settings and 2 * settings["radius"] + 1):
        return pixel[0] - side // 2, pixel[1] - side // 2, side, side
    placed_with = result.step == result.step[pixel]
    if placed_with.all():
        return *pixel, 1, 1
    # Only its own part, since a block of a tileable output may go on at the far edge.
    parts = cv2.connectedComponents(placed_with.view(np.uint8))[1]
    left, top, width, height = cv2.boundingRect((parts == parts[pixel]).view(np.uint8))
    return top, left, height, width


def as_it_was(result: Result, step: int) -> Array:
    """The output just before a step."""
    return only_placed(result.image, np.where(result.step < step, 0, -1))


def around(pixel: Position, radius: int, size: Size) -> tuple[tuple[slice, slice], Position]:
    """A close-up that reaches `radius` pixels each way, moved to fit the picture, and the pixel's place in it."""
    top, left = (
        max(0, min(at - radius, side - 2 * radius - 1)) for at, side in zip(pixel, size, strict=True)
    )
    return np.s_[top : top + 2 * radius + 1, left : left + 2 * radius + 1], (pixel[0] - top, pixel[1] - left)


def window_marks(centre: Position | Array, window: int, colour: str = ORANGE) -> list[Marks]:
    """A window, and the pixel at its centre."""
    return [boxes_around(np.array(centre), side, colour) for side in (window, 1)]


def neighbourhood_panel(sample: Array, window_source: Array, known: Array) -> Panel:
    """A pixel's window, as it was just before the pixel was placed."""
    image = to_rgba(sample[window_source[..., 0], window_source[..., 1]])
    image[~known] = 0
    caption = f"Only the {known.sum()} filled cells can be compared."
    return Panel("Known cells", image, caption, marks=[centre_mark(len(known))])


def match_panel(sample: Array, source: Array, window: int, caption: str) -> Panel:
    """The sample's window around the position that was picked."""
    top, left = source - window // 2
    image = sample[top : top + window, left : left + window]
    return Panel("The pick", image, caption, marks=[centre_mark(window)])


def score_panel(scores: Array, radius: int, marks: Sequence[Marks], caption: str) -> Panel:
    """Match scores by window centre, on the sample's grid. The square root spreads out the good ones."""
    image = heat_map(-np.sqrt(np.pad(scores, radius, constant_values=np.nan)))
    return Panel("Scores", image, caption, marks=marks, legend=scale_legend("poor", "good"))


def centre_mark(window: int) -> Marks:
    return Marks("box", [(window // 2, window // 2, 1, 1)])
