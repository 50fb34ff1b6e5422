"""Let one water year stand in for another."""

import numpy as np

from fishmodels._arrays import Ints
from fishmodels.flows.water_years import River, WaterYears, has_leap_day


def rearranged(river: River, rows: Ints, years: Ints) -> River:
    """The river's `rows`, dated as `years`. A last day is dropped or repeated to fit leap years."""
    leap = has_leap_day(years)

    def moved(record: WaterYears) -> WaterYears:
        values = record.values[rows]
        last = np.where(record.leap[rows], values[:, 365], values[:, 364])
        values[:, 365] = np.where(leap, last, np.nan)
        return WaterYears(years, values)

    return River(moved(river.flow), moved(river.temperature))
