"""A plan is all that a method decides: the chosen options, in order of priority.

It holds one option for every operation of one route of every order, and lists each order's
operations in sequence. Each starts as early as its order and the ones before it on its machine
allow, with its set-up and outside downtime.
"""

from bisect import bisect_right
from collections import defaultdict
from collections.abc import Sequence
from operator import attrgetter
from typing import NamedTuple, TypeVar

import numpy as np

from ..problem.checker import check
from ..problem.numbers import Exact, exact, plain
from ..problem.schedule import Schedule, Step
from .shop import Ints, Shop
from .timing import Rules, Timeline, earliest_start

Plan = Ints
_Time = TypeVar("_Time", int, Exact)
_END = attrgetter("end")


class _Booked(NamedTuple):
    start: int
    end: int
    family: int
    into: int


def plan_routes(shop: Shop, plan: Plan) -> Ints:
    """The route of each entry of the plan."""
    return shop.arrays.operation_route[shop.arrays.option_operation[plan]]


def is_plan(shop: Shop, plan: Plan) -> bool:
    """Whether the options make one whole route of every order, each in sequence."""
    a = shop.arrays
    routes = plan_routes(shop, plan)
    chosen = np.unique(routes)
    listed = a.option_operation[plan[np.argsort(routes, kind="stable")]]
    return np.array_equal(a.route_order[chosen], np.arange(len(a.release))) and np.array_equal(
        listed, np.flatnonzero(np.isin(a.operation_route, chosen))
    )


def start_ticks(shop: Shop, plan: Plan) -> Ints:
    """The start of each entry of the plan."""
    a = shop.arrays
    starts = _starts(shop, a.rules, plan, a.release.tolist(), a.option_time[plan].tolist())
    return np.array(starts, np.int64)


def route_ends(shop: Shop, plan: Plan) -> tuple[Ints, Ints]:
    """The route that each order takes, and the tick at which it ends."""
    routes, ends = plan_routes(shop, plan), np.zeros(len(shop.routes), np.int64)
    np.maximum.at(ends, routes, start_ticks(shop, plan) + shop.arrays.option_time[plan])
    return (chosen := np.unique(routes)), ends[chosen]


def machine_loads(shop: Shop, plan: Plan) -> Ints:
    """The ticks of work on each machine."""
    a = shop.arrays
    loads = np.zeros(a.first_machine[-1], np.int64)
    np.add.at(loads, a.option_machine[plan], a.option_time[plan])
    return loads


def meets_deadlines(shop: Shop, plan: Plan) -> bool:
    """Whether every order is delivered in time, by the instance's own numbers."""
    if not shop.has_deadlines:
        return True
    routes, ends = route_ends(shop, plan)
    if (ends > shop.arrays.route_deadline[routes]).any():
        return False
    return shop.exact or check(shop.instance, to_schedule(shop, plan)).feasible


def by_start(shop: Shop, options: Ints, starts: Sequence[float] | Ints) -> Plan:
    """The plan that runs these options in the order of their start times.

    A solver's times may be slightly off, so an operation never ranks before its predecessor.
    """
    in_sequence = np.argsort(options)
    options, keys = options[in_sequence], np.asarray(starts)[in_sequence]
    routes = plan_routes(shop, options)
    for entry in range(1, len(options)):
        if routes[entry] == routes[entry - 1]:
            keys[entry] = max(keys[entry], keys[entry - 1])
    return options[np.argsort(keys, kind="stable")]


def without_idle_time(shop: Shop, plan: Plan) -> Plan:
    """Move each operation into the earliest gap that holds it. None ends later than before."""
    a, given = shop.arrays, plan
    plan = by_start(shop, plan, start_ticks(shop, plan))
    ready = a.release.tolist()
    busy: dict[int, list[_Booked]] = defaultdict(list)
    starts = []
    orders = a.route_order[plan_routes(shop, plan)].tolist()
    machines, times = a.option_machine[plan].tolist(), a.option_time[plan].tolist()
    for order, option, machine, time in zip(orders, plan.tolist(), machines, times, strict=True):
        start = ready[order]
        if time:
            start = _book(a.rules, busy[machine], option, time, start)
        starts.append(start)
        ready[order] = start + time
    closed = by_start(shop, plan, starts)
    # Where an operation has left, its neighbours may need a longer set-up.
    if a.rules.family.any() and (route_ends(shop, closed)[1] > route_ends(shop, plan)[1]).any():
        closed = plan
    # On rounded times, closing a gap may delay something in the real ones.
    return closed if shop.exact or meets_deadlines(shop, closed) else given


def _book(rules: Rules, queue: list[_Booked], option: int, time: int, ready: int) -> int:
    """Put an option into the first gap of its machine's queue that holds it, and give its start."""
    gap = bisect_right(queue, ready, key=_END)
    while True:
        _, free, last, _ = queue[gap - 1] if gap else (0, 0, 0, 0)
        start = earliest_start(rules, option, time, ready, free, last)
        family, into = (rules.family[option], rules.into[option]) if rules.apply else (0, 0)
        if (
            gap == len(queue)
            or start + time + (family and rules.setup[queue[gap].into + family]) <= queue[gap].start
        ):
            queue.insert(gap, _Booked(start, start + time, family, into))
            return start
        gap += 1


def own_starts(shop: Shop, plan: Plan, not_before: Sequence[Exact] = ()) -> list[Exact]:
    """The start of each entry in the instance's own numbers, and no sooner than `not_before`."""
    times: list[Exact] = [exact(shop.options[option].time) for option in plan]
    releases: list[Exact] = [exact(order.release) for order in shop.instance.orders]
    return _starts(shop, shop.own_rules, plan, releases, times, not_before)


def to_schedule(shop: Shop, plan: Plan, not_before: Sequence[Exact] = ()) -> Schedule:
    """Time the plan by `own_starts`. Steps come by order and operation."""
    a, orders = shop.arrays, shop.instance.orders
    starts, steps = own_starts(shop, plan, not_before), []
    for entry in np.argsort(plan):
        operation = a.option_operation[plan[entry]]
        route = a.operation_route[operation]
        order, number = orders[a.route_order[route]], int(operation - a.first_operation[route]) + 1
        where = shop.routes[route].unit, shop.options[plan[entry]].machine
        end = starts[entry] + exact(shop.options[plan[entry]].time)
        steps.append(Step(order.name, number, *where, plain(starts[entry]), plain(end)))
    return Schedule(tuple(steps))


def from_schedule(shop: Shop, schedule: Schedule) -> Plan | None:
    """The plan with a timed schedule's sequences, or None if the shop lacks one of its choices."""
    if not isinstance(schedule, Schedule):
        return None
    a, orders = shop.arrays, shop.route_orders
    routes = {(orders[number].name, route.unit): number for number, route in enumerate(shop.routes)}
    options, starts = [], []
    for step in schedule:
        route = routes.get((step.order, step.unit))
        operations = () if route is None else shop.routes[route].operations
        if route is None or step.start is None or not 0 < step.operation <= len(operations):
            return None
        machines = [option.machine for option in operations[step.operation - 1]]
        if step.machine not in machines:
            return None
        first = a.first_option[a.first_operation[route] + step.operation - 1]
        options.append(first + machines.index(step.machine))
        starts.append(exact(step.start))
    turns = np.unique(np.array(starts, object), return_inverse=True)[1]
    plan = by_start(shop, np.array(options, np.int64), turns)
    return plan if is_plan(shop, plan) else None


def _starts(
    shop: Shop,
    rules: Rules,
    plan: Plan,
    ready: list[_Time],
    times: list[_Time],
    not_before: Sequence[_Time] = (),
) -> list[_Time]:
    timeline: Timeline[_Time] = Timeline(rules)
    starts: list[_Time] = []
    orders = shop.arrays.route_order[plan_routes(shop, plan)].tolist()
    for order, option, time in zip(orders, plan.tolist(), times, strict=True):
        soonest = max(ready[order], not_before[len(starts)]) if not_before else ready[order]
        starts.append(timeline.take(option, time, soonest))
        ready[order] = starts[-1] + time
    return starts
