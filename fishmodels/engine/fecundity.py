"""A species' fecundity function, tabulated so that compiled code can draw from it."""

from collections.abc import Callable
from functools import cache, lru_cache

import numpy as np

from fishmodels._arrays import Floats
from fishmodels.engine.model import Fecundity

SCHEDULES = 1024
# Of all multipliers, the one that leaves eight draws and their squares least correlated.
_KOROBOV = 725
# Far beyond any fish, yet a full population's eggs still fit in float32.
_MOST_EGGS = 1e15


def schedules(fecundity: Fecundity) -> tuple[Floats, int]:
    """(SCHEDULES, A) equally likely eggs by age, and the index of the first age that lays any."""
    return _tabulate(fecundity.eggs, fecundity.draws, tuple(fecundity.arguments))


@lru_cache(maxsize=64)
def _tabulate(
    eggs: Callable[..., Floats], draws: int, arguments: tuple[float, ...]
) -> tuple[Floats, int]:
    by_age = np.asarray(eggs(_normal_lattice(draws).copy(), *arguments))
    if np.isnan(by_age).any():
        raise ValueError(f"{eggs.__qualname__}{arguments} gives NaN for some draws.")
    table = np.empty((SCHEDULES, len(by_age)), np.float32)
    table[:] = np.clip(by_age, 0, _MOST_EGGS).T
    table.flags.writeable = False
    return table, int(table.any(axis=0).argmax())


@cache
def _normal_lattice(draws: int) -> Floats:
    """(draws, SCHEDULES) evenly spread points with the mean and covariance of standard normals."""
    from scipy.special import ndtri

    steps = 2 * SCHEDULES
    multipliers = [pow(_KOROBOV, draw, steps) for draw in range(draws)]
    z = ndtri(np.outer(multipliers, np.arange(1, steps, 2)) % steps / steps)
    return np.linalg.solve(np.linalg.cholesky(z @ z.T / SCHEDULES), z)
