"""How much water lies between two flows, and when a river was driest."""

from dataclasses import dataclass

import numpy as np

from fishmodels._arrays import Floats
from fishmodels.flows.water_years import WaterYears


@dataclass(frozen=True)
class Water:
    """GL in each water year. Both are positive: a flow can be higher on some days and lower on
    others, and the net volume hides that."""

    more: Floats
    less: Floats

    @property
    def net(self) -> Floats:
        return self.more - self.less


def water_between(before: WaterYears, after: WaterYears) -> Water:
    change = np.nan_to_num(after.values - before.values) / 1000
    return Water(np.maximum(change, 0).sum(axis=1), np.maximum(-change, 0).sum(axis=1))


def driest_years(flow: WaterYears, count: int) -> tuple[int, int]:
    """The first and last of the `count` successive water years that carry least water."""
    first = int(np.convolve(flow.volumes_gl(), np.ones(count), "valid").argmin())
    return int(flow.years[first]), int(flow.years[first + count - 1])
