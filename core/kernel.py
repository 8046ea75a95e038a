"""Mark functions for numba, which is loaded only when the first kernel is called."""

from collections.abc import Callable
from functools import wraps
from threading import Lock
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

_new_parts: list[Callable[..., Any]] = []
_lock = Lock()


def kernel(function: _Function) -> _Function:
    """Load or compile at the first call. Kernels release the GIL, so threads run side by side."""
    compiled = None

    @wraps(function)
    def call(*arguments: Any) -> Any:
        nonlocal compiled
        if compiled is None:
            with _lock:
                from .kernel_cache import dispatcher, register

                while _new_parts:
                    register(_new_parts.pop())
                compiled = compiled or dispatcher(function)
        return compiled(*arguments)

    return cast(_Function, call)


def inner(function: _Function) -> _Function:
    """A part of a kernel that allocates nothing. Python can call it too, uncompiled."""
    _new_parts.append(function)
    return function
