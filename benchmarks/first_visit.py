"""The first visit to each page after `python launch.py`, over a later one: python -m benchmarks.first_visit [PATH ...]

The kernels are compiled into an empty folder, as on the launcher's first start. Each page then gets a new server, and
each visit a new browser profile. The later visit asks for another seed, so that its pictures too must be made.
"""

import argparse
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import psutil
from playwright.sync_api import Browser, sync_playwright

from benchmarks.browser import cpu_seconds_of, seconds_until_idle
from benchmarks.classroom import wait_until_idle
from tests.browser.driving import BROWSER_FLAGS, Tab, find_browser
from tests.serving import running_app
from texsynth.ui.shell.routes import ROUTES

COMPILE = "from texsynth.gallery.warming import warm_up_all; warm_up_all()"


def visit(browser: Browser, address: str, link: str, server: psutil.Process) -> tuple[float, float]:
    """Seconds until the page is finished, and the server's processor time meanwhile."""
    tab = Tab(browser.new_page(), address)
    began, used = time.monotonic(), cpu_seconds_of(server)
    if link.startswith("/learn"):
        tab.page.goto(address + "/learn")
        tab.page.frame_locator("iframe").locator(".frame").first.wait_for()
        seconds = time.monotonic() - began
    else:
        seconds = seconds_until_idle(tab.open(link), began)
    used = cpu_seconds_of(server) - used
    tab.page.close()
    wait_until_idle(server)
    return seconds, used


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("paths", nargs="*", default=[f"/{path}" for path in ROUTES])
    parser.add_argument("--kernels", help="a folder to keep the kernels in between runs")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder, sync_playwright() as playwright:
        kernels = Path(options.kernels or folder)
        os.environ["NUMBA_CACHE_DIR"], began = str(kernels), time.monotonic()
        subprocess.run([sys.executable, "-c", COMPILE], check=True)
        print(
            f"Compiling: {time.monotonic() - began:.0f} s, {os.times().children_user:.0f} s of processor time"
        )
        compiled = set(kernels.rglob("*.nbc"))
        browser = playwright.chromium.launch(executable_path=find_browser(), args=BROWSER_FLAGS)
        for path in options.paths:
            began = time.monotonic()
            with running_app(Path(folder, "log")) as (address, process):
                start, server = time.monotonic() - began, psutil.Process(process.pid)
                first, later = (visit(browser, address, path + query, server) for query in ("", "?seed=1"))
            print(
                f"{path}: it answers after {start:.1f} s; first visit {first[0]:.1f} s, later {later[0]:.1f} s, "
                f"{first[0] / later[0]:.2f}×; the server's processor time {first[1]:.1f} s and {later[1]:.1f} s",
                flush=True,
            )
        print(
            "Kernels that a visit had to compile:",
            [each.name for each in set(kernels.rglob("*.nbc")) - compiled],
        )


if __name__ == "__main__":
    main()
