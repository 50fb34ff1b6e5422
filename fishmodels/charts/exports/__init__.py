"""A comparison as a file to take away."""

from collections.abc import Callable
from pathlib import Path

from fishmodels._errors import InputError
from fishmodels._text import listing
from fishmodels.analysis.summary import Comparison, Statistic
from fishmodels.analysis.tables import trajectory_table
from fishmodels.charts.csv import csv_bytes
from fishmodels.charts.exports.briefing import briefing
from fishmodels.charts.exports.workbook import workbook

Exporter = Callable[[Comparison, Statistic], bytes]

EXPORTERS: dict[str, Exporter] = {
    ".csv": lambda comparison, _: csv_bytes(trajectory_table(comparison)),
    ".xlsx": workbook,
    ".html": briefing,
}


def exporter(path: Path) -> Exporter:
    if path.suffix.lower() not in EXPORTERS:
        raise InputError(f"{path}: the name must end in {listing(EXPORTERS, 'or')}.")
    return EXPORTERS[path.suffix.lower()]
