"""Entropy ordering against one 7×7 masked cv2.matchTemplate call a pixel: python -m benchmarks.entropy"""

from functools import partial

import texsynth as ts
from benchmarks.growing import COLOUR
from benchmarks.measuring import cpu_seconds, match_template_seconds

if __name__ == "__main__":
    ts.resynthesize(COLOUR["tissue 128"], 8)
    for name, sample in COLOUR.items():
        baseline = match_template_seconds(sample, 7) * 256 * 256
        exact, fast = (
            cpu_seconds(partial(ts.resynthesize, sample, 256, search=each), 2) for each in ("exact", "fast")
        )
        print(
            f"{name:18} exact {exact:.2f} s, {baseline / exact:.0f}×; fast {fast:.2f} s, {baseline / fast:.0f}×"
        )
