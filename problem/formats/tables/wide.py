"""A table with one column for each machine, as one row for each machine that is able."""

import re
from collections.abc import Sequence

from ...errors import InputError, listed, shown
from ...remarks import tell, warn
from .headers import heading, refuse_in
from .other_columns import is_machine_name, without_time
from .sheet import Cell, cell_text, is_blank
from .table import Table, check_rows
from .vocabulary import CANNOT, MEASURES

_OF_A_MACHINE = re.compile(r"[TPCD]\d+")
_ZERO = re.compile(r"0+([.,:]0+)*")


def unpivot(table: Table) -> None:
    """Turn the machines' columns into the columns `machine` and `time`."""
    times = {position: table.others.pop(position) for position in table.machines}
    unable = {p: {cell for cell in set(cells) if _is_unable(cell)} for p, cells in times.items()}
    _refuse_doubtful(table, [p for p in times if not unable[p]])
    names = {position: _machine(table, table.header.cells[position]) for position in times}
    able = [
        [p for p in times if times[p][row] not in unable[p]] for row in range(len(table.labels))
    ]
    for row in (row for row, positions in enumerate(able) if not positions):
        table.faults.add(f"{table.place(row, 'operation')}: no machine has a time for it")
    check_rows(sum(map(len, able)))
    pairs = [(row, position) for row, positions in enumerate(able) for position in positions]
    table.select([row for row, _ in pairs])
    table.columns["machine"] = [names[position] for _, position in pairs]
    table.columns["time"] = [times[position][row] for row, position in pairs]
    for position in times:
        is_idle = unable[position].issuperset(times[position])
        taken = "a machine that can do nothing" if is_idle else "a machine's times"
        tell("column", taken, cell_text(table.header.cells[position]))
    tell(
        "reading",
        f"each machine has a column: {listed([shown(name) for name in names.values()], 20)}. "
        "An empty cell, a dash or 0 means that it cannot do the operation",
    )
    if len(pairs) > 1 and {cell_text(cell) for cell in set(table.columns["time"])} == {"1"}:
        warn("every time is 1; if the table only marks the able machines, give their times instead")
    table.refuse()


def _is_unable(cell: Cell) -> bool:
    text = cell_text(cell).lower()
    return is_blank(cell) or text in CANNOT or _ZERO.fullmatch(text) is not None


def _refuse_doubtful(table: Table, full: Sequence[int]) -> None:
    """A full column of numbers under some word may be anything, and so may T1 beside M1."""
    titles = {position: without_time(table.header.cells[position]) for position in table.machines}
    paired = [
        t for t in titles.values() if _OF_A_MACHINE.fullmatch(t) and f"M{t[1:]}" in titles.values()
    ]
    doubtful = paired or [titles[p] for p in full if not is_machine_name(titles[p])]
    if doubtful:
        fault = (
            f"there are no columns 'machine' and 'time', and {listed(list(map(shown, doubtful)))} "
            "may be a machine or something else; begin the heading of a machine with 'Machine ', "
            "and call anything else 'notes'"
        )
        if paired or len(full) == len(titles) or any(map(is_machine_name, titles.values())):
            refuse_in(table.header, [fault])
        warn(f"{listed(list(map(shown, doubtful)))} is taken for a machine that can do everything")


def _machine(table: Table, title: Cell) -> str:
    """The name in a heading, whose measure goes to the column `time`."""
    text, measure = without_time(title), heading(title).measure
    if measure.lower() not in MEASURES:
        return text
    other = table.measures.setdefault("time", (MEASURES[measure.lower()], shown(text)))
    if other[0] != MEASURES[measure.lower()]:
        raise InputError(
            f"{other[1]} and {shown(text)} are different measures; convert them to one"
        )
    return text[: text.rindex(measure)].rstrip("([ ")
