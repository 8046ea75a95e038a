"""From a file or a table to an instance, and from a file to a result."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from ..builtin import builtin
from ..errors import InputError, listed, located, shown, suggestion
from ..format_names import RESULT_FORMAT
from ..instance import Instance
from ..remarks import tell, warn
from ..result import Result
from .doubts import doubts
from .encodings import decode
from .files import PathLike, load_json, parse_json, read_bytes
from .instance_json import instance_from_dict
from .literature.detection import BENCHMARK_FORMATS, benchmark_instance
from .literature.documents import tool_instance
from .literature.shops import distributed
from .result_json import result_from_dict
from .sources import file_and_choice, is_json, is_workbook, no_choice, sheets_of
from .tables.delimited import delimited_sheet
from .tables.frames import is_frame, is_records, rows_sheet
from .tables.headers import find_header, no_header
from .tables.instances import INSTANCE_COLUMNS, instance_from_frame, instance_from_sheet
from .tables.matrices import matrix_sheet
from .tables.sheet import Sheet
from .tables.workbooks import sheet_with_table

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
            instance = _from_document(source, "instance", None)
        elif is_frame(source):
            instance = _doubted(instance_from_frame(source))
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
    if format == "xlsx" or (format is None and is_workbook(data)):
        return _doubted(_from_workbook(sheets_of(data), name, choice))
    text = decode(data, encoding)
    if format == "json" or (format is None and is_json(text, path)):
        return _from_document(parse_json(text), name, choice)
    if format not in BENCHMARK_FORMATS:
        if table := delimited_sheet(text, INSTANCE_COLUMNS):
            no_choice(choice)
            tell("format", "tsv" if table.delimiter == "\t" else "csv")
            return _doubted(instance_from_sheet(table, name))
        if format or (path.suffix.lower() in (".csv", ".tsv") and ("," in text or ";" in text)):
            raise no_header(INSTANCE_COLUMNS)
    return _doubted(benchmark_instance(text, name, format, choice))


def _from_workbook(sheets: dict[str, Sheet], name: str, choice: str | None) -> Instance:
    tell("format", "xlsx")
    headers = (find_header(sheet.rows, INSTANCE_COLUMNS) for sheet in sheets.values())
    has_table = choice or any(h and {"order", "operation"} <= h.found for h in headers)
    matrices = None if has_table else matrix_sheet(list(sheets.values()))
    sheet, others = matrices or sheet_with_table(sheets, INSTANCE_COLUMNS, choice)
    with located(f"sheet {sheet.name!r}"):
        return instance_from_sheet(sheet, name, beside=others)


def _from_document(document: Any, name: str, choice: str | None) -> Instance:
    fields = document if isinstance(document, Mapping) else {"": document}
    is_ours = "orders" in fields or str(fields.get("format")).startswith("dfjsp")
    if not is_ours and (instance := tool_instance(document, name, choice)):
        return _doubted(instance)
    no_choice(choice)
    tell("format", "json")
    lists = [field for field, value in fields.items() if is_records(value)]
    if not is_ours and len(lists) == 1 and lists != ["units"]:
        if others := [shown(field) for field in fields if field not in lists]:
            warn(f"ignored the field {listed(others, 20)}")
        sheet = rows_sheet(fields[lists[0]], verbatim=False)
        return _doubted(instance_from_sheet(sheet, name))
    return instance_from_dict(document, name)


def _doubted(instance: Instance) -> Instance:
    """Our own JSON declares what it means. In any other format, habits differ."""
    for doubt in doubts(instance):
        warn(doubt)
    return instance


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
