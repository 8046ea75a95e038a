"""A sheet's rows gathered into our columns, and the cells of those turned into values.

Columns repeat few values, so each distinct cell is judged once. That is what makes reading fast.
"""

from collections.abc import Callable, Iterator, Sequence
from itertools import compress, islice
from typing import Any

from ... import limits
from ...errors import Faults, InputError, refuse, shown, warn
from ...rules import name_fault
from .escaping import original_text
from .headers import Columns, find_header, locate_columns, no_header
from .numerals import Numerals
from .sheet import Cell, Row, Sheet, Unusable, is_blank

_NAMES = ("order", "unit", "machine")
_BATCH_ROWS = 500


class Table:
    """The cells under our headings. Faults gather in `faults` until `refuse` is called.

    Attributes:
        labels: Each row's number in the file, or its index in the DataFrame.
        columns: The cells of each of our columns that the table has.
        extras: The distinct texts in the column that the format's name heads; None without one.
    """

    def __init__(self, sheet: Sheet, expected: Columns) -> None:
        rows = iter(sheet.rows)
        header = find_header(rows, expected)
        if header is None:
            raise no_header(expected)
        self._sheet, self._layout, self._heading = sheet, expected, header.cells
        self._positions = locate_columns(header, expected)
        self.faults = Faults()
        self.labels: list[object] = []
        self.columns: dict[str, list[Cell]] = {name: [] for name in self._positions}
        self._gather(self._even(rows))
        extras = self.columns.pop(expected.format, None)
        self.extras = None if extras is None else {str(c) for c in set(extras) if not is_blank(c)}
        self._drop_rows_without_data()
        if not self.labels:
            raise InputError("the table has a header but no rows")
        numeric = (cells for name, cells in self.columns.items() if name not in _NAMES)
        texts = (cell for cells in numeric for cell in set(cells) if isinstance(cell, str))
        self._numerals = Numerals(texts, sheet.delimiter)

    def place(self, row: int, column: str) -> str:
        """Where a cell is, with the order that its row is about."""
        order = self.columns["order"][row]
        about = "" if column == "order" or is_blank(order) else f" (order {shown(order)})"
        return f"row {self.labels[row]}{about}, column {column!r}"

    def refuse(self) -> None:
        """Raise the faults found so far, if any."""
        refuse(self.faults)

    def names(self, column: str) -> list[str]:
        """A column of names."""
        return self._values(column, self._name)

    def numbers(self, column: str, fault_of: Callable[[object], str | None]) -> list[Any]:
        """A column of numbers, with None where an optional one is empty."""

        def number(cell: Cell) -> object:
            if is_blank(cell):
                if column in self._layout.required:
                    raise InputError("the cell is empty")
                return None
            value = self._numerals.value(cell) if isinstance(cell, str) else cell
            if fault := fault_of(value):
                raise InputError(fault)
            return value

        return self._values(column, number) if column in self.columns else [None] * len(self.labels)

    def _name(self, cell: Cell) -> str:
        if isinstance(cell, str) and self._sheet.verbatim:
            name = cell
        elif is_blank(cell):
            raise InputError("the cell is empty")
        else:
            name = original_text(str(cell).strip())
        if fault := name_fault(name):
            raise InputError(f"the name {fault}")
        return name

    def _values(self, column: str, convert: Callable[[Cell], Any]) -> list[Any]:
        cells = self.columns[column]
        values: dict[Cell, Any] = {}
        causes: dict[Cell, str] = {}
        for cell in set(cells):
            try:
                if isinstance(cell, Unusable):
                    wanted = "text" if column in _NAMES else "a number"
                    raise InputError(f"must be {wanted}, not {cell.what}")
                values[cell] = convert(cell)
            except InputError as error:
                causes[cell] = str(error)
        if causes:
            for row in (row for row, cell in enumerate(cells) if cell in causes):
                self.faults.add(f"{self.place(row, column)}: {causes[cells[row]]}")
        return list(map(values.get, cells))

    def _even(self, rows: Iterator[Row]) -> Iterator[Row]:
        """The rows, each as wide as the header."""
        width = len(self._heading)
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
        if self._sheet.open_ended and full and short == [label]:
            self.faults.add(f"row {label} stops before its last cell; is the file cut off?")

    def _judge_surplus(self, label: object, cells: Sequence[Cell]) -> None:
        """A stray delimiter pushes a row's cells into the wrong columns."""
        width, delimiter = len(self._heading), self._sheet.delimiter
        pushed_into_notes = (
            delimiter == ","
            and width - 1 not in self._positions.values()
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
        # Cells before the first heading are row numbers, as pandas writes them.
        first = min(self._positions.values())
        unheaded = [p for p, cell in enumerate(self._heading) if p > first and is_blank(cell)]
        while batch := list(islice(rows, _BATCH_ROWS)):
            labels, cells = zip(*batch, strict=True)
            self.labels += labels
            if len(self.labels) > limits.MAX_ROWS:
                raise InputError(f"too many rows: the limit is {limits.MAX_ROWS:,}")
            across = list(zip(*cells, strict=True))
            for name, position in self._positions.items():
                self.columns[name] += map(shared.setdefault, across[position], across[position])
            for position in [p for p in unheaded if not all(map(is_blank, across[p]))]:
                warn(f"ignored column {position + 1}, which has no heading")
                unheaded.remove(position)

    def _drop_rows_without_data(self) -> None:
        """Drop empty rows, rows with only a note or a # comment, and repeats of the header."""
        operations = self.columns["operation"]
        suspect = {cell for cell in set(operations) if not str(cell).strip().isdecimal()}
        if not suspect:
            return
        keep = [True] * len(operations)
        for row in (row for row, cell in enumerate(operations) if cell in suspect):
            filled = [cells[row] for cells in self.columns.values() if not is_blank(cells[row])]
            is_comment = len(filled) == 1 and str(filled[0]).lstrip().startswith("#")
            keep[row] = bool(filled) and not is_comment and not self._repeats_header(row)
        self.labels = list(compress(self.labels, keep))
        self.columns = {name: list(compress(cells, keep)) for name, cells in self.columns.items()}

    def _repeats_header(self, row: int) -> bool:
        return all(
            str(cells[row]).lstrip("\ufeff") == self._heading[self._positions[name]]
            for name, cells in self.columns.items()
        )
