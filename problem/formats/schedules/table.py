"""A schedule as a table: one row for each operation."""

import re
from collections.abc import Sequence
from typing import Final

from ...errors import InputError, listed, shown
from ...format_names import SCHEDULE_FORMAT
from ...schedule import Schedule, clock_fault
from ..tables.headers import Columns, heading, refuse_in
from ..tables.measures import compare_measures
from ..tables.normalising import normalise
from ..tables.operations import operation_numbers
from ..tables.other_columns import is_unnamed, leave_out
from ..tables.sheet import Cell, Sheet, cell_text, is_blank
from ..tables.table import Table
from ..tables.vocabulary import ATTRIBUTE, REMARK, VAGUE, key
from .draft import Draft

SCHEDULE_COLUMNS: Final = Columns(
    SCHEDULE_FORMAT,
    usual=("order", "operation", "unit", "machine"),
    optional=("start", "end", "time"),
    required=("order",),
    foreign=("time",),
)
_A_START = re.compile(r"start|begin")
_AN_END = re.compile(r"^end|end$|finish|complet|stop")
_A_TIME = re.compile(
    r"[-+(\[]?\.?\d[\d.,;:e+\-/ tz]*[)\]]?(am|pm|h|hours?|min|minutes?|s|days?)?|.*\d:\d\d.*", re.I
)


def draft_from_sheet(sheet: Sheet) -> Draft:
    """The schedule in a sheet, in the order of its rows."""
    table = Table(sheet, SCHEDULE_COLUMNS)
    if table.columns.keys().isdisjoint(("operation", "machine")):
        refuse_in(table.header, ["the columns 'operation' and 'machine' are both missing"])
    normalise(table)
    compare_measures(table)
    _refuse_unread_times(table)
    leave_out(table.header, table.others, SCHEDULE_COLUMNS)
    has = table.columns.__contains__
    draft = Draft(
        table.names("order"),
        _operations(table) if has("operation") else None,
        table.names("unit") if has("unit") else None,
        table.names("machine") if has("machine") else None,
        table.numbers("start", clock_fault),
        table.numbers("end", clock_fault),
        table.numbers("time", clock_fault) if has("time") else None,
        table.title("time"),
    )
    table.refuse()
    return draft


def _operations(table: Table) -> list[int]:
    if numbers := operation_numbers(table):
        return numbers
    raise InputError(
        f"{table.place(0, 'operation')}: {shown(table.columns['operation'][0])} is a name, and an "
        "instance keeps none for its operations; number each order's operations 1, 2, ..., or call "
        "the column 'notes' if the machines tell them apart"
    )


def _refuse_unread_times(table: Table) -> None:
    """If starts were left out, the rows would be timed afresh, and any overlap would vanish."""
    timed = {n for n in ("start", "end") if not all(map(is_blank, table.columns.get(n, ())))}
    suspects = []
    for position, cells in table.others.items():
        title = table.header.cells[position]
        word = "" if is_unnamed(title, position) else key(cell_text(title))
        meant, rank, _ = heading(title)
        if meant in ("", "start", "end") and (not meant or rank >= VAGUE):
            meant = "start" if _A_START.search(word) else "end" if _AN_END.search(word) else ""
        if meant in ("start", "end"):
            is_suspect = meant not in timed
        else:
            is_other = meant or ATTRIBUTE.search(word) or not (word or position)
            is_suspect = not (timed or is_other or _is_attribute(table, cells))
        if is_suspect and not REMARK.search(word) and _are_times(cells):
            suspects.append(shown(cell_text(title)) if word else str(position + 1))
    if suspects:
        fault = (
            f"the column {listed(suspects)} looks like times; call the starts 'start', the ends "
            "'end', and anything else 'notes'"
        )
        refuse_in(table.header, [fault])


def _are_times(cells: Sequence[Cell]) -> bool:
    filled = [cell for cell in cells if not is_blank(cell)]
    times = [c for c in filled if not isinstance(c, str) or _A_TIME.fullmatch(c.strip()[:100])]
    return 2 * len(times) > len(filled)


def _is_attribute(table: Table, cells: Sequence[Cell]) -> bool:
    """Whether each order has just one number, as of its customer. Starts of 0 are like that too."""
    orders = table.columns["order"]
    is_shared = len(set(zip(orders, cells, strict=True))) == len(set(orders)) < len(orders)
    return is_shared and any(cell_text(cell).strip("0.") for cell in set(cells))


def schedule_table(schedule: Schedule) -> list[list[Cell]]:
    """The header and the rows. A list of priorities gets no columns for times."""
    used = [c for c in ("start", "end") if any(getattr(s, c) is not None for s in schedule)]
    columns = [*SCHEDULE_COLUMNS.usual, *used]
    return [[*columns], *([getattr(step, column) for column in columns] for step in schedule)]
