"""Automatic synthesis beside its peers, on irregular textures: python -m benchmarks.auto FOLDER"""

from pathlib import Path

import numpy as np

import texsynth as ts
from benchmarks.peers import installed_synthesizers, save_sheet, start_up_seconds
from benchmarks.textures import folder_argument, middle_rgb, read_textures
from texsynth.analysis.measures import measure

ROUNDS = 2  # the programs take turns, and the least time of each counts


def judge(sample: np.ndarray, output: np.ndarray) -> dict[str, float]:
    measures = measure(sample, output)
    return {
        "likeness": measures.likeness,
        "variety": measures.variety,
        "copied": measures.copied,
        "contrast": output.std(axis=(0, 1)).mean() / sample.std(axis=(0, 1)).mean(),
    }


def report(samples: list[np.ndarray], side: int, sheets: Path | None) -> None:
    programs = installed_synthesizers()
    rows, scores = [], []
    seconds = np.zeros((len(samples), len(programs)))
    for at, sample in enumerate(samples):
        rounds = [[program.run(sample, side) for program in programs] for _ in range(ROUNDS)]
        images = [image for image, _ in rounds[0]]
        seconds[at] = np.min([[time for _, time in each] for each in rounds], axis=0)
        rows.append([sample, *images])
        scores.append([judge(sample, image) for image in images])
    start_up = np.array([start_up_seconds(program.start_command, samples[0]) for program in programs])
    means = seconds.mean(axis=0)
    totals = means + start_up

    print(f"\n{side} px, means over {len(samples)} textures")
    for at, program in enumerate(programs):
        least = (seconds[:, at] / seconds[:, 0]).min()
        print(f"{program.name}: {means[at]:.2f} s, {means[at] / means[0]:.1f}× ours, at least {least:.1f}×")
        print(f"  with {start_up[at]:.2f} s of start-up: {totals[at]:.2f} s, {totals[at] / totals[0]:.1f}×")
        for name in scores[0][at]:
            print(f"  {name} {np.mean([row[at][name] for row in scores]):.3f}")
    if len(programs) > 1:
        print("We lead on both likeness and variety for", sum(map(ours_leads, scores)))
    if sheets:
        save_sheet(sheets / f"auto-{side}.png", rows)


def ours_leads(scores: list[dict[str, float]]) -> bool:
    ours, *peers = scores
    return all(ours["likeness"] > peer["likeness"] and ours["variety"] > peer["variety"] for peer in peers)


def main() -> None:
    parser = folder_argument(__doc__)
    parser.add_argument("--sheets", type=Path, help="a folder for contact sheets: sample, ours, the peers")
    options = parser.parse_args()
    samples = [middle_rgb(image, 128) for _, image in read_textures(options.folder, "none")]
    for sample in samples:  # loads the kernels of each method that is picked
        ts.synthesize(sample, 64)
    for side in (256, 512):
        report(samples, side, options.sheets)


if __name__ == "__main__":
    main()
