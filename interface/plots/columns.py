"""A check for the pictures that are drawn from tables."""

from collections.abc import Iterable

from ...problem.errors import InputError


def require_columns(table: object, columns: Iterable[str], picture: str, origin: str) -> None:
    """Refuse anything but a table with rows and these columns, and say where to get one."""
    import pandas as pd

    if not isinstance(table, pd.DataFrame):
        raise InputError(f"{picture}: expected the table of {origin}, not {type(table).__name__}")
    if missing := [name for name in columns if name not in table]:
        raise InputError(f"{picture}: the table has no {', '.join(missing)}; use that of {origin}")
    if table.empty:
        raise InputError(f"{picture}: the table has no rows")
