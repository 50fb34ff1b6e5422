import numpy as np
import pytest
from scipy import stats

from tests.engine.probes import uniform

PARTS = ["seed", "year", "population", "purpose", "age"]


def along(part, count, replicates):
    """Numbers at `count` addresses that differ only in one part, which runs through zero."""
    addresses = np.zeros((count, len(PARTS)), int)
    addresses[:, PARTS.index(part)] = np.arange(count) - 50
    return uniform(addresses, replicates)


def assert_uncorrelated(series):
    """Every pair's correlation, scaled by its standard error, is a standard normal."""
    scores = np.corrcoef(series)[np.triu_indices(len(series), 1)] * np.sqrt(series.shape[1])
    assert np.abs(scores).max() < 5
    assert scores.std() == pytest.approx(1, abs=0.04)
    assert abs(scores.mean()) < 0.05


def assert_pairs_fill_the_square(x, y):
    cells = (x * 32).astype(int) * 32 + (y * 32).astype(int)
    assert 1e-4 < stats.chisquare(np.bincount(cells.ravel(), minlength=1024)).pvalue < 1 - 1e-4


@pytest.mark.parametrize("part", PARTS)
def test_streams_are_uncorrelated(part):
    numbers = along(part, 128, 4096)
    assert_uncorrelated(numbers)
    assert_pairs_fill_the_square(numbers[::2], numbers[1::2])


@pytest.mark.parametrize("part", ["year", "age"])
def test_replicates_are_uncorrelated(part):
    assert_uncorrelated(along(part, 4096, 128).T)


@pytest.mark.parametrize("lag", [1, 2, 3, 32, 1024])
def test_replicates_of_one_stream_are_independent(lag):
    numbers = along("year", 32, 12_288).reshape(32, -1, 2, lag)
    assert_pairs_fill_the_square(numbers[:, :, 0], numbers[:, :, 1])


def test_numbers_are_uniform_and_never_0_or_1():
    numbers = along("age", 200, 1000)
    assert stats.kstest(numbers.ravel(), "uniform").pvalue > 0.001
    assert (numbers * 2**24 % 2 == 1).all()
    assert 0 < numbers.min() < numbers.max() < 1


def test_the_mean_over_replicates_varies_as_that_of_independent_numbers():
    """Intervals on a change rest on this."""
    means = along("year", 4000, 1000).mean(axis=1)
    assert means.std() == pytest.approx(np.sqrt(1 / 12 / 1000), rel=0.04)


def test_no_two_nearby_addresses_share_a_stream():
    addresses = np.indices((5,) * len(PARTS)).reshape(len(PARTS), -1).T - 1
    assert len(np.unique(uniform(addresses, 4), axis=0)) == len(addresses)
