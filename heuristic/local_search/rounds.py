"""Annealing in rounds of growing length, each reheating the best plan."""

from itertools import count
from math import inf

import numpy as np

from ...core.budget import Budget
from ...core.ends import EndCosts
from ...core.plan import Plan, plan_routes
from ...core.randomness import seeded
from ...core.subproblem import Incumbent, Subproblem
from .. import tabu
from ..dispatch import dispatch, ensure_plan, urgency
from .annealing import Heat, anneal
from .lists import OVERRUN, PEAKS, CostRows, Lists, Work

# Steps for each operation: in the first round, at an effort of 1, and in the longest round.
_FIRST_ROUND = 100
_EFFORT = 700
_LONGEST_ROUND = 50_000
_TEMPERATURES = 12
# As shares of what a typical operation's time costs.
_HOT, _WARM, _COLD = 0.8, 0.3, 0.04
# An order that is on time still pays this share of what lateness would cost.
_PULL = 0.05
# List entries to time between two looks at the clock.
_WORK_PER_CALL = 10_000_000


def improve(incumbent: Incumbent, budget: Budget, effort: float | None = 1.0) -> None:
    """Improve the incumbent's plan until it is proven, or the effort or the budget is spent.

    An effort of 1 is a quick start for an exact method; None uses the whole budget. One seed and
    effort give one result unless the budget cuts the search short. The tabu search takes the goals
    that it can.
    """
    ensure_plan(incumbent)
    shop, costs, limits = incumbent.subproblem
    if incumbent.closed or (incumbent.plan is None and limits):
        return
    if tabu.applies(incumbent.subproblem):
        tabu.Search(incumbent, budget.seed).run(budget, effort)
        return
    annealer = Annealer(incumbent.subproblem, budget.seed)
    left = inf if effort is None else effort * _EFFORT
    for number in count():
        if left <= 0 or incumbent.closed or budget.expired:
            return
        length = min(_FIRST_ROUND * 2.0 ** min(number, 30), _LONGEST_ROUND, left)
        # With no limits, only deadlines can have kept the incumbent from taking a plan.
        plan = dispatch(shop, costs) if incumbent.plan is None else incumbent.plan
        annealer.run(incumbent, budget, plan, length, hot=number % 3 != 2)
        left -= length


class Annealer:
    """The arrays that annealing needs for one subproblem. Not to be shared between threads."""

    def __init__(self, subproblem: Subproblem, seed: int) -> None:
        self.shop, a = subproblem.shop, subproblem.shop.arrays
        self.rows = _cost_rows(subproblem)
        units, columns = len(a.first_machine) - 1, PEAKS + self.rows.peak_rate.shape[1]
        room = np.bincount(a.route_unit[a.operation_route], minlength=units)
        self.begin = np.cumsum(room) - room
        option_route = a.operation_route[a.option_operation]
        self.work = Work(
            option_order=a.route_order[option_route],
            option_last=(a.option_operation + 1 == a.first_operation[option_route + 1]) * 1,
            trial=self._empty_lists(),
            starts=np.zeros(len(a.operation_route), np.int64),
            trial_starts=np.zeros(len(a.operation_route), np.int64),
            totals=np.zeros((units, columns), np.int64),
            trial_totals=np.zeros((units, columns), np.int64),
            ready=a.release.copy(),
            free=np.zeros(a.first_machine[-1], np.int64),
            last=np.zeros(a.first_machine[-1], np.int64),
            load=np.zeros(a.first_machine[-1], np.int64),
            finished=np.zeros_like(a.release),
            random=seeded(seed),
        )

    def run(
        self, incumbent: Incumbent, budget: Budget, plan: Plan, length: float, hot: bool
    ) -> None:
        """Cool the plan for `length` steps per operation. A hot start lets orders change units."""
        lists, best = self._lists(plan), self._empty_lists()
        typical_time = self.shop.arrays.option_time[plan].mean()
        scale, pull = _scale_and_pull(incumbent.subproblem, typical_time)
        least_penalty = penalty = scale / max(typical_time, 1)
        steps = int(length * len(plan) / _TEMPERATURES) + 1
        per_call = _WORK_PER_CALL // (int(lists.length.max()) * len(self.rows.cap) + 20) + 1
        for temperature in scale * np.geomspace(_HOT if hot else _WARM, _COLD, _TEMPERATURES):
            for done in range(0, steps, per_call):
                if incumbent.closed or budget.expired:
                    return
                cutoff = incumbent.cost
                cost = anneal(
                    self.shop.arrays, self.rows, lists, self.work, best,
                    cutoff, Heat(temperature, penalty, pull), min(per_call, steps - done),
                )  # fmt: skip
                if cost < cutoff:
                    spans = zip(best.begin, best.begin + best.length, strict=True)
                    incumbent.offer(np.concatenate([best.options[b:e] for b, e in spans]))
            # Missing a deadline gets dearer for as long as it pays, if there is a cost to save.
            is_late = self.work.totals[:, OVERRUN].any() and incumbent.plan is not None
            penalty = 2.5 * penalty if is_late else max(least_penalty, penalty / 1.5)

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


def _cost_rows(subproblem: Subproblem) -> CostRows:
    shop, costs, limits = subproblem
    a, rows = shop.arrays, subproblem.all_costs
    peak_rate = np.zeros((len(rows), max(len(row.peaks) for row in rows)), np.int64)
    peak_offset = np.zeros((*peak_rate.shape, len(shop.routes)), np.int64)
    for number, row in enumerate(rows):
        for place, peak in enumerate(row.peaks):
            peak_rate[number, place], peak_offset[number, place] = peak
    per_tick = urgency(shop, costs)[a.first_route[:-1]] + costs.peak_rate
    return CostRows(
        route=np.array([row.route for row in rows]),
        option=np.array([row.option for row in rows]),
        ends=EndCosts(*map(np.concatenate, zip(*(row.ends for row in rows), strict=True))),
        peak_rate=peak_rate,
        peak_offset=peak_offset,
        workload=np.array([row.workload for row in rows], np.int64),
        cap=np.array([0, *(limit.cap for limit in limits)], np.int64),
        urgency=np.maximum(per_tick, int(shop.has_deadlines and not costs.option.any())),
        spread=2 * costs.workload / int(a.first_machine[-1]),
        is_dated=shop.has_deadlines or any(row.counts_lateness for row in rows),
    )


def _scale_and_pull(subproblem: Subproblem, typical_time: float) -> tuple[float, float]:
    """What a typical move changes the cost by, and what draws orders earlier that are on time."""
    shop, costs, _ = subproblem
    own = urgency(shop, costs)
    # A maximum moves by about one operation's time in all, the sum of ends by that per order.
    scale = (own.mean() + 0.3 * (costs.peak_rate + costs.workload)) * typical_time
    scale = scale or float(costs.option.mean() + costs.route.mean()) or typical_time
    return scale, _PULL * float((own - costs.ends.rate).mean())
