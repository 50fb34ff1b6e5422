"""Kernels that let Python call the device functions on arrays."""

import numpy as np

from fishmodels.engine import generator, samplers, special
from fishmodels.engine.compiling import kernel
from fishmodels.engine.lanes import WIDTH, lane_numbers
from fishmodels.engine.memory import load, store

FUNCTIONS = ("exp", "log", "log_complement", "normal_cdf", "normal_quantile")


@kernel
def _special(x, out):
    for i in range(0, len(x), WIDTH):
        store(out, (0, i), special.exp(load(x, i)))
        store(out, (1, i), special.log(load(x, i)))
        store(out, (2, i), special.log_complement(load(x, i)))
        store(out, (3, i), special.normal_cdf(load(x, i)))
        store(out, (4, i), special.normal_quantile(load(x, i)))


@kernel
def _counts(n, rate, u, out, is_binomial):
    for i in range(0, len(u), WIDTH):
        if is_binomial:
            store(out, i, samplers.binomial(load(n, i), load(rate, i), load(u, i)))
        else:
            store(out, i, samplers.poisson(load(rate, i), load(u, i)))


@kernel
def _uniform(addresses, out):
    for row in range(len(addresses)):
        seed, year, population, purpose, index = addresses[row]
        key = generator.stream(np.uint64(seed), year, population, purpose)
        for i in range(0, out.shape[1], WIDTH):
            store(out, (row, i), generator.uniform(key, index, i + lane_numbers()))


def evaluate(name, x):
    out = np.empty((len(FUNCTIONS), len(x)), np.float32)
    _special(x, out)
    return out[FUNCTIONS.index(name)].astype(float)


def _sample(n, rate, u, is_binomial):
    n, rate, u = np.broadcast_arrays(n, rate, u)
    out = np.empty(len(u), np.int32)
    _counts(n.astype(np.int32), rate.astype(np.float32), u.astype(np.float32), out, is_binomial)
    return out.astype(np.int64)


def binomial(n, p, u):
    return _sample(n, p, u, True)


def poisson(mean, u):
    return _sample(0, mean, u, False)


def uniform(addresses, replicates):
    """(addresses, replicates), for rows of seed, year, population, purpose and index."""
    out = np.empty((len(addresses), replicates), np.float32)
    _uniform(np.array(addresses, np.int64, order="C"), out)
    return out.astype(float)
