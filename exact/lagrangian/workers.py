"""Share the cores between the proof and the searches for better plans."""

from collections.abc import Sequence
from time import monotonic

import numpy as np

from ...core.budget import Budget
from ...core.subproblem import Incumbent
from ...core.turns import Member, take_turns
from ...heuristic.dispatch import dispatch
from .context import Context
from .loads import Loads
from .primal import Improver
from .tree import Tree

# Most shops are proven within these seconds; only then do the other searches start.
_HEAD_START = 0.15
# The proof is near once the tree has closed this share of the root's gap.
_NEAR = 0.3
# The proof's claim on the time. All other searches together should claim about 1.
_SHARE_WHEN_NEAR, _SHARE_WHEN_FAR = 6.0, 0.7


def run(incumbent: Incumbent, budget: Budget, guests: Sequence[Member]) -> None:
    """Work on the incumbent on `budget.threads` cores until it is closed or the budget ends."""
    shop, costs, _ = incumbent.subproblem
    guess = dispatch(shop, costs) if incumbent.plan is None else incumbent.plan
    context = Context(incumbent, guess, budget.threads, budget.deadline)
    loads = Loads(context)
    tree = Tree(context, loads)
    improving = _Improving(context, tree, Improver(context, loads), share=0.5 if guests else 1)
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
    sweep = load.make_sweep(context.cutoff + 1)
    sweep.head_start = 0
    sweep.step(random)


class _Proving:
    next_turn = 0.0

    def __init__(self, context: Context, tree: Tree) -> None:
        self._context, self._tree = context, tree

    @property
    def share(self) -> float:
        """Plans get most of the time while the proof is far off, and little once it nears."""
        context, root = self._context, self._tree.root_bound or 0
        closed = context.incumbent.bound * context.grid.scale - root
        return _SHARE_WHEN_NEAR if closed > _NEAR * (context.cutoff - root) else _SHARE_WHEN_FAR

    @property
    def may_prove(self) -> bool:
        return not self._tree.exhausted

    def take_turn(self, random: np.random.Generator) -> bool | None:
        """Every step counts as a gain, since it brings the proof nearer."""
        return self._tree.step(random) or None

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._context.stop.fill(1)


class _Improving:
    next_turn, may_prove = 0.0, False

    def __init__(self, context: Context, tree: Tree, improver: Improver, share: float) -> None:
        self._incumbent, self._tree, self._improver = context.incumbent, tree, improver
        self.share = share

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
