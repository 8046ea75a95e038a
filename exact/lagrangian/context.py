"""What all parts of one Lagrangian solve share."""

from collections import OrderedDict
from collections.abc import Hashable
from functools import cached_property
from math import inf, sqrt
from threading import Lock

import numpy as np

from ...core.plan import Plan, plan_routes, start_ticks
from ...core.shop import Ints
from ...core.subproblem import NO_PLAN, Incumbent
from .grid import LIMIT_WEIGHT, make_grid
from .pricing import Floats, Pace, Priced, Relaxation, ascend
from .rough import RoughGrid

# Above every plan's cost on the grid, and far enough below 2**63 to add a few.
UNBOUNDED = 2**60
_MULTIPLIER_BYTES = 256 * 2**20


class Context:
    """The incumbent, its grid, and remembered multipliers. Costs here are on the grid's scale.

    Attributes:
        stop: Kernels return early once its one cell is set.
        first_multipliers: A guess from a plan, later the root's multipliers.
    """

    def __init__(
        self, incumbent: Incumbent, guess: Plan, threads: int, deadline: float = inf
    ) -> None:
        self.incumbent, self.threads, self.deadline = incumbent, threads, deadline
        shop, _, limits = incumbent.subproblem
        self.arrays = a = shop.arrays
        ends = start_ticks(shop, guess) + a.option_time[guess]
        self._makespan = int(ends.max())
        self.grid = make_grid(incumbent.subproblem, self._makespan)
        soonest = a.release[a.route_order] + self.grid.time_tail[a.first_operation[:-1]]
        self._in_time = soonest <= a.route_deadline
        self.stop = np.zeros(1, np.int64)
        self.first_multipliers = self._guess_multipliers(plan_routes(shop, guess), ends)
        self._multipliers: OrderedDict[Hashable, Floats] = OrderedDict()
        self._lock = Lock()
        weights = np.array([self._weight(limit.costs.route, ends) for limit in limits])
        use = np.array([limit.costs.route for limit in limits]).reshape(-1, len(a.route_unit))
        self._use = use * weights[:, None]
        # A cap that every assignment keeps says no more than the largest total does.
        room = weights * np.array([limit.cap for limit in limits])
        self._room = np.minimum(room, LIMIT_WEIGHT * len(a.release))

    @cached_property
    def rough(self) -> RoughGrid:
        """For multipliers that need not be the best."""
        return RoughGrid(self.incumbent.subproblem, self._makespan, self.grid)

    @property
    def cutoff(self) -> int:
        """A bound this high leaves no room for a better plan: costs are whole before scaling."""
        dearest = min(self.incumbent.cutoff - 1, self.incumbent.subproblem.costs.ceiling)
        return min(dearest * self.grid.scale + 1, UNBOUNDED)

    def claim(self, bound: int) -> None:
        """Claim that all plans not yet ruled out by the cutoff cost at least `bound`."""
        incumbent = self.incumbent
        whole = NO_PLAN if bound >= UNBOUNDED else -(-bound // self.grid.scale)
        incumbent.raise_bound(min(whole, incumbent.cutoff))

    def price(self, routes: Ints, multipliers: Floats, pace: Pace) -> Priced:
        """Bound the plans that use only these routes."""
        a = self.arrays
        part = Relaxation(
            routes=routes,
            first=a.first_operation[routes],
            ready=a.release[a.route_order[routes]],
            machine=0,
            free=np.zeros(a.first_machine[-1], np.int64),
            use=np.ascontiguousarray(self._use[:, routes]),
            room=self._room,
        )
        return ascend(self.grid, part, multipliers, self.cutoff, pace, self.stop)

    def within_limits(self, routes: Ints) -> Ints:
        """The routes that fit deadlines and limits if other orders take their least, or none."""
        routes, count = routes[self._in_time[routes]], 0
        while count != len(routes):
            count = len(routes)
            first, group = self.groups(routes)
            if len(first) < len(self.arrays.release):
                return routes[:0]
            fits = np.ones(count, bool)
            for costs, cap in self.incumbent.subproblem.limits:
                least = np.minimum.reduceat(costs.route[routes], first)
                fits &= least.sum() - least[group] + costs.route[routes] <= cap
            routes = routes[fits]
        return routes

    def groups(self, routes: Ints) -> tuple[Ints, Ints]:
        """Where each order begins among the routes, and each route's order."""
        orders = self.arrays.route_order[routes]
        begins = np.ones(len(routes), bool)
        np.not_equal(orders[1:], orders[:-1], out=begins[1:])
        return np.flatnonzero(begins), orders

    def remember(self, key: Hashable, multipliers: Floats) -> None:
        """Keep multipliers to start from later. The oldest make room, which only costs time."""
        with self._lock:
            self._multipliers[key] = multipliers
            self._multipliers.move_to_end(key)
            if len(self._multipliers) * self.first_multipliers.nbytes > _MULTIPLIER_BYTES:
                self._multipliers.popitem(last=False)

    def recall(self, key: Hashable) -> Floats | None:
        """The multipliers kept under the key, unless they had to make room."""
        with self._lock:
            return self._multipliers.get(key)

    def _weight(self, use: Ints, ends: Ints) -> float:
        """As how many slots a unit of a limit counts, given the ends of a plan's operations.

        A step moves the limit's price by the square of this, and all orders in the limit answer at
        once. So that they do not overshoot, their answers must add up to about one order's cost.
        """
        a, grid, largest = self.arrays, self.grid, max(1, use.max())
        choices = grid.route_cost.mean() / (grid.quantum * grid.slot_quanta)
        cost = max(1.0, choices, (ends >> grid.shift).mean())
        answers = (np.maximum.reduceat(use / largest, a.first_route[:-1]) ** 2).sum()
        return float(min(LIMIT_WEIGHT, sqrt(cost / max(1.0, answers))) / largest)

    def _guess_multipliers(self, routes: Ints, ends: Ints) -> Floats:
        """On parallel machines, a slot of work costs the unfinished orders' delay per machine."""
        a, grid = self.arrays, self.grid
        finished = np.zeros(len(a.route_unit), np.int64)
        np.maximum.at(finished, routes, np.minimum(ends >> grid.shift, grid.slots))
        by_unit = np.zeros((len(a.first_machine) - 1, grid.slots + 1))
        costs = grid.slot_costs
        quanta = costs.rate + costs.tardy * (finished >= costs.bend)
        np.add.at(by_unit, (a.route_unit, finished), quanta / grid.slot_quanta)
        unfinished = by_unit[:, :0:-1].cumsum(axis=1)[:, ::-1]
        machines = np.diff(a.first_machine)
        multipliers = np.maximum(unfinished / np.maximum(machines, 1)[:, None] - 0.5, 0)
        slots = np.repeat(multipliers * grid.slot_quanta, machines, axis=0)
        if len(down := grid.slot_rules.down.reshape(-1, grid.width)):
            slots *= 1 - np.diff(down)[:, : grid.slots]
        return np.append(slots, np.zeros(len(self.incumbent.subproblem.limits))).astype(np.float32)
