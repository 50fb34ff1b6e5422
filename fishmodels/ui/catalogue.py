"""The scenarios and temperatures that a user can pick from: examples, and series in their files."""

from collections import Counter
from collections.abc import Iterator
from pathlib import PurePath

from fishmodels._errors import InputError
from fishmodels.flows.series import DailySeries, Kind
from fishmodels.study.document import Study, subject
from fishmodels.study.scenario import (
    LONGEST_NAME,
    Scenario,
    Source,
    example_flows,
    example_scenarios,
)
from fishmodels.study.sources import gauge_of, record_of
from fishmodels.ui.workspace import Workspace, gauges_of


def series_by_file(workspace: Workspace, kind: Kind) -> dict[str, list[DailySeries]]:
    found = {}
    for name in workspace.files:
        try:
            record = record_of(workspace.source(name), workspace.files)
        except InputError:
            # A study's file may be readable only with that study's overrides.
            continue
        if series := [each for each in record.series if each.kind == kind]:
            found[name] = series
    return found


def scenarios(workspace: Workspace) -> dict[str, Scenario]:
    """By name. What the user has edited or built goes before the untouched series."""
    study = workspace.study
    offered = {each.name: each for each in _from_files(workspace)}
    offered |= {each.name: each for each in _examples(study)}
    offered |= workspace.known.get(gauges_of(study), {})
    return offered | {each.name: each for each in study.scenarios}


def _examples(study: Study) -> tuple[Scenario, ...]:
    gauge = gauges_of(study)[0]
    return (*example_scenarios(subject(study)[0], gauge), *example_flows(gauge))


def temperatures(workspace: Workspace) -> dict[str, Source]:
    """By label. For a model of several gauges, a file with several of them is one choice."""
    gauges, offered = gauges_of(workspace.study), {}
    for file, series in series_by_file(workspace, "temperature").items():
        if len(series) == 1 or sum(gauge_of(each, gauges) is not None for each in series) > 1:
            offered[file] = workspace.source(file, series[0].name if len(series) == 1 else None)
        else:
            offered |= {f"{s.name} ({file})": workspace.source(file, s.name) for s in series}
    return offered


def _from_files(workspace: Workspace) -> Iterator[Scenario]:
    study = workspace.study
    gauges = gauges_of(study)
    here = list(dict.fromkeys(population.gauge for population in subject(study)[1].populations))
    taken = {each.name for each in _examples(study)}

    def name(wanted: str, file: str) -> str:
        wanted = (f"{wanted} ({file})" if wanted in taken else wanted)[:LONGEST_NAME].strip()
        taken.add(wanted)
        return wanted

    matches: list[tuple[str, Source]] = []
    for file, series in series_by_file(workspace, "flow").items():
        stem = PurePath(file).stem.strip() or file
        sources = [(gauge_of(each, gauges), workspace.source(file, each.name)) for each in series]
        matched = [(gauge, source) for gauge, source in sources if gauge]
        matches += matched
        if len(gauges) > 1 and len(dict(matched)) == len(matched) > 0:
            yield Scenario(name=name(stem, file), flows=dict(matched))
            continue
        for gauge, source in sources:
            wanted = stem if len(series) == 1 else source.column or stem
            if len(gauges) == 1:
                yield Scenario(name=name(wanted, file), flow=source)
            elif gauge:
                yield Scenario(name=name(wanted, file), flows={gauge: source})
            elif len(here) == 1:
                place = subject(study)[1].name
                yield Scenario(name=name(f"{wanted} at {place}", file), flows={here[0]: source})

    # A file a gauge.
    each_once = set(Counter(gauge for gauge, _ in matches).values()) == {1}
    if each_once and len({source.file for _, source in matches}) > 1:
        yield Scenario(name=f"All {len(matches)} of my gauges", flows=dict(matches))
