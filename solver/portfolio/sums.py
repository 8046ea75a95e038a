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
# CP-SAT's claim on the time: the least, and how much more where prices bound nothing. It falls in
# proportion beyond so many options.
_CPSAT_SHARE, _WITHOUT_BOUND, _CPSAT_OPTIONS = 0.1, 3.0, 300
_FIRST_TURN, _GROWTH = 0.5, 3.0
# Its turn ends early once another search has a plan that costs less than this share of its own.
_OUTDATED = 0.9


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
    """CP-SAT cannot resume, so each of its turns is longer than the last.

    It works on a copy of the incumbent, which shows what CP-SAT itself has gained.
    """

    # The Lagrangian method decides when the search is over.
    may_prove = False

    def __init__(self, incumbent: Incumbent, budget: Budget) -> None:
        self._incumbent, self._budget, self._lock = incumbent, budget, Lock()
        self._turn: tuple[Incumbent, Event] | None = None
        self.next_turn = _FIRST_TURN

    @property
    def share(self) -> float:
        """Prices are weak where few orders are late, and there propagation is strong."""
        incumbent = self._incumbent
        gap = 1 - incumbent.bound / max(incumbent.cost, 1)
        smallness = min(1, _CPSAT_OPTIONS / len(incumbent.subproblem.shop.options))
        return (_CPSAT_SHARE + _WITHOUT_BOUND * gap**4) * smallness

    def take_turn(self, random: np.random.Generator) -> bool | None:
        if not self._lock.acquire(blocking=False):
            return None
        try:
            return self._solve(int(random.integers(2**31)))
        finally:
            self._turn = None
            self._lock.release()

    def watch(self, is_over: bool) -> None:
        """Pass its plans on at once, and let it begin again from one that is far better."""
        if turn := self._turn:
            own, interrupt = turn
            if own.cost < self._incumbent.cost and own.plan is not None:
                self._incumbent.offer(own.plan)
            if is_over or self._incumbent.cost < _OUTDATED * own.cost:
                interrupt.set()

    def _solve(self, seed: int) -> bool:
        incumbent, own, interrupt = self._incumbent, Incumbent(self._incumbent.subproblem), Event()
        if incumbent.plan is not None:
            own.offer(incumbent.plan)
        self._turn, start = (own, interrupt), own.cost
        budget = replace(self._budget, threads=1, seed=seed, interrupt=interrupt)
        cpsat.propagate(own, budget.part(seconds=self.next_turn))
        self.next_turn *= 1 if interrupt.is_set() else _GROWTH
        incumbent.share_doubt(own)
        if own.plan is not None:
            incumbent.offer(own.plan)
        if own.bound <= incumbent.bound:
            return own.cost < start and own.cost == incumbent.cost
        incumbent.method = "portfolio"
        incumbent.raise_bound(own.bound)
        return True
