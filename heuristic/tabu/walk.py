"""The tabu search on one unit."""

from math import inf
from typing import Any, NamedTuple

import numpy as np

from ...core.kernel import inner, kernel
from ...core.shop import NEVER, Ints
from ...core.timing import Rules
from ..randomness import below, uniform
from .graph import UNPLACED, Graph, find_heads, find_tails, link, reorder, unlink
from .moves import Aim, Memory, Move, along_machine, pair, to_other_machines
from .network import Network, Nodes

# Places in `Trail.counts`.
NOW, SIZE, ORDERS, WAITING, VALUE, WORK, IMPROVED = range(7)
_REPRICE = 64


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
        thrift: What a move pays for adding work to a machine that is never idle.
    """

    patience: int
    option_tenure: int
    pair_tenure: int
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
    counts[NOW] += 1000  # Nothing is tabu any more.
    counts[IMPROVED] = counts[NOW]


@inner
def _value(net: Network, g: Graph, trail: Trail) -> int:
    cost = overrun = 0
    for final in trail.finals[: trail.counts[ORDERS]]:
        cost = max(cost, g.end[final] + net.offset[net.after[final]])
        overrun = max(overrun, g.end[final] - net.deadline[net.after[final]])
    return net.ceiling + overrun if overrun else cost


@inner
def _finish(net: Network, g: Graph, memory: Memory, trail: Trail) -> tuple[Any, int]:
    """The end of a longest path, and its length.

    A deadline becomes a tail, such that the length is below the best value only if the schedule
    is better and in time.
    """
    target = min(trail.counts[VALUE] - 1, net.ceiling)
    last, length, ties = trail.finals[0], -NEVER, 0
    for final in trail.finals[: trail.counts[ORDERS]]:
        route = net.after[final]
        g.tail[route] = max(net.offset[route], target - net.deadline[route])
        own = g.end[final] + g.tail[route]
        if own >= length:
            ties = 1 if own > length else ties + 1
            if ties == 1 or not below(memory.random, ties):
                last, length = final, own
    return last, length


@inner
def _trace(net: Network, rules: Rules, g: Graph, memory: Memory, path: Nodes, v: Any) -> int:
    """Follow what each operation waited for, and give the number of operations on the way."""
    count = 0
    while v < len(net.before):
        path[count], u = v, g.previous[v]
        count += 1
        lead = g.end[u] - g.end[net.before[v]]
        if rules.apply and g.slot[v]:
            lead += rules.setup[g.into[v] + g.family[u]]
        if u < len(net.before) and (lead > 0 or (lead == 0 and uniform(memory.random) < 0.5)):
            v = u
        else:
            v = net.before[v]
    return count


@inner
def _best_move(
    net: Network, rules: Rules, g: Graph, memory: Memory, aim: Aim, path: Nodes, count: int
) -> tuple[Move, int]:
    """Within a block of the path, only a move from or past one of its ends can shorten it."""
    best, work, low, high = Move(inf, -1, -1, -1), 0, 0, -1
    for at in range(count):
        if at > high:
            low = high = at
            while high + 1 < count and g.previous[path[high]] == path[high + 1]:
                high += 1
        v = path[at]
        best, done = to_other_machines(net, rules, g, memory, aim, v, best)
        work += done
        for step in range(-1, 2, 2):
            least = at - low if step > 0 else high - at
            if least or (rules.apply and g.slot[v]):
                if at in (low, high) or rules.apply:
                    least = 1
                best, done = along_machine(net, rules, g, memory, aim, v, step, least, best)
                work += done
    return best, work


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
        find_heads(net, rules, g, low, size)
        value = NEVER if counts[WAITING] else _value(net, g, trail)
        if value <= counts[VALUE] and not counts[WAITING]:
            load = 0
            for own in g.load:
                load += own
            if value < counts[VALUE]:
                counts[IMPROVED], high = now, size - 1
            if value < counts[VALUE] or load < counts[WORK]:
                counts[VALUE], counts[WORK] = value, load
                for rank in range(size):
                    v = g.order[rank]
                    trail.plan[rank], trail.ends[rank] = g.option[v], g.end[v]
        counts[NOW] = now
        is_over = now - counts[IMPROVED] >= style.patience and not counts[WAITING]
        if is_over or work <= 0:
            return is_over
        last, length = _finish(net, g, memory, trail)
        find_tails(net, rules, g, size - 1 if rules.apply else high, length)
        if now % _REPRICE == 0 or counts[VALUE] == NEVER or now == counts[IMPROVED]:
            busiest = 1
            for own in g.load:
                busiest = max(busiest, own)
            for machine in range(len(g.load)):
                memory.price[machine] = style.thrift * (g.load[machine] / busiest) ** 2
        if counts[WAITING]:
            counts[WAITING] -= 1
            count, trail.path[0] = 1, trail.waiting[counts[WAITING]]
        else:
            count = _trace(net, rules, g, memory, trail.path, last)
        aim = Aim(now, length, counts[VALUE])
        move, done = _best_move(net, rules, g, memory, aim, trail.path, count)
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
