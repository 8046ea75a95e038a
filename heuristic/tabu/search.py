"""Tabu walks from ever new starts, most of which lie between two good schedules."""

from collections import deque
from collections.abc import Generator, Iterator
from math import inf

import numpy as np
from numpy.typing import NDArray

from ...core.budget import Budget
from ...core.plan import Plan
from ...core.shop import Ints
from ...core.subproblem import Incumbent
from ..dispatch import dispatch
from .orders import Orders
from .population import Population, Solution, rank, whole_plan
from .walk import Style
from .walker import UNFINISHED, Walker

# Iterations for each operation: at an effort of 1, and without gain before a walk is over.
_EFFORT = 50
_PATIENCE, _SHORT_PATIENCE = 5.0, 1.5
# Shops differ in what suits them, so each walk varies these by up to a factor.
_OPTION_TENURE, _PAIR_TENURE, _THRIFT, _VARIETY = 9, 6, 1.0, 1.6
# Each population is larger than the last, and its walks are longer.
_FIRST_SIZE, _LARGEST_SIZE, _GROWTH = 6, 40, 1.5
# A population has stalled when so many children for each member have not beaten its best.
_STALL = 12
# Chance has more say in an exchange of orders, the more have failed.
_CHANCE, _MORE_CHANCE = 0.08, 0.4
# With this many operations or fewer, half of the starts are wholly random.
_TINY = 10
# With more operations than this, a walk takes long.
_LARGE, _FIRST_PATIENCES = 300, (0.0, 0.02)
# Of the adopted plans.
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
        self._known, self._has_met_incumbent = incumbent.cost, False
        self._slices = self._begin()

    def run(self, budget: Budget, effort: float | None = None) -> None:
        """Go on until the incumbent is closed, or the budget or this much more effort is spent."""
        incumbent = self._incumbent
        left = inf if effort is None else effort * _EFFORT * self._operations
        while left > 0 and not (incumbent.closed or budget.expired):
            if incumbent.cost < self._known:
                self._known = incumbent.cost
                self._slices = self._evolve()
            left -= next(self._slices)

    def adopt(self, plan: Plan) -> None:
        """Polish this plan soon, and let it enter the population. Only the latest few wait."""
        self._adopted.append(plan.copy())

    def keep(self, mask: NDArray[np.bool_]) -> None:
        """Move no operation to an option outside the mask any more."""
        allowed = self._walker.network.allowed
        if (allowed > mask).any():
            allowed &= mask
            self._orders.note_allowed()

    def _begin(self) -> Iterator[int]:
        """In a large shop, inserting order after order gains more at once than a long walk."""
        if self._operations > _LARGE:
            plans = self._orders.by_unit(self._orders.greedy())
            solution = [UNFINISHED] * len(plans)
            for unit, own in enumerate(plans):
                yield from self._walk(solution, unit, own, 0)
        yield from self._evolve()

    def _evolve(self) -> Iterator[int]:
        """The search without end. It pauses after each slice, and gives the iterations taken."""
        (shop, costs, _), plan = self._incumbent.subproblem, self._incumbent.plan
        yield from self._polish(dispatch(shop, costs) if plan is None else plan)
        while True:
            if self._adopted:
                yield from self._polish(self._adopted.pop())
            yield from self._polish(self._next_start())

    def _next_start(self) -> Plan:
        """A population that stalls gets the best plan of all. If it stalls again, it is over."""
        size, best = self._population.size, self._incumbent.plan
        if self._population.stalled > _STALL * size:
            self._has_met_incumbent = best is not None and not self._has_met_incumbent
            if best is not None and self._has_met_incumbent:
                self._population.stalled = 0
                return best
            size = min(int(_GROWTH * size), _LARGEST_SIZE)
            self._population = Population(self._a, self._walker.network, self._random, size)
        if self._random.random() < min(_TINY / self._operations, 1) ** 2 / 2:
            return self._orders.at_random()
        return self._population.child() if self._population.is_full else self._orders.greedy()

    def _polish(self, plan: Plan) -> Iterator[int]:
        """Improve each unit and then the orders' units, and hand the result to the population."""
        a, plans = self._a, self._orders.by_unit(plan)
        solution = [UNFINISHED] * len(plans)
        patiences = [_PATIENCE * self._population.size / _FIRST_SIZE]
        if len(plans) > 1 and self._operations > _LARGE:
            # The value falls only when every unit has had a turn, so those must come soon.
            patiences[:0] = _FIRST_PATIENCES
        for patience in patiences:
            for unit, own in enumerate(plans):
                yield from self._walk(solution, unit, own, patience)
            plans = [part.plan for part in solution]
        if len(a.route_order) > len(a.release):
            solution = yield from self._exchange(solution)
        self._population.admit(solution)

    def _exchange(self, solution: Solution) -> Generator[int, None, Solution]:
        """Move orders between units until as many tries as there are orders have failed."""
        failures, orders = 0, len(self._a.release)
        while failures < orders:
            failures += 1
            plans = self._orders.exchange(solution, _CHANCE + _MORE_CHANCE * failures / orders)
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

    def _walk(self, solution: Solution, unit: int, plan: Ints, patience: float) -> Iterator[int]:
        """Put the best of a walk into the solution, and offer that whenever it is a record."""
        factors = _VARIETY ** self._random.uniform(-1, 1, 3)
        style = Style(int(patience * len(plan)), *factors * (_OPTION_TENURE, _PAIR_TENURE, _THRIFT))
        for iterations, solution[unit] in self._walker.walk(plan, style):
            value = rank(solution)[0]
            is_record = value <= self._walker.network.ceiling and value < self._incumbent.cost
            if is_record and self._incumbent.offer(whole_plan(solution)):
                self._known = value
            yield iterations
