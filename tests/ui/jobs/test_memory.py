import gc
import weakref

import numpy as np

from texsynth.ui.jobs.memory import COLLECT_AFTER_BYTES, Collector


def picture_of_a_finished_page():
    """A script's function holds the script's names, which hold the function."""
    names = {"picture": np.zeros(1)}
    exec("def draw(): return picture", names)
    return weakref.ref(names["picture"])


def test_finished_pages_are_freed_each_time_enough_has_been_shown():
    collector = Collector()
    gc.disable()
    try:
        for _ in range(2):
            picture = picture_of_a_finished_page()
            collector.note_page(COLLECT_AFTER_BYTES // 2)
            assert picture() is not None
            collector.note_page(COLLECT_AFTER_BYTES // 2)
            assert picture() is None
    finally:
        gc.enable()
