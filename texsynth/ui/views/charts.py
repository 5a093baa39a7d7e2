"""A sweep's measures, as a table and as charts against the setting that varies."""

from collections.abc import Sequence
from typing import Any

import altair as alt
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
                st.altair_chart(_chart(sweep, cells, title, numbers), width=188)
    table = measures_in_words(cells, outcomes)
    st.table(table | {"Cell": list(map(plain, table["Cell"]))}, hide_index=True)
    st.markdown(" ".join(f"**{name}:** {text}" for name, text in MEANINGS.items()))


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
        y=alt.Y("y:Q", title="seconds") if title == TIME else y,
        color=alt.Color("series:N", legend=legend, sort=None, scale=alt.Scale(range=_COLOURS)),
    )
    points = chart.mark_point(filled=True, size=70, opacity=1).encode(
        shape=alt.Shape("series:N", legend=legend, sort=None)
    )
    height = 220 + 80 * (not is_number) + (20 * len({row["series"] for row in rows}) if legend else 0)
    return (chart.mark_line() + points if is_number else points).properties(
        title=alt.Title(title, fontSize=13), height=height
    )
