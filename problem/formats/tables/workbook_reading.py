"""The table in an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from typing import Any
from xml.parsers import expat

import openpyxl
from openpyxl.utils.cell import coordinate_to_tuple, range_boundaries

from ... import limits
from ...errors import InputError, shown, suggestion
from .headers import Columns, find_header, no_header
from .sheet import Cell, Sheet, Unusable, as_cell, is_blank

_LAST_ROW = 1_048_576
_MOST_MERGED_CELLS = 10_000_000
_UNCALCULATED = Unusable("a formula without a value; open the file in a spreadsheet and save it")


def workbook_sheet(data: bytes, expected: Columns, choice: str | None) -> Sheet:
    """The sheet called `choice`, or else the only one with the table's header."""
    with _damage_reported():
        _check_archive(data)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        sheets = {sheet.title: sheet for sheet in book.worksheets}
        name = choice or _sheet_with_table(sheets, expected)
        if name not in sheets:
            raise InputError(f"no sheet is called {name!r}; {suggestion(name, sheets)}")
        rows = list(_rows(sheets[name]))
        _fill_in(rows, sheets[name])
    # A sheet has no ragged rows: a note beside the table is in a column without a heading.
    width = max((len(cells) for _, cells in rows), default=0)
    return Sheet(((n, cells + [None] * (width - len(cells))) for n, cells in rows), name=name)


@contextmanager
def _damage_reported() -> Iterator[None]:
    try:
        with warnings.catch_warnings():
            # openpyxl mentions each feature that it would lose on saving, which we never do.
            warnings.filterwarnings("ignore", module="openpyxl")
            yield
    except InputError:
        raise
    except Exception as error:  # openpyxl lets through whatever zipfile, XML or a look-up raises.
        raise InputError(
            f"not a readable xlsx workbook; is it damaged or cut off? ({shown(error)})"
        ) from None


def _check_archive(data: bytes) -> None:
    with zipfile.ZipFile(io.BytesIO(data)) as archive:
        # zipfile never unpacks more than a member declares.
        size = sum(member.file_size for member in archive.infolist())
        limit = min(limits.MAX_UNPACKED_BYTES, limits.MAX_UNPACKED_RATIO * max(len(data), 10**5))
        if size > limit:
            raise InputError(
                f"too large: it unpacks to {size / 10**6:.0f} MB, "
                f"and the limit for a workbook of its size is {limit / 10**6:.0f} MB"
            )
        if "content.xml" in archive.namelist():
            raise InputError("the file is an OpenDocument spreadsheet; save it as .xlsx or .csv")
        if "[Content_Types].xml" not in archive.namelist():
            raise InputError("the file is a zip archive, not an xlsx workbook; unpack it first")


def _sheet_with_table(sheets: dict[str, Any], expected: Columns) -> str:
    headers = {name: find_header(_rows(sheet), expected) for name, sheet in sheets.items()}
    scores = {name: header.score for name, header in headers.items() if header}
    if not scores:
        raise InputError(f"{no_header(expected)} on the sheets {', '.join(map(repr, sheets))}")
    whole = [name for name, score in scores.items() if score == len(expected.required)]
    if len(whole) > 1 and expected.foreign:
        other = expected._replace(required=expected.foreign)
        whole = [name for name in whole if not find_header(_rows(sheets[name]), other)] or whole
    if len(whole) > 1:
        raise InputError(
            f"the sheets {' and '.join(map(repr, whole))} each hold such a table; "
            f"choose one by adding #{whole[0]} to the file's name"
        )
    return whole[0] if whole else max(scores, key=scores.__getitem__)


def _rows(sheet: Any) -> Iterator[tuple[int, list[Cell]]]:
    """The rows that are not empty, without the empty cells at their ends."""
    sheet.reset_dimensions()  # Some programs declare a smaller sheet than they write.
    for number, row in enumerate(sheet.iter_rows(), 1):
        if number > _LAST_ROW:
            raise InputError(f"too many rows: the limit for a workbook is {_LAST_ROW:,}")
        cells = [None if cell.value is None else _cell(cell) for cell in row]
        while cells and is_blank(cells[-1]):
            cells.pop()
        if len(cells) > limits.MAX_COLUMNS:
            raise InputError(f"row {number}: too many columns: the limit is {limits.MAX_COLUMNS:,}")
        if cells:
            yield number, cells


def _cell(cell: Any) -> Cell:
    value = cell.value
    if cell.data_type == "e":
        return Unusable(f"the error {value}")
    if isinstance(value, datetime.date | datetime.time | datetime.timedelta):
        return Unusable(f"the date or time {value}; give the cell another format")
    if type(value) is int and cell.has_style and re.fullmatch("00+", cell.number_format):
        return str(value).zfill(len(cell.number_format))  # A 7 that shows as 007.
    return as_cell(value)


def _fill_in(rows: list[tuple[int, list[Cell]]], sheet: Any) -> None:
    """Put into seemingly empty cells what they stand for: a merged cell above, or a formula."""
    by_number = dict(rows)

    def put(row: int, column: int, cell: Cell) -> None:
        if row in by_number and 0 < column <= limits.MAX_COLUMNS:
            cells = by_number[row]
            cells += [None] * (column - len(cells))
            cells[column - 1] = cell

    hidden = _Hidden(sheet)
    for row, column in hidden.uncalculated:
        put(row, column, _UNCALCULATED)
    if sum(max(0, bottom - top) for _, top, bottom in hidden.merged) > _MOST_MERGED_CELLS:
        raise InputError(f"too many merged cells: the limit is {_MOST_MERGED_CELLS:,}")
    for column, top, bottom in hidden.merged:
        if 0 < column <= len(by_number.get(top, ())):
            for row in range(top + 1, bottom + 1):
                put(row, column, by_number[top][column - 1])


class _Hidden:
    """What openpyxl's streaming reader does not tell, taken from the sheet's XML.

    Attributes:
        merged: The column, first row and last row of each merged range that is one column wide.
        uncalculated: The row and column of each formula that was saved without its value.
    """

    def __init__(self, sheet: Any) -> None:
        self.merged: list[tuple[int, int, int]] = []
        self.uncalculated: list[tuple[int, int]] = []
        self._cell: dict[str, str] = {}
        self._tag = ""
        self._lacks_value = False
        with sheet._get_source() as source:
            xml = source.read()
        if re.search(rb"[<:](mergeCell|f)[ />]", xml):
            parser = expat.ParserCreate()
            parser.StartElementHandler = self._start
            parser.EndElementHandler = self._end
            parser.CharacterDataHandler = self._text
            parser.Parse(xml, True)

    def _start(self, tag: str, attributes: dict[str, str]) -> None:
        self._tag = tag.rpartition(":")[2]
        if self._tag == "c":
            self._cell = attributes
        elif self._tag == "f":
            # A formula whose value is text may have given "".
            self._lacks_value = self._cell.get("t") not in ("str", "inlineStr")
        elif self._tag == "mergeCell":
            left, top, right, bottom = range_boundaries(attributes["ref"])
            if left and top and bottom and left == right:
                self.merged.append((left, top, bottom))

    def _text(self, text: str) -> None:
        if self._tag == "v" and text.strip():
            self._lacks_value = False

    def _end(self, tag: str) -> None:
        if self._lacks_value and tag.rpartition(":")[2] == "c":
            self.uncalculated.append(coordinate_to_tuple(self._cell["r"]))
            self._lacks_value = False
