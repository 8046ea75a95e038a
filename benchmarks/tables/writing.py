"""A table as CSV, Markdown or LaTeX. Names stay text in each."""

import re
from collections.abc import Iterable
from pathlib import Path
from typing import Final

import pandas as pd

from ...problem.errors import InputError
from ...problem.formats.files import PathLike, as_path, atomic_write
from ...problem.formats.tables.escaping import safe_text
from .layout import TextTable, layout

_CONTROL: Final = re.compile(r"[\x00-\x1f\x7f-\x9f\u2028\u2029]+")
_MARKDOWN: Final = {ord(c): f"\\{c}" for c in "\\`*_[]|#"} | {
    ord(c): f"&#{ord(c)};" for c in "<>&~$"
}
_LATEX: Final = {ord(c): f"\\{c}" for c in "&%$#_{}"} | {
    ord("\\"): r"\textbackslash{}",
    ord("~"): r"\textasciitilde{}",
    ord("^"): r"\textasciicircum{}",
    ord("<"): r"\textless{}",
    ord(">"): r"\textgreater{}",
    ord("|"): r"\textbar{}",
    ord("±"): r"$\pm$",
    # At the start of a row these two would be read as arguments of the line break before them.
    ord("["): "{[}",
    ord("*"): "{*}",
}


def write_table(table: pd.DataFrame, path: PathLike) -> None:
    """Write a table in the format of the path's suffix.

    `.csv` has every column at full precision. `.md` and `.tex` (booktabs) have the columns and
    digits of the terminal, with unproven references marked. A table that is not one of ours as
    it was returned, such as a selection of columns, is written with the columns it has.

    Raises: `InputError` for another suffix, or if the file cannot be written.

    Examples:
        >>> dfjsp.benchmarks.write_table(dfjsp.benchmarks.table7("table8-04", runs=2), "table.tex")
    """
    file = as_path(path)
    if not isinstance(table, pd.DataFrame):
        raise InputError(f"table must be a DataFrame, not a {type(table).__name__}")
    if not is_table_file(file):
        raise InputError(f"{file}: a table's file must end in .csv, .md or .tex")
    if any(table.index.names):
        table = table.reset_index()
    suffix = file.suffix.lower()
    text = _csv(table) if suffix == ".csv" else _WRITERS[suffix](layout(table))
    atomic_write(file, text)


def is_table_file(path: Path) -> bool:
    """Whether `write_table` knows the suffix."""
    return path.suffix.lower() in (".csv", *_WRITERS)


def _csv(table: pd.DataFrame) -> str:
    def harmless(cell: object) -> object:
        return safe_text(cell) if isinstance(cell, str) and cell else cell

    return table.map(harmless).rename(columns=harmless).to_csv(index=False, lineterminator="\n")


def _markdown(table: TextTable) -> str:
    def line(cells: Iterable[str]) -> str:
        return f"| {' | '.join(_escaped(cell, _MARKDOWN) for cell in cells)} |\n"

    heading = line(column.heading for column in table.columns)
    rule = line("---:" if column.numeric else "---" for column in table.columns)
    notes = (f"\n{_escaped(note, _MARKDOWN)}\n" for note in table.notes)
    return "".join([heading, rule, *map(line, table.rows), *notes])


def _latex(table: TextTable) -> str:
    def line(cells: Iterable[str]) -> str:
        return " & ".join(_escaped(cell, _LATEX) for cell in cells) + r" \\"

    alignment = "".join("r" if column.numeric else "l" for column in table.columns)
    span = rf"\multicolumn{{{len(alignment)}}}{{l}}"
    lines = [
        r"% Needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{alignment}}}",
        r"\toprule",
        line(column.heading for column in table.columns),
        r"\midrule",
        *map(line, table.rows),
        r"\bottomrule",
        *(rf"{span}{{\footnotesize {_escaped(note, _LATEX)}}} \\" for note in table.notes),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _escaped(text: str, replacements: dict[int, str]) -> str:
    return _CONTROL.sub(" ", text).translate(replacements)


_WRITERS: Final = {".md": _markdown, ".tex": _latex}
