"""The columns that are not ours: misspellings, machines, notes, and data that is left out."""

import re
from collections.abc import Iterator, Mapping, Sequence
from difflib import get_close_matches

from ...errors import listed, shown
from ...remarks import tell, warn
from .headers import Columns, Header, heading, refuse_in
from .sheet import Cell, cell_text, is_blank
from .vocabulary import ATTRIBUTE, HEADINGS, NO_DATE, REMARK, key, rule_named

# A word in its own right, though only two letters from "quality".
_NOT_MISSPELT = ("quantity",)
_RATE = re.compile(r"hourly|rate|perhour|permin")
_TIME, _MACHINE = "(?:processing[ _])?time|duration", r"(?:m|machine)[ _]?\d+"
_TIME_ON = re.compile(rf"(?:{_TIME})[ _](?:on[ _])?({_MACHINE})|({_MACHINE})[ _](?:{_TIME})", re.I)
_CURES = {
    "operation": "; number each order's operations 1, 2, ..., and its alternative machines alike",
}
_NOUGHT = re.compile(r"0+([.,:]0+)*( ?[a-z]+)?")
_RULE_CURES = {
    "setups": (
        "set-up times, which can be meant in several ways. If one is always needed and needs the "
        "order at the machine, add it to 'time'. If it depends on what the machine did before, or "
        "can be done ahead, give the orders a 'family' and list the times in a sheet 'setups' (in "
        "CSV, below a row [setups]) with the columns unit, machine, previous, next and time"
    ),
    "downtime": (
        "downtime, which belongs to a machine and not to an operation. List it in a sheet "
        "'downtime' (in CSV, below a row [downtime]) with the columns unit, machine, start and end"
    ),
}


def machine_columns(header: Header, ours: Mapping[str, int], expected: Columns) -> list[int]:
    """The positions that may be a machine's own, in a table with no column `machine`."""
    if not expected.wide or "machine" in ours or "time" in ours or "operation" not in ours:
        return []
    absent = {key(name): name for name in expected.columns if name not in ours}
    found = []
    for position, cell in enumerate(header.cells):
        word = key(without_time(cell))
        is_known = heading(cell).column and len(word) > 1  # A letter may well be a machine.
        if not word or REMARK.search(word) or ATTRIBUTE.search(word) or is_known:
            continue
        stem = word.rstrip("0123456789")
        meaning = HEADINGS.get(stem, ("machine",))[0] if len(stem) > 1 else "machine"
        if "time" in word or meaning == "time":
            return []  # As in `machine 1, time 1, machine 2, time 2`.
        is_ours = position in ours.values() or meaning in ("order", "unit", "operation")
        if not is_ours and (is_machine_name(cell) or not _nearest(word, absent)):
            found.append(position)
    return found


def without_time(cell: Cell) -> str:
    """The machine in a heading such as `Time on M1`, and any other heading as it is."""
    match = _TIME_ON.fullmatch(cell_text(cell)[:100])
    return (match[1] or match[2]) if match else cell_text(cell)


def is_machine_name(cell: Cell) -> bool:
    """Whether a heading could hardly be anything else, as `M3` or `Machine A`."""
    return (
        re.search(r"\d\s*([(\[].*)?$|^machine[\W_]+\w", without_time(cell)[:100], re.I) is not None
    )


def header_faults(
    others: Sequence[Cell], absent: Sequence[str], missing: Sequence[str]
) -> Iterator[str]:
    """Each column that may stand for an absent one of ours, and each required one still missing."""
    meant, by_key = set(), {key(name): name for name in absent}
    for cell in others:
        word = key(cell_text(cell))
        if not word or REMARK.search(word) or heading(cell).column:
            continue
        if nearest := _nearest(word, by_key):
            meant.add(nearest)
            cure = f"did you mean {nearest!r}? If not, call it 'notes'"
            if "cost" in nearest and _RATE.search(word):
                cure = f"a rate is not a total, so multiply it out and call it {nearest!r}"
            yield f"unknown column {shown(cell)}; {cure}"
    for name in missing:
        if name not in meant:
            yield f"the required column {name!r} is missing{_CURES.get(name, '')}"


def _nearest(word: str, absent: Mapping[str, str]) -> str | None:
    if word in _NOT_MISSPELT:
        return None
    close = get_close_matches(word, absent, n=1, cutoff=0.75)
    # A table needs no unit, so `unit price` is no misspelling of it.
    parts = [k for k in absent if k != "unit"]
    close += [k for k in parts if word.startswith(k) or (word.endswith(k) and k != "end")]
    return absent[close[0]] if close else None


def refuse_rule_columns(header: Header, others: Mapping[int, Sequence[Cell]]) -> None:
    """Without its set-ups or downtime, a shop has an optimum that cannot be run."""
    refuse_in(
        header,
        (
            f"the column {shown(header.cells[position])} seems to hold {_RULE_CURES[rule]}. "
            "Then delete the column; to solve without it, call it 'notes'"
            for position, cells in sorted(others.items())
            if (rule := rule_named(header.cells[position])) and not all(map(_is_none, set(cells)))
        ),
    )


def _is_none(cell: Cell) -> bool:
    text = cell_text(cell).lower()
    return not text or text in NO_DATE or _NOUGHT.fullmatch(text) is not None


def leave_out(header: Header, others: Mapping[int, Sequence[Cell]], expected: Columns) -> None:
    """Say of each of these columns that it is not read."""
    ignored = []
    for position, cells in sorted(others.items()):
        title = header.cells[position]
        title = None if is_unnamed(title, position) else title
        if is_blank(title) and not _are_row_numbers(cells, position):
            warn(f"ignored column {position + 1}, which has no heading")
            taken = "ignored"
        elif is_blank(title) or REMARK.search(key(cell_text(title))):
            taken = "row numbers" if is_blank(title) else "notes"
            tell("note", f"skipped the {taken} in column {position + 1}")
        else:
            rival = heading(title).column
            second = f" (another column gives the {rival})" if rival in expected.usual else ""
            ignored.append(shown(cell_text(title)) + second)
            taken = "ignored"
        tell("column", taken, cell_text(title) or f"column {position + 1}")
    if ignored:
        warn(f"ignored the column {listed(ignored, 20)}; ours are {', '.join(expected.columns)}")


def is_unnamed(title: Cell, position: int) -> bool:
    """Whether a column has no heading, or the stand-in for one that pandas gives it."""
    return is_blank(title) or (position > 1 and key(cell_text(title)) == f"unnamed{position}")


def _are_row_numbers(cells: Sequence[Cell], position: int) -> bool:
    """As pandas and R write them."""
    return position == 0 and len({c for c in map(cell_text, cells) if c.isdecimal()}) == len(cells)
