"""Writes every sample and the icon into the assets folder."""

from pathlib import Path

from .catalogue import SAMPLES, draw_sample
from .icon import draw_icon

ASSETS = Path(__file__).resolve().parent.parent


def main() -> None:
    (ASSETS / "samples").mkdir(exist_ok=True)
    for name in SAMPLES:
        draw_sample(name).save(ASSETS / "samples" / f"{name}.png", optimize=True)
    draw_icon().save(ASSETS / "icon.png", optimize=True)


if __name__ == "__main__":
    main()
