"""A cache that is keyed on content, bounded in bytes, and computes each key once."""

import dataclasses
import hashlib
import sys
import threading
from collections import OrderedDict
from collections.abc import Callable, Hashable, Iterator, Mapping
from concurrent.futures import Future
from typing import Any, Generic, TypeVar

import numpy as np

T = TypeVar("T")


def _leaves(value: Any) -> Iterator[Any]:
    """Walk containers and dataclasses, marking their shape so that no two walks coincide."""
    if dataclasses.is_dataclass(value) and not isinstance(value, type):
        yield type(value).__name__
        for field in dataclasses.fields(value):
            if field.compare:
                yield from _leaves(getattr(value, field.name))
    elif isinstance(value, Mapping):
        yield from _leaves(sorted(value.items(), key=lambda item: item[0]))
    elif isinstance(value, tuple | list):
        yield from (..., len(value))
        for item in value:
            yield from _leaves(item)
    else:
        yield value


def digest(*values: Any) -> str:
    """A SHA-256 of every byte of plain values, arrays, containers and dataclasses."""
    sha = hashlib.sha256()
    for leaf in _leaves(values):
        if isinstance(leaf, np.ndarray):
            sha.update(f"{leaf.dtype}{leaf.shape}".encode())
            sha.update(leaf.tobytes())
        elif isinstance(leaf, bytes):
            sha.update(b"%d:" % len(leaf))
            sha.update(leaf)
        elif leaf is None or leaf is ... or isinstance(leaf, str | int | float | np.generic):
            sha.update(f"{leaf!r};".encode())
        else:
            raise TypeError(f"A {type(leaf).__name__} has no content digest.")
    return sha.hexdigest()


def _size(value: Any) -> int:
    return sum(
        leaf.nbytes if isinstance(leaf, np.ndarray) else sys.getsizeof(leaf)
        for leaf in _leaves(value)
    )


class Cache(Generic[T]):
    """Least recently used values go first. Callers that want a key in flight wait for it."""

    def __init__(self, megabytes: float) -> None:
        self._limit = int(megabytes * 2**20)
        self._lock = threading.Lock()
        self._values: OrderedDict[Hashable, tuple[T, int]] = OrderedDict()
        self._in_flight: dict[Hashable, Future[T]] = {}
        self.bytes = 0

    def get(self, key: Hashable, compute: Callable[[], T]) -> T:
        with self._lock:
            if key in self._values:
                self._values.move_to_end(key)
                return self._values[key][0]
            theirs = self._in_flight.get(key)
            if theirs is None:
                ours = self._in_flight[key] = Future()
        if theirs is not None:
            # Another caller's failure may be its own, such as a cancellation: try afresh.
            return self.get(key, compute) if theirs.exception() else theirs.result()
        try:
            value = compute()
            size = _size(value)
        except BaseException as error:
            with self._lock:
                del self._in_flight[key]
            ours.set_exception(error)
            raise
        with self._lock:
            del self._in_flight[key]
            self._store(key, value, size)
        ours.set_result(value)
        return value

    def _store(self, key: Hashable, value: T, size: int) -> None:
        if size > self._limit:
            return
        self._values[key] = value, size
        self.bytes += size
        while self.bytes > self._limit:
            self.bytes -= self._values.popitem(last=False)[1][1]

    def clear(self) -> None:
        with self._lock:
            self._values.clear()
            self.bytes = 0
