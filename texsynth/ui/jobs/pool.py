"""One pool of worker threads for all visitors.

Visitors take turns, so a long job holds up nobody. Identical tasks are computed once. A job that nobody wants
any more stops at its next slice. An idle pool works on guesses at what will be asked for next.
"""

import itertools
import logging
import threading
import time
from collections import OrderedDict
from collections.abc import Callable, Generator, Iterable, Sequence
from dataclasses import dataclass, field
from typing import Any

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.runs import Progress

TURN_SECONDS = 0.8  # of processor time: long enough for a usual job to finish in one turn
# Seconds after a page is drawn, in which a browser on this computer needs the cores.
PAUSE_BEFORE_GUESSING = 0.4
_LONGEST_GUESS_SECONDS = 5
_GUESSES_SHARE_OF_CACHE = 0.25
_SMALL_TASK_BYTES = 20_000_000


@dataclass(frozen=True)
class Task:
    key: str  # a digest of everything that decides the outcome
    start: Callable[[], Generator[Progress, None, Any]]
    seconds: float = 0.0  # an estimate
    size_in_bytes: int = 0  # of the outcome, roughly
    costly_parts: tuple[str, str] = ("output", "sample")  # what to reduce, to make it quicker


@dataclass(eq=False)
class Job:
    task: Task
    progress: Progress | None = None
    outcome: Any = None
    error: str = ""
    seconds: float = 0.0  # processor time so far
    done: bool = False
    is_guess: bool = False  # nobody has asked for it yet
    _run: Generator[Progress, None, Any] | None = None
    _is_running: bool = False  # on a worker, at this moment


@dataclass(eq=False)
class Visitor:
    """A browser tab, with the jobs that it waits for or shows."""

    jobs: dict[str, Job] = field(default_factory=dict)
    ticket: int = 0  # the lowest is served next


class Pool:
    def __init__(self, workers: int, cache_bytes: int = limits.APP_CACHE_BYTES) -> None:
        self.workers = workers
        self._cache_bytes = cache_bytes
        self._tickets = itertools.count()
        self._visitors: set[Visitor] = set()
        self._cache: OrderedDict[str, Job] = OrderedDict()  # finished jobs, least recently wanted first
        self._guesses: dict[Visitor, list[Job]] = {}  # by who may want them, with the latest visitor last
        self._guess_from = 0.0  # no guess starts before this time.monotonic()
        self._lock = threading.RLock()
        # Workers wait on the first and pages on the second, so that a new job doesn't wake every page.
        self._work_waits, self._job_ended = threading.Condition(self._lock), threading.Condition(self._lock)
        for _ in range(workers):
            threading.Thread(target=self._work, name="texsynth-worker", daemon=True).start()

    def find(self, key: str) -> Job | None:
        """The job with this key, if it's under way or its outcome is at hand."""
        with self._lock:
            if key in self._cache:
                self._cache.move_to_end(key)
                return self._cache[key]
            return next((visitor.jobs[key] for visitor in self._visitors if key in visitor.jobs), None)

    def submit(self, visitor: Visitor, task: Task) -> Job:
        with self._lock:
            job = self.find(task.key) or self._find_guess(task.key)
            if job is None:
                self._check_memory(visitor, task)
                job = Job(task)
            job.is_guess = False
            if all(each.done for each in visitor.jobs.values()):
                self._send_to_the_back(visitor)
            self._visitors.add(visitor)
            visitor.jobs[task.key] = job
            self._work_waits.notify_all()
            return job

    def keep_only(self, visitor: Visitor, jobs: Sequence[Job]) -> None:
        """Let go of the visitor's other jobs."""
        with self._lock:
            visitor.jobs = {job.task.key: job for job in jobs}
            (self._visitors.add if jobs else self._visitors.discard)(visitor)
            self._work_waits.notify_all()

    def expect(self, visitor: Visitor, tasks: Sequence[Task]) -> None:
        """Make these ahead, in this order, whenever there is no real work. They replace the last guesses."""
        with self._lock:
            guesses = [
                self._find_guess(task.key) or Job(task, is_guess=True)
                for task in {task.key: task for task in tasks}.values()
                if task.seconds <= _LONGEST_GUESS_SECONDS
                and task.size_in_bytes <= _SMALL_TASK_BYTES
                and self.find(task.key) is None
            ]
            self._guesses.pop(visitor, None)
            if guesses:
                self._guesses[visitor] = guesses
            self.pause_guessing()
            self._work_waits.notify_all()

    def pause_guessing(self) -> None:
        self._guess_from = time.monotonic() + PAUSE_BEFORE_GUESSING

    def forget(self, visitor: Visitor) -> None:
        self.keep_only(visitor, [])
        self.expect(visitor, [])

    def place_in_queue(self, visitor: Visitor) -> int:
        """1 for the visitor who is next, and 0 for one who isn't waiting."""
        with self._lock:
            if any(job._is_running for job in visitor.jobs.values()):
                return 0
            queue = [each for each in self._queue() if not any(job._is_running for job in each.jobs.values())]
            return queue.index(visitor) + 1 if visitor in queue else 0

    def is_crowded(self) -> bool:
        """Whether more visitors want a worker than there are workers."""
        with self._lock:
            return (
                sum(not all(job.done for job in each.jobs.values()) for each in self._visitors) > self.workers
            )

    def is_alone(self, visitor: Visitor | None) -> bool:
        """Whether no other visitor has an unfinished job. With None, whether no visitor at all has."""
        with self._lock:
            return all(job.done for each in self._visitors - {visitor} for job in each.jobs.values())

    def wait(self, jobs: Sequence[Job], seconds: float) -> bool:
        """Wait up to `seconds` for all the jobs to end, and say whether they have."""
        with self._lock:
            return self._job_ended.wait_for(lambda: all(job.done for job in jobs), seconds)

    def _check_memory(self, visitor: Visitor, task: Task) -> None:
        held = {job for other in self._visitors - {visitor} for job in other.jobs.values()}
        own = task.size_in_bytes + sum(
            job.task.size_in_bytes for job in visitor.jobs.values() if not job.done
        )
        total = own + _bytes_of(held)
        if held and own > _SMALL_TASK_BYTES and total > limits.APP_HELD_BYTES:
            raise InputError(
                "Large pictures in other open tabs are using this app's memory. "
                "Reduce the width, the height or the number of cells, or try again later."
            )

    def _queue(self) -> list[Visitor]:
        waiting = [visitor for visitor in self._visitors if _next_job(visitor) is not None]
        return sorted(waiting, key=lambda visitor: visitor.ticket)

    def _unfinished_guesses(self) -> list[Job]:
        return [job for jobs in reversed(self._guesses.values()) for job in jobs]

    def _find_guess(self, key: str) -> Job | None:
        return next((job for job in self._unfinished_guesses() if job.task.key == key), None)

    def _work(self) -> None:
        while True:
            self._take_turn()  # its variables end with the call, so an idle worker keeps no picture in memory

    def _take_turn(self) -> None:
        with self._lock:
            visitor, job = self._wait_for_work()
            job._is_running = True
            self._send_to_the_back(visitor)
            # A guess gets one slice at a time, so real work never waits longer than that.
            turn_end = job.seconds + (0 if visitor is None else TURN_SECONDS)
        finished = _advance(job)
        while not finished and job.seconds < turn_end and self.find(job.task.key) is job:
            finished = _advance(job)
        with self._lock:
            job._is_running, job.done = False, finished
            self._send_to_the_back(visitor)
            if finished:
                job._run = job.progress = None
                for guesses in self._guesses.values():
                    guesses[:] = [each for each in guesses if each is not job]
                self._remember(job)
                self._job_ended.notify_all()
            self._work_waits.notify_all()

    def _send_to_the_back(self, visitor: Visitor | None) -> None:
        if visitor is not None:
            visitor.ticket = next(self._tickets)

    def _wait_for_work(self) -> tuple[Visitor | None, Job]:
        """The visitor whose turn it is, with their next job. If the pool is idle, None with a guess."""
        while True:
            for visitor in self._queue():
                if job := _next_job(visitor):
                    return visitor, job
            pause = self._guess_from - time.monotonic()
            if pause <= 0 and self.is_alone(None):
                for guess in self._unfinished_guesses():
                    if not guess._is_running:
                        return None, guess
            self._work_waits.wait(pause if pause > 0 else None)

    def _remember(self, job: Job) -> None:
        if job.error or job.task.size_in_bytes > self._cache_bytes:
            return
        self._cache[job.task.key] = job
        guesses = [each for each in self._cache.values() if each.is_guess]
        while _bytes_of(guesses) > _GUESSES_SHARE_OF_CACHE * self._cache_bytes:
            del self._cache[guesses.pop(0).task.key]
        while _bytes_of(self._cache.values()) > self._cache_bytes:
            self._cache.popitem(last=False)


def _bytes_of(jobs: Iterable[Job]) -> int:
    return sum(job.task.size_in_bytes for job in jobs)


def _next_job(visitor: Visitor) -> Job | None:
    return next((job for job in visitor.jobs.values() if not job.done and not job._is_running), None)


def _advance(job: Job) -> bool:
    """Do one slice, and say whether the job has ended."""
    began = time.thread_time()
    try:
        if job.seconds > 2 * limits.APP_RUN_SECONDS:
            raise InputError("This run took far longer than expected. Reduce the output or the sample.")
        job._run = job._run or job.task.start()
        job.progress = next(job._run)
        return False
    except StopIteration as end:
        job.outcome = end.value
    except InputError as error:
        job.error = str(error)
    except MemoryError:
        job.error = "The computer ran out of memory. Reduce the width and the height."
    except Exception:
        logging.getLogger(__name__).exception("A job failed")
        job.error = (
            "texsynth failed on these settings, which is a bug. Try others; the server's log says more."
        )
    finally:
        job.seconds += time.thread_time() - began
    return True
