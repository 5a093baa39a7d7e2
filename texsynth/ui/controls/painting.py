"""A picture setting that the user paints with a brush, or uploads."""

from collections.abc import Callable, Mapping
from contextlib import suppress
from dataclasses import dataclass
from typing import Any

import streamlit as st

from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size, shrink_to_fit, size_of, size_to_text, to_rgb
from texsynth.files.decoding import decode
from texsynth.files.picture_setting import PictureSetting
from texsynth.gallery.drawing import MAP_COLOURS, with_stroke
from texsynth.ui.controls.filedrop import file_drop
from texsynth.ui.shell.address import Address
from texsynth.ui.shell.session import session
from texsynth.ui.views.components import Event, Payload, mount

_LARGEST_PICTURE = 768
_UNDO_STEPS = 50
_UNDO_CHARACTERS = 4_000_000


@dataclass
class Painting:
    address: Address
    setting: PictureSetting
    given: Array | None  # the setting's value
    start_from: Callable[[Array | None], Array]  # the picture to paint on, for a value or for none
    brushes: Mapping[str, tuple[Any, str]]  # by label: the value that it paints, and its colour on screen
    blank: Any  # the value that Clear leaves
    second: "Painting | None" = None  # another setting that is painted on the same easel, and undone in step

    def __post_init__(self) -> None:
        self.picture = self.start_from(self.given)

    def easel(self, title: str, preview: Array, caption: str) -> None:
        """Draw the brush and its tools over a preview, which may be smaller than the picture."""
        key, payload = f"painter.{self.setting.name}", Payload()
        brushes = {**self.brushes, **(self.second.brushes if self.second else {})}
        header = {
            "title": title,
            "caption": caption,
            "image": payload.preview(preview, size_of(self.picture)),
            "size": self.picture.shape[1::-1],
            "brushes": [{"label": label, "colour": colour} for label, (_, colour) in brushes.items()],
            "canUndo": bool(session().undo.get(self.setting.name)),
            "seen": st.session_state.get(f"{key}.seen", 0),
        }

        def take(event: Event) -> None:
            # The browser repeats what it hasn't seen done, since Streamlit keeps only a run's last event.
            for action in event.get("actions", []):
                if action["id"] > st.session_state.get(f"{key}.seen", 0):
                    st.session_state[f"{key}.seen"] = action["id"]
                    for layer in filter(None, (self, self.second)):
                        layer._act(action)

        mount("painter", payload.pack(header), key, take)

    def upload(self, label: str, adapt: Callable[[Array], Array]) -> None:
        def take(data: bytes, name: str) -> None:
            picture = adapt(decode(data, name).pixels)
            news = list(session().news)  # what `adapt` had to say, which a change would clear
            self._change(picture)
            session().news = news
            if self.second is not None:
                self.second._remember()

        file_drop(label, take)

    def _act(self, action: Event) -> None:
        earlier = session().undo.get(self.setting.name)
        if action["type"] == "Undo" and earlier:
            text, value = earlier.pop(), None
            self.address.put(self.setting.name, text)
            if text is not None:
                with suppress(InputError):  # a link's wrong value, which the page will name again
                    value = self.setting.check(self.setting.from_text(text), self.picture.shape[:2])
            self.picture = self.start_from(value)  # a stroke may follow before the page is drawn again
        elif action["type"] == "Clear":
            blank = self.picture.copy()
            blank[:] = self.blank
            self._change(blank)
        elif action["type"] == "stroke" and action["brush"] not in self.brushes:
            self._remember()
        elif action["type"] == "stroke":
            value = self.brushes[action["brush"]][0]
            self._change(with_stroke(self.picture, action["radius"], action["points"], value))

    def _change(self, picture: Array) -> None:
        self._remember()
        self.picture = picture
        self.address.put(self.setting.name, text := self.setting.to_text(picture))
        session().painted = {text: picture}

    def _remember(self) -> None:
        earlier = session().undo.setdefault(self.setting.name, [])
        earlier.append(self.address.texts.get(self.setting.name))
        while len(earlier) > _UNDO_STEPS or sum(len(each or "") for each in earlier[:-1]) > _UNDO_CHARACTERS:
            del earlier[0]


def map_painting(
    address: Address,
    setting: PictureSetting,
    given: Array | None,
    start_from: Callable[[Array | None], Array],
) -> Painting:
    brushes = {label: (colour, f"rgb{colour}") for label, colour in MAP_COLOURS.items()}
    return Painting(
        address, setting, given, lambda value: to_rgb(start_from(value)), brushes, blank=MAP_COLOURS["Dark"]
    )


def picture_upload(address: Address, setting: PictureSetting, label: str, size: Size) -> None:
    """Take a picture as a setting. The output takes its shape, and keeps its own longer side."""

    def take(data: bytes, name: str) -> None:
        picture = to_rgb(shrink_to_fit(decode(data, name).pixels, _LARGEST_PICTURE))
        rows, columns = (max(1, round(side * max(size) / max(size_of(picture)))) for side in size_of(picture))
        address.put(setting.name, setting.to_text(picture))
        address.put("size", size_to_text((rows, columns)))

    file_drop(label, take)
