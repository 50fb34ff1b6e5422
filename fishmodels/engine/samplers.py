"""Binomial and Poisson counts as quantiles of a uniform number, so that replicates pair.

Small means are inverted exactly. Large ones use the normal asymptotic expansion of the quantile
(Cornish–Fisher, to the term in 1/SD; for the Poisson, see Giles 2016). A lane's count never
depends on which way its neighbours go.
"""

import numpy as np

from fishmodels.engine.compiling import device
from fishmodels.engine.lanes import Lanes, any_lane, convert, maximum, minimum, sqrt, where
from fishmodels.engine.model import MOST_FISH
from fishmodels.engine.special import exp, log_complement, normal_quantile

EXACT_BELOW = 10.0


@device
def binomial(n: Lanes, p: Lanes, u: Lanes) -> Lanes:
    """Successes in n int32 trials, for float32 p from 0 to 1."""
    return binomial_given_z(n, p, u, normal_quantile(u))


@device
def binomial_given_z(n: Lanes, p: Lanes, u: Lanes, z: Lanes) -> Lanes:
    """As `binomial`, for a hot loop that has worked out z = Φ⁻¹(u) in an earlier pass."""
    # Counting the rarer outcome keeps the mean small, and makes p = 1 exact.
    flipped = p > 0.5
    p, u, z = where(flipped, 1 - p, p), where(flipped, 1 - u, u), where(flipped, 0 - z, z)
    trials = convert(n, np.float32)
    mean = trials * p
    count = convert(0, np.int32)
    if any_lane(mean >= EXACT_BELOW):
        count = _expansion(maximum(mean, EXACT_BELOW), p, z)
    small = mean < EXACT_BELOW
    if any_lane(small):
        odds = p / (1 - p)
        none = exp(trials * log_complement(p))
        count = where(small, _inversion(none, (trials + 1) * odds, odds, u, small), count)
    count = minimum(count, n)
    return where(flipped, n - count, count)


@device
def poisson(mean: Lanes, u: Lanes) -> Lanes:
    """An int32 count up to MOST_FISH, for a float32 mean of 0 or more."""
    mean = minimum(mean, MOST_FISH)
    zero = convert(0, np.float32)
    count = _expansion(maximum(mean, EXACT_BELOW), zero, normal_quantile(u))
    small = mean < EXACT_BELOW
    if any_lane(small):
        count = where(small, _inversion(exp(0 - mean), mean, zero, u, small), count)
    return minimum(count, MOST_FISH)


@device
def _expansion(mean: Lanes, p: Lanes, z: Lanes) -> Lanes:
    """The binomial quantile for a large mean. The Poisson is its limit at p = 0."""
    q = 1 - p
    sd = sqrt(mean * q)
    skew = (2 + 2 * p + (q - p) * (z * z)) * (1 / 6)
    kurtosis = z * (14 * (p * q) - 2 - (1 + 2 * (p * q)) * (z * z)) / (72 * sd)
    # float32 skips whole numbers above 2²⁴, so the mean's whole part is added as an integer.
    whole = convert(mean, np.int32)
    rest = (mean - convert(whole, np.float32)) + (sd * z + skew + kurtosis)
    cut = convert(rest, np.int32)
    return maximum(whole + where(convert(cut, np.float32) > rest, cut - 1, cut), 0)


@device
def _inversion(none: Lanes, scale: Lanes, shift: Lanes, u: Lanes, wanted: Lanes) -> Lanes:
    """The exact quantile, where P(0) is `none` and P(k) / P(k − 1) is scale / k − shift."""
    count = convert(0, np.int32)
    mass = below = where(wanted, none, 1)
    k = np.float32(0)
    while any_lane(u > below):
        for _ in range(4):  # Looking less often saves mispredicted branches.
            count = where(u > below, count + 1, count)
            k += np.float32(1)
            mass *= scale * (np.float32(1) / k) - shift
            # Rounding can leave the sum short of u for ever, so a spent tail takes it past 1.
            mass = where(mass > 2.0**-24, mass, 1)
            below += mass
    return count
