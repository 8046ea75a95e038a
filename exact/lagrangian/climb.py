"""Raise one unit's bound by refuting one target after another."""

from collections.abc import Callable
from threading import Lock

import numpy as np

from ...core.shop import Ints
from .context import Context
from .end_table import fits
from .end_tree import EndTree
from .prefixes import NO_PREFIX, rest_after
from .pricing import Floats
from .sequencing import root_front
from .sweep import Sweep
from .targets import Targets

# Beside a tree on ends, ever longer sweeps try for the whole proof, which they often find sooner
# for a few orders. In moves: the tree's work before the first try, and that try's.
_BEFORE_FIRST_TRY, _FIRST_TRY = 0, 200_000
_TRY_GROWTH, _TREE_SHARE = 3, 3


class Climb:
    """Any number of threads may call `step`.

    `offer` takes a schedule, and `cutoff` gives the cost from which schedules are of no use.

    Attributes:
        bound: No schedule costs less, other than those that were offered.
        moves: The work that the last target took.
        is_exhausted: Whether even the lowest target is too much for the memory.
    """

    def __init__(
        self, context: Context, routes: Ints, step: float, max_width: int,
        offer: Callable[[Ints], None], cutoff: Callable[[], int],
    ) -> None:  # fmt: skip
        self._context, self._routes, self._max_width = context, routes, max_width
        self._offer, self._cutoff = offer, cutoff
        self._targets = Targets(step, context.grid.scale, context.deadline)
        self._tree = EndTree(context, routes, offer, cutoff) if fits(context, routes) else None
        self._search: Sweep | EndTree | None = None
        self._until_try, self._try, self._is_ladder = _BEFORE_FIRST_TRY, _FIRST_TRY, False
        self._lock = Lock()
        self.bound, self.moves, self.is_exhausted = 0, 0, False

    @property
    def is_under_way(self) -> bool:
        """Whether a target has been set, which calls of `step` will decide."""
        return self._search is not None

    def aim(self, lower: int, cutoff: int, multipliers: Floats) -> None:
        """Set the next target, above `lower` and at most at `cutoff`."""
        tree = self._tree
        if not tree or tree.is_stuck:
            self._is_ladder = True
            target = self._targets.next(lower, cutoff)
            self._search = self._sweep(target, multipliers, self._targets.most_moves)
        elif self._until_try <= 0:
            self._search = self._sweep(cutoff, multipliers, self._try)
            self._try *= _TRY_GROWTH
            self._until_try = _TREE_SHARE * self._try
        else:
            tree.aim_at(cutoff)
            self._search = tree

    def step(self, random: np.random.Generator) -> bool:
        """Work on the target, or say that there is nothing to do just now."""
        if not (search := self._search):
            return False
        search.aim_below(self._cutoff())
        if not search.step(random):
            return False
        with self._lock:
            if search is self._search and search.is_over:
                self.bound, self.moves = max(self.bound, search.target), search.moves
                if search is self._tree:
                    self._until_try -= search.moves
                elif self._is_ladder and search.target > 0:
                    self._targets.note(search.moves)
                elif self._is_ladder:
                    self.is_exhausted = not self._targets.retreat()
                self._search = None
        return True

    def _sweep(self, target: int, multipliers: Floats, most_moves: float) -> Sweep:
        context, grid = self._context, self._context.grid
        to_go, root = rest_after(context, self._routes, NO_PREFIX).as_state(grid, multipliers)
        front = root_front(grid, self._routes, root)
        sweep = Sweep(context, to_go, front, multipliers, target, self._max_width, self._offer)
        sweep.most_moves = most_moves
        return sweep
