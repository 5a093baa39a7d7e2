"""Sliced runs: a method is a generator that works for a moment, reports, and at last returns its Result.

Progress, live preview and cancelling are all this one mechanism. To cancel a run, stop advancing it.
"""

import os
import time
from collections.abc import Callable, Generator, Iterator
from dataclasses import dataclass

from texsynth.core.result import Result

SLICE_SECONDS = 0.05


@dataclass(frozen=True)
class Progress:
    fraction: float
    snapshot: Callable[[], Result]  # the work so far, with step -1 where nothing is placed yet


Run = Generator[Progress, None, Result]


def finish(run: Run, on_progress: Callable[[Progress], object] = lambda progress: None) -> Result:
    """Take a run to its end."""
    while True:
        try:
            on_progress(next(run))
        except StopIteration as end:
            return end.value


def reporting(run: Run, first: float, last: float, as_whole: Callable[[Result], Result]) -> Run:
    """A run as the stretch from `first` to `last` of a longer one."""
    while True:
        try:
            part = next(run)
        except StopIteration as end:
            return end.value

        def snapshot(part: Progress = part) -> Result:
            return as_whole(part.snapshot())

        yield Progress(first + part.fraction * (last - first), snapshot)


class SliceClock:
    """For work that comes in small pieces: says when a slice is full."""

    def __init__(self) -> None:
        self._began: float | None = None

    def is_over(self) -> bool:
        now = time.perf_counter()
        if self._began is None:
            self._began = now
        if now - self._began < SLICE_SECONDS:
            return False
        self._began = None  # the run may now rest for a while, which mustn't count
        return True


class Pacer:
    """Cuts work into batches that fill a slice. The clock decides where a run pauses, never its pixels."""

    def __init__(self, first_size: int = 8) -> None:
        self._next_size = first_size
        self._size = 0
        self._began = self._worked = 0.0

    def batches(self, count: int) -> Iterator[slice]:
        """Split range(count). Call slice_is_over after each batch."""
        start = 0
        while start < count:
            self._size, self._began = min(count - start, self._next_size), time.perf_counter()
            yield slice(start, start + self._size)
            start += self._size

    def slice_is_over(self) -> bool:
        """Time the batch just done, and say whether the run should report now."""
        seconds = max(time.perf_counter() - self._began, 1e-6)
        # Quarter slices, and slow growth, since the next pixels may cost far more than the last.
        fitting = int(self._size * SLICE_SECONDS / 4 / seconds)
        self._next_size = max(1, min(fitting, 2 * self._next_size))
        self._worked += seconds
        if self._worked < SLICE_SECONDS:
            return False
        self._worked = 0.0
        return True


def usable_cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


def describe_seconds(seconds: float) -> str:
    if seconds >= 100:
        return f"{seconds / 60:.0f} min"
    return f"{seconds:.0f} s" if seconds >= 10 else f"{seconds:.1f} s" if seconds >= 1 else f"{seconds:.2f} s"
