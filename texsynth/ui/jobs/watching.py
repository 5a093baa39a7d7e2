"""Ties jobs to the stages that show them: the warning before a long run, progress, the queue and Cancel."""

import hashlib
import itertools
import time
from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

import numpy as np
import streamlit as st

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.images import Position
from texsynth.core.runs import describe_seconds
from texsynth.figures.panels import Figure, Panel
from texsynth.recipes.request import PhotoRequest, Request
from texsynth.ui.jobs.memory import collector
from texsynth.ui.jobs.pool import Job, Task
from texsynth.ui.shell.server import pool, standing_aside, visitor
from texsynth.ui.shell.session import session
from texsynth.ui.views import stage
from texsynth.ui.views.components import Event
from texsynth.ui.views.stage import Status

LONG_RUN_SECONDS = 10
_QUICK_SECONDS = 0.15
_SHORT_RUN_SECONDS = 3  # for a longer one, the rest of the page is brought up to date first
_TICK_SECONDS = 0.2
_CROWDED_TICK_SECONDS = 1.5  # previews then give way to the work itself
_RESENDS = 2  # Streamlit drops an update that the next one overtakes

Jobs = Sequence[Job | None]


def task_for(request: Request) -> Task:
    pixels = request.size[0] * request.size[1]
    if request.method.mends:  # it keeps the picture, the mask, and records near the hole only
        size_in_bytes = request.sample.nbytes + 3 * pixels
        return Task(request.key, request.start, request.seconds, size_in_bytes, ("hole", "band"))
    bytes_a_pixel = 16 + request.sample[0, 0].nbytes  # source, step, the method's records, colour
    size_in_bytes = pixels * bytes_a_pixel + 8 * request.sample.nbytes
    if isinstance(request, PhotoRequest):  # the task holds the photo, and its result the flat one
        size_in_bytes += request.picture.nbytes + 2 * pixels * request.sample[0, 0].nbytes
    return Task(request.key, request.start, request.seconds, size_in_bytes)


def latest(job: Job | None) -> Any:
    """The job's outcome, or the work so far, or None."""
    if job is None:
        return None
    progress = job.progress
    return job.outcome if job.done or progress is None else progress.snapshot()


def forget_stages() -> None:
    """The browser no longer shows a stage, so the next run must draw one before it can report progress."""
    st.session_state["first_stage"] = ()


@dataclass
class _Watch:
    key: str
    jobs: list[Job]
    draw: Callable[[Jobs], Figure]
    sent: list[Panel]
    status: Status
    resend: dict[int, int] = field(default_factory=dict)


class Watcher:
    """The jobs of one run of one page."""

    def __init__(self, path: str) -> None:
        self._path = path
        self._jobs: list[Job] = []
        self._watches: list[_Watch] = []
        self._expected: list[Task] = []
        self._first_stage: tuple[object, ...] = ()
        self._feed, self._serials = st.container(key="feed").empty(), itertools.count()
        if st.session_state.get("first_stage", ())[:1] != (path,):
            forget_stages()

    def show(
        self,
        key: str,
        tasks: Sequence[Task],
        draw: Callable[[Jobs], Figure],
        *,
        pixel: Position | None = None,
        wraps: bool = False,
        on_event: Callable[[Event], None] | None = None,
        patience: float = _QUICK_SECONDS,
    ) -> Jobs:
        """Start the tasks and draw their stage. Each job comes back only if it has ended.

        Jobs that end within `patience` seconds are shown finished, with no progress in between.
        """
        collector.note_page(sum(task.size_in_bytes for task in tasks))
        identity = hashlib.sha256("".join(task.key for task in tasks).encode()).hexdigest()
        status = self._reason_to_hold(identity, tasks)
        known = [pool().find(task.key) for task in tasks]
        wanted = [status is None or (job is not None and job.done) for job in known]
        jobs = [
            pool().submit(visitor(), task) if go else None for task, go in zip(tasks, wanted, strict=True)
        ]
        started = [job for job in jobs if job is not None]
        self._jobs += started
        if status is None and not all(job.done for job in started):
            if not self._watches:  # what the page showed before must not hold these up
                pool().keep_only(visitor(), [job for job in visitor().jobs.values() if job.done] + self._jobs)
            if not pool().wait(started, patience if pool().is_alone(visitor()) else 0):
                status = _progress(started)
        ended, figure = _ended(jobs), draw(jobs)
        is_first, shape = not self._first_stage, (self._path, key, len(figure.panels), figure.columns)
        self._first_stage = self._first_stage or shape
        if status is not None and status.fraction is not None:
            watch = _Watch(key, started, draw, list(figure.panels), status)
            if is_first and shape == st.session_state["first_stage"] and _seconds(tasks) < _SHORT_RUN_SECONDS:
                self._wait_in_place(watch, identity)
                status, ended, figure = None, _ended(jobs), draw(jobs)
            else:
                self._watches.append(watch)

        def handle(event: Event) -> None:
            if event.get("type") == "Cancel":
                session().cancelled.add(str(event.get("identity")))  # a run in place is newer than this
            elif event.get("type") == "Start":
                session().cancelled.discard(identity)
                session().approved.add(identity)
            elif on_event is not None:
                on_event(event)

        stage.show(key, figure, status=status, identity=identity, pixel=pixel, wraps=wraps, on_event=handle)
        return ended

    def start_early(self, request: Request) -> None:
        """Let a short run go on while the page draws what comes before its stage."""
        if not session().cancelled and (task := task_for(request)).seconds < _SHORT_RUN_SECONDS:
            pool().keep_only(visitor(), [job for job in visitor().jobs.values() if job.done] + self._jobs)
            self._jobs.append(pool().submit(visitor(), task))

    def expect(self, tasks: Iterable[Task]) -> None:
        """Name what may be asked for next, the likeliest first. An idle machine makes it ahead."""
        if self._jobs and not self._watches:
            self._expected += tasks

    def follow(self) -> None:
        """Keep the stages live until one of them is complete, then draw the page again. Call it last."""
        st.session_state["first_stage"] = self._first_stage
        pool().keep_only(visitor(), self._jobs)
        pool().expect(visitor(), self._expected)
        if self._watches:
            self._feed_until_done(self._watches)
            st.rerun()
        collector.collect_soon()

    def _wait_in_place(self, watch: _Watch, identity: str) -> None:
        """The browser still has this stage, so it can show the progress, and the page is drawn only once."""
        if not pool().is_crowded():  # or else the next update is too far off to overtake this one
            watch.resend = dict.fromkeys(range(len(watch.sent)), _RESENDS)
        with self._feed:
            stage.feed(
                {watch.key: (dict(enumerate(watch.sent)), watch.status)}, next(self._serials), identity
            )
        with standing_aside():
            self._feed_until_done([watch], identity)

    def _feed_until_done(self, watches: Sequence[_Watch], identity: str = "") -> None:
        next_preview = 0.0
        while not pool().wait(
            watches[0].jobs, _CROWDED_TICK_SECONDS if pool().is_crowded() else _TICK_SECONDS
        ):
            session()  # Streamlit stops a superseded run when it touches the session
            began = time.monotonic()
            if began < next_preview:
                continue
            updates = {watch.key: update for watch in watches if (update := _changes(watch))}
            if updates:
                with self._feed:
                    stage.feed(updates, next(self._serials), identity)
            next_preview = began + 8 * (time.monotonic() - began)  # large previews come less often

    def _reason_to_hold(self, identity: str, tasks: Sequence[Task]) -> Status | None:
        if not _unfinished(tasks):
            return None
        seconds = _seconds(tasks)
        made, copied = tasks[0].costly_parts
        if seconds > limits.APP_RUN_SECONDS:
            raise InputError(
                f"This would take about {describe_seconds(seconds)}, and the app's limit is "
                f"{describe_seconds(limits.APP_RUN_SECONDS)}. Reduce the {made}, the {copied} or the window."
            )
        if identity in session().cancelled:
            return Status("Cancelled. Change a setting, or start again.", button="Start")
        if seconds > LONG_RUN_SECONDS and identity not in session().approved:
            text = f"This is a long run: about {describe_seconds(seconds)}. A smaller {made} is quicker."
            return Status(text, button="Start")
        return None


def _ended(jobs: Jobs) -> Jobs:
    return [job if job is not None and job.done else None for job in jobs]


def _unfinished(tasks: Sequence[Task]) -> list[Task]:
    return [task for task in tasks if (job := pool().find(task.key)) is None or not job.done]


def _seconds(tasks: Sequence[Task]) -> float:
    """About how long what is left of them takes, with the pool to themselves."""
    remaining = [task.seconds for task in _unfinished(tasks)]
    return max([*remaining, sum(remaining) / pool().workers])


def _progress(jobs: Sequence[Job]) -> Status:
    shares = [1.0 if job.done else progress.fraction if (progress := job.progress) else 0.0 for job in jobs]
    fraction = sum(shares) / len(shares)
    if place := pool().place_in_queue(visitor()):
        return Status(f"Waiting for a turn: number {place} in the queue", fraction)
    if len(jobs) > 1:
        left = (
            sum(job.task.seconds * (1 - share) for job, share in zip(jobs, shares, strict=True))
            / pool().workers
        )
        done = sum(job.done for job in jobs)
        return Status(f"{done} of {len(jobs)} done, about {max(1, round(left))} s to go", fraction)
    return Status(f"Working: {fraction:.0%}" if fraction else "Getting ready…", fraction)


def _is_same_picture(panel: Panel, sent: Panel) -> bool:
    if panel.image is None or sent.image is None or panel.image is sent.image:
        return panel.image is sent.image
    # A panel's marks may move on while its picture doesn't.
    return not panel.marks and not sent.marks and np.array_equal(panel.image, sent.image)


def _changes(watch: _Watch) -> tuple[dict[int, Panel], Status] | None:
    status = _progress(watch.jobs)
    if status.fraction != watch.status.fraction:
        for at, (panel, sent) in enumerate(zip(watch.draw(watch.jobs).panels, watch.sent, strict=False)):
            if panel.caption != sent.caption or not _is_same_picture(panel, sent):
                watch.sent[at], watch.resend[at] = panel, _RESENDS
    elif status == watch.status:
        return None
    panels = {at: watch.sent[at] for at in watch.resend}
    watch.status, watch.resend = status, {at: times - 1 for at, times in watch.resend.items() if times > 1}
    return panels, status
