"""One minimisation, and the best plan and bound found for it so far."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from ..problem.goals import Linear
from .costs import MAX_COST, Costs, make_costs
from .plan import Plan, is_plan, meets_deadlines
from .shop import Arrays, Ints, Shop

# The cost while no plan is known, and the bound that says that none exists.
NO_PLAN = MAX_COST + 1


class Limit(NamedTuple):
    """A side constraint: a plan may cost at most `cap` by these costs."""

    costs: Costs
    cap: int


class Subproblem(NamedTuple):
    """Find the cheapest plan that keeps the limits. The shop's deadlines count among them."""

    shop: Shop
    costs: Costs
    limits: tuple[Limit, ...] = ()

    @property
    def all_costs(self) -> list[Costs]:
        """The goal's costs, and then those of each limit."""
        return [self.costs, *(limit.costs for limit in self.limits)]

    @property
    def needs_sequencing(self) -> bool:
        """Whether time matters to the goal, to a limit or to a deadline."""
        return self.shop.has_deadlines or any(costs.needs_sequencing for costs in self.all_costs)


def feasibility(shop: Shop, limits: tuple[Limit, ...] = ()) -> Subproblem:
    """Meet the deadlines and the limits. Nothing has a cost, so the first plan is optimal."""
    return Subproblem(shop, make_costs(shop, Linear({})), limits)


class Incumbent:
    """The best plan and bound for a subproblem, which methods and threads share.

    A method is a function `(incumbent, budget) -> None` that improves the incumbent until it is
    closed or the budget has expired. Whenever it stops, the incumbent holds what it found.

    Attributes:
        plan: The cheapest plan offered that keeps the limits, or None.
        cost: Its cost, or `NO_PLAN`.
        bound: No plan that keeps the limits costs less.
        contradicted: Whether a plan has undercut a claimed bound. All claims are then void.
        method: Where one method passes the work to another, the name of that one.
    """

    def __init__(self, subproblem: Subproblem) -> None:
        self.subproblem = subproblem
        self.plan: Plan | None = None
        self.cost = NO_PLAN
        self.bound = self._plain_bound = plain_bound(subproblem.shop, subproblem.costs)
        self.contradicted = False
        self.method: str | None = None
        self._lock = Lock()

    @property
    def cutoff(self) -> int:
        """Plans that cost this much or more need not be looked at."""
        return self.cost if self.plan is None else self.cost - self.subproblem.costs.slack

    @property
    def closed(self) -> bool:
        """Whether the plan is proven optimal, or it is proven that there is none."""
        return self.bound >= self.cutoff

    @property
    def within_tolerance(self) -> bool:
        """Whether the gap, though it may not be `closed`, is small enough to count as a proof."""
        costs = self.subproblem.costs
        return (self.cost - self.bound) * costs.unit <= costs.tolerance

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it meets the limits and is the cheapest so far, and say so."""
        shop, costs, limits = self.subproblem
        if not is_plan(shop, plan):
            raise AssertionError("a method offered options that are not a plan")
        cost = costs.of(shop, plan)
        if cost >= self.cost or any(limit.costs.of(shop, plan) > limit.cap for limit in limits):
            return False
        if not meets_deadlines(shop, plan):
            return False
        with self._lock:
            if cost >= self.cost:
                return False
            self.plan, self.cost = plan.copy(), cost
            self._void_beaten_bound()
        return True

    def raise_bound(self, bound: int) -> None:
        """Claim that no plan that keeps the limits costs less than `bound`."""
        with self._lock:
            if bound > self.bound and not self.contradicted:
                self.bound = min(int(bound), NO_PLAN)
                self._void_beaten_bound()

    def share_doubt(self, other: "Incumbent") -> None:
        """Void all claims if a method that makes some of them was contradicted on the other."""
        if other.contradicted:
            with self._lock:
                self.contradicted, self.bound = True, self._plain_bound

    def _void_beaten_bound(self) -> None:
        if self.bound > self.cost:
            self.contradicted, self.bound = True, self._plain_bound


def plain_bound(shop: Shop, costs: Costs) -> int:
    """The cost if no order ever waited for another. Exact if each order can choose for itself."""
    a = shop.arrays
    work, release = least_by_route(a, a.option_time), a.release[a.route_order]
    alone = least_by_route(a, costs.option + option_rates(a, costs) * a.option_time) + costs.route
    alone += costs.ends.rate * release + costs.ends.for_lateness(slice(None), release + work)
    bound = int(by_order(a, alone).sum())
    if costs.peaks:
        makespan = makespan_bound(a.release, by_order(a, work), a.option_machine)
        for rate, offset in costs.peaks:
            last = by_order(a, rate * (release + work) + offset).max()
            bound += int(max(last, rate * makespan + offset.min()))
    if costs.workload:
        fastest = least_by_operation(a, a.option_time)
        longest = by_order(a, np.maximum.reduceat(fastest, a.first_operation[:-1])).max()
        bound += costs.workload * max(
            int(longest), _shared_out(by_order(a, work), a.option_machine)
        )
    return bound


def option_rates(a: Arrays, costs: Costs) -> Ints:
    """What each option's order pays for a tick, lateness aside."""
    return costs.ends.rate[a.operation_route[a.option_operation]]


def least_by_operation(a: Arrays, by_option: Ints) -> Ints:
    """The least value among each operation's options."""
    return np.minimum.reduceat(by_option, a.first_option[:-1])


def least_by_route(a: Arrays, by_option: Ints) -> Ints:
    """The sum of those values over each route."""
    return np.add.reduceat(least_by_operation(a, by_option), a.first_operation[:-1])


def by_order(a: Arrays, by_route: Ints) -> Ints:
    """The least value among each order's routes."""
    return np.minimum.reduceat(by_route, a.first_route[:-1])


def makespan_bound(release: Ints, work: Ints, machines: Ints) -> int:
    """The longest order, or all orders' least work shared out evenly among the machines."""
    return max(int((release + work).max()), int(release.min()) + _shared_out(work, machines))


def _shared_out(work: Ints, machines: Ints) -> int:
    return -(-int(work.sum()) // len(np.unique(machines)))
