"""The lattice as a setting of the near-regular methods."""

from dataclasses import dataclass
from typing import Any, ClassVar

import numpy as np

from texsynth.analysis.lattice.basis import Lattice
from texsynth.analysis.lattice.survey import survey
from texsynth.core.errors import InputError
from texsynth.core.images import Array, Size
from texsynth.core.settings import Setting, Values
from texsynth.methods.shared.masks import usable_or_none

NO_LATTICE = "none"


@dataclass(frozen=True, kw_only=True)
class LatticeSetting(Setting):
    """In text it's x1,y1,x2,y2, with ",stripes" after it for stripes; or "auto", or "none"."""

    has_widget: ClassVar[bool] = False

    def check(self, value: Any, sample_size: Size) -> Lattice | str:
        if isinstance(value, Lattice) or (isinstance(value, str) and value == NO_LATTICE):
            return value
        if isinstance(value, tuple | list | np.ndarray) and np.iterable(value) and len(value) == 2:
            return Lattice(*value)
        raise self._refuse(value, "two vectors that point different ways (as text: x1,y1,x2,y2), or 'none'")

    def _read(self, text: str) -> Lattice:
        numbers = text.removesuffix(",stripes")
        x1, y1, x2, y2 = map(float, numbers.split(","))
        return Lattice(np.array([y1, x1]), np.array([y2, x2]), "lattice" if numbers == text else "stripes")

    def _write(self, value: Any) -> str:
        if not isinstance(value, Lattice):
            return str(value)
        numbers = [str(float(number)).removesuffix(".0") for number in (*value.v1[::-1], *value.v2[::-1])]
        return ",".join(numbers + (["stripes"] if value.kind == "stripes" else []))


LATTICE = LatticeSetting(
    name="lattice",
    label="Lattice",
    effect="The two shifts that carry the pattern onto itself, as x1,y1,x2,y2; or none, to ignore any pattern.",
    default=None,
    unset_means="Detected",
    advanced=True,
)


def lattice_for(sample: Array, settings: Values) -> Lattice | None:
    given = settings["lattice"]
    if given is None:
        return survey(sample, settings["detector"], usable_or_none(sample, settings)).lattice
    return given if isinstance(given, Lattice) else None


def refuse_if_given(settings: Values, sample_size: Size) -> None:
    """A detected lattice that is too coarse is worked around. One that the user gave is an error."""
    if settings["lattice"] is not None:
        raise InputError(
            f"The lattice {LATTICE.to_text(settings['lattice'])[:60]} is too coarse for this {sample_size[1]} × "
            f"{sample_size[0]} sample, which doesn't hold a whole tile of it. Shorten the vectors, or crop more."
        )
