"""Murray cod growth, fecundity and survival (Todd, Wootton and Yen 2024, Appendix A.2)."""

import numpy as np

from fishmodels._arrays import Floats
from fishmodels.engine import Fecundity
from fishmodels.species.core.life_table import LifeTable
from fishmodels.species.core.parameters import Values

AGES = 50
ADULT_AGE = 5
STAGES = {
    "egg": "Egg",
    "larva": "Larva",
    "fingerling1": "First fingerling stage",
    "fingerling2": "Second fingerling stage",
}
_EARLY = ("egg_survival", "larval_survival", "fingerling1_survival", "fingerling2_survival")
_GROWTH = ("max_length", "growth_rate", "age_at_zero_length")
_MAX_LENGTH_CV = 40 / 1360.465
# The report draws k from a shifted Beta(849.86, 884.55), which is normal to within a skew of 0.002.
_GROWTH_RATE_SD = 0.012


def length(age: Floats, max_length: Floats, rate: Floats, age_at_zero: float) -> Floats:
    """Von Bertalanffy length in mm."""
    return np.maximum(max_length * -np.expm1(-rate * (age - age_at_zero)), 0)


def mean_lengths(values: Values) -> Floats:
    """Length at ages 1 to 49, with every draw at its mean."""
    return length(np.arange(1.0, AGES), *(values[name] for name in _GROWTH))


def _eggs(
    z: Floats,
    max_length: float,
    rate: float,
    age_at_zero: float,
    log_a: float,
    b: float,
    scale: float,
) -> Floats:
    mm = length(
        np.arange(float(ADULT_AGE), AGES + 1)[:, None],
        max_length * (1 + _MAX_LENGTH_CV * z[0]),
        rate + _GROWTH_RATE_SD * z[1],
        age_at_zero,
    )
    kg = np.exp(log_a + 0.1352 * z[2]) / 1000 * mm**b
    eggs = np.zeros((AGES, z.shape[1]))
    eggs[ADULT_AGE - 1 :] = -(389 + 2723 * z[3]) + (5344 + 53.44 * z[4] - 69.5 * kg) * kg
    return scale * eggs


def fecundity(values: Values) -> Fecundity:
    names = (*_GROWTH, "weight_intercept", "weight_exponent", "fecundity_scale")
    return Fecundity(_eggs, draws=5, arguments=tuple(values[name] for name in names))


def survival(values: Values) -> Floats:
    """The ratio of successive age classes on the curve fitted to aged fish."""
    frequency = 1107.608 * np.arange(1.0, AGES + 1) ** -1.2668 - 7.6079
    rates = frequency[1:] / frequency[:-1]
    if values["adult_mortality"] > 0:
        rates[ADULT_AGE - 1 :] = np.exp(-values["adult_mortality"])
    rates[: ADULT_AGE - 1] **= values["juvenile_mortality_scale"]
    rates[ADULT_AGE - 1 :] **= values["adult_mortality_scale"]
    return rates


def life_table(values: Values) -> LifeTable:
    return LifeTable(
        stages=tuple(STAGES.values()),
        early_survival=np.array([values[name] for name in _EARLY]),
        survival=survival(values),
        eggs=fecundity(values).central(),
        adult_age=ADULT_AGE,
    )
