"""The settings of Wang tiles. The method itself is in algorithm.py."""

from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Number, Values
from texsynth.methods.shared.masks import AVOID
from texsynth.methods.wang.algorithm import lay_wang_tiles

SETTINGS = (
    Integer(
        name="colours",
        label="Edge colours",
        effect="Two colours each way make 8 tiles, and three make 27, which repeat less plainly.",
        default=2,
        low=2,
        high=4,
        slider_high=4,
    ),
    Integer(
        name="tile_size",
        label="Tile size",
        effect="The side of a tile. A pattern stays in step only if a tile holds whole repeats of it.",
        default=None,
        unset_means="From the sample",
        low=12,
        high=1024,
        largest_for=lambda side: side,
    ),
    Integer(
        name="tries",
        label="Tries",
        effect="How many sets of tiles may be cut in search of a good one. More gives fainter diamonds.",
        default=40,
        low=1,
        high=1000,
        advanced=True,
    ),
    Number(
        name="good_enough",
        label="Good enough",
        effect="The search ends at a set whose error along the cuts is under this share of the tiles' variance.",
        default=0.05,
        low=0.0,
        high=2.0,
        step=0.01,
        advanced=True,
    ),
    Choice(
        name="diamonds",
        label="Pick the diamonds",
        effect="At random, as in the paper, they seldom fit a regular pattern.",
        default="matched",
        options={"matched": "To match each other", "random": "At random (paper)"},
        advanced=True,
    ),
    AVOID,
    TILEABLE,
    SEED,
)


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    return (
        settings["tries"] * settings["colours"] ** 2 * (4e-4 + 1e-8 * sample.size) + size[0] * size[1] * 3e-8
    )


WANG = Method(
    name="wang", title="Wang tiles", settings=SETTINGS, run=lay_wang_tiles, estimate_seconds=_estimate_seconds
)
