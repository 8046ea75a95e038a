"""A bound on the busiest machine's work, from weights on the machines.

The largest workload is at least any weighted mean of the workloads. That mean is a sum over
orders, so it is least when each order takes its cheapest route and options at those weights.
"""

from dataclasses import replace

import numpy as np

from ...core.budget import Budget
from ...core.costs import Costs
from ...core.presolve import Mask
from ...core.shop import Arrays, Ints
from ...core.subproblem import NO_PLAN, Incumbent, by_order, plain_bound
from .relaxation import Relaxation, relax


def raise_bound(incumbent: Incumbent, budget: Budget) -> Relaxation:
    """Bound a goal that counts the busiest machine. Gives the LP with all options.

    A plan either does without the options of some length and more, or has a machine that works
    at least so long. Bisection finds the length at which the weaker of the two bounds is best.
    """
    shop, costs, _ = incumbent.subproblem
    a = shop.arrays
    only_ends = replace(costs, route=0 * costs.route, option=0 * costs.option, workload=0)
    for_ends = plain_bound(shop, only_ends)

    def bound_on(kept: Mask) -> tuple[int, Relaxation]:
        relaxation = relax(a, costs, kept, budget)
        return for_ends + weighted_bound(a, costs, kept, relaxation.weights), relaxation

    bound, whole = bound_on(np.ones(len(a.option_time), np.bool_))
    incumbent.raise_bound(bound)
    lengths = np.unique(a.option_time)[1:].tolist()
    while not (incumbent.closed or budget.expired):
        lengths = [each for each in lengths if for_ends + costs.workload * each > incumbent.bound]
        if not lengths:
            break
        middle = len(lengths) // 2
        if_used = for_ends + costs.workload * lengths[middle]
        if_not, _ = bound_on(a.option_time < lengths[middle])
        incumbent.raise_bound(min(if_used, if_not))
        lengths = lengths[middle + 1 :] if if_not > if_used else lengths[:middle]
    return whole


def weighted_bound(a: Arrays, costs: Costs, kept: Mask, weights: Ints) -> int:
    """No plan of kept options pays less for its choices and its busiest machine together.

    This holds for any weights that are not negative. Python's integers neither round nor overflow.
    """
    weight = weights.astype(object)
    total = weight.sum()
    price = costs.workload * weight[a.option_machine] * a.option_time.astype(object)
    price += total * costs.option.astype(object)
    price[~kept] = total * NO_PLAN
    cheapest = np.minimum.reduceat(price, a.first_option[:-1])
    by_route = np.add.reduceat(cheapest, a.first_operation[:-1])
    by_route += total * costs.route.astype(object)
    return min(-(-int(by_order(a, by_route).sum()) // int(total)), NO_PLAN)
