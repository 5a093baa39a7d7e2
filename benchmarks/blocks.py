"""RSGF and quilting against 169 masked 50 px cv2.matchTemplate calls: python -m benchmarks.blocks"""

from functools import partial

import texsynth as ts
from benchmarks.measuring import added_megabytes, match_template_seconds, speed_up
from texsynth.gallery.exhibits import gallery_pixels

if __name__ == "__main__":
    for name in ("roof_tiles", "honeycomb", "ornament"):
        sample = gallery_pixels(name)
        runs = {
            "rsgf": partial(ts.rsgf, sample, 512, ts.detect_lattice(sample)),
            "quilt": partial(ts.quilt, sample, 512),
        }
        for method, run in runs.items():
            ours, ratio = speed_up(run, lambda sample=sample: match_template_seconds(sample, 50, 20) * 169)
            print(f"{name:11} {method:6} {ours * 1000:3.0f} ms, {ratio:.1f}×")
    for method in ("rsgf", "quilt", "repeat_tile"):
        warm_up = f"from texsynth.gallery.exhibits import *; s = gallery_pixels('roof_tiles'); ts.{method}(s, 99)"
        print(f"a 4096×4096 {method} adds {added_megabytes(warm_up, f'ts.{method}(s, 4096)'):.0f} MB")
