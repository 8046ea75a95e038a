"""Cells that list several machines or units, as one row for each."""

import re
from collections import Counter
from collections.abc import Iterator, Sequence, Set
from typing import NamedTuple

from ...errors import listed, shown
from ...parts import OPTION_VALUES
from ...remarks import tell, warn
from ...rows import VALUE_COLUMNS
from .look_alikes import visible
from .numerals import is_numeral
from .sheet import Cell, cell_text
from .table import Table, check_rows

# From the surest sign of a list to the least. The last of them are usual within a name.
_SEPARATORS = (
    r"\s*\|\s*",
    r"\s*[;\uff1b]\s*",
    r"\s*(?:,\s*or\b|[,\u3001\uff0c]|\b(?:or|OR|Or)\b)\s*",
    r"\s*\n\s*",
    r"\s*/\s*",
    r"\s+",
)
_SURE, _PLAIN = _SEPARATORS[:2], _SEPARATORS[:4]
_TOGETHER = re.compile(r"\s*(?:[+&\u2013-]|\band\b)\s*")
_BRACKETED = re.compile(r"\[(.*)\]|\{(.*)\}|\((.*,.*)\)", re.DOTALL)
_NO_NAMES = ("any", "all", "*", "-", "?")
_LONGEST = 100_000


class _List(NamedTuple):
    parts: list[str]
    separator: str
    bracketed: bool


def spread_lists(table: Table) -> None:
    """Give each machine and each unit of a list its own row. Mention names that may be lists."""
    for column, values in (("machine", OPTION_VALUES), ("unit", VALUE_COLUMNS), ("order", ())):
        if column in table.columns and not table.sheet.verbatim:
            cells = {cell for cell in set(table.columns[column]) if isinstance(cell, str | int)}
            alone = {visible(str(cell)) for cell in cells}
            splits = {c: s for c in cells if isinstance(c, str) and (s := _split(c))}
            lists = _evident(splits, alone) if values and not table.is_literal else {}
            names = sorted(map(str, cells - lists.keys()))
            _warn_of_doubtful(table, column, {name: splits.get(name) for name in names}, alone)
            if lists:
                _spread(table, column, lists, [name for name in values if name in table.columns])


def _split(cell: str) -> _List | None:
    text = cell.strip()
    if text.isalnum() or len(text) > _LONGEST:
        return None
    if inner := _BRACKETED.fullmatch(text):
        text = next(filter(None, inner.groups()), "").strip()
    # Long runs of blanks would make the search slow.
    text = re.sub(r"\s+", lambda blanks: "\n" if "\n" in blanks[0] else " ", text)
    for separator in _SEPARATORS[: 4 if inner and "'" in text else None]:
        parts = [part.strip("'\" ") for part in re.split(separator, text)]
        if len(parts) > 1 and any(parts):
            return _List(list(filter(None, parts)), separator, bool(inner))
    return _List([text.strip("'\"")], "", True) if inner and text else None


def _evident(splits: dict[str, _List], alone: Set[str]) -> dict[Cell, _List]:
    """Those whose parts are names in their own right, or are alike, as `M1, M2`."""

    def is_list(each: _List, known: Set[str], enough: int) -> bool:
        unknown = [part for part in each.parts if visible(part) not in known]
        count, numbers = len(each.parts) - len(unknown), sum(map(str.isdecimal, each.parts))
        if 0 < numbers < len(each.parts) and unknown:
            return False  # As `M1,2` or `Hall, 2`.
        if each.separator in _PLAIN:
            enough = 1 if each.separator in _SURE else enough
            return each.bracketed or _are_alike(each.parts) or count >= enough
        if each.bracketed:
            return len(each.parts) > 1 or enough == 1 or len(splits) == len(alone)
        return not unknown or (_are_alike(each.parts) and (count > 0 or not numbers))

    # A name such as `1,1` shows that the others are places on a grid too.
    grids = {each.separator for each in splits.values() if len(set(each.parts)) < len(each.parts)}
    splits = {cell: each for cell, each in splits.items() if each.separator not in grids}
    # What comes first in one cell and later in another is a name, and no part of one.
    marked = [each.parts for each in splits.values() if each.separator in _PLAIN]
    moving = {parts[0] for parts in marked} & {part for parts in marked for part in parts[1:]}
    first = [
        each
        for each in splits.values()
        if is_list(each, alone, 2) or (each.separator in _PLAIN and moving.intersection(each.parts))
    ]
    if not first:
        return {}
    known = alone | {visible(part) for each in first for part in each.parts}
    return {cell: each for cell, each in splits.items() if is_list(each, known, 1)}


def _are_alike(parts: Sequence[str]) -> bool:
    stems = {re.sub(r" ?(?<!\d)\d+$", "#", part) for part in parts}
    return len(stems) == 1 < len(parts) and stems.pop().endswith("#")


def _warn_of_doubtful(
    table: Table, column: str, splits: dict[str, _List | None], alone: Set[str]
) -> None:
    uses = Counter(part for split in splits.values() if split for part in set(split.parts))

    def may_be_several(name: str) -> bool:
        together = _TOGETHER.split(visible(name))
        if len(together) > 1 and all(part in alone for part in together):
            return True
        split = splits[name]
        if table.is_literal or column == "order":
            return bool(
                split and split.separator in _SEPARATORS[:5] and _evident({name: split}, alone)
            )
        if name.lower() in _NO_NAMES or (_are_alike(together) and not together[0].isdecimal()):
            return True
        if split and split.separator == _SEPARATORS[4]:
            return any(part in alone or uses[part] > 1 for part in split.parts)
        return split is not None and split.separator in _PLAIN

    for name in filter(may_be_several, splits):
        warn(
            f"{shown(name)} is taken for the name of one {column}; "
            f"if it stands for several, give each {column} a row of its own"
        )
        return


def _spread(table: Table, column: str, lists: dict[Cell, _List], values: Sequence[str]) -> None:
    cells = table.columns[column]
    counts = [len(lists[cell].parts) if cell in lists else 1 for cell in cells]
    check_rows(sum(counts))
    spread: dict[str, list[Cell]] = {name: [] for name in (column, *values)}
    for row, cell in enumerate(cells):
        spread[column] += lists[cell].parts if cell in lists else [cell]
        for name in values:
            spread[name] += _one_for_each(table, row, name, lists.get(cell), column)
    table.refuse()
    table.select([row for row, count in enumerate(counts) for _ in range(count)])
    table.columns |= spread
    example = next(cell for cell in cells if cell in lists)
    meaning = "can do the operation" if column == "machine" else "can make the order"
    tell("reading", f"a cell such as {shown(example)} lists {column}s, any one of which {meaning}")


def _one_for_each(
    table: Table, row: int, name: str, names: _List | None, column: str
) -> Iterator[Cell]:
    cell = table.columns[name][row]
    values = _split(cell) if names and isinstance(cell, str) else None
    count = len(names.parts) if names else 1
    if names and values and all(map(_has_digit, values.parts)):
        is_number = is_numeral(cell_text(cell))
        if is_number and (len(values.parts) == count or values.separator == names.separator):
            table.faults.add(
                f"{table.place(row, name)}: {shown(cell)} may be one number, or one for each "
                f"{column}; write several as {'|'.join(values.parts)}, and one with a decimal point"
            )
        elif not is_number:
            if len(values.parts) == count:
                return iter(values.parts)
            table.faults.add(
                f"{table.place(row, name)}: {shown(cell)} gives {len(values.parts)} numbers "
                f"for the {column}s {listed(names.parts)}"
            )
    return iter([cell] * count)


def _has_digit(text: str) -> bool:
    return any(map(str.isdecimal, text))
