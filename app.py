"""The dashboard. `fishmodels` serves it, and so does `streamlit run app.py`."""

import streamlit as st

from fishmodels.ui.server import SHELL, lifespan

app = st.App(SHELL, lifespan=lifespan)
