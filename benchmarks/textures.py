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


def read_manifest(folder: Path) -> list[dict]:
    return json.loads((folder / "manifest.json").read_text(encoding="utf-8"))


def read_textures(folder: Path, kind: str) -> list[tuple[dict, np.ndarray]]:
    entries = [entry for entry in read_manifest(folder) if entry["kind"] == kind]
    return [(entry, ts.load_image(folder / entry["file"])) for entry in entries]


def middle_rgb(image: np.ndarray, side: int) -> np.ndarray:
    top, left = (max(0, (each - side) // 2) for each in image.shape[:2])
    crop = np.atleast_3d(image[top : top + side, left : left + side])[..., :3]
    return np.ascontiguousarray(crop * np.ones(3, np.uint8))


def is_grey(image: np.ndarray) -> bool:
    """Whether one plane holds all of the picture, however it is stored."""
    return image.ndim == 2 or bool((image == image[..., :1]).all())
