"""Automatic synthesis beside its peers, on irregular textures: python -m benchmarks.auto FOLDER"""

from pathlib import Path

import numpy as np

import texsynth as ts
from benchmarks.peers import SYNTHESIZERS, middle, save_sheet, timed
from benchmarks.textures import folder_argument, middle_rgb, read_textures
from texsynth.analysis.measures import measure


def auto(sample: np.ndarray, side: int) -> np.ndarray:
    return ts.synthesize(sample, side).image


def judge(sample: np.ndarray, output: np.ndarray) -> list[float]:
    """The peers leave the sample itself in the middle, which isn't their work: variety is judged without it."""
    whole, rim = measure(sample, output), output.copy()
    rim[middle(sample, len(output))] = sample.mean(axis=(0, 1))
    contrast = output.std(axis=(0, 1)).mean() / sample.std(axis=(0, 1)).mean()
    return [whole.likeness, measure(sample, rim).variety, whole.variety, whole.copied, contrast]


if __name__ == "__main__":
    parser = folder_argument(__doc__)
    parser.add_argument("--sheets", type=Path, help="a folder for contact sheets: sample, ours, the peers")
    options = parser.parse_args()
    samples = [middle_rgb(image, 128) for _, image in read_textures(options.folder, "none")]
    programs = [auto, *SYNTHESIZERS]
    auto(samples[0], 64)
    for side in (256, 512):
        runs = [[timed(program, sample, side) for program in programs] for sample in samples]
        scores = np.array(
            [[judge(sample, image) for image, _ in row] for sample, row in zip(samples, runs, strict=True)]
        )
        seconds = np.array([[each for _, each in row] for row in runs])
        print(
            f"\n{side} px        CPU s  least × ours | likeness, variety, with the middle, copied, contrast"
        )
        for at, program in enumerate(programs):
            ratio = (seconds[:, at] / seconds[:, 0]).min()
            print(
                f"{program.__name__:13} {seconds[:, at].mean():5.2f}  {ratio:12.1f} |",
                scores[:, at].mean(axis=0).round(3),
            )
        if SYNTHESIZERS:
            wins = scores[:, 0, :2] > scores[:, 1:, :2].max(axis=1)
            print(
                f"Of {len(samples)}, best on likeness, variety: {wins.sum(axis=0)}; both: {wins.all(axis=1).sum()}"
            )
        if options.sheets:
            rows = [[sample, *(image for image, _ in row)] for sample, row in zip(samples, runs, strict=True)]
            save_sheet(options.sheets / f"auto-{side}.png", rows)
