"""Whole orders put into units: all of them for a new start, or one or two for a better one."""

from collections.abc import Sequence

import numpy as np

from ...core.plan import Plan
from ...core.shop import Arrays, Ints
from .network import Network
from .population import Solution, whole_plan
from .walker import Part

# How much more a new start minds an order's own work than the load that its unit has already.
_FRUGALITY = 4
# The most orders that are weighed for leaving a unit at one time.
_CANDIDATES = 40


class Orders:
    """It makes plans in which ~o marks an operation that the walk must place."""

    def __init__(self, a: Arrays, net: Network, random: np.random.Generator) -> None:
        self._a, self._allowed, self._random = a, net.allowed, random
        self._option_route = a.operation_route[a.option_operation]
        self._fastest = np.lexsort((a.option_time, a.option_operation))[a.first_option[:-1]]
        work = np.add.reduceat(net.option_time[self._fastest], a.first_operation[:-1])
        machines = np.diff(a.first_machine)
        # By route, about how much later its unit ends with it, and when it would end alone.
        self._burden = work / machines[a.route_unit]
        self._alone = net.release + work + net.offset[len(a.operation_route) :]
        self._route_in = np.full((len(a.release), len(machines)), -1)
        self.note_allowed()

    def note_allowed(self) -> None:
        """Orders move only to routes on which every operation has an allowed option."""
        a = self._a
        has_option = np.logical_or.reduceat(self._allowed, a.first_option[:-1])
        is_open = np.logical_and.reduceat(has_option, a.first_operation[:-1])
        self._route_in[a.route_order, a.route_unit] = np.where(is_open, np.arange(len(is_open)), -1)

    def by_unit(self, plan: Plan) -> list[Ints]:
        units = self._a.route_unit[self._option_route[np.maximum(plan, ~plan)]]
        return [plan[units == unit] for unit in range(self._route_in.shape[1])]

    def greedy(self) -> Plan:
        """The orders in a random sequence, each where it adds little work to a light unit."""
        a, loads, plan = self._a, np.zeros(self._route_in.shape[1]), []
        burden = self._burden * self._random.uniform(1, 1.1, len(self._burden))
        for order in self._random.permutation(len(a.release)):
            own = slice(a.first_route[order], a.first_route[order + 1])
            ends = np.maximum(loads[a.route_unit[own]], self._alone[own])
            route = own.start + np.argmin(ends + _FRUGALITY * burden[own])
            loads[a.route_unit[route]] += burden[route]
            plan.append(self._unplaced(route))
        return np.concatenate(plan)

    def at_random(self) -> Plan:
        """Any plan at all."""
        a, random = self._a, self._random
        routes = random.integers(a.first_route[:-1], a.first_route[1:])
        options = random.integers(a.first_option[:-1], a.first_option[1:])
        options = options[np.isin(a.operation_route, routes)]
        turns = random.permutation(self._option_route[options])
        plan: Plan = options[np.argsort(np.argsort(turns, kind="stable"))]
        return plan

    def exchange(self, solution: Solution, chance: float) -> dict[int, Ints]:
        """New plans for two units: an order leaves the latest one, and another may take its place.

        The loads suggest which, blurred by `chance` times an order's burden.
        """
        random, units = self._random, len(solution)
        values = np.array([part.value for part in solution], float)
        home = int(random.choice(np.flatnonzero(values == values.max())))
        routes = np.unique(self._option_route[whole_plan(solution)])
        unit_of, freed = self._a.route_unit[routes], self._burden[routes]
        leaving = random.permutation(np.flatnonzero(unit_of == home))[:_CANDIDATES]
        if not len(leaving):
            return {}
        added = np.where(self._route_in >= 0, self._burden[self._route_in], np.inf)
        alone, no_swap = self._alone[self._route_in], np.zeros(units)
        # The columns are the orders to swap with, and then the units to move to without a swap.
        target = np.concatenate([unit_of, np.arange(units)])
        here = values[home] - freed[leaving, None] + np.concatenate([added[:, home], no_swap])
        here = np.maximum(here, np.concatenate([alone[:, home], no_swap]))
        there = values[target] + added[leaving][:, target] - np.concatenate([freed, no_swap])
        there = np.maximum(there, alone[leaving][:, target])
        score = here + there - values[target] + np.maximum(here, there)
        score -= chance * freed.mean() * random.gumbel(size=score.shape)
        score[:, target == home] = np.inf
        row, column = divmod(int(score.argmin()), len(target))
        if np.isinf(score[row, column]):
            return {}
        order, unit = int(leaving[row]), int(target[column])
        back = [column] if column < len(routes) else []
        return {
            unit: self._replaced(solution[unit], back, self._route_in[[order], unit]),
            home: self._replaced(solution[home], [order], self._route_in[back, home]),
        }

    def _replaced(self, part: Part, orders: Sequence[int], routes: Ints) -> Ints:
        kept = part.plan
        for order in orders:
            kept = kept[self._a.route_order[self._option_route[kept]] != order]
        return np.concatenate([kept, *map(self._unplaced, routes)])

    def _unplaced(self, route: int) -> Ints:
        return ~self._fastest[self._a.first_operation[route] : self._a.first_operation[route + 1]]
