"""Golden perch in 14 linked populations across the Basin (Todd, Wootton and Yen 2024)."""

from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from fishmodels._arrays import Floats, Ints
from fishmodels._errors import InputError
from fishmodels._text import listing
from fishmodels.engine import AnnualModel, Trajectories
from fishmodels.species.core.annual import AnnualSpecies
from fishmodels.species.core.declaration import Reach
from fishmodels.species.core.life_table import LifeTable, survival_cv
from fishmodels.species.core.outcome import Outcome, Transfer
from fishmodels.species.core.parameters import ParameterTable, Values
from fishmodels.species.core.setting import Population, Setting
from fishmodels.species.golden_perch import biology, flow_effects, variants
from fishmodels.species.golden_perch.biology import ADULT_AGE, AGES
from fishmodels.species.golden_perch.network import (
    DRIFT,
    FEMALE_ADULTS,
    MENINDEE,
    MOVES,
    POPULATIONS,
    REACHES,
    SEA,
)

_EARLY_CV = 0.20
_SURVIVAL_CV = survival_cv(AGES)
_LARVA, _FINGERLING = 1, 2


class GoldenPerch(AnnualSpecies):
    key = "golden-perch"
    name = "golden perch"
    scientific_name = "Macquaria ambigua"
    citation = "Todd, Wootton and Yen (2024)"
    order = 2
    parameters = ParameterTable.load(key)
    reaches = REACHES
    default_reach = "basin"
    first_adult_year = ADULT_AGE
    burn_in_years = 50
    uses_temperature = True
    alternatives = variants.alternatives(parameters)
    scenario_sets = (variants.TABLE_2_3,)
    presets = variants.PRESETS

    def simulated(self, reach: Reach) -> tuple[Population, ...]:
        return POPULATIONS

    def check(self, parameters: Values) -> None:
        numbers = sorted(row[0] for row in parameters["density_thresholds"])
        if numbers != list(range(1, MENINDEE + 1)):
            raise InputError(
                "Crowding thresholds (density_thresholds) must have one row for each population "
                f"from 1 to {MENINDEE}."
            )

    def life_table(self, parameters: Values, population: Population) -> LifeTable:
        return biology.life_table(parameters)

    def start(self, setting: Setting) -> Ints:
        # One population's ages, scaled, save finding the same growth rate 14 times.
        largest = FEMALE_ADULTS.max()
        ages = biology.life_table(setting.parameters).start(largest)
        sizes = FEMALE_ADULTS / largest * setting.parameters["population_scale"]
        return np.rint(np.outer(sizes, ages)).astype(np.int64)

    def model(self, setting: Setting) -> AnnualModel:
        values, rows = setting.parameters, setting.rows
        flow, noise = flow_effects.responses(setting), values["survival_variation"]
        early, survival = biology.early_survival(values)[None, None], biology.survival(values)
        low_flow = flow.low_flow[rows, :, None]
        on_young = np.repeat(low_flow, len(biology.STAGES), axis=2)
        on_young[:, :, _LARVA] *= flow.productivity[rows]
        on_young[:, MENINDEE, _FINGERLING] *= values["menindee_survival"]
        return AnnualModel(
            years=setting.years,
            populations=len(POPULATIONS),
            adult_age=ADULT_AGE,
            fecundity=biology.fecundity(values),
            survival=survival,
            survival_sd=survival * _SURVIVAL_CV * noise,
            early_survival=early,
            early_sd=early * _EARLY_CV * noise,
            spawning=flow.spawning[rows, :, None],
            early_multiplier=on_young[:, :, None],
            survival_multiplier=low_flow,
            density=biology.density(values),
            drift=flow_effects.drift(flow.drifting[rows]),
            movement=flow_effects.movement(flow.flood[rows], flow.high_flow[rows], values),
            correlation=values["shared_luck"],
        )

    def explain(self, setting: Setting, run: Trajectories, outcome: Outcome) -> Outcome:
        warnings = []
        if len(setting.record) < 5:
            warnings.append(
                "High flows are judged against the baseline's median year, and fewer than five "
                "water years give a poor measure of it. Use a longer record if you can."
            )
        if drained := _drained(setting):
            warnings.append(
                f"A scenario leaves less than half of the baseline's water in {listing(drained)}. "
                "Crowding of the young can turn smaller floods into a local gain in this model: "
                "do not rely on one."
            )
        transfers = (
            *_transfers("movement", *MOVES, run.moved * self.fish_per_female),
            *_transfers("drift", DRIFT.source, DRIFT.target, run.drifted * self.fish_per_female),
        )
        effects = tuple(flow_effects.effects(flow_effects.responses(setting)))
        return replace(outcome, effects=effects, transfers=transfers, warnings=tuple(warnings))


def _drained(setting: Setting) -> list[str]:
    ours, usual = setting.rivers, setting.baseline_rivers
    return [
        f"the {each.name}"
        for each in POPULATIONS[:MENINDEE]
        if ours[each.gauge].flow.daily.sum() < usual[each.gauge].flow.daily.sum() / 2
    ]


def _transfers(kind: str, sources: Ints, targets: Ints, fish: Floats) -> Iterator[Transfer]:
    for source, target, yearly in zip(sources, targets, fish.T, strict=True):
        to = None if target == SEA else POPULATIONS[target].key
        yield Transfer(kind, POPULATIONS[source].key, to, yearly)


SPECIES = GoldenPerch()
