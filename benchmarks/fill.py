"""A 64 px hole in 224 px of each lattice texture, beside PatchMatch: python -m benchmarks.fill FOLDER"""

from pathlib import Path

import numpy as np

import texsynth as ts
from benchmarks.peers import FILLERS, middle, save_sheet, timed
from benchmarks.textures import folder_argument, middle_rgb, read_textures


def fill(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    return ts.fill(image, hole).image


def sharpness(image: np.ndarray, hole: np.ndarray) -> float:
    return np.hypot(*np.gradient(image.astype(float), axis=(0, 1)))[hole].mean()


if __name__ == "__main__":
    parser = folder_argument(__doc__)
    parser.add_argument("--sheets", type=Path, help="a folder for a contact sheet: truth, ours, the peer")
    options = parser.parse_args()
    truths = [middle_rgb(image, 224) for _, image in read_textures(options.folder, "lattice")]
    truths = [truth for truth in truths if truth.shape[:2] == (224, 224)]
    hole = np.zeros((224, 224), bool)
    hole[middle(np.zeros((64, 64)), 224)] = True
    programs, rows, scores = [fill, *FILLERS], [], []
    fill(truths[0], hole)
    for truth in truths:
        runs = [timed(program, truth * ~hole[..., None], hole) for program in programs]
        rows.append([truth, *(image for image, _ in runs)])
        for image, seconds in runs:
            error = np.sqrt(((image.astype(float) - truth)[hole] ** 2).mean())
            scores.append([error, sharpness(image, hole) / sharpness(truth, hole), seconds])
    scores = np.reshape(scores, (len(truths), len(programs), 3))
    for program, (error, sharp, seconds) in zip(programs, scores.mean(axis=0), strict=True):
        print(
            f"{program.__name__:12} RMS error {error:.1f}, sharpness {sharp:.2f} of the truth's, {seconds:.2f} s"
        )
    if FILLERS:
        print(f"Closer to the truth on {(scores[:, 0, 0] < scores[:, 1, 0]).sum()} of {len(truths)}")
        print(f"CPU time: {scores[:, 0, 2].sum() / scores[:, 1, 2].sum():.2f} of the peer's")
    if options.sheets:
        save_sheet(options.sheets / "fill.png", rows)
