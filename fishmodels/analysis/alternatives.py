"""The change under each of a species' alternative assumptions: the doubt about the model."""

from collections.abc import Mapping
from dataclasses import dataclass

from fishmodels.analysis.summary import Change, Comparison, Statistic, compare
from fishmodels.study.document import parameters_of
from fishmodels.study.running import run_study

# Pairing makes this many precise enough for a range, and it arrives four times sooner.
REPLICATES = 256


@dataclass(frozen=True)
class Alternative:
    name: str
    changes: tuple[Mapping[Statistic, Change], ...]  # one for each scenario


def alternatives(comparison: Comparison) -> tuple[Alternative, ...]:
    """The study's own assumptions are always among them."""
    study = comparison.run.study
    current = parameters_of(study)
    own = tuple(scenario.change for scenario in comparison.scenarios)
    if all(scenario.against is None for scenario in comparison.scenarios):
        return ()
    found = []
    for variant in comparison.run.species.alternatives:
        varied = study.replace(
            parameters={**study.parameters, **variant.parameters},
            replicates=min(study.replicates, REPLICATES),
        )
        if parameters_of(varied) == current:
            found.append(Alternative(variant.name, own))
        else:
            theirs = compare(run_study(varied, details=False), comparison.reach)
            found.append(Alternative(variant.name, tuple(s.change for s in theirs.scenarios)))
    if not any(alternative.changes is own for alternative in found):
        found.insert(0, Alternative("This study's assumptions", own))
    return tuple(found)


def span(
    alternatives: tuple[Alternative, ...], scenario: int, statistic: Statistic
) -> tuple[float, float] | None:
    """The lowest and highest percentage change, where there are two or more."""
    percents = [each.changes[scenario][statistic].percent for each in alternatives]
    known = [percent for percent in percents if percent is not None]
    return (min(known), max(known)) if len(known) > 1 else None
