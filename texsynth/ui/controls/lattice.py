"""Controls for taking another lattice: a runner-up, a dragged arrow or typed vectors."""

import numpy as np
import streamlit as st

from texsynth.analysis.lattice.basis import Lattice, basis_of
from texsynth.analysis.lattice.survey import Survey, survey
from texsynth.core.errors import InputError
from texsynth.core.images import Array
from texsynth.core.settings import UNSET
from texsynth.figures.lattice import describe_lattice
from texsynth.methods.shared.lattice_setting import LATTICE, NO_LATTICE
from texsynth.recipes.request import Request, digest_of
from texsynth.ui.controls.widgets import control_row, keep_in_step
from texsynth.ui.shell.address import Address
from texsynth.ui.shell.session import session
from texsynth.ui.views.components import Event


def survey_for(sample: Array, detector: str = "refined") -> Survey:
    return _survey(digest_of(sample, detector), sample, detector)


@st.cache_resource(max_entries=16, show_spinner="Looking for a lattice…")
def _survey(digest: str, _sample: Array, detector: str) -> Survey:
    return survey(_sample, detector)


class LatticeChoice:
    def __init__(self, address: Address, request: Request) -> None:
        self.address, self.given = address, request.settings["lattice"]
        self.survey = survey_for(request.sample, request.settings["detector"])
        self.lattice = (
            self.survey.lattice if self.given is None else None if self.given == NO_LATTICE else self.given
        )

    def drag(self, event: Event) -> None:
        if event.get("type") != "arrow" or self.lattice is None:
            return
        vector = np.array([event["y"], event["x"]], float)
        # A hand can't drag to a fraction of a pixel, so a tip near a peak snaps to it.
        peaks = np.concatenate([self.survey.peaks, -self.survey.peaks])
        distances = np.hypot(*(peaks - vector).T)
        vector = peaks[distances.argmin()] if distances.min(initial=np.inf) < 2.5 else vector
        if self.lattice.kind == "stripes":
            self._put(np.array([vector, vector[::-1] * (1, -1) / max(np.hypot(*vector), 1e-9)]), "stripes")
        else:
            self._put(
                np.array([vector, self.lattice.v2] if event["label"] == "v1" else [self.lattice.v1, vector])
            )

    def draw(self) -> None:
        found, current = self.survey.lattice, LATTICE.to_text(self.given)
        options = {UNSET: f"**Detected:** {_with_confidence(found)}"}
        for each in self.survey.runners_up:
            options[LATTICE.to_text(_rounded(basis_of(each)))] = f"Runner-up: {_with_confidence(each)}"
        options[NO_LATTICE] = "None: take blocks from anywhere"
        options.setdefault(current, f"Your own: {describe_lattice(self.lattice)}")
        choices, typed = st.columns(2)
        bound = keep_in_step("lattice.choice", current, lambda text: self.address.put(LATTICE.name, text))
        choices.radio(
            "Lattice, as (x, y) shifts in pixels",
            list(options),
            list(options).index(current),
            format_func=options.__getitem__,
            **bound,
        )

        basis = np.eye(2) * 16 if self.lattice is None else basis_of(self.lattice)
        with typed:
            st.markdown("Or type the vectors:")
            for vector in (0, 1):
                with control_row():
                    self._number(basis, vector, 1)
                    self._number(basis, vector, 0)

    def _number(self, basis: Array, vector: int, axis: int) -> None:
        def put(value: float) -> None:
            changed = basis.copy()
            changed[vector, axis] = value
            self._put(changed)

        label = f"v{vector + 1}: {'yx'[axis]}"
        shown = round(float(basis[vector, axis]), 2) + 0.0
        bound = keep_in_step(f"lattice.{label}", shown, put)
        st.number_input(label, value=shown, step=0.5, format="%.2f", width=140, **bound)

    def _put(self, basis: Array, kind: str = "lattice") -> None:
        try:
            self.address.put(LATTICE.name, LATTICE.to_text(_rounded(basis, kind)))
        except InputError as error:
            session().problems[:] = [str(error)]


def _rounded(basis: Array, kind: str = "lattice") -> Lattice:
    return Lattice(np.round(basis[0], 3), np.round(basis[1], 3), kind)


def _with_confidence(lattice: Lattice | None) -> str:
    return describe_lattice(lattice) + ("" if lattice is None else f", confidence {lattice.confidence:.0%}")
