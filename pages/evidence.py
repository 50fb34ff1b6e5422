"""Can I trust it?"""

import streamlit as st

from fishmodels.ui import evidence

st.title("Evidence")
st.markdown(
    "fishmodels is an independent implementation of published models, whose own software, flows "
    "and some rules are not public. Here their figures stand beside ours, which this copy of "
    "fishmodels computes afresh at the default parameters. Meeting a paper shows that we have "
    "rebuilt its model, not that the model is right about a river."
)
with st.container(key="overview"):
    overview = st.empty()

species = evidence.choose_species()
figures, parameters = st.tabs(
    ["Published figures", "Parameters by basis"], key="tab", on_change="rerun", bind="query-params"
)
if figures.open:
    with figures:
        evidence.show_checks(species)
if parameters.open:
    with parameters:
        evidence.show_parameters(species)
# Last, so that the user's own species does not wait for the others.
evidence.show_overview(overview)
