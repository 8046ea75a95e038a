"""The one step from a table as people keep it to one with a single plain value in every cell."""

from collections.abc import Iterable, Set
from itertools import chain

from ...errors import InputError, listed, shown
from ...remarks import tell, warn
from .due_columns import settle_due_columns
from .headers import heading
from .lists import spread_lists
from .look_alikes import visible
from .measures import take_measures
from .sheet import Cell, Measured, Uncalculated, Unusable, cell_text, is_blank
from .table import Table, uncalculated
from .vocabulary import DITTO, KEY_COLUMNS, LABEL_COLUMNS, TOTAL
from .wide import unpivot


def normalise(table: Table) -> None:
    """Change the table in place, and say what was done."""
    _prefer_numbered_operations(table)
    settle_due_columns(table)
    _mention_headings(table)
    _mention_unseen(table)
    _settle_formulas(table)
    keys = [name for name in KEY_COLUMNS if name in table.columns]
    for column in keys:
        table.replace(column, dict(_plain_keys(set(table.columns[column]), table.is_literal)))
    for label in table.columns.keys() & LABEL_COLUMNS:
        table.replace(label, dict(_plain_keys(set(table.columns[label]), is_literal=True)))
    _fill_down(table, sorted(keys, key=table.positions.__getitem__))
    if table.machines:
        unpivot(table)
    if table.expected.declares_names:
        spread_lists(table)
    if not table.is_literal:
        for column in (name for name in KEY_COLUMNS if name in table.columns):
            _merge_same_looks(table, column)
    take_measures(table)


def _prefer_numbered_operations(table: Table) -> None:
    """Beside a column such as `step`, one called `operation` only says what is done."""
    if "operation" in table.columns and not _are_numbers(table.columns["operation"]):
        for position, cells in table.others.items():
            if heading(table.header.cells[position]).column == "operation" and _are_numbers(cells):
                table.others[table.positions["operation"]] = table.columns["operation"]
                table.columns["operation"] = table.others.pop(position)
                table.positions["operation"] = position
                return


def _are_numbers(cells: Iterable[Cell]) -> bool:
    return any(cell_text(cell).isdecimal() for cell in cells)


def _mention_headings(table: Table) -> None:
    titles = {name: table.title(name) for name in table.columns}
    for name, title in titles.items():
        tell("column", name, title)
    if renamed := {name: f"{shown(t)} as {name}" for name, t in titles.items() if heading(t).rank}:
        # An optional column of an instance changes the problem by being read.
        is_plain = renamed.keys() <= {*table.expected.usual, "start", "end", "time"}
        tell("note" if is_plain else "reading", f"read {listed(renamed.values(), len(renamed))}")


def _mention_unseen(table: Table) -> None:
    if hidden := table.sheet.hidden:
        warn(f"what is hidden is read like the rest: {listed(hidden)}. Delete it to leave it out")
    below = [
        cells for row, cells in table.sheet.merged_across if row > int(str(table.header.label))
    ]
    if below:
        warn(f"of the merged cells {listed(below)}, only the first column has the value")


def _settle_formulas(table: Table) -> None:
    """Refuse those that were never calculated. A doubtful 0 passes aloud, unless it is a time."""
    if not table.sheet.name:
        return
    machines = {cell_text(table.header.cells[p]): table.others[p] for p in table.machines}
    for column, cells in chain(machines.items(), table.columns.items()):
        formulas = {row: cell for row, cell in enumerate(cells) if isinstance(cell, Uncalculated)}
        if formulas:
            message = f"{table.place(min(formulas), column)}: {uncalculated([*formulas.values()])}"
            is_vital = column in machines or column in (*table.expected.usual, "start")
            if is_vital or any(formula.sure for formula in formulas.values()):
                raise InputError(message)
            warn(message)
            table.replace(column, dict.fromkeys(formulas.values(), 0))


def _plain_keys(cells: Set[Cell], is_literal: bool) -> Iterable[tuple[Cell, Cell]]:
    measures = {cell.measure for cell in cells if isinstance(cell, Measured)}
    for cell in cells:
        if isinstance(cell, Measured) and cell.measure == "clock":
            yield cell, Unusable("a time of day")
        elif isinstance(cell, Measured):  # Formats that show M1 and L1 tell two names apart.
            yield cell, cell.value if len(measures) == 1 else f"{cell.measure}{cell.value}"
        elif isinstance(cell, str) and not is_literal and cell and visible(cell) in DITTO:
            yield cell, None


def _fill_down(table: Table, keys: list[str]) -> None:
    """An empty key repeats the one above while those to its left stay, as in a pivot table."""
    if table.sheet.verbatim:
        return
    columns = {name: table.columns[name] for name in keys}
    if "machine" in keys and not any(map(is_blank, set(columns["machine"]))):
        keys = sorted(keys, key="machine".__eq__)  # Whole, it is the innermost wherever it stands.
    gaps = {name: {c for c in set(columns[name]) if is_blank(c)} for name in keys[:-1]}
    rows = sorted(
        {r for n, gap in gaps.items() if gap for r, c in enumerate(columns[n]) if c in gap}
    )
    if rows and table.sheet.is_frame:
        column = next(name for name in keys if is_blank(columns[name][rows[0]]))
        raise InputError(
            f"{table.place(rows[0], column)}: the cell is empty. If it repeats the one above, use "
            "`ffill`. If it is a name such as NA, give pandas `keep_default_na=False`"
        )
    is_one_unit = len({c for c in set(columns.get("unit", ())) if not is_blank(c)}) == 1
    filled: dict[str, None] = {}
    for row in (row for row in rows if row):
        if any(TOTAL.search(cell_text(cells[row])) for cells in columns.values()):
            continue
        changed = _starts_again(columns, row)
        for name in keys[:-1]:
            cells = columns[name]
            if not is_blank(cells[row]):
                changed = changed or cells[row] != cells[row - 1]
            elif not changed or (name == "unit" and is_one_unit):
                cells[row], filled[repr(name)] = cells[row - 1], None
    if filled:
        tell("reading", f"an empty cell under {listed(filled)} repeats the one above it")


def _starts_again(columns: dict[str, list[Cell]], row: int) -> bool:
    """Whether the operations count anew on one route, as they do if a name was forgotten."""
    if "operation" not in columns or not is_blank(columns.get("order", columns["operation"])[row]):
        return False
    now, before = (cell_text(columns["operation"][r]) for r in (row, row - 1))
    units = columns.get("unit")
    same_unit = units is None or is_blank(units[row]) or units[row] == units[row - 1]
    return same_unit and now.isdecimal() and before.isdecimal() and float(now) < float(before)


def _merge_same_looks(table: Table, column: str) -> None:
    """Names that differ only in what cannot be seen are one name."""
    alike: dict[str, list[Cell]] = {}
    for cell in set(table.columns[column]):
        if isinstance(cell, str | int):
            alike.setdefault(visible(str(cell)), []).append(cell)
    changes: dict[Cell, Cell] = {}
    for looks, cells in sorted(alike.items()):
        spellings = sorted(
            {cell_text(cell) for cell in cells}, key=lambda s: (s != looks, len(s), s)
        )
        if len(spellings) > 1:
            changes |= dict.fromkeys(cells, spellings[0])
            if len(changes) == len(cells):
                first, second = (ascii(spelling[:80]) for spelling in spellings[:2])
                tell("reading", f"{first} and {second} look the same, and are read as one {column}")
    table.replace(column, changes)
