import csv
import hashlib

import numpy as np
import pandas as pd
import pytest
from numpy.lib.stride_tricks import sliding_window_view

from fishmodels._errors import InputError
from fishmodels.flows.examples import EXAMPLE_YEARS, EXAMPLES, example_river, examples_for
from fishmodels.flows.gauges import all_gauges, gauge
from fishmodels.flows.water_years import WaterYears

GAUGES = list(all_gauges())
WATERED = [number for number in GAUGES if "without-water" in examples_for(number)]


def test_released_examples_never_change():
    """Saved studies name these rivers. Unlike other expected values, this one is a snapshot."""
    sha = hashlib.sha256()
    for number in GAUGES[:22]:
        for example in examples_for(number):
            river = example_river(number, example)
            for record in (river.flow, river.temperature):
                sha.update(np.rint(record.daily * 100).astype("<i8").tobytes())
    assert sha.hexdigest()[:16] == "0f3826108aa72e95"


@pytest.mark.parametrize("number", GAUGES)
def test_the_baseline_meets_the_summary_figures(number):
    figures, flow = gauge(number), example_river(number).flow.daily
    assert np.quantile(flow, [0.1, 0.5, 0.9]) == pytest.approx(
        [figures.p10, figures.median, figures.p90], rel=0.02
    )
    assert flow.mean() == pytest.approx(figures.mean, rel=0.04)
    assert (flow == 0).mean() * 100 == pytest.approx(figures.zero_percent, abs=2)
    assert flow.min() >= 0
    assert set(examples_for(number)) <= set(EXAMPLES)


@pytest.mark.parametrize("number", WATERED)
def test_environmental_water_only_adds_and_a_drier_climate_takes_a_fifth(number):
    watered, without, drier = (example_river(number, name) for name in examples_for(number))
    assert (watered.flow.daily >= without.flow.daily).all()
    assert 0.095 < 1 - without.flow.daily.sum() / watered.flow.daily.sum() < 0.215
    assert drier.flow.daily.sum() / watered.flow.daily.sum() == pytest.approx(0.8, abs=1e-3)
    assert drier.temperature.daily - watered.temperature.daily == pytest.approx(1.5, abs=0.011)


@pytest.mark.parametrize("pair", [("409025", "425010"), ("410001", "410040"), ("416001", "425004")])
def test_wet_and_dry_years_are_shared_along_a_river(pair):
    volumes = [np.log(example_river(number).flow.volumes_gl()) for number in pair]
    assert np.corrcoef(volumes)[0, 1] > 0.9


def test_the_south_has_a_long_drought():
    volumes = example_river("425010").flow.volumes_gl()
    assert (sliding_window_view(volumes, 8).max(axis=1) < volumes.mean()).any()


@pytest.mark.parametrize("number", [n for n in GAUGES if gauge(n).spawning_fresh])
def test_some_years_reach_the_spawning_and_overbank_bands(number):
    bands, flow = gauge(number), example_river(number).flow.values
    assert ((flow >= bands.spawning_fresh).sum(axis=1) >= bands.spawning_days).sum() >= 5
    assert (flow >= bands.overbank_min).any(axis=1).sum() >= 2


@pytest.mark.parametrize(
    ("number", "flow", "days"),  # Todd et al. (2024), Table 2.4
    [
        ("425004", 70, 330),
        ("416001", 45, 310),
        ("418004", 20, 350),
        ("423002", 2, 2),
        ("422204A", 1, 1),
        ("422333A", 1, 1),
    ],
)
def test_the_north_misses_its_low_flow_rules_in_some_years_but_not_most(number, flow, days):
    missed = (example_river(number).flow.values > flow).sum(axis=1) < days
    assert 0 < missed.mean() < 0.5


def test_cold_releases_follow_spawning_in_many_of_the_gwydirs_years():
    def chilled(number):
        years = 0
        for spring in example_river(number).temperature.values[:, 92:204]:
            warm = spring[:92] > 18
            spawning = np.flatnonzero(warm[1:] & warm[:-1])[0] + 1
            years += spring[spawning : spawning + 20].min() < 16
        return years

    assert 12 <= chilled("418004") <= 24
    assert chilled("412039") == 0


def test_the_creek_dries_in_summer_and_the_fitzroy_floods_then():
    creek, fitzroy = example_river("creek").flow, example_river("130005A").flow
    dry_days = creek.each(lambda days: (days == 0).sum(axis=1), (12, 4))
    assert dry_days.sum() > 0.8 * (creek.daily == 0).sum()
    assert (example_river("creek", "drier").flow.daily == 0).sum() > (creek.daily == 0).sum()
    assert fitzroy.each(lambda days: days.sum(axis=1), (12, 4)).sum() > 0.8 * fitzroy.daily.sum()


def test_other_years_cycle_the_record_and_fit_their_leap_days():
    years = np.array([105, 107, 2024, 2299, 2300, 2303])
    river, source = example_river("405232", years=years), example_river("405232")
    assert np.isfinite(river.flow.values).sum(axis=1).tolist() == [365, 366, 365, 365, 365, 366]
    assert np.isfinite(river.temperature.daily).all()
    assert (river.flow.values[2, :365] == source.flow.values[0, :365]).all()
    assert (example_river("405232", years=EXAMPLE_YEARS[3:5]).flow.daily[:9]).tolist() == (
        source.flow.values[3, :9].tolist()
    )


def test_unknown_names_list_the_choices():
    with pytest.raises(InputError, match="dry-climate"):
        example_river("130005A", "drier")
    with pytest.raises(InputError, match="425010"):
        gauge("452010")


def swings(flow):
    def largest(days):
        runs = sliding_window_view(days + 1, 3, axis=1)
        return (runs.max(axis=2) / runs.min(axis=2)).max(axis=1)

    return flow.each(largest, (10, 12))


@pytest.mark.parametrize(
    ("number", "file", "column", "first", "last"),
    [
        ("A4260903", "lower_murray_observed_and_no_cew.csv", "Lock1_Observed", 2014, 2019),
        ("405232", "goulburn_mccoys_405232.csv", "discharge_mld", 2002, 2019),
        ("410005", "murrumbidgee_410005_410040_410130.csv", "410005_flow_mld", 2001, 2019),
        ("410040", "murrumbidgee_410005_410040_410130.csv", "410040_flow_mld", 2001, 2019),
        ("412039", "nsw_46_gauges_flow_and_level.csv", "412039_flow", 2010, 2018),
    ],
)
def test_spring_swings_are_within_those_of_the_real_river(
    shared, number, file, column, first, last
):
    real = pd.read_csv(shared / "records" / file, index_col=0)[column].groupby(level=0).first()
    daily = real[f"{first}-07-01" : f"{last + 1}-06-30"].to_numpy()
    theirs = swings(WaterYears.from_daily(np.arange(first, last + 1), daily))
    ours = swings(example_river(number).flow)
    assert np.quantile(theirs, 0.1) < np.median(ours) < np.quantile(theirs, 0.9)
    assert 0.5 < np.log(ours).std() / np.log(theirs).std() < 2


def test_springs_differ_in_warmth_as_the_real_goulburns_do(shared):
    record = pd.read_csv(shared / "records" / "goulburn_mccoys_405232.csv", parse_dates=["date"])
    spring = record[record.date.dt.month >= 10]
    real = spring.groupby(spring.date.dt.year).water_temperature_c.mean()
    ours = example_river("405232").temperature.each(lambda days: days.mean(axis=1), (10, 12))
    assert ours.std() == pytest.approx(real.std(), rel=0.25)


def test_the_bands_are_those_of_the_water_plans(shared):
    with (shared / "thresholds" / "flow_bands.csv").open() as file:
        plans = {row["gauge"]: row for row in csv.DictReader(file)}
    columns = {"very_low": "vf_ml_day", "spawning_fresh": "lf2_ml_day", "spawning_days": "lf2_days"}
    columns |= {"large_fresh": "lf1_ml_day", "overbank_max": "ob_wl_max_ml_day"}
    for number in plans.keys() & set(GAUGES):
        for ours, theirs in columns.items():
            printed = plans[number][theirs]
            assert getattr(gauge(number), ours) == (float(printed) if printed else None)
