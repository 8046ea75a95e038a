"""Moves of one operation, with estimates from heads and tails. None can close a cycle."""

from typing import Any, NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.randomness import State, uniform
from ...core.shop import Ints
from ...core.timing import Rules, first_fit
from .graph import UNPLACED, Graph, start_behind
from .network import Network

# The size of the table of tabu pairs.
PAIRS = 2**14
# A tabu move is taken only if there is no other.
_TABU = 2.0**70


class Memory(NamedTuple):
    """What is tabu, and what else decides between moves.

    Attributes:
        option_until: The iteration until which an operation may not return to the option.
        pair_until: The same for one operation to come before another, by `pair`.
        price: By machine, what a move pays for adding work there.
    """

    option_until: Ints
    pair_until: Ints
    price: NDArray[np.float64]
    random: State


class Aim(NamedTuple):
    """The iteration, the longest path's length, and the length below which nothing is tabu."""

    now: int
    length: int
    record: int


class Move(NamedTuple):
    """The slot counts with the operation taken out. Of two moves, the lower score is better."""

    score: float
    operation: Any
    option: Any
    slot: Any


@inner
def pair(first: Any, second: Any) -> Any:
    """A hash, since a table of all pairs would outgrow the memory."""
    return np.uint64((np.int64(first) * 1021 + np.int64(second) * 7) & (PAIRS - 1))


@inner
def _score(random: State, aim: Aim, estimate: int, added: float, is_tabu: bool) -> float:
    """Chance breaks the ties."""
    if is_tabu and estimate >= aim.record:
        return _TABU * (1 + uniform(random))
    return estimate - aim.length + added + 0.5 * uniform(random)


@inner
def to_other_machines(
    net: Network, rules: Rules, g: Graph, memory: Memory, aim: Aim, v: Any, best: Move
) -> tuple[Move, int]:
    """Mastrolilli and Gambardella's insertions. Give the best move so far, and the work done."""
    ready, rest, own = g.end[net.before[v]], g.tail[net.after[v]], g.option[v]
    work, saved = 0, 0.0
    if g.slot[v]:
        saved = memory.price[net.option_machine[own]] * g.time[v]
    for option in range(net.first_option[v], net.first_option[v + 1]):
        machine, time = net.option_machine[option], net.option_time[option]
        added = memory.price[machine] * time - saved
        work += 1
        if ready + time + rest - aim.length + added >= best.score or option == own:
            continue
        if not net.allowed[option] and own != UNPLACED:
            continue
        is_tabu = memory.option_until[option] > aim.now
        # Those that end by the time that it is ready gain nothing from coming after it.
        slot, high = np.int64(g.front[machine]), np.int64(g.back[machine])
        while slot < high:
            middle = (slot + high) >> 1
            if g.end[g.queue[np.uint64(middle)]] <= ready:
                slot = middle + 1
            else:
                high = middle
        while True:
            u, w = g.queue[np.uint64(slot - 1)], g.queue[np.uint64(slot)]
            start, then = max(ready, g.end[u]), max(rest, g.tail[w])
            if not time:
                start, then = ready, rest
            elif rules.apply:
                start = max(ready, g.end[u] + rules.setup[rules.into[option] + g.family[u]])
                start = first_fit(rules, np.int64(option), time, start)
                then = max(rest, g.tail[w] + rules.setup[g.into[w] + rules.family[option]])
            estimate = start + time + then
            if estimate - aim.length + added < best.score:
                score = _score(memory.random, aim, estimate, added, is_tabu)
                if score < best.score:
                    best = Move(score, np.int64(v), np.int64(option), slot)
            work += 4
            if g.tail[w] <= rest or not time:
                break
            slot += 1
    return best, work


@inner
def along_machine(
    net: Network, rules: Rules, g: Graph, memory: Memory, aim: Aim,
    v: Any, step: int, least: int, best: Move,
) -> tuple[Move, int]:  # fmt: skip
    """Let `v` pass `least` or more neighbours, with Balas and Vazacopoulos's estimates.

    The names are for a step of 1, to later slots. With -1, heads and tails change roles.
    """
    heads, tails, before, after = g.end, g.tail, net.before, net.after
    if step < 0:
        heads, tails, before, after = g.tail, g.end, net.after, net.before
    nothing, slot, successor = np.uint32(len(g.end) - 1), np.int64(g.slot[v]), after[v]
    ready, rest = heads[before[v]], tails[successor]
    last, due = g.queue[np.uint64(slot - step)], aim.length - 1
    free, longest, is_tabu, passed = heads[last], ready + rest, False, 0
    while True:
        slot += step
        u = g.queue[np.uint64(slot)]
        if u in (nothing, successor):
            break
        # Unless the heads or the tails rule it out, `u` may be waiting for the successor.
        if (
            successor < len(before)
            and tails[u] <= rest - g.time[successor]
            and heads[u] - g.time[u] >= heads[successor]
        ):
            break
        passed += 1
        free = start_behind(rules, g, last, u, heads[before[u]], free, step, due) + g.time[u]
        longest, last = max(longest, free + tails[after[u]]), u
        is_tabu |= memory.pair_until[pair(u, v) if step > 0 else pair(v, u)] > aim.now
        if longest - aim.length >= best.score:
            break
        if passed >= least:
            w = g.queue[np.uint64(slot + step)]
            start, then = start_behind(rules, g, u, v, ready, free, step, due), tails[w]
            if rules.apply:
                first, second = (v, w) if step > 0 else (w, v)
                then += rules.setup[g.into[second] + g.family[first]]
            estimate = max(longest, start + g.time[v] + max(rest, then))
            if estimate - aim.length < best.score:
                score = _score(memory.random, aim, estimate, 0.0, is_tabu)
                if score < best.score:
                    best = Move(score, np.int64(v), g.option[v], slot)
            if tails[w] <= rest and not rules.apply:
                break
    return best, 3 * passed
