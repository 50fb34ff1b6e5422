"""Daily flow and temperature from the Bureau of Meteorology's Water Data Online."""

from fishmodels.flows.download._fetch import Download, fetch_gauge
from fishmodels.flows.download._service import ServiceError

__all__ = ["Download", "ServiceError", "fetch_gauge"]
