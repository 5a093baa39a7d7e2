"""The settings of image analogies. The method itself is in algorithm.py."""

from dataclasses import replace

from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.settings import SEED, TILEABLE, Choice, Number, Values
from texsynth.files.picture_setting import PictureSetting
from texsynth.methods.analogy.algorithm import create_analogy
from texsynth.methods.quilting import TARGET
from texsynth.methods.shared.canvas import estimate_search
from texsynth.methods.shared.levels import LEVELS
from texsynth.methods.shared.masks import AVOID
from texsynth.methods.shared.neighbourhoods import WINDOW

UNFILTERED = PictureSetting(
    name="unfiltered",
    label="Unfiltered sample",
    effect="The sample as it was before a filter. The same filter is then applied to the target.",
    covers="sample",
)
FILTER_SETTINGS = (
    UNFILTERED,
    TARGET,
    Choice(
        name="features",
        label="Compare with the target",
        effect="Brightness is first brought to the target's range, so it suits pictures that differ in colour.",
        default="colour",
        options={"colour": "By colour", "brightness": "By brightness"},
        advanced=True,
    ),
)
SETTINGS = (
    Number(
        name="kappa",
        label="Coherence (κ)",
        effect="How much worse than the best match a match may be and still win, if it continues a neighbour. "
        "More copies larger pieces; less blurs.",
        default=2.0,
        low=0.0,
        high=1000.0,
        step=0.5,
        slider_high=25.0,
    ),
    replace(WINDOW, advanced=True),
    LEVELS,
    *FILTER_SETTINGS,
    AVOID,
    TILEABLE,
    SEED,
)


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    seconds = estimate_search(sample, size, settings["window"], "exact")
    return seconds * (2 if settings["target"] is None else 3)


ANALOGY = Method(
    name="analogy",
    title="Image analogies",
    settings=SETTINGS,
    run=create_analogy,
    estimate_seconds=_estimate_seconds,
)
