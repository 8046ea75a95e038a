"""A critical path, and the best move of an operation on it."""

from math import inf
from typing import Any

from ...core.kernel import inner
from ...core.randomness import uniform
from ...core.timing import Rules
from .graph import Graph
from .moves import Aim, Memory, Move, along_machine, to_other_machines
from .network import Network, Nodes

# From deeper within a block, moves are left out, as their cost grows with its length squared.
_FARTHEST = 50


@inner
def trace(net: Network, rules: Rules, g: Graph, memory: Memory, path: Nodes, v: Any) -> int:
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
def best_move(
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
            # A set-up or a stop can make any slot better.
            if (least and at in (low, high)) or (rules.apply and g.slot[v]):
                least = 1
            if 0 < least <= _FARTHEST:
                best, done = along_machine(net, rules, g, memory, aim, v, step, least, best)
                work += done
    return best, work
