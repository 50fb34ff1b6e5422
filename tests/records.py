"""Small made-up records, and studies that carry them."""

import numpy as np

from fishmodels import Study
from fishmodels.flows.water_years import River, WaterYears, first_of_july
from fishmodels.study.attachment import Attachment


def days(first_year, years):
    return np.arange(*first_of_july(np.array([first_year, first_year + years])))


def wavy(dates, mean=8000.0):
    """A smooth flow whose years differ."""
    day = np.arange(len(dates))
    return mean * (1 + 0.5 * np.sin(day / 58.1) + 0.3 * np.sin(day / 311) + 0.1 * np.sin(day / 3))


def csv(dates, **columns):
    rows = (
        ",".join([str(date), *("" if np.isnan(v) else f"{v:.2f}" for v in values)])
        for date, *values in zip(dates, *columns.values(), strict=True)
    )
    return "\n".join([",".join(["Date", *columns]), *rows]).encode()


def river(flow, temperature=22.0, first_year=2001):
    """From one value a year, or from rows of daily values."""
    years = np.arange(first_year, first_year + len(flow))

    def table(values):
        full = np.broadcast_to(np.array(values, float).T, (366, len(years))).T
        return WaterYears.from_daily(years, WaterYears(years, full).daily)

    return River(table(flow), table(temperature))


def study(*scenarios, files=None, **keys):
    keys = {"species": "murray-cod", "replicates": 64, **keys}
    attached = {name: Attachment.of(data) for name, data in (files or {}).items()}
    named = [{"name": "ABCDEFGH"[at], **scenario} for at, scenario in enumerate(scenarios)]
    return Study(scenario=named, files=attached, **keys)
