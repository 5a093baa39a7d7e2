from contextlib import nullcontext

import streamlit as st

from texsynth.ui.controls.sweep import ask_for_sweep
from texsynth.ui.shell.page import open_page
from texsynth.ui.views import sections
from texsynth.ui.views.comparison import Comparison

LEAD = "Change one or two things, and see the results side by side."

with open_page("compare", "Compare", LEAD, "brick_wall") as page:
    # In an experiment the controls are folded away, so that its pictures fit on the screen.
    with st.expander("Change the experiment") if "lesson" in page.address.texts else nullcontext():
        sweep = ask_for_sweep(page)
    comparison = Comparison(page, sweep)
    comparison.offer_downloads()
    sections.tabs(
        page,
        {
            "Measures": comparison.show_measures,
            "Garbage map": comparison.show_garbage,
            "Wipe between two": comparison.show_wipe,
        },
    )
