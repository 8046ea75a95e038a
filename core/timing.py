"""When an operation can start. Every method asks here; the checker has a rule of its own."""

from typing import TypeVar

from ..problem.numbers import Exact
from .kernel import inner

_Time = TypeVar("_Time", int, float, Exact)


@inner
def earliest_start(ready: _Time, free: _Time, time: _Time) -> _Time:
    """Once its order is `ready` and its machine is `free`. One of time 0 needs no machine."""
    return max(ready, free) if time else ready
