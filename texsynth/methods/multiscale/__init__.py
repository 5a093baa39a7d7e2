"""The settings of coarse to fine. The method itself is in algorithm.py."""

from texsynth.analysis.lattice.survey import DETECTOR
from texsynth.core.images import Array, Size
from texsynth.core.method import Method
from texsynth.core.settings import SEED, TILEABLE, Integer, Number, Switch, Values
from texsynth.matching.nearest import PATCH
from texsynth.methods.multiscale.algorithm import optimise_texture
from texsynth.methods.multiscale.pyramid import usual_scales
from texsynth.methods.shared.lattice_setting import LATTICE
from texsynth.methods.shared.masks import AVOID, smooth_by_default

SETTINGS = (
    Integer(
        name="scales",
        label="Scales",
        effect="Each further scale doubles the size of the shapes that are kept, and of the pieces that are copied.",
        default=None,
        unset_means="Auto",
        low=1,
        high=8,
        largest_for=lambda side: max(1, (side // PATCH).bit_length()),
    ),
    Number(
        name="variety",
        label="Variety",
        effect="More uses all parts of the sample evenly; less favours the parts that join most smoothly.",
        default=0.5,
        low=0.0,
        high=10.0,
        step=0.25,
        slider_high=3.0,
    ),
    Switch(
        name="smooth",
        label="Blend the joins",
        effect="Off uses only the sample's own colours, which suits pixel art and line drawings.",
        default=True,
        advanced=True,
    ),
    LATTICE,
    DETECTOR,
    AVOID,
    TILEABLE,
    SEED,
)


def estimate_multiscale(sample: Array, size: Size, settings: Values) -> float:
    pixels, scales = size[0] * size[1], settings.get("scales") or usual_scales(sample)
    return 0.02 + 4e-7 * sample.size + pixels * (1e-6 + 6e-6 / 4 ** (scales - 1))


MULTISCALE = Method(
    name="multiscale",
    title="Coarse to fine",
    settings=SETTINGS,
    run=optimise_texture,
    estimate_seconds=estimate_multiscale,
    defaults_for=smooth_by_default,
)
