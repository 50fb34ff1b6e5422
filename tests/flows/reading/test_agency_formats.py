"""Made-up files in each agency's layout, with the variations that the real samples lack."""

import numpy as np
import pytest

from fishmodels._errors import InputError
from fishmodels.flows.reading import read_record


def read(*lines, **options):
    return read_record("\r\n".join(lines).encode(), "export.txt", **options)


def summary(record):
    return [
        (series.kind, series.gauge, [None if np.isnan(v) else v for v in series.values])
        for series in record.series
    ]


def water_data_online(parameter, unit):
    return read(
        "#Station Number,410730",
        f"#Parameter Type Name,{parameter}",
        f"#Unit Name,{unit}",
        "#Timestamp,Value,Quality Code,Interpolation Type",
        *(f"2020-01-0{n}T00:00:00.000+10:00,{n},{q},603" for n, q in ((1, 10), (2, 210), (3, 151))),
    )


def test_water_data_online_reads_its_unit_parameter_and_own_codes():
    flow = water_data_online("Water Course Discharge", "cubic meter per second")
    assert summary(flow) == [("flow", "410730", [86.4, None, 3 * 86.4])]
    warmth = water_data_online("Water Temperature", "degree Celsius")
    assert summary(warmth) == [("temperature", "410730", [1, None, 3])]


@pytest.mark.parametrize(
    "what",
    [("Water Course Level", "meter"), ("Storage Volume", "megaliter"), ("Rainfall", "millimeter"),
     ("Dry Air Temperature", "degree Celsius"), ("Water Course Discharge", "buckets")],
)  # fmt: skip
def test_water_data_online_of_anything_else_is_refused(what):
    with pytest.raises(InputError, match="holds no flow"):
        water_data_online(*what)


def test_a_bureau_export_that_has_lost_its_unit_is_pointed_out():
    record = read("Timestamp,Value,Quality Code,Interpolation Type", "2020-01-01,1,10,603")
    assert "usually in m³/s" in record.warnings[0]


def test_the_older_reference_station_layout():
    record = read(
        '#,"Hydrologic Reference Stations"',
        '#,"Daily streamflow (ML/day) and quality code"',
        '#,"A River at Somewhere (410730)"',
        '#,"Catchment area:", 130.0,"km^2"',
        "Date,Q,QCode",
        "1963-07-05,12,1",
        "1963-07-06,13,255",
    )
    assert summary(record) == [("flow", "410730", [12, 13])] and not record.warnings


@pytest.mark.parametrize(
    ("site", "kept"),
    [("419051", [160, 161]), ("405232", [152, 160]), ("422204A", [152, 161]),
     ("A4260903", [152, 160, 161]), ("Creek", [160, 161])],
)  # fmt: skip
def test_hydstra_codes_are_those_of_the_gauges_state(site, kept):
    record = read(
        f'"Time","{site}",',
        '"and",141.00,',
        '"Date","Mean","Qual"',
        *(
            f"09:00:00 1{n}/01/2021, {code}, {code}"
            for n, code in enumerate((152, 160, 161, 255), 3)
        ),
    )
    values = record.pick("flow").values
    assert values[np.isfinite(values)].tolist() == kept


def test_hydstra_with_two_sites_and_several_statistics():
    record = read(
        "Time,410005,,410005,,410130,,410130,,",
        "and,140,,140,,100,,2080,,",
        "Date,Discharge (Cumecs),,Discharge (Cumecs),,Level (Metres),,Water Temp (Deg C),,",
        ",Mean,Qual,Max,Qual,Mean,Qual,Mean,Qual,",
        "13/01/2021 9:00,1,1,2,1,3,1,20,1,Sites:",
        "14/01/2021 9:00,1,1,2,201,3,1,21,1,410005 - A RIVER, AT A PLACE",
        ",,,,,,,,,255 - No data",
    )
    assert summary(record) == [
        ("flow", "410005", [86.4, 86.4]),
        ("flow", "410005", [172.8]),
        ("temperature", "410130", [20, 21]),
    ]
    assert record.pick("flow").name == "410005 Discharge (Cumecs) Mean"


@pytest.mark.parametrize("variable", ["100.00", "10.00", "821.00"])
def test_hydstra_variables_other_than_flow_are_refused(variable):
    with pytest.raises(InputError, match="holds no flow"):
        read("Time,404216,", f"and,{variable},", "Date,Mean,Qual", "13/01/2021,1.5,2")


def test_an_aquarius_data_set():
    record = read(
        "#Data Set Export - Water Temp.Best Available--Continuous@A4261133,,,",
        "Timestamp (UTC+09:30),Event Timestamp (UTC+09:30),Value (°C),Grade Code",
        "2022-01-01 00:00:00,2021-12-31 23:55:00,20,30",
        "2022-01-01 12:00:00,2022-01-01 11:55:00,22,30",
        "2022-01-02 00:00:00,2022-01-01 23:55:00,NaN,30",
        '"Provided as is, with no warranty"',
    )
    assert summary(record) == [("temperature", "A4261133", [21])]


def test_aquarius_in_bulk_with_grades_and_levels():
    record = read(
        "#Bulk Export - Points as recorded",
        ",A4261001,A4261001,A4260903,A4260903",
        ",Border,Border,Lock 1,Lock 1",
        ",Discharge.Master--ML/day,Discharge.Master--ML/day,Water Level.Best,Water Level.Best",
        "Timestamp (UTC+09:30),Value (m^3/s),Grade Code,Value (m),Grade Code",
        "2022-01-01 09:00:00,10,30,1,255",
        "2022-01-02 09:00:00,10,153,1,30",
    )
    assert summary(record) == [("flow", "A4261001", [864])]


def test_source_units_follow_a_column_even_after_others_are_deleted():
    record = read(
        *("File version,3", "Missing data value,-1", "EOM", "Field,Units,Name", "EOC", "4"),
        *("1,ML.day^-1,a", "2,m³.s^-1,b", "3,ML,c", "4,ML,d"),
        "Date,2>Weir 410005>Downstream Flow,3>Dam>Storage Volume,4>Weir>Downstream Flow Volume",
        *("EOH", "2000-01-01,1,9,5", "2000-01-02,-1,9,6", "2000-01-03,2,9,7"),
    )
    assert summary(record) == [("flow", "410005", [86.4, None, 172.8]), ("flow", None, [5, 6, 7])]


def test_bigmod_with_storages_levels_and_flows():
    record = read(
        *("6.55.1", "A run", "1/07/1895 - 30/06/2009"),
        "Field,Precision,Infill,LastMonth,Site,Measurand,Quality,Name,Description,Units",
        *("EOC", "3", "1,0,0,0,'STORE',287,'9','','A reserve (GL)',GL"),
        "2,0,0,0,'RIVER',1,'8','','RIVER -401201 Flow, daily',ML.day^-1",
        "3,0,0,0,'RIVER',35,'8','','Level',m",
        *("Dy,Mn,Year,STORE-287-9,RIVER-1-8,RIVER-35-8", "EOH", "1,7,1895,1,2,3", "2,7,1895,1,4,3"),
    )
    assert summary(record) == [("flow", "401201", [2, 4])]
    assert str(record.series[0].start) == "1895-07-01"


IQQM = ("Title: Run   Date:20/12/2022", "Site : Creek 410005", "Type : Flow", "Units: ML/d",
        "Date : 01/02/1890 to 28/02/1890    Interval : Daily", "")  # fmt: skip


def test_iqqm_marks_missing_days_with_minus_one():
    record = read(*IQQM, "01/02/1890   2.5", "02/02/1890  -1.0", "03/02/1890   3.5")
    assert summary(record) == [("flow", "410005", [2.5, None, 3.5])]
    assert record.details[0].negatives_zeroed == 0


def test_iqqm_tables_by_year_are_checked_against_their_totals():
    def february(total):
        cells = ["     2*", "     5e", *["     1 "] * 26]
        days = "   " + "".join(f"{day:7}" for day in range(1, 32)) + "   Total"
        return read(*IQQM, "Year:1890 Factor= 0.1", days, f"Feb {''.join(cells)}   {total}")

    series = february(2031).pick("flow")
    assert (str(series.start), series.days) == ("1890-02-01", 28)
    assert series.values[:3].tolist() == [200, 0.5, 0.1]
    with pytest.raises(InputError, match="line 9 should hold 28 daily values"):
        february(900)


def test_the_local_date_is_taken_where_a_stamp_in_utc_stands_beside_it():
    record = read(
        "# Value units: m^3/s",
        "ISO 8601 UTC,Timestamp (UTC+09:30),Value,Approval Level,Grade",
        *(
            f"2019-07-0{day}T14:30:00Z,2019-07-0{day + 1} 00:00:00,10,Approved,30"
            for day in (1, 2, 3)
        ),
    )
    assert summary(record) == [("flow", None, [864, 864, 864])]
    assert str(record.series[0].start) == "2019-07-02"


def test_variables_in_different_units_keep_their_names():
    record = read(
        "siteId,timeStamp,variableName,value,unitOfMeasure",
        *(
            f"410005,2019-07-0{day},{reading}"
            for day in range(1, 10)
            for reading in ("FlowRate,100,ML/day", "WaterTemperature,15,°C")
        ),
    )
    assert [each.name for each in record.series] == ["FlowRate ML/day", "WaterTemperature °C"]
