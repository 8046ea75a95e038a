"""A table of bare points: a column for each objective of a front, and no schedules."""

from collections.abc import Sequence
from dataclasses import replace
from itertools import chain, islice
from pathlib import Path
from typing import Final

from ..errors import InputError, listed, located, shown
from ..numbers import Number
from ..objectives import OBJECTIVES
from ..remarks import tell
from ..rules import number_fault
from .encodings import decode
from .files import read_bytes
from .sources import is_workbook, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import frame_sheet, is_frame
from .tables.headers import HEADER_SEARCH_ROWS, Columns, Heading, find_header, heading
from .tables.sheet import Cell, Sheet, cell_text
from .tables.table import Table, refuse_formulas
from .tables.vocabulary import TOTAL, key
from .tables.workbooks import sheet_with_table

_OBJECTIVES: Final = {key(name): name for name in OBJECTIVES} | {"cmax": "makespan"}
# Several values in such a column would pool runs, which flatters a heuristic.
_OF_ONE_RUN: Final = ("run", "seed", "trial", "rep", "instance", "heuristic", "algo", "method")
_SUMMARIES: Final = frozenset({"mean", "average", "avg", "min", "max", "ideal"})


def read_points(source: object, objectives: Sequence[str]) -> list[tuple[Number, ...]] | None:
    """The rows of a file or a DataFrame, or None if its header is not that of such a table."""
    names = tuple(objectives)
    expected = Columns("dfjsp-points/1", names, (), names, vocabulary=_heading)
    with located(source if isinstance(source, Path) else None):
        if (sheet := _sheet(source, expected)) is None:
            return None
        head = list(islice(rows := iter(sheet.rows), HEADER_SEARCH_ROWS))
        header = find_header(head, expected)
        if not header or any(heading(c).column in ("operation", "machine") for c in header.cells):
            return None
        table = Table(replace(sheet, rows=chain(head, rows)), expected)
        others = {cell_text(header.cells[p]): cells for p, cells in table.others.items()}
        refuse_formulas((None, cells) for cells in table.columns.values())
        for title, cells in others.items():
            _judge_other_column(table, title, cells)
        columns = [table.numbers(name, number_fault) for name in names]
        table.refuse()
        if others:
            tell("note", f"skipped the column {listed([shown(title) for title in others], 20)}")
    return list(zip(*columns, strict=True))


def _judge_other_column(table: Table, title: str, cells: Sequence[Cell]) -> None:
    """It may show that the rows are not all points of one run."""
    if key(title).startswith(_OF_ONE_RUN) and "time" not in key(title) and len({*cells}) > 1:
        raise InputError(f"column {shown(title)} varies; give each run a file of its own")
    for label, cell in zip(table.labels, cells, strict=True):
        if key(cell_text(cell)) in _SUMMARIES or TOTAL.search(cell_text(cell)):
            table.faults.add(f"row {label} is a {shown(cell)} and no point; delete it")


def _heading(cell: Cell) -> Heading:
    return Heading(_OBJECTIVES.get(key(cell_text(cell)[:100]), ""))


def _sheet(source: object, expected: Columns) -> Sheet | None:
    if not isinstance(source, Path):
        return frame_sheet(source, verbatim=False) if is_frame(source) else None
    data = read_bytes(source)
    if not is_workbook(data):
        return delimited_sheet(decode(data), expected)
    sheets = sheets_of(data)
    if any(find_header(sheet.rows, expected) for sheet in sheets.values()):
        return sheet_with_table(sheets, expected, None)[0]
    return None
