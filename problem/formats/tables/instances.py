"""An instance as a table: one row for each eligible machine."""

import json
from collections.abc import Hashable, Iterable, Iterator, Sequence
from itertools import groupby, pairwise
from typing import Any, Final

from ...errors import listed, located, shown
from ...format_names import INSTANCE_FORMAT, INSTANCE_FORMATS, instance_format
from ...instance import Instance
from ...numbers import Number
from ...parts import DUE_VALUES, OPTION_VALUES, ORDER_VALUES, ROUTE_VALUES, Option, Order, Route
from ...remarks import tell, warn
from ...rows import (
    COLUMNS,
    FAMILY_COLUMNS,
    RULE_COLUMNS,
    VALUE_COLUMNS,
    columns_of,
    extras_cells,
    families_of,
    families_set_up,
    natural,
    option_rows,
    parse_extras,
    rule_rows,
    units_of,
)
from ...rules import number_fault
from .escaping import original_text
from .families import families_in
from .frames import frame_sheet
from .headers import Columns
from .look_alikes import warn_of_twins
from .measures import compare_measures, refuse_measures_as_units
from .normalising import normalise
from .operations import NumberedRoute, judge_numbering, numbers_of_names, operation_numbers
from .other_columns import leave_out, refuse_rule_columns
from .rule_tables import with_rules
from .sheet import Cell, Sheet
from .side_sheets import join_sheets
from .table import Table

INSTANCE_COLUMNS: Final = Columns(
    INSTANCE_FORMAT,
    usual=COLUMNS[:5],
    optional=(*COLUMNS[5:], *DUE_VALUES, *FAMILY_COLUMNS),
    required=("order", "operation", "machine", "time"),
    foreign=("start", "end"),
    declares_names=True,
    later_formats=INSTANCE_FORMATS[1:],
    wide=True,
)
_ONLY_UNIT = "MU1"


def instance_tables(instance: Instance) -> dict[str, list[list[Cell]]]:
    """The header and the rows of each table. The first has a last column for the extras."""
    rows: list[list[Cell]] = [[*row, None] for row in option_rows(instance.orders)]
    for position, cell in enumerate(extras_cells(instance.name, instance.units, instance.orders)):
        if position == len(rows):
            rows.append([None] * len(rows[0]))
        rows[position][-1] = cell
    version = instance_format(instance.units, instance.orders)
    header: list[Cell] = [*columns_of(instance.orders), version]
    tables = {"instance": [header, *rows]}
    for rule, entries in rule_rows(instance.units).items():
        tables[rule] = [[*row] for row in (RULE_COLUMNS[rule], *entries)]
    return tables


def instance_from_frame(frame: Any) -> Instance:
    """The instance in a DataFrame. One that `Instance.to_frame` made has its names verbatim."""
    extras = frame.attrs.get(INSTANCE_FORMAT)
    sheet = frame_sheet(frame, verbatim=bool(extras))
    kept = json.loads(frame.attrs.get(INSTANCE_FORMATS[1], "{}"))
    rules = [
        Sheet([(None, RULE_COLUMNS[rule]), *enumerate(rows)], rule, verbatim=True, is_frame=True)
        for rule, rows in kept.items()
    ]
    return instance_from_sheet(sheet, "instance", rules=rules, extras=extras or ())


def instance_from_sheet(
    sheet: Sheet,
    name: str,
    *,
    beside: Sequence[Sheet] = (),
    rules: Sequence[Sheet] = (),
    extras: Sequence[str] = (),
) -> Instance:
    """The instance in a sheet, those `beside` it and those of its `rules`.

    `name` serves if the table gives none.
    """
    place = sheet.name and f"sheet {sheet.name!r}"
    with located(place):
        table = _main_table(sheet, beside)
        orders = _Assembly(table).orders()
        with located(f"column {INSTANCE_FORMAT!r}"):
            cells = extras or table.extras or ()
            given = parse_extras(original_text(cell.strip()) for cell in cells)
    units = units_of(orders, given.units)
    if rules or given.rules:
        units = with_rules(units, table, rules, given.rules)
    with located(place):
        instance = Instance(name if given.name is None else given.name, units, orders)
        if not sheet.verbatim:
            _warn_of_slips(instance, table)
    return instance


def _main_table(sheet: Sheet, beside: Sequence[Sheet]) -> Table:
    table = Table(sheet, INSTANCE_COLUMNS)
    refuse_rule_columns(table.header, table.others)
    normalise(table)
    leave_out(table.header, table.others, INSTANCE_COLUMNS)
    join_sheets(table, beside)
    compare_measures(table)
    if "unit" in table.columns:
        refuse_measures_as_units(table)
    else:
        table.columns["unit"] = [_ONLY_UNIT] * len(table.labels)
        tell("note", f"there is no column 'unit', so all machines are in one unit, {_ONLY_UNIT}")
    return table


def _warn_of_slips(instance: Instance, table: Table) -> None:
    warn_of_twins("orders", [order.name for order in instance.orders])
    warn_of_twins("units", [unit.name for unit in instance.units])
    for unit in instance.units:
        warn_of_twins(f"machines of unit {shown(unit.name)}", unit.machines)
    if not (named := families_set_up(instance.units)):
        return
    warn_of_twins("families", sorted(named | families_of(instance.orders)))
    if "family" in table.columns and not table.is_literal:
        unnamed = (order for order in instance.orders if order.name not in named)
        if bare := [shown(o.name) for o in unnamed if o.name in families_of([o]) and not o.family]:
            warn(f"order {listed(bare)} has no family, so no set-up comes before or after it")


class _Assembly:
    """Groups a table's rows, by their position, into operations, routes and orders."""

    def __init__(self, table: Table) -> None:
        self.table = table
        self.order, self.unit = table.names("order"), table.names("unit")
        self.operation = operation_numbers(table) or numbers_of_names(table, self.order, self.unit)
        self.machine = table.names("machine")
        self.dated = [column for column in DUE_VALUES if column in table.columns]
        columns = (*VALUE_COLUMNS, *self.dated)
        self.values = {column: table.numbers(column, number_fault) for column in columns}
        table.refuse()
        self.families, own = families_in(table, self.order)
        table.refuse()
        values = ([cell or 0 for cell in self.values[column]] for column in OPTION_VALUES)
        self.options = list(map(Option, self.machine, *values, own))
        self.routes: list[NumberedRoute] = []

    def orders(self) -> tuple[Order, ...]:
        rows = self._rows_in_order()
        orders = tuple(self._order(name, part) for name, part in _runs(rows, self.order))
        judge_numbering(self.table, self.routes)
        self.table.refuse()
        for column in (*OPTION_VALUES, *ROUTE_VALUES):
            self._warn_of_forgotten(column)
        return orders

    def _warn_of_forgotten(self, column: str) -> None:
        """An empty cell is 0, which beside real values is likely to win."""
        cells = self.values[column]
        if None not in cells or not any(cells):
            return
        owners: Sequence[Hashable] = range(len(cells))
        if column in ROUTE_VALUES:
            owners = list(zip(self.order, self.unit, strict=True))
        given = {owner for owner, cell in zip(owners, cells, strict=True) if cell is not None}
        if lacking := {owners[r]: r for r in reversed(range(len(cells))) if owners[r] not in given}:
            row = min(lacking.values())
            more = f", as do {len(lacking) - 1:,} more" if len(lacking) > 1 else ""
            warn(
                f"{self.table.place(row, column)}: the empty {column} at unit "
                f"{shown(self.unit[row])} counts as 0{more}; fill it in, with 0 if that is meant"
            )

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
        values = self._shared((*ORDER_VALUES, *self.dated), rows, "an order")
        return Order(name, routes, **values, family=self.families.get(name))

    def _route(self, unit: str, rows: list[int]) -> Route:
        operations: list[tuple[Option, ...]] = []
        numbers, firsts = [], []
        for number, part in _runs(rows, self.operation):
            numbers.append(number)
            firsts.append(part[0])
            if len(part) > 1 and len({self.machine[row] for row in part}) < len(part):
                self._note_repeated_machines(part)
            operations.append(tuple([self.options[row] for row in part]))
        self.routes.append(NumberedRoute(self.order[rows[0]], unit, numbers, firsts))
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
        """For each column, the one value that any of these rows gives, if any does."""
        return {
            column: value
            for column in columns
            if (value := self._agreed(column, rows, owner)) is not None
        }

    def _agreed(self, column: str, rows: list[int], owner: str) -> Number | None:
        cells: list[Number | None] = self.values[column]
        if len(rows) == 1:
            return cells[rows[0]]
        found = {cells[row] for row in rows} - {None}
        if len(found) > 1:
            first, *later = (row for row in rows if cells[row] is not None)
            other = next(row for row in later if cells[row] != cells[first])
            self.table.faults.add(
                f"{self.table.place(other, column)}: {cells[other]} disagrees with {cells[first]} "
                f"in row {self.table.labels[first]}; {owner} has one {column}"
            )
        return found.pop() if found else None


def _runs(rows: Iterable[int], column: Sequence[Any]) -> Iterator[tuple[Any, list[int]]]:
    for value, run in groupby(rows, column.__getitem__):
        yield value, list(run)


def _is_grouped(column: Sequence[Hashable]) -> bool:
    return sum(1 for _ in groupby(column)) == len(set(column))


def _ranks(names: list[str]) -> list[int]:
    rank = {name: n for n, name in enumerate(sorted(set(names), key=natural))}
    return [rank[name] for name in names]
