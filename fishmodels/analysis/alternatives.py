"""The change under each of a species' alternative assumptions: the doubt about the model."""

from collections.abc import Mapping
from dataclasses import dataclass

from fishmodels.analysis.summary import Change, Comparison, Statistic, compare, compared_with
from fishmodels.species.core.parameters import Values
from fishmodels.study.document import Study, parameters_of
from fishmodels.study.running import run_study

# Pairing makes this many precise enough for a range, and it arrives four times sooner.
REPLICATES = 256
OWN_ASSUMPTIONS = "This study's assumptions"


@dataclass(frozen=True)
class Alternative:
    name: str
    # By scenario. One is absent if the assumption is the very thing that it is compared on.
    changes: Mapping[int, Mapping[Statistic, Change]]


def assuming(study: Study, values: Values) -> Study:
    """The study with these values in every scenario, whatever each had set for itself."""
    scenarios = [
        each.replace(parameters={k: v for k, v in each.parameters.items() if k not in values})
        for each in study.scenarios
    ]
    return study.replace(parameters={**study.parameters, **values}, scenarios=scenarios)


def alternatives(comparison: Comparison) -> tuple[Alternative, ...]:
    """The study's own assumptions are always among them."""
    study, species = comparison.run.study, comparison.run.species
    pairs = {at: to for at, to in enumerate(compared_with(study)) if to is not None}
    current = [parameters_of(study, scenario) for scenario in study.scenarios]
    own = {at: comparison.scenarios[at].change for at in pairs}
    found = []
    for variant in species.alternatives:
        values = species.parameters.check(variant.parameters)
        set_to = [{name: each[name] for name in values} for each in current]
        agreed = [at for at, to in pairs.items() if set_to[at] == set_to[to]]
        if not agreed:
            continue
        result = comparison
        if any(each != values for each in set_to):
            varied = assuming(study, values).replace(replicates=min(study.replicates, REPLICATES))
            result = compare(run_study(varied, details=False), comparison.reach)
        found.append(Alternative(variant.name, {at: result.scenarios[at].change for at in agreed}))
    if pairs and not any(each.changes == own for each in found):
        found.insert(0, Alternative(OWN_ASSUMPTIONS, own))
    return tuple(found)


def span(
    alternatives: tuple[Alternative, ...], scenario: int, statistic: Statistic
) -> tuple[float, float] | None:
    """The lowest and highest percentage change, where there are two or more."""
    changes = [
        each.changes[scenario][statistic] for each in alternatives if scenario in each.changes
    ]
    known = [change.percent for change in changes if change.percent is not None]
    return (min(known), max(known)) if len(known) > 1 else None
