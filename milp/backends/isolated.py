"""Run a solver in a process of its own, where it cannot delay Ctrl-C or take over the output."""

import os
import signal
import warnings
from collections.abc import Callable
from contextlib import closing
from tempfile import TemporaryDirectory
from time import monotonic
from typing import Any

from ...core.budget import Budget
from ...core.child import tell
from ...core.process import Process
from ...problem.errors import DfjspWarning, InputError
from .matrix import Floats, Listener, Matrix

Run = Callable[[Matrix, Budget, Listener], None]

_POLL_SECONDS = 0.05
# How long a solver has to hand in its last findings once it is told to stop.
_GRACE_SECONDS = 0.4


def run(name: str, solver: Run, matrix: Matrix, budget: Budget, listener: Listener) -> None:
    """Call `solver`, which must pickle, in a child. No process or file of it outlasts this.

    If the solver is killed or runs out of memory, the listener keeps what it has heard.
    """
    with (
        TemporaryDirectory(prefix="dfjsp-", ignore_cleanup_errors=True) as folder,
        closing(Process(os.environ | {"TMPDIR": folder}, quiet=True)) as child,
    ):
        child.send(_solve, solver, matrix, budget.deadline, budget.threads, budget.seed)
        ending = _relay(child, budget, listener)
        if ending is None:
            child.interrupt()  # Solvers take that as a request to stop and report.
            _relay(child, Budget(monotonic() + _GRACE_SECONDS), listener)
            return
    kind, reason = ending
    if kind == "died":
        message = f"solver {name} was lost: {reason}; this is the best that was found until then"
        warnings.warn(message, DfjspWarning, stacklevel=2)
    elif kind != "ok":
        raise InputError(f"solver {name} failed: {reason}")


def _relay(child: Process, budget: Budget, listener: Listener) -> tuple[str, Any] | None:
    """Pass on what the solver finds. Gives how it ended, unless the budget ends first."""
    while not budget.expired:
        if message := child.receive(_POLL_SECONDS):
            kind, value = message
            if kind not in ("solution", "bound"):
                return message
            getattr(listener, kind)(value)
    return None


class _Parent:
    """The listener in the child."""

    def solution(self, values: Floats) -> None:
        tell("solution", values)

    def bound(self, value: float) -> None:
        tell("bound", value)


def _solve(solver: Run, matrix: Matrix, deadline: float, threads: int, seed: int) -> None:
    budget = Budget(deadline, threads, seed)
    signal.signal(signal.SIGINT, lambda *_: budget.interrupt.set())
    try:
        solver(matrix, budget, _Parent())
    except MemoryError:
        tell("died", "it ran out of memory")
    except ChildProcessError as error:
        tell("died", str(error))
