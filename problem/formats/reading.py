"""From a file or a table to an instance, and from a file to a result."""

import os
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import TYPE_CHECKING, Any, Final

from ..builtin import builtin
from ..due_dates import with_due_dates
from ..errors import InputError, located, shown, suggestion
from ..format_names import RESULT_FORMAT
from ..instance import Instance
from ..remarks import tell, warn
from ..result import Result
from .doubts import doubts
from .encodings import decode
from .files import PathLike, load_json, parse_json, read_bytes
from .instance_json import instance_from_dict
from .literature.detection import BENCHMARK_FORMATS
from .literature.shops import distributed
from .result_json import result_from_dict
from .sources import file_and_choice, is_json, is_workbook, no_choice
from .tables.frames import is_frame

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
    due_factor: float | None = None,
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
            from .tables.instances import instance_from_frame

            instance = _doubted(instance_from_frame(source))
        else:
            raise InputError(f"expected a path, a DataFrame or a dict, not {shown(source)}")
        instance = instance if units is None else distributed(instance, units)
        return with_due_dates(instance, due_factor)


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
    text = (
        None
        if format == "xlsx" or (format is None and is_workbook(data))
        else decode(data, encoding)
    )
    if text is not None and (format == "json" or (format is None and is_json(text, path))):
        return _from_document(parse_json(text), name, choice)
    from .foreign_instances import from_text, from_workbook

    if text is None:
        return _doubted(from_workbook(data, name, choice))
    return _doubted(from_text(text, name, path.suffix.lower(), choice, format))


def _from_document(document: Any, name: str, choice: str | None) -> Instance:
    fields = document if isinstance(document, Mapping) else {}
    is_ours = "orders" in fields or str(fields.get("format")).startswith("dfjsp")
    if not is_ours:
        from .foreign_instances import from_document

        if instance := from_document(document, name, choice):
            return _doubted(instance)
    no_choice(choice)
    tell("format", "json")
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
