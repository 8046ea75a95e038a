"""Twin units, which a subproblem cannot tell apart: exchanging all their orders changes no cost.

Models break that symmetry by opening twins in turn: an order goes to a unit of a group only if an
earlier order is at the one before it.
"""

from collections import defaultdict
from collections.abc import Iterator
from itertools import pairwise

import numpy as np

from .costs import Costs
from .parameters import Pair, Parameters
from .plan import Plan, plan_routes
from .shop import Arrays, Ints
from .shop_rules import setup_machines, setup_table, stops_of
from .subproblem import Subproblem


def twin_units(subproblem: Subproblem) -> list[list[int]]:
    """Groups of units, by their numbers, with the same routes, times, costs and rules."""
    a = subproblem.shop.arrays
    all_costs = subproblem.all_costs
    route = a.operation_route[a.option_operation]
    # All that a method can see of a unit. Transport counts through the routes' costs and dates.
    facts = np.column_stack(
        [
            a.route_order[route],
            a.option_operation - a.first_operation[route],
            a.option_machine - a.first_machine[a.route_unit[route]],
            a.option_time,
            *(costs.option for costs in all_costs),
            a.route_deadline[route],
            *(by_route[route] for costs in all_costs for by_route in _of_routes(costs)),
        ]
    )
    groups, rules = defaultdict(list), _rules_by_unit(a)
    for unit in np.unique(a.route_unit).tolist():
        groups[facts[unit_options(subproblem, unit)].tobytes(), rules[unit]].append(unit)
    return [group for group in groups.values() if len(group) > 1]


def _rules_by_unit(a: Arrays) -> dict[int, tuple[object, ...]]:
    """Each unit's set-ups and stops, by its own numbers of machines."""
    rules: dict[int, tuple[object, ...]] = defaultdict(tuple)
    for options in setup_machines(a.rules):
        unit = a.route_unit[a.operation_route[a.option_operation[options[0]]]]
        machine = a.option_machine[options[0]] - a.first_machine[unit]
        rules[unit] += machine, *(each.tobytes() for each in setup_table(a.rules, options))
    for machine in np.flatnonzero(np.diff(a.rules.first_stop)).tolist():
        unit = int(np.searchsorted(a.first_machine, machine, side="right")) - 1
        rules[unit] += machine - a.first_machine[unit], *stops_of(a.rules, machine, machine + 1)
    return rules


def _of_routes(costs: Costs) -> list[Ints]:
    dates = [costs.ends.allowance, costs.ends.due * (costs.ends.late > 0)]
    return [
        costs.route,
        *(dates if costs.counts_lateness else ()),
        *(p.offset for p in costs.peaks),
    ]


def unit_options(subproblem: Subproblem, unit: int) -> Ints:
    """The options on a unit's machines."""
    a = subproblem.shop.arrays
    return np.flatnonzero(a.route_unit[a.operation_route[a.option_operation]] == unit)


def opening_rules(p: Parameters, twins: list[list[int]]) -> Iterator[tuple[Pair, list[Pair]]]:
    """Each (i, s) at a twin, with the (i, s) of which one must be chosen before it may be."""
    for group in twins:
        for before, unit in pairwise(number + 1 for number in group):
            orders = [i for i in p.operations if (i, unit) in p.route_number]
            for position, i in enumerate(orders):
                # Prices may have ruled a route out at one twin only. No plan takes it at either.
                earlier = [(each, before) for each in orders[:position]]
                yield (i, unit), [route for route in earlier if route in p.route_number]


def opened_in_turn(subproblem: Subproblem, twins: list[list[int]], plan: Plan) -> Plan:
    """The same plan with twin units exchanged so that it keeps the opening rules."""
    a = subproblem.shop.arrays
    by_order = a.route_unit[np.unique(plan_routes(subproblem.shop, plan))].tolist()
    renamed = np.arange(len(a.option_time))
    for group in twins:
        used = dict.fromkeys(unit for unit in by_order if unit in group)
        for old, new in zip(used, group, strict=False):
            renamed[unit_options(subproblem, old)] = unit_options(subproblem, new)
    return renamed[plan]
