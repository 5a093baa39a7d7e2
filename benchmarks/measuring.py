"""What the benchmarks share: CPU time, the OpenCV baseline and peak memory."""

import subprocess
import sys
import time
from collections.abc import Callable

import cv2
import numpy as np

cv2.setNumThreads(1)  # idle workers spin, which would add to the baseline's CPU time


def cpu_seconds(work: Callable[[], object], repeats: int = 3) -> float:
    """The least CPU time of several runs."""
    times = []
    for _ in range(repeats):
        began = time.process_time()
        work()
        times.append(time.process_time() - began)
    return min(times)


def match_template_seconds(sample: np.ndarray, window: int, calls: int = 100) -> float:
    """CPU time of one masked cv2.matchTemplate call on this sample, with half of the template known."""
    image = sample.astype(np.float32) / 255
    template = image[:window, :window].copy()
    mask = np.ones_like(template)
    mask[window // 2 :] = 0

    def work() -> None:
        for _ in range(calls):
            cv2.matchTemplate(image, template, cv2.TM_SQDIFF, mask=mask)

    return cpu_seconds(work) / calls


def speed_up(
    ours: Callable[[], object], baseline: Callable[[], float], rounds: int = 7
) -> tuple[float, float]:
    """Our least CPU time, and how many times less it is than the baseline's least. The two take turns."""
    times = [(cpu_seconds(ours, 1), baseline()) for _ in range(rounds)]
    least = min(each[0] for each in times)
    return least, min(each[1] for each in times) / least


def added_megabytes(warm_up: str, work: str) -> float:
    """How far the statement `work` lifts memory above its level after `warm_up`, in a fresh process.

    Linux only: it reads /proc.
    """
    script = f"""
import pathlib, re
import texsynth as ts
from skimage import data
def kilobytes(name):
    return int(re.search(name + r":\\s+(\\d+)", pathlib.Path("/proc/self/status").read_text())[1])
{warm_up}
pathlib.Path("/proc/self/clear_refs").write_text("5")
before = kilobytes("VmRSS")
{work}
print((kilobytes("VmHWM") - before) / 1000)
"""
    return float(subprocess.run([sys.executable, "-c", script], capture_output=True, check=True).stdout)
