"""The pool, with jobs that do one slice each time that the test lets them."""

import threading
from dataclasses import replace

import pytest

from texsynth.core import limits
from texsynth.core.errors import InputError
from texsynth.core.runs import Progress
from texsynth.ui.jobs import pool as pool_module
from texsynth.ui.jobs.pool import Pool, Task, Visitor

PATIENCE = 20


@pytest.fixture(autouse=True)
def one_slice_a_turn(monkeypatch):
    monkeypatch.setattr(pool_module, "TURN_SECONDS", 0)
    monkeypatch.setattr(pool_module, "PAUSE_BEFORE_GUESSING", 0)


class Script:
    def __init__(self):
        self.log, self.go, self.began = [], threading.Event(), threading.Event()

    def task(self, name, slices=1, size=1):
        def run():
            for _ in range(slices):
                self.began.set()
                assert self.go.wait(PATIENCE)
                self.log.append(name)
                yield Progress(0.5, lambda: None)
            return name

        return Task(name, run, size_in_bytes=size)


def test_a_short_job_does_not_wait_for_another_visitors_many():
    pool, script, sweeper, student = Pool(1), Script(), Visitor(), Visitor()
    sweep = [pool.submit(sweeper, script.task(f"cell {at}", 3)) for at in range(20)]
    assert script.began.wait(PATIENCE)
    quick = pool.submit(student, script.task("quick", 2))
    assert (pool.place_in_queue(sweeper), pool.place_in_queue(student)) == (0, 1)
    script.go.set()
    assert pool.wait([*sweep, quick], PATIENCE)
    assert script.log[:4] == ["cell 0", "quick", "cell 0", "quick"]


def test_places_in_the_queue_follow_arrival():
    pool, script, visitors = Pool(1), Script(), [Visitor() for _ in range(4)]
    submitted = [pool.submit(visitor, script.task(str(at))) for at, visitor in enumerate(visitors)]
    assert script.began.wait(PATIENCE)
    assert [pool.place_in_queue(visitor) for visitor in visitors] == [0, 1, 2, 3]
    script.go.set()
    assert pool.wait(submitted, PATIENCE)


def test_identical_tasks_run_once_and_outlive_the_first_visitor():
    pool, script, first, second = Pool(2), Script(), Visitor(), Visitor()
    job = pool.submit(first, script.task("same", 3))
    assert pool.submit(second, script.task("same", 3)) is job
    pool.keep_only(first, [])
    script.go.set()
    assert pool.wait([job], PATIENCE)
    assert pool.submit(Visitor(), script.task("same", 3)).outcome == "same"
    assert script.log == ["same"] * 3


def test_a_job_that_nobody_wants_stops_at_its_next_slice():
    pool, script, visitor = Pool(1), Script(), Visitor()
    pool.submit(visitor, script.task("old", 1000))
    assert script.began.wait(PATIENCE)
    new = pool.submit(visitor, script.task("new"))
    pool.keep_only(visitor, [new])
    script.go.set()
    assert pool.wait([new], PATIENCE)
    assert script.log == ["old", "new"]
    assert pool.find("old") is None


def test_the_cache_is_bounded_by_bytes():
    pool, script, visitor = Pool(1, cache_bytes=250), Script(), Visitor()
    script.go.set()
    for name in "abc":
        assert pool.wait([pool.submit(visitor, script.task(name, size=100))], PATIENCE)
        pool.keep_only(visitor, [])
    assert [name for name in "abc" if pool.find(name)] == ["b", "c"]


def test_a_large_job_is_refused_while_others_hold_the_memory():
    pool, script = Pool(1), Script()
    script.go.set()
    pool.submit(Visitor(), script.task("huge", size=limits.APP_HELD_BYTES))
    with pytest.raises(InputError, match="Reduce the width"):
        pool.submit(Visitor(), script.task("large", size=limits.APP_HELD_BYTES // 2))
    assert pool.wait([pool.submit(Visitor(), script.task("small"))], PATIENCE)


@pytest.mark.parametrize(("error", "words"), [(InputError("No good."), "No good."), (KeyError(3), "a bug")])
def test_a_failing_job_reports_and_the_pool_goes_on(error, words):
    def fail():
        raise error

    pool, script, visitor = Pool(1), Script(), Visitor()
    script.go.set()
    bad, good = pool.submit(visitor, Task("bad", fail)), pool.submit(visitor, script.task("good"))
    assert pool.wait([bad, good], PATIENCE)
    assert words in bad.error
    assert good.outcome == "good"


def finished(pool, key):
    """Nobody waits for a guess, so its end has to be watched for."""
    with pool._lock:
        return pool._job_ended.wait_for(lambda: pool.find(key), PATIENCE)


def test_a_guess_gives_way_at_its_next_slice_and_is_then_taken_up_again(monkeypatch):
    monkeypatch.setattr(pool_module, "TURN_SECONDS", 100)
    pool, script, teacher = Pool(1), Script(), Visitor()
    pool.expect(teacher, [script.task("guess", 3)])
    assert script.began.wait(PATIENCE)
    pool.submit(Visitor(), script.task("real", 2))
    script.go.set()
    assert finished(pool, "guess")
    assert pool.submit(teacher, script.task("guess", 3)).outcome == "guess"
    assert script.log == ["guess", "real", "real", "guess", "guess"]


def test_a_guess_that_comes_true_keeps_the_work_done_so_far():
    pool, script, teacher = Pool(1), Script(), Visitor()
    pool.expect(teacher, [script.task("next", 3)])
    assert script.began.wait(PATIENCE)
    job = pool.submit(teacher, script.task("next", 3))
    script.go.set()
    assert pool.wait([job], PATIENCE) and script.log == ["next"] * 3


def test_a_free_worker_makes_no_guess_while_another_does_real_work():
    pool, real, guesses = Pool(2), Script(), Script()
    guesses.go.set()
    pool.submit(Visitor(), real.task("real"))
    pool.expect(Visitor(), [guesses.task("guess")])
    assert not guesses.began.wait(0.1)
    real.go.set()
    assert finished(pool, "guess")


def test_guesses_that_are_long_or_left_behind_are_not_made_and_the_rest_keep_to_their_share():
    pool, script, gone, visitor = Pool(1, cache_bytes=400), Script(), Visitor(), Visitor()
    real = pool.submit(visitor, script.task("real", size=250))
    guesses = [script.task(name, size=100) for name in "abc"]
    pool.expect(visitor, [replace(script.task("long"), seconds=60), *guesses])
    pool.expect(gone, [script.task("left behind")])
    pool.forget(gone)
    script.go.set()
    assert pool.wait([real], PATIENCE) and finished(pool, "c")
    pool.forget(visitor)
    assert script.log == ["real", "a", "b", "c"]
    assert [name for name in script.log if pool.find(name)] == ["real", "c"]
