"""Refute a target for one unit, in a search that drops no state.

Where a level grows too wide, it is split into two bundles of states that are alike. One waits, and
any thread may take it up. Each bundle gets a panel of its own.
"""

from collections.abc import Callable
from dataclasses import dataclass
from math import inf
from threading import Lock

import numpy as np

from ...core.shop import Ints
from .context import Context
from .cost_to_go import CostToGo
from .grid import Grid
from .lanes import Lanes
from .pricing import Floats
from .sequencing import Front, Search
from .space import DONE, PARENT

_WIDTH = 50_000
# A lane is priced anew after so many moves. A new panel begins with several.
_MOVES_PER_LANE, _FIRST_LANES = 3_000, 12
# The first moves are made without a panel, which does not pay in a small search.
_HEAD_START = 10_000
_WAITING_BYTES = 2**29
# A bundle pauses after so many moves, so that other searches get their share of the time.
_MOVES_PER_STEP = 300_000


@dataclass
class _Bundle:
    """A search that has begun, and after how many moves its next lane is `due`."""

    search: Search
    lanes: Lanes
    due: int


class Sweep:
    """Any number of threads may call `step`. `offer` takes each bundle's best schedule.

    Attributes:
        target: Once the sweep `is_over`, no schedule costs less than this and than those
            that were offered.
        moves: The work done.
        most_moves: After so many it gives up, by lowering its target to 0.
    """

    def __init__(
        self, context: Context, to_go: CostToGo, root: Front, multipliers: Floats, target: int,
        max_width: int, offer: Callable[[Ints], None],
    ) -> None:  # fmt: skip
        self._context, self._to_go, self._offer = context, to_go, offer
        self._width = min(_WIDTH, max_width)
        self._waiting = [(root, context.rough.roughened(multipliers))]
        self._paused: list[_Bundle] = []
        self._unfinished, self._lock = 1, Lock()
        self.target, self.moves, self.most_moves = target, 0, inf

    @property
    def is_over(self) -> bool:
        """Whether every bundle has been followed to its end."""
        return not self._unfinished

    def aim_below(self, target: int) -> None:
        """Lower the target, which is safe at any time."""
        with self._lock:
            self.target = min(self.target, target)

    def step(self, random: np.random.Generator) -> bool:
        """Follow one bundle for a while, or say that none is waiting."""
        if not (bundle := self._take_bundle()):
            return False
        search, until = bundle.search, bundle.search.made + _MOVES_PER_STEP
        while search.waiting and search.made < until and self.target > 0:
            if self._context.stop[0]:
                break
            self._advance(bundle, random)
        if search.options is not None:
            self._offer(search.options)
        with self._lock:
            if search.waiting and self.target > 0:
                self._paused.append(bundle)
            else:
                self._unfinished -= 1
        return True

    def _take_bundle(self) -> _Bundle | None:
        with self._lock:
            if self._paused or not self._waiting:
                return self._paused.pop() if self._paused else None
            front, guess = self._waiting.pop()
        search = Search(self._context.grid, self._to_go, front, self._width)
        lanes = Lanes(self._context, self._to_go, guess, self.target)
        return _Bundle(search, lanes, 0 if self.moves else _HEAD_START)

    def _advance(self, bundle: _Bundle, random: np.random.Generator) -> None:
        """Renew the lanes that are due, and make moves until the next one is."""
        context, search, lanes = self._context, bundle.search, bundle.lanes
        if (made := search.made) >= bundle.due:
            count = max((made - bundle.due) // _MOVES_PER_LANE + 1, _FIRST_LANES - lanes.panel.used)
            lanes.renew(search.parents(), count, self.target, random)
            bundle.due = made + _MOVES_PER_LANE
        if search.advance(lanes.panel, self.target, bundle.due, context.stop, may_drop=False):
            self._split(search, lanes.latest)
        with self._lock:
            self.moves += search.made - made
        self.aim_below(context.cutoff if self.moves < self.most_moves else 0)

    def _split(self, search: Search, guess: Floats) -> None:
        front = search.front()
        with self._lock:
            size = sum(each.nbytes for each, _ in self._waiting)
        if len(front.moves) == 1 or size > _WAITING_BYTES:
            self.aim_below(0)
            return
        ranked = np.argsort(_likeness(self._context.grid, self._to_go, front), kind="stable")
        kept, others = np.array_split(ranked, 2)
        waiting = front.only(others), guess
        with self._lock:
            self._waiting.append(waiting)
            self._unfinished += 1
        search.keep(kept)


def _likeness(grid: Grid, to_go: CostToGo, front: Front) -> Floats:
    """Each move's place along the axis on which the orders' remaining work differs most."""
    ends = front.states[:, : len(to_go.routes)]
    work = np.where(ends == DONE, 0.0, grid.time_tail[grid.option_operation[ends - 1]])
    work -= work.mean(axis=0)
    axis = work[np.abs(work).sum(axis=1).argmax()]
    for _ in range(8):
        axis = np.einsum("s,so->o", np.einsum("so,o->s", work, axis), work)
        axis /= np.abs(axis).max() or 1
    places: Floats = np.einsum("so,o->s", work, axis)[front.moves[:, PARENT]]
    return places
