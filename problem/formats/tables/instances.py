"""An instance as a table: one row for each eligible machine."""

import unicodedata
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, Final

from ...errors import located, shown, warn
from ...format_names import INSTANCE_FORMAT
from ...instance import Instance
from ...numbers import Number
from ...parts import OPTION_VALUES, ORDER_VALUES, ROUTE_VALUES, Option, Order, Route
from ...rows import (
    COLUMNS,
    VALUE_COLUMNS,
    extras_cells,
    natural,
    option_rows,
    parse_extras,
    units_of,
)
from ...rules import number_fault
from .escaping import original_text
from .frames import frame_sheet
from .headers import Columns
from .sheet import Cell, Sheet
from .table import Table

INSTANCE_COLUMNS: Final = Columns(INSTANCE_FORMAT, COLUMNS[:5], COLUMNS[5:])


def instance_table(instance: Instance) -> list[list[Cell]]:
    """The header and the rows, with a last column for what the rows cannot say."""
    rows: list[list[Cell]] = [[*row, None] for row in option_rows(instance.orders)]
    for position, cell in enumerate(extras_cells(instance.name, instance.units, instance.orders)):
        if position == len(rows):
            rows.append([None] * len(rows[0]))
        rows[position][-1] = cell
    return [[*INSTANCE_COLUMNS.columns, INSTANCE_FORMAT], *rows]


def instance_from_frame(frame: Any) -> Instance:
    """The instance in a DataFrame. One that `Instance.to_frame` made has its names verbatim."""
    extras = frame.attrs.get(INSTANCE_FORMAT)
    return instance_from_sheet(frame_sheet(frame, verbatim=bool(extras)), "instance", extras or ())


def instance_from_sheet(sheet: Sheet, name: str, extras: Iterable[str] = ()) -> Instance:
    """The instance in a sheet; `name` serves if the table gives none."""
    table = Table(sheet, INSTANCE_COLUMNS)
    orders = _Assembly(table).orders()
    with located(f"column {INSTANCE_FORMAT!r}"):
        given = parse_extras(original_text(cell.strip()) for cell in table.extras or extras)
    instance = Instance(
        name if given.name is None else given.name, units_of(orders, given.units), orders
    )
    if not sheet.verbatim:
        _warn_of_twins("orders", [order.name for order in orders])
        _warn_of_twins("units", [unit.name for unit in instance.units])
        for unit in instance.units:
            _warn_of_twins(f"machines of unit {shown(unit.name)}", unit.machines)
    return instance


def _warn_of_twins(kind: str, names: Iterable[str]) -> None:
    """In a table nothing is declared, so a slip of the shift key would make a second machine."""
    seen: dict[str, str] = {}
    for name in names:
        looks = "".join(unicodedata.normalize("NFKC", name).casefold().split()).rstrip(".,;")
        twin = seen.setdefault(looks, name)
        if twin != name:
            warn(f"{shown(twin)} and {shown(name)} are taken for two different {kind}")
            return


def _operation_fault(value: object) -> str | None:
    if isinstance(value, int) and value >= 1:
        return None
    return f"must be a whole number, counted from 1, not {shown(value)}"


class _Assembly:
    """Groups a table's rows, by their position, into operations, routes and orders."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.order, self.unit = table.names("order"), table.names("unit")
        self.operation = table.numbers("operation", _operation_fault)
        self.machine = table.names("machine")
        self.values = {column: table.numbers(column, number_fault) for column in VALUE_COLUMNS}
        table.refuse()
        values = ([cell or 0 for cell in self.values[column]] for column in OPTION_VALUES)
        self.options = list(map(Option, self.machine, *values))

    def orders(self) -> tuple[Order, ...]:
        rows = self._rows_in_order()
        orders = tuple(self._order(name, part) for name, part in _runs(rows, self.order))
        self.table.refuse()
        return orders

    def _rows_in_order(self) -> Sequence[int]:
        """The rows as they stand if they are grouped; if shuffled, their order means nothing."""
        rows = range(len(self.order))
        routes = list(zip(self.order, self.unit, strict=True))
        ascending = all(
            a != b or m <= n
            for (a, m), (b, n) in pairwise(zip(routes, self.operation, strict=True))
        )
        if ascending and _is_grouped(self.order) and _is_grouped(routes):
            return rows
        columns = _ranks(self.order), _ranks(self.unit), self.operation, _ranks(self.machine)
        return sorted(rows, key=list(zip(*columns, strict=True)).__getitem__)

    def _order(self, name: str, rows: list[int]) -> Order:
        routes = tuple(self._route(unit, part) for unit, part in _runs(rows, self.unit))
        return Order(name, routes, **self._shared(ORDER_VALUES, rows, "an order"))

    def _route(self, unit: str, rows: list[int]) -> Route:
        operations: list[tuple[Option, ...]] = []
        previous = 0
        for number, part in _runs(rows, self.operation):
            if number != previous + 1:
                self.table.faults.add(
                    f"{self.table.place(part[0], 'operation')}: the route at unit {shown(unit)} "
                    f"has operation {shown(number)} but no operation {shown(previous + 1)}"
                )
            previous = number
            if len(part) > 1 and len({self.machine[row] for row in part}) < len(part):
                self._note_repeated_machines(part)
            operations.append(tuple([self.options[row] for row in part]))
        return Route(unit, tuple(operations), **self._shared(ROUTE_VALUES, rows, "a route"))

    def _note_repeated_machines(self, rows: list[int]) -> None:
        first: dict[str, int] = {}
        for row in rows:
            if (earlier := first.setdefault(self.machine[row], row)) != row:
                self.table.faults.add(
                    f"{self.table.place(row, 'machine')}: machine {shown(self.machine[row])} is "
                    f"listed twice for this operation; see row {self.table.labels[earlier]}"
                )

    def _shared(self, columns: Sequence[str], rows: list[int], owner: str) -> dict[str, Number]:
        """For each column, the one value that any of these rows gives."""
        if len(rows) == 1:
            return {column: self.values[column][rows[0]] or 0 for column in columns}
        return {column: self._agreed(column, rows, owner) for column in columns}

    def _agreed(self, column: str, rows: list[int], owner: str) -> Number:
        cells = self.values[column]
        found: set[Number] = {cells[row] for row in rows} - {None}
        if len(found) > 1:
            first, *later = (row for row in rows if cells[row] is not None)
            other = next(row for row in later if cells[row] != cells[first])
            self.table.faults.add(
                f"{self.table.place(other, column)}: {cells[other]} disagrees with {cells[first]} "
                f"in row {self.table.labels[first]}; {owner} has one {column}"
            )
        return found.pop() if found else 0


def _runs(rows: Iterable[int], column: Sequence[Any]) -> Iterator[tuple[Any, list[int]]]:
    for value, run in groupby(rows, column.__getitem__):
        yield value, list(run)


def _is_grouped(column: Sequence[Hashable]) -> bool:
    return sum(1 for _ in groupby(column)) == len(set(column))


def _ranks(names: list[str]) -> list[int]:
    rank = {name: n for n, name in enumerate(sorted(set(names), key=natural))}
    return [rank[name] for name in names]
