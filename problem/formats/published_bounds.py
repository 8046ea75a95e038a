"""A table of published bounds on one objective, with a row for each instance."""

from functools import partial
from typing import TYPE_CHECKING, Final, NamedTuple

from ..errors import InputError, listed, located, shown
from ..numbers import Number
from ..objectives import OBJECTIVES, sense
from ..remarks import tell
from ..rules import number_fault
from .encodings import decode
from .files import PathLike, read_bytes
from .sources import file_and_choice, is_workbook, no_choice, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import frame_sheet, is_frame
from .tables.headers import Columns, Heading, no_header, refuse_in
from .tables.sheet import Cell, Sheet, cell_text
from .tables.table import Table, refuse_formulas
from .tables.vocabulary import NO_DATE, key
from .tables.workbooks import sheet_with_table

if TYPE_CHECKING:
    import pandas as pd

_VALUES: Final = ("lower", "upper", "optimum")
# For each column, its other names, from the surest to the vaguest.
_SYNONYMS: Final = {
    "instance": ("instance name, instance id, path, file, file name", "name, problem, inst"),
    "lower": ("lower bound, lb, best lower bound, best lb, best known lower bound",),
    "upper": ("upper bound, ub, best upper bound, best ub, best known upper bound",),
    "optimum": ("optimal, opt, optimal value, optimum value, optimal solution",),
    "due_factor": ("due date factor",),
    "units": ("factories",),
    "objective": (),
}
# These are a schedule's value, and so the upper bound only if the objective is minimised.
_ACHIEVED: Final = ("best known, bks, best known solution, best known value", "best, value")
_SYMBOLS: Final = {"makespan": "cmax", "tardiness": "twt"}
_FLAGS: Final = frozenset({"", "0", "1", "yes", "no", "true", "false"})


class PublishedRow(NamedTuple):
    """What a table says of one instance. An empty cell is None.

    Attributes:
        label: The row's number in the file, or its index in the DataFrame.
        instance: A name or a path.
    """

    label: object
    instance: str
    lower: Number | None
    upper: Number | None
    due_factor: Number | None
    units: Number | None


def read_bounds(source: "PathLike | pd.DataFrame", objective: str) -> list[PublishedRow]:
    """The rows for this objective. Errors leave it to the caller to name the file."""
    expected = Columns(
        "dfjsp-bounds/1",
        usual=("instance",),
        optional=tuple(_SYNONYMS)[1:],
        required=("instance",),
        vocabulary=partial(_heading, objective),
    )
    sheet = _sheet(source, expected)
    with located(sheet.name and f"sheet {sheet.name!r}"):
        return _rows(Table(sheet, expected), objective)


def _sheet(source: "PathLike | pd.DataFrame", expected: Columns) -> Sheet:
    if is_frame(source):
        return frame_sheet(source, verbatim=False)
    path, choice = file_and_choice(source)  # type: ignore[arg-type]
    data = read_bytes(path)
    if is_workbook(data):
        return sheet_with_table(sheets_of(data), expected, choice)[0]
    no_choice(choice)
    if sheet := delimited_sheet(decode(data), expected):
        return sheet
    raise InputError(f"{no_header(expected)}, lower and upper")


def _heading(objective: str, cell: Cell) -> Heading:
    """A heading may name the objective too, as `optimal_makespan` does, but no other one."""
    text = key(cell_text(cell)[:100])
    word = text.replace(key(objective), "").replace(_SYMBOLS.get(objective, ""), "")
    achieved = "upper" if sense(objective) > 0 else "lower"
    if text and not word:
        return Heading(achieved, len(_ACHIEVED))
    for column, ranks in (*_SYNONYMS.items(), (achieved, _ACHIEVED)):
        for rank, words in enumerate((column, *ranks)):
            if word in map(key, words.split(",")):
                return Heading(column, rank)
    return Heading()


def _rows(table: Table, objective: str) -> list[PublishedRow]:
    refuse_formulas((None, cells) for cells in table.columns.values())
    _keep_objective(table, objective)
    read = _value_columns(table, objective)
    for column in read:
        marks = (c for c in set(table.columns[column]) if cell_text(c).lower() in {*NO_DATE, "?"})
        table.replace(column, dict.fromkeys(marks))
    names = table.names("instance")
    numbers = [table.numbers(c, number_fault) for c in (*_VALUES, "due_factor", "units")]
    rows = []
    for label, name, lower, upper, optimum, *scope in zip(
        table.labels, names, *numbers, strict=True
    ):
        given = [each for each in (lower, optimum, upper) if each is not None]
        if given != sorted(given):
            table.faults.add(
                f"row {label}: the values of {shown(name)} contradict each other: "
                f"{listed(given)} should be in rising order, from lower bound to upper"
            )
        bounds = (lower, upper) if optimum is None else (optimum, optimum)
        rows.append(PublishedRow(label, name, *bounds, *scope))
    table.refuse()
    taken = listed([f"{shown(table.title(column))} as the {_meaning(column)}" for column in read])
    others = [shown(cell_text(table.header.cells[position])) for position in sorted(table.others)]
    tell("note", f"took {taken}" + (f"; skipped {listed(others, 20)}" if others else ""))
    return rows


def _meaning(column: str) -> str:
    return column if column == "optimum" else f"{column} bound"


def _keep_objective(table: Table, objective: str) -> None:
    if "objective" in table.columns:
        named = table.names("objective")
        table.refuse()
        table.select([row for row, name in enumerate(named) if key(name) == key(objective)])
        if not table.labels:
            found = listed([shown(name) for name in dict.fromkeys(named)])
            raise InputError(f"no row is for {objective}; the column 'objective' has {found}")
    if "due_factor" in table.columns and not OBJECTIVES[objective].needs_due:
        fault = f"the table has due factors, so it is not for {objective}; name its objective"
        refuse_in(table.header, [fault])


def _value_columns(table: Table, objective: str) -> list[str]:
    """Beside a bound, `optimal` may only say whether that is proven. Its 1 is then no optimum."""
    read: list[str] = [column for column in _VALUES if column in table.columns]
    optima = {cell_text(cell).lower() for cell in table.columns.get("optimum", ())}
    if len(read) > 1 and optima and optima <= _FLAGS:
        table.others[table.positions["optimum"]] = table.columns.pop("optimum")
        read.remove("optimum")
    if not read:
        found = listed([shown(cell_text(cell)) for cell in table.header.cells], 20)
        fault = f"none of {found} gives a {objective}; call a column 'lower', 'upper' or 'optimum'"
        refuse_in(table.header, [fault])
    return read
