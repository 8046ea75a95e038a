"""Make the moves from one level of states to the next. Level k has k operations placed."""

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from . import setup_states, states
from .cost_to_go import CostToGo
from .grid import HUGE, Grid
from .panel import Panel, state_bound
from .space import BOUND, BUCKETS, DONE, OPTION, ORDER, PARENT, Level, Space
from .states import copy_state, dominates

# A state is compared with at most this many others. More would prune more, but slowly.
_RIVALS = 24


@kernel
def descend(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, level: int, waiting: int,
    cutoff: int, width: int, quota: int, may_drop: bool, stop: Ints,
) -> tuple[int, int, int, int]:  # fmt: skip
    """Go on to the last level, until a `quota` of moves is made, or until states would be lost.

    Return the level, its waiting moves, the moves made, and the least bound that was dropped or
    would have been. The bounds of the last level's moves are their exact costs.
    """
    dropped, made = HUGE, 0
    while True:
        old, new = (space.even, space.odd) if level & 1 else (space.odd, space.even)
        if level == len(space.trail):
            for m in range(waiting):
                _make_move(grid, to_go, old, m, new.states[0])
                old.moves[m, BOUND] = new.states[0, -1]
        if level == len(space.trail) or not waiting or made >= quota or stop[0]:
            return level, waiting, made, dropped
        if waiting > width and not may_drop:
            return level, waiting, made, -HUGE
        _best_first(old.moves, waiting, space)
        count, lost = _advance(grid, to_go, panel, space, old, waiting, new, level, cutoff, width)
        if lost < cutoff and not may_drop:
            return level, waiting, made, lost
        level, waiting, made, dropped = level + 1, count, made + waiting, min(dropped, lost)


@inner
def _advance(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, old: Level, waiting: int,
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
            if bound < cutoff and panel.used:
                bound = max(bound, state_bound(grid, to_go, panel, space, state, cutoff))
            if bound >= cutoff or _dominated(grid, to_go, space, new.states, kept):
                break
            space.trail[level, kept, 0] = old.moves[m, PARENT]
            space.trail[level, kept, 1] = old.moves[m, OPTION]
            parent, kept = kept, kept + 1
            copy_state(state, new.states[kept])
            if to_go.has_setups:
                count = setup_states.branch(
                    grid, to_go, panel, space, new, parent, first, cutoff, count
                )
                setup_states.decline(grid, to_go, new.states[kept], first)
            else:
                count = states.branch(
                    grid, to_go, panel, space, new, parent, order, first, cutoff, count
                )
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
    buckets = min(BUCKETS, 4 * count)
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
