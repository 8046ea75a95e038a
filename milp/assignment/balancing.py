"""Even out the machines' work, starting from the rounded LP.

The search aims a little below the best plan. A move pays for the weighted work that it adds, which
is what the LP's bound leaves little room for, and for each tick above the target. The penalty for
those grows on a machine for as long as no move relieves it.
"""

import numpy as np

from ...core.budget import Budget
from ...core.shop import Arrays, Ints
from ...core.subproblem import Incumbent
from ..backends.matrix import Floats
from .relaxation import Relaxation

_GROWTH, _DECAY = 1.1, 0.99
_LEAST_PENALTY = 0.1
# The share of the gap to aim for. Where ticks are fine, aiming for one would only creep.
_AIM = 0.25
# The most pairs of moves, and of orders on each side of a swap, that one step looks at.
_PAIRS, _ORDERS = 4_000, 40
_ORDER_STEPS = 0.3
_TENURE = 4


def balance(incumbent: Incumbent, relaxation: Relaxation, budget: Budget, patience: int) -> None:
    """Lower the largest workload, until `patience` steps in a row have not done so."""
    loads = _Loads(incumbent.subproblem.shop.arrays, relaxation, budget.seed)
    best, idle = int(loads.load.max()) + 1, 0
    while idle < patience and not (incumbent.closed or budget.expired):
        if loads.load.max() < best:
            best, idle = int(loads.load.max()), 0
            incumbent.offer(loads.plan)
        else:
            gap = best - incumbent.bound // incumbent.subproblem.costs.workload
            loads.step(best - max(1, int(_AIM * gap)))
            idle += 1


class _Loads:
    """A route for each order, and an option for each operation, also on routes not taken."""

    def __init__(self, a: Arrays, relaxation: Relaxation, seed: int) -> None:
        self._a, self._random = a, np.random.default_rng(seed)
        weights, shares = relaxation
        self._price = (weights / weights.max())[a.option_machine] * a.option_time
        self._option = np.lexsort((self._price, -shares, a.option_operation))[a.first_option[:-1]]
        taken = np.add.reduceat(shares, a.first_option[a.first_operation[:-1]])
        price = np.add.reduceat(self._price[self._option], a.first_operation[:-1])
        self._route = np.lexsort((price, -taken, a.route_order))[a.first_route[:-1]]
        self._penalty = np.ones(len(weights))
        self._free_at = np.zeros(len(self._option), np.int64)
        self._order_free_at = np.zeros(len(self._route), np.int64)
        self._steps = self._target = 0
        self._take_routes()

    @property
    def plan(self) -> Ints:
        """Order after order: the sequence does not matter."""
        return self._option[self._operations]

    def step(self, target: int) -> None:
        """Relieve one machine that is above the target."""
        self._steps, self._target = self._steps + 1, target
        over = np.flatnonzero(self.load > target)
        machine = int(over[self._random.integers(len(over))])
        has_routes = len(self._a.route_order) > len(self._route)
        if has_routes and self._random.random() < _ORDER_STEPS:
            self._swap_orders(machine)
        elif not self._shift_operations(machine):
            self._penalty[self.load <= target] *= _DECAY
            self._penalty[machine] *= _GROWTH
            self._penalty = self._penalty.clip(_LEAST_PENALTY, 1e3)

    def _take_routes(self) -> None:
        a = self._a
        is_taken = np.zeros(len(a.route_order), np.bool_)
        is_taken[self._route] = True
        self._operations = np.flatnonzero(is_taken[a.operation_route])
        self._open = np.flatnonzero(is_taken[a.operation_route[a.option_operation]])
        self.load = np.zeros(a.first_machine[-1], np.int64)
        np.add.at(self.load, a.option_machine[self.plan], a.option_time[self.plan])

    def _change(self, machines: Ints | int, ticks: Ints | Floats) -> Floats:
        """What more work on these machines adds to the penalties."""
        over = self.load[machines] - self._target
        change: Floats = self._penalty[machines] * (
            np.maximum(over + ticks, 0) - np.maximum(over, 0)
        )
        return change

    def _shift_operations(self, machine: int) -> bool:
        """Move an operation away, and perhaps one from where it goes. Says whether that gained."""
        a = self._a
        operation = a.option_operation[self._open]
        may_move = (self._option[operation] != self._open) & (
            self._free_at[operation] <= self._steps
        )
        new, old = self._open[may_move], self._option[operation[may_move]]
        source, goal = a.option_machine[old], a.option_machine[new]
        leaves, comes = a.option_time[old], a.option_time[new]
        dearer = self._price[new] - self._price[old]
        first = self._random.permutation(np.flatnonzero(source == machine))
        if not len(first):
            return False
        alone = dearer[first] + self._change(machine, -leaves[first])
        alone += self._change(goal[first], comes[first])

        one, two = _followers(first, source, goal, len(self.load))
        is_swap = goal[two] == machine
        both = dearer[one] + dearer[two] + self._change(goal[one], comes[one] - leaves[two])
        both += self._change(machine, is_swap * comes[two] - leaves[one])
        both += self._change(goal[two], ~is_swap * comes[two])

        changes = np.concatenate([alone, both])
        best = int(changes.argmin())
        pair = best - len(first)
        if changes[best] > 1e-9:
            return False
        for move in [first[best]] if pair < 0 else [one[pair], two[pair]]:
            self.load[source[move]] -= leaves[move]
            self.load[goal[move]] += comes[move]
            self._option[a.option_operation[new[move]]] = new[move]
            self._free_at[a.option_operation[new[move]]] = self._tabu_until()
        return bool(changes[best] < -1e-9)

    def _swap_orders(self, machine: int) -> None:
        """Send an order to another unit, or fetch one from there, or both, if that gains."""
        a = self._a
        home = int(np.searchsorted(a.first_machine, machine, "right")) - 1
        units = len(a.first_machine) - 1
        other = (home + int(self._random.integers(1, units))) % units
        machines = np.flatnonzero(
            np.isin(np.repeat(np.arange(units), np.diff(a.first_machine)), (home, other))
        )
        going, sent, price_sent = self._transfers(home, other, machines)
        coming, fetched, price_fetched = self._transfers(other, home, machines)
        changes = self._change(machines, sent[:, None] + fetched).sum(axis=2)
        changes += price_sent[:, None] + price_fetched
        one, two = divmod(int(changes.argmin()), len(fetched))
        if changes[one, two] < -1e-9:
            routes = np.concatenate([going[one : one + 1], coming[two : two + 1]])
            self._route[a.route_order[routes]] = routes
            self._order_free_at[a.route_order[routes]] = self._tabu_until()
            self._take_routes()

    def _transfers(self, source: int, goal: int, machines: Ints) -> tuple[Ints, Floats, Floats]:
        """Routes to `goal` for orders at `source`, and what each adds in work and in price.

        The last row of both is for moving no order.
        """
        a = self._a
        current = self._route[a.route_order]
        may_move = (a.route_unit == goal) & (a.route_unit[current] == source)
        may_move &= self._order_free_at[a.route_order] <= self._steps
        routes = self._random.permutation(np.flatnonzero(may_move))[:_ORDERS]
        work, price = np.zeros((len(routes) + 1, len(machines))), np.zeros(len(routes) + 1)
        for sign, each in (1, routes), (-1, current[routes]):
            row, operations = _ranges(a.first_operation[each], a.first_operation[each + 1])
            options = self._option[operations]
            column = np.searchsorted(machines, a.option_machine[options])
            np.add.at(work, (row, column), sign * a.option_time[options].astype(float))
            np.add.at(price, row, sign * self._price[options])
        return routes, work, price

    def _tabu_until(self) -> int:
        return self._steps + 1 + int(self._random.integers(_TENURE))


def _followers(first: Ints, source: Ints, goal: Ints, machines: int) -> tuple[Ints, Ints]:
    """The pairs of a first move and a move away from its goal."""
    counts = np.bincount(source, minlength=machines)
    first = first[counts[goal[first]].cumsum() - counts[goal[first]] < _PAIRS]
    ends = counts.cumsum()[goal[first]]
    owner, places = _ranges(ends - counts[goal[first]], ends)
    return first[owner], np.argsort(source, kind="stable")[places]


def _ranges(starts: Ints, ends: Ints) -> tuple[Ints, Ints]:
    """All numbers of these ranges, one range after another, and before them whose each is."""
    lengths = ends - starts
    owner = np.repeat(np.arange(len(starts)), lengths)
    return owner, np.arange(len(owner)) + (ends - lengths.cumsum())[owner]
