import numpy as np
import pytest

from fishmodels._errors import InputError
from fishmodels.flows.gaps import quality_by_year, temperature_for, whole_years
from fishmodels.flows.series import DailySeries


def series(first, last, *gaps, kind="flow", shape=None):
    """A ramp, or `shape` of the day of the year, with gaps given as (first day, length)."""
    dates = np.arange(np.datetime64(first), np.datetime64(last) + 1)
    day = (dates - dates.astype("M8[Y]")).astype(int)
    values = shape(day) if shape else np.arange(len(dates), dtype=float)
    for opens, length in gaps:
        values[np.searchsorted(dates, np.datetime64(opens)) :][:length] = np.nan
    return DailySeries("Lock 1", kind, dates[0], values)


def seasons(day):
    return 18 + 7 * np.cos(2 * np.pi * (day - 25) / 365)


@pytest.mark.parametrize(("length", "warned"), [(7, False), (8, True), (31, True)])
def test_short_gaps_are_interpolated(length, warned):
    years, warnings = whole_years(series("2014-07-01", "2017-06-30", ("2015-09-01", length)))
    np.testing.assert_allclose(years.daily, np.arange(1096))
    assert [f"{length} days, from 2015-09-01" in text for text in warnings] == [True] * warned


def test_a_long_gap_drops_each_year_that_it_touches():
    years, warnings = whole_years(series("2014-07-01", "2018-06-30", ("2016-06-30", 32)))
    assert years.years.tolist() == [2014, 2017]
    assert "“Lock 1”" in warnings[0] and "2015–16 to 2016–17" in warnings[0]


def test_a_fill_keeps_the_year():
    ramp = series("2014-07-01", "2017-06-30", ("2015-09-01", 90))
    years, warnings = whole_years(ramp, "interpolate")
    np.testing.assert_allclose(years.daily, np.arange(1096))
    assert "90 days" in warnings[0]

    whole = series("2014-07-01", "2017-06-30", shape=seasons)
    holed = series("2014-07-01", "2017-06-30", ("2015-10-01", 200), shape=seasons)
    np.testing.assert_allclose(whole_years(holed, "seasonal")[0].daily, whole.values, atol=0.15)


def test_part_years_are_left_out_with_a_warning_only_if_nearly_whole():
    years, warnings = whole_years(series("0105-07-02", "0107-12-31"))
    assert years.years.tolist() == [106]
    assert len(warnings) == 1 and "1 day short" in warnings[0]


def test_no_whole_year_is_an_error_that_says_why():
    with pytest.raises(InputError, match="2014-01-01 to 2014-12-31"):
        whole_years(series("2014-01-01", "2014-12-31"))
    with pytest.raises(InputError, match="Choose a fill"):
        whole_years(series("2014-07-01", "2015-06-30", ("2014-09-01", 40)))


@pytest.mark.parametrize("last", ["2002-08-31", "2001-04-30"])
def test_temperature_for_other_years_is_the_seasonal_mean(last):
    record = series("2000-09-01", last, kind="temperature", shape=seasons)
    years, warnings = temperature_for(record, np.array([1895, 2300]))
    day = (years.dates - years.dates.astype("M8[Y]")).astype(int)
    np.testing.assert_allclose(years.daily, seasons(day), atol=0.3)
    assert "throughout" in warnings[0]


def test_measured_temperatures_are_kept():
    record = series("2014-07-01", "2016-06-10", kind="temperature")
    years, warnings = temperature_for(record, np.array([2015]))
    np.testing.assert_array_equal(years.daily[:-20], record.values[365:])
    assert "20 days in 2015–16" in warnings[0]


def test_one_month_of_temperature_cannot_stand_for_a_year():
    january = series("2021-01-01", "2021-01-31", kind="temperature", shape=seasons)
    with pytest.raises(InputError, match="less than half of the calendar"):
        temperature_for(january, np.array([2020]))


def test_the_quality_report():
    gaps = ("2015-09-01", 5), ("2016-09-01", 40)
    record = series("2014-06-01", "2017-06-30", *gaps, shape=lambda day: 1000.0 * (day > 9))
    assert quality_by_year(record).to_numpy().tolist() == [
        ["2013–14", 30, 335, 335, 0, 30, "Dropped: part year"],
        ["2014–15", 365, 0, 0, 10, 355, "Used"],
        ["2015–16", 361, 5, 5, 10, 351, "Filled"],
        ["2016–17", 325, 40, 40, 10, 315, "Dropped: long gap"],
    ]
    assert quality_by_year(record, "seasonal")["Status"].iloc[-1] == "Filled"


def test_the_days_beyond_a_record_count_towards_the_longest_gap():
    warmth = DailySeries("T", "temperature", np.datetime64("2001-08-01"), np.full(689, 18.0))
    assert quality_by_year(warmth)["Longest gap (days)"].tolist() == [31, 10]
