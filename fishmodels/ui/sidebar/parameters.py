"""Controls generated from the species' parameter table."""

import math
from itertools import groupby
from typing import Any

import streamlit as st

from fishmodels.species.core.parameters import BASES, Parameter
from fishmodels.study.document import Study, subject, years_of
from fishmodels.ui import state
from fishmodels.ui.sidebar.table_editor import edit_table
from fishmodels.ui.widgets import bound, lazy_expander, plain


def render() -> None:
    study = state.study()
    species = subject(study)[0]
    with st.container(horizontal=True, vertical_alignment="center", wrap=False):
        st.subheader("Parameters", width="stretch")
        st.button(
            f"Reset {len(study.parameters)} changed" if study.parameters else "Reset",
            key="reset",
            icon=":material/restart_alt:",
            disabled=not study.parameters,
            on_click=state.change,
            kwargs={"parameters": {}},
        )
    shown = [row for row in species.parameters if not row.hidden]
    for row in shown:
        if row.featured:
            _control(row, study)
    order = list(dict.fromkeys(row.group for row in shown))
    rest = sorted((row for row in shown if not row.featured), key=lambda r: order.index(r.group))
    for group, members in groupby(rest, key=lambda row: row.group):
        rows = list(members)
        changed = any(row.name in study.parameters for row in rows)
        section = lazy_expander(
            group, f"group-{species.key}-{group}", ":material/edit:" if changed else None
        )
        if section.open:
            with section:
                for row in rows:
                    _control(row, study)
    for preset in species.presets:
        st.button(
            f"Use {preset.name}",
            key=f"preset-{preset.name}",
            width="stretch",
            on_click=state.attempt,
            args=(state.workspace().set_parameters,),
            kwargs=dict(preset.parameters),
        )


def _control(row: Parameter, study: Study) -> None:
    species, reach = subject(study)
    default, basis = row.default_at(reach.key), row.basis_at(reach.key)
    value = study.parameters.get(row.name, default)
    label = f"{row.label} ({row.unit})" if row.unit else row.label
    key = f"parameter-{species.key}-{row.name}"

    def set_to(new: Any) -> None:
        state.attempt(state.workspace().set_parameters, **{row.name: new})

    tip = plain(f"{row.meaning} The default is {BASES[basis]}. Source: {row.source}.")
    with st.container(key=f"control-{row.name}", gap="xxsmall"):
        match row.kind:
            case "switch":
                st.toggle(label, help=tip, **bound(key, value, set_to))
            case "choice":
                words = row.options.__getitem__
                st.selectbox(
                    label, row.options, format_func=words, help=tip, **bound(key, value, set_to)
                )
            case "choices" | "years":
                years = sorted({*range(1, years_of(study) + 1), *value}) if not row.options else ()
                st.multiselect(
                    label,
                    row.options or years,
                    format_func=lambda option: row.options.get(option, str(option)),
                    placeholder="None",
                    select_all=False,
                    help=tip,
                    **bound(key, list(value), set_to),
                )
            case "table":
                edit_table(row, value, tip, key)
            case _:
                st.slider(
                    label, **_scale(row, value, default), help=tip, **bound(key, value, set_to)
                )
        note = plain(f"Default {row.show(default)}, {basis}")
        if row.name in study.measured:
            note = f":blue-badge[your estimate] {note}"
        elif value != default:
            note = f":orange-badge[changed] {note}"
        if any(row.name in scenario.parameters for scenario in study.scenarios):
            note += ". Some scenarios set their own"
        st.caption(note)


def _scale(row: Parameter, value: float, default: float) -> dict[str, Any]:
    """The slider's span stretches to hold a value that a study or a fit has set."""
    low, high = row.slider or row.bounds
    step = row.step or 10 ** math.floor(math.log10((high - low) / 50))
    low, high = min(low, value, default), max(high, value, default)
    if row.kind == "integer":
        whole = {"min_value": int(low), "max_value": int(high), "step": max(int(step), 1)}
        return {**whole, "format": "localized"}
    decimals = max(len(f"{each:.6f}".rstrip("0").partition(".")[2]) for each in (step, default))
    spans = {"min_value": float(low), "max_value": float(high), "step": float(step)}
    return {**spans, "format": f"%.{decimals}f" if decimals else "localized"}
