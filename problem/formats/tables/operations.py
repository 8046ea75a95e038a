"""The many ways to number operations: from 0 or 1, in tens, all through, by label or by name."""

import re
from collections.abc import Collection, Mapping, Sequence
from itertools import pairwise
from typing import Final, Literal, NamedTuple

from ...errors import InputError, shown
from ...limits import MAX_CLOCK
from ...remarks import tell, warn
from .look_alikes import visible
from .numerals import is_numeral
from .sheet import Cell, cell_text, is_blank
from .table import Table
from .vocabulary import key

Numbering = Literal["from 1", "from 0", "in steps", "all through"]
EXPLANATIONS: Final[dict[Numbering, str]] = {
    "from 0": "operations are numbered from 0 there, and from 1 here",
    "in steps": "operations are taken in ascending order, and numbered 1, 2, ... here",
    "all through": "operations are numbered all through there, and from 1 in each order here",
}

# Planning systems count in fives or tens, to leave room between.
_LEAST_STEP = 5
_LABEL = re.compile(
    r"(?:(?:job|order|j|o)?[ _]?\d+[ _-]?(?=[a-z])|\d+[_-])?"
    r"(?:operation|oper|op|o|task|t|step|s|stage)?[ ._#{(-]*(?:\d+(?:, ?|[._-]))??(\d{1,18})[})]?",
    re.IGNORECASE,
)
_ENDS_IN_NUMBER = re.compile(r"(\D*)(\d{1,18})")


class NumberedRoute(NamedTuple):
    """A route's numbers of operations, ascending, and the first row of each."""

    order: str
    unit: str
    numbers: Sequence[int]
    rows: Sequence[int]


def operation_numbers(table: Table) -> list[int] | None:
    """Each row's number, as it stands or as in `Op2`. None if the operations have names."""
    cells = {cell for cell in set(table.columns["operation"]) if not is_blank(cell)}
    words = {c for c in cells if isinstance(c, str) and not is_numeral(visible(c))}
    labels = {word: _LABEL.fullmatch(visible(word)[:100]) for word in words}
    if words == cells and not (all(labels.values()) and _differ_only_in_number(table, labels)):
        return None
    table.replace("operation", {word: int(label[1]) for word, label in labels.items() if label})
    if words and all(labels.values()):
        tell("note", f"an operation such as {shown(min(words))} is read by its last number")
    return table.numbers("operation", _fault)


def _differ_only_in_number(table: Table, labels: Mapping[str, re.Match[str] | None]) -> bool:
    """Within each route. Of `10-2` and `20-1`, the last number does not tell which is first."""
    stems: dict[Cell, str] = {w: key(m.string[: m.start(1)]) for w, m in labels.items() if m}
    routes = zip(*(table.columns[n] for n in ("order", "unit") if n in table.columns), strict=True)
    found = set(zip(routes, map(stems.get, table.columns["operation"]), strict=True))
    found = {(route, stem) for route, stem in found if stem is not None}
    return len(found) == len({route for route, _ in found})


def _fault(value: object) -> str | None:
    whole = isinstance(value, int) and abs(value) <= MAX_CLOCK
    return None if whole else f"must be a whole number, not {shown(value)}"


def numbers_of_names(table: Table, orders: Sequence[str], units: Sequence[str]) -> list[int]:
    """Operations with names, numbered in the order in which each route first lists them."""
    names = table.names("operation")
    table.refuse()
    known: dict[tuple[str, str], dict[str, int]] = {}
    last: dict[tuple[str, str], str] = {}
    earlier: dict[str, set[str]] = {}
    numbers, returns = [], []
    for row, (route, name) in enumerate(zip(zip(orders, units, strict=True), names, strict=True)):
        seen = known.setdefault(route, {})
        if name not in seen and seen and _counts_down(next(reversed(seen)), name):
            raise InputError(
                f"{table.place(row, 'operation')}: {shown(name)} is listed after "
                f"{shown(next(reversed(seen)))}, so its number and its row disagree on which comes "
                "first; number the operations 1, 2, ..."
            )
        returns += [row] if name in seen and last[route] != name else []
        last[route] = name
        numbers.append(seen.setdefault(name, len(seen) + 1))
    for (order, unit), seen in known.items():
        if earlier.setdefault(order, set(seen)).isdisjoint(seen):
            raise InputError(f"order {shown(order)}: {_moves(unit)}")
    longest = max(known.values(), key=len)
    example = ", ".join(map(shown, list(longest)[:3]))
    tell("reading", f"operations have names, and follow in the order of their rows: {example}")
    if returns:
        warn(
            f"{table.place(returns[0], 'operation')}: {shown(names[returns[0]])} comes again, and "
            "is taken for the same operation on another machine; if it is a later one, rename it"
        )
    return numbers


def _counts_down(first: Cell, second: Cell) -> bool:
    a, b = (_ENDS_IN_NUMBER.fullmatch(cell_text(name)) for name in (first, second))
    return bool(a and b and a[1] == b[1] and int(a[2]) > int(b[2]))


def _moves(unit: str) -> str:
    return (
        f"the operations at unit {shown(unit)} may follow those at another unit, or replace them. "
        "An order is made in one unit: number each unit's route from 1, or if the order moves "
        "between departments, make them machines of one unit"
    )


def numbering_of(routes: Sequence[tuple[str, Sequence[int]]]) -> Numbering | None:
    """How these routes, each an order and its ascending numbers, count. None if one is missing."""
    firsts = {numbers[0] for _, numbers in routes}
    has_gaps = any(numbers[-1] - numbers[0] >= len(numbers) for _, numbers in routes)
    if not has_gaps and firsts in ({0}, {1}):
        return "from 1" if firsts == {1} else "from 0"
    every = sorted({(number, order) for order, numbers in routes for number in numbers})
    if all(number >= _LEAST_STEP or number == 0 for number, _ in every):
        return "in steps"
    steps = {b - a for (a, _), (b, _) in pairwise(every)}
    # O01, O02, O11, O12 run the order's number and the operation's together.
    runs_on = steps == {1} or (0 not in steps and len({first % 10 for first in firsts}) == 1)
    return "all through" if runs_on and not has_gaps and min(firsts) in (0, 1) else None


def usual_first(routes: Collection[Sequence[int]]) -> int:
    """0 if most of these routes' numbers begin with it, and else 1."""
    return 0 if 2 * sum(numbers[0] == 0 for numbers in routes) > len(routes) else 1


def judge_numbering(table: Table, routes: Sequence[NumberedRoute]) -> None:
    """Say how the operations are numbered, or note as faults where one seems to be missing."""
    numbering = numbering_of([(route.order, route.numbers) for route in routes])
    if numbering in EXPLANATIONS:
        tell("reading" if numbering == "all through" else "note", EXPLANATIONS[numbering])
    base = usual_first([route.numbers for route in routes])
    firsts: dict[str, int] = {}
    for order, unit, numbers, rows in routes if numbering != "from 1" else ():
        if numbering and firsts.setdefault(order, numbers[0]) != numbers[0]:
            table.faults.add(f"{table.place(rows[0], 'operation')}: {_moves(unit)}")
        for row, (previous, number) in zip(rows, pairwise([base - 1, *numbers]), strict=True):
            if numbering == "in steps" and previous % _LEAST_STEP and number == previous + 2:
                warn(f"{table.place(row, 'operation')}: is operation {previous + 1} missing?")
            if numbering is None and number != previous + 1:
                cause = f"has operation {number} but no operation {previous + 1}"
                if number < base:
                    cause = f"has operation {number}, but the others are counted from {base}"
                place = table.place(row, "operation")
                table.faults.add(f"{place}: the route at unit {shown(unit)} {cause}")
