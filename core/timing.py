"""When an operation can start. Every method asks here; the checker has a rule of its own."""

from typing import Any, Generic, NamedTuple, TypeVar

import numpy as np
from numpy.typing import NDArray

from ..problem.numbers import Exact
from .kernel import inner

_Time = TypeVar("_Time", int, float, Exact)
# In ticks, in floats, or in the instance's exact numbers.
Times = NDArray[Any]


class Rules(NamedTuple):
    """Set-ups and downtime.

    Attributes:
        apply: Whether there are any.
        machine: Of each option.
        family: Of each option, numbered from 1 within its machine. It is 0 if the option takes no
            time or its machine has no set-ups. A machine begins with family 0.
        into: The set-up of an option after family f takes `setup[into[option] + f]`.
        shortest_setup, longest_setup: Of each option, whatever comes before it.
        first_stop: Machine k has the stops from `first_stop[k]` up to `first_stop[k + 1]`, in
            order and apart.
    """

    apply: bool
    machine: NDArray[np.int64]
    family: NDArray[np.int64]
    into: NDArray[np.int64]
    setup: Times
    shortest_setup: Times
    longest_setup: Times
    first_stop: NDArray[np.int64]
    stop_start: Times
    stop_end: Times


@inner
def earliest_start(
    rules: Rules, option: Any, time: _Time, ready: _Time, free: _Time, last: int
) -> _Time:
    """Once its order is `ready`, and its machine is `free` of an operation of the family `last`.

    An operation of time 0 needs no machine.
    """
    if not rules.apply:
        return max(ready, free) if time else ready
    if not time:
        return ready
    return first_fit(rules, option, time, max(ready, free + rules.setup[rules.into[option] + last]))


@inner
def first_fit(rules: Rules, option: Any, time: _Time, start: _Time) -> _Time:
    """The first moment from `start` on at which the option's machine is up for so long."""
    machine = rules.machine[option]
    stop, end = rules.first_stop[machine], rules.first_stop[machine + 1]
    high = end
    while stop < high:
        middle = (stop + high) >> 1
        if rules.stop_end[middle] <= start:
            stop = middle + 1
        else:
            high = middle
    while stop < end and start + time > rules.stop_start[stop]:
        start, stop = rules.stop_end[stop], stop + 1
    return start


class Timeline(Generic[_Time]):
    """Machines that take operations one after another."""

    def __init__(self, rules: Rules) -> None:
        self._rules = rules
        self._machines: dict[int, tuple[_Time, int]] = {}

    def start(self, option: int, time: _Time, ready: _Time) -> _Time:
        """When the option could start behind all that its machine has taken."""
        free, last = self._machines.get(self._rules.machine[option], (0, 0))
        return earliest_start(self._rules, option, time, ready, free, last)

    def take(self, option: int, time: _Time, ready: _Time) -> _Time:
        """Start it then."""
        start, rules = self.start(option, time, ready), self._rules
        if time:
            self._machines[rules.machine[option]] = start + time, rules.family[option]
        return start
