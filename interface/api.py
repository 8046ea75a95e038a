"""The public functions that take more kinds of input than the layers below them."""

import os
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

from ..data import shipped
from ..problem import checker, formats
from ..problem.instance import Instance, require_instance
from ..problem.schedule import Schedule

if TYPE_CHECKING:
    import pandas as pd


def read(
    source: "str | os.PathLike[str] | pd.DataFrame | Mapping[str, Any]",
    *,
    format: str | None = None,
    units: int | None = None,
    encoding: str | None = None,
) -> Instance:
    """Read an instance.

    Args:
        source: A file, the name of a shipped instance such as `figure3`, a DataFrame, or the dict
            of a JSON file. After a path, `#3` or `#name` chooses an instance or a sheet.
        format: The file's format, if not the one that its content suggests.
        units: Copy a one-shop benchmark file into this many identical units.
        encoding: Of a text file in a code page other than Windows-1252, such as `cp1251`.

    Returns: The validated `Instance`.
    Raises: `InputError` for a missing or faulty source, naming the place and the cause.

    Examples:
        >>> len(dfjsp.read("figure3").orders)
        5
    """
    if isinstance(source, str) and encoding is None:
        return shipped.resolve(source, format=format, units=units)
    return formats.read(source, format=format, units=units, encoding=encoding)


def read_schedule(source: Any, *, encoding: str | None = None) -> Schedule:
    """Read a schedule from a schedule or result file, a shipped name, a DataFrame or rows.

    Returns: The `Schedule`, which is not yet checked against any instance.
    Raises: `InputError` for a missing or faulty source, naming the place and the cause.

    Examples:
        >>> plan = dfjsp.read_schedule("figure3-table2")
    """
    if isinstance(source, str | os.PathLike) and encoding is None:
        return shipped.resolve_schedule(source)
    return formats.read_schedule(source, encoding=encoding)


def check(instance: Instance, schedule: Any) -> checker.Verdict:
    """Name every rule that a schedule breaks, and total its objectives.

    Args:
        instance: From `dfjsp.read`.
        schedule: A `Schedule`, a `Result`, or anything that `read_schedule` takes.

    Returns: A `Verdict`. An infeasible schedule is reported there, and is not an error.
    Raises: `InputError` if the schedule cannot be read, or `instance` is not an `Instance`.

    Examples:
        >>> dfjsp.check(dfjsp.read("figure3"), "figure3-table2").objectives.delivery_time
        50
    """
    require_instance(instance)
    return checker.check(instance, read_schedule(schedule))
