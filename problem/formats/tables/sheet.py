"""What every kind of table is turned into before it is read: rows of cells."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass
from typing import Any, NamedTuple

from ...builtin import builtin
from ...errors import shown


class Unusable(NamedTuple):
    """A cell that is neither text nor a number. It is an error only in a column that we read."""

    what: str


Cell = str | int | float | Unusable | None
# A row's label, as its author would look it up, and its cells.
Row = tuple[object, Sequence[Cell]]


@dataclass(frozen=True)
class Sheet:
    """Rows that can be gone through once.

    Attributes:
        name: The tab's name in a workbook.
        delimiter: What separates the cells in a text file.
        verbatim: Whether names come from a program, and so are neither trimmed nor unescaped.
        open_ended: Whether a text file stops without a line end, as one does that is cut off.
    """

    rows: Iterable[Row]
    name: str = ""
    delimiter: str = ""
    verbatim: bool = False
    open_ended: bool = False


def as_cell(value: Any) -> Cell:
    """Any Python value as a cell. NaN is an empty one, as in pandas."""
    value = builtin(value)
    if type(value) is float:
        return value if value == value else None
    if type(value) is int:
        return value if value.bit_length() < 256 else Unusable(shown(value))
    return value if type(value) is str or value is None else Unusable(shown(value))


def is_blank(cell: Cell) -> bool:
    """Whether the cell looks empty."""
    return cell is None or (isinstance(cell, str) and not cell.strip())
