"""Daily flow and temperature from the Bureau of Meteorology's Water Data Online."""

from fishmodels.flows.download._fetch import Download, fetch_gauge

__all__ = ["Download", "fetch_gauge"]
