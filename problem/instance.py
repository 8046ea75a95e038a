"""An instance: units and orders that keep the rules."""

import json
from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import force_setattr

from .builtin import make_builtin, tuple_of
from .display import Cell, Summary, Table, html, short_repr
from .errors import InputError, refuse
from .format_names import INSTANCE_FORMAT, INSTANCE_FORMATS
from .parts import (
    Option as Option,
    Order,
    Route as Route,
    Unit,
    due_values_used,
    later_fields_used,
    rules_used,
)
from .rows import (
    columns_of,
    extras_cells,
    families_of,
    option_rows,
    rule_counts,
    rule_rows,
    rules_text,
)
from .rules import instance_faults

if TYPE_CHECKING:
    import pandas as pd


class Instance(Struct, frozen=True, forbid_unknown_fields=True):
    """An immutable, validated problem instance.

    Raises: `InputError` listing each broken rule with its order, unit, operation and machine.

    Examples:
        >>> order = dfjsp.Order("O1", [dfjsp.Route("MU1", [[dfjsp.Option("M1", time=2)]])])
        >>> instance = dfjsp.Instance("demo", [dfjsp.Unit("MU1", ["M1"])], [order])
    """

    name: str
    units: tuple[Unit, ...]
    orders: tuple[Order, ...]

    def __post_init__(self) -> None:
        make_builtin(self, "name")
        force_setattr(self, "units", tuple_of(Unit, self.units, "units"))
        force_setattr(self, "orders", tuple_of(Order, self.orders, "orders"))
        refuse(instance_faults(self.name, self.units, self.orders))

    __repr__, _repr_html_ = short_repr, html

    def _summary(self) -> Summary:
        orders: list[Sequence[Cell]] = []
        fields = ["release", *due_values_used(self.orders)]
        fields += ["family"] if any(order.family is not None for order in self.orders) else []
        for order in self.orders:
            lengths = sorted({len(route.operations) for route in order.routes})
            operations = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
            values = (getattr(order, field) for field in fields)
            orders.append((order.name, *values, len(order.routes), operations))
        rules = rules_used(self.units)
        units: list[Sequence[Cell]] = [
            (unit.name, ", ".join(unit.machines), *(len(getattr(unit, rule)) for rule in rules))
            for unit in self.units
        ]
        machines = sum(len(unit.machines) for unit in self.units)
        return Summary(
            "Instance",
            self.name,
            {
                "orders": len(orders),
                "units": len(units),
                "machines": machines,
                **rule_figures(self),
            },
            tables=(
                Table("Units", ("unit", "machines", *rules), units),
                Table("Orders", ("order", *fields, "routes", "operations"), orders),
            ),
        )

    def to_frame(self) -> "pd.DataFrame":
        """One row for each eligible machine. `read` turns it back into this instance."""
        import pandas as pd

        frame = pd.DataFrame(option_rows(self.orders), columns=columns_of(self.orders))
        frame.attrs[INSTANCE_FORMAT] = extras_cells(self.name, self.units, self.orders)
        if rules := rule_rows(self.units):
            # As text, since pandas copies `attrs` deeply at every step. It also drops them at
            # some, and then the column tells `read` that something is lost.
            frame[INSTANCE_FORMATS[1]] = rules_text(self.units)
            frame.attrs[INSTANCE_FORMATS[1]] = json.dumps(rules)
        return frame


def rule_figures(instance: Instance) -> dict[str, int]:
    """How many families, set-ups and spans of downtime there are, of those that are in use."""
    counts = rule_counts(instance.units)
    if {"family", "setups"}.isdisjoint(later_fields_used(instance.units, instance.orders)):
        return counts
    return {"families": len(families_of(instance.orders)), **counts}


def require_instance(instance: object) -> None:
    """Refuse anything else, such as the name of a file that has not been read."""
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"instance must be an Instance, not a {kind}; dfjsp.read makes one")
