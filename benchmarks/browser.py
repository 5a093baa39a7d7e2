"""How long a visitor waits in a real browser, by the clock: python -m benchmarks.browser [--runs 3] [--sliders]

Every run starts new servers, so that no picture comes from a server's cache.
"""

import argparse
import tempfile
import time
from collections import defaultdict
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import partial
from pathlib import Path

import cv2
import numpy as np
import psutil
from playwright.sync_api import Locator, sync_playwright
from skimage import data

from benchmarks.classroom import wait_until_idle
from benchmarks.summary import median_and_range
from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser
from tests.serving import running_app
from texsynth.files.imagefiles import encode

Timings = Iterator[tuple[str, float]]

MAIN_SLIDERS = {"/growing": "Window size", "/entropy": "Radius", "/near-regular": "Block size"}
NOTCHES, PAUSE_SECONDS = 3, 3
# Timed inside the page, from the key going down to the first frame that has the next finished picture.
TIME_THE_NEXT_PICTURE = """stage => {
    const before = stage.dataset.identity;
    window.nextPicture = new Promise((done) => addEventListener("keydown", (key) => {
        const look = () => stage.dataset.identity !== before && stage.dataset.state === "done"
            ? done((performance.now() - key.timeStamp) / 1000) : requestAnimationFrame(look);
        look();
    }, { once: true, capture: true }));
}"""


# From the last click, which is on the menu's entry, to the first frame that has the finished grid.
TIME_THE_SWEEP = """() => {
    addEventListener("click", (click) => (window.clickedAt = click.timeStamp), true);
    const hasGrid = (host) => host.shadowRoot?.querySelector('.stage[data-key="grid"][data-state="done"]');
    const look = () => [...document.querySelectorAll(".st-key-stage_grid *")].some(hasGrid)
        ? (window.sweptAt = performance.now()) : requestAnimationFrame(look);
    look();
}"""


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
    assert tab.page.locator("canvas").count() and not tab.alerts(), "the page shows no picture"
    return seconds


def seconds_for(tab: Tab, action: Callable[[], object]) -> float:
    began = time.monotonic()
    action()
    return seconds_until_idle(tab, began)


def cpu_seconds_of(server: psutil.Process) -> float:
    return sum(server.cpu_times()[:2])


def seconds_for_notch(tab: Tab, slider: str, key: str) -> float:
    time.sleep(PAUSE_SECONDS)
    tab.stage().evaluate(TIME_THE_NEXT_PICTURE)
    tab.page.get_by_role("slider", name=slider).press(key)
    return tab.page.evaluate("window.nextPicture")


def sliders() -> Timings:
    """Up a few notches that nobody has seen, and down again through the same ones."""
    with visitor() as (tab, server):
        tab.open("/")
        wait_until_idle(server)
        for path, slider in MAIN_SLIDERS.items():
            tab.open(path)
            for kind, key in (("the next notch", "ArrowRight"), ("one seen before", "ArrowLeft")):
                for _ in range(NOTCHES):
                    yield f"{path}, {kind}", seconds_for_notch(tab, slider, key)


def going_to_pages() -> Timings:
    with visitor() as (tab, server):
        tab.open("/")
        for path in ("growing", "entropy", "compare"):
            wait_until_idle(server)
            tab.page.evaluate(TIME_THE_SWEEP)
            seconds_for(tab, partial(tab.go, path))
            yield f"Going to /{path}", tab.page.evaluate("(idleSince - clickedAt) / 1000")
        yield (
            "Going to /compare, until its pictures are done",
            tab.page.evaluate("(sweptAt - clickedAt) / 1000"),
        )


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--runs", type=int, default=3)
    parser.add_argument("--sliders", action="store_true", help="time nothing but the sliders")
    options, waits = parser.parse_args(), defaultdict(list)
    for _ in range(options.runs):
        visits = [] if options.sliders else [going_to_pages()]
        for visit in (*visits, sliders()):
            for action, seconds in visit:
                waits[action].append(seconds)
    for action, seconds in waits.items():
        print(f"{action}: {median_and_range(seconds, ' s')}")
    for path in MAIN_SLIDERS:
        ratio = np.median(waits[f"{path}, the next notch"]) / np.median(waits[f"{path}, one seen before"])
        print(f"{path}, the next notch over one seen before: {ratio:.2f}×")


if __name__ == "__main__":
    main()
