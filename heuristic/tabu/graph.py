"""One unit's schedule as a disjunctive graph, kept in topological order."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.shop import NEVER, Arrays, Ints
from ...core.timing import Rules, first_fit
from .network import Network, Nodes

# The option of an operation that has yet to be given one.
UNPLACED = -1


class Graph(NamedTuple):
    """Arrays by node, up to `order`.

    Attributes:
        family, into: As in `Rules`.
        end: The earliest end. A route's own node ends at its release.
        tail: The longest way from the start to the finish. A route's own node has its offset.
        previous, next: The neighbours on the machine. An operation of time 0 has none.
        slot, rank: The places in `queue` and in `order`.
        order: The unit's operations, each after those that it waits for.
        queue: Machine k runs `queue[front[k]:back[k]]`, with the node for nothing at either side.
        load: By machine.
    """

    option: Ints
    time: Ints
    family: Nodes
    into: Ints
    end: Ints
    tail: Ints
    previous: Nodes
    next: Nodes
    slot: Nodes
    rank: Nodes
    marked: NDArray[np.bool_]
    order: Nodes
    queue: Nodes
    front: Nodes
    back: Nodes
    load: Ints


def empty_graph(a: Arrays, net: Network) -> Graph:
    operations, machines = len(a.operation_route), int(a.first_machine[-1])
    nodes = operations + len(a.route_order) + 1
    option, time, into, end, tail = np.zeros((5, nodes), np.int64)
    family, previous, following, slot, rank, order = np.zeros((6, nodes), np.uint32)
    end[operations:-1] = net.release
    tail[-1] = -NEVER
    room = np.bincount(a.option_machine, minlength=machines) + 2
    front = (np.cumsum(room) - room + 1).astype(np.uint32)
    return Graph(
        option, time, family, into, end, tail, previous, following, slot, rank,
        np.zeros(nodes, np.bool_), order, np.full(room.sum(), nodes - 1, np.uint32),
        front, front.copy(), np.zeros(machines, np.int64),
    )  # fmt: skip


@inner
def sweep(net: Network, rules: Rules, g: Graph, rank: int, count: int, step: int, due: int) -> None:
    """Renew so many ends from this rank on, or with a step of -1 so many tails from it back."""
    heads, on_route, on_machine = g.end, net.before, g.previous
    if step < 0:
        heads, on_route, on_machine = g.tail, net.after, g.next
    if rules.apply:
        for done in range(count):
            v = g.order[np.uint64(rank + step * done)]
            start, u = heads[on_route[v]], on_machine[v]
            if g.slot[v]:
                start = start_behind(rules, g, u, v, start, heads[u], step, due)
            heads[v] = start + g.time[v]
    else:
        for done in range(count):
            v = g.order[np.uint64(rank + step * done)]
            heads[v] = max(heads[on_route[v]], heads[on_machine[v]]) + g.time[v]


@inner
def start_behind(
    rules: Rules, g: Graph, u: Any, v: Any, ready: int, free: int, step: int, due: int
) -> int:
    """When `v` can start, once its order is `ready` and its machine is `free` of `u`.

    With a step of -1, time runs back from `due`, which says where the stops are.
    """
    if not rules.apply:
        return max(ready, free)
    if step > 0:
        start: int = max(ready, free + rules.setup[g.into[v] + g.family[u]])
        return first_fit(rules, g.option[v], int(g.time[v]), start)
    start = max(ready, free + rules.setup[g.into[u] + g.family[v]])
    return due - _last_fit(rules, rules.machine[g.option[v]], g.time[v], due - start)


@inner
def _last_fit(rules: Rules, machine: Any, time: int, end: int) -> int:
    """The last moment up to `end` at which the machine has been up for so long."""
    first = low = rules.first_stop[machine]
    stop = rules.first_stop[machine + 1]
    while low < stop:
        middle = (low + stop) >> 1
        if rules.stop_start[middle] < end:
            low = middle + 1
        else:
            stop = middle
    while stop > first and end - time < rules.stop_end[stop - 1]:
        end, stop = rules.stop_start[stop - 1], stop - 1
    return end


@inner
def unlink(net: Network, g: Graph, v: Any) -> None:
    """Take an operation off its machine."""
    if g.slot[v]:
        machine = net.option_machine[g.option[v]]
        for slot in range(g.slot[v], g.back[machine]):
            w = g.queue[slot] = g.queue[slot + 1]
            g.slot[w] = slot
        g.back[machine] -= 1
        g.load[machine] -= g.time[v]
        g.next[g.previous[v]], g.previous[g.next[v]] = g.next[v], g.previous[v]


@inner
def link(net: Network, rules: Rules, g: Graph, v: Any, option: Any, slot: Any) -> None:
    """Give an operation that is on no machine an option, and this slot if it takes time."""
    machine, time = net.option_machine[option], net.option_time[option]
    g.option[v], g.time[v] = option, time
    g.family[v], g.into[v] = rules.family[option], rules.into[option]
    g.previous[v] = g.next[v] = len(g.end) - 1
    g.slot[v] = 0
    if time:
        g.back[machine] += 1
        g.queue[g.back[machine]] = len(g.end) - 1
        for later in range(g.back[machine] - 1, slot, -1):
            w = g.queue[later] = g.queue[later - 1]
            g.slot[w] = later
        u, w = g.queue[slot - 1], g.queue[slot + 1]
        g.queue[slot] = g.next[u] = g.previous[w] = v
        g.slot[v], g.previous[v], g.next[v] = slot, u, w
        g.load[machine] += time


@inner
def reorder(net: Network, g: Graph, v: Any, spare: Nodes) -> tuple[int, int]:
    """Mend the order after `v` has moved, and give the first and last rank that this touches.

    If it now follows a later operation, it passes that one, with all between that wait for it.
    The other way is the mirror image.
    """
    nothing, begin = len(g.end) - 1, np.int64(g.rank[v])
    goal, step, on_route, on_machine = begin, 1, net.before, g.previous
    if g.previous[v] != nothing and g.rank[g.previous[v]] > begin:
        goal = np.int64(g.rank[g.previous[v]])
    elif g.next[v] != nothing and g.rank[g.next[v]] < begin:
        goal, step, on_route, on_machine = np.int64(g.rank[g.next[v]]), -1, net.after, g.next
    free, count = begin, 0
    for rank in range(begin, goal + step, step):
        w = g.order[rank]
        if w == v or g.marked[on_route[w]] or g.marked[on_machine[w]]:
            g.marked[w], spare[count] = True, w
            count += 1
        else:
            g.order[free], g.rank[w] = w, free
            free += step
    for at in range(count):
        w = spare[at]
        g.order[free], g.rank[w], g.marked[w] = w, free, False
        free += step
    return int(min(begin, goal)), int(max(begin, goal))
