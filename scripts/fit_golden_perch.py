"""Fit the golden perch values that the report does not print: python -m scripts.fit_golden_perch

On the illustrative flows with environmental water, and in the report's base case:

- each crowding threshold makes its population's mean female adults those of Table A.2;
- the spawning floor, the productivity slope and the crowding of young fish meet two results of
  section 3.2. Two results cannot settle three values, so the fit takes the solution nearest to
  its starting values.

With --write it puts the values in data/species/golden-perch.toml.
"""

import argparse
import re
from typing import Any

import numpy as np
from scipy.optimize import least_squares

from fishmodels._arrays import Floats
from fishmodels._paths import DATA
from fishmodels.species.golden_perch.network import FEMALE_ADULTS, NORTHERN, RIVERINE
from fishmodels.species.golden_perch.variants import TABLE_2_3, TABLE_2_3_ROWS
from fishmodels.study.document import Study, window_of
from fishmodels.study.running import run_study

START = {"spawning_floor": 0.02, "productivity_slope": 0.8, "young_density_strength": 0.05}
# The scenario, its populations, and the published percentage change in expected mean adults.
TARGETS = (("Sp-", ~NORTHERN, -22.0), ("LF-", NORTHERN, -48.0))
# Moving a value by a factor of e costs as much as missing a result by this many points.
PULL = 1.0
# Not the default seed, so that the Evidence page checks the fit on other luck.
SEED, REPLICATES = 2024, 128


def mean_females(parameters: dict[str, Any]) -> Floats:
    study = Study(
        species="golden-perch",
        seed=SEED,
        replicates=REPLICATES,
        parameters={**TABLE_2_3.parameters, **parameters},
        scenario=[{"name": "With water", "flow": {"example": "with-water"}}],
    )
    adults = run_study(study, details=False).outcomes[0].adults
    return adults[window_of(study)[0] :].mean(axis=(0, 2)) / 2


def with_thresholds(parameters: dict[str, Any], thresholds: Floats) -> dict[str, Any]:
    """Refine `thresholds` in place. Adults are nearly proportional to their threshold."""
    for _ in range(40):
        rows = [[number, float(each)] for number, each in enumerate(thresholds, 1)]
        parameters = {**parameters, "density_thresholds": rows}
        short = FEMALE_ADULTS[RIVERINE] / mean_females(parameters)[RIVERINE]
        refined = np.clip(thresholds * short, 0.05, 5)
        if np.allclose(refined, thresholds, rtol=3e-4):
            break
        thresholds[:] = refined
    return parameters


def changes(parameters: dict[str, Any]) -> Floats:
    base = mean_females(parameters)
    varied = [
        mean_females({**parameters, **TABLE_2_3_ROWS[code].parameters})[where].sum()
        / base[where].sum()
        for code, where, _ in TARGETS
    ]
    return 100 * (np.array(varied) - 1)


def fit() -> dict[str, Any]:
    thresholds = np.full(RIVERINE.sum(), 0.7)

    def values(shift: Floats) -> dict[str, float]:
        factors = np.exp(shift - 1)
        return {name: START[name] * float(by) for name, by in zip(START, factors, strict=True)}

    def misses(shift: Floats) -> Floats:
        ours = changes(with_thresholds(values(shift), thresholds))
        return np.concatenate([ours - [target for *_, target in TARGETS], PULL * (shift - 1)])

    # Shifts are counted from 1, because the solver's steps are relative to them.
    best = least_squares(misses, np.ones(len(START)), diff_step=0.05, bounds=(-2, 3.3), max_nfev=20)
    rounded = {
        name: round(value, 3 if value < 0.2 else 2) for name, value in values(best.x).items()
    }
    rows = with_thresholds(rounded, thresholds)["density_thresholds"]
    return {**rounded, "density_thresholds": [[number, round(each, 3)] for number, each in rows]}


def write(fitted: dict[str, Any]) -> None:
    path = DATA / "species" / "golden-perch.toml"
    text = path.read_text(encoding="utf-8")
    for name, value in fitted.items():
        text = re.sub(rf"(\[{name}\]\n(?:.+\n)*?default = ).*", rf"\g<1>{value}", text, count=1)
    path.write_text(text, encoding="utf-8")


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--write", action="store_true", help="update the parameter table")
    arguments = parser.parse_args()
    fitted = fit()
    for name, value in fitted.items():
        print(f"{name} = {value}")
    for (code, _, published), ours in zip(TARGETS, changes(fitted), strict=True):
        print(f"{code}: {ours:+.1f}% against the published {published:+.0f}%")
    sizes = mean_females(fitted)[RIVERINE] / FEMALE_ADULTS[RIVERINE]
    print("Mean female adults over Table A.2:", np.round(sizes, 2))
    if arguments.write:
        write(fitted)


if __name__ == "__main__":
    main()
