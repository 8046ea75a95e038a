"""Branch and bound on which unit makes which order, best bound first."""

from dataclasses import dataclass, field
from heapq import heappop, heappush
from threading import Lock

import numpy as np

from ...core.shop import Ints
from ...core.subproblem import Subproblem
from ...core.symmetry import twin_units
from .context import UNBOUNDED, Context
from .loads import Load, Loads
from .pricing import Floats, Pace, Priced

_ROOT_PACE = Pace(96, 0.5, 0.03, 0.9, 0.2)
_NODE_PACE = Pace(48, 0.2, 0.02)
# The root is priced again while a round closes this share of the gap, or of a tenth of the bound.
_ROOT_GAIN = 0.03
_MAX_ROOT_STEPS = 1500
_STEPS_BETWEEN_PLUNGES = 20
# A leaf yields its turn before it searches wider than this, and then at each larger width.
_LEAF_WIDTH = 512
# With this many bytes in open nodes, the search goes depth first and opens no more.
_OPEN_BYTES = 256 * 2**20
_NODE_BYTES = 400


@dataclass(order=True)
class Node:
    """The plans that use only `routes`. `multipliers` is its parent's key, or None at the root.

    A leaf may have to wait until the target of one of its loads is decided.
    """

    bound: int
    routes: Ints = field(compare=False)
    multipliers: object = field(compare=False)
    width: int = field(compare=False, default=_LEAF_WIDTH)
    waits_for: Load | None = field(compare=False, default=None)


class Tree:
    """Every plan below the cutoff, or a mirror image, belongs to an open, busy or waiting node.

    Attributes:
        root_bound: None until the root's first round of pricing has ended.
    """

    def __init__(self, context: Context, loads: Loads) -> None:
        self._context, self._loads = context, loads
        routes = np.arange(len(context.arrays.route_order))
        self._kinds = unit_kinds(context.incumbent.subproblem)
        self._open = [Node(0, routes, None)]
        self._max_open = _OPEN_BYTES // (_NODE_BYTES + routes.nbytes)
        self._busy: dict[int, list[Node]] = {}
        self._waiting: list[Node] = []
        # The least bound of the leaves that cannot be settled, as for lack of memory.
        self._given_up = UNBOUNDED
        self._lock = Lock()
        self._root_pace, self._steps = _ROOT_PACE, 0
        self.root_bound: int | None = None

    @property
    def exhausted(self) -> bool:
        """Whether no node is left to work on."""
        with self._lock:
            return not (self._open or self._busy or self._waiting)

    def step(self, random: np.random.Generator) -> bool:
        """Work on a load's target or else on the node of least bound, if there is any."""
        for leaf in self._still_waiting():
            if (load := leaf.waits_for) and load.climb(random):
                self._loads.offer(self._loads.of(leaf.routes))
                return True
        return self._step_down()

    def _still_waiting(self) -> list[Node]:
        """Open the leaves whose load's target is decided, and give the others."""
        with self._lock:
            waiting, self._waiting = self._waiting, []
            for leaf in waiting:
                if leaf.waits_for and leaf.waits_for.is_climbing:
                    self._waiting.append(leaf)
                else:
                    leaf.waits_for = None
                    heappush(self._open, leaf)
            return list(self._waiting)

    def _step_down(self) -> bool:
        """Expand the node of least bound. Now and then, follow it down to a leaf."""
        with self._lock:
            if not self._open:
                return False
            stack = [heappop(self._open)]
            self._busy[id(stack)] = stack
            self._steps += stack[0].multipliers is not None
            plunge = self._steps % _STEPS_BETWEEN_PLUNGES == 0
        while stack:
            node = stack[-1]
            children = self._expand(node) if node.bound < self._context.cutoff else []
            with self._lock:
                stack[-1:] = [child for child in children if not child.waits_for]
                self._waiting += [child for child in children if child.waits_for]
                self._release(stack, plunge and bool(children) and children[0] is not node)
                busy = (node for other in self._busy.values() for node in other)
                bounds = (node.bound for node in (*self._open[:1], *busy, *self._waiting))
                self._context.claim(min(self._given_up, min(bounds, default=UNBOUNDED)))
        return True

    def _release(self, stack: list[Node], keep_last: bool) -> None:
        """Hand a worker's nodes to all, while there is room for them."""
        stopped = self._context.stop[0]
        while (len(stack) > keep_last and len(self._open) < self._max_open) or (stopped and stack):
            heappush(self._open, stack.pop(0))
        if not stack:
            del self._busy[id(stack)]

    def _expand(self, node: Node) -> list[Node]:
        """The nodes that take this one's place, the most promising last."""
        context, orders = self._context, len(self._context.arrays.release)
        routes = context.within_limits(node.routes)
        if not len(routes):
            return []
        multipliers = context.recall(node.multipliers)
        multipliers = context.first_multipliers if multipliers is None else multipliers
        if node.multipliers is None:
            priced = self._price_root(node, routes)
            if priced is None:
                return [node]
        elif len(routes) == orders:
            return self._search_leaf(node, routes, multipliers)
        else:
            priced = context.price(routes, multipliers, _NODE_PACE)
        bounds = route_bounds(context, routes, priced)
        hopeful = bounds < context.cutoff
        if not hopeful.any():
            return []
        routes, bounds, key = routes[hopeful], np.maximum(bounds[hopeful], node.bound), object()
        context.remember(key, priced.multipliers)
        if len(routes) == orders:
            return [Node(int(bounds.min()), routes, key)]
        route = least_decided(context, routes, priced.share[hopeful])
        own = context.arrays.route_order[routes] == context.arrays.route_order[route]
        elsewhere = own & ~np.isin(routes, with_twins(context, self._kinds, routes, route))
        return [
            Node(int(bounds[branch].min()), routes[branch | ~own], key)
            for branch in (elsewhere, routes == route)
            if branch.any()
        ]

    def _price_root(self, node: Node, routes: Ints) -> Priced | None:
        """One round, longer and finer than the last. None while rounds close much of the gap."""
        context, pace = self._context, self._root_pace
        priced = context.price(routes, context.first_multipliers, pace)
        gain = priced.bound - node.bound
        context.first_multipliers = priced.multipliers
        self.root_bound = node.bound = max(node.bound, priced.bound)
        gap = min(context.cutoff - node.bound, max(node.bound, 0) // 10 + 1)
        if gap <= 0 or gain <= _ROOT_GAIN * gap or pace.steps >= _MAX_ROOT_STEPS:
            return priced
        self._root_pace = Pace(pace.steps * 2, pace.first * 0.75, pace.last * 0.6, 0.95, 0.15)
        return None

    def _search_leaf(self, node: Node, routes: Ints, multipliers: Floats) -> list[Node]:
        """Search the units, the least searched first, each only below what the others leave it."""
        context, loads = self._context, self._loads.of(routes)
        while True:
            # Other threads improve loads too, so read first and offer afterwards.
            lowers = {load: load.lower for load in loads}
            lower, unsolved = sum(lowers.values()), [load for load in loads if not load.solved]
            self._loads.offer(loads)
            if lower >= context.cutoff:
                return []
            if not unsolved:
                # On rounded times, the best schedule may miss a deadline in the real ones.
                return self._give_up(sum(load.cost for load in loads))
            load = min(unsolved, key=lambda load: (load.exhausted, load.width, load.operations))
            if context.stop[0] or load.width > node.width or load.is_climbing:
                node.bound, node.width = max(node.bound, lower), load.width
                node.waits_for = load if load.is_climbing else None
                return [node]
            room = context.cutoff - lower + lowers[load]
            if not load.width:
                load.price(multipliers, room)
            elif load.exhausted:
                return self._give_up(max(node.bound, lower))
            else:
                load.deepen(room)

    def _give_up(self, bound: int) -> list[Node]:
        """Drop a leaf, but keep its bound unless that rules it out."""
        with self._lock:
            if bound < self._context.cutoff:
                self._given_up = min(self._given_up, bound)
        return []


def route_bounds(context: Context, routes: Ints, priced: Priced) -> Ints:
    """The bound, at the same multipliers, if an order must take each route and not its cheapest."""
    first, order = context.groups(routes)
    return priced.bound + priced.route_cost - np.minimum.reduceat(priced.route_cost, first)[order]


def least_decided(context: Context, routes: Ints, share: Floats) -> int:
    """The favourite route of the order whose choice is most in doubt, long orders first."""
    grid = context.grid
    first, order = context.groups(routes)
    favourite = np.maximum.reduceat(share, first)[order]
    begin, pressure = grid.first_operation[routes], grid.ends.tardy[routes] + grid.ends.late[routes]
    length = grid.tail[begin] + (1.0 * pressure + (not grid.tail.any())) * grid.time_tail[begin] + 1
    candidate = (share == favourite) & (np.bincount(order)[order] > 1)
    return int(routes[np.where(candidate, (1.02 - favourite) * length, -np.inf).argmax()])


def unit_kinds(subproblem: Subproblem) -> Ints:
    """Number the units so that only twins get the same number."""
    kinds = np.arange(len(subproblem.shop.instance.units))
    for twins in twin_units(subproblem):
        kinds[twins] = twins[0]
    return kinds


def with_twins(context: Context, kinds: Ints, routes: Ints, route: int) -> Ints:
    """The route, and its order's routes at identical units that are open to the same orders.

    A plan that takes one of the others has a mirror image of equal cost that takes `route`.
    """
    a = context.arrays
    orders, units = a.route_order[routes], a.route_unit[routes]
    here = orders[units == a.route_unit[route]]
    alike = routes[(orders == a.route_order[route]) & (kinds[units] == kinds[a.route_unit[route]])]
    return np.array([r for r in alike if np.array_equal(orders[units == a.route_unit[r]], here)])
