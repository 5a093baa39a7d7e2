"""Draws a Figure in the browser, and keeps it up to date while its jobs run."""

from collections.abc import Callable, Sequence
from dataclasses import asdict, dataclass
from typing import Any

from texsynth.core.images import Array, Position, shrink_to_fit, size_of
from texsynth.core.limits import APP_SHOWN_SIDE
from texsynth.figures.colours import VIRIDIS
from texsynth.figures.panels import Figure, Panel, Replay
from texsynth.figures.results import for_the_screen
from texsynth.ui.views.components import Event, Payload, forget_stamp, mount

# These stages fill what is left of the first screen, but for this many pixels: Play, and a row of buttons.
_ROOM_BELOW = {"main": 108, "grid": 64, "side_by_side": 56}


@dataclass(frozen=True)
class Status:
    """What stands under the pictures while there is no result."""

    text: str
    fraction: float | None = None  # None when nothing is running
    button: str = "Cancel"


def show(
    key: str,
    figure: Figure,
    *,
    status: Status | None = None,
    identity: str = "",
    pixel: Position | None = None,
    wraps: bool = False,
    on_event: Callable[[Event], None] | None = None,
) -> None:
    """`identity` names the result, so that the replay keeps its place when only `pixel` changes.

    `wraps` says that the output is tileable, so that a window reaches round its edges.
    """
    payload = Payload()
    by_panel = [panel.replay or figure.replay for panel in figure.panels]
    replays = list(dict.fromkeys(filter(None, by_panel)))
    header = {
        "key": key,
        "identity": identity,
        "oneScale": figure.one_scale,
        "columns": figure.columns,
        "height": figure.height,
        "readsDown": figure.reads_down,
        "headings": figure.headings,
        "roomBelow": _ROOM_BELOW.get(key),
        "panels": [
            _describe(panel, payload) | {"replay": replay and replays.index(replay)}
            for panel, replay in zip(figure.panels, by_panel, strict=True)
        ],
        "replays": [_describe_replay(replay, payload) | {"wraps": wraps} for replay in replays],
        "status": status and asdict(status),
        "pixel": pixel and pixel[::-1],
    }
    mount("stage", payload.pack(header), f"stage_{key}", on_event)


def wipe(pictures: Sequence[tuple[str, Array]]) -> None:
    """Two titled pictures under a slider."""
    payload = Payload()
    sides = [
        {"title": title, "image": payload.preview(for_the_screen(image), size_of(image))}
        for title, image in pictures
    ]
    mount("wipe", payload.pack({"sides": sides}), "wipe")


def true_size(title: str, image: Array) -> None:
    """A picture at one pixel of the screen for each of its own, in a frame that scrolls."""
    payload = Payload()
    mount("truesize", payload.pack({"title": title, "image": payload.picture(image)}), "truesize")


def feed(updates: dict[str, tuple[dict[int, Panel], Status]], serial: int, identity: str = "") -> None:
    """Send changed panels to stages that are on the page already. A run can mount each of them only once.

    With an `identity`, a stage that still shows the last result turns to this new run.
    """
    for key in updates if identity else ():
        forget_stamp(f"stage_{key}")
    payload = Payload()
    stages = {
        key: {
            "panels": {at: _describe(panel, payload) for at, panel in panels.items()},
            "status": asdict(status),
            "identity": identity,
        }
        for key, (panels, status) in updates.items()
    }
    mount("feed", payload.pack({"stages": stages, "serial": serial}))


def _describe(panel: Panel, payload: Payload) -> dict[str, Any]:
    height, width = panel.size or (size_of(panel.image) if panel.image is not None else (1, 1))
    legend = panel.legend
    shown = None if panel.image is None else shrink_to_fit(panel.image, APP_SHOWN_SIDE)
    return {
        "title": panel.title,
        "caption": panel.caption,
        "width": width,
        "height": height,
        "image": None if shown is None else payload.preview(shown, (height, width)),
        "marks": [vars(marks) for marks in panel.marks],
        "legend": legend and {"key": payload.picture(legend.key), "low": legend.low, "high": legend.high},
        "role": panel.role,
        "draggable": panel.draggable,
        "clickable": panel.clickable,
        "large": panel.large,
    }


def _describe_replay(replay: Replay, payload: Payload) -> dict[str, Any]:
    arrays = replay.arrays and {**replay.arrays, "colours": VIRIDIS}
    return {
        "width": replay.step.shape[1],
        "height": replay.step.shape[0],
        "last": len(replay.frames) or int(replay.step.max()),
        "step": payload.array(replay.step, "<i4"),
        "source": None if replay.source is None else payload.array(replay.source, "<i4"),
        "window": replay.window,
        "frames": [payload.picture(shrink_to_fit(frame, APP_SHOWN_SIDE)) for frame in replay.frames],
        "arrays": {name: payload.array(array, "<f4") for name, array in arrays.items()},
    }
