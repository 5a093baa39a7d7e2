"""What one browser tab remembers from page to page."""

from dataclasses import dataclass, field

import streamlit as st

from texsynth.samples import SampleRef
from texsynth.ui.uploads import Upload

# These describe places in the sample, so they mean nothing once it changes.
_TIED_TO_SAMPLE = ("pixel", "lattice", "sample_map", "hole", "invert", "guide", "lesson")


@dataclass
class Session:
    sample: SampleRef | None = None  # until one is chosen, each page opens on its own favourite
    uploads: dict[str, Upload] = field(default_factory=dict)  # by digest, oldest first
    pages: dict[str, dict[str, str]] = field(default_factory=dict)  # by path: settings as a link spells them
    page: str | None = None

    # Kept until the user next changes something.
    problems: list[str] = field(default_factory=list)
    news: list[str] = field(default_factory=list)
    linked_names: set[str] = field(default_factory=set)
    cancelled: set[str] = field(default_factory=set)

    approved: set[str] = field(default_factory=set)  # long runs that may go ahead
    addresses: list[tuple[float, dict[str, str]]] = field(default_factory=list)  # lately written, and when
    destination: str | None = None  # a page to switch to
    uploader_number: int = 0
    undo: dict[str, list[str | None]] = field(default_factory=dict)  # a painted setting's earlier texts

    def note_change(self) -> None:
        for memory in (self.problems, self.news, self.linked_names, self.cancelled):
            memory.clear()

    def choose_sample(self, sample: SampleRef, also_forget: tuple[str, ...] = ()) -> None:
        self.note_change()
        self.sample = sample
        self.undo.clear()
        for texts in self.pages.values():
            for name in (*_TIED_TO_SAMPLE, *also_forget):
                texts.pop(name, None)

    def open(self, path: str, texts: dict[str, str], sample: SampleRef | None = None) -> None:
        """Go to a page, with these settings in place of those that it had."""
        self.note_change()
        if sample is not None and sample != self.sample:
            self.choose_sample(sample)
        self.pages[path], self.linked_names = dict(texts), set(texts)
        self.destination = path


def session() -> Session:
    if "texsynth" not in st.session_state:
        st.session_state["texsynth"] = Session()
    return st.session_state["texsynth"]
