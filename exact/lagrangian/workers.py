"""Share the cores between the proof and the searches for better plans."""

from collections.abc import Sequence
from time import monotonic

import numpy as np

from ...core.budget import Budget
from ...core.subproblem import Incumbent
from ...core.turns import Member, take_turns
from ...heuristic.dispatch import dispatch
from .context import UNBOUNDED, Context
from .end_tree import EndTree
from .lanes import Lanes
from .loads import Loads
from .prefixes import NO_PREFIX, rest_after
from .primal import Improver
from .tree import Tree

# Most shops are proven within these seconds; only then do the other searches start.
_HEAD_START = 0.15
# The proof's claim on the time: at the root's bound, and when the gap is nearly closed.
_SHARE_WHEN_FAR, _SHARE_WHEN_NEAR = 0.7, 24.0
_IMPROVING_SHARE = 0.6
# About the seconds of a dive, which cannot pause.
_TURN_PER_OPTION = 3e-5


def run(incumbent: Incumbent, budget: Budget, guests: Sequence[Member]) -> None:
    """Work on the incumbent on `budget.threads` cores until it is closed or the budget ends."""
    shop, costs, _ = incumbent.subproblem
    guess = dispatch(shop, costs) if incumbent.plan is None else incumbent.plan
    context = Context(incumbent, guess, budget.threads, budget.deadline)
    loads = Loads(context)
    tree = Tree(context, loads)
    improving = _Improving(tree, Improver(context, loads), _TURN_PER_OPTION * len(shop.options))
    start = monotonic() + _HEAD_START
    others = [_Later(member, start) for member in (improving, *guests)]
    # With no proof left to try, only a plan and a time limit make it worth going on.
    must_prove = incumbent.plan is None
    take_turns([_Proving(context, tree), *others], incumbent, budget, must_prove)


def warm_up(incumbent: Incumbent) -> None:
    """Call each kernel once, on a shop of one unit."""
    shop, costs, _ = incumbent.subproblem
    context = Context(incumbent, dispatch(shop, costs), threads=1)
    [load], random = Loads(context).of(np.arange(len(shop.routes))), np.random.default_rng(0)
    load.polish(random)
    multipliers, grid = context.first_multipliers, context.grid
    to_go, root = rest_after(context, load.routes, NO_PREFIX).as_state(grid, multipliers)
    Lanes(context, to_go, multipliers, context.cutoff).renew(root[None], 1, UNBOUNDED, random)
    EndTree(context, load.routes, load.adopt, lambda: UNBOUNDED).step(random)


class _Proving:
    next_turn = 0.0

    def __init__(self, context: Context, tree: Tree) -> None:
        self._context, self._tree = context, tree

    @property
    def share(self) -> float:
        """Plans get most of the time while the proof is far off, and little once it nears."""
        context, root = self._context, self._tree.root_bound or 0
        closed = (context.incumbent.bound * context.grid.scale - root) / max(
            1, context.cutoff - root
        )
        return float(
            _SHARE_WHEN_FAR * (_SHARE_WHEN_NEAR / _SHARE_WHEN_FAR) ** min(max(closed, 0), 1)
        )

    @property
    def may_prove(self) -> bool:
        return not self._tree.exhausted

    def take_turn(self, random: np.random.Generator) -> bool | None:
        """It claims no gains, since its share already says how it is doing."""
        return False if self._tree.step(random) else None

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._context.stop.fill(1)


class _Improving:
    share, may_prove = _IMPROVING_SHARE, False

    def __init__(self, tree: Tree, improver: Improver, next_turn: float) -> None:
        self._tree, self._improver, self.next_turn = tree, improver, next_turn

    def take_turn(self, random: np.random.Generator) -> bool | None:
        if self._tree.root_bound is None:
            return None
        return self._improver.step(random)

    def watch(self, is_over: bool) -> None:
        """The proof's member stops the kernels."""


class _Later:
    """A member that takes no turn before a time."""

    def __init__(self, member: Member, start: float) -> None:
        self._member, self._start, self.watch = member, start, member.watch

    @property
    def share(self) -> float:
        return self._member.share

    @property
    def next_turn(self) -> float:
        return self._member.next_turn

    @property
    def may_prove(self) -> bool:
        return self._member.may_prove

    def take_turn(self, random: np.random.Generator) -> bool | None:
        return self._member.take_turn(random) if monotonic() >= self._start else None
