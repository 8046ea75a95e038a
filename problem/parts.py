"""The parts of an instance: units with machines, and orders with a route for each able unit.

They take any sequences and any numbers, and keep tuples and built-in numbers. Their values are
judged when they meet in an `Instance`, where a message can say which order is at fault.
"""

from collections.abc import Iterable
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
    """One machine that can do an operation, with the time and cost there."""

    machine: str
    time: Number
    cost: Number = 0

    def __post_init__(self) -> None:
        if not (type(self.time) is type(self.cost) is int and type(self.machine) is str):
            make_builtin(self, "machine", *OPTION_VALUES)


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
    """

    name: str
    routes: tuple[Route, ...]
    release: Number = 0
    due: Number | None = None
    deadline: Number | None = None
    weight: Number = 1

    def __post_init__(self) -> None:
        make_builtin(self, "name", *ORDER_VALUES, *DUE_VALUES)
        force_setattr(self, "routes", tuple_of(Route, self.routes, "an order's routes"))


class Unit(Struct, frozen=True, forbid_unknown_fields=True):
    """A factory. Machine names belong to their unit."""

    name: str
    machines: tuple[str, ...]

    def __post_init__(self) -> None:
        make_builtin(self, "name")
        machines = as_tuple(self.machines, f"unit {shown(self.name)}: machines")
        force_setattr(self, "machines", tuple(map(builtin, machines)))


def due_values_used(orders: Iterable[Order]) -> tuple[str, ...]:
    """Those of `DUE_VALUES` that some order has."""
    used = {
        f for order in orders for f, absent in DUE_VALUES.items() if getattr(order, f) != absent
    }
    return tuple(field for field in DUE_VALUES if field in used)
