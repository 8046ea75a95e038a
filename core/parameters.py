"""A model's data under the paper's indices, all counted from 1.

Order i, operation j, unit s, machine k of that unit.
"""

from collections import defaultdict
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field
from itertools import accumulate
from typing import NamedTuple

import numpy as np

from ..problem.numbers import Exact, Number, exact, plain
from ..problem.parts import Route
from .plan import Plan, start_ticks
from .presolve import Domains, Mask
from .shop import Shop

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
        route_number: The shop's number for (i, s).
        option_number: The shop's number for (i, j, s, k).
    """

    least_makespan: Number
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


def in_own_units(shop: Shop, domains: Domains, horizon: Exact) -> Parameters:
    """The instance's numbers as written. Every order may take until `horizon`."""
    clock = _Clock(
        [exact(option.time) for option in shop.options],
        [exact(order.release) for order in shop.instance.orders],
        [horizon] * len(shop.routes),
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
    clock = _Clock(a.option_time.tolist(), a.release.tolist(), domains.deadline.tolist())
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
    a, p = shop.arrays, Parameters(least_makespan)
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
    return p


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
