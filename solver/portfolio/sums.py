"""For a sum over the orders: the Lagrangian method, with annealing and CP-SAT as its guests."""

from dataclasses import replace
from functools import partial
from threading import Event, Lock

import numpy as np

from ...core.budget import Budget
from ...core.subproblem import Incumbent
from ...core.turns import Member
from ...exact import cpsat, lagrangian
from ...heuristic.local_search import rounds
from .members import Searching

# A population often finds the best plans. Plain annealing seldom beats the Lagrangian method's,
# unless the shop is so large that pricing is slow and coarse.
_BREEDING_SHARE, _ANNEALING_SHARE, _MANY_OPTIONS = 1.6, 0.1, 400_000
# CP-SAT's claim on the time, which falls in proportion beyond so many options.
_CPSAT_SHARE, _CPSAT_OPTIONS = 0.15, 300
_FIRST_TURN, _GROWTH = 0.5, 3.0


def minimise(incumbent: Incumbent, budget: Budget) -> None:
    """Improve the incumbent until it is closed or the budget ends."""
    subproblem = incumbent.subproblem
    guests: list[Member] = []
    if subproblem.needs_sequencing and (incumbent.plan is not None or not subproblem.limits):
        size = len(subproblem.shop.options) / _MANY_OPTIONS
        share = _BREEDING_SHARE if rounds.breeds(subproblem) else max(_ANNEALING_SHARE, size)
        kind = partial(rounds.Search, deadline=budget.deadline)
        guests.append(Searching(kind, incumbent, budget, share))
    if subproblem.shop.horizon <= cpsat.MAX_TICKS and not cpsat.refusal(subproblem):
        guests.append(_Propagating(incumbent, budget))
    lagrangian.minimise(incumbent, budget, guests)


class _Propagating:
    """CP-SAT cannot resume, so each of its turns is longer than the last."""

    # The Lagrangian method decides when the search is over.
    may_prove = False

    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self._incumbent, self._lock = incumbent, Lock()
        self._budget = replace(budget, threads=1, interrupt=Event())
        self.share = _CPSAT_SHARE * min(1, _CPSAT_OPTIONS / len(incumbent.subproblem.shop.options))
        self.next_turn = _FIRST_TURN

    def take_turn(self, random: np.random.Generator) -> bool | None:
        if not self._lock.acquire(blocking=False):
            return None
        try:
            return self._solve(replace(self._budget, seed=int(random.integers(2**31))))
        finally:
            self._lock.release()

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._budget.interrupt.set()

    def _solve(self, budget: Budget) -> bool:
        """On a copy of the incumbent, which shows what CP-SAT itself has gained."""
        incumbent, own = self._incumbent, Incumbent(self._incumbent.subproblem)
        if incumbent.plan is not None:
            own.offer(incumbent.plan)
        cpsat.minimise(own, budget.part(seconds=self.next_turn))
        self.next_turn *= _GROWTH
        is_better = own.plan is not None and incumbent.offer(own.plan)
        if own.bound <= incumbent.bound:
            return is_better
        incumbent.method = "portfolio"
        incumbent.raise_bound(own.bound)
        return True
