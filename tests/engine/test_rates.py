"""The two ways in which a rate varies between years."""

import numpy as np
import pytest
from scipy.special import ndtr

from fishmodels.engine import Fecundity
from fishmodels.engine.fecundity import schedules
from fishmodels.engine.survival import probit_coefficients
from tests.engine.models import eggs_by_size, lognormal_eggs


@pytest.mark.parametrize("mean", [1e-6, 0.012, 0.31, 0.5, 0.9, 0.999])
@pytest.mark.parametrize("cv", [0.001, 0.1, 0.5, 1e4])
def test_survival_has_the_mean_and_sd_asked_for_up_to_the_cap(mean, cv):
    a, b = probit_coefficients(np.array(mean), np.array(cv * mean))
    z = np.linspace(-10, 10, 20_001)
    weights, rates = np.exp(-(z**2) / 2), ndtr(a + b * z)
    sd = np.sqrt(np.average((rates - mean) ** 2, weights=weights))
    assert np.average(rates, weights=weights) == pytest.approx(mean, rel=1e-6)
    assert sd == pytest.approx(min(cv * mean, 0.9 * np.sqrt(mean * (1 - mean))), rel=1e-3)


def test_survival_that_cannot_vary_is_constant():
    mean, sd = np.array([0, 1, 0.4, 0.4, 1e-300]), np.array([0.1, 0.1, 0, 1e-12, 1e-301])
    assert not probit_coefficients(mean, sd).any()


def test_tabulated_fecundity_has_the_mean_and_spread_of_the_exact_function():
    table, first_age = schedules(Fecundity(eggs_by_size, 5, (30,)))
    z = np.random.default_rng(0).standard_normal((5, 150_000))
    exact = np.maximum(eggs_by_size(np.c_[z, -z], 30), 0)[4:]
    assert first_age == 4
    np.testing.assert_allclose(table[:, 4:].mean(axis=0), exact.mean(axis=1), rtol=0.003)
    np.testing.assert_allclose(table[:, 4:].std(axis=0), exact.std(axis=1), rtol=0.02)
    np.testing.assert_allclose(np.corrcoef(table[:, 4:].T), np.corrcoef(exact), atol=0.02)


def test_tabulated_lognormal_fecundity_matches_its_closed_form():
    table, _ = schedules(Fecundity(lognormal_eggs, 1, (0.5, 1000.0)))
    assert table.mean() == pytest.approx(1000, rel=0.001)
    assert table.std() == pytest.approx(1000 * np.sqrt(np.expm1(0.25)), rel=0.01)


def test_functions_that_share_a_name_do_not_share_a_table():
    tables = [schedules(Fecundity(lambda z, n=n: n + 0 * z, 1))[0] for n in (1, 2)]
    assert [table.mean() for table in tables] == [1, 2]
