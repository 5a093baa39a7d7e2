"""A sweep on the Compare page: its grid, measures, wipe and downloads."""

from collections.abc import Callable, Generator
from dataclasses import replace
from functools import partial
from typing import Any

import numpy as np
import streamlit as st

from texsynth.analysis.measures import unlikeness_map
from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import Array, size_from_text
from texsynth.core.runs import Progress
from texsynth.figures.colours import heat_map, scale_legend
from texsynth.figures.panels import Figure, Panel
from texsynth.figures.results import sample_panel
from texsynth.recipes.recipe import Recipe
from texsynth.sweeps import report
from texsynth.sweeps.plan import SAMPLE_AXIS, Cell, columns_for, plan_cells
from texsynth.sweeps.running import Outcome, measure_cell
from texsynth.sweeps.sheet import to_pdf
from texsynth.ui.controls.widgets import control_row
from texsynth.ui.jobs.pool import Job, Task, Visitor
from texsynth.ui.jobs.watching import Jobs, task_for
from texsynth.ui.shell.page import Page
from texsynth.ui.shell.pictures import cut_sample
from texsynth.ui.shell.routes import open_recipe
from texsynth.ui.shell.server import pool
from texsynth.ui.views import charts, stage
from texsynth.ui.views.components import Event
from texsynth.ui.views.sections import download_button, job_panel

_WIDEST_ROW = 5
_ANALYSIS_SECONDS = 0.2
_NOT_YET = "This appears when all the cells are done."


class Comparison:
    """Making one draws its grid and starts its cells."""

    def __init__(self, page: Page, sweep: Recipe) -> None:
        self.page, self.sweep, self.size = page, sweep, size_from_text(sweep.size)
        self.cells = plan_cells(sweep, cut_sample, limits.APP_SWEEP_CELLS)
        if len(self.cells) * self.size[0] * self.size[1] > limits.APP_SWEEP_PIXELS:
            raise InputError(
                f"These {len(self.cells)} cells have more than {limits.APP_SWEEP_PIXELS:,} pixels in all, which is "
                "the app's limit. Reduce the width, the height or the number of values."
            )
        self.columns = columns_for(sweep, _WIDEST_ROW)
        # The sample stands beside a single row. In a grid it would take a whole column.
        is_row = self.columns == len(self.cells) and SAMPLE_AXIS not in sweep.vary
        self._lead = [sample_panel(page.sample)] * is_row
        self._requests = {at: cell.request for at, cell in enumerate(self.cells) if cell.request is not None}
        tasks = [task_for(request) for request in self._requests.values()]
        ended = page.watcher.show("grid", tasks, self._draw_grid, on_event=self._open_cell)
        self.is_done = None not in ended
        self._jobs = {
            at: job
            for at, job in zip(self._requests, ended, strict=True)
            if job is not None and not job.error
        }
        self._errors = {
            at: job.error
            for at, job in zip(self._requests, ended, strict=True)
            if job is not None and job.error
        }

    def offer_downloads(self) -> None:
        sweep, cells, name = self.sweep, self.cells, "comparison"
        files: list[tuple[str, str, str, Callable[[], bytes]]] = [
            ("Sheet (PNG)", "png", "image/png", lambda: sweep.into_png(np.vstack(self._sheet()))),
            ("Sheet (PDF)", "pdf", "application/pdf", lambda: to_pdf(self._sheet())),
            (
                "Everything (ZIP)",
                "zip",
                "application/zip",
                lambda: report.zip_bytes(sweep, cells, self._measure_now()),
            ),
            ("Recipe", "json", "application/json", lambda: sweep.to_json().encode()),
        ]
        with st.container(horizontal=True, vertical_alignment="center"):
            for label, ending, kind, make in files:
                download_button(label, f"{name}.{ending}", kind, make, self.is_done, primary=ending == "png")
            st.caption("Click a picture to open it on its method's page.")

    def show_measures(self) -> None:
        if not self.is_done:
            st.markdown(_NOT_YET)
            return
        ended = self.page.watcher.show("measures", self._analyses(measure_cell), lambda jobs: Figure([]))
        if None not in ended:
            charts.show_measures(self.sweep, self.cells, self._outcomes(ended))

    def show_garbage(self) -> None:
        def draw(jobs: Jobs) -> Figure:
            maps = {at: job.outcome for at, job in zip(self._jobs, jobs, strict=True) if job is not None}
            images = {at: heat_map(each, 0.25, 1) for at, each in maps.items() if each is not None}
            legend = scale_legend("fine", "garbage")
            return self._figure(
                [
                    Panel(_title(cell), images.get(at), "", self.size, legend=legend)
                    for at, cell in enumerate(self.cells)
                ]
            )

        if self.is_done:
            st.markdown(
                "Bright parts look like nothing in the sample: there the synthesis slipped into garbage."
            )
            self.page.watcher.show("garbage", self._analyses(unlikeness_map), draw)
        else:
            st.markdown(_NOT_YET)

    def show_wipe(self) -> None:
        done = list(self._jobs)
        if len(done) < 2:
            st.markdown("Two finished cells are needed.")
            return
        with control_row():
            picked = [
                st.selectbox(side, done, index, format_func=lambda at: self.cells[at].title, width=280)
                for side, index in (("Left", 0), ("Right", len(done) - 1))
            ]
        stage.wipe([(self.cells[at].title, self._jobs[at].outcome.image) for at in picked])

    def _draw_grid(self, jobs: Jobs) -> Figure:
        by_cell = dict(zip(self._requests, jobs, strict=True))
        panels = [
            Panel(_title(cell), None, cell.error, self.size)
            if cell.request is None
            else replace(job_panel(_title(cell), self.size, by_cell[at]), clickable=True)
            for at, cell in enumerate(self.cells)
        ]
        return self._figure(panels)

    def _figure(self, panels: list[Panel]) -> Figure:
        height = 384 if len(panels) == self.columns else 200
        return Figure([*self._lead, *panels], columns=self.columns + len(self._lead), height=height)

    def _open_cell(self, event: Event) -> None:
        request = self._requests.get(event.get("index", -1) - len(self._lead))
        if request is not None:
            open_recipe(request.recipe)

    def _analyses(self, analyse: Callable[[Array, Array], Any]) -> list[Task]:
        def start(job: Job) -> Generator[Progress, None, Any]:
            yield from ()  # it's done in one slice
            return analyse(job.outcome.sample, job.outcome.image)

        return [
            Task(f"{analyse.__name__}:{job.task.key}", partial(start, job), _ANALYSIS_SECONDS, 20_000)
            for job in self._jobs.values()
        ]

    def _measure_now(self) -> list[Outcome]:
        """For a download, which is made outside any run of the page. It takes its turns like any visitor."""
        visitor = Visitor()
        try:
            jobs = [pool().submit(visitor, task) for task in self._analyses(measure_cell)]
            pool().wait(jobs, limits.APP_RUN_SECONDS)
            return self._outcomes(jobs)
        finally:
            pool().keep_only(visitor, [])

    def _outcomes(self, measured: Jobs = ()) -> list[Outcome]:
        outcomes = [Outcome(note=self._errors.get(at, cell.error)) for at, cell in enumerate(self.cells)]
        for at, job in self._jobs.items():
            outcomes[at] = Outcome(job.outcome.image, job.seconds, note=" ".join(job.outcome.notes))
        for at, analysis in zip(self._jobs, measured, strict=False):
            if analysis is not None and analysis.outcome is not None:
                outcomes[at] = replace(outcomes[at], measures=analysis.outcome)
        return outcomes

    def _sheet(self) -> list[Array]:
        return report.draw_sheet(self.sweep, self.cells, self._outcomes())


def _title(cell: Cell) -> str:
    return "\n".join(cell.labels) or "Output"
