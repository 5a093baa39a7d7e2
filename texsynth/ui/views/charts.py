"""A sweep's measures, as a table and as charts against the setting that varies."""

from collections.abc import Sequence
from typing import Any

import altair as alt
import streamlit as st

from texsynth.analysis.measures import MEASURE_NAMES
from texsynth.core.runs import describe_seconds
from texsynth.core.settings import Integer, Number
from texsynth.recipes.recipe import Recipe
from texsynth.sweeps.plan import SAMPLE_AXIS, Cell, axis_setting
from texsynth.sweeps.running import Outcome
from texsynth.ui.shell.text import plain

# Okabe and Ito's colours, which colour-blind viewers can tell apart. The points differ in shape too.
_COLOURS = ["#0f8fd0", "#e69f00", "#009e73", "#cc79a7", "#d55e00", "#56b4e9", "#999999"]
_MEANINGS = """
**Likeness:** each part of the output resembles some part of the sample. **Variety:** each part of the sample turns
up in the output. **Copied whole:** the share that lies in verbatim squares half as wide as the sample.
**Lattice kept:** the pattern stays in step over long distances. Read them together: plain tiling has a high
likeness, but it is nearly all copied.
"""


def show_measures(sweep: Recipe, cells: Sequence[Cell], outcomes: Sequence[Outcome]) -> None:
    done = [
        (cell, outcome) for cell, outcome in zip(cells, outcomes, strict=True) if outcome.seconds is not None
    ]
    if not done:
        return
    columns = {"Time": [outcome.seconds for _, outcome in done]}
    for name, title in MEASURE_NAMES.items():
        shares = [getattr(outcome.measures, name) for _, outcome in done]
        if any(share is not None for share in shares):
            columns[title] = shares
    if sweep.vary:
        with st.container(horizontal=True):
            for title, numbers in columns.items():
                st.altair_chart(_chart(sweep, [cell for cell, _ in done], title, numbers), width=188)
    table = {"Cell": [plain(cell.title) for cell, _ in done]}
    for title, numbers in columns.items():
        table[title] = [
            "–" if each is None else describe_seconds(each) if title == "Time" else f"{each:.0%}"
            for each in numbers
        ]
    st.table(table, hide_index=True)
    st.markdown(_MEANINGS)


def _chart(sweep: Recipe, cells: Sequence[Cell], title: str, numbers: Sequence[float | None]) -> Any:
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
        alt.X("x:Q", title=label, scale=alt.Scale(zero=False))
        if is_number
        else alt.X("x:N", title=None, sort=None)
    )
    y = alt.Y("y:Q", title=None, axis=alt.Axis(format=".0%"), scale=alt.Scale(domain=[0, 1]))
    legend = alt.Legend(title=None, orient="bottom", columns=1) if len(sweep.vary) > 1 else None
    chart = alt.Chart(alt.Data(values=rows)).encode(
        x=x,
        y=alt.Y("y:Q", title="seconds") if title == "Time" else y,
        color=alt.Color("series:N", legend=legend, sort=None, scale=alt.Scale(range=_COLOURS)),
    )
    points = chart.mark_point(filled=True, size=70, opacity=1).encode(
        shape=alt.Shape("series:N", legend=legend, sort=None)
    )
    height = 220 + 80 * (not is_number) + (20 * len({row["series"] for row in rows}) if legend else 0)
    return (chart.mark_line() + points if is_number else points).properties(
        title=alt.Title(title, fontSize=13), height=height
    )
