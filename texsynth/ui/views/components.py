"""Mounts the scripts in web/, and packs what they are sent."""

import json
import struct
import time
from collections.abc import Callable
from functools import cache
from pathlib import Path
from typing import Any

import cv2
import numpy as np
import streamlit as st

from texsynth.core.images import Array, Size, has_alpha, swap_red_and_blue, to_8_bit
from texsynth.core.limits import APP_SHOWN_SIDE

_WEB = Path(__file__).parents[1] / "web"
_MARKS = "../../figures/marks"  # the course draws with it too
# Those made of several files.
_SCRIPTS = {
    "stage": (_MARKS, "priority", "replay", "newest", "closeup", "layout", "stage"),
    "painter": (_MARKS, "painter"),
    "viewer": ("renderer", "viewer"),
    "corners": (_MARKS, "corners"),
}
_FINE_JPEG = (
    cv2.IMWRITE_JPEG_QUALITY,
    95,
    cv2.IMWRITE_JPEG_SAMPLING_FACTOR,
    cv2.IMWRITE_JPEG_SAMPLING_FACTOR_444,
)

Event = dict[str, Any]


class Payload:
    """A JSON header that refers to binary parts. web/common.js unpacks it."""

    def __init__(self) -> None:
        self._parts: list[bytes] = []
        self._length = 0

    def add(self, data: bytes) -> list[int]:
        place = [self._length, len(data)]
        self._parts.append(data)
        self._length += len(data)
        return place

    def picture(self, image: Array) -> list[int]:
        return self.add(quick_png(image))

    def preview(self, image: Array, size: Size) -> list[int]:
        """Of a picture of this size. If that had to be shrunk, no pixel is exact anyway, and JPEG is far quicker."""
        if max(size) <= APP_SHOWN_SIDE or has_alpha(image):
            return self.picture(image)
        return self.add(cv2.imencode(".jpg", swap_red_and_blue(to_8_bit(image)), _FINE_JPEG)[1].tobytes())

    def array(self, array: Array, dtype: str) -> list[int]:
        return self.add(np.ascontiguousarray(array, dtype).tobytes())

    def pack(self, header: object) -> bytes:
        text = json.dumps(header).encode()
        return b"".join([struct.pack("<I", len(text)), text, *self._parts])


def quick_png(image: Array) -> bytes:
    return cv2.imencode(".png", swap_red_and_blue(to_8_bit(image)))[1].tobytes()


@cache
def read_web(*names: str) -> str:
    return "\n".join((_WEB / name).read_text(encoding="utf-8") for name in names)


def _stamp(data: bytes, key: str | None) -> bytes:
    """When a component's data last changed. The browser may hand a script its updates out of order."""
    stamps = st.session_state.setdefault("component_stamps", {})
    if stamps.get(key, (None, 0))[0] != hash(data):
        latest = max((stamp for _, stamp in stamps.values()), default=0)
        stamps[key] = hash(data), max(time.time(), latest + 1e-3)
    return struct.pack("<d", stamps[key][1])


def forget_stamp(key: str) -> None:
    """Make the component's next data count as new, even if it is what it was sent last."""
    stamps = st.session_state.setdefault("component_stamps", {})
    stamps[key] = None, stamps.get(key, (None, 0))[1]


def mount(
    name: str, data: bytes, key: str | None = None, on_event: Callable[[Event], None] | None = None
) -> None:
    scripts = [f"{script}.js" for script in ("common", *_SCRIPTS.get(name, (name,)))]
    component = st.components.v2.component(
        f"texsynth_{name}", css=read_web("components.css"), js=read_web(*scripts)
    )

    def deliver() -> None:
        event = st.session_state[key].get("event") if key and key in st.session_state else None
        if on_event is not None and isinstance(event, dict):
            on_event(event)

    component(data=_stamp(data, key) + data, key=key, on_event_change=deliver)
