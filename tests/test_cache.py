import threading
from concurrent.futures import ThreadPoolExecutor

import numpy as np
import pytest

from fishmodels._cache import Cache, digest


def test_the_least_recently_used_goes_when_the_bytes_run_out():
    cache, made = Cache(megabytes=2), []
    for key in "abacab":
        cache.get(key, lambda key=key: made.append(key) or np.zeros(2**20, np.uint8))
    assert made == list("abcb")
    assert cache.bytes == 2 * 2**20


def test_identical_requests_in_flight_are_computed_once():
    cache, calls, together = Cache(1), [], threading.Barrier(8)

    def slow():
        calls.append(1)
        threading.Event().wait(0.2)
        return 7

    def ask(_):
        together.wait()
        return cache.get("key", slow)

    with ThreadPoolExecutor(8) as pool:
        assert list(pool.map(ask, range(8))) == [7] * 8
    assert len(calls) == 1


def test_a_failure_is_not_kept():
    cache = Cache(1)
    with pytest.raises(ZeroDivisionError):
        cache.get("key", lambda: 1 / 0)
    assert cache.get("key", lambda: 3) == 3


def test_digests_tell_shapes_and_types_apart():
    values = [([1], 2), (1, [2]), (1, 2), ("1", 2), np.zeros((2, 3)), np.zeros((3, 2))]
    assert len(set(map(digest, values))) == len(values)
