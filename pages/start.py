import streamlit as st

from texsynth.ui.page import open_page
from texsynth.ui.routes import page_at

with open_page("", "texsynth", "Give it a small sample, and it makes more of that texture.", "pebbles"):
    st.page_link(page_at("growing"))
