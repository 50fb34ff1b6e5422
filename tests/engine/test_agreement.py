"""The compiled engine and the reference draw from the same distributions."""

import numpy as np
import pytest
from scipy import stats

from fishmodels.engine import simulate, simulate_reference
from tests.engine import models

CASES = {
    "long-lived, 100 million": lambda: models.long_lived(100_000_000),
    "long-lived, 10,000": lambda: models.long_lived(10_000),
    "long-lived, 12": lambda: models.long_lived(12),
    "connected, a million": lambda: models.connected(1_000_000),
    "connected, 6": lambda: models.connected(6),
    "habitats": models.habitats,
    "remnant": models.remnant,
}


@pytest.fixture(scope="module", params=CASES)
def runs(request):
    model, start = CASES[request.param]()
    return (
        simulate(model, start, seed=1, replicates=12_000),
        simulate_reference(model, start, seed=1, replicates=4000),
    )


def assert_same_mean(ours, theirs):
    """Within 4.5 standard errors along the last axis: room for the hundreds of comparisons."""
    variance = np.concatenate([ours, theirs], axis=-1).var(axis=-1)
    error = np.sqrt(variance * (1 / ours.shape[-1] + 1 / theirs.shape[-1]))
    assert (np.abs(ours.mean(axis=-1) - theirs.mean(axis=-1)) <= 4.5 * error).all()


@pytest.mark.parametrize("field", ["adults", "recruits", "final"])
def test_means_and_spreads_agree(runs, field):
    ours, theirs = (getattr(run, field).astype(float) for run in runs)
    assert_same_mean(ours, theirs)
    middle = np.concatenate([ours, theirs], axis=-1).mean(axis=-1, keepdims=True)
    assert_same_mean((ours - middle) ** 2, (theirs - middle) ** 2)


def test_minima_and_the_risk_of_extinction_agree(runs):
    ours, theirs = (run.adults[5:].min(axis=0) for run in runs)
    assert_same_mean(ours, theirs)
    assert_same_mean(ours == 0, theirs == 0)
    assert stats.ks_2samp(ours, theirs, axis=-1, method="asymp").pvalue.min() > 0.001


@pytest.mark.parametrize("field", ["young", "drifted", "moved"])
def test_the_mean_young_and_traffic_agree(runs, field):
    ours, theirs = (getattr(run, field) for run in runs)
    assert ours.shape == theirs.shape
    np.testing.assert_allclose(ours.mean(axis=0), theirs.mean(axis=0), rtol=0.04)
