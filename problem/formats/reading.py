"""From a file, a table or rows to an instance, a schedule or a result."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from ..builtin import as_tuple, builtin
from ..errors import InputError, located, shown, suggestion
from ..format_names import RESULT_FORMAT, SCHEDULE_FORMAT, check_version
from ..instance import Instance
from ..result import Result
from ..schedule import Schedule, Step
from .encodings import decode
from .files import PathLike, as_path, load_json, parse_json, read_bytes
from .instance_json import instance_from_dict
from .literature.detection import BENCHMARK_FORMATS, benchmark_instance
from .literature.shops import distributed
from .result_json import result_from_dict
from .tables.delimited import delimited_sheet
from .tables.frames import frame_sheet, is_frame, rows_sheet
from .tables.headers import Columns, no_header
from .tables.instances import INSTANCE_COLUMNS, instance_from_frame, instance_from_sheet
from .tables.schedules import SCHEDULE_COLUMNS, schedule_from_sheet
from .tables.sheet import Sheet

if TYPE_CHECKING:
    import pandas as pd

FORMATS: Final = ("json", "csv", "tsv", "xlsx", *BENCHMARK_FORMATS)

_OTHER_NAMES = {"or-library": "orlib", "fjs": "fjsplib"}


def read(
    source: "PathLike | pd.DataFrame | Mapping[str, Any]",
    *,
    format: str | None = None,
    units: int | None = None,
    encoding: str | None = None,
) -> Instance:
    """As `dfjsp.read`, but without the shipped instances. `format` is one of `FORMATS`."""
    format, units = known_format(format), builtin(units)
    if units is not None and (type(units) is not int or units < 1):
        raise InputError(f"units must be a whole number, at least 1, not {shown(units)}")
    with located(source if isinstance(source, str | os.PathLike) else None):
        if isinstance(source, str | os.PathLike):
            path, choice = file_and_choice(source)
            instance = parse_instance(read_bytes(path), path, choice, format, encoding)
        elif isinstance(source, Mapping):
            instance = instance_from_dict(source)
        elif is_frame(source):
            instance = instance_from_frame(source)
        else:
            raise InputError(f"expected a path, a DataFrame or a dict, not {shown(source)}")
        return instance if units is None else distributed(instance, units)


def known_format(format: str | None, known: Iterable[str] = FORMATS) -> str | None:
    """The format's name as we spell it."""
    if format is None:
        return None
    name = str(format).lower().replace("_", "-").replace("\u2013", "-")
    name = _OTHER_NAMES.get(name, name)
    if name not in known:
        raise InputError(f"unknown format {shown(format)}; {suggestion(format, known)}")
    return name


def parse_instance(
    data: bytes,
    path: Path,
    choice: str | None = None,
    format: str | None = None,
    encoding: str | None = None,
) -> Instance:
    """The instance in the content of a file. The path lends its name, and settles a tie."""
    name = path.stem.encode(errors="replace").decode()
    if format == "xlsx" or (format is None and _is_workbook(data)):
        sheet = _workbook_sheet(data, INSTANCE_COLUMNS, choice)
        with located(f"sheet {sheet.name!r}"):
            return instance_from_sheet(sheet, name)
    text = decode(data, encoding)
    if format == "json" or (format is None and _is_json(text, path)):
        _no_choice(choice)
        return instance_from_dict(parse_json(text), name)
    if format not in BENCHMARK_FORMATS:
        if table := delimited_sheet(text, INSTANCE_COLUMNS):
            _no_choice(choice)
            return instance_from_sheet(table, name)
        if format or (path.suffix.lower() in (".csv", ".tsv") and ("," in text or ";" in text)):
            raise no_header(INSTANCE_COLUMNS)
    return benchmark_instance(text, name, format, choice)


def read_schedule(source: "PathLike | pd.DataFrame", *, encoding: str | None = None) -> Schedule:
    """The schedule in a table or a result file, or in anything that `as_schedule` takes."""
    if not isinstance(source, str | os.PathLike):
        return as_schedule(source)
    with located(source):
        path, choice = file_and_choice(source)
        return parse_schedule(read_bytes(path), path, choice, encoding)


def parse_schedule(
    data: bytes, path: Path, choice: str | None = None, encoding: str | None = None
) -> Schedule:
    """The schedule in the content of a file."""
    if _is_workbook(data):
        sheet = _workbook_sheet(data, SCHEDULE_COLUMNS, choice)
        with located(f"sheet {sheet.name!r}"):
            return schedule_from_sheet(sheet)
    _no_choice(choice)
    text = decode(data, encoding)
    if _is_json(text, path):
        return as_schedule(parse_json(text))
    if table := delimited_sheet(text, SCHEDULE_COLUMNS):
        return schedule_from_sheet(table)
    raise no_header(SCHEDULE_COLUMNS)


def as_schedule(source: object) -> Schedule:
    """A schedule from a `Schedule`, a `Result` or its dict, a DataFrame, or rows.

    A row is a `Step`, a dict, or a sequence (order, operation, unit, machine[, start[, end]]).
    Names are taken exactly as they are.
    """
    if isinstance(source, Schedule):
        return source
    if isinstance(held := getattr(source, "schedule", None), Schedule):
        return held
    if is_frame(source):
        return schedule_from_sheet(frame_sheet(source, verbatim=True))
    if isinstance(source, Mapping):
        source = _rows_in(source)
    if isinstance(source, str | bytes) or not isinstance(source, Iterable):
        raise InputError(f"expected a Schedule, a table or a list of rows, not {shown(source)}")
    rows = as_tuple(source, "a schedule")
    if all(isinstance(row, Step) for row in rows):
        return Schedule(rows)
    return schedule_from_sheet(rows_sheet(rows))


def read_result(path: PathLike) -> Result:
    """Read a JSON file that `write` or `dfjsp solve --out` made.

    Returns: The `Result` as it was saved. Use `check` to verify its schedule.
    Raises: `InputError` if the file is missing, damaged or not a result.

    Examples:
        >>> dfjsp.write(dfjsp.solve(dfjsp.read("figure3")), "result.json")
        >>> result = dfjsp.read_result("result.json")
    """
    document = load_json(path, RESULT_FORMAT)
    with located(path):
        return result_from_dict(document)


def _rows_in(document: Mapping[Any, Any]) -> object:
    declared = document.get("format", SCHEDULE_FORMAT)
    is_schedule = str(declared).startswith("dfjsp-schedule")
    check_version(declared, SCHEDULE_FORMAT if is_schedule else RESULT_FORMAT)
    if "schedule" not in document:
        raise InputError("expected a list of rows, or an object with them in the field 'schedule'")
    return document["schedule"]


def file_and_choice(source: PathLike) -> tuple[Path, str | None]:
    """The file, and what follows a `#` that is not part of its name."""
    path = as_path(source)
    file, _, choice = str(path).rpartition("#")
    if choice and not os.path.exists(path) and os.path.isfile(file):
        return Path(file), choice
    return path, None


def _no_choice(choice: str | None) -> None:
    if choice is not None:
        raise InputError(f"#{choice} chooses among sheets or instances, but this file has only one")


def _is_workbook(data: bytes) -> bool:
    return data.startswith(b"PK\x03\x04")


def _is_json(text: str, path: Path) -> bool:
    """A table's title may begin with a bracket too, so the suffix has a say."""
    start = "".join(text[:1000].split())
    if path.suffix.lower() == ".json":
        return not start[:1].isalnum()
    return start.startswith(('{"', "{}", "[{", "[[", "[]"))


def _workbook_sheet(data: bytes, expected: Columns, choice: str | None) -> Sheet:
    from .tables.workbook_reading import workbook_sheet

    return workbook_sheet(data, expected, choice)
