"""An instance's set-ups and downtime as `Rules`, and what methods derive from those."""

from collections import defaultdict
from collections.abc import Callable, Iterable, Iterator, Sequence
from typing import Any, NamedTuple, TypeVar

import numpy as np
from numpy.typing import DTypeLike, NDArray

from ..problem.due_dates import last_on_time
from ..problem.instance import Instance
from ..problem.numbers import Exact, Number, exact
from ..problem.parts import Setup, family_of, options_of
from ..problem.shop_rules import ShopRules
from .timing import Rules, Times

_Ints = NDArray[np.int64]
_Time = TypeVar("_Time", int, Exact)


class RuleBook(NamedTuple):
    """The rules before a unit of time is chosen.

    Attributes:
        ranked: Its set-ups are places in `lengths`, and it has no times for its stops.
        lengths: The set-up times that can occur, ascending from 0.
        stops: Machine by machine, the start and the end of each.
    """

    ranked: Rules
    lengths: Sequence[Number]
    stops: Sequence[tuple[Number, Number]]

    def timed(self, convert: Callable[[Exact], Any], dtype: DTypeLike) -> Rules:
        """The rules with each time converted. An end that is on time for a stop is before it."""

        def times(numbers: Iterable[Exact]) -> Times:
            return np.array(list(map(convert, numbers)), dtype)

        rules, lengths = self.ranked, times(map(exact, self.lengths))
        return rules._replace(
            setup=lengths[rules.setup],
            shortest_setup=lengths[rules.shortest_setup],
            longest_setup=lengths[rules.longest_setup],
            stop_start=times(min(last_on_time(start), exact(end)) for start, end in self.stops),
            stop_end=times(exact(end) for _, end in self.stops),
        )


def make_rule_book(instance: Instance, option_machine: _Ints) -> RuleBook:
    """Only what can happen counts: set-ups between families that their machine can get."""
    names = [(unit.name, machine) for unit in instance.units for machine in unit.machines]
    listed: dict[tuple[str, str], list[Setup]] = defaultdict(list)
    for unit in instance.units:
        for setup in (setup for setup in unit.setups if setup.time):
            listed[unit.name, setup.machine].append(setup)
    queues: dict[int, dict[int, str]] = defaultdict(dict)
    options = ((order, option) for order in instance.orders for option in options_of(order))
    for number, (order, option) in enumerate(options if listed else ()):
        if option.time and names[option_machine[number]] in listed:
            queues[option_machine[number]][number] = family_of(order, option)
    possible = {k: _possible(listed[names[k]], set(queue.values())) for k, queue in queues.items()}
    lengths = sorted({0, *(setup.time for setups in possible.values() for setup in setups)})
    ranks = {length: rank for rank, length in enumerate(lengths)}

    family, into, shortest, longest = np.zeros((4, len(option_machine)), np.int64)
    tables, cells = [np.zeros(1, np.int64)], 1
    for machine, setups in ((k, setups) for k, setups in possible.items() if setups):
        own = list(queues[machine])
        kinds, table = _table(list(queues[machine].values()), setups, ranks)
        family[own], into[own] = kinds, cells + kinds * len(table)
        # An operation does not follow itself.
        is_alone = np.diag(np.bincount(kinds) == 1)
        shortest[own] = np.where(is_alone, len(lengths), table).min(axis=1)[kinds]
        longest[own] = table.max(axis=1)[kinds]
        tables.append(table.ravel())
        cells += table.size

    merged = ShopRules(unit for unit in instance.units if unit.downtime).stops
    stops = [merged.get(name, ()) for name in names]
    first_stop, untimed = np.cumsum([0, *map(len, stops)], dtype=np.int64), np.zeros(0, np.int64)
    ranked = Rules(
        bool(merged) or len(tables) > 1, option_machine, family, into, np.concatenate(tables),
        shortest, longest, first_stop, untimed, untimed,
    )  # fmt: skip
    return RuleBook(ranked, lengths, [stop for own in stops for stop in own])


def _possible(setups: list[Setup], families: set[str]) -> list[Setup]:
    before = families | {None}
    return [setup for setup in setups if setup.next in families and setup.previous in before]


def _table(
    families: list[str], setups: list[Setup], ranks: dict[Number, int]
) -> tuple[_Ints, _Ints]:
    """The number of each family, and the ranks of set-ups by next and previous one.

    The families that no set-up names are all alike, and share a number.
    """
    named = {family for setup in setups for family in (setup.previous, setup.next)}
    keys = [family if family in named else None for family in families]
    numbers = {key: number for number, key in enumerate(dict.fromkeys(keys), 1)}
    table = np.zeros((len(numbers) + 1, len(numbers) + 1), np.int64)
    for setup in setups:
        previous = 0 if setup.previous is None else numbers[setup.previous]
        table[numbers[setup.next], previous] = ranks[setup.time]
    return np.array([numbers[key] for key in keys], np.int64), table


def for_rounded_times(rules: Rules, option_time: _Ints) -> Rules:
    """The rules, less the set-ups of each machine on which an operation was rounded down to 0.

    That operation no longer stands between its neighbours, whose own set-up may be far longer.
    """
    spoilt = np.isin(rules.machine, rules.machine[(option_time == 0) & (rules.family > 0)])
    fields = ("family", "into", "shortest_setup", "longest_setup")
    return rules._replace(**{name: getattr(rules, name) * ~spoilt for name in fields})


def worked_until(
    start: _Time, work: _Time, stops: Iterable[tuple[_Time, _Time]], longest: _Time
) -> _Time:
    """When so much work is done at the latest, one operation at a time.

    Any of the stops may halt it, from as early as the `longest` operation no longer fits before.
    """
    for begin, end in sorted(stops):
        if begin - longest >= start + work:
            break
        if end > start:
            start, work = end, work - max(0, begin - longest - start)
    return start + work


def stops_of(rules: Rules, first: int, end: int) -> list[tuple[Any, Any]]:
    """The start and end of each stop of the machines from `first` up to `end`."""
    span = slice(rules.first_stop[first], rules.first_stop[end])
    return list(zip(rules.stop_start[span].tolist(), rules.stop_end[span].tolist(), strict=True))


def up_until(rules: Rules, machine: int, starts: _Ints, never: int) -> _Ints:
    """When the first stop begins that is not over at each of these times."""
    stops = slice(*rules.first_stop[machine : machine + 2])
    over = np.searchsorted(rules.stop_end[stops], starts, side="right")
    return np.asarray(np.append(rules.stop_start[stops], never)[over])


def setup_table(rules: Rules, options: _Ints) -> tuple[_Ints, Times]:
    """For options on one machine: the row of each, and the set-ups from a row to a column.

    The last row is for the machine's first operation.
    """
    families, first, rows = np.unique(rules.family[options], return_index=True, return_inverse=True)
    return rows, rules.setup[np.append(families, 0)[:, None] + rules.into[options[first]]]


def setup_machines(rules: Rules) -> Iterator[_Ints]:
    """For each machine that has set-ups, the options that take time on it."""
    options = np.flatnonzero(rules.family)
    options = options[np.argsort(rules.machine[options], kind="stable")]
    ends = np.flatnonzero(np.diff(rules.machine[options])) + 1
    return iter(np.split(options, ends) if len(options) else ())


def has_shortcut(rules: Rules, options: _Ints, times: Times) -> bool:
    """Whether going by way of one of these operations can be quicker than a direct set-up.

    If not, the set-up time separates any two operations on their machine, and not only neighbours.
    """
    rows, table = setup_table(rules, options)
    return any(
        (table[:, [row]] + times[rows == row].min() + table[row] < table).any()
        for row in range(len(table) - 1)
    )
