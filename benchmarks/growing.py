"""Pixel growing against one masked cv2.matchTemplate call a pixel: python -m benchmarks.growing"""

from functools import partial
from statistics import geometric_mean

import numpy as np
from skimage import data

import texsynth as ts
from benchmarks.measuring import added_megabytes, cpu_seconds, match_template_seconds

SIZE = (128, 128)
HEADLINE = {
    "coffee 64": data.coffee()[300:364, 520:584],
    "gravel 128, as RGB": np.dstack([data.gravel()[:128, :128]] * 3),
}
# Colour that one plane can't stand for, down to the worst case: noise, where nothing matches well.
COLOUR = {
    "tissue 128": data.immunohistochemistry()[200:328, 200:328],
    "astronaut 128": data.astronaut()[300:428, 100:228],
    "colour noise 128": np.random.default_rng(0).integers(0, 256, (128, 128, 3), np.uint8),
}


def report(samples: dict[str, np.ndarray]) -> None:
    ratios = []
    for name, sample in samples.items():
        for window in (11, 23):
            baseline = match_template_seconds(sample, window) * SIZE[0] * SIZE[1]
            seeds = [cpu_seconds(partial(ts.grow, sample, SIZE, window, seed=seed), 2) for seed in range(3)]
            ours = sum(seeds) / len(seeds)
            ratios.append(baseline / ours)
            print(f"{name:20} window {window}: {ours:5.2f} s, baseline {baseline:5.1f} s, {ratios[-1]:4.0f}×")
    print(f"geometric mean {geometric_mean(ratios):.0f}×, least {min(ratios):.0f}×\n")


if __name__ == "__main__":
    ts.grow(HEADLINE["coffee 64"], 8)
    report(HEADLINE)
    report(COLOUR)
    added = added_megabytes(
        "sample = data.coffee()[250:378, 470:598]; ts.grow(sample, 8)", "ts.grow(sample, 512)"
    )
    print(f"a 512×512 run adds {added:.0f} MB")
