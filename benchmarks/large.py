"""The server's memory while one visitor works on large pictures in a browser: python -m benchmarks.large"""

import tempfile
from collections.abc import Callable
from pathlib import Path

import cv2
import numpy as np
import psutil
from playwright.sync_api import sync_playwright
from skimage import data

from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser, running_app
from texsynth.files.imagefiles import encode

CHANGES = 12


def on_a_photo(tab: Tab) -> Callable[[int], object]:
    photo = cv2.resize(data.coffee(), (6000, 4000), interpolation=cv2.INTER_CUBIC)
    photo = cv2.add(photo, np.random.default_rng(0).integers(0, 8, photo.shape, np.uint8))
    easel = tab.open("/fill").upload("photo.jpg", encode(photo, "JPEG")).page.locator(".easel")

    def stroke(number: int) -> None:
        x, y = 0.2 + 0.2 * (number % 4), 0.2 + 0.3 * (number // 4)
        tab.drag(easel, (x, y), (x + 0.02, y + 0.02))
        tab.says("A hole was filled")
        tab.press("Clear")  # or the holes would add up to a long run, which waits for Start

    return stroke


def on_a_large_output(tab: Tab) -> Callable[[int], object]:
    tab.open("/quilting?size=2048x2048")
    return lambda _: tab.nudge("Block size")


def report(name: str, prepare: Callable[[Tab], Callable[[int], object]]) -> None:
    with (
        tempfile.TemporaryDirectory() as folder,
        running_app(Path(folder, "log")) as (address, process),
        sync_playwright() as playwright,
    ):
        browser = playwright.chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)
        change, megabytes = prepare(Tab(browser.new_page(), address)), []
        for number in range(CHANGES):
            change(number)
            megabytes.append(round(psutil.Process(process.pid).memory_info().rss / 1e6))
    _, middle, last = np.reshape(megabytes, (3, -1)).mean(axis=1)
    print(f"{name}, MB after each:", *megabytes)
    print(f"  the last third holds {last / middle:.2f}× the middle third's")


if __name__ == "__main__":
    report("Strokes on a 24-megapixel photo", on_a_photo)
    report("Block sizes on a 2048 px output", on_a_large_output)
