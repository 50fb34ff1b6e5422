"""What a year's flow does to spawning, larvae, drift, movement and survival."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from fishmodels._arrays import Bools, Floats
from fishmodels.engine import Links
from fishmodels.flows.gauges import gauge
from fishmodels.species.core.outcome import Effect
from fishmodels.species.core.parameters import Values
from fishmodels.species.core.setting import Setting
from fishmodels.species.golden_perch import flow_metrics
from fishmodels.species.golden_perch.flow_metrics import LOW_FLOW_RULES
from fishmodels.species.golden_perch.network import (
    DOWNSTREAM,
    DRIFT,
    LOWER_DARLING,
    MENINDEE,
    MOVES,
    NORTHERN,
    POPULATIONS,
    RIVERINE,
    UPSTREAM,
)

# The share of larvae that would drift in an endless flood, before `drift_scale`.
_MOST_DRIFT = 0.5
_PRODUCTIVITY_LIMIT = 2.0


@dataclass(frozen=True)
class Responses:
    """Each is (years of the record, populations)."""

    cued_days: Floats
    spawning: Floats  # the share of females that spawn
    high_flow: Floats  # ML/day
    productivity: Floats  # on larval survival
    clipped: Bools
    flood: Floats  # from 0 to 1, and a half in the baseline's median year
    drifting: Floats  # the share of larvae that leave
    flowing_days: Floats
    low_flow: Floats  # on survival at every age


def responses(setting: Setting) -> Responses:
    values = setting.parameters
    cued, high, flowing = np.zeros((3, len(setting.record), len(POPULATIONS)))
    days_needed, usual, sd, flowing_needed = np.zeros((4, len(POPULATIONS)))
    for at, population in enumerate(POPULATIONS):
        number = population.gauge
        river = setting.rivers[number]
        scale = flow_metrics.scale_of(setting.baseline_rivers[number].flow, number)
        days_needed[at], usual[at], sd[at] = scale.cue_days, scale.usual_high_flow, scale.sd
        cue = scale.cue * values["spawning_threshold_scale"]
        celsius = None if NORTHERN[at] else values["spawning_temperature"]
        cued[:, at] = flow_metrics.spawning_days(river, cue, celsius)
        high[:, at] = flow_metrics.high_flow(river.flow)
        if rule := LOW_FLOW_RULES.get(number):
            flowing[:, at] = flow_metrics.flowing_days(river.flow, rule)
            flowing_needed[at] = rule.days

    floor = values["spawning_floor"]
    # The report's index less its baseline median. The record's mean cancels in the difference.
    z = (high - usual) / sd
    limited = z.clip(-_PRODUCTIVITY_LIMIT, _PRODUCTIVITY_LIMIT)
    flood = np.divide(high, high + usual, np.zeros_like(high), where=high > 0)
    if values["low_flow"] == "observed":
        low = flowing < flowing_needed
    else:
        low = np.broadcast_to(NORTHERN & (values["low_flow"] == "always"), high.shape)
    return Responses(
        cued_days=cued,
        spawning=RIVERINE * (floor + (1 - floor) * np.minimum(cued / days_needed, 1)),
        high_flow=high,
        productivity=np.exp(values["productivity_slope"] * limited),
        clipped=z != limited,
        flood=flood,
        drifting=np.minimum(_MOST_DRIFT * values["drift_scale"] * flood, 1),
        flowing_days=flowing,
        low_flow=np.where(low, values["low_flow_survival"], 1.0),
    )


def drift(drifting: Floats) -> Links:
    return Links(DRIFT.source, DRIFT.target, drifting[:, DRIFT.source] * DRIFT.part)


def movement(flood: Floats, high_flow: Floats, values: Values) -> Links:
    """Fish with no neighbour in the direction that they would take stay where they are."""
    moving = values["movement_rate"] * flood
    moving[:, MENINDEE] = values["menindee_leaving"]
    ratio = np.where(
        NORTHERN, float(values["upstream_ratio_north"]), values["upstream_ratio_south"]
    )
    downward = moving / (1 + ratio)
    # The lakes cannot stock a dry lower Darling, so their fish then leave upstream instead.
    fresh = gauge(POPULATIONS[LOWER_DARLING].gauge).small_fresh or 1.0
    open_below = np.minimum(high_flow[:, LOWER_DARLING] / fresh, 1)
    downward[:, MENINDEE] = moving[:, MENINDEE] * open_below / 2
    shares = (
        (moving - downward)[:, UPSTREAM.source] * UPSTREAM.part,
        downward[:, DOWNSTREAM.source] * DOWNSTREAM.part,
    )
    return Links(*MOVES, np.concatenate(shares, axis=1))


def effects(flow: Responses) -> Iterator[Effect]:
    for at, population in enumerate(POPULATIONS):
        key, high = population.key, flow.high_flow[:, at]
        if RIVERINE[at]:
            days, share = flow.cued_days[:, at], flow.spawning[:, at]
            yield Effect(key, "Spawning flows", "days", "the share that spawn", days, share)
        yield Effect(
            key,
            "Productivity from high flows",
            "ML/day",
            "larval survival",
            high,
            flow.productivity[:, at],
            flow.clipped[:, at],
        )
        if RIVERINE[at]:
            staying = 1 - flow.drifting[:, at]
            yield Effect(key, "Larval drift", "ML/day", "larvae that stay", high, staying)
        if NORTHERN[at]:
            days, factor = flow.flowing_days[:, at], flow.low_flow[:, at]
            unit = "days above the low-flow threshold"
            yield Effect(key, "Low flows", unit, "survival at every age", days, factor)
