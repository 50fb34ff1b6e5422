"""Agencies' own files, against figures that were worked out without this reader."""

import numpy as np
import pytest

from fishmodels._errors import InputError
from fishmodels.flows.gaps import temperature_for, whole_years
from fishmodels.flows.reading import read_record

# File, column, number of series, first day, last day, days with a value, and their mean.
FORMATS = """
bom-wdo-406265-flow.csv||1|1991-04-19|2013-06-23|8055|70.929
bom-hrs-410730.csv||1|1963-07-05|2014-12-31|18808|116.7205
hydstra-nsw-419051.csv||3|1975-07-17|1981-01-04|1905|67.5414
hydstra-vic-404216-flow.csv||1|2021-01-01|2021-01-31|31|32.9378
hydstra-vic-404216-temperature.csv|°C|1|2021-01-01|2021-01-31|31|23.4703
hydstra-qld-919001c.csv||1|1985-05-24|1988-12-13|1213|104.0454
hydstra-sa-lock1.csv|Discharge|1|2015-06-02|2016-08-31|442|6679.7059
mdba-mccoys-bridge.csv||2|2016-05-18|2024-08-02|2999|4202.4510
mdba-mccoys-bridge.csv|°C|2|2016-05-18|2024-08-02|2999|17.0817
vic-225200-flow-temperature.csv||1|2017-09-29|2018-04-19|203|173.6840
source-murray.res.csv|426902|4|1991-05-03|1991-12-27|239|4185.0755
source-missing.res.csv|Gauge 2|2|1889-01-02|1889-01-09|8|100.0000
bigmod-yanco.csv||1|1895-07-01|1900-12-31|2010|119.2075
iqqm-mossman.01d||1|1890-01-01|1899-12-31|3652|380.1652
ewr-year-0105.csv||1|0105-07-01|0118-12-14|4915|2923.0050
ewr-six-gauges.csv|421001_flow|6|2015-01-02|2019-12-31|1825|1935.5974
ewr-observed-long.csv||1|2014-01-03|2020-01-01|2178|609.1614
aquarius-sa-barrages.csv|A4261005|5|2022-01-01|2022-01-31|31|1251.158
flow-mer-wellington.xlsx|Lock 1 fixed to Observed, Diversions estimated by SOURCE Crop Model+9GL\
|5|2017-07-01|2018-06-30|365|4964.7671
"""
RECORDS = """
lower_murray_observed_and_no_cew.csv|Lock1_NoCEWO|31|2014-07-01|2020-06-30|2192|6443.77
lower_murray_lock1_temperature.csv|°C|1|2008-03-07|2020-06-10|4431|18.64
goulburn_mccoys_405232.csv||2|2002-01-01|2020-12-31|6940|2358.21
goulburn_mccoys_405232.csv|°C|2|2002-01-01|2020-12-31|6896|17.42
murrumbidgee_410005_410040_410130.csv|410005|3|2000-12-04|2020-12-04|7306|5685.91
murrumbidgee_410005_410040_410130.csv|410040|3|2000-12-04|2020-12-04|7241|2093.72
murrumbidgee_410005_410040_410130.csv|410130|3|2000-12-04|2020-12-04|7254|1679.28
barwon_presbury_416050_flow.csv||1|1987-10-08|2024-12-10|13088|1033.72
nsw_46_gauges_flow_and_level.csv|422001_flow|46|2009-12-31|2019-12-30|3652|3894.81
namoi_mollee_419039_flow.csv||1|2014-01-01|2020-01-01|2192|626.18
murray_jingellic_401201_modelled.csv||1|1895-07-01|2009-06-30|41638|7754.72
murray_lock9_a4260505_flow.csv||1|1949-07-02|2020-07-30|20976|14559.97
murray_lock1_a4260903_flow.csv||1|1949-07-02|2020-07-30|20211|15547.51
murray_lock1_2015_16_with_quality.csv||1|2015-06-02|2016-08-31|442|6679.71
"""
CHECKS = [
    f"{folder}/{line}"
    for folder, lines in (("formats", FORMATS), ("records", RECORDS))
    for line in lines.strip().splitlines()
]


def read(shared, path):
    # Under a blank name, so that only the content can be recognised.
    return read_record((shared / path).read_bytes(), "upload")


@pytest.mark.parametrize("check", CHECKS, ids=lambda check: check[:50])
def test_check_values(shared, check):
    path, column, count, first, last, days, mean = check.split("|")
    record = read(shared, path)
    series = record.pick("temperature") if column == "°C" else record.pick("flow", column or None)
    assert len(record.series) == int(count)
    assert (str(series.start), str(series.end), series.days) == (first, last, int(days))
    assert round(np.nanmean(series.values), len(mean.partition(".")[2])) == float(mean)


def test_quarter_hours_become_days(shared):
    record = read(shared, "formats/hydstra-sa-salt-creek.csv")
    readings = [95, *[96] * 30, 1]
    for kind, mean in (("flow", 122.5706), ("temperature", 10.3583)):
        assert np.average(record.pick(kind).values, weights=readings) == pytest.approx(
            mean, abs=5e-5
        )


def test_the_file_with_no_flow_says_so(shared):
    with pytest.raises(InputError, match="holds no flow"):
        read(shared, "formats/source-resaved-no-flow.res.csv")


def test_lock_1_serves_six_water_years(shared):
    flow = read(shared, "records/lower_murray_observed_and_no_cew.csv").pick(
        "flow", "Lock1_Observed"
    )
    years, _ = whole_years(flow)
    warmth = read(shared, "records/lower_murray_lock1_temperature.csv").pick("temperature")
    filled, warnings = temperature_for(warmth, years.years)
    assert years.years.tolist() == list(range(2014, 2020)) and np.isfinite(filled.daily).all()
    assert "20 days in 2019–20" in warnings[-1]
