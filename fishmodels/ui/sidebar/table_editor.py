"""The control for a parameter that is a table: type its rows, or upload them."""

import numpy as np
import pandas as pd
import streamlit as st

from fishmodels._cache import digest
from fishmodels._errors import InputError
from fishmodels._text import listing
from fishmodels.flows.tables import read_table
from fishmodels.species.core.parameters import Parameter
from fishmodels.ui import state
from fishmodels.ui.widgets import guarded, plain

Rows = tuple[tuple[float, ...], ...]


def rows_from_file(parameter: Parameter, data: bytes, name: str) -> Rows:
    table = read_table(data, name)
    columns = []
    for wanted in parameter.columns:
        heading = wanted if wanted in table.columns else table.find(wanted.split(" (")[0])
        if heading is None:
            raise InputError(
                f"{name} has no column “{wanted}”. It needs {listing(parameter.columns)}."
            )
        numbers = table.numbers(heading)
        if np.isnan(numbers).any():
            row = table.rows[int(np.isnan(numbers).argmax())]
            raise InputError(f"{name}, row {row}: “{heading}” needs a number.")
        columns.append(numbers)
    return parameter.check(np.column_stack(columns).tolist())


def edit_table(parameter: Parameter, value: Rows, tip: str, key: str) -> None:
    label = f"{parameter.label}: {parameter.show(value)}"
    if st.button(label, key=key, help=tip, icon=":material/table_edit:", width="stretch"):
        st.dialog(parameter.label, width="large")(_editor)(parameter, value, key)


def _editor(parameter: Parameter, value: Rows, key: str) -> None:
    st.markdown(plain(parameter.meaning))
    with guarded():
        file = st.file_uploader(
            plain(f"Upload a table with the columns {listing(parameter.columns)}, or type below"),
            key=f"{key}-file",
        )
        if file:
            value = rows_from_file(parameter, file.getvalue(), file.name)
        edited = st.data_editor(
            pd.DataFrame(list(value), columns=list(parameter.columns), dtype=float),
            num_rows="dynamic",
            hide_index=True,
            key=f"{key}-{digest(value)}",
        ).dropna(how="all")
        if st.button("Use this table", type="primary", key=f"{key}-use"):
            if edited.isna().any(axis=None):
                raise InputError("Fill in every cell of each row, or delete the row.")
            # A refusal is shown here, and leaves the typed rows in the open dialog.
            state.workspace().set_parameters(**{parameter.name: edited.to_numpy().tolist()})
            st.rerun()
