"""Other programs that do the same jobs. Each is used only if it is installed, and none is a dependency."""

import importlib.util
import os
import shutil
import subprocess
import tempfile
import time
from collections.abc import Callable
from pathlib import Path

import numpy as np
from PIL import Image

import texsynth as ts


def timed(work: Callable[..., np.ndarray], *arguments: object) -> tuple[np.ndarray, float]:
    """The work's picture and its CPU time, with that of any program that it starts."""

    def clock() -> float:
        return time.process_time() + os.times().children_user + os.times().children_system

    began = clock()
    return work(*arguments), clock() - began


def middle(sample: np.ndarray, side: int) -> tuple[slice, ...]:
    return tuple(slice((side - each) // 2, (side + each) // 2) for each in sample.shape[:2])


def resynthesizer(sample: np.ndarray, side: int) -> np.ndarray:
    """It only fills holes, so the sample is centred on a masked canvas."""
    from resynthesizer import resynthesize

    canvas, mask = np.zeros((side, side, 3), np.uint8), np.full((side, side), 255, np.uint8)
    canvas[middle(sample, side)], mask[middle(sample, side)] = sample, 0
    return np.asarray(resynthesize(Image.fromarray(canvas), Image.fromarray(mask)))[..., :3]


def gmic(sample: np.ndarray, side: int) -> np.ndarray:
    with tempfile.TemporaryDirectory() as folder:
        ts.save_image(Path(folder, "in.png"), sample)
        command = f"gmic srand 0 in.png syntexturize_matchpatch {side},{side} round c 0,255 o out.png"
        subprocess.run(command.split(), cwd=folder, check=True, capture_output=True)
        return ts.load_image(Path(folder, "out.png"))


def pypatchmatch(image: np.ndarray, hole: np.ndarray) -> np.ndarray:
    import patchmatch

    return np.where(hole[..., None], patchmatch.inpaint(image, hole.astype(np.uint8), patch_size=3), image)


SYNTHESIZERS = [resynthesizer] * bool(importlib.util.find_spec("resynthesizer")) + [gmic] * bool(
    shutil.which("gmic")
)
FILLERS = [pypatchmatch] * bool(importlib.util.find_spec("patchmatch"))


def save_sheet(path: Path, rows: list[list[np.ndarray]]) -> None:
    side = max(max(image.shape[:2]) for row in rows for image in row) + 6
    sheet = Image.new("RGB", (side * len(rows[0]), side * len(rows)), "white")
    for down, row in enumerate(rows):
        for across, image in enumerate(row):
            sheet.paste(Image.fromarray(image), (across * side, down * side))
    sheet.save(path)
