"""What a model must cover: the options and times of every plan that could still matter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .plan import Plan
from .shop import Arrays, Ints, Shop
from .subproblem import NO_PLAN, Incumbent, Limit, Subproblem, makespan_bound

Mask = NDArray[np.bool_]

# Dearer than any plan, and a few of them still add up within 64 bits.
_NEVER = 2**60


class Domains(NamedTuple):
    """Every plan within the caps uses only `kept` options and ends each route by its `deadline`.

    Attributes:
        least_makespan: No such plan ends sooner.
    """

    kept: Mask
    deadline: Ints
    least_makespan: int


def needs_sequencing(subproblem: Subproblem) -> bool:
    """Whether time matters to the goal or to a limit."""
    return subproblem.costs.needs_sequencing or any(
        c.needs_sequencing for c, _ in subproblem.limits
    )


def starting_point(incumbent: Incumbent) -> tuple[Plan | None, Domains] | None:
    """The incumbent's plan, if any, and the domains of all plans that are at least as good.

    None if the limits leave no plan, which the incumbent is then told.
    """
    shop, costs, limits = incumbent.subproblem
    plan = incumbent.plan
    caps = limits if plan is None else (*limits, Limit(costs, costs.of(shop, plan)))
    domains = presolve(shop, caps, shop.horizon)
    if domains is None:
        incumbent.raise_bound(NO_PLAN)
        return None
    return plan, domains


def presolve(shop: Shop, caps: Sequence[Limit], horizon: int) -> Domains | None:
    """Drop what would break a cap even if no order ever waited. None if an order has no way left.

    A dropped option makes its route slower or dearer, so the argument is repeated until it rests.
    """
    a = shop.arrays
    option_route = a.operation_route[a.option_operation]
    kept = np.ones(len(a.option_time), np.bool_)
    while True:
        fastest, work = _least(a, kept, a.option_time)
        if (_by_order(a, work) >= _NEVER).any():
            return None
        ends = a.release[a.route_order] + work
        least_makespan = makespan_bound(a.release, _by_order(a, work), a.option_machine[kept])
        deadline = np.minimum(_busy_until(a, kept, work < _NEVER), horizon)
        fits = kept & (work < _NEVER)[option_route]
        for cap in caps:
            affordable, latest = _within(a, kept, cap, least_makespan)
            fits &= affordable
            deadline = np.minimum(deadline, latest)
        delay = a.option_time - fastest[a.option_operation]
        fits &= ends[option_route] + delay <= deadline[option_route]
        if np.array_equal(fits, kept):
            return Domains(kept, deadline, least_makespan)
        kept = fits


def _least(a: Arrays, kept: Mask, by_option: Ints) -> tuple[Ints, Ints]:
    """Each operation's least value, and each route's sum of them: `_NEVER` if it cannot be made."""
    by_operation = np.minimum.reduceat(np.where(kept, by_option, _NEVER), a.first_option[:-1])
    stuck = by_operation == _NEVER
    by_operation[stuck] = 0
    by_route = np.add.reduceat(by_operation, a.first_operation[:-1])
    by_route[np.logical_or.reduceat(stuck, a.first_operation[:-1])] = _NEVER
    return by_operation, by_route


def _by_order(a: Arrays, by_route: Ints) -> Ints:
    return np.minimum.reduceat(by_route, a.first_route[:-1])


def _busy_until(a: Arrays, kept: Mask, possible: Mask) -> Ints:
    """When each route's unit is done if it makes all it can, one slowest operation at a time."""
    slowest = np.maximum.reduceat(np.where(kept, a.option_time, 0), a.first_option[:-1])
    work = np.add.reduceat(slowest, a.first_operation[:-1])
    until = np.zeros(len(a.first_machine) - 1, np.int64)
    np.maximum.at(until, a.route_unit[possible], a.release[a.route_order[possible]])
    np.add.at(until, a.route_unit[possible], work[possible])
    return until[a.route_unit]


def _within(a: Arrays, kept: Mask, cap: Limit, least_makespan: int) -> tuple[Mask, Ints]:
    """The options that the cap can pay for, and the latest end that it allows each route."""
    costs = cap.costs
    priced = costs.option + costs.completion * a.option_time
    cheapest, alone = _least(a, kept, priced)
    alone += costs.route + costs.completion * a.release[a.route_order]
    best = _by_order(a, alone)
    # What a route's order may cost when all other orders cost their least.
    allowance = cap.cap - int(best.sum()) + best[a.route_order]
    for_makespan = costs.makespan * least_makespan
    spare = (allowance - for_makespan - alone)[a.operation_route[a.option_operation]]
    affordable = priced - cheapest[a.option_operation] <= spare

    for_time = allowance - costs.route - _least(a, kept, costs.option)[1]
    latest = np.full(len(alone), _NEVER)
    if costs.needs_sequencing:
        latest = for_time // (costs.completion + costs.makespan)
    if costs.completion:
        latest = np.minimum(latest, (for_time - for_makespan) // costs.completion)
    return affordable, latest
