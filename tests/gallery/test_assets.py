"""The committed pictures are the ones the generator draws."""

from pathlib import Path

import numpy as np
import pytest
from PIL import Image

from assets.generator.catalogue import SAMPLES, draw_sample
from assets.generator.icon import draw_icon

ASSETS = Path(__file__).resolve().parents[2] / "assets"

# Mean difference in 8-bit levels. Library versions round differently, and font rendering varies most.
TOLERANCE = 1.5
TEXT_TOLERANCE = 15


def assert_matches(path: Path, drawn: Image.Image, tolerance: float) -> None:
    with Image.open(path) as committed:
        assert (committed.mode, committed.size) == (drawn.mode, drawn.size)
        difference = np.abs(np.asarray(committed, dtype=float) - np.asarray(drawn)).mean()
    assert difference <= tolerance, f"{path.name} is out of date: run `python -m assets.generator`"


def test_the_samples_folder_holds_exactly_the_catalogue() -> None:
    assert {path.stem for path in (ASSETS / "samples").glob("*.png")} == set(SAMPLES)


@pytest.mark.parametrize("name", SAMPLES)
def test_sample_matches_the_generator(name: str) -> None:
    drawn = draw_sample(name)
    assert drawn.mode == "RGB"
    assert_matches(ASSETS / "samples" / f"{name}.png", drawn, TEXT_TOLERANCE if name == "text" else TOLERANCE)


def test_icon_matches_the_generator() -> None:
    assert_matches(ASSETS / "icon.png", draw_icon(), TOLERANCE)
