"""Sequence one unit: a breadth-first search over active schedules, bounded by slot multipliers.

Level k holds states with k operations placed. A level keeps only so many states, and the least
bound of those dropped is a bound for all of them. So one search is a beam heuristic when it drops
states and a proof when it does not.
"""

from typing import NamedTuple

import numpy as np

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from . import setup_states, states
from .cost_to_go import CostToGo
from .grid import HUGE, Grid
from .states import BOUND, DONE, OPTION, ORDER, PARENT, Level, Space, copy_state, dominates

_BUCKETS = 512
# A state is compared with at most this many others. More would prune more, but slowly.
_RIVALS = 24


class Outcome(NamedTuple):
    """`bound` holds for every schedule; `options` cost at most `cost`, which is HUGE if none."""

    bound: int
    cost: int
    options: Ints


def bytes_per_width(orders: int, machines: int, operations: int, has_setups: bool) -> int:
    """The memory that `search` takes, divided by its width."""
    columns = 2 * orders + machines + 2 + has_setups * (orders + machines)
    return 32 * columns + 144 * orders + 16 * operations


def search(grid: Grid, to_go: CostToGo, root: Ints, cutoff: int, width: int, stop: Ints) -> Outcome:
    """Look for the cheapest way to finish the root state, if there is one below `cutoff`."""
    orders, room = len(to_go.routes), 2 * width + 16 + to_go.has_setups * len(to_go.unused)
    levels = int(
        (grid.first_operation[to_go.routes + 1] - grid.option_operation[root[:orders] - 1]).sum()
    )

    def ints(*shape: int) -> Ints:
        return np.empty(shape, np.int64)

    space = Space(
        even=Level(ints(room, len(root)), ints(room * orders, 4)),
        odd=Level(ints(room, len(root)), ints(room * orders, 4)),
        trail=np.empty((levels + 1, room, 2), np.int32),
        ranking=ints(room * orders),
        buckets=ints(_BUCKETS + 1),
        heads=ints(1 << (2 * width).bit_length()),
        links=ints(room),
        shares=ints(orders + 1),
        needed=ints(len(to_go.unused)),
        ended=ints(len(to_go.unused)),
    )
    space.odd.states[0], space.odd.moves[0] = root, (-HUGE, 0, 0, DONE)
    options = ints(levels)
    bound, cost = _search(grid, to_go, space, cutoff, width, stop, options)
    return Outcome(bound, cost, options if cost < HUGE else options[:0])


@kernel
def _search(
    grid: Grid, to_go: CostToGo, space: Space, cutoff: int, width: int, stop: Ints, options: Ints
) -> tuple[int, int]:
    old, new, waiting, dropped = space.odd, space.even, 1, cutoff
    for level in range(len(options)):
        if stop[0]:
            return -HUGE, HUGE
        _best_first(old.moves, waiting, space)
        waiting, bound = _advance(grid, to_go, space, old, waiting, new, level, cutoff, width)
        old, new, dropped = new, old, min(dropped, bound)
    cost, parent = cutoff, -1
    for m in range(waiting):
        _make_move(grid, to_go, old, m, new.states[0])
        if new.states[0, -1] < cost:
            cost, parent = new.states[0, -1], old.moves[m, PARENT]
            options[-1] = old.moves[m, OPTION]
    if parent < 0:
        return dropped, HUGE
    for level in range(len(options) - 1, 0, -1):
        parent, options[level - 1] = space.trail[level, parent, 0], space.trail[level, parent, 1]
    return min(dropped, cost), cost


@inner
def _advance(
    grid: Grid, to_go: CostToGo, space: Space, old: Level, waiting: int,
    new: Level, level: int, cutoff: int, width: int,
) -> tuple[int, int]:  # fmt: skip
    """Make the best waiting moves. Return the count of new moves and the least bound dropped."""
    for bucket in range(len(space.heads)):
        space.heads[bucket] = -1
    kept = count = made = 0
    dropped, room = HUGE, len(new.states)
    for rank in range(waiting):
        m = space.ranking[rank]
        if made >= width or kept + 1 >= room:
            dropped = min(dropped, old.moves[m, BOUND])
            continue
        _make_move(grid, to_go, old, m, new.states[kept])
        before = kept
        while True:
            state = new.states[kept]
            if to_go.has_setups:
                bound, order, first = setup_states.assess(grid, to_go, space, state)
            else:
                bound, order, first = states.assess(grid, to_go, space, state)
            if bound >= cutoff or _dominated(grid, to_go, space, new.states, kept):
                break
            space.trail[level, kept, 0] = old.moves[m, PARENT]
            space.trail[level, kept, 1] = old.moves[m, OPTION]
            parent, kept = kept, kept + 1
            copy_state(state, new.states[kept])
            if to_go.has_setups:
                count = setup_states.branch(grid, to_go, space, new, parent, first, cutoff, count)
                setup_states.decline(grid, to_go, new.states[kept], first)
            else:
                count = states.branch(grid, to_go, space, new, parent, order, first, cutoff, count)
                if not states.decline(grid, to_go, new.states[kept], order, first):
                    break
            if kept + 1 >= room:
                dropped = min(dropped, bound)
                break
        made += kept > before
    return count, dropped


@inner
def _make_move(grid: Grid, to_go: CostToGo, level: Level, move: int, state: Ints) -> None:
    """Fill in the state after a move: its option starts as early as it can."""
    copy_state(level.states[level.moves[move, PARENT]], state)
    order, option = level.moves[move, ORDER], level.moves[move, OPTION]
    if option == DONE:  # The move that leads to the root.
        return
    if to_go.has_setups:
        start = setup_states.start_as_next(grid, to_go, state, order, option)
        setup_states.remember(grid, to_go, state, order, option)
    else:
        start = states.start_as_next(grid, to_go, state, order, option)
    states.place(grid, to_go, state, order, option, start)


@inner
def _dominated(grid: Grid, to_go: CostToGo, space: Space, kept: Ints, s: int) -> bool:
    """Whether a kept state dominates s. If not, list s. The hash only finds whom to compare."""
    key = 0
    for i in range(len(to_go.routes)):
        key = (key * 1000003 + kept[s, i]) & 0xFFFFFFFFFF
    for i in range(2 * len(to_go.routes) + len(to_go.unused), kept.shape[1] - 1):
        key = (key * 1000003 + (kept[s, i] & 0xFFFFFFFFFF)) & 0xFFFFFFFFFF
    bucket = (key ^ (key >> 17)) & (len(space.heads) - 1)
    rival = space.heads[bucket]
    for _ in range(_RIVALS):
        if rival < 0:
            break
        if dominates(grid, to_go, kept[rival], kept[s]):
            return True
        rival = space.links[rival]
    space.links[s], space.heads[bucket] = space.heads[bucket], s
    return False


@inner
def _best_first(moves: Ints, count: int, space: Space) -> None:
    """Rank moves by their bound, roughly, in linear time."""
    low, high, begins = HUGE, -HUGE, space.buckets
    for m in range(count):
        low, high = min(low, moves[m, BOUND]), max(high, moves[m, BOUND])
    buckets = min(_BUCKETS, 4 * count)
    scale = (buckets - 1) / (float(high) - float(low) + 1)
    for bucket in range(buckets + 1):
        begins[bucket] = 0
    for m in range(count):
        begins[int((float(moves[m, BOUND]) - float(low)) * scale) + 1] += 1
    for bucket in range(buckets):
        begins[bucket + 1] += begins[bucket]
    for m in range(count):
        bucket = int((float(moves[m, BOUND]) - float(low)) * scale)
        space.ranking[begins[bucket]] = m
        begins[bucket] += 1
