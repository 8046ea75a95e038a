"""How an object describes itself: in one line, in a notebook, and in a report."""

from collections.abc import Mapping, Sequence
from html import escape
from typing import Final, NamedTuple, Protocol

from .numbers import Number

Cell = str | Number | None
_NOTEBOOK_ROWS: Final = 10


class Table(NamedTuple):
    """Rows of plain values under a title."""

    title: str
    columns: Sequence[str]
    rows: Sequence[Sequence[Cell]]


class Summary(NamedTuple):
    """What a reader should see of an object: its headline figures, what they mean, and tables."""

    kind: str
    name: str | None
    figures: Mapping[str, Cell]
    statement: str = ""
    tables: Sequence[Table] = ()


class _Summarised(Protocol):
    def _summary(self) -> Summary: ...


def summarise(thing: _Summarised) -> Summary:
    """The summary of an instance, a schedule, a verdict, a result, a front or its point."""
    return thing._summary()


def short_repr(thing: _Summarised) -> str:
    """One line, however large the object is."""
    kind, name, figures, _, _ = thing._summary()
    parts = [f"{label} {cell_text(cell)}" for label, cell in figures.items() if cell is not None]
    return f"<{kind}{'' if name is None else f' {name!r}'}: {', '.join(parts)}>"


def html(thing: _Summarised) -> str:
    """The summary for a notebook, with long tables cut short. It takes the notebook's styles."""
    kind, name, figures, statement, tables = thing._summary()
    known = {label: cell for label, cell in figures.items() if cell is not None}
    parts = [f"<p><strong>{kind}</strong> {escape(name or '')}</p>"]
    parts.append(_html_table(Table("", list(known), [list(known.values())])))
    parts += [f"<p>{escape(statement)}</p>"] if statement else []
    parts += [_html_table(table) for table in tables if table.rows]
    # These classes stop MathJax from reading a name with two dollar signs as a formula.
    return f'<div class="tex2jax_ignore mathjax_ignore">{"".join(parts)}</div>'


def cell_text(cell: Cell) -> str:
    """A value for the eye. Numbers keep twelve digits, and six where they do not end by then."""
    if isinstance(cell, bool):
        return "yes" if cell else "no"
    if not isinstance(cell, float):
        return "" if cell is None else str(cell)
    in_full = f"{cell:.12g}"
    return in_full if float(in_full) == cell or abs(cell) >= 1e6 else f"{cell:.6g}"


def _html_table(table: Table) -> str:
    def row(tag: str, cells: Sequence[Cell]) -> str:
        return f"<tr>{''.join(f'<{tag}>{escape(cell_text(c))}</{tag}>' for c in cells)}</tr>"

    body = "".join(row("td", cells) for cells in table.rows[:_NOTEBOOK_ROWS])
    if (hidden := len(table.rows) - _NOTEBOOK_ROWS) > 0:
        body += f'<tr><td colspan="{len(table.columns)}">… and {hidden:,} more</td></tr>'
    caption = f"<caption>{escape(table.title)}</caption>" if table.title else ""
    return f"<table>{caption}<thead>{row('th', table.columns)}</thead><tbody>{body}</tbody></table>"
