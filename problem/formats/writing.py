"""From an instance, a schedule, a result or a front to a file."""

import os
from collections.abc import Iterable
from pathlib import Path

from ..errors import InputError, located, shown
from ..front import Front
from ..instance import Instance
from ..result import Result
from ..schedule import Schedule
from .files import PathLike, as_path, atomic_write, ensure_writable, json_text
from .front_json import front_to_dict
from .instance_json import instance_to_dict
from .literature.export import fjsplib_text
from .reading import known_format
from .result_json import result_to_dict, schedule_to_dict
from .sources import file_and_choice
from .tables.sheet import Cell

SUFFIXES = {"json": ".json", "csv": ".csv", "tsv": ".tsv", "xlsx": ".xlsx", "fjsplib": ".fjs"}
_FORMATS: dict[type, tuple[str, ...]] = {
    Instance: tuple(SUFFIXES),
    Schedule: ("json", "csv", "tsv", "xlsx"),
    Result: ("json", "csv", "tsv", "xlsx"),
    Front: ("json",),
}


def write(
    content: Instance | Schedule | Result | Front, path: PathLike, *, format: str | None = None
) -> None:
    """Write a file, whole or not at all. A table holds a result's schedule.

    Args:
        format: `json`, `csv`, `tsv`, `xlsx` or `fjsplib`. Default: by the suffix; JSON if none.

    Raises: `InputError` if the format does not suit the content, or the file cannot be written.

    Examples:
        >>> dfjsp.write(dfjsp.read("figure3"), "orders.xlsx")
    """
    kind = next((kind for kind in _FORMATS if isinstance(content, kind)), None)
    if kind is None:
        raise InputError(f"expected an Instance, Schedule, Result or Front, not {shown(content)}")
    file = as_path(path)
    with located(file):
        data = _encoded(content, _format_for(file, kind, format))
    atomic_write(file, data)


def check_target(path: PathLike, kind: type, *, format: str | None = None) -> Path:
    """The path, or now the error that writing a `kind` to it would give after a long solve."""
    file = ensure_writable(path)
    with located(file):
        _format_for(file, kind, format)
    return file


def _format_for(file: Path, kind: type, format: str | None) -> str:
    formats = {SUFFIXES[name]: name for name in _FORMATS[kind]}
    suffix = file.suffix.lower() or ".json"
    chosen = known_format(format, _FORMATS[kind]) or formats.get(suffix)
    if chosen is None:
        what = kind.__name__.lower()
        raise InputError(f"cannot write the {what} as {suffix}; choose from {', '.join(formats)}")
    return chosen


def _encoded(content: Instance | Schedule | Result | Front, format: str) -> str | bytes:
    if isinstance(content, Front):
        return json_text(front_to_dict(content))
    if isinstance(content, Instance) and format == "fjsplib":
        return fjsplib_text(content)
    if format != "json":
        return _tables(content, format)
    if isinstance(content, Instance):
        return json_text(instance_to_dict(content))
    return json_text(
        schedule_to_dict(content) if isinstance(content, Schedule) else result_to_dict(content)
    )


def _summary(result: Result) -> list[list[Cell]]:
    fields = ("instance", "method", "status", "value", "bound", "gap", "seconds", "seed")
    values = {field: getattr(result, field) for field in fields}
    values |= result.objectives.to_dict() if result.objectives else {}
    return [["field", "value"], *([field, value] for field, value in values.items())]


def _tables(content: Instance | Schedule | Result, format: str) -> bytes:
    """All its tables as a workbook, or as text, where a result has only its schedule."""
    from .schedules.table import schedule_table
    from .tables.delimited import delimited_bytes
    from .tables.instances import instance_tables
    from .tables.stacked import stacked_rows

    if isinstance(content, Instance):
        sheets = instance_tables(content)
    elif isinstance(content, Schedule):
        sheets = {"schedule": schedule_table(content)}
    elif content.schedule is None:
        raise InputError(f"the result is {content.status}, so it has no schedule; save it as .json")
    else:
        sheets = {"schedule": schedule_table(content.schedule), "result": _summary(content)}
    if format == "xlsx":
        from .tables.workbook_writing import workbook_bytes

        return workbook_bytes(sheets)
    rows = stacked_rows(sheets) if isinstance(content, Instance) else sheets["schedule"]
    return delimited_bytes(rows, "," if format == "csv" else "\t")


def refuse_to_replace(out: PathLike | None, instances: Iterable[str]) -> None:
    """Raise if `out` is the file of an instance, also of one chosen as in `book.xlsx#June`."""
    for file, _ in map(file_and_choice, instances if out and os.path.exists(out) else ()):
        if out and os.path.exists(file) and os.path.samefile(file, out):
            raise InputError(f"{out} holds the instance itself; choose another name to write to")
