"""Random numbers, samplers and the compiled yearly step. Knows no species."""

from fishmodels.engine.model import (
    MOST_FISH,
    AnnualModel,
    Crowding,
    Density,
    Fecundity,
    Links,
    Shock,
    Trajectories,
)
from fishmodels.engine.reference import simulate_reference
from fishmodels.engine.run import simulate, warm_up
from fishmodels.engine.threads import run_kernel, share_out, thread_count

__all__ = [
    "MOST_FISH",
    "AnnualModel",
    "Crowding",
    "Density",
    "Fecundity",
    "Links",
    "Shock",
    "Trajectories",
    "run_kernel",
    "share_out",
    "simulate",
    "simulate_reference",
    "thread_count",
    "warm_up",
]
