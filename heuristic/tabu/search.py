"""Tabu walks from ever new starts, most of which lie between two good schedules."""

from collections import deque
from collections.abc import Generator, Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from ...core.budget import Budget
from ...core.plan import Plan
from ...core.shop import Ints
from ...core.subproblem import NO_PLAN, Incumbent
from ..dispatch import dispatch, ensure_plan
from .orders import Orders
from .population import Population, Solution, rank, whole_plan
from .walk import Style
from .walker import UNFINISHED, Walker

# Iterations for each operation: at an effort of 1, and without gain before a walk is over.
_EFFORT = 50
_PATIENCE, _SHORT_PATIENCE = 10, 3
_OPTION_TENURE, _PAIR_TENURE = 15, 8
_THRIFT = 1.0
_FIRST_SIZE, _LARGEST_SIZE = 6, 40
# Children for each member that may fail to beat the best, before a new population begins.
_STALL = 15
# Exchanges of orders that may fail in a row, for each order.
_EXCHANGES = 1.5
_CHANCE = 0.1
# With this many operations or fewer, half of the new starts are wholly random.
_TINY = 10
_MOST_WAITING = 4


class Search:
    """A search that can be resumed. Not to be shared between threads."""

    def __init__(self, incumbent: Incumbent, seed: int) -> None:
        self._incumbent, self._a = incumbent, incumbent.subproblem.shop.arrays
        a, self._random = self._a, np.random.default_rng(seed)
        self._walker = Walker(incumbent.subproblem, seed)
        self._orders = Orders(a, self._walker.network, self._random)
        self._population = Population(a, self._walker.network, self._random, _FIRST_SIZE)
        self._operations = len(a.operation_route) * len(a.release) / len(a.route_order)
        self._adopted: deque[Plan] = deque(maxlen=_MOST_WAITING)
        self._known = NO_PLAN
        self._slices = self._evolve(None)

    def run(self, budget: Budget, effort: float | None = None) -> None:
        """Go on until the incumbent is closed, or the budget or this much more effort is spent."""
        incumbent = self._incumbent
        if self._known == NO_PLAN:
            ensure_plan(incumbent)
        left = inf if effort is None else effort * _EFFORT * self._operations
        while left > 0 and not (incumbent.closed or budget.expired):
            if incumbent.cost < self._known:
                self._known = incumbent.cost
                self._slices = self._evolve(incumbent.plan)
            left -= next(self._slices)

    def adopt(self, plan: Plan) -> None:
        """Polish this plan soon, and let it enter the population. Only the latest few wait."""
        self._adopted.append(plan.copy())

    def keep(self, mask: NDArray[np.bool_]) -> None:
        """Move no operation to an option outside the mask any more."""
        self._walker.network.allowed[:] &= mask
        self._orders.note_allowed()

    def _evolve(self, plan: Plan | None) -> Iterator[int]:
        """The search without end. It pauses after each slice, and gives the iterations taken."""
        shop, costs, _ = self._incumbent.subproblem
        yield from self._polish(dispatch(shop, costs) if plan is None else plan)
        while True:
            if self._adopted:
                yield from self._polish(self._adopted.pop())
            yield from self._polish(self._next_start())

    def _next_start(self) -> Plan:
        size = self._population.size
        if self._population.stalled > _STALL * size:
            size = min(2 * size, _LARGEST_SIZE)
            self._population = Population(self._a, self._walker.network, self._random, size)
        if self._population.is_full:
            return self._population.child()
        if self._random.random() < min(_TINY / self._operations, 1) ** 2 / 2:
            return self._orders.at_random()
        return self._orders.greedy()

    def _polish(self, plan: Plan) -> Iterator[int]:
        """Improve each unit and then the orders' units, and hand the result to the population."""
        a, plans = self._a, self._orders.by_unit(plan)
        solution = [UNFINISHED] * len(plans)
        has_choice = len(a.route_order) > len(a.release)
        if len(plans) > 1:
            # Nothing can be offered until every unit has a schedule.
            for unit, own in enumerate(plans):
                yield from self._walk(solution, unit, own, 0)
            plans = [part.plan for part in solution]
        for unit, own in enumerate(plans):
            yield from self._walk(solution, unit, own, _SHORT_PATIENCE if has_choice else _PATIENCE)
        if has_choice:
            solution = yield from self._exchange(solution)
        self._population.admit(solution)

    def _exchange(self, solution: Solution) -> Generator[int, None, Solution]:
        """Move orders between units for as long as that helps."""
        failures = 0
        while failures < _EXCHANGES * len(self._a.release):
            failures += 1
            plans = self._orders.exchange(solution, _CHANCE)
            if not plans:
                break
            trial = [UNFINISHED if unit in plans else part for unit, part in enumerate(solution)]
            before = rank(solution)[:2]
            for unit, plan in plans.items():
                yield from self._walk(trial, unit, plan, _SHORT_PATIENCE)
                if trial[unit].value > before[0]:
                    break
            if rank(trial)[:2] <= before:
                solution, failures = trial, failures if rank(trial)[:2] == before else 0
        return solution

    def _walk(self, solution: Solution, unit: int, plan: Ints, patience: int) -> Iterator[int]:
        """Put the best of a walk into the solution, and offer that whenever it is a record."""
        style = Style(patience * len(plan), _OPTION_TENURE, _PAIR_TENURE, _THRIFT)
        for iterations, solution[unit] in self._walker.walk(plan, style):
            value = rank(solution)[0]
            is_record = value <= self._walker.network.ceiling and value < self._incumbent.cost
            if is_record and self._incumbent.offer(whole_plan(solution)):
                self._known = value
            yield iterations
