"""Special functions on float32 lanes, without branches.

Each is a polynomial, fitted here at import to the exact function of the standard library.
"""

import math
from collections.abc import Callable
from statistics import NormalDist

import numpy as np
from numpy.polynomial import Chebyshev

from fishmodels.engine.compiling import device
from fishmodels.engine.lanes import Lanes, convert, maximum, minimum, reinterpret, sqrt, where

_LN2 = math.log(2)
_MANTISSA_BITS = 23
_ROOT_HALF_BITS = int(np.float32(math.sqrt(0.5)).view(np.int32))
_LOWEST_EXPONENT = -87.0  # Below it, float32 runs out of normal numbers.


def _polynomial(
    function: Callable[[float], float], low: float, high: float, degree: int
) -> Callable[[Lanes], Lanes]:
    """A device function that equals `function` at the Chebyshev points of [low, high]."""
    series = Chebyshev.interpolate(np.vectorize(function), degree, (low, high))
    # Powers of the distance from the middle stay well conditioned in float32.
    middle, half = (low + high) / 2, (high - low) / 2
    powers = np.polynomial.chebyshev.cheb2poly(series.coef) / half ** np.arange(degree + 1)
    pairs = np.append(powers, [0] * (len(powers) % 2)).reshape(-1, 2)[::-1].astype(np.float32)

    def evaluate(x: Lanes) -> Lanes:
        # Two terms a step halves the chain of operations that wait on each other.
        x = x - middle
        value = x * pairs[0, 1] + pairs[0, 0]
        for i in range(1, len(pairs)):
            value = value * (x * x) + (x * pairs[i, 1] + pairs[i, 0])
        return value

    return device(evaluate)


def _scaled_tail(t: float) -> float:
    x = 3 / t - 3
    return math.erfc(x / math.sqrt(2)) / 2 * math.exp(x * x / 2) / t


def _scaled_quantile(s: float) -> float:
    x = math.sqrt(-math.expm1(-s * s))
    return NormalDist().inv_cdf((1 + x) / 2) / x


_expm1_over_x = _polynomial(lambda x: math.expm1(x) / x, -0.35, 0.35, 5)
_log1p_over_x = _polynomial(lambda x: math.log1p(x) / x, -0.5, 0.0, 9)
_log1p_over_x_near_0 = _polynomial(lambda x: math.log1p(x) / x, -0.293, 0.415, 7)
_tail = _polynomial(_scaled_tail, 3 / 16, 1.0, 7)
_quantile = _polynomial(_scaled_quantile, 0.0, 3.92, 11)


@device
def exp(x: Lanes) -> Lanes:
    """e to the x, for x up to 88. It is exactly 1 at 0, and 0 below −87."""
    bounded = maximum(x, _LOWEST_EXPONENT)
    exponent = convert(bounded * (1 / _LN2) + 127.5, np.int32)  # with float32's bias of 127
    rest = bounded - convert(exponent - 127, np.float32) * _LN2
    power = reinterpret(exponent << _MANTISSA_BITS, np.float32)
    return where(x > _LOWEST_EXPONENT, (1 + rest * _expm1_over_x(rest)) * power, 0)


@device
def log(x: Lanes) -> Lanes:
    """The natural logarithm of a positive number."""
    bits = reinterpret(x, np.int32)
    exponent = (bits - _ROOT_HALF_BITS) & (-1 << _MANTISSA_BITS)
    rest = reinterpret(bits - exponent, np.float32) - 1  # from √½ − 1 to √2 − 1
    whole = convert(exponent, np.float32) * (_LN2 / 2**_MANTISSA_BITS)
    return whole + rest * _log1p_over_x_near_0(rest)


@device
def log_complement(p: Lanes) -> Lanes:
    """log(1 − p) for p from 0 to ½, with its relative accuracy kept near 0."""
    return (0 - p) * _log1p_over_x(0 - p)


@device
def normal_cdf(z: Lanes) -> Lanes:
    """Φ. The lower tail keeps its relative accuracy, which small survival rates need."""
    x = minimum(maximum(z, 0 - z), 14)
    t = 3 / (3 + x)
    tail = t * _tail(t) * exp(-0.5 * x * x)
    return where(z > 0, 1 - tail, tail)


@device
def normal_quantile(u: Lanes) -> Lanes:
    """Φ⁻¹, for u from 2⁻²⁴ to 1 − 2⁻²⁴. The change of variable is that of Giles (2011)."""
    return (2 * u - 1) * _quantile(sqrt(maximum(0 - log(4 * u * (1 - u)), 0)))
