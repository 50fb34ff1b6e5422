"""A comparison as a file to take away."""

from collections.abc import Callable
from pathlib import Path

from fishmodels._errors import InputError
from fishmodels._text import listing
from fishmodels.analysis.summary import Comparison
from fishmodels.analysis.tables import trajectory_table
from fishmodels.charts.csv import csv_bytes

Exporter = Callable[[Comparison], bytes]

_EXPORTERS: dict[str, Exporter] = {
    ".csv": lambda comparison: csv_bytes(trajectory_table(comparison)),
}


def exporter(path: Path) -> Exporter:
    if path.suffix.lower() not in _EXPORTERS:
        raise InputError(f"{path}: the name must end in {listing(_EXPORTERS, 'or')}.")
    return _EXPORTERS[path.suffix.lower()]
