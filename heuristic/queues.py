"""A dispatching rule for a sum in a crowded shop, where a machine's time delays many orders.

No machine idles while an operation waits for it, and each prefers the operations that it does fast.
"""

from collections import defaultdict
from heapq import heappop, heappush

import numpy as np
from numpy.typing import NDArray

from ..core.costs import Costs
from ..core.plan import Plan
from ..core.shop import Ints, Shop
from ..core.subproblem import least_by_operation, least_by_route
from ..core.timing import Timeline
from .dispatch import order_ranks, urgency

_ORDERS_PER_MACHINE = 3
# Wasting a typical operation's time counts as so many ranks, times the root of the orders behind.
_THRIFT = 10.0
_ARRIVES, _IS_FREE = range(2)


def is_crowded(shop: Shop, costs: Costs) -> bool:
    """Whether the rule is worth a try."""
    a = shop.arrays
    return costs.sums_ends and len(a.release) >= _ORDERS_PER_MACHINE * a.first_machine[-1]


def dispatch_from_queues(shop: Shop, costs: Costs) -> Plan:
    """It may miss deadlines."""
    a, routes = shop.arrays, _choose_routes(shop, costs)
    priority = _priorities(shop, costs, routes).tolist()
    first_option, machine_of = a.first_option.tolist(), a.option_machine.tolist()
    is_last = np.diff(a.operation_route, append=-1) != 0
    releases, firsts = a.release[a.route_order[routes]].tolist(), a.first_operation[routes].tolist()
    events = sorted((at, _ARRIVES, first) for at, first in zip(releases, firsts, strict=True))
    queues: dict[int, list[tuple[float, int, int]]] = defaultdict(list)
    timeline: Timeline[int] = Timeline(a.rules)
    idle, waiting, plan = set(machine_of), set(), []

    def best_offer() -> tuple[float, int, int] | None:
        for queue in map(queues.__getitem__, idle):
            while queue and queue[0][2] not in waiting:
                heappop(queue)
        return min((queues[machine][0] for machine in idle if queues[machine]), default=None)

    while events:
        now, kind, which = heappop(events)
        if kind == _IS_FREE:
            idle.add(which)
        else:
            waiting.add(which)
            for option in range(first_option[which], first_option[which + 1]):
                heappush(queues[machine_of[option]], (priority[option], option, which))
        while not (events and events[0][0] == now) and (offer := best_offer()):
            _, option, operation = offer
            time = int(a.option_time[option])
            end = timeline.take(option, time, now) + time
            plan.append(option)
            waiting.remove(operation)
            idle.remove(machine_of[option])
            heappush(events, (end, _IS_FREE, machine_of[option]))
            if not is_last[operation]:
                heappush(events, (end, _ARRIVES, operation + 1))
    return np.array(plan, np.int64)


def _choose_routes(shop: Shop, costs: Costs) -> Ints:
    """By rank, the route that costs least with its wait and with the delay of all later orders."""
    a, pressure = shop.arrays, urgency(shop, costs).astype(float)
    work = least_by_route(a, a.option_time).astype(float)
    choices = costs.route + least_by_route(a, costs.option)
    machines = np.maximum(np.diff(a.first_machine), 1)
    busy_until, behind = np.zeros(len(machines)), pressure[a.first_route[:-1]].sum()
    routes = []
    for order in np.argsort(order_ranks(shop, costs), kind="stable"):
        own = np.arange(*a.first_route[order : order + 2])
        behind -= pressure[own[0]]
        start = np.maximum(busy_until[a.route_unit[own]], a.release[order])
        delays = pressure[own] * (start + work[own]) + behind / machines.sum() * work[own]
        best = (choices[own] + delays).argmin()
        unit = a.route_unit[own[best]]
        busy_until[unit] = start[best] + work[own[best]] / machines[unit]
        routes.append(own[best])
    return np.array(routes)


def _priorities(shop: Shop, costs: Costs, routes: Ints) -> NDArray[np.float64]:
    """By option: its order's rank at the unit, and more for the time and money that it wastes."""
    a, pressure = shop.arrays, urgency(shop, costs).astype(float)
    rank, behind, tick_cost = np.ones((3, len(a.route_unit)))
    for unit in np.unique(a.route_unit[routes]):
        own = routes[a.route_unit[routes] == unit]
        rank[own], behind[own] = np.arange(len(own)), np.arange(len(own), 0, -1)
        machines = a.first_machine[unit + 1] - a.first_machine[unit]
        tick_cost[own] = np.maximum(pressure[own][::-1].cumsum()[::-1], 1) / machines
    route, fastest = a.operation_route[a.option_operation], least_by_operation(a, a.option_time)
    waste = a.option_time - fastest[a.option_operation] + costs.option / tick_cost[route]
    return np.asarray(rank[route] + _THRIFT * behind[route] ** 0.5 * waste / max(fastest.mean(), 1))
