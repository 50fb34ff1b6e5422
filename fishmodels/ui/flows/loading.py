"""The ways in for real flows: an upload, a gauge download, or the host's library."""

from collections.abc import Sequence
from functools import partial

import streamlit as st

from fishmodels import _settings
from fishmodels._errors import InputError
from fishmodels.flows.gauges import Gauge
from fishmodels.flows.library import library_records
from fishmodels.flows.writing import to_csv
from fishmodels.ui import state
from fishmodels.ui.flows import view
from fishmodels.ui.sidebar.files import upload
from fishmodels.ui.sidebar.scenarios import suggest_temperature
from fishmodels.ui.widgets import plain
from fishmodels.ui.workspace import gauges_of


def render(at: Gauge) -> None:
    with st.grid(2, min_column_width=380, gap="medium"):
        with st.container():
            upload("Upload flow or temperature files, just as they are", "flows")
            if library_records():
                st.caption("Your organisation's library of files is in the sidebar.")
        with st.container(key="gauge-download"):
            wanted = _download_form(at)
    if wanted:
        _download(wanted)
    arrived, notes, failures = st.session_state.pop("flows-downloaded", ([], [], []))
    for failure in failures:
        st.error(plain(failure), icon=":material/error:")
    if arrived:
        st.success(plain(f"Downloaded {'; '.join(arrived)}."), icon=":material/check:")
    view.show_notes(notes)


def _download_form(at: Gauge) -> list[str]:
    """The gauges that the user has just asked for."""
    if _settings.download_url() is None:
        st.caption(
            "Gauge downloads are switched off here. Export a record from the Bureau of "
            "Meteorology's Water Data Online or your state's portal, and upload it."
        )
        return []
    gauges = gauges_of(state.study())
    with st.form("flows-download", border=False):
        number = st.text_input(
            "Or download a gauge from the Bureau of Meteorology",
            at.number if view.has_record(at.number) else "",
            max_chars=20,
            placeholder="Its number, such as 410005",
            help="Daily flow and water temperature, for the whole record, from Water Data Online.",
        )
        with st.container(horizontal=True):
            one = st.form_submit_button("Download this gauge", icon=":material/cloud_download:")
            every = len(gauges) > 1 and st.form_submit_button(f"Download all {len(gauges)} gauges")
    return [number] if one else list(gauges) if every else []


def _download(numbers: Sequence[str]) -> None:
    from fishmodels.flows.download import ServiceError, fetch_gauge

    bar = st.progress(0.0, "Asking Water Data Online")

    def show(done: int, share: float, words: str) -> None:
        bar.progress((done + share) / len(numbers), plain(f"{numbers[done]}: {words}"))

    arrived, failures = [], []
    notes: list[str] = []
    for done, number in enumerate(numbers):
        try:
            download = fetch_gauge(number, progress=partial(show, done))
            state.workspace().add_file(f"Gauge {download.gauge}.csv", to_csv(download.series))
        except InputError as error:
            failures.append(str(error))
            # The other gauges would wait through the same failure.
            if isinstance(error, ServiceError):
                break
        else:
            arrived.append(f"{download.gauge} {download.station_name}".strip())
            notes += download.warnings
    suggest_temperature()
    st.session_state["flows-downloaded"] = arrived, notes, failures
    # The sidebar was drawn before the files arrived.
    st.rerun()
