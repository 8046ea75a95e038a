"""What every kind of table is turned into before it is read: rows of cells."""

import datetime
import re
from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...builtin import builtin
from ...errors import shown
from ...numbers import Number


class Unusable(NamedTuple):
    """A cell that is neither text nor a number. It is an error only in a column that we read."""

    what: str


class Measured(NamedTuple):
    """A number that shows with its measure. That of a `clock` is in seconds."""

    value: Number
    measure: str


class Uncalculated(NamedTuple):
    """A formula without a value. If we are not `sure`, it has a 0 that may be its value."""

    address: str
    sure: bool


Cell = str | int | float | Unusable | Measured | Uncalculated | None
# A row's label, as its author would look it up, and its cells.
Row = tuple[object, Sequence[Cell]]


@dataclass(frozen=True)
class Sheet:
    """Rows that can be gone through once.

    Attributes:
        name: The tab's name in a workbook, or the title of a further table elsewhere.
        delimiter: What separates the cells in a text file.
        verbatim: Whether names come from a program, and so are neither trimmed nor unescaped.
        open_ended: Whether a text file stops without a line end, as one does that is cut off.
        is_frame: Whether an empty cell may be a name, such as NA, that pandas has dropped.
        hidden: The hidden rows and columns, and the tab if it `is_hidden`, each as a phrase.
        merged_across: The first row and the address of each range that is merged across columns.
    """

    rows: Iterable[Row]
    name: str = ""
    delimiter: str = ""
    verbatim: bool = False
    open_ended: bool = False
    is_frame: bool = False
    is_hidden: bool = False
    hidden: Sequence[str] = ()
    merged_across: Sequence[tuple[int, str]] = ()


def as_cell(value: Any) -> Cell:
    """Any Python value as a cell. NaN is an empty one, as in pandas."""
    value = builtin(value)
    if type(value) is float:
        return value if value == value else None
    if type(value) is int:
        return value if value.bit_length() < 256 else Unusable(shown(value))
    if type(value) is str or value is None:
        return value
    if isinstance(value, datetime.time):
        value = datetime.datetime.combine(datetime.date.min, value, None) - datetime.datetime.min
    if isinstance(value, datetime.timedelta):
        return Measured(builtin(value.total_seconds()), "clock")
    return Unusable(shown(value))


def is_blank(cell: Cell) -> bool:
    """Whether the cell looks empty."""
    return cell is None or (isinstance(cell, str) and not cell.strip())


def is_pasted_row(cell: Cell) -> bool:
    """Whether the cell holds a whole line of a table that ends in a number."""
    parts = re.split(r"[,;|\t]", cell) if isinstance(cell, str) else []
    return len(parts) > 3 and parts[-1].strip()[:1].isdecimal()


def is_prose(sheet: Sheet) -> bool:
    """Whether a workbook's sheet has nothing but lines of text."""
    rows = ([cell for cell in cells if not is_blank(cell)] for _, cells in sheet.rows)
    return all(len(r) == 1 and isinstance(r[0], str) and not is_pasted_row(r[0]) for r in rows)


def cell_text(cell: Cell) -> str:
    """The text of a heading or a label."""
    return "" if cell is None else str(cell.value if isinstance(cell, Measured) else cell).strip()
