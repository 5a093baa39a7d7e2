"""A sweep's axes as a link spells them, and the values worth offering for each."""

from collections.abc import Sequence

import numpy as np

from texsynth.core.errors import InputError
from texsynth.core.images import Size
from texsynth.core.settings import SEED, UNSET, Choice, Integer, Number, Setting
from texsynth.methods.shared.lattice_setting import LATTICE, NO_LATTICE
from texsynth.recipes.recipe import Recipe
from texsynth.recipes.samples import LINK_NAMES, SampleRef
from texsynth.sweeps.plan import AxisValue

DIRECTIONS = ("across", "down")
_MOST_OFFERED = 80


def to_token(value: AxisValue) -> str:
    """A value without commas. A sample is its name, then ~crop, ~scale and so on, as far as it has them."""
    if not isinstance(value, SampleRef):
        return value
    link = value.to_link()
    return "~".join(link.get(name, "").replace(",", "_") for name in LINK_NAMES).rstrip("~")


def sample_from_token(token: str) -> SampleRef:
    name, *parts = token.split("~", len(LINK_NAMES) - 1)
    link = {key: text.replace("_", ",") for key, text in zip(LINK_NAMES[1:], parts, strict=False) if text}
    return SampleRef.from_link({"sample": name, **link})


def axes_to_link(sweep: Recipe) -> dict[str, str]:
    if len(sweep.vary) > len(DIRECTIONS):
        raise InputError(
            f"This sweep varies {len(sweep.vary)} things, and the app shows two at most. "
            "Run it with texsynth sweep --recipe, or drop one of its cells here."
        )
    link: dict[str, str] = {}
    for direction, name in zip(DIRECTIONS, reversed(list(sweep.vary)), strict=False):
        link |= {direction: name, f"{direction}_values": ",".join(map(to_token, sweep.vary[name]))}
    return link


def offered_values(setting: Setting, sample_size: Size) -> tuple[list[str], list[str]]:
    """The values to tick among, and those that are ticked at first."""
    if setting is LATTICE:
        return [NO_LATTICE, UNSET], [NO_LATTICE, UNSET]
    if not isinstance(setting, Integer | Number):
        options = list(setting.options) if isinstance(setting, Choice) else ["false", "true"]
        return options, options
    usual = setting.default or max(setting.low, 2 * setting.step)
    high = setting.highest(sample_size) if isinstance(setting, Integer) else setting.high
    count = min(
        _MOST_OFFERED,
        int((min(high, setting.slider_high or 10 * usual) - setting.low) / setting.step + 1e-6) + 1,
    )
    numbers = setting.low + setting.step * np.arange(count)
    if isinstance(setting, Number):
        numbers = np.maximum(setting.low, np.round(numbers / setting.step) * setting.step)
    multiples: Sequence[float] = (0.5, 1, 1.5, 2.1) if isinstance(setting, Integer) else (0, 1, 3, 10)
    ticked = (
        numbers[:4]
        if setting is SEED
        else numbers[[abs(numbers - each * usual).argmin() for each in multiples]]
    )
    return [f"{each:g}" for each in numbers], list(dict.fromkeys(f"{each:g}" for each in ticked))
