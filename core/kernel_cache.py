"""Numba's options for our kernels, and its disk cache made safe: losing it only costs time."""

import warnings
from collections.abc import Callable
from contextlib import suppress
from functools import cache
from pathlib import Path
from typing import Any

import numba
from numba.core.caching import FunctionCache, NullCache
from numba.core.runtime.nrt import rtsys
from numba.extending import register_jitable

from ..problem.errors import DfjspWarning
from .compiling import announce, wait_for_compiler


def register(part: Callable[..., Any]) -> None:
    """Let kernels call a function.

    It gets no Python entry point, which halves the compile time, and no reference counting, which
    would cost more than the work in a short function. It is inlined, since a call would copy every
    array of the named tuples that it takes.
    """
    register_jitable(_nrt=False, error_model="numpy", forceinline=True)(part)


def dispatcher(function: Callable[..., Any]) -> Any:
    """What numba makes of a kernel."""
    compiled = numba.njit(function, nogil=True, error_model="numpy")
    try:
        compiled._cache = _Cache(function)
    except (RuntimeError, OSError):
        compiled._cache = _NoCache()
    return compiled


class _Cache(FunctionCache):
    def load_overload(self, signature: Any, context: Any) -> Any:
        # Numba would first import all of its compiler, and SciPy with it. Loading needs only this.
        rtsys.initialize(context)
        if found := self._read(signature, context):
            return found
        announce()
        with suppress(RuntimeError):  # No folder can be written to.
            for _ in wait_for_compiler(self._py_func.__module__, _shared_folder()):
                if found := self._read(signature, context):
                    return found
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        try:
            super().save_overload(signature, compiled)
        except Exception as error:
            _warn_uncached(getattr(error, "strerror", None) or repr(error))

    def _read(self, signature: Any, context: Any) -> Any:
        try:
            return self._load_overload(signature, context)
        except Exception:  # Unpickling a damaged file can raise anything.
            with suppress(OSError):
                self.flush()  # Saving reads the index too, so it must be whole again.
            return None


class _NoCache(NullCache):
    def load_overload(self, signature: Any, context: Any) -> None:
        announce()
        _warn_uncached("no folder for it can be written to")


@cache
def _warn_uncached(cause: str) -> None:
    warnings.warn(
        f"compiled kernels cannot be kept in numba's cache ({cause}), so every run compiles them "
        "again; set NUMBA_CACHE_DIR to a folder that can be written to",
        DfjspWarning,
        stacklevel=1,
    )


def _shared_folder() -> Path:
    """One place for all kernels, which is wherever numba would cache a function of this file."""
    return Path(FunctionCache(register).cache_path)
