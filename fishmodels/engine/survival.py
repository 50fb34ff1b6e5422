"""Survival that varies from year to year as Φ(a + b·z), after Todd and Ng (2001)."""

from functools import lru_cache

import numpy as np

from fishmodels._arrays import Floats

# No rate in [0, 1] with mean m can have an SD above √(m(1 − m)).
LARGEST_SD_SHARE = 0.9


def probit_coefficients(mean: Floats, sd: Floats) -> Floats:
    """(..., 2) a and b that give Φ(a + b·z) this mean and SD. Where b is 0, use the mean itself."""
    pairs = np.empty((2, *np.broadcast(mean, sd).shape))
    pairs[0], pairs[1] = mean, sd
    return _solve(pairs.tobytes()).reshape(*pairs.shape[1:], 2)


@lru_cache(maxsize=256)
def _solve(pairs: bytes) -> Floats:
    from scipy.special import ndtri, owens_t

    mean, sd = np.frombuffer(pairs).reshape(2, -1)
    if not ((mean >= 0) & (mean <= 1) & (sd >= 0)).all():
        raise ValueError("Mean survival must be from 0 to 1, and its SD 0 or more.")
    widest = mean * (1 - mean)
    variance = np.minimum(sd**2, LARGEST_SD_SHARE**2 * widest)
    # Below this the variance is lost in rounding, and the rate is as good as constant.
    varies = (variance > 1e-13 * widest) & (widest > 1e-30)
    h, widest, variance = ndtri(mean[varies]), widest[varies], variance[varies]

    # With sin(angle) = b²/(1 + b²) the variance is convex in the angle, so Newton's method
    # descends to the root from any start above it.
    angle = np.minimum(2 * np.pi * variance * np.exp(h**2), np.pi / 2)
    for _ in range(100):
        excess = widest - 2 * owens_t(h, np.tan(np.pi / 4 - angle / 2)) - variance
        if (np.abs(excess) <= 1e-9 * variance + 1e-14 * widest).all():
            break
        step = excess * 2 * np.pi * np.exp(h**2 / (1 + np.sin(angle)))
        angle = np.maximum(angle - step, 0)

    b = np.sqrt(np.sin(angle) / (1 - np.sin(angle)))
    coefficients = np.zeros((len(mean), 2))
    coefficients[varies] = np.column_stack([h * np.sqrt(1 + b**2), b])
    coefficients.flags.writeable = False
    return coefficients
