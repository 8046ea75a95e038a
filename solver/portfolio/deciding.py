"""Exact methods as members: each turn asks whether a plan can cost at most some target.

They cannot resume, so a turn that ends in vain makes the next one longer.
"""

from collections.abc import Callable
from dataclasses import replace
from threading import Event, Lock
from time import monotonic
from typing import NamedTuple

import numpy as np

from ...core.budget import Budget
from ...core.presolve import Windows
from ...core.subproblem import Incumbent, Limit, Subproblem, feasibility
from ...exact import cpsat, lagrangian
from ...exact.deadline import Ladder, Prover, bound_past, last_ends

_FIRST_TURN, _GROWTH = 0.25, 3.0
# A target that took at most this many times as long as the one before lets the next be bolder.
_EASY = 1.7

# Looks for a plan that costs at most a target, within windows, and returns what it has found.
Decide = Callable[[Incumbent, int, Windows, Budget], Incumbent]


class _Turn(NamedTuple):
    target: int
    interrupt: Event


class Deciding:
    """Climbs the ladder of targets if it `climbs`, and else tries to prove the plan at once."""

    def __init__(
        self, decide: Decide, share: float, incumbent: Incumbent, budget: Budget, prover: Prover,
        ladder: Ladder, climbs: bool,
    ) -> None:  # fmt: skip
        self._decide, self._incumbent, self._budget = decide, incumbent, budget
        self._prover, self._ladder, self._climbs = prover, ladder, climbs
        self.share, self.next_turn, self._is_able = share, _FIRST_TURN, True
        self._turn, self._last_seconds, self._lock = _Turn(0, Event()), _FIRST_TURN, Lock()

    @property
    def may_prove(self) -> bool:
        """The ladder's last rung is the proof of the plan, so one member is enough there."""
        return self._is_able and (self._climbs or self._ladder.target < self._incumbent.cutoff - 1)

    def take_turn(self, random: np.random.Generator) -> bool | None:
        """Say whether the bound or the plan is better for it."""
        if not (self.may_prove and self._lock.acquire(blocking=False)):
            return None
        try:
            target = self._ladder.target if self._climbs else self._incumbent.cutoff - 1
            self._turn = _Turn(target, Event())
            return self._try(*self._turn, random)
        finally:
            self._lock.release()

    def watch(self, is_over: bool) -> None:
        """End the turn once another member has decided its target."""
        target, interrupt = self._turn
        if is_over or not self._incumbent.bound <= target < self._incumbent.cutoff:
            interrupt.set()

    def _try(self, target: int, interrupt: Event, random: np.random.Generator) -> bool:
        incumbent, ladder = self._incumbent, self._ladder
        windows, began = self._prover.windows(target, random), monotonic()
        turn = replace(self._budget, seed=int(random.integers(2**31)), interrupt=interrupt)
        turn = turn.part(seconds=self.next_turn)
        found = windows and self._decide(incumbent, target, windows, turn)
        seconds = monotonic() - began
        if found and found.plan is not None:
            return incumbent.offer(found.plan)
        if not found or found.closed:
            if self._climbs:
                ladder.climbed(target + 1 - incumbent.bound, seconds <= _EASY * self._last_seconds)
            self._last_seconds = max(seconds, _FIRST_TURN / _GROWTH)
            self.next_turn = max(self.next_turn, _GROWTH * seconds)
            incumbent.raise_bound(bound_past(incumbent.subproblem, target))
            return True
        if interrupt.is_set():
            return False
        if self._climbs and target >= bound_past(incumbent.subproblem, incumbent.bound):
            ladder.slipped(target)
        else:
            # A method that stops early and undecided has met the limits of its numbers.
            self._is_able = 2 * seconds > turn.deadline - began
            self.next_turn *= _GROWTH
        return False


def by_cpsat(incumbent: Incumbent, target: int, windows: Windows, budget: Budget) -> Incumbent:
    """CP-SAT on the starts that prices have left."""
    shop, costs, _ = incumbent.subproblem
    capped = Incumbent(Subproblem(shop, costs, (Limit(costs, target),)))
    capped.raise_bound(min(incumbent.bound, target))
    cpsat.decide(capped, windows, budget)
    incumbent.share_doubt(capped)
    if capped.plan is not None:
        # The best plan of all is within the target then, so the bound holds without the cap.
        incumbent.raise_bound(capped.bound)
    return capped


def by_sequencing(incumbent: Incumbent, target: int, _: Windows, budget: Budget) -> Incumbent:
    """The Lagrangian branch and bound for sums, which counts every tick and set-up."""
    shop, ends = incumbent.subproblem.shop, last_ends(incumbent.subproblem, target)
    shop = replace(shop, arrays=shop.arrays._replace(route_deadline=ends))
    dated = Incumbent(feasibility(shop))
    lagrangian.minimise(dated, budget)
    incumbent.share_doubt(dated)
    return dated
