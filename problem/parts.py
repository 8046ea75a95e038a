"""The parts of an instance: units with machines, and orders with a route for each able unit.

They take any sequences and any numbers, and keep tuples and built-in numbers. Their values are
judged when they meet in an `Instance`, where a message can say which order is at fault.
"""

from collections.abc import Iterable, Iterator, Sequence
from typing import Final

from msgspec import Struct
from msgspec.structs import force_setattr

from .builtin import as_tuple, builtin, make_builtin, tuple_of
from .errors import shown
from .numbers import Number

# The fields that are numbers. The rules, the readers and the writers all go by these.
OPTION_VALUES: Final = ("time", "cost")
ROUTE_VALUES: Final = ("transport_time", "transport_cost", "pollution", "quality")
ORDER_VALUES: Final = ("release",)
# An order's further numbers, each with its value if absent. Files have them only where used.
DUE_VALUES: Final = {"due": None, "deadline": None, "weight": 1}


class Option(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """One machine that can do an operation, with the time and cost there.

    Attributes:
        family: For set-ups, in place of its order's.
    """

    machine: str
    time: Number
    cost: Number = 0
    family: str | None = None

    def __post_init__(self) -> None:
        if not (type(self.time) is type(self.cost) is int and type(self.machine) is str):
            make_builtin(self, "machine", *OPTION_VALUES)
        if self.family is not None:
            make_builtin(self, "family")


class Route(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """How one unit makes an order: operations in sequence, each a tuple of options."""

    unit: str
    operations: tuple[tuple[Option, ...], ...]
    transport_time: Number = 0
    transport_cost: Number = 0
    pollution: Number = 0
    quality: Number = 0

    def __post_init__(self) -> None:
        make_builtin(self, "unit", *ROUTE_VALUES)
        operations = as_tuple(self.operations, "a route's operations")
        options = tuple([tuple_of(Option, each, "an operation") for each in operations])
        force_setattr(self, "operations", options)


class Order(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """An order, made wholly on one of its routes, no earlier than `release`.

    Attributes:
        due: When it should be delivered, so after transport. Without one it is never late.
        deadline: When it must be delivered. A schedule that delivers it later is infeasible.
        weight: Its importance in `weighted_delivery_time`, `tardiness` and `late_orders`.
        family: What set-ups know it by. Without one, that is its name.
    """

    name: str
    routes: tuple[Route, ...]
    release: Number = 0
    due: Number | None = None
    deadline: Number | None = None
    weight: Number = 1
    family: str | None = None

    def __post_init__(self) -> None:
        make_builtin(self, "name", "family", *ORDER_VALUES, *DUE_VALUES)
        force_setattr(self, "routes", tuple_of(Route, self.routes, "an order's routes"))


class Setup(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """How long a machine stays free between an operation of one family and the next one on it.

    Attributes:
        previous: None is before the machine's first operation, counted from 0.
    """

    machine: str
    previous: str | None
    next: str
    time: Number

    def __post_init__(self) -> None:
        make_builtin(self, *self.__struct_fields__)


class Downtime(Struct, frozen=True, forbid_unknown_fields=True, gc=False):
    """A span that no operation on a machine may overlap. A set-up may."""

    machine: str
    start: Number
    end: Number

    def __post_init__(self) -> None:
        make_builtin(self, *self.__struct_fields__)


class Unit(Struct, frozen=True, forbid_unknown_fields=True):
    """A factory. Machine names belong to their unit."""

    name: str
    machines: tuple[str, ...]
    setups: tuple[Setup, ...] = ()
    downtime: tuple[Downtime, ...] = ()

    def __post_init__(self) -> None:
        make_builtin(self, "name")
        machines = as_tuple(self.machines, f"unit {shown(self.name)}: machines")
        force_setattr(self, "machines", tuple(map(builtin, machines)))
        for field, kind in SHOP_RULES.items():
            place = f"unit {shown(self.name)}: {field}"
            force_setattr(self, field, tuple_of(kind, getattr(self, field), place))


# A unit's lists of rules, with the kind of their entries.
SHOP_RULES: Final[dict[str, type[Setup | Downtime]]] = {"setups": Setup, "downtime": Downtime}


def family_of(order: Order, option: Option) -> str:
    """What set-ups know an operation by when it takes this option."""
    family = order.family if option.family is None else option.family
    return order.name if family is None else family


def options_of(order: Order) -> Iterator[Option]:
    """Those of all its routes."""
    return (option for route in order.routes for each in route.operations for option in each)


def rules_used(units: Iterable[Unit]) -> tuple[str, ...]:
    """Those of `SHOP_RULES` that some unit has."""
    used = {field for unit in units for field in SHOP_RULES if getattr(unit, field)}
    return tuple(field for field in SHOP_RULES if field in used)


def later_fields_used(units: Iterable[Unit], orders: Sequence[Order]) -> tuple[str, ...]:
    """The fields in use that the first version of the instance format does not have."""
    has_family = any(
        order.family is not None or any(option.family is not None for option in options_of(order))
        for order in orders
    )
    return *due_values_used(orders), *("family",) * has_family, *rules_used(units)


def due_values_used(orders: Iterable[Order]) -> tuple[str, ...]:
    """Those of `DUE_VALUES` that some order has."""
    used = {
        f for order in orders for f, absent in DUE_VALUES.items() if getattr(order, f) != absent
    }
    return tuple(field for field in DUE_VALUES if field in used)
