import streamlit as st

from texsynth.methods.tileable import MAKE_TILEABLE
from texsynth.ui.controls.widgets import control_row, method_choice
from texsynth.ui.shell.page import open_page
from texsynth.ui.shell.routes import methods_without_a_page
from texsynth.ui.views import cards, starting

LEAD = "Pick a sample or drop your own picture, and get more of that texture."
# This page is for someone who has read no paper, so a method is named by what it does.
PLAIN_TITLES = {"multiscale": "Large shapes first"}
METHODS = [*methods_without_a_page(), MAKE_TILEABLE]

with open_page("", "texsynth", LEAD, "pebbles") as page:
    top, below = st.container(), st.container()
    with below:  # drawn first, so that the cards stay if the run is refused
        st.header("See how it works", anchor=False)
        cards.page_cards()
        st.header("Experiments", anchor=False)
        cards.lesson_cards()
    with top:
        with (controls := control_row()):
            method = method_choice(
                page.address, METHODS, [PLAIN_TITLES.get(each.name, each.title) for each in METHODS]
            )
        if method is MAKE_TILEABLE:
            starting.the_picture_made_tileable(page, method, controls)
        else:
            starting.more_of_the_texture(page, method, controls)
