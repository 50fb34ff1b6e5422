"""Flow and temperature files to daily series."""

from fishmodels.flows.reading.read import read_record
from fishmodels.flows.reading.record import Detail, Record, UnreadError
from fishmodels.flows.reading.units import UNITS

__all__ = ["UNITS", "Detail", "Record", "UnreadError", "read_record"]
