"""The jump map's settings. The method itself is in algorithm.py."""

from dataclasses import replace

from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Number, Values
from texsynth.methods.jump_map.algorithm import walk_jump_map
from texsynth.methods.jump_map.analysis import MOST_DESTINATIONS
from texsynth.methods.shared.masks import AVOID
from texsynth.methods.shared.neighbourhoods import WINDOW

SETTINGS = (
    Number(
        name="interval",
        label="Pixels between jumps",
        effect="How many pixels the walk copies, on average, before it jumps of its own accord. Fewer give more "
        "variety, and more broken shapes.",
        default=1000.0,
        low=50.0,
        high=1e6,
        step=50.0,
        slider_high=3000.0,
    ),
    Integer(
        name="jumps",
        label="Jumps for each pixel",
        effect="How many look-alike places are kept for each pixel. More gives more variety, and worse joins.",
        default=3,
        low=1,
        high=8,
        slider_high=8,
    ),
    replace(
        WINDOW, default=13, high=41, slider_high=31, roomy_for=lambda side: side // 8 * 2 + 1, advanced=True
    ),
    Choice(
        name="order",
        label="Order",
        effect="Along a Hilbert curve the pieces are compact. Row by row they are slanting streaks.",
        default="hilbert",
        options={"hilbert": "Hilbert curve", "rows": "Row by row"},
        advanced=True,
    ),
    AVOID,
    TILEABLE,
    SEED,
)


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    places = sample.shape[0] * sample.shape[1]
    return (
        places * (3e-6 + min(places, MOST_DESTINATIONS) * 5e-10 * settings["jumps"])
        + size[0] * size[1] * 1e-7
    )


JUMP_MAP = Method(
    name="jump-map",
    title="Jump map",
    settings=SETTINGS,
    run=walk_jump_map,
    estimate_seconds=_estimate_seconds,
)
