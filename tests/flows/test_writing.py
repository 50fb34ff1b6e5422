import numpy as np
import pytest

from fishmodels.flows.examples import example_river
from fishmodels.flows.reading import read_record
from fishmodels.flows.writing import as_series, to_csv


@pytest.mark.parametrize("years", [[105, 107], [1999, 2000], [2300]])
def test_a_written_river_reads_back_with_its_gauge_and_its_dropped_years(years):
    river = example_river("422204A", years=np.array(years))
    flow = as_series("422204A illustrative flow", "flow", river.flow)
    warmth = as_series("422204A illustrative temperature", "temperature", river.temperature)
    record = read_record(to_csv([flow, warmth]), "scenario.csv")
    for written in (flow, warmth):
        read = record.pick(written.kind)
        assert (read.start, read.gauge) == (np.datetime64(f"{years[0]:04d}-07-01"), "422204A")
        assert read.days == len(river.flow.daily)
        assert "illustrative" in read.name
        np.testing.assert_allclose(read.values, written.values)


def test_a_name_is_never_a_formula():
    series = as_series("=1+1", "flow", example_river("creek").flow)
    assert to_csv([series]).decode("utf-8-sig").startswith("Date,'=1+1 (ML/day)")
