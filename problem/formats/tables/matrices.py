"""A job shop on two sheets of one shape: each operation's machine, and its time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import replace
from itertools import combinations
from typing import NamedTuple

from ...errors import InputError, shown
from ...remarks import tell
from .numerals import is_numeral
from .sheet import Cell, Row, Sheet, cell_text, is_blank

_TIMES = re.compile(r"time|duration|minute|hour|seconds|processing|^p?t$|^p$", re.IGNORECASE)
_MACHINES = re.compile(r"machine|rout|sequence|resource|^ms?$", re.IGNORECASE)
_A_MACHINE = re.compile(r"(m|mc|mach|machine)[\W_]*\d+|machine\W+\w+", re.IGNORECASE)
_A_STEP = re.compile(r"(op|operation|step|task|stage)[\W_]*\d+", re.IGNORECASE)


class _Grid(NamedTuple):
    sheet: Sheet
    labels: list[object]
    rows: list[list[Cell]]

    @property
    def shape(self) -> list[list[bool]]:
        """Which cells are empty, but for the corner."""
        return [[is_blank(c) for c in row[0 if n else 1 :]] for n, row in enumerate(self.rows)]


def matrix_sheet(sheets: Sequence[Sheet]) -> tuple[Sheet, list[Sheet]] | None:
    """The two sheets as one table with a row for each operation, and the sheets that are left."""
    grids = [grid for grid in map(_grid, sheets) if any(len(row) > 1 for row in grid.rows)]
    pairs = [pair for pair in combinations(grids[:20], 2) if _are_machines_and_times(*pair)]
    if len(pairs) != 1:
        return None
    machines, times = sorted(pairs[0], key=_hint_of_times)
    names = f"{machines.sheet.name!r} and {times.sheet.name!r}"
    if _hint_of_times(machines) == _hint_of_times(times):
        raise InputError(
            f"the sheets {names} are alike in shape, but which holds the machines and which the "
            "times? Call them 'Machines' and 'Times'"
        )
    rows = list(_rows(machines, times))
    tell("reading", f"the sheets {names} give each order's machines and times, step by step")
    hidden = [*machines.sheet.hidden, *times.sheet.hidden]
    used = machines.sheet.name, times.sheet.name
    return (
        replace(times.sheet, rows=rows, name=" and ".join(used), hidden=hidden, merged_across=()),
        [sheet for sheet in sheets if sheet.name not in used],
    )


def _grid(sheet: Sheet) -> _Grid:
    rows = list(sheet.rows)
    left = min(next(p for p, c in enumerate(cells) if not is_blank(c)) for _, cells in rows)
    return _Grid(sheet, [label for label, _ in rows], [list(cells[left:]) for _, cells in rows])


def _are_machines_and_times(first: _Grid, second: _Grid) -> bool:
    return first.shape == second.shape and not all(
        _is_text(grid.rows[-1][1]) for grid in (first, second)
    )


def _is_text(cell: Cell) -> bool:
    return isinstance(cell, str) and not is_numeral(cell) and not cell.strip()[:1].isdecimal()


def _hint_of_times(grid: _Grid) -> tuple[bool, int, bool]:
    """Of two sheets, the one with the larger hint has the times."""
    words = grid.sheet.name, cell_text(grid.rows[0][0])
    by_name = sum(bool(_TIMES.search(word)) - bool(_MACHINES.search(word)) for word in words)
    body = [sorted(map(cell_text, row[1:])) for row in grid.rows[1:]]
    visits_all = len(body) > 1 and all(row == body[0] for row in body)
    return not _is_text(grid.rows[-1][1]), by_name, not visits_all


def _rows(machines: _Grid, times: _Grid) -> Iterator[Row]:
    first_rows = [grid.rows[0][1:] for grid in (machines, times)]
    top = int(first_rows[0] == first_rows[1] or _is_text(first_rows[1][0]))
    names = [[row[0] for row in grid.rows[top:]] for grid in (machines, times)]
    # A first column of numbers is the same on both sheets only if it names the orders.
    left = (
        int(_is_text(names[1][0]) or (names[0] == names[1] and len(set(names[0])) > 1))
        if names[0]
        else 0
    )
    if left and names[0] != names[1]:
        raise InputError("the two sheets must list the same orders, in the same order")
    for title in first_rows[1] if top else ():
        if _A_MACHINE.fullmatch(cell_text(title)):
            raise InputError(
                f"sheet {times.sheet.name!r}: the column {shown(title)} may give the times on that "
                "machine or those of that step; list them by step, under 'Step 1', 'Step 2', ..."
            )
    for name in names[0] if left else ():
        if _A_MACHINE.fullmatch(cell_text(name)) or _A_STEP.fullmatch(cell_text(name)):
            raise InputError(f"{shown(name)} heads a row, but each row must be one order")
    yield None, ["order", "operation", "machine", "time"]
    for row in range(top, len(times.rows)):
        order = times.rows[row][0] if left else f"O{row + 1 - top}"
        steps = zip(machines.rows[row][left:], times.rows[row][left:], strict=True)
        filled = [step for step in steps if not all(map(is_blank, step))]
        for number, (machine, time) in enumerate(filled or [(None, None)], 1):
            yield f"{times.labels[row]}, step {number}", [order, number, machine, time]
