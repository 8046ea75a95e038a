"""Several tables in one CSV or TSV file: each further one below a row such as `[setups]`."""

import re
from collections.abc import Iterator, Mapping, Sequence
from itertools import pairwise
from typing import NamedTuple

from .sheet import Cell
from .vocabulary import rule_named

# A spreadsheet fills each row up with delimiters, and may put every cell in quotes.
_PADDING = ' \t,;|"\xa0'
# It begins with a plain character, which keeps the search through a large file quick.
_TITLE = re.compile(rf"\[[^\[\]\r\n]{{1,40}}\](?=[{_PADDING}]*(?:[\r\n]|\Z))")
_LONGEST_MARGIN = 200


class Part(NamedTuple):
    """A further table. Its text begins with the line after its title."""

    title: str
    text: str
    lines_above: int


def stacked_rows(tables: Mapping[str, Sequence[Sequence[Cell]]]) -> Iterator[Sequence[Cell]]:
    """The first table as it is, and each other after an empty row and its title."""
    for number, (title, rows) in enumerate(tables.items()):
        yield from ([], [f"[{title}]"]) if number else ()
        yield from rows


def unstack(text: str) -> tuple[str, list[Part]]:
    """The text of the first table, and the further ones."""
    titles = {
        start: title
        for title in _TITLE.finditer(text)
        if (start := _line_start(text, title.start())) is not None and rule_named(title[0])
    }
    parts = []
    for start, end in pairwise([*titles, len(text)]):
        body = re.sub(r"[^\r\n]*(\r\n?|\n)?", "", text[start:end], count=1)
        above = text.count("\n", 0, start) or text.count("\r", 0, start)
        parts.append(Part(titles[start][0], body, above + 1))
    return text[: min(titles, default=len(text))], parts


def _line_start(text: str, position: int) -> int | None:
    """Where the line begins, if it has only empty cells before this position."""
    first = max(0, position - _LONGEST_MARGIN)
    before = text[first:position].rstrip(_PADDING)
    return first + len(before) if before[-1:] in "\r\n" else None
