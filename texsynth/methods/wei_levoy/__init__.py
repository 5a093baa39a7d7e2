"""Wei and Levoy's settings. The method itself is in algorithm.py."""

from dataclasses import replace

from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.settings import SEED, TILEABLE, Choice, Integer, Values
from texsynth.methods.shared.canvas import estimate_search
from texsynth.methods.shared.levels import LEVELS
from texsynth.methods.shared.masks import AVOID
from texsynth.methods.shared.neighbourhoods import WINDOW
from texsynth.methods.wei_levoy.algorithm import synthesise_pyramid

SETTINGS = (
    replace(WINDOW, default=9),
    LEVELS,
    Choice(
        name="search",
        label="Search",
        effect="Exact compares every place in the sample. The tree asks a few questions and compares only the "
        "places that are left: quicker, and rougher.",
        default="exact",
        options={"exact": "Exact", "tree": "Tree (TSVQ)"},
    ),
    Choice(
        name="weights",
        label="Neighbours count",
        effect="When all count alike, the scan slips more often into one bland part of the sample.",
        default="gaussian",
        options={"gaussian": "More when near", "even": "All alike (paper)"},
        advanced=True,
    ),
    Integer(
        name="starts",
        label="Noises to try",
        effect="The coarsest level is tried from this many, and the one that best keeps the sample's colours is "
        "used. The paper has 1.",
        default=6,
        low=1,
        high=50,
        advanced=True,
    ),
    AVOID,
    TILEABLE,  # it always is
    SEED,
)


def _estimate_seconds(sample: Array, size: Size, settings: Values) -> float:
    if settings["search"] == "tree":
        return 0.4 + size[0] * size[1] * 1.5e-7 * settings["window"] ** 2
    return 3 * estimate_search(sample, size, settings["window"], "exact")


WEI_LEVOY = Method(
    name="wei-levoy",
    title="Scan from noise",
    settings=SETTINGS,
    run=synthesise_pyramid,
    estimate_seconds=_estimate_seconds,
)
