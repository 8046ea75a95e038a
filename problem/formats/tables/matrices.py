"""A job shop on two sheets of one shape: each operation's machine, and its time."""

import re
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import combinations, dropwhile

from ...errors import InputError, listed, shown
from ...remarks import tell
from .look_alikes import visible
from .numerals import is_numeral
from .sheet import Cell, Row, Sheet, cell_text, is_blank
from .vocabulary import ATTRIBUTE, CANNOT, HEADINGS, TOTAL, key

_TIMES = re.compile(r"time|duration|minute|hour|seconds|processing|^p?t$|^p$", re.IGNORECASE)
_MACHINES = re.compile(r"machine|rout|sequence|resource|^ms?$", re.IGNORECASE)
_A_MACHINE = re.compile(r"(m|mc|mach|machine)[\W_]*\d+|machine\W+\w+", re.IGNORECASE)
_A_STEP = re.compile(r"(op|operation|step|task|stage)[\W_]*\d+", re.IGNORECASE)
_COUNTED = re.compile(r"(\D*)(\d{1,6})(?:st|nd|rd|th)?(?: [a-z]+)?", re.IGNORECASE)
_MOST_SHEETS = 20


@dataclass(frozen=True)
class _Grid:
    """A sheet without its titles and its left margin."""

    sheet: Sheet
    titles: int
    labels: list[object]
    rows: list[list[Cell]]

    @cached_property
    def shape(self) -> list[list[int]]:
        """Which cells are filled, but for the corner."""
        return [
            [p for p, cell in enumerate(row) if (p or n) and not is_blank(cell)]
            for n, row in enumerate(self.rows)
        ]

    @cached_property
    def named_times(self) -> int:
        """Above 0 if its name and its corner speak for times, and below 0 for machines."""
        words = self.sheet.name, cell_text(self.rows[0][0])
        return sum(bool(_TIMES.search(word)) - bool(_MACHINES.search(word)) for word in words)

    @cached_property
    def hint_of_times(self) -> tuple[bool, int, bool]:
        """Of two sheets, the one with the larger hint has the times."""
        body = [sorted(map(cell_text, row[1:])) for row in self.rows[1:]]
        visits_all = len(body) > 1 and all(row == body[0] for row in body)
        return (
            not _is_text(self.rows[-1][1]) or _is_padding(self.rows[-1][1]),
            self.named_times,
            not visits_all,
        )


def matrix_sheet(sheets: Sequence[Sheet]) -> tuple[Sheet, list[Sheet]] | None:
    """The two sheets as one table with a row for each operation, and the sheets that are left."""
    grids = [grid for grid in map(_grid, sheets[:_MOST_SHEETS]) if grid]
    grids = [
        grid for grid in grids if not ATTRIBUTE.search(key(grid.sheet.name).replace("seq", ""))
    ]
    pairs = [sorted(pair, key=lambda grid: grid.hint_of_times) for pair in combinations(grids, 2)]
    pairs = [pair for pair in pairs if pair[1].hint_of_times[0]]
    named = [pair for pair in pairs if pair[0].named_times < 0 < pair[1].named_times]
    pairs = named if len(named) == 1 else [p for p in named or pairs if p[0].shape == p[1].shape]
    if len(pairs) != 1:
        return None
    machines, times = pairs[0]
    names = f"{machines.sheet.name!r} and {times.sheet.name!r}"
    if machines.shape != times.shape:
        raise InputError(
            f"the sheets {names} seem to give machines and times, but then they must have one "
            "shape: a row for each order, and a column for each step"
        )
    if machines.hint_of_times == times.hint_of_times:
        raise InputError(
            f"the sheets {names} are alike in shape, but which holds the machines and which the "
            "times? Call them 'Machines' and 'Times'"
        )
    top, left = _margins(machines, times)
    rows = list(_rows(machines, times, top, left))
    tell(
        "reading",
        f"the sheets {names} give the machines and times of {len(times.rows) - top} orders, step "
        f"by step, with{'' if top else 'out'} headings and with{'' if left else 'out'} names",
    )
    for grid in (grid for grid in (machines, times) if grid.titles):
        tell("note", f"skipped the title on sheet {grid.sheet.name!r}")
    hidden = [*machines.sheet.hidden, *times.sheet.hidden]
    used = machines.sheet.name, times.sheet.name
    return (
        replace(times.sheet, rows=rows, name=" and ".join(used), hidden=hidden, merged_across=()),
        [sheet for sheet in sheets if sheet.name not in used],
    )


def _grid(sheet: Sheet) -> _Grid | None:
    def filled(row: Row) -> list[int]:
        return [position for position, cell in enumerate(row[1]) if not is_blank(cell)]

    def is_title(row: Row) -> bool:
        return len(filled(row)) == 1 and _is_text(row[1][filled(row)[0]])

    every = list(filter(filled, sheet.rows))
    rows = list(dropwhile(is_title, every))
    if not any(len(filled(row)) > 1 for row in rows):
        return None
    left = min(filled(row)[0] for row in rows)
    labels, cells = [label for label, _ in rows], [list(cells[left:]) for _, cells in rows]
    return _Grid(sheet, len(every) - len(rows), labels, cells)


def _is_padding(cell: Cell) -> bool:
    return is_blank(cell) or cell_text(cell).lower() in CANNOT - {"0"}


def _is_text(cell: Cell) -> bool:
    text = cell.strip() if isinstance(cell, str) else ""
    return bool(text) and not is_numeral(text) and not text[0].isdecimal()


def _margins(machines: _Grid, times: _Grid) -> tuple[int, int]:
    """How many rows are headings, and how many columns are names: 0 or 1 of each."""
    firsts = [[cell_text(c) for c in grid.rows[0] if not is_blank(c)] for grid in (machines, times)]
    lacks_corner = is_blank(times.rows[0][0])
    is_numbered = firsts[0][1:] == firsts[1][1:] and len(firsts[1]) > 2 and _steps(firsts[1][1:])
    top = int(lacks_corner or _is_text(times.rows[0][1]) or bool(is_numbered))
    names = [[visible(cell_text(row[0])) for row in grid.rows[top:]] for grid in (machines, times)]
    if top:
        left = int(lacks_corner or not _steps(firsts[1]))
        for grid, titles in zip((machines, times), firsts, strict=True):
            steps = titles[int(left and not is_blank(grid.rows[0][0])) :]
            if not _steps(steps) or (grid is times and _A_MACHINE.fullmatch(steps[0])):
                raise InputError(
                    f"sheet {grid.sheet.name!r}: the columns {listed(list(map(shown, steps)))} may "
                    "be something other than an order's steps in turn, such as the times on that "
                    "machine; list them by step, under 'Step 1', 'Step 2', ..."
                )
    else:
        # A first column of numbers is the same on both sheets only if it names the orders.
        are_same = names[0] == names[1] and len(set(names[0])) == len(names[0]) > 1
        left = int(are_same or any(map(_is_text, names[1])))
    if left and names[0] != names[1]:
        first, second = next(pair for pair in zip(*names, strict=True) if pair[0] != pair[1])
        raise InputError(
            f"the sheets must list the same orders, but have {shown(first)} and {shown(second)}"
        )
    for name in names[0] if left else ():
        if _A_MACHINE.fullmatch(name) or _A_STEP.fullmatch(name) or TOTAL.fullmatch(name):
            raise InputError(f"{shown(name)} heads a row, but each row must be one order")
    return top, left


def _steps(titles: Sequence[str]) -> bool:
    """Whether these count up from 0 or 1 after one word, which is not that for an order."""
    found = [match for title in titles if (match := _COUNTED.fullmatch(title[:100]))]
    numbers, words = [int(match[2]) for match in found], {key(match[1]) for match in found}
    in_turn = numbers in (list(range(len(titles))), list(range(1, len(titles) + 1)))
    return (
        in_turn
        and len(words) == 1
        and HEADINGS.get(word := words.pop(), ("",))[0] != "order"
        and word != "j"
    )


def _rows(machines: _Grid, times: _Grid, top: int, left: int) -> Iterator[Row]:
    yield None, ["order", "operation", "machine", "time"]
    for row in range(top, len(times.rows)):
        order = times.rows[row][0] if left else f"O{row + 1 - top}"
        steps = zip(machines.rows[row][left:], times.rows[row][left:], strict=False)
        filled = [step for step in steps if not all(map(_is_padding, step))]
        for number, (machine, time) in enumerate(filled or [(None, None)], 1):
            yield f"{times.labels[row]}, step {number}", [order, number, machine, time]
