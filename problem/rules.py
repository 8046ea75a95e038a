"""The rules that every instance keeps, wherever it comes from."""

from collections import Counter
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import chain

from . import limits
from .errors import shown, suggestion
from .parts import (
    DUE_VALUES,
    OPTION_VALUES,
    ORDER_VALUES,
    ROUTE_VALUES,
    Downtime,
    Option,
    Order,
    Route,
    Setup,
    Unit,
)


def number_fault(value: object) -> str | None:
    """What is wrong with a time, cost or score, as the end of a sentence about it."""
    if type(value) is not int and type(value) is not float:
        return f"must be a number, not {shown(value)}"
    if limits.MIN_NUMBER <= value <= limits.MAX_NUMBER or value == 0:
        return None
    if value < 0:
        return f"must not be negative, but is {shown(value)}"
    if value < limits.MIN_NUMBER:
        return f"is {value}, too small: the limit for a number other than 0 is {limits.MIN_NUMBER}"
    if value != value or value == float("inf"):
        return f"must be a finite number, not {value}"
    return f"is {shown(value)}, too large: the limit is {limits.MAX_NUMBER:.0e}"


def name_fault(name: object) -> str | None:
    """What is wrong with a name, as the end of a sentence about it."""
    if not isinstance(name, str):
        return f"must be text, not {shown(name)}"
    if len(name) > limits.MAX_NAME_LENGTH:
        return f"is longer than the limit of {limits.MAX_NAME_LENGTH:,} characters"
    if not name.isascii() and any("\ud800" <= letter <= "\udfff" for letter in name):
        return "holds half of a surrogate pair, which is not Unicode text"
    return None


def size_faults(
    *, units: int = 0, machines: int = 0, options: int = 0, rules: int = 0, setup_cells: int = 0
) -> Iterator[str]:
    """Each count that is past its limit."""
    for count, limit, what in (
        (units, limits.MAX_UNITS, "units"),
        (machines, limits.MAX_MACHINES, "machines"),
        (options, limits.MAX_OPTIONS, "pairs of operation and eligible machine"),
        (rules, limits.MAX_RULES, "set-ups and spans of downtime"),
        (setup_cells, limits.MAX_SETUP_CELLS, "pairs of families on machines with set-ups"),
    ):
        if count > limit:
            yield f"{shown(count)} {what} are too many: the limit is {limit:,}"


def instance_faults(name: str, units: Sequence[Unit], orders: Sequence[Order]) -> Iterator[str]:
    """Each broken rule, with its place."""
    if fault := name_fault(name):
        yield f"the instance's name {fault}"
    if not orders:
        yield "the instance has no orders"
    yield from size_faults(
        units=len(units),
        machines=sum(len(unit.machines) for unit in units),
        options=sum(sum(map(len, r.operations)) for order in orders for r in order.routes),
        rules=sum(len(unit.setups) + len(unit.downtime) for unit in units),
        setup_cells=sum(map(_setup_cells, units)),
    )
    yield from _name_faults("unit", [unit.name for unit in units])
    machines: dict[str, set[str]] = {}
    for unit in units:
        for fault in chain(_name_faults("machine", unit.machines), _rule_faults(unit)):
            yield f"unit {shown(unit.name)}: {fault}"
        if isinstance(unit.name, str):
            machines.setdefault(unit.name, set()).update(_texts(unit.machines))
    yield from _name_faults("order", [order.name for order in orders])
    for order in orders:
        for fault in _order_faults(order, machines):
            yield f"order {shown(order.name)}{fault}"


def _texts(names: Iterable[object]) -> list[str]:
    return [name for name in names if isinstance(name, str)]


def _setup_cells(unit: Unit) -> int:
    named = {
        (setup.machine, family)
        for setup in unit.setups
        if isinstance(setup.machine, str)
        for family in _texts((setup.previous, setup.next))
    }
    return sum(count**2 for count in Counter(machine for machine, _ in named).values())


def _repeated(names: Iterable[object]) -> list[str]:
    texts = _texts(names)
    if len(set(texts)) == len(texts):
        return []
    return [name for name, count in Counter(texts).items() if count > 1]


def _name_faults(kind: str, names: Iterable[object]) -> Iterator[str]:
    for position, name in enumerate(names, 1):
        if fault := name_fault(name):
            yield f"the name of {kind} number {position} {fault}"
    for name in _repeated(names):
        yield f"{kind} {shown(name)} is listed twice: duplicate names are not allowed"


def _unknown(kind: str, name: object, known: Iterable[str]) -> str:
    if fault := name_fault(name):
        return f"{kind} {fault}"
    choices = [shown(choice)[1:-1] for choice in sorted(known)[:30]]
    hint = suggestion(name, choices) if choices else f"no {kind}s are declared"
    return f"unknown {kind} {shown(name)}; {hint}"


def _rule_faults(unit: Unit) -> Iterator[str]:
    machines, first = set(_texts(unit.machines)), dict[object, int]()
    for number, setup in enumerate(unit.setups, 1):
        faults = list(_setup_faults(setup, machines))
        key = setup.machine, setup.previous, setup.next
        if not faults and (earlier := first.setdefault(key, number)) != number:
            faults.append(f": has the same machine and families as set-up number {earlier}")
        yield from (f"set-up number {number}{fault}" for fault in faults)
    for number, stop in enumerate(unit.downtime, 1):
        yield from (f"downtime number {number}{fault}" for fault in _stop_faults(stop, machines))


# The faults below go on from the place that their caller puts before them.


def _setup_faults(setup: Setup, machines: Set[str]) -> Iterator[str]:
    if type(setup.machine) is not str or setup.machine not in machines:
        yield f": {_unknown('machine', setup.machine, machines)}"
    yield from _family_faults(setup.previous, "previous")
    if fault := name_fault(setup.next):
        yield f": next {fault}"
    yield from _value_faults(setup, ("time",))


def _stop_faults(stop: Downtime, machines: Set[str]) -> Iterator[str]:
    if type(stop.machine) is not str or stop.machine not in machines:
        yield f": {_unknown('machine', stop.machine, machines)}"
    if faults := list(_value_faults(stop, ("start", "end"))):
        yield from faults
    elif stop.end < stop.start:
        yield f": ends at {stop.end}, before it starts at {stop.start}"


def _family_faults(family: object, field: str = "family") -> Iterator[str]:
    if family is not None and (fault := name_fault(family)):
        yield f": {field} {fault}"


def _value_faults(part: Order | Route | Setup | Downtime, fields: Iterable[str]) -> Iterator[str]:
    for field in fields:
        if fault := number_fault(getattr(part, field)):
            yield f": {field} {fault}"


def _order_faults(order: Order, machines: Mapping[str, Set[str]]) -> Iterator[str]:
    given = (field for field, absent in DUE_VALUES.items() if getattr(order, field) is not absent)
    yield from _value_faults(order, (*ORDER_VALUES, *given))
    yield from _family_faults(order.family)
    if not order.routes:
        yield ": has no route, so no unit can make it"
    seen = set()
    for route in order.routes:
        if not isinstance(route.unit, str) or route.unit not in machines:
            yield f": {_unknown('unit', route.unit, machines)}"
            continue
        if route.unit in seen:
            yield f": has more than one route at unit {shown(route.unit)}"
        seen.add(route.unit)
        for fault in _route_faults(route, machines[route.unit]):
            yield f", unit {shown(route.unit)}{fault}"


def _route_faults(route: Route, machines: Set[str]) -> Iterator[str]:
    yield from _value_faults(route, ROUTE_VALUES)
    if not route.operations:
        yield ": the route has no operations"
    for number, options in enumerate(route.operations, 1):
        for fault in _operation_faults(options, machines):
            yield f", operation {number}{fault}"


def _operation_faults(options: tuple[Option, ...], machines: Set[str]) -> Iterator[str]:
    if not options:
        yield ": has no eligible machine"
    seen = set()
    for option in options:
        machine = option.machine
        if type(machine) is not str or machine not in machines:
            yield f": {_unknown('machine', machine, machines)}"
        elif machine in seen:
            yield f": machine {shown(machine)} is listed twice"
        else:
            seen.add(machine)
        for field in OPTION_VALUES:
            if fault := number_fault(getattr(option, field)):
                yield f", machine {shown(machine)}: {field} {fault}"
        if option.family is not None:
            yield from (f", machine {shown(machine)}{f}" for f in _family_faults(option.family))
