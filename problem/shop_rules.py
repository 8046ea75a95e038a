"""Set-ups and downtime as the checker looks them up."""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Iterable, Iterator
from typing import Literal

from msgspec import Struct

from .due_dates import time_past
from .numbers import Exact, Number, exact
from .parts import Unit

# A machine with its unit.
Machine = tuple[str, str]


class Pause(Struct, frozen=True, omit_defaults=True):
    """A span in which a machine of a schedule does no operation, for one of the two rules.

    Attributes:
        previous, next: The families of a set-up, which is placed right before its operation.
    """

    kind: Literal["setup", "downtime"]
    unit: str
    machine: str
    start: Number
    end: Number
    previous: str | None = None
    next: str | None = None


class ShopRules:
    """The rules of some units.

    Attributes:
        stops: By machine, its downtime in order, with spans that overlap or touch made one.
    """

    def __init__(self, units: Iterable[Unit]) -> None:
        self._setups: dict[Machine, dict[tuple[str | None, str], Number]] = defaultdict(dict)
        self.stops: dict[Machine, list[tuple[Number, Number]]] = {}
        for unit in units:
            for setup in unit.setups:
                self._setups[unit.name, setup.machine][setup.previous, setup.next] = setup.time
            for stop in sorted(unit.downtime, key=lambda stop: stop.start):
                if stop.start < stop.end:
                    self._add_stop((unit.name, stop.machine), stop.start, stop.end)

    def has_setups(self, machine: Machine) -> bool:
        """Whether any are listed for the machine."""
        return machine in self._setups

    def setup(self, machine: Machine, previous: str | None, next: str) -> Exact:
        """The time between two families. `previous` is None before the first operation."""
        return (
            exact(self._setups[machine].get((previous, next), 0)) if self.has_setups(machine) else 0
        )

    def stops_after(self, machine: Machine, time: Exact) -> Iterator[tuple[Number, Number]]:
        """Those that end later."""
        stops = self.stops.get(machine, ())
        first = bisect_right(stops, time, key=lambda stop: exact(stop[1]))
        return map(stops.__getitem__, range(first, len(stops)))

    def first_fit(self, machine: Machine, start: Exact, time: Exact) -> Exact:
        """The first moment from `start` on at which the machine is up for so long."""
        for begin, end in self.stops_after(machine, start):
            if not time_past(begin, start + time):
                break
            start = exact(end)
        return start

    def _add_stop(self, machine: Machine, start: Number, end: Number) -> None:
        stops = self.stops.setdefault(machine, [])
        if stops and start <= stops[-1][1]:
            start, earlier_end = stops.pop()
            end = max(end, earlier_end)
        stops.append((start, end))
