"""The other sheets of a workbook: joined to the table where they add to it, and else named."""

from collections.abc import Sequence
from itertools import islice

from ...errors import InputError, listed, located, shown
from ...parts import DUE_VALUES, OPTION_VALUES, ORDER_VALUES
from ...remarks import tell, warn
from ...rows import FAMILY_COLUMNS, VALUE_COLUMNS
from ...rules import number_fault
from .headers import Columns, Header, find_header
from .look_alikes import visible
from .normalising import normalise
from .other_columns import leave_out, refuse_rule_columns
from .sheet import Cell, Sheet, cell_text, is_blank, is_prose
from .table import Table
from .vocabulary import KEY_COLUMNS

_VALUES = (*VALUE_COLUMNS, *DUE_VALUES, *FAMILY_COLUMNS)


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
        if header and keys:
            with located(f"with sheet {sheet.name!r}"):
                _refuse_rules(sheet, header)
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


def _refuse_rules(sheet: Sheet, header: Header) -> None:
    """Also on a sheet that adds nothing else, and so would be left out."""
    if {"machine", "previous", "next"} <= header.found:
        raise InputError("it seems to list set-ups; to have them read, call the sheet 'setups'")
    rows = [cells for _, cells in islice(sheet.rows, header.rows_above + 1, None)]
    refuse_rule_columns(header, dict(enumerate(zip(*rows, strict=True))))


def _fits(value: str, keys: Sequence[str], table: Table) -> bool:
    """Whether these keys say whose value it is. A cost by machine alone may be an hourly rate."""
    if not keys or not set(keys) <= table.columns.keys():
        return False
    if value in (*OPTION_VALUES, "option_family"):
        return {"order", "operation", "machine"} <= set(keys)
    if value in (*ORDER_VALUES, *DUE_VALUES, "family"):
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
        cells = (
            _families(side, name) if name in FAMILY_COLUMNS else side.numbers(name, number_fault)
        )
        for row, value in enumerate(cells):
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


def _families(side: Table, column: str) -> list[Cell]:
    """The cells as they are spelt, since the table that they join will read them."""
    pairs = zip(side.families(column), side.columns[column], strict=True)
    return [None if family is None else cell_text(cell) for family, cell in pairs]


def _keys(table: Table, keys: Sequence[str]) -> list[tuple[str, ...]]:
    columns = (table.values(name, lambda cell: visible(cell_text(cell))) for name in keys)
    return list(zip(*columns, strict=True))


def _mention_unread(sheet: Sheet) -> None:
    """Say that a sheet is left out: aloud if it may be data, and quietly if it is only prose."""
    if is_prose(sheet):
        tell("note", f"skipped the text on sheet {sheet.name!r}")
    else:
        warn(f"the sheet {sheet.name!r} holds data too, and is left out")
