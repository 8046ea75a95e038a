"""A model's data under the paper's indices, all counted from 1.

Order i, operation j, unit s, machine k of that unit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from math import floor
from typing import NamedTuple

import numpy as np

from ..problem.numbers import Exact, Number, exact, plain
from ..problem.parts import Route
from .plan import Plan, start_ticks
from .presolve import Domains, Mask
from .shop import Shop
from .shop_rules import has_shortcut, stops_of
from .timing import Rules

Pair = tuple[int, int]
Choice = tuple[int, int, int, int]


class Window(NamedTuple):
    """When an operation can start, and by when it must end."""

    earliest: Number
    latest: Number
    latest_end: Number


class Placed(NamedTuple):
    """An operation of a plan, on its machine."""

    i: int
    j: int
    s: int
    k: int
    start: int


@dataclass
class Parameters:
    """Only what exists is listed: the paper's A[i,j,s,k] is 1 for the keys of `P`.

    Attributes:
        operations: The paper's no[i]: the length of the order's longest route.
        units: The units that can make each order.
        route: The transport, pollution and quality of (i, s).
        choices: The (s, k) that can do (i, j).
        queue: The (i, j) that can occupy (s, k). Its length is the paper's d[s,k].
        window: Of (i, j), at whichever unit. One that a route lacks sits at the route's end.
        head: The earliest start of (i, j, s).
        tail: The least work that follows (i, j, s).
        deadline: The latest delivery of (i, s), for the orders that have a deadline.
        stops: The start and end of each stop of (s, k) that an operation could meet.
        rules: In the same unit of time, and by the shop's numbers.
        route_number: The shop's number for (i, s).
        option_number: The shop's number for (i, j, s, k).
    """

    least_makespan: Number
    rules: Rules
    operations: dict[int, int] = field(default_factory=dict)
    units: dict[int, list[int]] = field(default_factory=lambda: defaultdict(list))
    route: dict[Pair, Route] = field(default_factory=dict)
    P: dict[Choice, Number] = field(default_factory=dict)
    OCost: dict[Choice, Number] = field(default_factory=dict)
    choices: dict[Pair, list[Pair]] = field(default_factory=lambda: defaultdict(list))
    queue: dict[Pair, list[Pair]] = field(default_factory=lambda: defaultdict(list))
    window: dict[Pair, Window] = field(default_factory=dict)
    head: dict[tuple[int, int, int], Number] = field(default_factory=dict)
    tail: dict[tuple[int, int, int], Number] = field(default_factory=dict)
    deadline: dict[Pair, Number] = field(default_factory=dict)
    stops: dict[Pair, list[tuple[Number, Number]]] = field(default_factory=dict)
    route_number: dict[Pair, int] = field(default_factory=dict)
    option_number: dict[Choice, int] = field(default_factory=dict)

    @property
    def horizon(self) -> Number:
        """No operation ends later."""
        return max(window.latest_end for window in self.window.values())

    def margins(self, s: int, k: int) -> Number:
        """How long the machine stands still, at least, before its work starts and after it ends."""
        queue = self.queue[s, k]
        before = min(self.head[i, j, s] for i, j in queue)
        after = min(self.tail[i, j, s] for i, j in queue)
        # A machine that is not used at all must not force a longer makespan.
        return min(before + after, self.least_makespan)

    def family(self, operation: Pair, machine: Pair) -> int:
        """The number of an operation's family on a machine; 0 if that has no set-ups."""
        return int(self.rules.family[self.option_number[*operation, *machine]])

    def setup(self, previous: Pair | None, operation: Pair, machine: Pair) -> Number:
        """The time between two neighbours on a machine, or before the first operation there."""
        into = self.rules.into[self.option_number[*operation, *machine]]
        return plain(
            self.rules.setup.item(into + (self.family(previous, machine) if previous else 0))
        )

    def setup_machines(self) -> dict[Pair, bool]:
        """The (s, k) that have set-ups, and whether those have a shortcut."""
        found = {}
        for machine, queue in self.queue.items():
            if self.family(queue[0], machine):
                options = np.array([self.option_number[*each, *machine] for each in queue])
                times = np.array([exact(self.P[*each, *machine]) for each in queue])
                found[machine] = has_shortcut(self.rules, options, times)
        return found

    def neighbours(self, plan: list[Placed]) -> Iterator[tuple[Pair | None, Pair, Pair]]:
        """Each operation that takes time, between the one before it there and its machine."""
        last: dict[Pair, Pair] = {}
        for i, j, s, k, _ in plan:
            if self.P[i, j, s, k]:
                yield last.get((s, k)), (i, j), (s, k)
                last[s, k] = i, j

    def placed(self, shop: Shop, plan: Plan) -> list[Placed]:
        """The plan's operations in its order, which is also the order on each machine."""
        choice = {number: key for key, number in self.option_number.items()}
        starts = start_ticks(shop, plan).tolist()
        return [Placed(*choice[o], start) for o, start in zip(plan.tolist(), starts, strict=True)]


class _Clock(NamedTuple):
    """The times of options, orders and routes, in one unit."""

    time: Sequence[Exact]
    release: Sequence[Exact]
    deadline: Sequence[Exact]
    rules: Rules
    stops: Sequence[tuple[Number, Number]]


def in_own_units(shop: Shop, domains: Domains, ends: Sequence[Exact]) -> Parameters:
    """The instance's numbers as written. Each order may take until its entry of `ends`."""
    clock = _Clock(
        [exact(option.time) for option in shop.options],
        [exact(order.release) for order in shop.instance.orders],
        [ends[order] for order in shop.arrays.route_order.tolist()],
        shop.own_rules,
        shop.rule_book.stops,
    )
    p = _index(shop, domains.kept, clock, plain(domains.least_makespan * shop.tick))
    p.route = {key: shop.routes[number] for key, number in p.route_number.items()}
    deadlines = {(i, s): shop.instance.orders[i - 1].deadline for i, s in p.route}
    p.deadline = {key: deadline for key, deadline in deadlines.items() if deadline is not None}
    p.OCost = {key: shop.options[number].cost for key, number in p.option_number.items()}
    return p


def in_ticks(shop: Shop, domains: Domains) -> Parameters:
    """Whole times only. All other numbers are 0, because a subproblem's `Costs` have them."""
    a = shop.arrays
    stops = stops_of(a.rules, 0, a.first_machine[-1])
    clock = _Clock(
        a.option_time.tolist(), a.release.tolist(), domains.deadline.tolist(), a.rules, stops
    )
    p = _index(shop, domains.kept, clock, domains.least_makespan)
    p.route = dict.fromkeys(p.route_number, Route("", ()))
    p.deadline = {
        (i, s): int(domains.deadline[route])
        for (i, s), route in p.route_number.items()
        if shop.instance.orders[i - 1].deadline is not None
    }
    p.OCost = dict.fromkeys(p.option_number, 0)
    return p


def _index(shop: Shop, kept: Mask, clock: _Clock, least_makespan: Number) -> Parameters:
    a, p = shop.arrays, Parameters(least_makespan, clock.rules)
    machines = a.option_machine.tolist()
    windows = defaultdict(list)
    for route, operations in _routes(shop, kept):
        i, s = int(a.route_order[route]) + 1, int(a.route_unit[route]) + 1
        before_first = int(a.first_machine[s - 1]) - 1
        p.units[i].append(s)
        p.route_number[i, s] = route
        p.operations[i] = max(p.operations.get(i, 0), len(operations))
        for j, options in enumerate(operations, 1):
            for option in options:
                k = machines[option] - before_first
                p.P[i, j, s, k] = plain(clock.time[option])
                p.option_number[i, j, s, k] = option
                p.choices[i, j].append((s, k))
                if clock.time[option]:
                    p.queue[s, k].append((i, j))
        fastest = [min(clock.time[option] for option in options) for options in operations]
        heads = list(accumulate(fastest, initial=clock.release[i - 1]))
        for j in range(1, len(heads)):
            p.head[i, j, s], p.tail[i, j, s] = plain(heads[j - 1]), plain(heads[-1] - heads[j])
        windows[i].append((heads, max(0, clock.deadline[route] - heads[-1])))
    for i, routes in windows.items():
        for j in range(1, p.operations[i] + 1):
            p.window[i, j] = _window(routes, j)
    if clock.rules.apply:
        _add_rules(p, shop, clock)
    return p


def _add_rules(p: Parameters, shop: Shop, clock: _Clock) -> None:
    """What lasts beyond the horizon is cut off soon after it, which keeps numbers small."""
    rules, beyond = clock.rules, floor(p.horizon) + 2
    p.rules = rules._replace(
        setup=np.minimum(rules.setup, beyond),
        shortest_setup=np.minimum(rules.shortest_setup, beyond),
    )
    for (s, k), queue in p.queue.items():
        machine = shop.arrays.first_machine[s - 1] + k - 1
        own = clock.stops[slice(*rules.first_stop[machine : machine + 2])]
        until = max(p.window[operation].latest_end for operation in queue)
        p.stops[s, k] = [(start, min(end, beyond)) for start, end in own if start < until]


def _routes(shop: Shop, kept: Mask) -> Iterator[tuple[int, list[list[int]]]]:
    """Each route that is left, with the kept options of each of its operations."""
    a = shop.arrays
    options = np.flatnonzero(kept)
    operations = a.option_operation[options]
    routes: dict[int, dict[int, list[int]]] = defaultdict(lambda: defaultdict(list))
    columns = a.operation_route[operations].tolist(), operations.tolist(), options.tolist()
    for route, operation, option in zip(*columns, strict=True):
        routes[route][operation].append(option)
    return ((route, list(by_operation.values())) for route, by_operation in routes.items())


def _window(routes: list[tuple[list[Exact], Exact]], j: int) -> Window:
    """From each route's earliest starts and end, and the time that it has to spare."""

    def after(heads: list[Exact], operations: int) -> Exact:
        return heads[min(operations, len(heads) - 1)]

    return Window(
        earliest=plain(min(after(heads, j - 1) for heads, _ in routes)),
        latest=plain(max(after(heads, j - 1) + spare for heads, spare in routes)),
        latest_end=plain(max(after(heads, j) + spare for heads, spare in routes)),
    )
