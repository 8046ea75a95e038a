"""What a model must cover: the options and times of every plan that could still matter."""

from collections.abc import Sequence
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from .plan import Plan
from .shop import NEVER, Arrays, Ints, Shop
from .shop_rules import stops_of, worked_until
from .subproblem import NO_PLAN, Incumbent, Limit, by_order, makespan_bound, option_rates

Mask = NDArray[np.bool_]


class Windows(NamedTuple):
    """By option, the first and last tick at which it may start. It has none if they cross."""

    earliest: Ints
    latest: Ints

    @property
    def kept(self) -> Mask:
        """The options that have a start."""
        return self.earliest <= self.latest


class Domains(NamedTuple):
    """Every plan within the caps uses only `kept` options and ends each route by its `deadline`.

    Attributes:
        least_makespan: No such plan ends sooner.
    """

    kept: Mask
    deadline: Ints
    least_makespan: int


def starting_point(
    incumbent: Incumbent, kept: Mask | None = None
) -> tuple[Plan | None, Domains] | None:
    """The incumbent's plan, if any, and the domains of all plans that are at least as good.

    None if the limits leave no plan, which the incumbent is then told. Options that are not `kept`
    must be known to break the limits.
    """
    shop, costs, limits = incumbent.subproblem
    plan = incumbent.plan
    caps = limits if plan is None else (*limits, Limit(costs, costs.of(shop, plan)))
    domains = presolve(shop, caps, shop.horizon, kept)
    if domains is None:
        incumbent.raise_bound(NO_PLAN)
        return None
    return plan, domains


def presolve(
    shop: Shop, caps: Sequence[Limit], horizon: int, kept: Mask | None = None
) -> Domains | None:
    """Drop what breaks a cap or a deadline even if nothing waits. None if an order has no way left.

    A dropped option makes its route slower or dearer, so the argument is repeated until it rests.
    """
    a = shop.arrays
    option_route = a.operation_route[a.option_operation]
    kept = np.ones(len(a.option_time), np.bool_) if kept is None else kept
    while True:
        fastest, work = _least(a, kept, a.option_time)
        if (by_order(a, work) >= NEVER).any():
            return None
        ends = a.release[a.route_order] + work
        least_makespan = makespan_bound(a.release, by_order(a, work), a.option_machine[kept])
        deadline = np.minimum(_busy_until(a, kept, work < NEVER), horizon)
        deadline = np.minimum(deadline, a.route_deadline)
        fits = kept & (work < NEVER)[option_route]
        soonest = np.minimum(ends, shop.horizon)
        for cap in caps:
            affordable, latest = _within(shop, kept, cap, soonest, least_makespan)
            fits &= affordable
            deadline = np.minimum(deadline, latest)
        delay = a.option_time - fastest[a.option_operation]
        fits &= ends[option_route] + delay <= deadline[option_route]
        if np.array_equal(fits, kept):
            return Domains(kept, deadline, least_makespan)
        kept = fits


def _least(a: Arrays, kept: Mask, by_option: Ints) -> tuple[Ints, Ints]:
    """Each operation's least value, and each route's sum of them: `NEVER` if it cannot be made."""
    by_operation = np.minimum.reduceat(np.where(kept, by_option, NEVER), a.first_option[:-1])
    stuck = by_operation == NEVER
    by_operation[stuck] = 0
    by_route = np.add.reduceat(by_operation, a.first_operation[:-1])
    by_route[np.logical_or.reduceat(stuck, a.first_operation[:-1])] = NEVER
    return by_operation, by_route


def _busy_until(a: Arrays, kept: Mask, possible: Mask) -> Ints:
    """When each route's unit is done if it makes all it can, one slowest operation at a time."""
    slowest = np.maximum.reduceat(
        np.where(kept, a.option_time + a.rules.longest_setup, 0), a.first_option[:-1]
    )
    slow = np.add.reduceat(slowest, a.first_operation[:-1])
    until, work = np.zeros((2, len(a.first_machine) - 1), np.int64)
    np.maximum.at(until, a.route_unit[possible], a.release[a.route_order[possible]])
    np.add.at(work, a.route_unit[possible], slow[possible])
    for unit in np.flatnonzero(np.diff(a.rules.first_stop[a.first_machine])):
        stops, longest = stops_of(a.rules, *a.first_machine[unit : unit + 2]), int(slowest.max())
        until[unit], work[unit] = worked_until(int(until[unit]), int(work[unit]), stops, longest), 0
    return np.asarray((until + work)[a.route_unit])


def _within(
    shop: Shop, kept: Mask, cap: Limit, soonest: Ints, least_makespan: int
) -> tuple[Mask, Ints]:
    """The options that the cap can pay for, and the latest end that it allows each route."""
    a, costs, every = shop.arrays, cap.costs, slice(None)
    priced = costs.option + option_rates(a, costs) * a.option_time
    cheapest, alone = _least(a, kept, priced)
    alone += costs.route + costs.ends.rate * a.release[a.route_order]
    alone += costs.ends.for_lateness(every, soonest)
    best = by_order(a, alone)
    # What a route's order may cost when all other orders cost their least.
    allowance = cap.cap - int(best.sum()) + best[a.route_order]

    def peaks(ends: Ints) -> Ints | int:
        return sum(
            np.maximum(rate * ends + offset, rate * least_makespan + offset.min())
            for rate, offset in costs.peaks
        )

    spare = (allowance - peaks(soonest) - alone)[a.operation_route[a.option_operation]]
    affordable = priced - cheapest[a.option_operation] + costs.workload * a.option_time <= spare
    if not costs.needs_sequencing:
        return affordable, np.full(len(alone), NEVER)
    for_time = allowance - costs.route - _least(a, kept, costs.option)[1]
    # The cost never falls with time, so the latest end can be found bit by bit.
    latest = np.full(len(alone), -1)
    for bit in reversed(range((shop.horizon + 1).bit_length())):
        later = np.minimum(latest + (1 << bit), shop.horizon)
        latest = np.where(costs.ends.at(every, later) + peaks(later) <= for_time, later, latest)
    return affordable, latest
