"""How many must we release for the risk to stay under a limit?"""

import streamlit as st

from fishmodels.analysis.releases import RELEASES, ReleasePlan, can_release, releases_needed
from fishmodels.analysis.summary import Comparison
from fishmodels.charts.releases import release_curves
from fishmodels.study.document import Study, parameters_of
from fishmodels.ui.widgets import chart_grid, plain, show_chart

TITLE = "How many must we release?"
applies = can_release

_START, _YEARS = "initial_females", "release_years"


def render(comparison: Comparison) -> None:
    study, threshold, limit = _question(comparison)
    with st.spinner("Trying different numbers…"):
        plans = releases_needed(study, threshold, limit)
    with chart_grid():
        with st.container(key="releases-answer"):
            for plan, scenario in zip(plans, study.scenarios, strict=True):
                years = parameters_of(study, scenario).get(_YEARS)
                st.markdown(_answer(plan, comparison.unit, years))
            st.caption(
                f"From {plans[0].replicates:,} replicates; ± is the simulation's precision only. "
                "The answer leans heavily on how many released fish establish, and on survival in "
                "the first year. Try lower values of both in the sidebar, and allow a margin."
            )
        x_title = comparison.run.species.parameters[RELEASES].label
        show_chart(release_curves(plans, limit, x_title, comparison.run.label), "releases")


def _question(comparison: Comparison) -> tuple[Study, int, float]:
    """The study to search on, the threshold, and the limit on the chance of falling to it."""
    study, table = comparison.run.study, comparison.run.species.parameters
    values, (first, last), asked = parameters_of(study), comparison.window, {}

    def number(label: str, low: float, high: float, value: float, key: str) -> float:
        return st.number_input(
            label, low, high, value, key=f"release-{key}", width=190, persist_state="session"
        )

    with st.container(horizontal=True, vertical_alignment="bottom"):
        limit = number("Keep the chance under (%)", 0.5, 50.0, 5.0, "limit")
        threshold = number(plain(f"of falling to ({comparison.unit})"), 0, 10**8, 50, "threshold")
        if _YEARS in table:
            years = min(max(values[_YEARS], 1), last)
            asked[_YEARS] = number("releasing for (years)", 1, last, years, f"for-{years}-{last}")
            # Until the releases end, a new population is small by design.
            first = max(first, years) if first == 1 else first
        first = number(f"from this year to year {last}", 1, last, first, f"from-{first}-{last}")
        if values.get(_START) and st.toggle(
            "The site starts empty", True, key="release-empty", persist_state="session"
        ):
            asked[_START] = 0
    scenarios = [each.replace(parameters=each.parameters | asked) for each in study.scenarios]
    return study.replace(scenarios=scenarios, window=(first, last)), int(threshold), limit / 100


def _answer(plan: ReleasePlan, unit: str, years: int | None) -> str:
    name, risk = plain(plan.scenario), f"{plan.risk:.1%} ± {100 * plan.precision:.1f}"
    if plan.needed is None:
        return (
            f"{name}: **no number is enough.** However many are released, the risk stays at "
            f"{risk}. Release for more years, or lessen the threats."
        )
    if plan.needed == 0:
        return f"{name}: **none are needed.** The risk is already {risk}."
    total = f" ({plan.needed * years:,} in all)" if years and years > 1 else ""
    return f"{name}: **{plan.needed:,} {unit} a year**{total}, for a risk of {risk}."
