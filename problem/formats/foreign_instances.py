"""An instance in anything but our own JSON. These readers are imported only when needed."""

from collections.abc import Mapping
from typing import Any

from ..errors import listed, located, shown
from ..instance import Instance
from ..remarks import tell, warn
from .literature.detection import BENCHMARK_FORMATS, benchmark_instance
from .literature.documents import tool_instance
from .sources import no_choice, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import is_records, rows_sheet
from .tables.headers import find_header, no_header
from .tables.instances import INSTANCE_COLUMNS, instance_from_sheet
from .tables.matrices import matrix_sheet
from .tables.workbooks import sheet_with_table


def from_text(
    text: str, name: str, suffix: str, choice: str | None, format: str | None
) -> Instance:
    """The instance in a table or a benchmark file."""
    if format not in BENCHMARK_FORMATS:
        if table := delimited_sheet(text, INSTANCE_COLUMNS):
            no_choice(choice)
            tell("format", "tsv" if table.delimiter == "\t" else "csv")
            return instance_from_sheet(table, name)
        if format or (suffix in (".csv", ".tsv") and ("," in text or ";" in text)):
            raise no_header(INSTANCE_COLUMNS)
    return benchmark_instance(text, name, format, choice)


def from_workbook(data: bytes, name: str, choice: str | None) -> Instance:
    """The instance on one sheet or on several."""
    sheets = sheets_of(data)
    tell("format", "xlsx")
    headers = (find_header(sheet.rows, INSTANCE_COLUMNS) for sheet in sheets.values())
    has_table = choice or any(h and {"order", "operation"} <= h.found for h in headers)
    matrices = None if has_table else matrix_sheet(list(sheets.values()))
    sheet, others = matrices or sheet_with_table(sheets, INSTANCE_COLUMNS, choice)
    with located(f"sheet {sheet.name!r}"):
        return instance_from_sheet(sheet, name, beside=others)


def from_document(document: Any, name: str, choice: str | None) -> Instance | None:
    """The instance in another tool's JSON, or in any one list of records. Else None."""
    if instance := tool_instance(document, name, choice):
        return instance
    fields = document if isinstance(document, Mapping) else {"": document}
    lists = [field for field, value in fields.items() if is_records(value)]
    if len(lists) != 1 or lists == ["units"]:
        return None
    no_choice(choice)
    tell("format", "json")
    if others := [shown(field) for field in fields if field not in lists]:
        warn(f"ignored the field {listed(others, 20)}")
    return instance_from_sheet(rows_sheet(fields[lists[0]], verbatim=False), name)
