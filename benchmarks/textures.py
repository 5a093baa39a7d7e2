"""Reads a folder of real textures, whose manifest.json lists each one's file, kind and lattice."""

import argparse
import json
from pathlib import Path

import numpy as np

import texsynth as ts


def folder_argument(description: str | None) -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(description=description)
    parser.add_argument("folder", type=Path, help="textures, with a manifest.json")
    return parser


def read_textures(folder: Path, *kinds: str) -> list[tuple[dict, np.ndarray]]:
    entries = json.loads((folder / "manifest.json").read_text(encoding="utf-8"))
    return [(entry, ts.load_image(folder / entry["file"])) for entry in entries if entry["kind"] in kinds]


def middle_rgb(image: np.ndarray, side: int) -> np.ndarray:
    top, left = (max(0, (each - side) // 2) for each in image.shape[:2])
    crop = np.atleast_3d(image[top : top + side, left : left + side])[..., :3]
    return np.ascontiguousarray(crop * np.ones(3, np.uint8))
