"""Lattice detection, for accuracy and cost: python -m benchmarks.lattice FOLDER"""

from functools import partial

import numpy as np
from scipy.signal import fftconvolve

import texsynth as ts
from benchmarks.measuring import cpu_seconds, speed_up
from benchmarks.textures import folder_argument, read_textures
from tests.lattices import random_case
from texsynth.analysis.lattice.basis import basis_of, reduce_basis, same_lattice

DRAWN = 500


def is_right(sample: np.ndarray, mode: str, basis: np.ndarray, tolerance: float) -> bool:
    found = ts.detect_lattice(sample, mode)
    return found is not None and found.kind == "lattice" and same_lattice(basis_of(found), basis, tolerance)


def plain_autocorrelation(sample: np.ndarray) -> None:
    for plane in np.moveaxis(sample.astype(float), 2, 0):
        fftconvolve(plane, plane[::-1, ::-1])


if __name__ == "__main__":
    folder = folder_argument(__doc__).parse_args().folder
    lattices, others = read_textures(folder, "lattice"), read_textures(folder, "none")
    drawn = [random_case(seed) for seed in range(1000, 1000 + DRAWN)]
    for mode in ("refined", "paper"):
        right = sum(
            is_right(image, mode, np.array([e["v1"], e["v2"]]), e["tolerance"]) for e, image in lattices
        )
        false = sum(getattr(ts.detect_lattice(image, mode), "kind", "") == "lattice" for _, image in others)
        exact = sum(is_right(image, mode, reduce_basis(basis), 0.2) for basis, image in drawn)
        print(
            f"{mode}: {right} of {len(lattices)} found; {false} of {len(others)} false; {exact} of {DRAWN} in 0.2 px"
        )
    for side in (128, 640):
        sample = random_case(1, side)[1]
        baseline = partial(cpu_seconds, partial(plain_autocorrelation, sample), 1)
        ours, ratio = speed_up(partial(ts.detect_lattice, sample), baseline)
        print(f"{side} px: {ours * 1000:.0f} ms, {1 / ratio:.1f} times the plain autocorrelation")
