"""One thread pool for every kernel in the process. Kernels release the GIL."""

import math
import os
import sys
from collections import deque
from collections.abc import Callable
from concurrent.futures import ThreadPoolExecutor
from contextlib import suppress
from functools import cache
from pathlib import Path

from fishmodels._errors import InputError

_MOST_KERNELS = 64


def thread_count() -> int:
    """FISHMODELS_THREADS, or else the CPUs that this process may use."""
    asked = os.environ.get("FISHMODELS_THREADS", "").strip()
    if not asked:
        return _available_cpus()
    if not (asked.isdecimal() and len(asked) < 5 and int(asked) >= 1):
        raise InputError(
            f"FISHMODELS_THREADS is {asked!r}. Set it to a whole number from 1 to 9999, "
            "or unset it to use every CPU."
        )
    return int(asked)


@cache
def _available_cpus() -> int:
    cpus = len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count()
    return math.ceil(min(cpus or 1, cpu_quota(Path("/sys/fs/cgroup"))))


def cpu_quota(cgroup: Path) -> float:
    """The CPUs that a container is allowed, under cgroup 2 or 1. Infinite with no limit."""
    for names in (["cpu.max"], ["cpu/cpu.cfs_quota_us", "cpu/cpu.cfs_period_us"]):
        with suppress(OSError, ValueError):
            quota, period = map(int, " ".join((cgroup / n).read_text() for n in names).split())
            if quota > 0 and period > 0:
                return quota / period
    return math.inf


@cache
def _pool() -> ThreadPoolExecutor:
    return ThreadPoolExecutor(max(thread_count() - 1, 1), thread_name_prefix="fishmodels")


if hasattr(os, "register_at_fork"):
    os.register_at_fork(after_in_child=_pool.cache_clear)


def share_out(work: Callable[[int], object], tasks: int, threads: int | None = None) -> None:
    """Call `work(0)` to `work(tasks - 1)`, in this thread and on any idle threads of the pool.

    The caller waits only for tasks that have begun, so calls may nest and cannot deadlock.
    """
    waiting = deque(range(tasks))

    def drain() -> None:
        while True:
            try:
                task = waiting.popleft()
            except IndexError:
                return
            work(task)

    helpers = []
    with suppress(RuntimeError):  # No thread can be started: the caller does it all.
        for _ in range(min(threads or thread_count(), tasks) - 1):
            helpers.append(_pool().submit(drain))
    try:
        drain()
    finally:
        waiting.clear()
        for helper in helpers:
            if not helper.cancel():
                helper.result()


# By whether a kernel is long.
_behind: dict[bool, ThreadPoolExecutor] = {}


def put_kernels_behind() -> None:
    """From now on, run kernels on threads of lower priority. Only Linux has such threads.

    On a busy server, the thread that holds the GIL would otherwise queue for a CPU behind the
    kernels, and every user's page would wait for it. Short kernels likewise go ahead of long ones.
    """
    if sys.platform == "linux" and not _behind:
        for long, steps in ((False, 8), (True, 19)):
            _behind[long] = ThreadPoolExecutor(
                _MOST_KERNELS, "fishmodels-kernel", _step_back, (steps,)
            )


def _step_back(steps: int) -> None:
    with suppress(OSError):
        os.nice(steps)


def run_kernel(kernel: Callable[..., object], *arguments: object, long: bool = False) -> None:
    if _behind:
        _behind[long].submit(kernel, *arguments).result()
    else:
        kernel(*arguments)
