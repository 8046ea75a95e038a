"""One worker process, which is killed when a call overruns and replaced when it dies."""

import os
from collections.abc import Callable
from threading import Lock
from typing import Any, Final, TypeVar, cast

from ...core.process import Process

_Result = TypeVar("_Result")
# The cores are shared out by process. A fixed hash seed gives sets one order in every worker.
_DEFAULTS: Final = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1", "PYTHONHASHSEED": "0"}


class CallFailed(Exception):
    """A call gave no result. `kind` is `raised`, `refused`, `timeout` or `died`."""

    def __init__(self, kind: str, reason: str) -> None:
        super().__init__(kind, reason)
        self.kind, self.reason = kind, reason


class Worker:
    """Makes one call at a time in a process that starts when it is first needed.

    Attributes:
        is_first: True for one worker among several, which speaks for them all.
        loaded: What its user has loaded into the process. Emptied when the process ends.
    """

    def __init__(self, *, is_first: bool = True) -> None:
        self.is_first = is_first
        self.loaded: set[str] = set()
        self._process: Process | None = None
        self._closed = False
        self._lock = Lock()

    def call(self, function: Callable[..., _Result], *arguments: Any, limit: float) -> _Result:
        """The result of a module-level function, or `CallFailed` within `limit` seconds."""
        with self._lock:
            if self._closed:
                raise RuntimeError("the worker is closed")
            process = self._process = self._process or Process(_DEFAULTS | os.environ)
        process.send(function, *arguments)
        late = "timeout", f"no answer within the limit of {limit:g} s"
        kind, result = process.receive(limit) or late
        if self._closed:
            raise RuntimeError("the worker was closed during a call")
        if kind == "ok":
            return cast(_Result, result)
        if kind in ("timeout", "died"):
            self.reset()
        raise CallFailed(kind, result)

    def reset(self) -> None:
        """End the process and all that it started. The next call gets a fresh one."""
        with self._lock:
            if self._process:
                self._process.close()
            self._process, self.loaded = None, set()

    def close(self) -> None:
        """End the process for good. Any thread may call this."""
        self._closed = True
        self.reset()
