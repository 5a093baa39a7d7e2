"""What the approximate search saves and loses, beside the exact one: python -m benchmarks.fast_search FOLDER"""

from collections.abc import Callable

import numpy as np

import texsynth as ts
from benchmarks.measuring import timed
from benchmarks.textures import folder_argument, middle_rgb, read_textures
from texsynth.analysis.measures import measure

SAMPLE_SIDE, SIDE = 128, 256


def judge(method: Callable[..., ts.Result], sample: np.ndarray, search: str) -> list[float]:
    result, seconds = timed(method, sample, SIDE, search=search)
    measures = measure(sample, result.image)
    return [seconds, measures.likeness, measures.variety, measures.copied]


def report(method: Callable[..., ts.Result], samples: list[np.ndarray]) -> None:
    exact, fast = [], []
    for sample in samples:
        exact.append(judge(method, sample, "exact"))
        fast.append(judge(method, sample, "fast"))
    for search, scores in (("exact", exact), ("fast", fast)):
        seconds, likeness, variety, copied = np.mean(scores, axis=0)
        print(
            f"  {search}: {seconds:.2f} s, likeness {likeness:.3f}, variety {variety:.3f}, copied {copied:.0%}"
        )
    _, likeness_change, variety_change, _ = np.subtract(fast, exact).T
    print(f"  fast changes likeness by {likeness_change.min():+.2f} to {likeness_change.max():+.2f}")
    print(f"  fast changes variety by {variety_change.min():+.2f} to {variety_change.max():+.2f}")


def main() -> None:
    folder = folder_argument(__doc__).parse_args().folder
    for kind in ("none", "lattice"):
        images = [image for _, image in read_textures(folder, kind)]
        samples = [middle_rgb(image, SAMPLE_SIDE) for image in images if min(image.shape[:2]) >= SAMPLE_SIDE]
        for method in (ts.grow, ts.resynthesize):
            for search in ("exact", "fast"):
                method(samples[0], 16, search=search)  # loads the kernels
            print(f"{method.__name__}, on {len(samples)} textures of kind {kind}")
            report(method, samples)


if __name__ == "__main__":
    main()
