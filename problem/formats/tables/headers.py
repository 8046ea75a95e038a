"""Finding the header row, and which of its headings are our columns."""

import re
from collections.abc import Callable, Iterable, Mapping, Sequence
from itertools import islice
from typing import Final, NamedTuple

from ... import limits
from ...errors import InputError, refuse, shown
from ...format_names import check_version
from .sheet import Cell, Row, cell_text
from .vocabulary import HEADINGS, KEY_COLUMNS, LABEL_COLUMNS, MEASURES, VAGUE, key

HEADER_SEARCH_ROWS: Final = 200

_LONGEST_HEADING = 100
_LEAST_SURE = 9
_VERSION = re.compile(r"dfjsp\W?([a-z]+)\W?(\d+)")
_IN_BRACKETS = re.compile(r"(.+?)[(\[]([^()\[\]]*)[)\]]", re.DOTALL)
_AS_WORDS = re.compile(r"(.+?)(?:[\s_,]+in[\s_]+|[\s_,]+|(?=/))((?:per[\s_]+|/\s*)?[^\s_/]+)")


class Columns(NamedTuple):
    """The columns of one kind of table.

    Attributes:
        format: The format's name. A column that it heads holds what the rows cannot say.
        usual: Those by which the header is found.
        required: Those of them without which there is no table.
        foreign: Columns that give away another kind of table.
        declares_names: Whether its cells make the names, and do not refer to an instance's.
        later_formats: Newer versions of the format, whose names may head that column too.
        wide: Whether each machine may have a column of its own.
        aliases: Our column for each heading, or other table's column, that means it only here.
        may_be_empty: Whether a header alone is a table.
        vocabulary: What a heading means, in a table that shares no words with those of shops.
    """

    format: str
    usual: tuple[str, ...]
    optional: tuple[str, ...]
    required: tuple[str, ...]
    foreign: tuple[str, ...] = ()
    declares_names: bool = False
    later_formats: tuple[str, ...] = ()
    wide: bool = False
    aliases: Mapping[str, str] = {}
    may_be_empty: bool = False
    vocabulary: Callable[[Cell], "Heading"] | None = None

    @property
    def columns(self) -> tuple[str, ...]:
        """The usual columns, then the optional ones."""
        return self.usual + self.optional

    def heading(self, cell: Cell) -> "Heading":
        """The meaning of a cell in the header of this kind of table."""
        found = (self.vocabulary or heading)(cell)
        if not (self.aliases and found.column):
            return found
        alias = self.aliases.get(key(cell_text(cell))) or self.aliases.get(found.column)
        return found._replace(column=alias, rank=1) if alias else found


class Heading(NamedTuple):
    """What a heading says: our column if any, how sure that is (0 is best), and its measure."""

    column: str = ""
    rank: int = 0
    measure: str = ""


class Header(NamedTuple):
    """A row taken for the header.

    Attributes:
        found: Our columns in it.
        score: Whether it has all the usual columns by our own names, and how many by any name.
    """

    label: object
    cells: Sequence[Cell]
    rows_above: int
    found: frozenset[str]
    score: tuple[bool, int]


def heading(cell: Cell) -> Heading:
    """The meaning of a cell in the header."""
    if not isinstance(cell, str) or len(text := cell.strip()) > _LONGEST_HEADING:
        return Heading()
    if bracketed := _IN_BRACKETS.fullmatch(text):
        return Heading(*HEADINGS.get(key(bracketed[1]), ("", 0)), bracketed[2].strip())
    if known := HEADINGS.get(key(text)):
        return Heading(*known)
    if (words := _AS_WORDS.fullmatch(text)) and (known := HEADINGS.get(key(words[1]))):
        is_measure = re.sub(r"^(per[\s_]+|/\s*)", "", words[2].lower()) in MEASURES
        if is_measure and known[0] not in (*KEY_COLUMNS, *LABEL_COLUMNS):
            return Heading(known[0], known[1] + 1, words[2].replace("_", " "))
    if text.lower() in ("seconds", "minutes", "hours", "days"):
        return Heading("time", _LEAST_SURE, text)
    return Heading()


def find_header(rows: Iterable[Row], expected: Columns) -> Header | None:
    """The first row with the most of the usual columns."""
    best = None
    for above, (label, cells) in enumerate(islice(rows, HEADER_SEARCH_ROWS)):
        headings = [h for h in map(expected.heading, cells[: limits.MAX_COLUMNS]) if h.column]
        found = frozenset(h.column for h in headings)
        usual = found.intersection(expected.usual)
        exact = usual.intersection(h.column for h in headings if not h.rank)
        score = len(exact) == len(expected.usual), len(usual)
        if score[0]:
            return Header(label, cells, above, found, score)
        # The labels in a benchmark file, such as `jobs, machines`, make no header.
        is_header = exact or len(usual) > 2 or ("order" in usual and len(found - {"machine"}) > 1)
        is_header = is_header or bool(expected.vocabulary and usual and len(found) > 1)
        is_comment = str(cells[:1]).startswith("['#") and len(usual) < len(expected.usual) - 1
        if is_header and not is_comment and (best is None or score > best.score):
            best = Header(label, cells, above, found, score)
    return best


def no_header(expected: Columns) -> InputError:
    """The error for a table in which `find_header` finds nothing."""
    return InputError(f"found no header row with the columns {', '.join(expected.usual)}")


def locate_columns(header: Header, expected: Columns) -> dict[str, int]:
    """The position of each of our columns. Of two headings for one, the surer wins."""
    if len(header.cells) > limits.MAX_COLUMNS:
        raise InputError(f"too many columns: the limit is {limits.MAX_COLUMNS:,}")
    claims: dict[str, list[tuple[int, int]]] = {}
    for position, cell in enumerate(header.cells):
        name, rank, _ = expected.heading(cell)
        if version := _VERSION.fullmatch(str(cell).strip().lower()):
            check_version(
                f"dfjsp-{version[1]}/{version[2]}", expected.format, *expected.later_formats
            )
            name = expected.format
        if name in (*expected.columns, expected.format):
            claims.setdefault(name, []).append((rank, position))
    # Letters such as S and C are a start and an end only as a pair.
    vague = [name for name in ("start", "end") if min(claims.get(name, [(0, 0)]))[0] >= VAGUE]
    if len(vague) == 1:
        del claims[vague[0]]
    faults = []
    for name, rivals in claims.items():
        rivals.sort()
        if len(rivals) > 1 and rivals[0][0] == rivals[1][0]:
            first, second = rivals[0][1], rivals[1][1]
            faults.append(
                f"columns {first + 1} and {second + 1} are both {name!r} "
                f"({shown(header.cells[first])} and {shown(header.cells[second])}); "
                f"call only the right one {name!r}"
            )
    refuse_in(header, faults)
    return {name: rivals[0][1] for name, rivals in claims.items()}


def refuse_in(header: Header, faults: Iterable[str]) -> None:
    """Raise these faults of the header, if there are any."""
    place = "" if header.label is None else f"row {header.label}: "
    refuse(place + fault for fault in faults)
