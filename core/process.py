"""A child process that runs what may hang or crash. It ends with us, and so do its own children.

It is a plain subprocess: nothing is forked, and the caller's script is never imported again.
"""

import os
import pickle
import signal
import subprocess
import sys
from collections.abc import Callable, Mapping
from contextlib import suppress
from queue import Empty, SimpleQueue
from threading import Thread
from time import monotonic
from typing import IO, Any, Final, cast

from .child import GREETING, serve

_HAS_GROUPS: Final = os.name == "posix"
# A shell whose input closes when we die, even by SIGKILL. A thread in the child would not do: it
# never runs while the child hangs in compiled code.
_GUARD: Final = 'read line; kill -s KILL -- "-$0" 2>/dev/null'
# In a session of its own a child gets no Ctrl-C, and its children can be killed with it.
OWN_GROUP: Final[dict[str, Any]] = {
    "start_new_session": True,
    "creationflags": getattr(subprocess, "CREATE_NEW_PROCESS_GROUP", 0),
}
# The environment in which the usual numerical libraries keep to one core.
ONE_CORE: Final = {"OMP_NUM_THREADS": "1", "OPENBLAS_NUM_THREADS": "1"}


def start_python(
    function: Callable[..., None], *arguments: str, **options: Any
) -> "subprocess.Popen[bytes]":
    """Call a module's function in a new Python, which finds modules where this one does."""
    code = (
        "import sys; n = int(sys.argv[1]) + 2; given, sys.path[:] = sys.argv[2:n], sys.argv[n:]; "
        f"del sys.argv[1:]; from {function.__module__} import {function.__name__} as f; f(*given)"
    )
    return subprocess.Popen(
        [sys.executable, "-c", code, str(len(arguments)), *arguments, *map(str, sys.path)],
        **OWN_GROUP,
        **options,
    )


class Group:
    """A child that was started with `OWN_GROUP`, and all that it starts."""

    def __init__(self, child: "subprocess.Popen[bytes]") -> None:
        self._child, self._guard = child, None
        if _HAS_GROUPS:
            self._guard = subprocess.Popen(
                ["/bin/sh", "-c", _GUARD, str(child.pid)],
                stdin=subprocess.PIPE,
                stdout=subprocess.DEVNULL,
                start_new_session=True,
            )

    def close(self) -> None:
        """Kill them all."""
        if self._guard:
            self._guard.communicate()  # Closes its input, so it kills the child's group.
        else:
            _kill_descendants(self._child.pid)
        self._child.kill()
        self._child.wait()

    def cause_of_death(self) -> str:
        """How the child has ended."""
        with suppress(subprocess.TimeoutExpired):
            status = self._child.wait(2)
            if status >= 0:
                return f"its process exited with status {status}"
            return f"its process was ended by signal {-status} ({signal.strsignal(-status)})"
        return "its process stopped answering"


class Process(Group):
    """Takes one call at a time, and answers with the messages of `child.serve`."""

    def __init__(self, environment: Mapping[str, str], *, quiet: bool = False) -> None:
        pipe, errors = subprocess.PIPE, subprocess.DEVNULL if quiet else None
        super().__init__(
            start_python(serve, stdin=pipe, stdout=pipe, stderr=errors, env=environment)
        )
        self._calls = cast(IO[bytes], self._child.stdin)
        self._messages: SimpleQueue[tuple[str, Any] | None] = SimpleQueue()
        Thread(target=self._listen, daemon=True).start()

    def send(self, function: Callable[..., object], *arguments: object) -> None:
        """Start a call of a module-level function, without waiting for the child to read it."""
        Thread(target=self._write, args=[pickle.dumps((function, arguments))], daemon=True).start()

    def receive(self, seconds: float) -> tuple[str, Any] | None:
        """The next message, ("died", the cause), or None if there is neither in time."""
        deadline = monotonic() + seconds
        while True:
            try:
                message = self._messages.get(timeout=min(max(deadline - monotonic(), 0), 0.2))
                return message or ("died", self.cause_of_death())
            except Empty:
                # A child of the child may keep the pipe open after its death.
                if self._child.poll() is not None:
                    return "died", self.cause_of_death()
                if monotonic() >= deadline:
                    return None

    def interrupt(self) -> None:
        """Send Ctrl-C to the child and its children, where the system can."""
        if _HAS_GROUPS:
            with suppress(OSError):
                os.killpg(self._child.pid, signal.SIGINT)

    def close(self) -> None:
        """Kill the child and all that it has started."""
        super().close()
        with suppress(OSError):
            self._calls.close()

    def _write(self, call: bytes) -> None:
        with suppress(OSError, ValueError):  # It has died, which `receive` reports.
            self._calls.write(call)
            self._calls.flush()

    def _listen(self) -> None:
        with cast(IO[bytes], self._child.stdout) as messages, suppress(Exception):
            while messages.readline() not in (GREETING, b""):
                pass
            while True:
                self._messages.put(pickle.load(messages))
        self._messages.put(None)


def _kill_descendants(pid: int) -> None:
    """Windows has no groups of processes to kill at once."""
    import psutil

    with suppress(psutil.Error):
        for descendant in psutil.Process(pid).children(recursive=True):
            with suppress(psutil.Error):
                descendant.kill()
