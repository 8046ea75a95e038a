"""Annealing in rounds of growing length, each reheating the best plan."""

from itertools import count
from math import inf

import numpy as np

from ...core.budget import Budget
from ...core.plan import Plan, plan_routes
from ...core.subproblem import Incumbent, Subproblem
from ..dispatch import ensure_plan
from .annealing import anneal
from .lists import CostRows, Lists, Work

# Steps for each operation: in the first round, at an effort of 1, and in the longest round.
_FIRST_ROUND = 100
_EFFORT = 700
_LONGEST_ROUND = 50_000
_TEMPERATURES = 12
# As shares of what a typical operation's time costs.
_HOT, _WARM, _COLD = 0.8, 0.3, 0.04
# List entries to time between two looks at the clock.
_WORK_PER_CALL = 10_000_000


def improve(incumbent: Incumbent, budget: Budget, effort: float | None = 1.0) -> None:
    """Improve the incumbent's plan until it is proven, or the effort or the budget is spent.

    An effort of 1 is a quick start for an exact method; None uses the whole budget. One seed and
    effort give one result unless the budget cuts the search short.
    """
    ensure_plan(incumbent)
    if incumbent.plan is None or incumbent.closed:
        return
    annealer = Annealer(incumbent.subproblem, budget.seed)
    left = inf if effort is None else effort * _EFFORT
    for number in count():
        if left <= 0 or incumbent.closed or budget.expired:
            return
        length = min(_FIRST_ROUND * 2.0 ** min(number, 30), _LONGEST_ROUND, left)
        annealer.run(incumbent, budget, incumbent.plan, length, hot=number % 3 != 2)
        left -= length


class Annealer:
    """The arrays that annealing needs for one subproblem. Not to be shared between threads."""

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self.shop, a = subproblem.shop, subproblem.shop.arrays
        rows = [subproblem.costs, *(limit.costs for limit in subproblem.limits)]
        self.rows = CostRows(
            completion=np.array([costs.completion for costs in rows], np.int64),
            makespan=np.array([costs.makespan for costs in rows], np.int64),
            route=np.array([costs.route for costs in rows]),
            option=np.array([costs.option for costs in rows]),
            cap=np.array([0, *(limit.cap for limit in subproblem.limits)], np.int64),
        )
        units = len(a.first_machine) - 1
        room = np.bincount(a.route_unit[a.operation_route], minlength=units)
        self.begin = np.cumsum(room) - room
        option_route = a.operation_route[a.option_operation]
        self.work = Work(
            option_order=a.route_order[option_route],
            option_last=(a.option_operation + 1 == a.first_operation[option_route + 1]) * 1,
            trial=self._empty_lists(),
            starts=np.zeros(len(a.operation_route), np.int64),
            trial_starts=np.zeros(len(a.operation_route), np.int64),
            totals=np.zeros((units, 3), np.int64),
            trial_totals=np.zeros((units, 3), np.int64),
            ready=a.release.copy(),
            free=np.zeros(a.first_machine[-1], np.int64),
            random=np.random.default_rng(seed).integers(2**63, size=1, dtype=np.uint64),
        )

    def run(
        self, incumbent: Incumbent, budget: Budget, plan: Plan, length: float, hot: bool
    ) -> None:
        """Cool the plan for `length` steps per operation. A hot start lets orders change units."""
        costs = incumbent.subproblem.costs
        lists, best = self._lists(plan), self._empty_lists()
        # Makespan moves by about one operation's time in all, the sum of ends by that per order.
        typical_time = self.shop.arrays.option_time[plan].mean()
        scale = (costs.completion + 0.3 * costs.makespan) * typical_time
        scale = scale or float(costs.option.mean() + costs.route.mean())
        steps = int(length * len(plan) / _TEMPERATURES) + 1
        per_call = _WORK_PER_CALL // (int(lists.length.max()) * len(self.rows.cap) + 20) + 1
        for temperature in scale * np.geomspace(_HOT if hot else _WARM, _COLD, _TEMPERATURES):
            for done in range(0, steps, per_call):
                if incumbent.closed or budget.expired:
                    return
                cutoff = incumbent.cost
                cost = anneal(
                    self.shop.arrays, self.rows, lists, self.work, best,
                    cutoff, temperature, min(per_call, steps - done),
                )  # fmt: skip
                if cost < cutoff:
                    spans = zip(best.begin, best.begin + best.length, strict=True)
                    incumbent.offer(np.concatenate([best.options[b:e] for b, e in spans]))

    def _empty_lists(self) -> Lists:
        a = self.shop.arrays
        options = np.zeros(len(a.operation_route), np.int64)
        return Lists(options, self.begin, np.zeros_like(self.begin), np.zeros_like(a.release))

    def _lists(self, plan: Plan) -> Lists:
        a, lists = self.shop.arrays, self._empty_lists()
        routes = plan_routes(self.shop, plan)
        lists.route[a.route_order[routes]] = routes
        for unit in np.unique(a.route_unit[routes]):
            options = plan[a.route_unit[routes] == unit]
            lists.options[self.begin[unit] : self.begin[unit] + len(options)] = options
            lists.length[unit] = len(options)
        return lists
