"""The disk cache of kernels. Importing a module afresh stands for starting a new process."""

import importlib
import sys

import numba
import pytest

KERNEL = """
from cached_helper import helper
from fishmodels.engine.compiling import kernel

@kernel
def answer():
    return helper()
"""
HELPER = """
from fishmodels.engine.compiling import device

@device
def helper():
    return {}
"""


@pytest.fixture
def start(tmp_path, monkeypatch):
    """Gives the kernel's answer, and whether it came from disk, for a helper that returns value."""
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "cache"))
    (tmp_path / "cached_kernel.py").write_text(KERNEL)

    def start(value):
        (tmp_path / "cached_helper.py").write_text(HELPER.format(value))
        importlib.invalidate_caches()
        answer = importlib.import_module("cached_kernel").answer
        try:
            return answer(), bool(answer.stats.cache_hits)
        finally:
            del sys.modules["cached_kernel"], sys.modules["cached_helper"]

    return start


def test_a_kernel_is_reused_until_a_helper_in_another_file_changes(start):
    assert [start(1), start(1), start(2)] == [(1, False), (1, True), (2, False)]


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
def test_a_damaged_cache_is_replaced(start, tmp_path, suffix):
    start(1)
    (damaged,) = tmp_path.rglob(f"*.{suffix}")
    damaged.write_bytes(damaged.read_bytes()[:40])
    assert [start(1), start(1)] == [(1, False), (1, True)]


def test_a_kernel_runs_where_nothing_can_be_written(start, monkeypatch):
    def refuse(self):
        raise OSError("Read-only file system")

    monkeypatch.setattr("numba.core.caching._CacheLocator.ensure_cache_path", refuse)
    assert [start(1), start(1)] == [(1, False), (1, False)]
