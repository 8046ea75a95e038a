"""An instance: units and orders that keep the rules."""

from collections.abc import Sequence
from typing import TYPE_CHECKING

from msgspec import Struct
from msgspec.structs import force_setattr

from .builtin import make_builtin, tuple_of
from .display import Cell, Summary, Table, html, short_repr
from .errors import InputError, refuse
from .format_names import INSTANCE_FORMAT
from .parts import Option as Option, Order, Route as Route, Unit, due_values_used
from .rows import columns_of, extras_cells, option_rows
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
        dated = due_values_used(self.orders)
        for order in self.orders:
            lengths = sorted({len(route.operations) for route in order.routes})
            operations = f"{lengths[0]} to {lengths[-1]}" if len(lengths) > 1 else lengths[0]
            dates = (getattr(order, field) for field in ("release", *dated))
            orders.append((order.name, *dates, len(order.routes), operations))
        units = [(unit.name, ", ".join(unit.machines)) for unit in self.units]
        machines = sum(len(unit.machines) for unit in self.units)
        return Summary(
            "Instance",
            self.name,
            {"orders": len(orders), "units": len(units), "machines": machines},
            tables=(
                Table("Units", ("unit", "machines"), units),
                Table("Orders", ("order", "release", *dated, "routes", "operations"), orders),
            ),
        )

    def to_frame(self) -> "pd.DataFrame":
        """One row for each eligible machine. `read` turns it back into this instance."""
        import pandas as pd

        frame = pd.DataFrame(option_rows(self.orders), columns=columns_of(self.orders))
        frame.attrs[INSTANCE_FORMAT] = extras_cells(self.name, self.units, self.orders)
        return frame


def require_instance(instance: object) -> None:
    """Refuse anything else, such as the name of a file that has not been read."""
    if not isinstance(instance, Instance):
        kind = type(instance).__name__
        raise InputError(f"instance must be an Instance, not a {kind}; dfjsp.read makes one")
