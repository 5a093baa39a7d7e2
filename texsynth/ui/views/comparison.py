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
from texsynth.core.settings import Switch
from texsynth.figures.colours import scale_legend
from texsynth.figures.panels import Figure, Panel
from texsynth.figures.results import garbage_over
from texsynth.gallery.lessons import LESSONS
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.request import Request
from texsynth.sweeps import report
from texsynth.sweeps.layout import Place, arrange
from texsynth.sweeps.plan import plan_cells
from texsynth.sweeps.running import Outcome, measure_cell
from texsynth.sweeps.sheet import to_pdf
from texsynth.sweeps.webpage import web_page
from texsynth.sweeps.wording import CHANGED, is_as_written, word
from texsynth.ui.controls.widgets import control_row, setting_widget
from texsynth.ui.jobs.pool import Job, Task, Visitor
from texsynth.ui.jobs.watching import Jobs, task_for
from texsynth.ui.shell.page import Page
from texsynth.ui.shell.pictures import cut_sample
from texsynth.ui.shell.routes import open_recipe
from texsynth.ui.shell.server import pool
from texsynth.ui.views import charts, stage
from texsynth.ui.views.components import Event
from texsynth.ui.views.downloads import Download, download_menu
from texsynth.ui.views.sections import job_panel

_WIDEST_ROW = 5
_ANALYSIS_SECONDS = 0.2
_NOT_YET = "This appears when all the cells are done."
_GARBAGE_MAP = Switch(
    name="garbage_map",
    label="Garbage map",
    effect="Lights up the parts of each output that look like nothing in the sample.",
    default=False,
    advanced=True,
)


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
        self.grid = arrange(sweep, self.cells, _WIDEST_ROW)
        self._requests = {at: cell.request for at, cell in enumerate(self.cells) if cell.request is not None}
        self._shows_garbage = page.address.setting(_GARBAGE_MAP, (1, 1), page.lesson is LESSONS["garbage"])
        tasks = [task_for(request) for request in self._requests.values()]
        tasks += [_garbage_task(request) for request in self._requests.values() if self._shows_garbage]
        ended = page.watcher.show("grid", tasks, self._draw_grid, on_event=self._open_cell)
        ended = ended[: len(self._requests)]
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

    def show_toolbar(self) -> None:
        sweep, cells, lesson = self.sweep, self.cells, self.page.lesson
        name = report.download_name(sweep)
        files = [
            Download("Sheet (PNG)", f"{name}.png", lambda: sweep.into_png(np.vstack(self._sheet()))),
            Download("Sheet (PDF)", f"{name}.pdf", lambda: to_pdf(self._sheet())),
            Download(
                "Web page (HTML)",
                f"{name}.html",
                lambda: web_page(sweep, cells, self._measure_now(), word(sweep, lesson)),
            ),
            Download(
                "Everything (ZIP)",
                f"{name}.zip",
                lambda: report.zip_bytes(sweep, cells, self._measure_now(), lesson),
            ),
            Download("Recipe (JSON)", f"{name}.json", lambda: sweep.to_json().encode()),
        ]
        with st.container(horizontal=True, vertical_alignment="center"):
            download_menu(files if self.is_done else [])
            setting_widget(self.page.address, _GARBAGE_MAP, self._shows_garbage, (1, 1), compact=True)
            st.caption("Click a picture to open it on its method's page.", width="content")
            if lesson is not None and not is_as_written(lesson, sweep):
                st.caption(CHANGED, width="content")

    def show_measures(self) -> None:
        if not self.is_done:
            st.markdown(_NOT_YET)
            return
        # They come last on the page, so waiting for them holds up nothing, and saves drawing it all again.
        tasks = self._analyses(measure_cell)
        ended = self.page.watcher.show(
            "measures", tasks, lambda jobs: Figure([]), patience=3 * _ANALYSIS_SECONDS
        )
        if None not in ended:
            charts.show_measures(self.sweep, self.cells, self._outcomes(ended))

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
        by_cell = dict(zip(self._requests, jobs, strict=False))
        maps = dict(zip(self._requests, jobs[len(by_cell) :], strict=False))

        def panel_for(place: Place) -> Panel:
            if place.cell is None:
                return Panel(place.title, place.sample, "Shown smaller" * place.is_shrunk, place.size)
            if place.cell not in by_cell:
                return Panel(place.title, None, self.cells[place.cell].error, self.size)
            job, mapped = by_cell[place.cell], maps.get(place.cell)
            panel = replace(job_panel(place.title, self.size, job), clickable=True)
            if panel.image is not None and mapped is not None and mapped.outcome is not None:
                panel = replace(panel, image=garbage_over(panel.image, mapped.outcome))
            # A lesson needs the room for its pictures. Its times are in the table.
            return replace(panel, caption="") if self.page.lesson and not (job and job.error) else panel

        panels = list(map(panel_for, self.grid.places))
        if self._shows_garbage:
            caption = "Bright parts of the outputs look like nothing in the sample."
            panels[0] = replace(panels[0], legend=scale_legend("fine", "garbage"), caption=caption)
        height = 384 if len(panels) == self.grid.columns else 200
        return Figure(panels, columns=self.grid.columns, height=height, reads_down=self.grid.samples_on_top)

    def _open_cell(self, event: Event) -> None:
        cell = dict(enumerate(self.grid.places)).get(event.get("index", -1), Place()).cell
        if cell in self._requests:
            open_recipe(self._requests[cell].recipe)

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
        return report.draw_sheet(self.sweep, self.cells, self._outcomes(), self.page.lesson)


def _garbage_task(request: Request) -> Task:
    def start() -> Generator[Progress, None, Array | None]:
        made = pool().find(request.key)  # cells go first, so at most the last few are made twice
        result = made.outcome if made is not None and made.outcome else (yield from request.start())
        return unlikeness_map(result.sample, result.image)

    return Task(f"garbage:{request.key}", start, _ANALYSIS_SECONDS, 20_000)
