"""Branch on when orders end, for a unit in which each order has a single operation.

Many sets of such orders can go first at no cost, and a sweep would have to list them all.
"""

from collections.abc import Callable
from dataclasses import dataclass, field
from heapq import heappop, heappush
from math import prod, sqrt
from threading import Lock

import numpy as np

from ...core.shop import Ints
from .context import UNBOUNDED, Context
from .end_prices import Choices, better_prices
from .end_table import EndTable, Windows, fix, make_table
from .pricing import Floats, Pace

# In what a tick's delay costs. A node's steps are shorter the less of a gap it has left.
_ROOT_PACES = Pace(1500, 0.5, 0.01, 0.97, 0.1), Pace(3000, 0.05, 0.001, 0.97, 0.1)
_PACE = Pace(800, 0.2, 0.003, 0.98, 0.06)
_PROBES = 2
_OPEN_BYTES, _ROW_BYTES = 256 * 2**20, 1600
# A node takes about as long as this many moves of a sweep.
_MOVES = 10_000
# After so many nodes, it settles for the bound that it has reached.
_NODES_PER_TARGET = 20


@dataclass(order=True)
class _Node:
    """The root has no choices until it is priced."""

    bound: int
    windows: Windows = field(compare=False)
    prices: Floats = field(compare=False)
    choices: Choices | None = field(compare=False, default=None)


class EndTree:
    """It works like a `Sweep`, but soon lowers its target, and keeps its nodes for the next one.

    `offer` takes a schedule, and `cutoff` gives the cost from which schedules are of no use.

    Attributes:
        is_stuck: Whether it has given up for lack of memory.
    """

    def __init__(
        self, context: Context, routes: Ints,
        offer: Callable[[Ints], None], cutoff: Callable[[], int],
    ) -> None:  # fmt: skip
        self._context, self._offer, self._cutoff = context, offer, cutoff
        self._table = table = make_table(context, routes)
        prices = np.zeros((len(table.size), table.cost.shape[1]), np.float32)
        self._open = [_Node(0, table.whole, prices)]
        self._busy: list[_Node] = []
        self._lock, self._gain = Lock(), np.full(len(routes), np.nan)
        self.target, self.moves, self.is_stuck = 0, 0, False

    @property
    def is_over(self) -> bool:
        """Whether every node's bound has reached the target."""
        with self._lock:
            return all(node.bound >= self.target for node in (*self._open[:1], *self._busy))

    def aim_at(self, target: int) -> None:
        """Set a target that is not above the cutoff."""
        with self._lock:
            self.target, self.moves = min(target, self._cutoff()), 0

    def aim_below(self, target: int) -> None:
        """Lower the target."""
        with self._lock:
            self.target = min(self.target, target)

    def step(self, random: np.random.Generator) -> bool:
        """Expand the node of least bound, or say that none is waiting."""
        with self._lock:
            if not self._open:
                return not self._busy
            node = heappop(self._open)
            self._busy.append(node)
        children = self._children(node) if node.bound < self._cutoff() else []
        self.aim_below(self._cutoff())
        with self._lock:
            self._busy = [other for other in self._busy if other is not node]
            for child in children:
                heappush(self._open, child)
            self.moves += _MOVES
            self.is_stuck |= len(self._open) * self._node_bytes > _OPEN_BYTES
            if self.is_stuck or self.moves >= _NODES_PER_TARGET * _MOVES:
                left = (*self._open[:1], *self._busy)
                self.target = min([self.target, *(other.bound for other in left)])
        return True

    @property
    def _node_bytes(self) -> int:
        table = self._table
        return int(4 * len(table.size) * table.cost.shape[1] + _ROW_BYTES * len(table.order))

    def _children(self, node: _Node) -> list[_Node]:
        """Nodes that hold all of this one's schedules below the cutoff."""
        if node.choices is None:
            nodes = [node]
            for pace in _ROOT_PACES:
                nodes = nodes and self._priced(nodes[0], pace)
            return nodes
        if not (splits := self._splits(node, node.choices)):
            rows = np.flatnonzero(node.windows.first < node.windows.stop)
            self._round(rows, node.windows.first[rows])
            return []
        self._round(node.choices.row[-1], node.choices.end[-1])
        best, best_gain = [node], -1.0
        for order, sides, promise in splits:
            gap = self._cutoff() - node.bound
            children = (_Node(node.bound, windows, node.prices) for windows in sides)
            left = [each for child in children for each in self._priced(child, self._pace(gap))]
            if len(left) < 2:
                return left
            gain = sqrt(prod(max(each.bound - node.bound, gap / 100) for each in left))
            self._gain[order] = np.nanmean([self._gain[order], gain / promise])
            if gain > best_gain:
                best, best_gain = left, gain
        return best

    def _pace(self, gap: int) -> Pace:
        share = min(1, max(gap, 1) / self._context.grid.operation_cost)
        return _PACE._replace(first=_PACE.first * share**0.5, last=_PACE.last * share**0.7)

    def _priced(self, node: _Node, pace: Pace) -> list[_Node]:
        """The node with a new bound and narrower windows, unless that rules it out."""
        grid, table = self._context.grid, self._table
        tick = grid.quantum * grid.slot_quanta / (1 << grid.shift)
        pace = pace._replace(first=pace.first * tick, last=pace.last * tick)
        if not (before := fix(table, node.windows, node.prices, self._cutoff())):
            return []
        prices, choices = better_prices(table, before[1], node.prices, pace, self._context.stop)
        if not (after := fix(table, before[1], prices, self._cutoff())):
            return []
        return [_Node(max(node.bound, before[0], after[0]), after[1], prices, choices)]

    def _splits(self, node: _Node, choices: Choices) -> list[tuple[int, list[Windows], float]]:
        """Orders whose cost varies most, each with two sides that cover its ends."""
        table, (first, stop) = self._table, node.windows
        costs = table.cost[choices.row, choices.end].astype(float)
        promise = costs.std(axis=0) + 1e-3 * self._context.grid.scale * (
            choices.end.std(axis=0) + 1
        )
        known = self._gain[~np.isnan(self._gain)]
        rank = promise * np.where(np.isnan(self._gain), known.max(initial=1e-9), self._gain)
        is_split = np.add.reduceat(stop - first, table.first_row[:-1]) > 1
        orders = np.flatnonzero(is_split)[np.argsort(-rank[is_split])[:_PROBES]]
        return [
            (each, _sides(table, node.windows, each, choices), promise[each]) for each in orders
        ]

    def _round(self, rows: Ints, ends: Ints) -> None:
        """Start the orders in this sequence and in these pools, each as soon as it can.

        If the ends are those of a schedule, this one is no later.
        """
        table = self._table
        free = [np.zeros(size, np.int64) for size in table.size]
        plan = []
        for row in rows[np.argsort(ends - table.time[rows], kind="stable")]:
            own, time = free[table.pool[row]], table.time[row]
            machine = int(own.argmin())
            soonest = own[machine] + time if time else 0
            open_ends = np.flatnonzero(table.cost[row, soonest:] < UNBOUNDED)
            if not len(open_ends):
                return
            own[machine] = soonest + open_ends[0] if time else own[machine]
            plan.append(table.options[row][machine])
        self._offer(np.array(plan))


def _sides(table: EndTable, windows: Windows, order: int, choices: Choices) -> list[Windows]:
    """Split by pool where the order wavered between pools, and else into cheap and dear ends."""
    first, stop = windows
    rows = np.flatnonzero((table.order == order) & (first < stop))
    one, other = Windows(first, stop.copy()), Windows(first.copy(), stop)
    chosen, ends = choices.row[:, order], choices.end[:, order]
    if len(rows) > 1 and (ends.min() == ends.max() or chosen.min() < chosen.max()):
        favourite = rows[np.bincount(chosen, minlength=len(first))[rows].argmax()]
        one.stop[rows[rows != favourite]] = first[rows[rows != favourite]]
        other.first[favourite] = stop[favourite]
        return [one, other]
    costs = table.cost[chosen, ends]
    is_early = costs <= costs.mean() if costs.min() < costs.max() else ends <= ends.mean()
    early, late = ends.max(where=is_early, initial=0), ends.min(where=~is_early, initial=ends.max())
    middle = np.clip((early + late + 1) // 2, first[rows].min() + 1, stop[rows].max() - 1)
    one.stop[rows] = other.first[rows] = np.clip(middle, first[rows], stop[rows])
    return [one, other]
