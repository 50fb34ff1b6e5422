import datetime as dt

import numpy as np
import pytest

from fishmodels._errors import InputError
from fishmodels.flows.reading import read_record


def read(stamps, values=None, heading="Flow (ML/d)", **options):
    values = values or range(1, len(stamps) + 1)
    rows = [f'"{stamp}",{value}' for stamp, value in zip(stamps, values, strict=True)]
    return read_record("\n".join([f"Date,{heading}", *rows]).encode(), "f.csv", **options)


def days(first, count):
    return [first + dt.timedelta(days=n) for n in range(count)]


@pytest.mark.parametrize(
    "stamp",
    [
        *(
            "2020-07-31",
            "2020/7/31",
            "31/7/2020",
            "7/31/2020",
            "31.07.2020",
            "31-07-20",
            "20200731",
        ),
        *("31 Jul 2020", "31-JUL-20", "31Jul2020", "July 31, 2020", "Friday, 31st July 2020"),
        *("2020-07-31T00:00:00.000+10:00", "2020-07-31T23:30:00Z", "2020-07-31 23:00:00-05:00"),
        *("09:00:00 31/07/2020", "31/07/2020 11:00:00 PM", "31/07/2020 24:00", "20200731090000"),
        *("2020-07-31 09:00 AEST", "31/07/2020 9am", "44043", "44043.99", "2020-Jul-31"),
    ],
)
def test_a_value_keeps_the_date_written_on_it(stamp):
    assert str(read([stamp]).series[0].start) == "2020-07-31"


@pytest.mark.parametrize("year", [105, 1600, 1895, 2300, 9999])
def test_years_beyond_nanosecond_stamps(year):
    series = read(days(dt.date(year, 7, 1), 40)).series[0]
    assert (str(series.start), str(series.end)) == (f"{year:04}-07-01", f"{year:04}-08-09")


def test_a_mistyped_year_is_pointed_out():
    record = read([*days(dt.date(2020, 7, 1), 30), "31/07/202"])
    assert "line 32 is dated in the year 202," in record.warnings[0]


def test_one_late_date_settles_the_order_of_all():
    record = read([f"1/{day}/2020" for day in range(1, 14)])
    assert (record.series[0].days, str(record.series[0].end)) == (13, "2020-01-13")
    assert dict(record.inferred)["Date order"] == "Month first" and not record.warnings


def test_an_unsettled_order_is_day_first_with_a_notice_and_can_be_set():
    stamps = ["1/2/2020", "2/2/2020"]
    assert str(read(stamps).series[0].start) == "2020-02-01"
    assert "day first or month first" in read(stamps).warnings[0]
    chosen = read(stamps, date_order="month-first")
    assert str(chosen.series[0].start) == "2020-01-02" and not chosen.warnings


def test_orders_that_cannot_hold_are_refused():
    with pytest.raises(InputError, match="line 4: “1/15/2020” is month first"):
        read(["13/1/2020", "14/1/2020", "1/15/2020"])
    with pytest.raises(InputError, match="line 2: “13/1/2020” can only be day first"):
        read(["13/1/2020"], date_order="month-first")


def test_dates_half_swapped_by_a_spreadsheet_are_swapped_back():
    year = days(dt.date(2019, 1, 1), 365)
    record = read([f"{day:%Y-%d-%m}" if day.day <= 12 else f"{day:%d/%m/%Y}" for day in year])
    assert record.series[0].values.tolist() == list(range(1, 366))
    assert "swapped" in record.warnings[0]


def test_two_digit_years_run_through_more_than_a_century():
    stamps = [f"15/{month}/{year % 100:02}" for year in range(1895, 2010) for month in range(1, 13)]
    record = read(stamps)
    assert (str(record.series[0].start), str(record.series[0].end)) == ("1895-01-01", "2009-12-31")
    assert "1895 to 2009" in record.warnings[0]


def test_text_dates_before_1900_run_into_serials():
    # Serial 60 is a 29 February 1900 that never was.
    series = read(["30/12/1899", "31/12/1899", *range(1, 60), *range(61, 20_001)]).series[0]
    assert series.values.tolist() == list(range(1, 20_002)) and str(series.end) == "1954-10-03"


@pytest.mark.parametrize(
    "style", ["%Y-%m", "%b-%y", "%B %Y", "%m/%Y", "%Y%m", "%d/%m/%Y", "%m/%d/%Y"]
)
def test_monthly_rates_are_spread_over_their_days(style):
    months = [dt.date(year, month, 1) for year in (2019, 2020) for month in range(1, 13)]
    series = read([month.strftime(style) for month in months]).series[0]
    assert series.monthly and (str(series.start), series.days) == ("2019-01-01", 731)
    assert series.values[[30, 31, -1]].tolist() == [1, 2, 24]


@pytest.mark.parametrize("heading", ["Flow (ML)", "Flow (ML/month)", "Total"])
def test_monthly_volumes_are_divided_among_their_days(heading):
    series = read(["2020-01-31", "2020-02-29", "2020-03-31"], [31, 58, 93], heading).series[0]
    assert series.values.tolist() == [1] * 31 + [2] * 29 + [3] * 31


def test_year_and_month_columns_are_monthly():
    series = read_record(b"Year,Month,Flow (GL)\n2021,1,31\n2021,2,56\n", "f.csv").series[0]
    assert series.monthly and series.values.tolist() == [1000] * 31 + [2000] * 28


SIX_HOURLY = [f"2020-07-0{day} {hour}:00" for day in (1, 2) for hour in (0, 6, 12, 18)]


def test_rates_within_a_day_are_averaged_and_volumes_are_added():
    assert read(SIX_HOURLY).series[0].values.tolist() == [2.5, 6.5]
    assert read(SIX_HOURLY, heading="Volume (ML)").series[0].values.tolist() == [10, 26]


@pytest.mark.parametrize("times", [("9:00", "21:00"), ("9 AM", "9 PM"), (9, 21), ("0900", "2100")])
def test_times_in_a_column_of_their_own(times):
    text = f"Date,Time,Flow\n2020-07-01,{times[0]},1\n2020-07-01,{times[1]},3\n"
    assert read_record(text.encode(), "f.csv").pick("flow").values.tolist() == [2]


def test_uneven_readings_count_for_the_time_nearest_them():
    stamps = [f"2020-07-01 {hour}:00" for hour in (6, 18, 20, 22)]
    # 12 hours at 0, then 7, 2 and 3 hours at 24.
    assert read(stamps, [0, 24, 24, 24]).series[0].values.tolist() == [12]


def test_the_hour_repeated_after_daylight_saving_is_no_conflict():
    stamps = [f"2020-04-05 0{hour}:00" for hour in (1, 2, 2, 3)]
    assert read(stamps, [5, 4, 6, 5]).pick("flow").days == 1
    with pytest.raises(InputError, match="2020-04-06"):
        read([stamp.replace("-05", "-06") for stamp in stamps]).pick("flow")


def test_weekly_values_are_flagged_and_weekly_volumes_refused():
    weeks = days(dt.date(2020, 1, 1), 70)[::7]
    assert "every 7 days" in read(weeks).warnings[0]
    assert np.isnan(read(weeks).series[0].values[1:7]).all()
    with pytest.raises(InputError, match="is a volume"):
        read(weeks, heading="Flow (ML)").pick("flow")
