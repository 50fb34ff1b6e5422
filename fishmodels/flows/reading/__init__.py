"""Flow and temperature files to daily series."""

from fishmodels.flows.reading.read import UNITS, read_record
from fishmodels.flows.reading.record import Detail, Record

__all__ = ["UNITS", "Detail", "Record", "read_record"]
