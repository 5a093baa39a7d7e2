"""What the benchmarks share: CPU time, the OpenCV baseline and peak memory."""

import multiprocessing
import re
import time
from collections.abc import Callable
from concurrent.futures import ProcessPoolExecutor
from pathlib import Path
from typing import Any

import cv2
import numpy as np

from benchmarks.textures import is_grey

cv2.setNumThreads(1)  # idle workers spin, which would add to the baseline's CPU time

TIMED_CALLS = 40


def timed(work: Callable[..., Any], *arguments: object, **keywords: object) -> tuple[Any, float]:
    """What the work returns, and its CPU time."""
    began = time.process_time()
    outcome = work(*arguments, **keywords)
    return outcome, time.process_time() - began


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs."""
    return min(timed(work)[1] for _ in range(repeats))


def match_template_seconds(sample: np.ndarray, window: int, searches: int) -> float:
    """CPU time of that many masked cv2.matchTemplate calls on this sample, scaled up from a few.

    Half of the template is known. Grey is matched on one plane, as texsynth matches it.
    """
    if is_grey(sample):
        sample = np.atleast_3d(sample)[..., 0]
    image = sample.astype(np.float32) / 255
    template = image[:window, :window].copy()
    mask = np.ones_like(template)
    mask[window // 2 :] = 0

    def work() -> None:
        for _ in range(TIMED_CALLS):
            cv2.matchTemplate(image, template, cv2.TM_SQDIFF, mask=mask)

    return cpu_seconds(work) * searches / TIMED_CALLS


def speed_up(
    ours: Callable[[], object], baseline: Callable[[], float], rounds: int = 7
) -> tuple[float, float]:
    """Our least CPU time, and how many times less it is than the baseline's least. The two take turns."""
    times = [(cpu_seconds(ours, 1), baseline()) for _ in range(rounds)]
    least = min(each[0] for each in times)
    return least, min(each[1] for each in times) / least


def added_megabytes(make: Callable[[int], object], side: int) -> float:
    """How far make(side) lifts memory above its level after a small output, in a fresh process.

    Linux only: it reads /proc.
    """
    with ProcessPoolExecutor(1, multiprocessing.get_context("spawn")) as fresh_process:
        return fresh_process.submit(_added_megabytes_here, make, side).result()


def _added_megabytes_here(make: Callable[[int], object], side: int) -> float:
    make(99)  # loads the kernels
    Path("/proc/self/clear_refs").write_text("5")  # resets the peak
    before = _kilobytes("VmRSS")
    make(side)
    return (_kilobytes("VmHWM") - before) / 1000


def _kilobytes(field: str) -> int:
    status = Path("/proc/self/status").read_text()
    return int(re.search(rf"{field}:\s+(\d+)", status)[1])
