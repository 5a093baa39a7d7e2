"""Gaussian pyramids for the methods that scan from coarse to fine, and the Result of a scan."""

from collections.abc import Sequence
from typing import Any, NamedTuple

import cv2
import numpy as np

from texsynth.core.images import Array, Size, copy_from
from texsynth.core.result import Result
from texsynth.core.settings import Integer, Values
from texsynth.matching.planes import whole_windows
from texsynth.methods.shared.masks import usable_part

LEVELS = Integer(
    name="levels",
    label="Levels",
    effect="How many sizes the picture is made at, from small to full. More keeps larger shapes.",
    default=3,
    low=1,
    high=6,
    slider_high=4,
)


class Level(NamedTuple):
    """The output at one size."""

    halvings: int
    size: Size
    usable: Array  # the part of the halved sample that may be copied


def plan_levels(sample: Array, size: Size, settings: Values) -> list[Level]:
    """From coarse to fine. There are fewer than were asked for if the sample would get too small to choose from."""
    levels = [Level(0, size, usable_part(sample, settings, settings["window"]))]
    while len(levels) < settings["levels"]:
        halvings, _, usable = levels[0]
        usable = cv2.pyrDown((~usable).astype(np.float32)) == 0
        if not whole_windows(usable, settings["window"] + 8).any():
            break
        levels.insert(0, Level(halvings + 1, halved_size(size, halvings + 1), usable))
    return levels


def level_notes(levels: Sequence[Level], settings: Values) -> tuple[str, ...]:
    if len(levels) == settings["levels"]:
        return ()
    return (
        f"The sample has room for only {len(levels)} of the {settings['levels']} levels with this window.",
    )


def halved_size(size: Size, times: int) -> Size:
    return -(-size[0] >> times), -(-size[1] >> times)


def halved(planes: Array, times: int) -> Array:
    for _ in range(times):
        planes = np.array([cv2.pyrDown(plane) for plane in planes])
    return planes


def doubled(array: Array, size: tuple[int, ...], times: int = 1) -> Array:
    """Each pixel of the last two axes repeated under its children, up to this size."""
    return array[..., np.arange(size[0])[:, None] >> times, np.arange(size[1]) >> times]


def share_done(levels: Sequence[Level], level: Level, pixels: int) -> float:
    counts = {each.halvings: each.size[0] * each.size[1] for each in levels}
    before = sum(count for halvings, count in counts.items() if halvings > level.halvings)
    return (before + pixels) / sum(counts.values())


def scan_result(
    method: str,
    sample: Array,
    settings: Values,
    places: Array,
    order: Array | None = None,
    level: Level | None = None,
    size: Size | None = None,
    **others: Any,
) -> Result:
    """From flat places in the sample, and the order of the pixels. A coarse `level` is enlarged to `size`."""
    places = places.copy()  # a preview may be taken while the run goes on
    step = np.arange(1, places.size + 1, dtype=np.int32)
    if order is not None:
        step[order] = step.copy()
    step = np.where(places < 0, np.int32(-1), step.reshape(places.shape))
    width = (sample if level is None else level.usable).shape[1]
    rows, columns = np.divmod(np.maximum(places, 0), width)
    if level is not None and size is not None and level.halvings:
        step = doubled(step, size, level.halvings)
        rows, columns = (doubled(each, size, level.halvings) << level.halvings for each in (rows, columns))
    positions = np.stack([rows, columns], axis=-1)
    image = copy_from(sample, positions)
    return Result(
        image=image, source=positions, step=step, sample=sample, method=method, settings=settings, **others
    )
