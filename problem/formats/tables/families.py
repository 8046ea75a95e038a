"""The columns `family` and `option_family`, as the families of orders and of options."""

from collections.abc import Sequence

from ...errors import shown
from ...remarks import tell
from .table import Table


def families_in(table: Table, orders: Sequence[str]) -> tuple[dict[str, str], list[str | None]]:
    """The family of each order whose filled cells agree, and each row's own if it has one."""
    own = table.families("option_family")
    if "family" not in table.columns:
        return {}, own
    cells = table.families("family")
    shared: dict[str, str] = {}
    mixed: dict[str, str] = {}
    for order, family in zip(orders, cells, strict=True):
        if family is not None and shared.setdefault(order, family) != family:
            mixed.setdefault(order, f"{shown(shared[order])} and {shown(family)}")
    for row in (row for row, order in enumerate(orders) if order in mixed and own[row] is None):
        own[row] = cells[row]
        if cells[row] is None:
            table.faults.add(
                f"{table.place(row, 'family')}: the cell is empty, and the order's other rows have "
                f"the families {mixed[orders[row]]}; give each row its own, or the order only one"
            )
    if mixed:
        order, families = next(iter(mixed.items()))
        tell("note", f"order {shown(order)} has the families {families}, so each row has its own")
    return {order: family for order, family in shared.items() if order not in mixed}, own
