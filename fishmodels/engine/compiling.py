"""How kernels are compiled, and kept on disk between runs."""

import hashlib
from collections.abc import Callable
from contextlib import suppress
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache

# Without numba's runtime, compiled code cannot allocate arrays, and so need not count references
# to them. Threads that count references to the same array slow each other down.
_OPTIONS = {"error_model": "numpy", "no_cfunc_wrapper": True, "_nrt": False}


def device(function: Callable[..., Any]) -> Callable[..., Any]:
    """Compile a function into the kernels that call it. Python cannot call it."""
    return numba.njit(function, forceinline=True, no_cpython_wrapper=True, **_OPTIONS)


def kernel(function: Callable[..., Any]) -> Any:
    """Compile a function, at its first call, to run without the GIL on arrays that it is given.

    It may call compiled code from its own folder and from the engine. numba's disk cache watches
    only the kernel's file, so the cached copy is named after the source of both folders.
    """
    folders = Path(__file__).parent, Path(function.__code__.co_filename).parent
    sha = hashlib.sha256()
    for folder in folders:
        for path in sorted(folder.glob("*.py")):
            sha.update(path.read_bytes())
    function.__qualname__ += f"_{sha.hexdigest()[:16]}"
    compiled = numba.njit(function, nogil=True, **_OPTIONS)
    with suppress(RuntimeError):  # Nowhere is writable, so each process compiles its own.
        compiled._cache = _ForgivingCache(function)
    return compiled


class _ForgivingCache(FunctionCache):
    """A full disk or a damaged file costs a compilation, not the run."""

    def load_overload(self, sig: Any, target_context: Any) -> Any:
        with suppress(Exception):
            return super().load_overload(sig, target_context)
        with suppress(OSError):
            self.flush()
        return None

    def save_overload(self, sig: Any, data: Any) -> None:
        with suppress(Exception):
            super().save_overload(sig, data)
