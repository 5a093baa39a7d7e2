"""streamlit run app.py"""

import streamlit as st

from texsynth.ui.shell import server

app = st.App(server.NAVIGATION_SCRIPT, lifespan=server.lifespan, on_script_error=server.apologise)
