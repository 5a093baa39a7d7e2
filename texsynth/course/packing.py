"""A stop as the script that the browser loads. A page on a disk may load scripts, but may not fetch data."""

import base64
import hashlib
import html
import io
import itertools
import json
import re
from dataclasses import asdict
from typing import Any

import numpy as np
from latex2mathml.converter import convert
from PIL import Image

from texsynth.core.images import Array, size_of, to_8_bit
from texsynth.course.outline import Control, Passage, Step, Stop, View
from texsynth.figures.equations import Equation
from texsynth.figures.panels import Marks, Panel

# Smaller than PNG. The usual effort would save a twentieth more, and take twenty times as long.
_WEBP: dict[str, Any] = {"lossless": True, "method": 0, "quality": 50}


def stop_script(stop: Stop) -> bytes:
    packer = _Packer()
    steps = [packer.step(step) for step in stop.steps()]
    data = json.dumps({"name": stop.name, "steps": steps, "pictures": packer.pictures}, separators=(",", ":"))
    return f"receiveStop({data});\n".encode()


def to_html(text: str) -> str:
    paragraphs = (" ".join(each.split()) for each in text.strip().split("\n\n") if each)
    return "".join(
        re.sub(r"\*\*(.+?)\*\*", r"<b>\1</b>", f"<p>{html.escape(each)}</p>") for each in paragraphs
    )


def views_of(step: Step) -> list[View]:
    """One for each setting of the controls, the last control changing fastest."""
    if step.view is None:
        return [View(step.panels)]
    return [step.view(*notches) for notches in itertools.product(*(each.notches for each in step.controls))]


class _Packer:
    """Each picture is kept once, and named by its number."""

    def __init__(self) -> None:
        self.pictures: list[str] = []
        self._numbers: dict[tuple[object, ...], int] = {}

    def step(self, step: Step) -> dict[str, Any]:
        return {
            "name": step.name,
            "title": step.title,
            "text": to_html(step.text),
            "oneScale": step.one_scale,
            "guess": step.guess and asdict(step.guess),
            "controls": [_control(each) for each in step.controls],
            "views": [
                {"panels": [self._panel(each) for each in view.panels], "says": to_html(view.says)}
                for view in views_of(step)
            ],
            "points": step.points,
            "toy": step.toy,
            "toyData": {
                name: self._picture(value) if isinstance(value, np.ndarray) else value
                for name, value in step.toy_data.items()
            },
            "equation": step.equation and _equation(step.equation),
        }

    def _panel(self, panel: Panel | Passage) -> dict[str, Any]:
        if isinstance(panel, Passage):
            return {"title": panel.title, "passage": to_html(panel.text)}
        assert panel.image is not None
        height, width = panel.size or size_of(panel.image)
        legend = panel.legend
        return {
            "title": panel.title,
            "caption": panel.caption,
            "width": width,
            "height": height,
            "picture": self._picture(panel.image),
            "marks": [_marks(each) for each in panel.marks],
            "legend": legend
            and {"picture": self._picture(legend.key), "low": legend.low, "high": legend.high},
            "large": panel.large,
        }

    def _picture(self, image: Array) -> int:
        key = image.shape, hashlib.sha256(image.tobytes()).digest()
        if key not in self._numbers:
            self._numbers[key] = len(self.pictures)
            Image.fromarray(to_8_bit(image)).save(file := io.BytesIO(), "WEBP", **_WEBP)
            self.pictures.append(f"data:image/webp;base64,{base64.b64encode(file.getvalue()).decode()}")
        return self._numbers[key]


def _marks(marks: Marks) -> dict[str, Any]:
    items = [[round(float(value), 2) for value in item] for item in marks.items]
    whole = [[int(value) if value.is_integer() else value for value in item] for item in items]
    return {name: value for name, value in vars(marks).items() if value} | {"items": whole}


def _control(control: Control) -> dict[str, Any]:
    return {
        "label": control.label,
        "notches": [str(each) for each in control.notches],
        "start": 0 if control.start is None else list(control.notches).index(control.start),
        "isSlider": control.is_slider,
        "plays": control.plays,
    }


def _equation(equation: Equation) -> str:
    """As MathML, which browsers draw and read aloud by themselves."""
    lines = "".join(convert(line, display="block") for line in equation.lines)
    symbols = "".join(
        f"<dt>{convert(symbol)}</dt><dd>{html.escape(words)}</dd>"
        for symbol, words in equation.symbols.items()
    )
    return f"{lines}<dl>{symbols}</dl>"
