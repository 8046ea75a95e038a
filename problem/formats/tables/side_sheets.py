"""The other sheets of a workbook: joined to the table where they add to it, and else named."""

from collections.abc import Sequence

from ...errors import InputError, listed, located, shown
from ...parts import DUE_VALUES, OPTION_VALUES, ORDER_VALUES
from ...remarks import tell, warn
from ...rows import VALUE_COLUMNS
from ...rules import number_fault
from .headers import Columns, find_header
from .look_alikes import visible
from .normalising import normalise
from .other_columns import leave_out
from .sheet import Cell, Sheet, cell_text, is_blank, is_pasted_row
from .table import Table
from .vocabulary import KEY_COLUMNS

_VALUES = (*VALUE_COLUMNS, *DUE_VALUES)


def join_sheets(table: Table, sheets: Sequence[Sheet]) -> None:
    """Add the values of each sheet that is keyed like the table, as by order and unit."""
    expected = Columns(
        table.expected.format, KEY_COLUMNS, _VALUES, required=(), declares_names=True
    )
    joined: dict[str, str] = {}
    for sheet in sheets:
        header = find_header(sheet.rows, expected._replace(usual=expected.columns))
        found = header.found if header and not sheet.is_hidden else frozenset()
        keys = [name for name in KEY_COLUMNS if name in found]
        values = [name for name in _VALUES if name in found and _fits(name, keys, table)]
        for name in joined.keys() & values:
            raise InputError(
                f"the sheets {joined[name]!r} and {sheet.name!r} both give {name!r}; keep only one"
            )
        values = [name for name in values if all(map(is_blank, table.columns.get(name, ())))]
        if values and not found.intersection(table.expected.foreign):
            with located(f"with sheet {sheet.name!r}"):
                _join(table, Table(sheet, expected._replace(usual=(*keys, *values))), keys, values)
            joined |= dict.fromkeys(values, sheet.name)
        else:
            _mention_unread(sheet)


def _fits(value: str, keys: Sequence[str], table: Table) -> bool:
    """Whether these keys say whose value it is. A cost by machine alone may be an hourly rate."""
    if not keys or not set(keys) <= table.columns.keys():
        return False
    if value in OPTION_VALUES:
        return {"order", "operation", "machine"} <= set(keys)
    if value in (*ORDER_VALUES, *DUE_VALUES):
        return "order" in keys
    return not {"order", "unit"}.isdisjoint(keys)


def _join(table: Table, side: Table, keys: Sequence[str], values: Sequence[str]) -> None:
    side.expected = side.expected._replace(usual=tuple(keys))  # A value may be empty.
    normalise(side)
    leave_out(side.header, side.others, side.expected)
    if not (values := [name for name in values if name in side.columns]):
        return
    for name in side.columns.keys() - {*keys, *values}:
        warn(f"ignored the column {shown(side.title(name))}, which does not add to the table")
    theirs, ours = _keys(side, keys), _keys(table, keys)
    for name in values:
        given: dict[tuple[str, ...], Cell] = {}
        for row, value in enumerate(side.numbers(name, number_fault)):
            if value is not None and given.setdefault(theirs[row], value) != value:
                side.faults.add(f"{side.place(row, name)}: an earlier row gives another value")
        table.columns[name] = list(map(given.get, ours))
    side.refuse()
    table.measures |= {name: side.measures[name] for name in values if name in side.measures}
    table.clock_measure = table.clock_measure or side.clock_measure
    tell("reading", f"joined {listed(values, 9)} to the table, by {listed(keys)}")
    known = set(ours)
    if unmatched := {side.labels[row]: None for row, key in enumerate(theirs) if key not in known}:
        warn(f"row {listed(unmatched)} matches no {listed(keys)} of the table, and is left out")


def _keys(table: Table, keys: Sequence[str]) -> list[tuple[str, ...]]:
    columns = (table.values(name, lambda cell: visible(cell_text(cell))) for name in keys)
    return list(zip(*columns, strict=True))


def _mention_unread(sheet: Sheet) -> None:
    """Say that a sheet is left out: aloud if it may be data, and quietly if it is only prose."""
    rows = [[cell for cell in cells if not is_blank(cell)] for _, cells in sheet.rows]
    if all(len(row) == 1 and isinstance(row[0], str) and not is_pasted_row(row[0]) for row in rows):
        tell("note", f"skipped the text on sheet {sheet.name!r}")
    else:
        warn(f"the sheet {sheet.name!r} holds data too, and is left out")
