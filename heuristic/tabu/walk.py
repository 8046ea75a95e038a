"""The tabu search on one unit."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.randomness import below, uniform
from ...core.shop import NEVER, Ints
from ...core.timing import Rules
from .graph import UNPLACED, Graph, link, reorder, sweep, unlink
from .moves import Aim, Memory, Move, pair
from .network import Network, Nodes
from .path import best_move, trace

# Places in `Trail.counts`.
NOW, SIZE, ORDERS, WAITING, VALUE, WORK, IMPROVED = range(7)
# Iterations between two pricings of the machines, and more than any tenure.
_REPRICE, _AMNESTY = 64, 1000


class Trail(NamedTuple):
    """Where a walk stands between two calls, and the best that it has passed.

    Attributes:
        counts: The iteration; the unit's operations, orders and unplaced operations; and the best
            schedule's value, its work, and the iteration that first reached this value.
        finals: The last operation of each order.
        waiting: The unplaced operations, the next one last.
        path: A critical path, from its end back.
        plan, ends: The best schedule.
    """

    counts: Ints
    finals: Nodes
    waiting: Nodes
    path: Nodes
    plan: Ints
    ends: Ints


class Style(NamedTuple):
    """How to walk.

    Attributes:
        patience: The iterations without a better value after which the walk is over.
        option_tenure, pair_tenure: The fewest iterations for which a move may not be undone.
        thrift: What a move pays for adding work to the busiest machine.
    """

    patience: int
    option_tenure: float
    pair_tenure: float
    thrift: float


@kernel
def begin(net: Network, rules: Rules, g: Graph, trail: Trail, plan: Ints) -> None:
    """Start at a unit's plan, in which ~o stands for option o or a better one, in any slot."""
    nothing, orders, waiting = len(g.end) - 1, 0, 0
    for machine in range(len(g.load)):
        g.back[machine], g.load[machine], g.queue[g.front[machine]] = g.front[machine], 0, nothing
    for rank in range(len(plan)):
        option = max(plan[rank], ~plan[rank])
        v = net.option_operation[option]
        g.order[rank], g.rank[v] = v, rank
        if plan[rank] >= 0:
            link(net, rules, g, v, option, np.int64(g.back[net.option_machine[option]]))
        else:
            g.option[v], g.time[v], g.slot[v] = UNPLACED, net.option_time[option], 0
            g.previous[v] = g.next[v] = nothing
        if net.after[v] >= len(net.after):
            trail.finals[orders] = v
            orders += 1
    for rank in range(len(plan) - 1, -1, -1):
        if plan[rank] < 0:
            trail.waiting[waiting] = g.order[rank]
            waiting += 1
    counts = trail.counts
    counts[SIZE], counts[ORDERS], counts[WAITING], counts[VALUE] = len(plan), orders, waiting, NEVER
    counts[NOW] += _AMNESTY
    counts[IMPROVED] = counts[NOW]


@inner
def _record(net: Network, g: Graph, trail: Trail) -> bool:
    """Keep the schedule if it has the best value, with the least work. Say if that value is new."""
    counts, cost, overrun = trail.counts, 0, 0
    for order in range(counts[ORDERS]):
        final = trail.finals[order]
        cost = max(cost, g.end[final] + net.offset[net.after[final]])
        overrun = max(overrun, g.end[final] - net.deadline[net.after[final]])
    value, load = net.ceiling + overrun if overrun else cost, 0
    if value > counts[VALUE]:
        return False
    for machine in range(len(g.load)):
        load += g.load[machine]
    is_new: bool = value < counts[VALUE]
    if is_new or load < counts[WORK]:
        counts[VALUE], counts[WORK] = value, load
        for rank in range(counts[SIZE]):
            trail.plan[rank], trail.ends[rank] = g.option[g.order[rank]], g.end[g.order[rank]]
    return is_new


@inner
def _finish(net: Network, g: Graph, memory: Memory, trail: Trail) -> tuple[Any, int]:
    """The end of a longest path, and its length.

    A deadline becomes a tail, such that the length is below the best value only if the schedule
    is better and in time.
    """
    target = min(trail.counts[VALUE] - 1, net.ceiling)
    last, length, ties = trail.finals[0], -NEVER, 0
    for order in range(trail.counts[ORDERS]):
        final = trail.finals[order]
        route = net.after[final]
        g.tail[route] = max(net.offset[route], target - net.deadline[route])
        own = g.end[final] + g.tail[route]
        if own >= length:
            ties = 1 if own > length else ties + 1
            if ties == 1 or not below(memory.random, ties):
                last, length = final, own
    return last, length


@inner
def _reprice(load: Ints, price: NDArray[np.float64], thrift: float) -> None:
    """Many moves leave the length as it is. Then those are better that spare the busy machines."""
    busiest = 1
    for machine in range(len(load)):
        busiest = max(busiest, load[machine])
    for machine in range(len(load)):
        share = load[machine] / busiest
        price[machine] = thrift * share * share


@inner
def _forbid_return(g: Graph, memory: Memory, move: Move, now: int, style: Style) -> None:
    v, slot = move.operation, np.int64(g.slot[move.operation])
    stretch = 1 + uniform(memory.random)
    if move.option != g.option[v]:
        if g.option[v] != UNPLACED:
            memory.option_until[g.option[v]] = now + int(stretch * style.option_tenure)
        return
    until = now + int(stretch * style.pair_tenure)
    for passed in range(slot + 1, move.slot + 1):
        memory.pair_until[pair(v, g.queue[passed])] = until
    for passed in range(move.slot, slot):
        memory.pair_until[pair(g.queue[passed], v)] = until


@kernel
def walk(
    net: Network, rules: Rules, g: Graph, memory: Memory, trail: Trail, style: Style, work: int
) -> bool:
    """Go on for about so much work, and say whether the walk is over."""
    counts, size = trail.counts, trail.counts[SIZE]
    low, high, now = 0, size - 1, counts[NOW]
    while True:
        sweep(net, rules, g, low, size - low, 1, 0)
        if not counts[WAITING] and _record(net, g, trail):
            counts[IMPROVED], high = now, size - 1
        counts[NOW] = now
        is_over = now - counts[IMPROVED] >= style.patience and not counts[WAITING]
        if is_over or work <= 0:
            return is_over
        last, length = _finish(net, g, memory, trail)
        # Tails are for a finish just before the present one, so that they show a stop in the way.
        high = size - 1 if rules.apply else high
        sweep(net, rules, g, high, high + 1, -1, length - 1)
        if now % _REPRICE == 0 or counts[WAITING] or now == counts[IMPROVED]:
            _reprice(g.load, memory.price, style.thrift)
        if counts[WAITING]:
            counts[WAITING] -= 1
            count, trail.path[0] = 1, trail.waiting[counts[WAITING]]
        else:
            count = trace(net, rules, g, memory, trail.path, last)
        aim = Aim(now, length, counts[VALUE])
        move, done = best_move(net, rules, g, memory, aim, trail.path, count)
        if move.operation < 0:
            return True
        v = np.uint32(move.operation)
        _forbid_return(g, memory, move, now, style)
        left, right = g.previous[v], g.next[v]
        unlink(net, g, v)
        link(net, rules, g, v, move.option, move.slot)
        low, high = reorder(net, g, v, trail.path)
        if right < len(net.before):
            low = min(low, g.rank[right])
        if left < len(net.before):
            high = max(high, g.rank[left])
        now, work = now + 1, work - done - size - 20
