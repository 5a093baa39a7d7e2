"""Every method on real textures: time, likeness and seeds. python -m benchmarks.family FOLDER [--sheet FILE]

Each sample is the middle 96 pixels of a texture. Times are CPU times, but for the page's, which is by the clock.
"""

import time
from concurrent.futures import ThreadPoolExecutor
from functools import partial

import numpy as np

import texsynth as ts
from benchmarks.measuring import cpu_seconds, speed_up, timed
from benchmarks.textures import folder_argument, middle_rgb, read_manifest
from texsynth.analysis.measures import measure
from texsynth.core.images import shrink_to_fit
from texsynth.gallery.family import FAMILY
from texsynth.gallery.warming import warm_up

SAMPLE_SIDE, SIDE, LARGE_SIDE = 96, 192, 512
SHRUNK_TO = 160  # before the crop, so that a sample holds several of the texture's shapes
PAGE_WORKERS = 2


def each_method(samples: list[np.ndarray]) -> np.ndarray:
    """Prints a line for each method, and returns a sheet with a row for each sample."""
    columns = [[np.pad(each, [(0, SIDE - side) for side in each.shape[:2]] + [(0, 0)]) for each in samples]]
    totals = np.zeros(len(samples))
    print(f"{'':13} median s  slowest s  likeness (least)  variety (least)  changed by a seed")
    for name in FAMILY:
        results, seconds = zip(*(timed(ts.synthesize, each, SIDE, name) for each in samples), strict=True)
        measures = [measure(each.sample, each.image) for each in results]
        likeness, variety = np.transpose([(each.likeness, each.variety) for each in measures])
        changed = sum(
            not np.array_equal(*(ts.synthesize(each, 48, name, seed=seed).image for seed in (0, 1)))
            for each in samples
        )
        print(
            f"{name:13} {np.median(seconds):8.2f} {max(seconds):10.2f} {likeness.mean():9.2f} ({likeness.min():.2f})"
            f" {variety.mean():10.2f} ({variety.min():.2f}) {changed:6} of {len(samples)}",
            flush=True,
        )
        totals += seconds
        columns.append([each.image for each in results])
    print(f"All the methods: median {np.median(totals):.1f} s, slowest {totals.max():.1f} s")
    began = time.perf_counter()
    with ThreadPoolExecutor(PAGE_WORKERS) as workers:
        list(workers.map(partial(ts.synthesize, samples[totals.argmax()], SIDE), FAMILY))
    print(f"The slowest on {PAGE_WORKERS} workers, as on the page: {time.perf_counter() - began:.1f} s")
    return np.hstack([np.vstack(column) for column in columns])


def jump_map_against_growing(samples: list[np.ndarray]) -> None:
    ratios = [
        speed_up(
            partial(ts.synthesize, each, LARGE_SIDE, "jump-map"),
            partial(cpu_seconds, partial(ts.grow, each, LARGE_SIDE), 1),
            rounds=1,
        )[1]
        for each in samples
    ]
    print(
        f"jump-map against exact growing at {LARGE_SIDE}²: median {np.median(ratios):.0f}×, least {min(ratios):.1f}×"
    )


def main() -> None:
    parser = folder_argument(__doc__)
    parser.add_argument("--sheet", help="save every output here, to look at")
    parser.add_argument("--every", type=int, default=1, help="use only every so-manyth texture")
    options = parser.parse_args()
    entries = read_manifest(options.folder)[:: options.every]
    pictures = (ts.load_image(options.folder / entry["file"]) for entry in entries)
    samples = [middle_rgb(shrink_to_fit(each, SHRUNK_TO), SAMPLE_SIDE) for each in pictures]
    for name in FAMILY:
        warm_up(name)
    sheet = each_method(samples)
    if options.sheet:
        ts.save_image(options.sheet, sheet)
    jump_map_against_growing(samples)


if __name__ == "__main__":
    main()
