"""Finding the header row, and telling our columns from misspellings and from notes."""

import re
import unicodedata
from collections.abc import Iterable, Iterator, Sequence
from difflib import get_close_matches
from itertools import islice
from typing import Final, NamedTuple

from ... import limits
from ...errors import InputError, refuse, shown, warn
from ...format_names import check_version
from .sheet import Cell, Row, is_blank

HEADER_SEARCH_ROWS: Final = 200

_LONGEST_HEADING = 100
_VERSION = re.compile(r"dfjsp\W?([a-z]+)\W?(\d+)")
_MEASURE = re.compile(r"[(\[]([^()\[\]]*)[)\]]\s*$")
_REMARK = re.compile(r"note|comment|remark|description|^unnamed\d+$|^index$")
# A word in its own right, though only two letters from "quality".
_NOT_MISSPELT = ("quantity",)
_TIMES = ("time", "transport_time", "release", "start", "end")


class Columns(NamedTuple):
    """The columns of one kind of table.

    Attributes:
        format: The format's name. A column that it heads holds what the rows cannot say.
        foreign: Columns that give away another kind of table with all the required ones.
    """

    format: str
    required: tuple[str, ...]
    optional: tuple[str, ...]
    foreign: tuple[str, ...] = ()

    @property
    def columns(self) -> tuple[str, ...]:
        """The required columns, then the optional ones."""
        return self.required + self.optional


class Header(NamedTuple):
    """A row taken for the header, and how many of the required columns it has."""

    label: object
    cells: Sequence[Cell]
    score: int


def find_header(rows: Iterator[Row], expected: Columns) -> Header | None:
    """The first row with every required column, else the nearest miss. Consumes rows up to it."""
    required = set(map(_key, expected.required))
    best = None
    for label, cells in islice(rows, HEADER_SEARCH_ROWS):
        score = len(required.intersection(map(_key, cells[: limits.MAX_COLUMNS])))
        if score == len(required):
            return Header(label, cells, score)
        if score > (best.score if best else 0) and not str(cells[0]).startswith("#"):
            best = Header(label, cells, score)
    return best


def no_header(expected: Columns) -> InputError:
    """The error for a table in which `find_header` finds nothing."""
    return InputError(f"found no header row with the columns {', '.join(expected.required)}")


def locate_columns(header: Header, expected: Columns) -> dict[str, int]:
    """The position of each of our columns. Any other with a heading is refused or mentioned."""
    if len(header.cells) > limits.MAX_COLUMNS:
        raise InputError(f"too many columns: the limit is {limits.MAX_COLUMNS:,}")
    ours = {_key(name): name for name in expected.columns}
    positions: dict[str, int] = {}
    faults, others = [], []
    for position, cell in enumerate(header.cells):
        name = ours.get(_key(cell))
        if version := _VERSION.fullmatch(str(cell).strip().lower()):
            check_version(f"dfjsp-{version[1]}/{version[2]}", expected.format)
            name = expected.format
        if name is None:
            others.append(cell)
        elif positions.setdefault(name, position) != position:
            faults.append(f"columns {positions[name] + 1} and {position + 1} are both {name!r}")
    absent = {key: name for key, name in ours.items() if name not in positions}
    faults += _other_columns(others, absent, expected)
    faults += _mixed_measures(header.cells[positions[n]] for n in _TIMES if n in positions)
    place = "" if header.label is None else f"row {header.label}: "
    refuse(place + fault for fault in faults)
    return positions


def _key(cell: Cell) -> str:
    """A heading without its case, its spacing and a measure in brackets."""
    if not isinstance(cell, str) or len(cell := cell.strip()) > _LONGEST_HEADING:
        return ""
    bare = _MEASURE.sub("", cell) or cell
    return "".join(filter(str.isalnum, unicodedata.normalize("NFKC", bare).casefold()))


def _other_columns(others: list[Cell], absent: dict[str, str], expected: Columns) -> Iterator[str]:
    """Refuse a column that may stand for an absent one of ours, and a table that lacks one."""
    meant, ignored = set(), []
    for cell in others:
        key = _key(cell)
        if is_blank(cell) or _REMARK.search(key):
            continue
        if nearest := _nearest(key, absent):
            meant.add(nearest)
            yield f"unknown column {shown(cell)}; did you mean {nearest!r}? If not, call it 'notes'"
        else:
            ignored.append(shown(cell))
    missing = [name for name in expected.required if name in absent.values() and name not in meant]
    for name in missing:
        yield f"the required column {name!r} is missing"
    if ignored and not (missing or meant):
        warn(f"ignored the column {', '.join(ignored)}; ours are {', '.join(expected.columns)}")


def _nearest(key: str, absent: dict[str, str]) -> str | None:
    if key in _NOT_MISSPELT:
        return None
    close = get_close_matches(key, absent, n=1, cutoff=0.75)
    close += [k for k in absent if key.startswith(k) or (key.endswith(k) and k != "end")]
    return absent[close[0]] if close else None


def _mixed_measures(headings: Iterable[Cell]) -> Iterator[str]:
    found = {m[1].strip().lower(): h for h in headings if (m := _MEASURE.search(str(h)))}
    if len(found) > 1:
        names = " and ".join(map(shown, found.values()))
        yield f"the columns {names} give times in different measures; convert them to one"
