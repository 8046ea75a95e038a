"""One minimisation, and the best plan and bound found for it so far."""

from threading import Lock
from typing import NamedTuple

import numpy as np

from .costs import MAX_COST, Costs
from .plan import Plan, is_plan
from .shop import Ints, Shop

# The cost while no plan is known, and the bound that says that none exists.
NO_PLAN = MAX_COST + 1


class Limit(NamedTuple):
    """A side constraint: a plan may cost at most `cap` by these costs."""

    costs: Costs
    cap: int


class Subproblem(NamedTuple):
    """Find the cheapest plan that keeps the limits."""

    shop: Shop
    costs: Costs
    limits: tuple[Limit, ...] = ()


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

    def offer(self, plan: Plan) -> bool:
        """Keep the plan if it meets the limits and is the cheapest so far, and say so."""
        shop, costs, limits = self.subproblem
        if not is_plan(shop, plan):
            raise AssertionError("a method offered options that are not a plan")
        cost = costs.of(shop, plan)
        if cost >= self.cost or any(limit.costs.of(shop, plan) > limit.cap for limit in limits):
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

    def _void_beaten_bound(self) -> None:
        if self.bound > self.cost:
            self.contradicted, self.bound = True, self._plain_bound


def plain_bound(shop: Shop, costs: Costs) -> int:
    """The cost if no order ever waited for another. Exact when time does not matter."""
    a = shop.arrays

    def cheapest(by_option: np.ndarray, by_route: np.ndarray | int) -> np.ndarray:
        by_operation = np.minimum.reduceat(by_option, a.first_option[:-1])
        totals = by_route + np.add.reduceat(by_operation, a.first_operation[:-1])
        return np.minimum.reduceat(totals, a.first_route[:-1])

    alone = cheapest(costs.option + costs.completion * a.option_time, costs.route)
    makespan = makespan_bound(a.release, cheapest(a.option_time, 0), a.option_machine)
    return int(alone.sum()) + costs.completion * int(a.release.sum()) + costs.makespan * makespan


def makespan_bound(release: Ints, work: Ints, machines: Ints) -> int:
    """The longest order, or all orders' least work shared out evenly among the machines."""
    shared_out = -(-int(work.sum()) // len(np.unique(machines)))
    return max(int((release + work).max()), int(release.min()) + shared_out)
