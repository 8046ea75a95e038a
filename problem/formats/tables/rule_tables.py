"""The tables of set-ups and of downtime that go with an instance's main table."""

from collections.abc import Collection, Iterable, Iterator, Mapping, Sequence
from contextlib import contextmanager
from dataclasses import replace
from typing import Any

from msgspec import structs

from ...errors import InputError, listed, located, shown
from ...format_names import INSTANCE_FORMAT
from ...parts import Downtime, Setup, Unit
from ...remarks import tell, warn
from ...rows import RULE_COLUMNS
from ...rules import number_fault
from .delimited import delimited_sheet
from .headers import Columns, no_header
from .look_alikes import visible
from .measures import compare_times
from .normalising import normalise
from .other_columns import leave_out
from .sheet import Sheet, is_blank
from .stacked import Part
from .table import Table
from .vocabulary import rule_named

_ALIASES = {"setups": {"from": "previous", "to": "next", "setup": "time"}, "downtime": {}}
_EXPECTED = {
    rule: Columns(INSTANCE_FORMAT, names, (), names[1:], aliases=_ALIASES[rule], may_be_empty=True)
    for rule, names in RULE_COLUMNS.items()
}
_LAYOUTS = {
    "setups": "Set-ups are read from a list with the columns unit, machine, previous, next and "
    "time: one row for each machine and pair of families, with 'previous' empty for the set-up "
    "before the first operation",
    "downtime": "Downtime is read from a list with the columns unit, machine, start and end: one "
    "row for each span in which a machine stands still",
}


def stacked_sheet(part: Part) -> Sheet:
    """The rows of a table that stands below the main one in a text."""
    rule = str(rule_named(part.title))
    with located(f"table {part.title}"), _layout_named(rule):
        sheet = delimited_sheet(part.text, _EXPECTED[rule], part.lines_above)
        if sheet is None:
            raise no_header(_EXPECTED[rule])
    return replace(sheet, name=part.title)


def with_rules(
    units: Sequence[Unit], main: Table, sheets: Iterable[Sheet], written: Mapping[str, int]
) -> tuple[Unit, ...]:
    """The units with the rules on these sheets. `written` counts the rows that dfjsp wrote."""
    tables = _tables(sheets)
    _refuse_lost(tables, written, main.sheet)
    compare_times(
        {" in the main table": main} | {f" in {_place(t.sheet)}": t for t in tables.values()}
    )
    found: dict[str, dict[str, list[Any]]] = {unit.name: {} for unit in units}
    for rule, table in tables.items():
        with located(_place(table.sheet)):
            owners, machines = _machines(table, units)
            entries = (
                _setups(table, owners, machines) if rule == "setups" else _downtime(table, machines)
            )
            table.refuse()
            tell(
                "note", f"read {len(entries):,} {'row' if len(entries) == 1 else 'rows'} as {rule}"
            )
        for owner, entry in zip(owners, entries, strict=True):
            found[owner].setdefault(rule, []).append(entry)
    return tuple(structs.replace(unit, **found[unit.name]) for unit in units)


def _place(sheet: Sheet) -> str:
    return f"table {sheet.name}" if sheet.delimiter or sheet.is_frame else f"sheet {sheet.name!r}"


@contextmanager
def _layout_named(rule: str) -> Iterator[None]:
    try:
        yield
    except InputError as error:
        raise InputError(
            f"{error}\n{_LAYOUTS[rule]}. If this is something else, or is not to count, remove it"
        ) from None


def _tables(sheets: Iterable[Sheet]) -> dict[str, Table]:
    tables: dict[str, Table] = {}
    for sheet in sheets:
        rule = str(rule_named(sheet.name))
        with located(_place(sheet)):
            with _layout_named(rule):
                table = Table(sheet, _EXPECTED[rule])
            table.refuse()
            normalise(table)
            leave_out(table.header, table.others, table.expected)
        if (rival := tables.setdefault(rule, table)) is not table:
            raise InputError(
                f"{_place(rival.sheet)} and {_place(sheet)} both give {rule}; make them one"
            )
    return tables


def _refuse_lost(tables: Mapping[str, Table], written: Mapping[str, int], main: Sheet) -> None:
    """The main table alone is a sound instance, but another one."""
    if lost := [rule for rule in written if rule not in tables]:
        cause = "Was a sheet deleted or renamed? Put it back"
        if main.is_frame:
            cause = "pandas keeps them in `attrs`, which it has dropped; copy the first frame's"
        elif not main.name:
            cause = (
                "Is the file cut off, or only a workbook's first sheet, or a DataFrame's rows? "
                "Read the whole workbook, or let dfjsp write the CSV file"
            )
        entries = "&".join(f"{rule}={written[rule]}" for rule in lost)
        raise InputError(
            f"the table was written with {listed(lost)}, which it no longer has. {cause}. To solve "
            f"without, delete {entries} from the column headed dfjsp-instance"
        )
    # Only a text can lose its end unnoticed. Rows that are gone elsewhere were deleted.
    for rule, table in list(tables.items())[-1:]:
        if table.sheet.delimiter and rule in written:
            if (count := len(table.labels)) < written[rule]:
                raise InputError(
                    f"{_place(table.sheet)} has {count:,} of its {written[rule]:,} rows; is the "
                    f"file cut off? If you deleted the others, change {rule}={written[rule]} "
                    f"to {rule}={count} in the column headed dfjsp-instance"
                )
            if table.sheet.open_ended:
                warn("the last row has no line end; if the file is cut off, so is its last number")


def _machines(table: Table, units: Sequence[Unit]) -> tuple[list[str], list[str]]:
    """Each row's unit and machine, as the main table spells them."""
    if not all(map(is_blank, table.columns.get("unit", ()))) or table.sheet.verbatim:
        owners = table.names("unit")
    elif len(units) == 1 or not table.labels:
        owners = [units[0].name] * len(table.labels)
    else:
        raise InputError(
            f"there are {len(units)} units, so a column 'unit' must say whose each machine is"
        )
    machines = table.names("machine")
    table.refuse()
    by_name = {unit.name: unit for unit in units}
    known: dict[tuple[str, str], tuple[str, str]] = {}
    for row, pair in enumerate(zip(owners, machines, strict=True)):
        if pair not in known:
            known[pair] = pair
            if (unit := _spelt(table, row, "unit", pair[0], by_name)) is not None:
                machine = _spelt(table, row, "machine", pair[1], by_name[unit].machines)
                known[pair] = unit, machine or pair[1]
        owners[row], machines[row] = known[pair]
    return owners, machines


def _spelt(table: Table, row: int, column: str, name: str, names: Collection[str]) -> str | None:
    """The one of the names that looks like this. If there is none, that is a fault."""
    alike = [name] if name in names else [n for n in names if visible(n) == visible(name)]
    if len(alike) == 1:
        return alike[0]
    where = " at this unit" if column == "machine" else ""
    table.faults.add(
        f"{table.place(row, column)}: the main table has no {column} {shown(name)}{where}; "
        f"it has {listed(list(map(shown, names)), 10) or 'none'}"
    )
    return None


def _setups(table: Table, owners: Sequence[str], machines: Sequence[str]) -> Sequence[Setup]:
    previous, following = table.families("previous"), table.names("next")
    times = table.numbers("time", number_fault)
    table.refuse()
    first: dict[object, int] = {}
    for row, key in enumerate(zip(owners, machines, previous, following, strict=True)):
        if (earlier := first.setdefault(key, row)) != row:
            table.faults.add(
                f"{table.place(row, 'next')}: row {table.labels[earlier]} has the same machine and "
                "families; keep only one"
            )
    return list(map(Setup, machines, previous, following, times))


def _downtime(table: Table, machines: Sequence[str]) -> Sequence[Downtime]:
    starts, ends = (table.numbers(column, number_fault) for column in ("start", "end"))
    table.refuse()
    for row, (start, end) in enumerate(zip(starts, ends, strict=True)):
        if end < start:
            table.faults.add(
                f"{table.place(row, 'end')}: {end} is before the start, {start}; count both from "
                "the beginning of the schedule"
            )
    return list(map(Downtime, machines, starts, ends))
