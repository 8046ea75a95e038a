"""A table as CSV, Markdown or LaTeX. Names stay text in each."""

import re
from collections.abc import Iterable, Mapping
from pathlib import Path
from typing import Final

import pandas as pd

from ...problem.errors import InputError
from ...problem.formats.files import PathLike, as_path, atomic_write
from ...problem.formats.tables.escaping import safe_text
from .choice import checked_names, chosen_columns
from .latex import latex
from .layout import layout
from .text_table import KEYS, TextTable

_CONTROL: Final = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_MARKDOWN: Final = {ord(c): f"\\{c}" for c in "\\`*_[]|#"} | {
    ord(c): f"&#{ord(c)};" for c in "<>&~$"
}


def write_table(
    table: pd.DataFrame,
    path: PathLike,
    *,
    columns: Iterable[str] | None = None,
    names: Mapping[str, str] | None = None,
) -> None:
    """Write a table in the format of the path's suffix.

    `.csv` has every column at full precision. `.md` has the columns and digits of the terminal,
    with unproven references marked. `.tex` (booktabs) has as many of those as fit a page, with
    several heuristics side by side. A table that is not one of ours as it was returned is written
    with the columns it has.

    Args:
        columns: The table's columns to write, in this order. Those that name the rows always stay.
        names: What to call columns, heuristics, instances and methods.

    Raises: `InputError` for another suffix, an unknown column, or a file that cannot be written.

    Examples:
        >>> table = dfjsp.benchmarks.table7("table8-04", runs=2)
        >>> dfjsp.benchmarks.write_table(table, "t.tex", columns=["topkor_gap", "cga_gap"])
    """
    file = as_path(path)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be a DataFrame, not a {type(table).__name__}")
    if not is_table_file(file):
        raise InputError(f"{file}: a table's file must end in .csv, .md or .tex")
    if any(table.index.names):
        table = table.reset_index()
    chosen = None if columns is None else chosen_columns(columns, list(table.columns))
    names, suffix = checked_names(names), file.suffix.lower()
    if suffix == ".csv":
        text = _csv(table if chosen is None else table[chosen], names)
    else:
        text = _WRITERS[suffix](_on_one_line(layout(table, chosen).renamed(names)))
    atomic_write(file, text)


def is_table_file(path: Path) -> bool:
    """Whether `write_table` knows the suffix."""
    return path.suffix.lower() in (".csv", *_WRITERS)


def _csv(table: pd.DataFrame, names: Mapping[str, str]) -> str:
    def harmless(cell: object) -> object:
        return safe_text(cell) if isinstance(cell, str) and cell else cell

    keys = [key for key in KEYS if key in table and names]
    table = table.assign(**{key: [names.get(cell, cell) for cell in table[key]] for key in keys})
    table = table.map(harmless).rename(columns=lambda name: harmless(names.get(name, name)))
    return table.to_csv(index=False, lineterminator="\n")


def _on_one_line(table: TextTable) -> TextTable:
    def line(text: str) -> str:
        return _CONTROL.sub(" ", text)

    columns = [
        c._replace(heading=line(c.heading), cells=[*map(line, c.cells)]) for c in table.columns
    ]
    return table._replace(columns=columns, notes=[*map(line, table.notes)])


def _markdown(table: TextTable) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(cell.translate(_MARKDOWN) for cell in cells)} |\n"

    heading = line(column.heading for column in table.columns)
    rule = line("---:" if column.numeric else "---" for column in table.columns)
    notes = (f"\n{note.translate(_MARKDOWN)}\n" for note in table.notes)
    return "".join([heading, rule, *map(line, table.rows), *notes])


_WRITERS: Final = {".md": _markdown, ".tex": latex}
