"""Exact pixel growing against one masked cv2.matchTemplate call a pixel: python -m benchmarks.growing"""

from functools import partial
from statistics import geometric_mean

import numpy as np

import texsynth as ts
from benchmarks.measuring import added_megabytes, match_template_seconds, speed_up
from benchmarks.samples import NOISE, PHOTOGRAPHS
from texsynth.gallery.exhibits import gallery_pixels

SIDE = 128
WINDOWS = (11, 23)


def compare(name: str, sample: np.ndarray, window: int, side: int = SIDE) -> float:
    grow = partial(ts.grow, sample, side, window)
    searches = np.count_nonzero(grow().step)  # the seed's pixels are given
    seconds, ratio = speed_up(grow, partial(match_template_seconds, sample, window, searches), rounds=5)
    print(f"{name:20} window {window}: {seconds:.2f} s, {ratio:.1f}×")
    return ratio


def main() -> None:
    ratios = [compare(name, sample, window) for name, sample in PHOTOGRAPHS.items() for window in WINDOWS]
    print(f"Geometric mean {geometric_mean(ratios):.0f}×, from {min(ratios):.0f} to {max(ratios):.0f}")
    for window in WINDOWS:
        compare("colour noise 128", NOISE, window)
    compare("the README's wall", gallery_pixels("brick_wall"), window=23, side=192)
    added = added_megabytes(partial(ts.grow, PHOTOGRAPHS["tissue 128"]), 512)
    print(f"A 512×512 run adds {added:.0f} MB")


if __name__ == "__main__":
    main()
