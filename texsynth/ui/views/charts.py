"""A sweep's measures, as a table and as charts against the setting that varies."""

from collections.abc import Sequence
from typing import Any

import streamlit as st

from texsynth.core.settings import Integer, Number
from texsynth.recipes.recipe import Recipe
from texsynth.sweeps.plan import SAMPLE_AXIS, Cell, axis_setting
from texsynth.sweeps.running import Outcome
from texsynth.sweeps.table import MEANINGS, TIME, measures_by_title, measures_in_words
from texsynth.ui.shell.text import plain

# Okabe and Ito's colours, which colour-blind viewers can tell apart. The points differ in shape too.
_COLOURS = ["#0f8fd0", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#999999"]


def show_measures(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> None:
    done = [
        (cell, outcome) for cell, outcome in zip(cells, outcomes, strict=True) if outcome.seconds is not None
    ]
    if not done:
        return
    cells, outcomes = zip(*done, strict=True)
    if sweep.vary:
        with st.container(horizontal=True):
            for title, numbers in measures_by_title(outcomes).items():
                st.vega_lite_chart(_chart(sweep, cells, title, numbers), width=188)
    table = measures_in_words(cells, outcomes)
    st.table(table | {"Cell": list(map(plain, table["Cell"]))}, hide_index=True)
    st.markdown(" ".join(f"**{name}:** {text}" for name, text in MEANINGS.items()))


def _chart(
    sweep: Recipe, cells: Sequence[Cell], title: str, numbers: Sequence[float | None]
) -> dict[str, Any]:
    """In Vega-Lite. Altair would write the same, and take longer over checking it than the measures take."""
    name = list(sweep.vary)[-1]
    setting = None if name == SAMPLE_AXIS else axis_setting(sweep, name)
    values = [setting and setting.from_text(str(cell.values[name])) for cell in cells]
    is_number = isinstance(setting, Integer | Number) and all(
        isinstance(each, int | float) for each in values
    )
    rows = [
        {"x": value if is_number else cell.labels[-1], "y": number, "series": ", ".join(cell.labels[:-1])}
        for cell, value, number in zip(cells, values, numbers, strict=True)
    ]
    label = "Sample" if setting is None else setting.label
    x = (
        {"type": "quantitative", "title": label, "scale": {"zero": False}}
        if is_number
        else {"title": None, "sort": None}
    )
    share = {"title": None, "axis": {"format": ".0%"}, "scale": {"domain": [0, 1]}}
    legend = {"title": None, "orient": "bottom", "columns": 1} if len(sweep.vary) > 1 else None
    series = {"field": "series", "type": "nominal", "legend": legend, "sort": None}
    points = {
        "mark": {"type": "point", "filled": True, "size": 70, "opacity": 1},
        "encoding": {"shape": series},
    }
    return {
        "title": {"text": title, "fontSize": 13},
        "height": 220 + 80 * (not is_number) + (20 * len({row["series"] for row in rows}) if legend else 0),
        "data": {"values": rows},
        "encoding": {
            "x": {"field": "x", "type": "nominal", **x},
            "y": {"field": "y", "type": "quantitative", **({"title": "seconds"} if title == TIME else share)},
            "color": {**series, "scale": {"range": _COLOURS}},
        },
        "layer": [{"mark": "line"}, points] if is_number else [points],
    }
