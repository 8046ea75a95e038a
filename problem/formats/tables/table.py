"""A sheet's rows gathered into our columns, and the cells of those turned into values.

Columns repeat few values, so each distinct cell is judged once. That is what makes reading fast.
"""

from collections.abc import Callable, Iterable, Iterator, Sequence
from functools import cached_property
from itertools import chain, islice
from typing import Any

from ... import limits
from ...errors import Faults, InputError, listed, refuse, shown
from ...parts import DUE_VALUES
from ...remarks import tell, warn
from ...rules import name_fault
from .escaping import original_text
from .headers import HEADER_SEARCH_ROWS, Columns, find_header, locate_columns, no_header, refuse_in
from .numerals import Numerals
from .other_columns import header_faults, machine_columns
from .sheet import Cell, Row, Sheet, Uncalculated, Unusable, cell_text, is_blank, is_pasted_row
from .vocabulary import DITTO, LABEL_COLUMNS, NAME_COLUMNS

_BATCH_ROWS = 500
_TEXT_COLUMNS = (*NAME_COLUMNS, *LABEL_COLUMNS)


class Table:
    """The cells under the headings. Faults gather in `faults` until `refuse` is called.

    Attributes:
        positions: Where each of our columns stands in the sheet.
        labels: Each row's number in the file, or its index in the DataFrame.
        columns: The cells of each of our columns that the table has.
        machines: The positions of the columns that may be a machine's own.
        others: By position, the cells of each column that is not ours and not empty.
        extras: The distinct texts in the column that the format's name heads; None without one.
        measures: For each column that names one, its measure and the words that name it.
        clock_measure: What times such as 1:30 were turned into, if there are any.
    """

    def __init__(self, sheet: Sheet, expected: Columns) -> None:
        rows = iter(sheet.rows)
        head = list(islice(rows, HEADER_SEARCH_ROWS))
        header = find_header(head, expected)
        refuse_formulas(head if header is None else [head[header.rows_above]])
        if header is None:
            raise no_header(expected)
        self.sheet, self.expected, self.header = sheet, expected, header
        self.positions = locate_columns(header, expected)
        self.machines = machine_columns(header, self.positions, expected)
        self._judge_header()
        _mention_rows_above(head[: header.rows_above], len(self.positions))
        self.faults = Faults()
        self.labels: list[object] = []
        self.columns: dict[str, list[Cell]] = {name: [] for name in self.positions}
        self.others: dict[int, list[Cell]] = {position: [] for position in self.machines}
        self.measures: dict[str, tuple[str, str]] = {}
        self.clock_measure = ""
        self._gather(self._even(chain(head[header.rows_above + 1 :], rows)))
        extras = self.columns.pop(expected.format, None)
        self.extras = None if extras is None else {str(c) for c in set(extras) if not is_blank(c)}
        self._drop_rows_without_data()
        if not (self.labels or expected.may_be_empty):
            raise InputError("the table has a header but no rows")

    @property
    def is_literal(self) -> bool:
        """Whether each name is exactly one name: as ours are, and those that refer to others."""
        return self.sheet.verbatim or self.extras is not None or not self.expected.declares_names

    def title(self, column: str) -> str:
        """The heading of one of our columns, as the table spells it."""
        position = self.positions.get(column)
        return column if position is None else cell_text(self.header.cells[position])

    def place(self, row: int, column: str) -> str:
        """Where a cell is, with the order that its row is about."""
        order = self.columns["order"][row] if "order" in self.columns else None
        is_named = column != "order" and isinstance(order, str | int) and not is_blank(order)
        about = f" (order {shown(cell_text(order))})" if is_named else ""
        return f"row {self.labels[row]}{about}, column {column!r}"

    def refuse(self) -> None:
        """Raise the faults found so far, if any."""
        refuse(self.faults)

    def select(self, rows: Sequence[int]) -> None:
        """Keep these rows, in this order. One may be taken several times."""
        self.labels = [self.labels[row] for row in rows]
        self.columns = {name: [cells[r] for r in rows] for name, cells in self.columns.items()}
        self.others = {p: [cells[r] for r in rows] for p, cells in self.others.items()}

    def replace(self, column: str, changes: dict[Cell, Cell]) -> None:
        """Change each of these cells, wherever it stands in the column."""
        if changes:
            self.columns[column] = [changes.get(cell, cell) for cell in self.columns[column]]

    def names(self, column: str) -> list[str]:
        """A column of names."""
        return self.values(column, self._name)

    def families(self, column: str) -> list[str | None]:
        """A column of families, with None where it is empty."""

        def family(cell: Cell) -> str | None:
            if cell is None or (is_blank(cell) and not self.sheet.verbatim):
                return None
            if not self.is_literal and cell_text(cell) in DITTO:
                raise InputError("a family is never taken from the row above; write it out")
            return self._name(cell)

        return self.values(column, family) if column in self.columns else [None] * len(self.labels)

    def numbers(self, column: str, fault_of: Callable[[object], str | None]) -> list[Any]:
        """A column of numbers, with None where an optional one is empty."""

        def number(cell: Cell) -> object:
            if is_blank(cell):
                if column in self.expected.usual:
                    raise InputError("the cell is empty")
                return None
            value = self._numerals.value(cell) if isinstance(cell, str) else cell
            if fault := fault_of(value):
                raise InputError(fault)
            return value

        return self.values(column, number) if column in self.columns else [None] * len(self.labels)

    def values(self, column: str, convert: Callable[[Cell], Any]) -> list[Any]:
        """A column, converted cell by cell. Where that fails, there is a fault and None."""
        cells = self.columns[column]
        values: dict[Cell, Any] = {}
        causes: dict[Cell, str] = {}
        for cell in set(cells):
            try:
                if isinstance(cell, Unusable):
                    wanted = "text" if column in _TEXT_COLUMNS else "a number"
                    raise InputError(f"must be {wanted}, not {cell.what}")
                values[cell] = convert(cell)
            except InputError as error:
                causes[cell] = str(error)
        if causes:
            for row in (row for row, cell in enumerate(cells) if cell in causes):
                self.faults.add(f"{self.place(row, column)}: {causes[cells[row]]}")
        return list(map(values.get, cells))

    @cached_property
    def _numerals(self) -> Numerals:
        numeric = (cells for name, cells in self.columns.items() if name not in _TEXT_COLUMNS)
        texts = (cell for cells in numeric for cell in set(cells) if isinstance(cell, str))
        return Numerals(texts, self.sheet.delimiter)

    def _name(self, cell: Cell) -> str:
        if isinstance(cell, str) and self.sheet.verbatim:
            name = cell
        elif is_blank(cell):
            raise InputError("the cell is empty")
        else:
            name = original_text(str(cell).strip())
        if fault := name_fault(name):
            raise InputError(f"the name {fault}")
        return name

    def _judge_header(self) -> None:
        present = {*self.positions, *(("machine", "time") if self.machines else ())}
        taken = {*self.positions.values(), *self.machines}
        others = [cell for position, cell in enumerate(self.header.cells) if position not in taken]
        # Too many harmless words are like these, as `height` and `overdue` are.
        known = {*present, *self.expected.foreign, *DUE_VALUES, *LABEL_COLUMNS}
        absent = [name for name in self.expected.columns if name not in known]
        missing = [name for name in self.expected.required if name not in present]
        refuse_in(self.header, header_faults(others, absent, missing))

    def _even(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rows, each as wide as the header."""
        width = len(self.header.cells)
        short: list[object] = []
        label, full = None, 0
        for label, cells in rows:
            if len(cells) == width:
                full += 1
                yield label, cells
            elif not all(map(is_blank, cells)):
                if len(cells) > width:
                    self._judge_surplus(label, cells)
                elif len(short) < 2:
                    short.append(label)
                yield label, [*cells[:width], *[None] * (width - len(cells))]
        if self.sheet.open_ended and full and short == [label]:
            self.faults.add(f"row {label} stops before its last cell; is the file cut off?")

    def _judge_surplus(self, label: object, cells: Sequence[Cell]) -> None:
        """A stray delimiter pushes a row's cells into the wrong columns."""
        width, delimiter = len(self.header.cells), self.sheet.delimiter
        pushed_into_notes = (
            delimiter == ","
            and width - 1 not in (*self.positions.values(), *self.machines)
            and str(cells[width - 1]).isdecimal()
        )
        if pushed_into_notes or not all(map(is_blank, cells[width:])):
            self.faults.add(
                f"row {label} has {len(cells)} cells, but the header has {width}"
                + (f"; put a cell that holds {delimiter!r} in quotes" if delimiter else "")
            )

    def _gather(self, rows: Iterator[Row]) -> None:
        # Equal cells share one object, so a row costs little more than its pointers.
        shared: dict[Cell, Cell] = {}
        kept = {self.positions[name]: cells for name, cells in self.columns.items()} | self.others
        while batch := list(islice(rows, _BATCH_ROWS)):
            labels, cells = zip(*batch, strict=True)
            for position, across in enumerate(zip(*cells, strict=True)):
                if position not in kept and not all(map(is_blank, across)):
                    kept[position] = self.others[position] = [None] * len(self.labels)
                if position in kept:
                    kept[position] += map(shared.setdefault, across, across)
            self.labels += labels
            check_rows(len(self.labels))

    def _drop_rows_without_data(self) -> None:
        """Drop empty rows, rows with only a note or a # comment, and repeats of the header."""
        data = {self.positions[name]: cells for name, cells in self.columns.items()}
        first = min(data)
        data |= {position: self.others[position] for position in self.machines}
        starts = "#", cell_text(self.header.cells[first])
        suspect = {c for c in set(data[first]) if is_blank(c) or _trimmed(c).startswith(starts)}
        dropped, skipped = set(), []
        for row in (row for row, cell in enumerate(data[first]) if cell in suspect):
            filled = [cells[row] for cells in data.values() if not is_blank(cells[row])]
            is_comment = len(filled) == 1 and _trimmed(filled[0]).startswith("#")
            is_header = all(_trimmed(data[p][row]) == _trimmed(self.header.cells[p]) for p in data)
            if not filled or is_comment or is_header:
                dropped.add(row)
                if filled or not all(is_blank(cells[row]) for cells in self.others.values()):
                    skipped.append(self.labels[row])
        if skipped:
            tell("note", f"skipped the comment or repeated header in row {listed(skipped)}")
        if dropped:
            self.select([row for row in range(len(self.labels)) if row not in dropped])


def check_rows(count: int) -> None:
    """Refuse a table that has, or would grow to, too many rows."""
    if count > limits.MAX_ROWS:
        raise InputError(f"too many rows: the limit is {limits.MAX_ROWS:,}")


def _trimmed(cell: Cell) -> str:
    return cell_text(cell).lstrip("\ufeff")


def refuse_formulas(rows: Iterable[Row]) -> None:
    """Raise if any cell of these rows was never calculated."""
    if formulas := [c for _, cells in rows for c in cells if isinstance(c, Uncalculated)]:
        raise InputError(uncalculated(formulas))


def uncalculated(formulas: Sequence[Uncalculated]) -> str:
    """The message about formulas that were never calculated."""
    first, *more = dict.fromkeys(formula.address for formula in formulas)
    what = "without a value" if formulas[0].sure else "whose 0 seems never to have been calculated"
    return (
        f"cell {first} holds a formula {what}{f'; likewise {listed(more)}' if more else ''}. Open "
        "the workbook in a spreadsheet program, recalculate it (LibreOffice: Ctrl+Shift+F9) "
        "and save it"
    )


def _mention_rows_above(rows: Sequence[Row], width: int) -> None:
    filled = {label: [c for c in cells if not is_blank(c)] for label, cells in rows}
    least = min(3, max(2, width))
    data = [
        label
        for label, cells in filled.items()
        if len(cells) >= least or any(map(is_pasted_row, cells))
    ]
    if data:
        warn(
            f"row {listed(data)} stands above the header and is left out, though it looks like "
            "data; if it is, move it below the header"
        )
    if titles := [label for label, cells in filled.items() if cells and label not in data]:
        tell("note", f"skipped the title in row {listed(titles)}")
