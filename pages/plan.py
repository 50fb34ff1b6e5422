"""I hold some water. When and how should I deliver it?"""

import streamlit as st

from fishmodels.study.document import subject
from fishmodels.ui import planning, state

study = state.study()
species, reach = subject(study)
with st.container(horizontal=True, vertical_alignment="bottom"):
    st.title("Plan watering", width="stretch")
    state.choose_statistic()
st.caption(f"When and how should you deliver your water? {species.title}, {reach.name}.")

if done := planning.search(study, planning.ask_terms(study)):
    planning.show(done.result, done.stale)
