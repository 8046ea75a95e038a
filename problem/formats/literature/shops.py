"""From the jobs and machine numbers of a benchmark file to an instance."""

from collections.abc import Sequence
from typing import NamedTuple

from msgspec import structs

from ...errors import InputError
from ...instance import Instance
from ...numbers import Number
from ...parts import Option, Order, Route, Unit
from .lines import Cursor, check_size

# An operation gives the time on each eligible machine, by the machine's number in the file.
Operation = dict[int, Number]
Job = list[Operation]


class Shops(NamedTuple):
    """What a file says: for each factory its jobs. Machines count from `first_machine`."""

    machines: int
    first_machine: int
    factories: Sequence[Sequence[Job]]

    def instance(self, name: str) -> Instance:
        """The instance with orders O1…, units MU1… and machines M1…."""
        machines = tuple(f"M{number}" for number in range(1, self.machines + 1))
        units = tuple(Unit(f"MU{n}", machines) for n in range(1, len(self.factories) + 1))

        def route(unit: Unit, job: Job) -> Route:
            operations = (
                tuple(Option(machines[m - self.first_machine], t) for m, t in times.items())
                for times in job
            )
            return Route(unit.name, tuple(operations))

        by_job = enumerate(zip(*self.factories, strict=True), 1)
        return Instance(
            name, units, tuple(Order(f"O{n}", tuple(map(route, units, job))) for n, job in by_job)
        )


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
