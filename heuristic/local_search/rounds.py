"""Annealing in rounds of growing length: of the best plan, and for a sum also of a population."""

from collections.abc import Iterator
from itertools import count
from math import inf, isinf
from time import monotonic

import numpy as np

from ...core.budget import Budget
from ...core.plan import Plan
from ...core.shop import Shop
from ...core.subproblem import Incumbent, Subproblem
from .. import tabu
from ..dispatch import dispatch, ensure_plan, urgency
from ..queues import dispatch_from_queues, is_crowded
from .annealer import Annealer
from .annealing import Heat
from .breeding import breed

# Steps for each operation: in the first round, at an effort of 1, and in the longest round.
_FIRST_ROUND = 100
_EFFORT = 700
_LONGEST_ROUND = 50_000
_TEMPERATURES = 12
# As shares of what a typical operation's time costs.
_HOT, _WARM, _COLD = 0.8, 0.3, 0.04
# An order that is on time still pays this share of what lateness would cost.
_PULL = 0.05
_ORDER_MOVES = 0.04
# Steps for each operation: in the longest round before a population pays, and in its first round.
_BEFORE_BREEDING, _FIRST_BREEDING, _BREEDING_GROWTH = 1_000, 6_000, 2.5
# Where operations have more machines on average, a long annealing does better than a population.
_FEW_CHOICES = 2


def improve(incumbent: Incumbent, budget: Budget, effort: float | None = 1.0) -> None:
    """Improve the incumbent's plan until it is proven, or the effort or the budget is spent.

    An effort of 1 is a quick start for an exact method; None uses the whole budget. One seed and
    effort give one result unless the budget cuts the search short. The tabu search takes the goals
    that it can.
    """
    ensure_plan(incumbent)
    if incumbent.closed or (incumbent.plan is None and incumbent.subproblem.limits):
        return
    shop, costs, _ = incumbent.subproblem
    if is_crowded(shop, costs) and not budget.expired:
        incumbent.offer(dispatch_from_queues(shop, costs))
    if tabu.applies(incumbent.subproblem):
        tabu.Search(incumbent, budget.seed).run(budget, effort)
    else:
        Search(incumbent, budget.seed, budget.deadline).run(budget, effort)


def breeds(subproblem: Subproblem) -> bool:
    """Whether a long search uses a population."""
    shop, costs, limits = subproblem
    return costs.sums_ends and not limits and _choices(shop) <= _FEW_CHOICES


def _choices(shop: Shop) -> float:
    """The machines for an operation, over all its order's routes."""
    return (
        len(shop.options)
        / len(shop.arrays.operation_route)
        * len(shop.routes)
        / len(shop.arrays.release)
    )


class Search:
    """A search that can be resumed. Not to be shared between threads."""

    def __init__(self, incumbent: Incumbent, seed: int, deadline: float) -> None:
        self._incumbent, self._annealer = incumbent, Annealer(incumbent.subproblem, seed)
        shop, costs, _ = incumbent.subproblem
        self._critical_moves = costs.sums_ends / _choices(shop)
        self._breeds = breeds(incumbent.subproblem)
        self._left, self._penalty, self._deadline = inf, 0.0, deadline
        self._slices = self._rounds()

    def run(self, budget: Budget, effort: float | None = None) -> None:
        """Go on until the incumbent is closed, or the budget or this much more effort is spent."""
        self._left = inf if effort is None else effort * _EFFORT
        while not (self._incumbent.closed or budget.expired) and next(self._slices):
            pass

    def _rounds(self) -> Iterator[bool]:
        """The search without end. It pauses after each call of the kernel, and says if to go on."""
        incumbent, breeding, seconds = self._incumbent, float(_FIRST_BREEDING), 0.0
        for number in count():
            while self._left <= 0:
                yield False
            length = min(_FIRST_ROUND * 2.0 ** min(number, 30), _LONGEST_ROUND)
            if length < _BEFORE_BREEDING or incumbent.plan is None or not self._breeds:
                length = min(length, self._left)
                self._left -= length
                yield from self._cool(length, hot=number % 3 != 2)
                continue
            # A round is of little use unless it ends. So it takes all, if the next would not fit.
            both, began = _BREEDING_GROWTH + 1, monotonic()
            is_last = isinf(self._left) and began + both * seconds > self._deadline
            length = self._left if is_last or self._left < both * breeding else breeding
            self._left -= 0 if isinf(length) else length
            scale, _ = _scale_and_pull(incumbent.subproblem, incumbent.plan)
            heat = Heat(scale, 1.0, self._penalty, 0.0, 0.0, self._critical_moves)
            yield from breed(incumbent, self._annealer, heat, length, self._deadline)
            breeding *= _BREEDING_GROWTH
            seconds = 0 if is_last else _BREEDING_GROWTH * (monotonic() - began)

    def _cool(self, length: float, hot: bool) -> Iterator[bool]:
        """Cool the plan for `length` steps per operation. A hot start lets orders change units."""
        incumbent, annealer = self._incumbent, self._annealer
        shop, costs, _ = incumbent.subproblem
        # With no limits, only deadlines can have kept the incumbent from taking a plan.
        plan = dispatch(shop, costs) if incumbent.plan is None else incumbent.plan
        annealer.start(plan)
        scale, pull = _scale_and_pull(incumbent.subproblem, plan)
        least_penalty = penalty = scale / max(shop.arrays.option_time[plan].mean(), 1)
        steps = int(length * len(plan) / _TEMPERATURES) + 1
        per_call = annealer.steps_per_call
        for temperature in scale * np.geomspace(_HOT if hot else _WARM, _COLD, _TEMPERATURES):
            heat = Heat(temperature, 1.0, penalty, pull, _ORDER_MOVES, self._critical_moves)
            for done in range(0, steps, per_call):
                found = annealer.anneal(heat, min(per_call, steps - done), incumbent.cost)
                if found is not None:
                    incumbent.offer(found)
                yield True
            # Missing a deadline gets dearer for as long as it pays, if there is a cost to save.
            is_late = annealer.is_late and incumbent.plan is not None
            penalty = 2.5 * penalty if is_late else max(least_penalty, penalty / 1.5)
        self._penalty = penalty


def _scale_and_pull(subproblem: Subproblem, plan: Plan) -> tuple[float, float]:
    """What a typical move changes the cost by, and what draws orders earlier that are on time."""
    shop, costs, _ = subproblem
    own, typical_time = urgency(shop, costs), shop.arrays.option_time[plan].mean()
    # A maximum moves by about one operation's time in all, the sum of ends by that per order.
    scale = (own.mean() + 0.3 * (costs.peak_rate + costs.workload)) * typical_time
    scale = scale or float(costs.option.mean() + costs.route.mean()) or typical_time
    return scale, _PULL * float((own - costs.ends.rate).mean())
