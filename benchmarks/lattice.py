"""Lattice detection, for accuracy and cost: python -m benchmarks.lattice FOLDER"""

from collections import Counter
from functools import partial
from pathlib import Path

import numpy as np
from scipy.signal import fftconvolve

import texsynth as ts
from benchmarks.measuring import cpu_seconds, speed_up
from benchmarks.textures import folder_argument, read_manifest, read_textures
from tests.lattices import draw, random_basis, random_case
from texsynth.analysis.lattice.basis import basis_of, reduce_basis, same_lattice

MODES = ("refined", "paper")
SEEDS = range(1000, 1500)
FOUND = 1.0  # pixels. Rounding moves a vector by 0.71 at most, so it alone can't cause a miss.
PRECISE = 0.2


def is_right(found: ts.Lattice | None, basis: np.ndarray, tolerance: float) -> bool:
    return kind_of(found) == "lattice" and same_lattice(basis_of(found), basis, tolerance)


def kind_of(found: ts.Lattice | None) -> str:
    return "none" if found is None else found.kind


def report_real(folder: Path) -> None:
    kinds = Counter(entry["kind"] for entry in read_manifest(folder))
    print("Real textures:", dict(kinds), "(the ambiguous have no right answer, and aren't scored)")
    for mode in MODES:
        right = 0
        for entry, image in read_textures(folder, "lattice"):
            labelled = np.array([entry["v1"], entry["v2"]])
            right += is_right(ts.detect_lattice(image, mode), labelled, entry["tolerance"])
        print(f"  {mode}: {right} of {kinds['lattice']} lattices found")
        for kind in ("none", "stripes"):
            answers = Counter(
                kind_of(ts.detect_lattice(image, mode)) for _, image in read_textures(folder, kind)
            )
            print(f"    on kind {kind}, it answers", dict(answers))


def whole_pixel_case(seed: int) -> tuple[np.ndarray, np.ndarray]:
    """Like random_case, but with vectors that a whole-pixel detector can give exactly."""
    random = np.random.default_rng(seed)
    basis = np.rint(random_basis(random))
    style = ("blobs", "tiles")[seed % 2]
    noise, light = random.uniform(0, 0.06), random.uniform(0, 0.7)
    return basis, draw(basis, (128, 128), random, style, noise, light)


def report_drawn(title: str, cases: list[tuple[np.ndarray, np.ndarray]]) -> None:
    truths = [reduce_basis(basis) for basis, _ in cases]
    answers = {mode: [ts.detect_lattice(image, mode) for _, image in cases] for mode in MODES}
    answers["the truth, rounded"] = [ts.Lattice(*np.rint(truth)) for truth in truths]
    print(f"{len(cases)} drawn lattices, {title}")
    for name, found in answers.items():
        for tolerance in (FOUND, PRECISE):
            right = sum(is_right(each, truth, tolerance) for each, truth in zip(found, truths, strict=True))
            print(f"  {name}: {right} within {tolerance} px")


def plain_autocorrelation(sample: np.ndarray) -> None:
    for plane in np.moveaxis(sample.astype(float), 2, 0):
        fftconvolve(plane, plane[::-1, ::-1])


def report_cost(side: int) -> None:
    _, sample = random_case(1, side)
    baseline = partial(cpu_seconds, partial(plain_autocorrelation, sample), 1)
    seconds, ratio = speed_up(partial(ts.detect_lattice, sample), baseline)
    print(f"{side} px: {seconds * 1000:.0f} ms, {1 / ratio:.1f} times the plain autocorrelation")


if __name__ == "__main__":
    report_real(folder_argument(__doc__).parse_args().folder)
    report_drawn("with whole-pixel vectors", [whole_pixel_case(seed) for seed in SEEDS])
    report_drawn("with fractional vectors", [random_case(seed) for seed in SEEDS])
    report_cost(128)
    report_cost(640)
