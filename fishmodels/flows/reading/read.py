"""Read a date-and-value table."""

import dataclasses
import re
from typing import Literal

import numpy as np

from fishmodels.flows.reading.record import Detail, Record
from fishmodels.flows.series import DailySeries
from fishmodels.flows.tables import read_table

_FACTORS = {"ML/day": 1.0, "GL/day": 1000.0, "m³/s": 86.4, "L/s": 0.0864, "°C": 1.0}
UNITS = tuple(_FACTORS)


def read_record(
    data: bytes,
    name: str,
    *,
    unit: str | None = None,
    date_order: Literal["day-first", "month-first"] | None = None,
    sheet: str | None = None,
    column: str | None = None,
) -> Record:
    table = read_table(data, name, sheet=sheet)
    dated = np.array([cell[:1].isdigit() for cell in table.text(table.columns[0])])
    body = dataclasses.replace(table, _cells=table._cells[dated])
    dates = body.dates(table.columns[0])
    series, details = [], []
    for heading in table.columns[1:]:
        label = " ".join([heading, *table.text(heading)[~dated]])
        values = body.numbers(heading)
        known = np.isfinite(values)
        if re.search("qual|level", label, re.I) or not known.any():
            continue
        own = "°C" if "temp" in label.lower() else "ML/day"
        if unit and (column == heading or (column is None and own != "°C")):
            own = unit
        day = (dates[known] - dates[known].min()).astype(int)
        daily = np.full(day.max() + 1, np.nan)
        daily[day] = np.maximum(values[known], 0) * _FACTORS[own]
        start = dates[known].min()
        series.append(DailySeries(heading, "temperature" if own == "°C" else "flow", start, daily))
        details.append(Detail(own))
    return Record(name, "Table", tuple(series), tuple(details), (("Format", "Table"),))
