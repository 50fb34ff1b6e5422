import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pydantic import TypeAdapter, ValidationError

from fishmodels._errors import InputError
from fishmodels.flows.edits import Edit, apply_edits
from fishmodels.flows.examples import example_river
from fishmodels.flows.water_years import River, WaterYears, has_leap_day

edit = TypeAdapter(Edit).validate_python


def steady(flow=1000.0, years=(2014, 2015, 2016)):
    years = np.array(years)
    days = 365 * len(years) + has_leap_day(years).sum()
    record = WaterYears.from_daily(years, np.zeros(days) + flow)
    return River(record, WaterYears.from_daily(years, np.full(days, 15.0)))


def edited(river, **keys):
    return apply_edits(river, [edit(keys)], "409025")


def on(record, date):
    return record.daily[record.dates == np.datetime64(date)].item()


def added_gl(river, **keys):
    return edited(river, **keys).flow.volumes_gl() - river.flow.volumes_gl()


def test_scaling_a_season_counts_the_leap_day():
    assert added_gl(steady(), kind="scale", factor=2, months=[2]) == pytest.approx([28, 29, 28])


def test_edits_stack_in_order_and_keep_to_their_gauges():
    halve, floor = edit({"kind": "scale", "factor": 0.5}), {"kind": "minimum-flow", "flow": 800}
    assert apply_edits(steady(), [halve, edit(floor)], "409025").flow.daily[0] == 800
    assert apply_edits(steady(), [edit(floor), halve], "409025").flow.daily[0] == 500
    there = edit({"kind": "scale", "factor": 3, "gauges": [409017]})
    assert apply_edits(steady(), [there], "409025").flow.daily[0] == 1000
    assert apply_edits(steady(), [there], "409017").flow.daily[0] == 3000


def test_a_fresh_rises_holds_and_falls_on_its_dates_in_leap_years_too():
    keys = {"month": 3, "day": 10, "peak": 5000, "duration_days": 2, "rise_days": 1, "fall_days": 3}
    flow = edited(steady(), kind="fresh", **keys).flow
    for year in (2015, 2016):
        days = [on(flow, f"{year}-03-{day:02d}") for day in range(9, 17)]
        assert days == [1000, 3000, 5000, 5000, 4000, 3000, 2000, 1000]
    assert not added_gl(steady(6000), kind="fresh", **keys).any()


def test_an_event_runs_into_the_next_year_but_not_across_a_dropped_one():
    keys = {"month": 6, "day": 26, "duration_days": 10, "rise_days": 0, "fall_days": 0}
    river = steady(years=(2014, 2015, 2017))
    assert added_gl(river, kind="release", volume_gl=10, **keys) == pytest.approx([5, 10, 5])


def test_a_release_spends_its_volume_in_the_years_chosen_and_stops_at_the_limit():
    keys = {"kind": "release", "month": 10, "volume_gl": 100, "duration_days": 10}
    assert added_gl(steady(), every_years=2, **keys) == pytest.approx([100, 0, 100])
    assert added_gl(steady(), years=[2015, 1990], **keys) == pytest.approx([0, 100, 0])
    square = {"rise_days": 0, "fall_days": 0, "flow_limit": 4000}
    assert added_gl(steady(), **square, **keys) == pytest.approx([30, 30, 30])


def test_delivery_rides_on_the_highest_flows_of_the_season():
    river = steady()
    river.flow.values[1, 100:110] = 9000
    keys = {"kind": "deliver", "flow_limit": 10_000, "duration_days": 10}
    keys |= {"rise_days": 0, "fall_days": 0}
    assert added_gl(river, **keys) == pytest.approx([90, 10, 90])
    assert added_gl(river, trigger_flow=5000, **keys) == pytest.approx([0, 10, 0])
    assert added_gl(river, trigger_flow=9500, **keys) == pytest.approx([0, 0, 0])
    assert added_gl(river, volume_gl=40, **keys) == pytest.approx([40, 10, 40])


def test_a_rate_limit_matches_a_day_by_day_loop():
    river = example_river("422204A")
    expected = river.flow.daily.tolist()
    for day in range(1, len(expected)):
        expected[day] = max(expected[day], expected[day - 1] * 0.9)
    for day in range(len(expected) - 2, -1, -1):
        expected[day] = max(expected[day], expected[day + 1] / 1.5)
    expected = np.where(np.array(expected) >= 1, expected, river.flow.daily)
    limited = edited(river, kind="rate-limit", rise_percent=50, fall_percent=10)
    assert limited.flow.daily == pytest.approx(expected, rel=1e-6)


def test_temperature_shifts_in_its_months_and_stops_at_freezing():
    record = edited(steady(), kind="shift-temperature", degrees=-18, months=[10]).temperature
    assert [on(record, "2014-09-30"), on(record, "2014-10-01")] == [15, 0]


@pytest.mark.parametrize(
    ("keys", "order"),
    [
        ({"kind": "repeat-drought"}, [0, 1, 2, 1, 2, 5]),
        ({"kind": "repeat-drought", "again_from": 2005}, [2, 1, 2, 3, 4, 1]),
        ({"kind": "remove-drought"}, [0, 3, 4, 3, 4, 5]),
        ({"kind": "remove-drought", "replace_from": 2005}, [0, 5, 0, 3, 4, 5]),
    ],
)
def test_droughts_move_whole_years_of_flow_and_temperature(keys, order):
    river = example_river("409025", years=np.arange(2000, 2006))
    moved = edited(river, first_year=2001, last_year=2002, **keys)
    assert (moved.flow.values[:, :365] == river.flow.values[order, :365]).all()
    assert (moved.temperature.values[:, :365] == river.temperature.values[order, :365]).all()
    assert np.isfinite(moved.flow.daily).all()


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "scale", "factor": 2, "years": [1990]},
        {"kind": "remove-drought", "first_year": 1990, "last_year": 1991},
        {"kind": "remove-drought", "first_year": 1990, "last_year": 2030},
        {"kind": "repeat-drought", "first_year": 2014, "last_year": 2015, "again_from": 2015},
    ],
)
def test_years_that_the_flows_lack_are_an_error_that_gives_the_period(keys):
    with pytest.raises(InputError, match="2014–15 to 2016–17"):
        edited(steady(), **keys)


@pytest.mark.parametrize(
    "keys",
    [
        {"kind": "scale", "factor": -1},
        {"kind": "scale", "factor": float("nan")},
        {"kind": "scale", "factor": True},
        {"kind": "scale", "factor": 1, "month": 3},
        {"kind": "scale", "factor": 1, "months": []},
        {"kind": "rate-limit"},
        {"kind": "fresh", "month": 2, "day": 29, "peak": 1, "duration_days": 1},
        {"kind": "fresh", "month": 2, "peak": 1, "duration_days": 360},
        {"kind": "deliver", "flow_limit": 1, "months": [6, 7], "duration_days": 40},
        {"kind": "repeat-drought", "first_year": 2002, "last_year": 2001},
    ],
)
def test_impossible_edits_are_refused(keys):
    with pytest.raises(ValidationError):
        edit(keys)


@pytest.mark.parametrize(
    ("keys", "words"),
    [
        ({"kind": "scale", "factor": 0.8}, "Cut flows by 20%"),
        (
            {"kind": "minimum-flow", "flow": 1500, "months": [5, 6, 7, 8], "gauges": ["409017"]},
            "Keep at least 1,500 ML/day from May to August (Murray at Doctors Point)",
        ),
        (
            {"kind": "shift-temperature", "degrees": 2, "months": [1, 10], "years": [2016]},
            "Warm the water by 2 °C in October and January, in 2016–17",
        ),
    ],
)
def test_edits_describe_themselves(keys, words):
    assert edit(keys).describe() == words


@settings(max_examples=60)
@given(
    month=st.integers(1, 12),
    day=st.integers(1, 28),
    days=st.tuples(st.integers(0, 100), st.integers(1, 150), st.integers(0, 100)),
    volume=st.floats(0, 2000),
    limit=st.floats(1, 50_000),
    kind=st.sampled_from(["release", "deliver"]),
)
def test_events_only_add_and_keep_to_their_volume_and_limit(month, day, days, volume, limit, kind):
    river = example_river("425004", years=np.array([103, 104, 105, 107, 2300]))
    keys = dict(zip(("rise_days", "duration_days", "fall_days"), days, strict=True))
    keys |= {"month": month, "day": day} if kind == "release" else {"months": list(range(1, 13))}
    before = river.flow.daily
    after = edited(river, kind=kind, volume_gl=volume, flow_limit=limit, **keys).flow.daily
    assert (after >= before).all()
    assert (after <= np.maximum(before, limit) + 1e-6).all()
    assert (after - before).sum() / 1000 <= 5 * volume + 1e-6
