"""Time and memory at ten times the usual area, and refusals under a memory cap: python -m benchmarks.scaling"""

import os
import resource
import subprocess
import sys
import tempfile
import time
from functools import partial
from pathlib import Path

from PIL import Image

import texsynth as ts
from benchmarks.measuring import added_megabytes, cpu_seconds
from texsynth.gallery.exhibits import gallery_pixels
from texsynth.methods import METHODS

USUAL, TENFOLD = 256, 810
CAP_BYTES = 2**30
TOO_LARGE = [
    "run auto pebbles --size 16384x16384",
    "run growing pebbles --size 999999999x1",
    "sweep growing pebbles --vary seed=0:4000000000 -o out",
    "run auto huge.png",
    "fill huge.png",
]


def show_growth() -> None:
    for name in METHODS:
        run = partial(ts.synthesize, gallery_pixels("pebbles"), method=name)
        warm_up = f"from texsynth.gallery.exhibits import *;s = gallery_pixels('pebbles');ts.synthesize(s,24, '{name}')"
        seconds = [cpu_seconds(partial(run, side), 2) for side in (USUAL, TENFOLD)]
        sizes = [
            added_megabytes(warm_up, f"ts.synthesize(s, {side}, '{name}')") for side in (TENFOLD, 2 * TENFOLD)
        ]
        print(
            f"{name:10} {seconds[0]:.2f} s → {seconds[1]:.2f} s ({seconds[1] / seconds[0]:.1f}×); "
            f"adds {sizes[0]:.0f} MB, and {sizes[1] / sizes[0]:.1f}× that at four times the area again"
        )


def show_refusals() -> None:
    cap = partial(resource.setrlimit, resource.RLIMIT_DATA, (CAP_BYTES, CAP_BYTES))
    environment = {**os.environ, "PYTHONPATH": str(Path(ts.__file__).parents[1])}
    with tempfile.TemporaryDirectory() as folder:
        Image.new("1", (30_000, 30_000)).save(Path(folder, "huge.png"))
        for line in TOO_LARGE:
            began = time.perf_counter()
            done = subprocess.run(
                [sys.executable, "-m", "texsynth", *line.split()],
                cwd=folder,
                env=environment,
                preexec_fn=cap,
                capture_output=True,
                text=True,
            )
            print(
                f"{line}: exit {done.returncode} after {time.perf_counter() - began:.1f} s\n  {done.stderr.strip()}"
            )


if __name__ == "__main__":
    show_growth()
    show_refusals()
