"""Share the cores between the proof and the search for better plans."""

from math import isinf
from time import sleep, thread_time

import numpy as np

from ...core.budget import Budget
from ...core.crew import on_all_threads
from ...core.subproblem import Incumbent
from ...heuristic.dispatch import dispatch
from .context import Context
from .loads import Loads
from .primal import Improver
from .tree import Tree

# Most shops are proven within these seconds; only then does the search for better plans start.
_HEAD_START = 0.15
# The proof is near once the tree has closed this share of the root's gap.
_NEAR = 0.3
# The time for better plans, per second of proof.
_SHARE_WHEN_NEAR, _SHARE_WHEN_FAR = 0.15, 1.5
_NAP = 0.0005


def run(incumbent: Incumbent, budget: Budget) -> None:
    """Work on the incumbent on `budget.threads` cores until it is closed or the budget ends."""
    guess = (
        dispatch(incumbent.subproblem.shop, incumbent.subproblem.costs)
        if incumbent.plan is None
        else incumbent.plan
    )
    crew = _Crew(Context(incumbent, guess, budget.threads))

    def goes_on() -> bool:
        # With no proof left to try, only a plan and a time limit make it worth going on.
        is_futile = crew.tree.exhausted and (isinf(budget.deadline) or incumbent.plan is None)
        return not (incumbent.closed or is_futile)

    on_all_threads(crew.work, budget, goes_on, lambda: crew.context.stop.fill(1))


def warm_up(incumbent: Incumbent) -> None:
    """Call each kernel once, on a shop of one unit."""
    shop, costs, _ = incumbent.subproblem
    context = Context(incumbent, dispatch(shop, costs), threads=1)
    Loads(context).of(np.arange(len(shop.routes)))[0].polish(np.random.default_rng(0))


class _Crew:
    """Each worker takes whichever job is due: a step of the proof, or a try at a better plan."""

    def __init__(self, context: Context) -> None:
        self.context = context
        loads = Loads(context)
        self.tree, self._improver = Tree(context, loads), Improver(context, loads)
        self._proving = self._improving = self._waited = 0.0

    def work(self, random: np.random.Generator) -> None:
        while not (self.context.stop[0] or self.context.incumbent.closed):
            began, helps = thread_time(), max(self._proving, self._waited) > _HEAD_START
            if not (helps and self._improving_is_due()) and self.tree.step():
                self._proving += thread_time() - began
            elif helps and self.tree.root_bound is not None:
                self._improver.step(random)
                self._improving += thread_time() - began
            else:
                sleep(_NAP)
                self._waited += _NAP

    def _improving_is_due(self) -> bool:
        """Plans get most of the time while the proof is far off, and little once it nears."""
        context, root = self.context, self.tree.root_bound
        if root is None:
            return False
        closed = context.incumbent.bound * context.grid.scale - root
        near = closed > _NEAR * (context.cutoff - root)
        share = _SHARE_WHEN_NEAR if near else _SHARE_WHEN_FAR
        return self._improving < share * (self._proving - _HEAD_START)
