"""A dispatching rule: a first plan at once, at any size, with nothing to compile."""

import numpy as np

from ..core.costs import Costs
from ..core.plan import Plan, without_idle_time
from ..core.shop import Shop
from ..core.subproblem import Incumbent
from ..core.timing import earliest_start


def dispatch(shop: Shop, costs: Costs) -> Plan:
    """Append the orders one by one, each on the route and machines that cost least by then.

    Short orders go first, or long ones for makespan. Ties go to the earliest end, and the plan is
    optimal when time does not matter.
    """
    a = shop.arrays
    fastest = np.minimum.reduceat(a.option_time, a.first_option[:-1])
    work = np.minimum.reduceat(np.add.reduceat(fastest, a.first_operation[:-1]), a.first_route[:-1])
    rank = a.release - work if costs.makespan > costs.completion else a.release + work
    per_tick = costs.completion + costs.makespan
    first_option, option_cost = a.first_option.tolist(), costs.option.tolist()
    machine_of, time_of = a.option_machine.tolist(), a.option_time.tolist()
    free = [0] * int(a.first_machine[-1])

    def append(route: int, ready: int) -> tuple[int, int, list[tuple[int, int]]]:
        """The route's cost and end, and its options with their ends."""
        cost, chosen = int(costs.route[route]), []
        for operation in range(a.first_operation[route], a.first_operation[route + 1]):
            choices = []
            for o in range(first_option[operation], first_option[operation + 1]):
                end = earliest_start(ready, free[machine_of[o]], time_of[o]) + time_of[o]
                choices.append((option_cost[o] + per_tick * end, end, o))
            _, ready, option = min(choices)
            cost += option_cost[option]
            chosen.append((option, ready))
        return cost + per_tick * ready, ready, chosen

    plan = []
    for order in np.argsort(rank, kind="stable"):
        routes = range(a.first_route[order], a.first_route[order + 1])
        for option, end in min(append(route, int(a.release[order])) for route in routes)[2]:
            plan.append(option)
            if time_of[option]:
                free[machine_of[option]] = end
    return without_idle_time(shop, np.array(plan, np.int64))


def ensure_plan(incumbent: Incumbent) -> None:
    """Unless there is a plan already, dispatch for the goal and for each limit."""
    shop, costs, limits = incumbent.subproblem
    if incumbent.plan is None:
        for aim in (costs, *(limit.costs for limit in limits)):
            incumbent.offer(dispatch(shop, aim))
