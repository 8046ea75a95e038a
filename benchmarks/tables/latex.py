"""A table in LaTeX that fits the text of the class `article`, and needs only booktabs.

TeX cannot scale a table without a further package, so widths are estimated here, in points.
"""

import re
from collections.abc import Iterator, Sequence
from itertools import groupby
from typing import Final, NamedTuple

from .text_table import KEYS, Column, TextTable

# The text is 345 wide, and a table may begin a paragraph, which is indented by 15.
_WIDTH: Final = 328
_ESCAPES: Final = {ord(c): f"\\{c}" for c in "&%$#_{}"} | {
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
# Computer Modern at 10 points, rounded up. Any other character counts as 7.9.
_CHARACTERS: Final = {
    character: width
    for width, characters in {
        2.8: "il.,:;!'`[]|",
        3.4: " -fj",
        4.0: "rst()I_",
        4.5: "cez",
        5.0: "0123456789ago*/$",
        5.6: "bdhknpquvxyJS",
        8.4: "m%#",
        10.3: "MW",
    }.items()
    for character in characters
}
# The columns of a comparison that are the same for all heuristics on an instance.
_OF_INSTANCE: Final = ("instance", "optimum", "proven", "best_known", "bound", "front_points")


class _Size(NamedTuple):
    command: str
    scale: float
    padding: float
    line: float


_SIZES: Final = (
    _Size("", 1, 6, 12),
    _Size(r"\small", 0.926, 4, 11),
    _Size(r"\footnotesize", 0.851, 3, 9.5),
    _Size(r"\footnotesize", 0.851, 2, 9.5),
    _Size(r"\scriptsize", 0.805, 2, 8),
)
_PAGE_HEIGHT: Final = 540


class _Group(NamedTuple):
    """Columns that stay together: one of the table's own, or all those of one heuristic."""

    title: str
    columns: Sequence[Column]


def latex(table: TextTable) -> str:
    """Leaves out spare columns, takes a smaller font, and only then splits the table."""
    columns, spare = list(table.columns), [c.name for c in reversed(table.columns) if c.spare]
    for name in (*spare, *table.minor):
        if _width(_groups(columns), _SIZES[2]) > _WIDTH:
            columns = [column for column in columns if column.name != name]
    groups = _groups(columns)
    fitting = [size for size in _SIZES if _width(groups, size) <= _WIDTH]
    bands = [groups] if fitting else list(_bands(groups, _SIZES[3]))
    sizes, rows = fitting or [_SIZES[3]], len(groups[0].columns[0].cells) if groups else 0
    size = next((size for size in sizes if rows <= _page_rows(size, table)), sizes[0])
    step = _page_rows(size, table)
    parts = [(band, slice(n, n + step)) for band in bands for n in range(0, rows or 1, step)]
    tabulars = [_tabular(*part, size, table.notes if part is parts[-1] else ()) for part in parts]
    font = rf"\begingroup{size.command}\setlength{{\tabcolsep}}{{{size.padding}pt}}"
    begin, end = (font, "\\endgroup\n") if size.command else ("", "")
    return f"{begin}% Needs \\usepackage{{booktabs}}.\n" + "\\par\\medskip\n".join(tabulars) + end


def _page_rows(size: _Size, table: TextTable) -> int:
    """How many rows leave room for the headings, the notes and a caption."""
    return int((_PAGE_HEIGHT - 80 - 20 * len(table.notes)) / size.line)


def _groups(columns: Sequence[Column]) -> list[_Group]:
    """Several heuristics stand side by side, so that each instance has one row."""
    cells = {column.name: column.cells for column in columns}
    keys = list(zip(cells.get("instance", ()), cells.get("heuristic", ()), strict=False))
    instances, heuristics = (dict.fromkeys(key[part] for key in keys) for part in (0, 1))
    own = [column for column in columns if column.name not in (*_OF_INSTANCE, "heuristic")]
    if len(heuristics) < 2 or len(set(keys)) < len(keys) or not own:
        return [_Group("", [column]) for column in columns]

    def shared(column: Column) -> Column:
        by_instance = dict(zip(cells["instance"], column.cells, strict=True))
        return column._replace(cells=list(by_instance.values()))

    def of(heuristic: str) -> Iterator[Column]:
        for column in own:
            by_key = dict(zip(keys, column.cells, strict=True))
            picked = [by_key.get((instance, heuristic), "-") for instance in instances]
            if column.name != "failures" or set(picked) != {"0"} or len(own) == 1:
                heading = "fails" if column.heading == "failures" else column.heading
                yield column._replace(heading=heading, cells=picked)

    first = [_Group("", [shared(column)]) for column in columns if column.name in _OF_INSTANCE]
    return first + [_Group(heuristic, list(of(heuristic))) for heuristic in heuristics]


def _bands(groups: Sequence[_Group], size: _Size) -> Iterator[list[_Group]]:
    """Tables that each repeat the columns which say what a row is about."""
    keys = [group for group in groups if not group.title and group.columns[0].name in KEYS]
    others, band = [group for group in groups if group not in keys], list(keys)
    for group in others:
        is_too_wide = _width([*keys, group], size) > _WIDTH
        pieces = [group._replace(columns=[c]) for c in group.columns] if is_too_wide else [group]
        for piece in pieces:
            if len(band) > len(keys) and _width(_merged([*band, piece]), size) > _WIDTH:
                yield _merged(band)
                band = list(keys)
            band.append(piece)
    yield _merged(band)


def _merged(groups: Sequence[_Group]) -> list[_Group]:
    merged: list[_Group] = []
    for title, same in groupby(groups, key=lambda group: group.title):
        run = list(same)
        merged += [_Group(title, [c for group in run for c in group.columns])] if title else run
    return merged


def _tabular(groups: Sequence[_Group], rows: slice, size: _Size, notes: Sequence[str]) -> str:
    def line(cells: Sequence[str]) -> str:
        return " & ".join(cells) + r" \\"

    columns = [column for group in groups for column in group.columns]
    sides = ["r" if column.numeric else "l" for column in columns]
    titles, rules, first = [], "", 1
    for group in groups:
        count, title = len(group.columns), _stacked(_title_lines(group, size), "c")
        titles.append(rf"\multicolumn{{{count}}}{{c}}{{{title}}}" if group.title else "")
        rules += rf"\cmidrule(lr){{{first}-{first + count - 1}}}" if group.title else ""
        first += count
    headings = [_stacked(_heading_lines(c), side) for c, side in zip(columns, sides, strict=True)]
    note_width = max(0.93 * _width(groups, size) - 2 * size.padding, 120)
    font = size.command if size is _SIZES[-1] else r"\footnotesize"
    note = rf"\multicolumn{{{len(columns)}}}{{l}}{{\parbox[t]{{{note_width:.0f}pt}}{{\raggedright"
    lines = [
        rf"\begin{{tabular}}{{{''.join(sides)}}}",
        r"\toprule",
        *([line(titles), rules] if rules else []),
        line(headings),
        r"\midrule",
        *(
            line(list(map(_escaped, row)))
            for row in zip(*(c.cells[rows] for c in columns), strict=True)
        ),
        r"\bottomrule",
        *(line([rf"{note}{font} {_escaped(text)}\strut}}}}"]) for text in notes),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _width(groups: Sequence[_Group], size: _Size) -> float:
    titles = [size.scale * max(map(_length, _title_lines(group, size))) for group in groups]
    return sum(
        max(_columns_width(group, size), title + 2 * size.padding)
        for group, title in zip(groups, titles, strict=True)
    )


def _columns_width(group: _Group, size: _Size) -> float:
    lengths = (max(map(_length, {*_heading_lines(c), *c.cells})) for c in group.columns)
    return sum(size.scale * length + 2 * size.padding for length in lengths)


def _heading_lines(column: Column) -> list[str]:
    room = max([28, *map(_length, set(column.cells))])
    return _wrapped(re.findall(r"\S+\s*", column.heading), room)


def _title_lines(group: _Group, size: _Size) -> list[str]:
    room = (_columns_width(group, size) - 2 * size.padding) / size.scale
    return _wrapped(re.findall(r"[^ :_]+[ :_]*|[ :_]+", group.title), room)


def _wrapped(words: Sequence[str], room: float) -> list[str]:
    lines = [""]
    for word in words:
        if lines[-1] and _length((lines[-1] + word).rstrip()) > room:
            lines.append("")
        lines[-1] += word
    return [line.rstrip() for line in lines]


def _stacked(lines: Sequence[str], side: str) -> str:
    text = r"\\".join(map(_escaped, lines))
    return rf"\begin{{tabular}}[b]{{@{{}}{side}@{{}}}}{text}\end{{tabular}}" if lines[1:] else text


def _length(text: str) -> float:
    return sum(_CHARACTERS.get(character, 7.9) for character in text)


def _escaped(text: str) -> str:
    return text.translate(_ESCAPES)
