"""Mark functions for numba, which is loaded only when the first kernel is called."""

from collections.abc import Callable
from functools import cache, wraps
from hashlib import sha256
from pathlib import Path
from threading import Lock
from typing import Any, TypeVar, cast

_Function = TypeVar("_Function", bound=Callable[..., Any])

# Beside its own folder, a kernel may use these.
_SHARED = [
    Path(__file__).with_name(f"{name}.py")
    for name in ("ends", "kernel_cache", "randomness", "shop", "timing")
]
_new_parts: list[Callable[..., Any]] = []
_lock = Lock()


def kernel(function: _Function) -> _Function:
    """Load or compile at the first call. Kernels release the GIL, so threads run side by side."""
    # Numba renews a cache only when the kernel's own file changes. It names the cache after the
    # kernel, so a new name renews it when anything else that is compiled into the kernel does.
    function.__qualname__ += f"_{_digest(Path(function.__code__.co_filename).parent)}"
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


@cache
def _digest(folder: Path) -> str:
    """Taken on import, so that a file which changes later does not lend old code its name."""
    sources = [*sorted(folder.glob("*.py")), *_SHARED]
    return sha256(b"".join(source.read_bytes() for source in sources)).hexdigest()[:12]
