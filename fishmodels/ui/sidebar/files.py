"""Uploading flow files and studies, and taking them from the host's library."""

import streamlit as st

from fishmodels._text import listing
from fishmodels.flows.library import library_records, library_studies, read_library_file
from fishmodels.study.document import parse
from fishmodels.ui import catalogue, state
from fishmodels.ui.sidebar.scenarios import suggest_temperature
from fishmodels.ui.widgets import bound, plain


def render() -> None:
    upload("Upload flows, temperatures or a study", "sidebar")
    if library := [*library_studies(), *library_records()]:
        st.selectbox(
            "Or take one from the library",
            library,
            placeholder="Choose a file",
            **bound("library", None, _from_library),
        )
    _guide()


def upload(label: str, place: str) -> None:
    """An uploader that hands its files to the workspace and then empties itself."""
    key = f"upload-{place}-{st.session_state.get('uploads', 0)}"

    def take() -> None:
        st.session_state["uploads"] = st.session_state.get("uploads", 0) + 1
        # A study goes last, because it may name the files that came with it.
        for file in sorted(st.session_state[key], key=lambda file: _is_study(file.name)):
            state.attempt(_add, file.name, file.getvalue())
        suggest_temperature()

    st.file_uploader(
        label,
        accept_multiple_files=True,
        key=key,
        on_change=take,
        help="Gauge exports, river-model output, or any table of dates and values, as CSV or "
        "Excel; or a saved study. Only you can see your uploads.",
    )


def _is_study(name: str) -> bool:
    return ".toml" in name.lower()


def _add(name: str, data: bytes) -> None:
    workspace = state.workspace()
    if _is_study(name):
        workspace.use(parse(data, name))
    else:
        workspace.add_file(name, data)


def _from_library(name: str | None) -> None:
    if name and state.attempt(lambda: _add(name, read_library_file(name))):
        suggest_temperature()


def _guide() -> None:
    """Say what was read, until it is put to use."""
    workspace = state.workspace()
    used = {source.file for each in workspace.study.scenarios for source in each.sources}
    used_data = {workspace.files[name] for name in used if name}
    waiting = {
        file: series
        for file, series in catalogue.series_by_file(workspace, "flow").items()
        if workspace.files[file] not in used_data
    }
    if waiting and not used:
        count = sum(map(len, waiting.values()))
        offered = catalogue.scenarios(workspace).values()
        usable = any(source.file in waiting for each in offered for source in each.flow_sources)
        step = (
            "Choose the baseline under Scenarios, then the others."
            if usable
            else "None has a gauge number of this model: choose the one reach that it belongs to."
        )
        st.info(plain(f"Read {count} flow series from {listing(waiting, most=4)}. {step}"))
    elif workspace.files:
        st.caption(plain(f"Loaded: {listing(workspace.files, most=4)}."))
