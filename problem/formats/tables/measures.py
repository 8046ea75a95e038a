"""Measures in headings and cells: hours, minutes, money, and times written as on a clock."""

import re
from collections.abc import Iterator, Mapping
from fractions import Fraction
from itertools import product

from ...errors import InputError, listed, refuse, shown
from ...numbers import exact, plain
from ...remarks import tell, warn
from .headers import heading
from .look_alikes import visible
from .sheet import Cell, Measured, cell_text, is_blank
from .table import Table
from .vocabulary import (
    KEY_COLUMNS,
    LABEL_COLUMNS,
    MEASURES,
    MONEY_COLUMNS,
    TIME_COLUMNS,
    TIME_MEASURES,
)

_CLOCK = re.compile(r"(\d{1,9}):([0-5]\d)(?::([0-5]\d(?:\.\d{1,6})?))?")
_HOURS_MINUTES = re.compile(r"(\d{1,9}) ?h ?([0-5]?\d) ?(?:m|min)?", re.IGNORECASE)
_WITH_MEASURE = re.compile(r"([$\u20ac\u00a3]?) ?([\d.,' ]*\d) ?([^\d ]{0,10})")
_PER = re.compile(r"(?:/|\bper\b)\s*(\S+)", re.IGNORECASE)
_AS_RATE = re.compile(r"hourly|\brate\b")
# Per one of these, a value is still a total.
_WHOLES = ("order", "job", "operation", "op", "task", "step", "route")
_LONGEST = 100


def take_measures(table: Table) -> None:
    """Leave bare numbers in the cells, and note each column's measure in `table.measures`."""
    marked = {
        column: _marked_cells(table, column)
        for column in table.columns
        if column not in (*KEY_COLUMNS, *LABEL_COLUMNS)
    }
    clocks = [
        value
        for cells in marked.values()
        for value, measure in cells.values()
        if measure == "clock" and not isinstance(value, str)
    ]
    # A third of a minute is no decimal number.
    unit, seconds = ("min", 60) if all(exact(value) % 3 == 0 for value in clocks) else ("s", 1)
    for column, cells in marked.items():
        _take_column(table, column, cells, unit)
        changes: dict[Cell, Cell] = {cell: value for cell, (value, _) in cells.items()}
        for cell, (value, measure) in cells.items():
            if measure == "clock" and not isinstance(value, str):
                changes[cell] = plain(Fraction(exact(value)) / seconds)
        table.replace(column, changes)
    if clocks:
        table.clock_measure = unit
        name = "minutes" if unit == "min" else "seconds"
        tell("reading", f"times are read in {name}, so an hour and a half is {5400 // seconds}")


def _marked_cells(table: Table, column: str) -> dict[Cell, tuple[str | int | float, str]]:
    """The number and the measure of each cell that shows more than a number."""
    found: dict[Cell, tuple[str | int | float, str]] = {}
    stated = heading(table.title(column)).measure.lower()
    for cell in set(table.columns[column]):
        if isinstance(cell, Measured):
            is_misplaced = cell.measure == "clock" and column not in TIME_COLUMNS
            found[cell] = (
                ("a time of day", "") if is_misplaced else (cell.value, _name(cell.measure))
            )
        elif isinstance(cell, str) and not cell.isdecimal() and len(cell) < _LONGEST:
            text = visible(cell)
            clock = _CLOCK.fullmatch(text) or _HOURS_MINUTES.fullmatch(text)
            if clock and column in TIME_COLUMNS:
                found[cell] = _seconds(clock, stated), "clock"
            elif (match := _WITH_MEASURE.fullmatch(text)) and _is_measure(match[1] + match[3]):
                found[cell] = match[2], _name(match[1] + match[3])
            elif text != cell.strip():
                found[cell] = text, ""
    return found


def _is_measure(text: str) -> bool:
    return text.lower() in MEASURES or _name(text.partition("/")[2]) in TIME_MEASURES


def _name(measure: str) -> str:
    return MEASURES.get(measure.lower().rstrip("."), measure.lower())


def _seconds(clock: re.Match[str], stated: str) -> int | float:
    parts = [Fraction(part) for part in clock.groups() if part]
    sizes = (60, 1) if stated in ("mm:ss", "m:ss") and len(parts) == 2 else (3600, 60, 1)
    return plain(sum(part * size for part, size in zip(parts, sizes, strict=False)))


def _take_column(
    table: Table, column: str, cells: dict[Cell, tuple[str | int | float, str]], clock_unit: str
) -> None:
    """A column has one measure, and that is no rate."""
    title = table.title(column)
    found = dict([table.measures[column]] if column in table.measures else ())
    if (stated := heading(title).measure) and stated.lower() not in ("optional", "required"):
        found["clock" if stated.lower() in ("mm:ss", "m:ss") else _name(stated)] = shown(title)
    bare = None
    for row, cell in enumerate(table.columns[column] if cells else ()):
        value, measure = cells.get(cell, (cell, ""))
        if measure and measure not in found:
            what = "a time on a clock" if measure == "clock" else shown(f"{value} {measure}")
            found[measure] = f"{what} in row {table.labels[row]}"
        elif not measure and bare is None and not is_blank(cell) and cell_text(cell) != "0":
            bare = f"{table.place(row, column)}: {shown(cell_text(cell))} has no measure"
    in_cells = {measure for _, measure in cells.values() if measure}
    if "clock" in in_cells:
        found.pop("h", None)  # Hours and minutes are hours too.
    refuse(_faults(column, found))
    if (
        "clock" in found
        and not in_cells
        and any("." in cell_text(c) for c in set(table.columns[column]))
    ):
        raise InputError(
            f"column {shown(title)} has decimals; write 1:30, or name the real measure"
        )
    if bare and "clock" in in_cells:
        raise InputError(f"{bare}, beside times such as 1:30; write them all in one way")
    if bare and in_cells and not stated:
        warn(f"{bare}, and is taken to be like {next(iter(found.values()))}")
    for measure, words in found.items():
        table.measures[column] = (clock_unit if "clock" in in_cells else measure), words


def _faults(column: str, found: dict[str, str]) -> Iterator[str]:
    if len(found) > 1 and (column in TIME_COLUMNS or column in MONEY_COLUMNS):
        words = listed(found.values())
        yield f"column {column!r}: {words} are different measures; convert them to one"
    for measure, words in found.items():
        if (per := _PER.search(_AS_RATE.sub("per h", measure))) and per[1] not in _WHOLES:
            rate = f"column {column!r}: {words} is a rate, but the {column} is taken as a total"
            if _name(per[1]) in (*TIME_MEASURES, "km") and column != "quality":
                yield f"{rate}; multiply it out"
            else:
                warn(rate)


def compare_times(tables: Mapping[str, Table]) -> None:
    """Times in two measures cannot be added. Each table comes under the words that place it."""
    times = {
        table.measures[name][0]: table.measures[name][1] + where
        for where, table in tables.items()
        for name in TIME_COLUMNS
        if name in table.measures
    }
    if len(times) > 1:
        words = listed(times.values())
        raise InputError(f"{words} give times in different measures; convert them to one")
    clock = max(table.clock_measure for table in tables.values())
    for (where, table), name in product(tables.items(), TIME_COLUMNS if clock else ()):
        cells = set(table.columns.get(name, ()))
        if name not in table.measures and {cell_text(cell) for cell in cells} - {"", "0"}:
            raise InputError(
                f"column {name!r}{where} has no measure, beside times such as 1:30; write it in "
                f"the same way, or convert it and call it '{name} ({clock})'"
            )


def compare_measures(table: Table) -> None:
    """Times must have one measure. Costs in two can be two objectives, but weigh unfairly."""
    compare_times({"": table})
    money = dict(table.measures[name] for name in MONEY_COLUMNS if name in table.measures)
    if len(money) > 1:
        warn(
            f"{listed(money.values())} are different measures of money, and are taken as they "
            "stand; convert them to one before you weigh one cost against the other"
        )


def refuse_measures_as_units(table: Table) -> None:
    """A column `unit` may well give the measure of each time, and no factory."""
    names = sorted({cell_text(cell) for cell in set(table.columns["unit"])})
    words = {name: name.lower().rstrip(".") for name in names}
    # A single capital, as S for South, is rather a name.
    measures = [n for n in names if words[n] in MEASURES and (len(n) > 1 or n.islower())]
    if measures and (len(names) < 2 * len(measures) + 2):
        message = (
            f"the column 'unit' names factories, but {listed(list(map(shown, names)))} look like "
            "measures. Convert the times to one measure, and delete the column"
        )
        is_sure = max(map(len, measures)) > 2 and all(word in MEASURES for word in words.values())
        if is_sure and len(names) > 1 and not table.is_literal:
            raise InputError(message)
        warn(message)
