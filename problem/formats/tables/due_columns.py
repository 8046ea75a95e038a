"""Columns that are headed like due dates, deadlines or weights, and what they really hold."""

import re

from ...errors import shown
from ...parts import DUE_VALUES
from ...remarks import warn
from .headers import heading
from .sheet import Cell, Measured, Unusable, cell_text, is_blank
from .table import Table
from .vocabulary import NO_DATE

_ON_A_CALENDAR = re.compile(
    r"\d{1,4}([-/.])(\d\d?|[a-z]{3,9})\1\d{1,4}\b|\d\d?[ -][a-z]{3,9},? \d{4}"
)
_MASS = re.compile(r"(?<![a-z])(k?g|kgs|t|tons?|tonnes?|lbs?|grams?|kilos?|kilograms?)$")
_LONGEST = 100


def settle_due_columns(table: Table) -> None:
    """Empty the cells that say "none", and leave out calendar dates and masses, aloud."""
    for column in [name for name in DUE_VALUES if name in table.columns]:
        cells = {cell for cell in set(table.columns[column]) if not is_blank(cell)}
        if column == "weight":
            stated = heading(table.title(column)).measure.lower()
            is_other = _MASS.search(stated) or (cells and all(map(_is_mass, cells)))
            cause = "is a mass, but a weight here is an order's importance"
        else:
            none = {cell for cell in cells if cell_text(cell).lower() in NO_DATE}
            table.replace(column, dict.fromkeys(none))
            is_other = cells > none and all(map(_is_on_a_calendar, cells - none))
            cause = (
                f"has calendar dates, so no order gets its {column!r} from it; give the time from "
                "the schedule's start, in the measure of the processing times"
            )
        if is_other:
            warn(f"the column {shown(table.title(column))} {cause}")
            table.others[table.positions.pop(column)] = table.columns.pop(column)


def _is_mass(cell: Cell) -> bool:
    text = cell.measure if isinstance(cell, Measured) else cell_text(cell)
    return _MASS.search(text[:_LONGEST].lower()) is not None


def _is_on_a_calendar(cell: Cell) -> bool:
    if isinstance(cell, Unusable):
        return cell.what.startswith(("the date", "datetime.date", "Timestamp"))
    return _ON_A_CALENDAR.match(cell_text(cell)[:_LONGEST].lower()) is not None
