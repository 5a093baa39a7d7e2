"""RSGF and quilting against one masked cv2.matchTemplate call a search: python -m benchmarks.blocks"""

from collections.abc import Callable
from functools import partial

import texsynth as ts
from benchmarks.measuring import added_megabytes, match_template_seconds, speed_up
from texsynth.gallery.exhibits import gallery_pixels

SIDE = 512


def searches_of(result: ts.Result) -> tuple[int, int]:
    """The side of the template that the method searched with, and how many times it searched."""
    assert not result.notes, "the method fell back, or shrank its blocks"
    blocks, settings = int(result.step.max()), result.settings
    if result.method == "rsgf":  # every other block is drawn at random, and only the gaps are searched for
        return settings["block"] + settings["border"], blocks // 2
    return settings["block"], blocks - 1  # quilting's first block has nothing to match


def compare(name: str, make: Callable[[], ts.Result]) -> None:
    result = make()
    window, searches = searches_of(result)
    seconds, ratio = speed_up(make, partial(match_template_seconds, result.sample, window, searches))
    print(
        f"{name:11} {result.method:9} {searches} searches of {window} px: {seconds * 1000:.0f} ms, {ratio:.1f}×"
    )


def main() -> None:
    for name in ("roof_tiles", "honeycomb", "ornament"):
        sample = gallery_pixels(name)
        compare(name, partial(ts.rsgf, sample, SIDE, ts.detect_lattice(sample)))
        compare(name, partial(ts.quilt, sample, SIDE))
    for method in (ts.rsgf, ts.quilt, ts.repeat_tile):
        added = added_megabytes(partial(method, gallery_pixels("roof_tiles")), 4096)
        print(f"A 4096×4096 {method.__name__} adds {added:.0f} MB")


if __name__ == "__main__":
    main()
