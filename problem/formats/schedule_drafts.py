"""From a file or an object in any layout to a draft. This is imported only when needed."""

from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Any

from ..builtin import as_tuple
from ..errors import InputError, listed, located, shown
from ..format_names import RESULT_FORMAT, SCHEDULE_FORMAT, check_version
from ..instance import Instance
from ..remarks import tell
from ..schedule import Schedule, Step
from .encodings import decode
from .files import PathLike, parse_json, read_bytes
from .schedules import grids
from .schedules.draft import Draft
from .schedules.options import AS_WRITTEN, ScheduleReading
from .schedules.table import SCHEDULE_COLUMNS, draft_from_sheet
from .sources import file_and_choice, is_json, is_workbook, no_choice, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import frame_sheet, is_frame, rows_sheet
from .tables.headers import no_header
from .tables.workbooks import sheet_with_table

_OTHER_LAYOUTS = "for bare numbers, name the --layout: machine-sequences, start-matrix or vectors"


def from_file(
    source: PathLike,
    encoding: str | None,
    instance: Instance | None = None,
    reading: ScheduleReading = AS_WRITTEN,
) -> Draft:
    """The draft in a file. A layout other than a table needs the instance."""
    path, choice = file_and_choice(source)
    data = read_bytes(path)
    if is_workbook(data):
        return _from_workbook(data, choice, instance, reading)
    no_choice(choice)
    text = decode(data, encoding)
    if reading.layout == "vectors" or _is_document(text, path, reading):
        return from_object(parse_json(text), instance, reading)
    if instance and not reading.is_table:
        return _from_lines(grids.text_lines(text), instance, reading)
    if table := delimited_sheet(text, SCHEDULE_COLUMNS):
        return draft_from_sheet(table)
    raise InputError(f"{no_header(SCHEDULE_COLUMNS)}; {_OTHER_LAYOUTS}")


def _is_document(text: str, path: Path, reading: ScheduleReading) -> bool:
    """NumPy prints a matrix in brackets too, but without commas."""
    return is_json(text, path) and (reading.is_table or "," in text or "{" in text)


def _from_workbook(
    data: bytes, choice: str | None, instance: Instance | None, reading: ScheduleReading
) -> Draft:
    sheets = sheets_of(data)
    if instance and not reading.is_table:
        names = [name for name in sheets if choice in (None, name)]
        if len(names) != 1 or reading.layout == "vectors":
            raise InputError(
                "vectors are read from JSON"
                if len(names) == 1
                else "choose a sheet by adding #NAME to the file's name"
            )
        return _from_lines(grids.sheet_lines(sheets[names[0]]), instance, reading)
    sheet, others = sheet_with_table(sheets, SCHEDULE_COLUMNS, choice)
    if others:
        tell("note", f"skipped the sheet {listed([repr(other.name) for other in others], 20)}")
    with located(f"sheet {sheet.name!r}"):
        return draft_from_sheet(sheet)


def from_object(source: object, instance: Instance | None, reading: ScheduleReading) -> Draft:
    """The draft in a JSON document, or in what a function has returned."""
    is_ours = isinstance(source, Mapping) and str(source.get("format")).startswith("dfjsp")
    if instance is None or reading.is_table or is_ours:
        return from_rows(source)
    if reading.layout == "vectors":
        return grids.vectors(source, instance, reading.count_from)
    return _from_lines(grids.object_lines(source), instance, reading)


def _from_lines(lines: list[grids.Line], instance: Instance, reading: ScheduleReading) -> Draft:
    if reading.machine_order:
        return grids.machine_sequences(lines, instance, reading.count_from)
    return grids.start_matrix(lines, instance)


def from_rows(source: object) -> Draft:
    """The draft in a DataFrame, a list of rows, or a document that holds such a list."""
    if is_frame(source):
        return draft_from_sheet(frame_sheet(source, verbatim=True))
    if isinstance(source, Mapping):
        source = _rows_in(source)
    if isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise InputError(f"expected a Schedule, a table or a list of rows, not {shown(source)}")
    rows = as_tuple(source, "a schedule")
    if all(isinstance(row, Step) for row in rows):
        return Draft.of(Schedule(rows))
    return draft_from_sheet(rows_sheet(rows))


def _rows_in(document: Mapping[Any, Any]) -> object:
    declared = document.get("format", SCHEDULE_FORMAT)
    is_schedule = str(declared).startswith("dfjsp-schedule")
    check_version(declared, SCHEDULE_FORMAT if is_schedule else RESULT_FORMAT)
    if "schedule" not in document:
        raise InputError(
            "expected a list of rows, or an object with them in the field 'schedule'; "
            + _OTHER_LAYOUTS
        )
    if document["schedule"] is None and "status" in document:
        raise InputError(f"the result is {shown(document['status'])}, so it has no schedule")
    if "format" not in document and (others := [shown(f) for f in document if f != "schedule"]):
        tell("note", f"skipped the field {listed(others)}")
    return document["schedule"]
