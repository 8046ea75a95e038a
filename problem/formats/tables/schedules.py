"""A schedule as a table: one row for each operation."""

from typing import Final

from ...errors import shown
from ...format_names import SCHEDULE_FORMAT
from ...limits import MAX_CLOCK
from ...schedule import Schedule, Step, clock_fault
from .headers import Columns
from .sheet import Cell, Sheet
from .table import Table

SCHEDULE_COLUMNS: Final = Columns(
    SCHEDULE_FORMAT, ("order", "operation", "unit", "machine"), ("start", "end"), foreign=("time",)
)


def schedule_from_sheet(sheet: Sheet) -> Schedule:
    """The schedule in a sheet, in the order of its rows."""
    table = Table(sheet, SCHEDULE_COLUMNS)
    columns = (
        table.names("order"),
        table.numbers("operation", _operation_fault),
        table.names("unit"),
        table.names("machine"),
        table.numbers("start", clock_fault),
        table.numbers("end", clock_fault),
    )
    table.refuse()
    return Schedule(tuple(map(Step, *columns)))


def _operation_fault(value: object) -> str | None:
    whole = isinstance(value, int) and abs(value) <= MAX_CLOCK
    return None if whole else f"must be a whole number, not {shown(value)}"


def schedule_table(schedule: Schedule) -> list[list[Cell]]:
    """The header and the rows. A list of priorities gets no columns for times."""
    used = [
        c for c in SCHEDULE_COLUMNS.optional if any(getattr(s, c) is not None for s in schedule)
    ]
    columns = [*SCHEDULE_COLUMNS.required, *used]
    return [[*columns], *([getattr(step, column) for column in columns] for step in schedule)]
