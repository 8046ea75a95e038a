"""Annealing in rounds of growing length: of the best plan, and for a sum also of a population."""

from collections.abc import Iterator
from itertools import count
from math import inf

import numpy as np

from ...core.budget import Budget
from ...core.plan import Plan, start_ticks
from ...core.shop import Shop
from ...core.subproblem import Incumbent, Subproblem
from .. import tabu
from ..dispatch import dispatch, ensure_plan, urgency
from .annealer import Annealer
from .annealing import Heat
from .population import Population, admit, empty_population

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
# List entries to time between two looks at the clock.
_WORK_PER_CALL = 5_000_000

# Steps for each operation: before a population pays, in its first round, and for one child.
_BEFORE_BREEDING, _FIRST_BREEDING, _CHILD = 1_000, 6_000, 4
_BREEDING_GROWTH = 2.5
_SIZE = 30
_CHILD_HOT, _CHILD_COLD = 0.7, 0.12
# How many typical times the members' operations lie apart, at the start of a round and at its end.
_FAR, _NEAR = 1.5, 0.02
# Where operations have more machines on average, a long annealing does better.
_FEW_CHOICES = 2
_CRITICAL, _CHILD_PULL, _CHILD_ORDERS = 1.0, 0.0, 0.0


def improve(incumbent: Incumbent, budget: Budget, effort: float | None = 1.0) -> None:
    """Improve the incumbent's plan until it is proven, or the effort or the budget is spent.

    An effort of 1 is a quick start for an exact method; None uses the whole budget. One seed and
    effort give one result unless the budget cuts the search short. The tabu search takes the goals
    that it can.
    """
    ensure_plan(incumbent)
    if incumbent.closed or (incumbent.plan is None and incumbent.subproblem.limits):
        return
    kind = tabu.Search if tabu.applies(incumbent.subproblem) else Search
    kind(incumbent, budget.seed).run(budget, effort)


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

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._annealer = incumbent, Annealer(incumbent.subproblem, seed)
        shop, costs, _ = incumbent.subproblem
        self._critical_moves = _CRITICAL * costs.sums_ends / _choices(shop)
        self._breeds = breeds(incumbent.subproblem)
        self._left, self._penalty = inf, 0.0
        self._slices = self._rounds()

    def run(self, budget: Budget, effort: float | None = None) -> None:
        """Go on until the incumbent is closed, or the budget or this much more effort is spent."""
        self._left = inf if effort is None else effort * _EFFORT
        while not (self._incumbent.closed or budget.expired) and next(self._slices):
            pass

    def _rounds(self) -> Iterator[bool]:
        """The search without end. It pauses after each call of the kernel, and says if to go on."""
        breeding = _FIRST_BREEDING
        for number in count():
            while self._left <= 0:
                yield False
            length = min(_FIRST_ROUND * 2.0 ** min(number, 30), _LONGEST_ROUND)
            breeds = self._breeds and length > _BEFORE_BREEDING and self._incumbent.plan is not None
            if breeds:
                # A round is of little use unless it ends, so the one before the last is longer.
                length = breeding if self._left > 3 * breeding else self._left
                breeding *= _BREEDING_GROWTH
            length = min(length, self._left)
            self._left -= length
            yield from self._breed(length) if breeds else self._cool(length, hot=number % 3 != 2)

    def _cool(self, length: float, hot: bool) -> Iterator[bool]:
        """Cool the plan for `length` steps per operation. A hot start lets orders change units."""
        incumbent, annealer = self._incumbent, self._annealer
        shop, costs, _ = incumbent.subproblem
        # With no limits, only deadlines can have kept the incumbent from taking a plan.
        plan = dispatch(shop, costs) if incumbent.plan is None else incumbent.plan
        annealer.start(plan)
        typical_time = shop.arrays.option_time[plan].mean()
        scale, pull = _scale_and_pull(incumbent.subproblem, typical_time)
        least_penalty = penalty = scale / max(typical_time, 1)
        steps = int(length * len(plan) / _TEMPERATURES) + 1
        per_call = _WORK_PER_CALL // annealer.step_work + 1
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

    def _breed(self, length: float) -> Iterator[bool]:
        """The incumbent's plan joins half way, and again whenever another search improves it."""
        incumbent, annealer = self._incumbent, self._annealer
        a, plan = incumbent.subproblem.shop.arrays, incumbent.plan
        assert plan is not None
        people = empty_population(a, _SIZE, max(1.0, a.option_time[plan].mean()))
        self._describe(people, -2, plan)
        scale, pull = _scale_and_pull(incumbent.subproblem, people.typical_time)
        cooling = _CHILD_COLD / _CHILD_HOT
        heat = Heat(
            scale * _CHILD_HOT,
            cooling,
            self._penalty,
            pull * _CHILD_PULL,
            _CHILD_ORDERS,
            self._critical_moves,
        )
        steps, children = int(_CHILD * len(plan)), int(length / _CHILD) + 1
        per_call = _WORK_PER_CALL // (annealer.step_work * steps) + 1
        for done in range(0, children, per_call):
            distance = _NEAR + _FAR * (1 - done / children)
            annealer.breed(people, heat, steps, min(per_call, children - done), distance)
            best = int(people.cost.argmin())
            if people.cost[best] < incumbent.cost:
                taken = np.flatnonzero(people.option[best] >= 0)
                incumbent.offer(
                    people.option[best, taken[people.middle[best, taken].argsort(stable=True)]]
                )
            elif 2 * done > children and incumbent.cost < people.cost[best]:
                cost, plan = incumbent.cost, incumbent.plan
                self._describe(people, -1, plan)
                admit(people, cost, distance)
            yield True

    def _describe(self, people: Population, member: int, plan: Plan) -> None:
        shop = self._incumbent.subproblem.shop
        operations, times = shop.arrays.option_operation[plan], shop.arrays.option_time[plan]
        people.option[member] = -1
        people.option[member, operations] = plan
        people.middle[member, operations] = start_ticks(shop, plan) + times / 2


def _scale_and_pull(subproblem: Subproblem, typical_time: float) -> tuple[float, float]:
    """What a typical move changes the cost by, and what draws orders earlier that are on time."""
    shop, costs, _ = subproblem
    own = urgency(shop, costs)
    # A maximum moves by about one operation's time in all, the sum of ends by that per order.
    scale = (own.mean() + 0.3 * (costs.peak_rate + costs.workload)) * typical_time
    scale = scale or float(costs.option.mean() + costs.route.mean()) or typical_time
    return scale, _PULL * float((own - costs.ends.rate).mean())
