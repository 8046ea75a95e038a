"""The sheets of an xlsx workbook."""

import datetime
import io
import re
import warnings
import zipfile
from collections.abc import Iterator
from contextlib import contextmanager
from functools import lru_cache
from typing import Any

import openpyxl
from openpyxl.utils.cell import get_column_letter

from ... import limits
from ...errors import InputError, shown
from .sheet import Cell, Measured, Sheet, Unusable, as_cell, is_blank
from .workbook_xml import SheetDetails, awaits_calculation

_LAST_ROW = 1_048_576
_MOST_MERGED_CELLS = 10_000_000
# In a number format: text in quotes, an escaped character, a currency, or what shows nothing.
_FORMAT_PART = re.compile(
    r'"([^"]*)"|\\(.)|\[\$([^\]-]*)[^\]]*\]|([$\u20ac\u00a3])|\[[^\]]*\]|[_*].'
)


def workbook_sheets(data: bytes) -> dict[str, Sheet]:
    """The sheets that are not empty, by name. Their rows can be gone through many times."""
    with _damage_reported():
        _check_archive(data)
        book = openpyxl.load_workbook(io.BytesIO(data), read_only=True, data_only=True)
        parts = (name for name in book._archive.namelist() if name.endswith("workbook.xml"))
        awaited = any(awaits_calculation(book._archive.read(name)) for name in parts)
        sheets = [_sheet(tab, awaited) for tab in book.worksheets]
    return {sheet.name: sheet for sheet in sheets if sheet.rows}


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


def _sheet(tab: Any, awaited: bool) -> Sheet:
    with tab._get_source() as source:
        details = SheetDetails(source.read())
    rows = dict(_rows(tab))

    def put(row: int, column: int, cell: Cell) -> None:
        if column <= limits.MAX_COLUMNS:
            cells = rows.setdefault(row, [])
            cells += [None] * (column - len(cells))
            cells[column - 1] = cell

    for (row, column), formula in details.uncalculated(awaited).items():
        put(row, column, formula)
    if sum(max(0, bottom - top) for _, top, _, bottom in details.merged) > _MOST_MERGED_CELLS:
        raise InputError(f"too many merged cells: the limit is {_MOST_MERGED_CELLS:,}")
    across = []
    for left, top, right, bottom in details.merged:
        if left <= len(rows.get(top, ())) and not is_blank(cell := rows[top][left - 1]):
            if left != right:
                across.append(
                    (top, f"{get_column_letter(left)}{top}:{get_column_letter(right)}{bottom}")
                )
            for row in filter(rows.__contains__, range(top + 1, bottom + 1)):
                put(row, left, cell)
    is_hidden = tab.sheet_state != "visible"
    hidden = [f"the sheet {tab.title!r}"] if is_hidden else []
    hidden += [
        part for part in details.hidden if not part.startswith("row") or int(part[4:]) in rows
    ]
    return Sheet(
        _Padded(rows), name=tab.title, is_hidden=is_hidden, hidden=hidden, merged_across=across
    )


class _Padded:
    """A sheet has no ragged rows: a note beside the table is in a column without a heading."""

    def __init__(self, rows: dict[int, list[Cell]]) -> None:
        self._rows = sorted(rows.items())
        self._width = max(map(len, rows.values()), default=0)

    def __len__(self) -> int:
        return len(self._rows)

    def __iter__(self) -> Iterator[tuple[int, list[Cell]]]:
        return ((n, cells + [None] * (self._width - len(cells))) for n, cells in self._rows)


def _rows(tab: Any) -> Iterator[tuple[int, list[Cell]]]:
    """The rows that are not empty, without the empty cells at their ends."""
    tab.reset_dimensions()  # Some programs declare a smaller sheet than they write.
    for number, row in enumerate(tab.iter_rows(), 1):
        if number > _LAST_ROW:
            raise InputError(f"too many rows: the limit for a workbook is {_LAST_ROW:,}")
        cells = [None if cell.value is None else _cell(cell) for cell in row]
        while cells and is_blank(cells[-1]):
            cells.pop()
        if cells:
            # One cell past the limit is enough for the table to be refused, should it be here.
            yield number, cells[: limits.MAX_COLUMNS + 1]


def _cell(cell: Any) -> Cell:
    if cell.data_type == "e":
        return Unusable(f"the error {cell.value}")
    if isinstance(cell.value, datetime.date):
        return Unusable(f"the date or time {cell.value}; give the cell another format")
    value = as_cell(cell.value)
    if isinstance(value, int | float) and cell.has_style:
        if isinstance(value, int) and re.fullmatch("00+", cell.number_format):
            return str(value).zfill(len(cell.number_format))  # A 7 that shows as 007.
        if measure := _measure(cell.number_format):
            return Measured(value, measure)
    return value


@lru_cache(maxsize=256)
def _measure(number_format: str) -> str:
    """The text that a format such as `0" min"` shows beside the number."""
    for_positive = number_format.partition(";")[0]
    text = "".join(map("".join, _FORMAT_PART.findall(for_positive))).strip(" ()-+.")
    # After a comma it is a scale, as in `0,"k"`, and the stored number is the whole one.
    return "" if re.search(r"[0#],+[^0#,]", for_positive) else text
