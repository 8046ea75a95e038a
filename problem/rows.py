"""An instance as a table: a row for each eligible machine, and the extras that rows cannot say.

The extras are its name, and units or machines that are idle or unsorted. They stand in the first
row of one more column, headed by the format's name, as in `name=demo&unit=MU1/M1/Spare`. Names are
percent-encoded, so the text holds no delimiter, quote or letter that saving again could change.

Set-ups and downtime have tables of their own. The extras count their rows, as in `setups=12`, so
that a main table that has lost them is not taken for the whole instance.
"""

import re
from collections.abc import Iterable, Iterator, Mapping, Sequence, Set
from itertools import compress
from operator import attrgetter
from typing import Any, Final, NamedTuple
from urllib.parse import quote, unquote

from msgspec.structs import astuple

from .errors import InputError, shown
from .numbers import Number
from .parts import (
    OPTION_VALUES,
    ORDER_VALUES,
    ROUTE_VALUES,
    SHOP_RULES,
    Order,
    Unit,
    due_values_used,
    family_of,
    options_of,
    rules_used,
)

VALUE_COLUMNS: Final = (*OPTION_VALUES, *ROUTE_VALUES, *ORDER_VALUES)
COLUMNS: Final = ("order", "unit", "operation", "machine", *VALUE_COLUMNS)
FAMILY_COLUMNS: Final = ("family", "option_family")
RULE_COLUMNS: Final = {rule: ("unit", *kind.__struct_fields__) for rule, kind in SHOP_RULES.items()}

# A spreadsheet's cell holds 32,767 characters. A longer text goes on in the next rows.
_PART_LENGTH = 30_000
_PART = re.compile(r"part(\d{1,6})of(\d{1,6}):(.*)")


class Extras(NamedTuple):
    """The instance's name if known, its units unless the rows imply them, and its rules' rows."""

    name: str | None = None
    units: tuple[Unit, ...] = ()
    rules: Mapping[str, int] = {}


def columns_of(orders: Sequence[Order]) -> tuple[str, ...]:
    """`COLUMNS`, and then those of due dates, deadlines, weights and families that are in use."""
    shared = any(order.family is not None for order in orders)
    own = any(option.family is not None for order in orders for option in options_of(order))
    return *COLUMNS, *due_values_used(orders), *compress(FAMILY_COLUMNS, (shared, own))


def cells_by_column(orders: Sequence[Order]) -> dict[str, tuple[Any, ...]]:
    """The table, column by column."""
    return dict(zip(columns_of(orders), zip(*option_rows(orders), strict=True), strict=True))


def option_rows(orders: Sequence[Order]) -> Iterator[tuple[str | Number | None, ...]]:
    """The cells under `columns_of`."""
    later = columns_of(orders)[len(COLUMNS) :]
    of_order = (*ORDER_VALUES, *(field for field in later if field != "option_family"))
    has_own = "option_family" in later
    of_option = attrgetter("machine", *OPTION_VALUES)
    for order in orders:
        for route in order.routes:
            shared = [getattr(route, field) for field in ROUTE_VALUES]
            shared += [getattr(order, field) for field in of_order]
            for number, options in enumerate(route.operations, 1):
                for option in options:
                    row: tuple[Any, ...] = (
                        order.name,
                        route.unit,
                        number,
                        *of_option(option),
                        *shared,
                    )
                    yield (*row, option.family) if has_own else row


def rule_rows(units: Sequence[Unit]) -> dict[str, list[tuple[Any, ...]]]:
    """For each rule in use, the cells under its `RULE_COLUMNS`."""
    return {
        rule: [(unit.name, *astuple(entry)) for unit in units for entry in getattr(unit, rule)]
        for rule in rules_used(units)
    }


def rule_counts(units: Sequence[Unit]) -> dict[str, int]:
    """For each rule in use, how many entries it has."""
    return {rule: sum(len(getattr(unit, rule)) for unit in units) for rule in rules_used(units)}


def families_of(orders: Iterable[Order]) -> set[str]:
    """Those that some operation may have."""
    return {family_of(order, option) for order in orders for option in options_of(order)}


def families_set_up(units: Iterable[Unit]) -> set[str]:
    """Those that some set-up names."""
    pairs = {(setup.previous, setup.next) for unit in units for setup in unit.setups}
    return {family for pair in pairs for family in pair if family is not None}


def natural(name: str) -> tuple[list[tuple[int, str]], str]:
    """A sort key that puts M2 before M10."""
    pieces = re.split(r"0*([0-9]+)", name.casefold())
    return [(len(piece) if n % 2 else 0, piece) for n, piece in enumerate(pieces)], name


def units_of(orders: Iterable[Order], declared: tuple[Unit, ...] = ()) -> tuple[Unit, ...]:
    """The declared units and machines, then the others that the orders use, sorted by name."""
    used: dict[str, set[str]] = {}
    for route in (route for order in orders for route in order.routes):
        machines = used.setdefault(route.unit, set())
        machines.update([option.machine for options in route.operations for option in options])
    listed = {unit.name: unit.machines for unit in declared}
    return tuple(
        Unit(name, _completed(listed.get(name, ()), used.get(name, set())))
        for name in _completed(tuple(listed), used.keys())
    )


def _completed(listed: tuple[str, ...], used: Set[str]) -> tuple[str, ...]:
    return (*listed, *sorted(used - set(listed), key=natural))


def extras_cells(name: str, units: tuple[Unit, ...], orders: Iterable[Order]) -> list[str]:
    """The column's cells from the top; nearly always just one."""
    entries = [f"name={quote(name, safe='')}"]
    if tuple(Unit(unit.name, unit.machines) for unit in units) != units_of(orders):
        for unit in units:
            entries.append(
                "unit=" + "/".join(quote(n, safe="") for n in (unit.name, *unit.machines))
            )
    text = "&".join(filter(None, [*entries, rules_text(units)]))
    parts = [text[start : start + _PART_LENGTH] for start in range(0, len(text), _PART_LENGTH)]
    if len(parts) == 1:
        return parts
    return [f"part{number}of{len(parts)}:{part}" for number, part in enumerate(parts, 1)]


def rules_text(units: Sequence[Unit]) -> str:
    """The part of the extras that counts the rules; empty if there are none."""
    return "&".join(f"{rule}={count}" for rule, count in rule_counts(units).items())


def parse_extras(cells: Iterable[str]) -> Extras:
    """What the column's distinct cells say."""
    name, units, rules = None, [], {}
    text = _joined(sorted(set(cells)))
    for entry in filter(None, text.split("&")):
        key, _, value = entry.partition("=")
        if key == "name":
            name = unquote(value)
        elif key == "unit":
            unit, *machines = map(unquote, value.split("/"))
            units.append(Unit(unit, tuple(machines)))
        elif key in SHOP_RULES and re.fullmatch(r"[0-9]{1,9}", value):
            rules[key] = int(value)
        else:
            raise InputError(f"expected name=… or unit=…, not {shown(entry)}; mend or clear it")
    return Extras(name, tuple(units), rules)


def _joined(cells: list[str]) -> str:
    parts = [part for cell in cells if (part := _PART.fullmatch(cell))]
    if not parts and len(cells) <= 1:
        return "".join(cells)
    if len(parts) < len(cells):
        raise InputError(f"{shown(cells[0])} and {shown(cells[1])} disagree; keep only one")
    if any(int(part[2]) != len(parts) for part in parts):
        raise InputError("a part of the text is missing; was a row deleted?")
    return "".join(part[3] for part in sorted(parts, key=lambda part: int(part[1])))
