"""The samplers are quantile functions, so an even grid of u gives their CDFs without noise."""

import numpy as np
import pytest
from scipy import special, stats

from fishmodels.engine import MOST_FISH
from tests.engine.probes import binomial, evaluate, poisson

GRID = (np.arange(2**14) + 0.5) / 2**14
# The generator's 256 smallest and 256 largest numbers.
_LOWEST = (np.arange(256) + 0.5) / 2**23
EXTREMES = np.r_[_LOWEST, 1 - _LOWEST[::-1]]

TRIALS = [0, 1, 2, 3, 5, 10, 19, 20, 21, 25, 40, 100, 1000, 10**4, 10**6, 2**24 + 1, 10**8]
CHANCES = [0, 1e-9, 1e-6, 1e-3, 0.01, 0.1, 0.3, 0.4999, 0.5, 0.5001, 0.7, 0.9, 0.999, 1 - 1e-6, 1]
# Both sides of the change from inversion to the expansion.
MEANS = [0.01, 1, 3, 9.99, 10.01, 12, 30]


def cdf_error(counts, cdf):
    """The largest gap between the CDFs, at each step of the sampled one and just before it."""
    assert (np.diff(counts) >= 0).all(), "a larger u gave a smaller count"
    steps = np.unique(counts)
    steps = steps[:: len(steps) // 200 + 1]
    k = np.r_[steps - 1, steps]
    return np.abs(np.searchsorted(counts, k, side="right") / len(counts) - cdf(k)).max()


@pytest.mark.parametrize("n", TRIALS)
def test_binomial_cdf_is_within_0_002_of_scipy(n):
    near_cut = [p for mean in MEANS if mean < n for p in (mean / n, 1 - mean / n)]
    for p in np.float32(CHANCES + near_cut).astype(float):
        error = cdf_error(binomial(n, p, GRID), lambda k, p=p: stats.binom.cdf(k, n, p))
        assert error < 0.002, p


@pytest.mark.parametrize("mean", [0, 1e-6, *MEANS, 100, 1e4, 1e6, 1e8])
def test_poisson_cdf_is_within_0_002_of_scipy(mean):
    assert cdf_error(poisson(mean, GRID), lambda k: stats.poisson.cdf(k, mean)) < 0.002


def test_the_expansion_is_within_0_0003_where_it_is_weakest():
    assert cdf_error(binomial(1000, 0.0101, GRID), stats.binom(1000, 0.0101).cdf) < 0.0003
    assert cdf_error(poisson(10.1, GRID), stats.poisson(10.1).cdf) < 0.0003


@pytest.mark.parametrize("n", [*TRIALS, MOST_FISH])
def test_certain_outcomes_are_exact(n):
    assert (binomial(n, 0, EXTREMES) == 0).all()
    assert (binomial(n, 1, EXTREMES) == n).all()


@pytest.mark.parametrize("n", [1, 19, 30, 1000, 10**6])
def test_the_most_extreme_luck_stays_near_the_true_tail(n):
    for mean in (mean for mean in MEANS if mean < n):
        for p in (mean / n, 1 - mean / n):
            counts, exact = binomial(n, p, EXTREMES), stats.binom.ppf(EXTREMES, n, np.float32(p))
            assert (np.diff(counts) >= 0).all()
            assert np.abs(counts - exact).max() <= 4
            assert 0 <= counts.min() <= counts.max() <= n


def test_the_chance_that_all_die_is_right_where_it_is_small():
    u = (np.arange(2**14) + 0.5) / 2**23
    for n, p in [(8, 0.6), (12, 0.5), (80, 0.1)]:
        assert (binomial(n, p, u) == 0).sum() / 2**23 == pytest.approx((1 - p) ** n, rel=0.01)


def test_poisson_is_zero_at_zero_and_saturates():
    assert (poisson(0, EXTREMES) == 0).all()
    assert poisson(np.inf, EXTREMES).max() == MOST_FISH
    assert poisson(1e30, EXTREMES).min() > 0.999 * MOST_FISH


def test_large_counts_are_not_confined_to_the_numbers_float32_can_hold():
    assert set(binomial(10**8, 0.4, GRID) % 8) == set(range(8))


@pytest.mark.parametrize("u", [0.02, 0.3, 0.5001, 0.9])
def test_the_same_luck_never_gives_fewer_for_more_fish_or_a_better_chance(u):
    assert (np.diff(binomial(np.arange(3000), 0.8, u)) >= 0).all()
    assert (np.diff(binomial(60, np.linspace(0, 1, 2001), u)) >= 0).all()
    assert (np.diff(poisson(np.linspace(0, 40, 2001), u)) >= 0).all()


def test_a_count_does_not_depend_on_the_lanes_beside_it():
    rng = np.random.default_rng(0)
    n, p = np.sort(10 ** rng.uniform(0, 4, len(GRID))).astype(int), rng.random(len(GRID))
    order = rng.permutation(len(GRID))
    assert np.array_equal(binomial(n, p, GRID)[order], binomial(n[order], p[order], GRID[order]))


@pytest.mark.parametrize(
    ("name", "exact", "x", "relative", "absolute"),
    [
        ("exp", np.exp, np.linspace(-80, 80, 9999), 1e-5, 0),
        ("exp", np.exp, np.array([-np.inf, -1e30, 0]), 0, 0),
        ("log", np.log, np.geomspace(1e-30, 1e30, 9999), 1e-6, 0),
        ("log_complement", lambda p: np.log1p(-p), np.geomspace(1e-12, 0.5, 9999), 1e-6, 0),
        ("normal_cdf", special.ndtr, np.linspace(-8, 8, 9999), 1e-5, 0),
        ("normal_cdf", special.ndtr, np.array([-np.inf, -50, 50, np.inf]), 0, 0),
        ("normal_quantile", special.ndtri, np.r_[GRID, EXTREMES], 0, 5e-5),
    ],
)
def test_special_functions_match_scipy(name, exact, x, relative, absolute):
    x = x.astype(np.float32)
    np.testing.assert_allclose(evaluate(name, x), exact(x.astype(float)), relative, absolute)
