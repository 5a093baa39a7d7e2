import streamlit as st

from texsynth.figures.results import overview
from texsynth.ui.controls.widgets import control_row, method_choice
from texsynth.ui.shell.page import open_page
from texsynth.ui.shell.routes import methods_without_a_page
from texsynth.ui.views import cards, sections

LEAD = "Pick a sample or drop your own picture, and get more of that texture."

with open_page("", "texsynth", LEAD, "pebbles") as page:
    top, below = st.container(), st.container()
    with below:  # drawn first, so that the cards stay if the run is refused
        st.header("See how it works", anchor=False)
        cards.page_cards()
        st.header("Experiments", anchor=False)
        cards.lesson_cards()
    with top:
        with control_row():
            method = method_choice(page.address, methods_without_a_page())
            request = sections.ask(page, method, (192, 384), up_front=["tileable"])
        sections.show_run(page, request, lambda result: overview(request.sample, request.size, result))
