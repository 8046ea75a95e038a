"""An instance in anything but our own JSON. These readers are imported only when needed."""

from collections.abc import Mapping
from typing import Any

from ..errors import InputError
from ..instance import Instance
from ..remarks import tell
from .literature.detection import BENCHMARK_FORMATS, benchmark_instance
from .literature.documents import leave_fields_out, tool_instance
from .sources import no_choice, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import is_records, rows_sheet
from .tables.headers import find_header, no_header
from .tables.instances import INSTANCE_COLUMNS, instance_from_sheet
from .tables.matrices import matrix_sheet
from .tables.rule_tables import stacked_sheet
from .tables.sheet import Sheet, is_prose
from .tables.stacked import unstack
from .tables.vocabulary import rule_named
from .tables.workbooks import sheet_with_table


def from_text(
    text: str, name: str, suffix: str, choice: str | None, format: str | None
) -> Instance:
    """The instance in a table or a benchmark file."""
    if format not in BENCHMARK_FORMATS:
        main, parts = unstack(text)
        if table := delimited_sheet(main, INSTANCE_COLUMNS):
            no_choice(choice)
            tell("format", "tsv" if table.delimiter == "\t" else "csv")
            return instance_from_sheet(table, name, rules=list(map(stacked_sheet, parts)))
        if parts:
            raise InputError(f"{no_header(INSTANCE_COLUMNS)} above the table {parts[0].title}")
        if format or (suffix in (".csv", ".tsv") and ("," in text or ";" in text)):
            raise no_header(INSTANCE_COLUMNS)
    return benchmark_instance(text, name, format, choice)


def from_workbook(data: bytes, name: str, choice: str | None) -> Instance:
    """The instance on one sheet or on several."""
    sheets = sheets_of(data)
    tell("format", "xlsx")
    tables = [title for title, sheet in sheets.items() if _has_operations(sheet)]
    rules = {t: s for t, s in sheets.items() if rule_named(t) and t != choice and not is_prose(s)}
    if choice is None and rules.keys() >= set(tables):  # As "Jobs with set-ups" may be called.
        rules = {title: sheet for title, sheet in rules.items() if title not in tables}
    rest = {title: sheet for title, sheet in sheets.items() if title not in rules} or sheets
    matrices = None if choice or tables else matrix_sheet(list(rest.values()))
    sheet, others = matrices or sheet_with_table(rest, INSTANCE_COLUMNS, choice)
    return instance_from_sheet(sheet, name, beside=others, rules=list(rules.values()))


def _has_operations(sheet: Sheet) -> bool:
    header = find_header(sheet.rows, INSTANCE_COLUMNS)
    return header is not None and {"order", "operation"} <= header.found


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
    leave_fields_out({field: value for field, value in fields.items() if field not in lists})
    return instance_from_sheet(rows_sheet(fields[lists[0]], verbatim=False), name)
