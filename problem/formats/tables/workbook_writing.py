"""Rows as an xlsx workbook."""

import io
from collections.abc import Mapping, Sequence
from typing import Any

import openpyxl
from openpyxl.cell import WriteOnlyCell
from openpyxl.styles import Font
from openpyxl.utils import get_column_letter

from ...errors import InputError, shown
from .escaping import typed_text
from .sheet import Cell
from .vocabulary import LABEL_COLUMNS, NAME_COLUMNS

_MOST_ROWS = 1_048_576
_LONGEST_CELL = 32_767
_TEXT = "@"


def workbook_bytes(sheets: Mapping[str, Sequence[Sequence[Cell]]]) -> bytes:
    """A workbook with these sheets, each with its header first. Text is never a formula."""
    for rows in sheets.values():
        _check_fit(rows)
    book = openpyxl.Workbook(write_only=True)
    for title, (header, *rows) in sheets.items():
        sheet = book.create_sheet(title)
        _lay_out(sheet, header)
        sheet.append([_heading(sheet, cell) for cell in header])
        for row in rows:
            sheet.append([_cell(sheet, cell) for cell in row])
    out = io.BytesIO()
    book.save(out)
    return out.getvalue()


def _check_fit(rows: Sequence[Sequence[Cell]]) -> None:
    if len(rows) > _MOST_ROWS:
        raise InputError(f"a sheet holds {_MOST_ROWS:,} rows, not {len(rows):,}; write CSV or JSON")
    for text in {cell for row in rows for cell in row if isinstance(cell, str)}:
        if len(typed_text(text)) > _LONGEST_CELL:
            raise InputError(f"the name {shown(text)} is too long for a cell; write CSV or JSON")


def _lay_out(sheet: Any, header: Sequence[Cell]) -> None:
    sheet.freeze_panes = "A2"
    for number, heading in enumerate(header, 1):
        column = sheet.column_dimensions[get_column_letter(number)]
        column.width = max(12, len(str(heading)) + 3)
        if heading in (*NAME_COLUMNS, *LABEL_COLUMNS):
            column.number_format = _TEXT  # So that a 007 typed into a new row stays 007.


def _heading(sheet: Any, text: Cell) -> Any:
    cell = _cell(sheet, text)
    cell.font = Font(bold=True)
    return cell


def _cell(sheet: Any, value: Cell) -> Any:
    if isinstance(value, str):
        cell = WriteOnlyCell(sheet, typed_text(value))
        cell.data_type = "s"
        cell.number_format = _TEXT
        return cell
    if isinstance(value, float) or (isinstance(value, int) and abs(value) > 2**53):
        # openpyxl would round the number to 16 digits, one too few to get it back.
        cell = WriteOnlyCell(sheet, repr(value))
        cell.data_type = "n"
        return cell
    return value
