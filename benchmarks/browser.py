"""How long a visitor waits in a real browser, by the clock: python -m benchmarks.browser [--runs 3]

Every run starts new servers, so that no picture comes from a server's cache.
"""

import argparse
import os
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path
from unittest.mock import patch

import cv2
import numpy as np
import psutil
from playwright.sync_api import Locator, sync_playwright
from skimage import data

from benchmarks.summary import median_and_range
from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser, running_app
from texsynth.files.imagefiles import encode

Timings = Iterator[tuple[str, float]]


@contextmanager
def visitor() -> Iterator[tuple[Tab, psutil.Process]]:
    """A new browser, and a server that has only just begun to answer."""
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        browser = playwright.chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)
        page = browser.new_page()
        with running_app(Path(folder, "log")) as (address, process):
            yield Tab(page, address), psutil.Process(process.pid)


def open_large_photo(tab: Tab) -> Locator:
    """Upload 24 megapixels to /fill. Returns the element to paint on."""
    photo = cv2.resize(data.coffee(), (6000, 4000), interpolation=cv2.INTER_CUBIC)
    grain = np.random.default_rng(0).integers(0, 8, photo.shape, np.uint8)
    tab.open("/fill").upload("photo.jpg", encode(cv2.add(photo, grain), "JPEG"))
    return tab.page.locator(".easel")


def seconds_until_idle(tab: Tab, began: float) -> float:
    """A tab knows that a page is finished only after a pause, which is no part of the visitor's wait."""
    pause = tab.page.evaluate("performance.now() - window.idleSince") / 1000
    seconds = time.monotonic() - began - pause
    assert tab.page.locator(".stage canvas").count() and not tab.alerts(), "the page shows no picture"
    return seconds


def seconds_for(tab: Tab, action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return seconds_until_idle(tab, began)


def first_visit(path: str) -> Timings:
    """An empty folder for numba's cache makes the kernels compile, as after installing."""
    with (
        tempfile.TemporaryDirectory() as empty,
        patch.dict(os.environ, NUMBA_CACHE_DIR=empty),
        visitor() as (tab, _),
    ):
        began = time.monotonic()
        tab.page.goto(tab.address + path)
        tab.stage().wait_for()
        yield f"First visit to {path}, until the progress bar", time.monotonic() - began
        tab.settle()
        yield f"First visit to {path}", seconds_until_idle(tab, began)


def later_visit() -> Timings:
    with visitor() as (tab, server):
        tab.open("/")
        while server.cpu_percent(interval=0.5) > 10:
            pass  # it is still loading its kernels
        for title in ("Pixel growing", "Entropy ordering", "Compare"):
            yield f"Going to {title}", seconds_for(tab, partial(tab.press, title, "link"))
        easel = open_large_photo(tab)
        stroke = partial(tab.drag, easel, (0.4, 0.5), (0.42, 0.52))
        yield "A stroke on a 24-megapixel photo", seconds_for(tab, stroke)
        tab.says("A hole was filled")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    waits = defaultdict(list)
    for _ in range(parser.parse_args().runs):
        for visit in (first_visit("/"), first_visit("/growing"), later_visit()):
            for action, seconds in visit:
                waits[action].append(seconds)
    for action, seconds in waits.items():
        print(f"{action}: {median_and_range(seconds, ' s')}")


if __name__ == "__main__":
    main()
