"""From the jobs and machine numbers of a benchmark file to an instance."""

from collections.abc import Iterator, Sequence
from functools import partial
from itertools import permutations
from typing import NamedTuple

from msgspec import structs

from ...errors import InputError
from ...instance import Instance
from ...numbers import Number
from ...parts import Option, Order, Route, Setup, Unit
from .lines import Cursor, check_size

# An operation gives the time on each eligible machine, by the machine's number in the file.
Operation = dict[int, Number]
Job = list[Operation]


class Shops(NamedTuple):
    """What a file says: for each factory its jobs. Machines count from `first_machine`.

    Attributes:
        setups: For each machine, the times from each operation of the file to each other.
    """

    machines: int
    first_machine: int
    factories: Sequence[Sequence[Job]]
    setups: Sequence[Sequence[Sequence[Number]]] = ()

    def instance(self, name: str) -> Instance:
        """The instance with orders O1…, units MU1… and machines M1…."""
        machines = tuple(f"M{number}" for number in range(1, self.machines + 1))
        setups = tuple(self._setups(machines))
        units = tuple(Unit(f"MU{n}", machines, setups) for n in range(1, len(self.factories) + 1))

        def options(times: Operation, family: str | None) -> tuple[Option, ...]:
            return tuple(
                Option(machines[m - self.first_machine], t, 0, family) for m, t in times.items()
            )

        def route(number: int, unit: Unit, job: Job) -> Route:
            steps = enumerate(job, 1)
            return Route(unit.name, tuple(options(t, self._family(number, k)) for k, t in steps))

        by_job = enumerate(zip(*self.factories, strict=True), 1)
        orders = (Order(f"O{n}", tuple(map(partial(route, n), units, job))) for n, job in by_job)
        return Instance(name, units, tuple(orders))

    def _family(self, job: int, operation: int) -> str | None:
        return f"O{job}.{operation}" if self.setups else None

    def _setups(self, machines: Sequence[str]) -> Iterator[Setup]:
        """Only between operations that can meet on the machine. The other entries are fillers."""
        jobs = enumerate(self.factories[0] if self.setups else (), 1)
        steps = [(self._family(n, k), t) for n, job in jobs for k, t in enumerate(job, 1)]
        for m, matrix in enumerate(self.setups):
            able = [n for n, (_, times) in enumerate(steps) if m + self.first_machine in times]
            for a, b in permutations(able, 2):
                yield Setup(machines[m], steps[a][0], str(steps[b][0]), matrix[a][b])


class MachineNumbers:
    """Reads machine numbers that count from 0 or from 1, whichever the file shows it uses."""

    def __init__(self, cursor: Cursor, machines: int, *, first: int | None = None) -> None:
        self._cursor, self._machines, self._first = cursor, machines, first

    @property
    def first(self) -> int:
        """The number of the first machine. If the file never shows it, only names depend on it."""
        return 1 if self._first is None else self._first

    def read(self) -> int:
        """The next machine number."""
        low, high = self._first or 0, self._machines - 1 + self.first
        number = self._cursor.count("a machine", low, high)
        if number in (0, self._machines) and self._first is None:
            self._first = min(number, 1)
        return number

    def operation(self) -> Operation:
        """The next count of eligible machines, and that many pairs of machine and time."""
        times: Operation = {}
        for _ in range(self._cursor.count("the number of eligible machines", 1, self._machines)):
            machine = self.read()
            if machine in times:
                raise self._cursor.misfit(f"machine {machine} is listed twice", back=1)
            times[machine] = self._cursor.time()
        return times


def distributed(instance: Instance, count: int) -> Instance:
    """An instance with one unit, copied into `count` identical ones."""
    if len(instance.units) > 1:
        raise InputError(
            f"--units copies an instance with one unit, but this has {len(instance.units)} already"
        )
    machines = instance.units[0].machines
    options = sum(sum(map(len, order.routes[0].operations)) for order in instance.orders)
    check_size(units=count, machines=len(machines), options=options)
    names = [f"MU{number}" for number in range(1, count + 1)]
    orders = (
        structs.replace(o, routes=tuple(structs.replace(o.routes[0], unit=n) for n in names))
        for o in instance.orders
    )
    units = (structs.replace(instance.units[0], name=name) for name in names)
    return Instance(instance.name, tuple(units), tuple(orders))
