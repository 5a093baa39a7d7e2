"""Exact entropy ordering against one masked cv2.matchTemplate call a pixel: python -m benchmarks.entropy"""

from functools import partial

import texsynth as ts
from benchmarks.measuring import match_template_seconds, speed_up
from benchmarks.samples import SAMPLES

SIDE = 256
RADIUS = 3

if __name__ == "__main__":
    for name, sample in SAMPLES.items():
        ours = partial(ts.resynthesize, sample, SIDE, RADIUS)
        baseline = partial(match_template_seconds, sample, window=2 * RADIUS + 1, searches=SIDE**2)
        seconds, ratio = speed_up(ours, baseline, rounds=3)
        print(f"{name:20} {seconds:.2f} s, {ratio:.1f}×")
