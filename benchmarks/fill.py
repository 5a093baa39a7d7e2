"""A square hole in lattice and irregular textures, beside PatchMatch: python -m benchmarks.fill FOLDER"""

from collections import defaultdict
from pathlib import Path

import numpy as np

from benchmarks.peers import installed_fillers, save_sheet
from benchmarks.textures import folder_argument, is_grey, middle_rgb, read_textures
from texsynth.analysis.measures import measure

# The manifest's kind, the side of the picture and the side of its hole. Irregular textures come smaller.
CASES = [("lattice", 224, 64), ("none", 128, 36)]


def sharpness(image: np.ndarray) -> float:
    return np.hypot(*np.gradient(image.astype(float), axis=(0, 1))).mean()


def judge(truth: np.ndarray, filled: np.ndarray, box: tuple[slice, slice]) -> dict[str, float]:
    return {
        "RMS error": np.sqrt(np.mean((filled[box].astype(float) - truth[box]) ** 2)),
        "sharpness": sharpness(filled[box]) / sharpness(truth[box]),
        "likeness": measure(truth, filled[box]).likeness,
    }


def report(truths: list[np.ndarray], hole_side: int) -> list[list[np.ndarray]]:
    """Returns each truth with its fills."""
    side = len(truths[0])
    box = (slice((side - hole_side) // 2, (side + hole_side) // 2),) * 2
    hole = np.zeros((side, side), bool)
    hole[box] = True
    fillers = installed_fillers()
    for fill in fillers.values():
        fill(truths[0], hole)  # no timed run includes loading

    rows, scores, seconds = [], defaultdict(list), defaultdict(list)
    for truth in truths:
        damaged = truth.copy()
        damaged[hole] = truth[~hole].mean(axis=0)
        scores["the mean colour"].append(judge(truth, damaged, box))
        rows.append([truth])
        for name, fill in fillers.items():
            filled, taken = fill(damaged, hole)
            rows[-1].append(filled)
            scores[name].append(judge(truth, filled, box))
            if not is_grey(truth):  # we match grey on one plane, and the peer on three
                seconds[name].append(taken)

    for name, judged in scores.items():
        means = [f"{what} {np.mean([each[what] for each in judged]):.2f}" for what in judged[0]]
        print(f"  {name}:", ", ".join(means))
    for name, times in seconds.items():
        print(f"  {name}: {np.mean(times):.3f} s, over the {len(times)} in colour")
    if "pypatchmatch" in fillers:
        pairs = list(zip(scores["texsynth"], scores["pypatchmatch"], strict=True))
        closer = sum(ours["RMS error"] < theirs["RMS error"] for ours, theirs in pairs)
        more_alike = sum(ours["likeness"] > theirs["likeness"] for ours, theirs in pairs)
        print(f"  Ours has the lower error on {closer}, and the higher likeness on {more_alike}")
    return rows


def main() -> None:
    parser = folder_argument(__doc__)
    parser.add_argument("--sheets", type=Path, help="a folder for contact sheets: truth, ours, the peer")
    options = parser.parse_args()
    for kind, side, hole_side in CASES:
        images = [image for _, image in read_textures(options.folder, kind)]
        truths = [middle_rgb(image, side) for image in images if min(image.shape[:2]) >= side]
        print(f"Kind {kind}: a {hole_side} px hole in {side} px of {len(truths)} of {len(images)} textures")
        rows = report(truths, hole_side)
        if options.sheets:
            save_sheet(options.sheets / f"fill-{kind}.png", rows)


if __name__ == "__main__":
    main()
