"""A 12-cell sweep, with its measures, on one thread and on two: python -m benchmarks.sweep"""

import time
from concurrent.futures import ThreadPoolExecutor

import numpy as np

import benchmarks.measuring  # noqa: F401  (it keeps OpenCV to one thread, as the command line does)
from benchmarks.summary import median_and_range
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import SampleRef
from texsynth.sweeps.plan import plan_cells
from texsynth.sweeps.running import run_cells

SWEEP = Recipe(
    "growing",
    SampleRef("brick_wall"),
    "128x128",
    {},
    {"seed": ["0", "1", "2"], "window": ["5", "11", "17", "23"]},
)


def wall_seconds(workers: int) -> float:
    cells = plan_cells(SWEEP, lambda origin: gallery_pixels(origin.gallery))
    began = time.perf_counter()
    with ThreadPoolExecutor(workers) as executor:
        assert all(outcome.image is not None for _, outcome in run_cells(cells, executor, 2 * workers))
    return time.perf_counter() - began


if __name__ == "__main__":
    wall_seconds(2)
    one, two = np.transpose([(wall_seconds(1), wall_seconds(2)) for _ in range(11)])
    print(f"One thread {np.median(one):.2f} s, two {np.median(two):.2f} s")
    print("Speed-up:", median_and_range(one / two, "×"))
