"""A dispatching rule: a first plan at once, at any size, with nothing to compile."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ..core.costs import Costs
from ..core.ends import end_cost
from ..core.plan import Plan, without_idle_time
from ..core.presolve import Mask
from ..core.shop import NEVER, Ints, Shop
from ..core.subproblem import Incumbent, by_order, least_by_route
from ..core.timing import earliest_start


class _Way(NamedTuple):
    """How an order could be appended: its options with their ends. The least way is the best."""

    overrun: int
    cost: int
    end: int
    steps: list[tuple[int, int]]


def dispatch(shop: Shop, costs: Costs, kept: Mask | None = None) -> Plan:
    """Append the orders one by one, each on the route and machines that cost least by then.

    Ties go to the earliest end, and the plan is optimal when each order can choose for itself.
    It may miss deadlines. Options that are `kept` must make up whole routes.
    """
    a = shop.arrays
    first_option, option_cost = a.first_option.tolist(), costs.option.tolist()
    machine_of, time_of = a.option_machine.tolist(), a.option_time.tolist()
    free, last, load = ([0] * int(a.first_machine[-1]) for _ in range(3))
    rules, family_of = a.rules, a.rules.family.tolist()
    rates, deadlines = (costs.ends.rate + costs.peak_rate).tolist(), a.route_deadline.tolist()
    is_dated = (costs.ends.tardy + costs.ends.late > 0) | (a.route_deadline < NEVER)
    kept = np.ones(len(time_of), np.bool_) if kept is None else kept
    is_kept = kept.tolist()
    is_open = np.logical_or.reduceat(kept, a.first_option[a.first_operation[:-1]]).tolist()

    def append(route: int, ready: int, hurry: bool) -> _Way:
        cost, steps = int(costs.route[route]), []
        added: dict[int, int] = {}
        own: dict[int, tuple[int, int]] = {}
        for operation in range(a.first_operation[route], a.first_operation[route + 1]):
            choices = []
            for o in range(first_option[operation], first_option[operation + 1]):
                if not is_kept[o]:
                    continue
                machine, time = machine_of[o], time_of[o]
                before = own[machine] if machine in own else (free[machine], last[machine])
                end = earliest_start(rules, o, time, ready, *before) + time
                price = option_cost[o]
                if costs.workload:
                    price += costs.workload * (load[machine] + added.get(machine, 0) + time)
                choices.append((end if hurry else price + rates[route] * end, end, o, price))
            _, ready, option, price = min(choices)
            cost += price
            added[machine_of[option]] = added.get(machine_of[option], 0) + time_of[option]
            if family_of[option]:
                own[machine_of[option]] = ready, family_of[option]
            steps.append((option, ready))
        cost += end_cost(costs.ends, route, ready)
        cost += sum(rate * ready + int(offset[route]) for rate, offset in costs.peaks)
        return _Way(max(0, ready - deadlines[route]), cost, ready, steps)

    plan = []
    for order in np.argsort(order_ranks(shop, costs), kind="stable"):
        routes = [r for r in range(a.first_route[order], a.first_route[order + 1]) if is_open[r]]
        tries = [(r, hurry) for r in routes for hurry in (False, True)[: 1 + is_dated[r]]]
        for option, end in min(append(r, int(a.release[order]), hurry) for r, hurry in tries).steps:
            plan.append(option)
            if time_of[option]:
                free[machine_of[option]], last[machine_of[option]] = end, family_of[option]
                load[machine_of[option]] += time_of[option]
    return without_idle_time(shop, np.array(plan, np.int64))


def order_ranks(shop: Shop, costs: Costs) -> NDArray[np.float64]:
    """Short, heavy and urgent orders go first, or long ones where a maximum counts most."""
    a, ends = shop.arrays, costs.ends
    work = by_order(a, least_by_route(a, a.option_time))
    pressure = urgency(shop, costs)[a.first_route[:-1]]
    if costs.peak_rate + costs.workload > pressure.max():
        ranks = (a.release - work).astype(float)
    elif pressure.any():
        due = by_order(a, np.where(ends.tardy + ends.late > ends.rate, ends.due, 0))
        lightness = pressure.max() / np.maximum(pressure, pressure.max() * 1e-9)
        ranks = a.release + np.maximum(work, due - a.release) * lightness
    else:
        ranks = (a.release + work).astype(float)
    # An order with a deadline goes before those that can wait, the earliest deadline first.
    deadline = by_order(a, a.route_deadline)
    return np.where(deadline < NEVER, deadline - 2.0 * (shop.horizon + 1), ranks)


def urgency(shop: Shop, costs: Costs) -> Ints:
    """By route, about what a tick's delay of its order costs, peaks aside."""
    typical_time = max(1, int(2 * shop.arrays.option_time.mean()))
    return costs.ends.rate + costs.ends.tardy - (-costs.ends.late // typical_time)


def ensure_plan(incumbent: Incumbent) -> None:
    """Unless there is a plan already, dispatch for the goal and for each limit."""
    if incumbent.plan is None:
        for aim in incumbent.subproblem.all_costs:
            incumbent.offer(dispatch(incumbent.subproblem.shop, aim))
