"""The memory of a search over one unit's states.

A state is a smaller problem of the same kind, kept in one row: for each order the end of the
options open to its next operation (or DONE), then each order's ready time, each machine's free
time, and the cost so far.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.shop import Ints
from .cost_to_go import CostToGo

DONE = -1
# Columns of a move: its bound, the state it starts from, and who takes which option.
BOUND, PARENT, ORDER, OPTION = range(4)
BUCKETS = 512


class Level(NamedTuple):
    """Kept states, and the moves from them to the next level."""

    states: Ints
    moves: Ints


class Space(NamedTuple):
    """The levels, and what is known of the state that was last assessed.

    Attributes:
        even, odd: The levels take turns in these.
        trail: By level and state, the parent and option that led to it.
        ranking: The moves, best first.
        heads, links: A hash table of the level's states by progress.
        shares: Each order's share of the state's priced bound, then that bound.
        starts, onward: By row of an open option, its soonest start and its cost to go from then.
        needed: When the state first needs each machine.
        ended: With set-ups, when the next operation on each machine can end at the soonest.
    """

    even: Level
    odd: Level
    trail: NDArray[np.int32]
    ranking: Ints
    buckets: Ints
    heads: Ints
    links: Ints
    shares: Ints
    starts: Ints
    onward: Ints
    needed: Ints
    ended: Ints


def bytes_per_width(orders: int, machines: int, operations: int, has_setups: bool) -> int:
    """The memory of a `Space`, divided by its width."""
    columns = 2 * orders + machines + 2 + has_setups * (orders + machines)
    return 32 * columns + 144 * orders + 16 * operations


def make_space(to_go: CostToGo, columns: int, levels: int, width: int) -> Space:
    """Room for so many states on a level, and for those that declining a machine adds."""
    orders, machines = len(to_go.routes), len(to_go.unused)
    room = 2 * width + 16 + to_go.has_setups * machines

    def ints(*shape: int) -> Ints:
        return np.empty(shape, np.int64)

    return Space(
        even=Level(ints(room, columns), ints(room * orders, 4)),
        odd=Level(ints(room, columns), ints(room * orders, 4)),
        trail=np.empty((levels, room, 2), np.int32),
        ranking=ints(room * orders),
        buckets=ints(BUCKETS + 1),
        heads=ints(1 << (2 * width).bit_length()),
        links=ints(room),
        shares=ints(orders + 1),
        starts=ints(len(to_go.by_option)),
        onward=ints(len(to_go.by_option)),
        needed=ints(machines),
        ended=ints(machines),
    )
