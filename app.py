"""The dashboard. `fishmodels` serves it, and so does `streamlit run app.py`."""

import streamlit as st

from fishmodels.ui import login, server

app = st.App(
    server.SHELL,
    lifespan=server.lifespan,
    secrets=login.configure(),
    middleware=login.MIDDLEWARE,
)
