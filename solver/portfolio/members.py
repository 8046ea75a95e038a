"""The members of the portfolio. They share the incumbent, and what prices bar or suggest."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event, Lock

import numpy as np

from ...core.budget import Budget
from ...core.costs import make_costs
from ...core.presolve import Mask, Windows
from ...core.subproblem import Incumbent, Limit, Subproblem
from ...exact import cpsat, lagrangian
from ...exact.deadline import Ladder, Prover, bound_past, last_ends
from ...heuristic import tabu
from ...problem.goals import Linear

_TABU_TURN = 0.1
# The tabu search takes up a rounded plan after 1, 2, 4, ... times these seconds.
_FIRST_ADOPTION = 0.4
_FIRST_TURN, _GROWTH = 0.25, 3.0

# Looks for a plan that costs at most a target, within windows. It returns what it has found.
Decide = Callable[[Incumbent, int, Windows | None, Budget], Incumbent]


class Pricing:
    """Prices raise the bound."""

    share, next_turn = 1.0, 0.02

    def __init__(self, prover: Prover) -> None:
        self._prover = prover

    @property
    def may_prove(self) -> bool:
        return not self._prover.exhausted

    def take_turn(self, random: np.random.Generator) -> bool | None:
        return self._prover.step(random)

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._prover.stop()


class Searching:
    """Tabu searches improve the plan: the same one, unless several threads come at once.

    Attributes:
        kept: No better plan has another option.
    """

    share, next_turn, may_prove = 1.0, _TABU_TURN, False

    def __init__(self, incumbent: Incumbent, prover: Prover | None, budget: Budget) -> None:
        self._incumbent, self._prover = incumbent, prover
        self._budget = replace(budget, interrupt=Event())
        self._idle: dict[int, tabu.Search] = {}
        self._searches, self._seconds, self._adoption = 0, 0.0, _FIRST_ADOPTION
        self._lock = Lock()
        self.kept: Mask | None = None

    def take_turn(self, random: np.random.Generator) -> bool:
        incumbent, cost = self._incumbent, self._incumbent.cost
        with self._lock:
            if not self._idle:
                self._idle[self._searches] = tabu.Search(incumbent, int(random.integers(2**31)))
                self._searches += 1
            search = self._idle.pop(number := min(self._idle))
            self._seconds += _TABU_TURN
            is_due = self._seconds >= self._adoption
            self._adoption *= 1 + is_due
        if self.kept is not None:
            search.keep(self.kept)
        if is_due and self._prover and (plan := self._prover.rounded_plan()) is not None:
            search.adopt(plan)
        search.run(self._budget.part(seconds=_TABU_TURN))
        with self._lock:
            self._idle[number] = search
        return incumbent.cost < cost

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._budget.interrupt.set()


class Deciding:
    """An exact method decides targets, by turns just below the plan and just above the bound.

    It cannot resume, so a turn that ends in vain makes the next one of its kind longer.
    """

    def __init__(
        self, decide: Decide, share: float, incumbent: Incumbent, budget: Budget,
        prover: Prover | None, searching: Searching,
    ) -> None:  # fmt: skip
        self._decide, self.share, self._incumbent, self._budget = decide, share, incumbent, budget
        self._prover, self._searching, self._ladder = prover, searching, Ladder(incumbent)
        # For the ladder and for the proof of the plan.
        self._turn, self._spent = [_FIRST_TURN, _FIRST_TURN], [0.0, 0.0]
        self._target, self._interrupt, self._is_over = 0, Event(), False
        self._lock = Lock()
        self.may_prove = True

    @property
    def next_turn(self) -> float:
        return self._turn[self._is_for_proof()]

    def take_turn(self, random: np.random.Generator) -> bool | None:
        if not (self.may_prove and self._lock.acquire(blocking=False)):
            return None
        try:
            return self._try(random)
        finally:
            self._lock.release()

    def watch(self, is_over: bool) -> None:
        self._is_over |= is_over
        if is_over or not self._incumbent.bound <= self._target < self._incumbent.cutoff:
            self._interrupt.set()

    def _is_for_proof(self) -> bool:
        return self._spent[1] + self._turn[1] <= self._spent[0] + self._turn[0]

    def _try(self, random: np.random.Generator) -> bool:
        incumbent, for_proof = self._incumbent, self._is_for_proof()
        target = self._target = incumbent.cutoff - 1 if for_proof else self._ladder.target
        self._interrupt = Event()
        self.watch(self._is_over)
        windows = self._prover.windows(target, random) if self._prover else None
        if self._prover and windows is None:
            incumbent.raise_bound(bound_past(incumbent.subproblem, target))
            return True
        if windows and for_proof:
            self._searching.kept = windows.earliest <= windows.latest
        seconds, seed = self._turn[for_proof], int(random.integers(2**31))
        turn = replace(self._budget, seed=seed, interrupt=self._interrupt).part(seconds=seconds)
        seconds = turn.remaining
        found = self._decide(incumbent, target, windows, turn)
        spent = max(0.0, seconds - replace(turn, interrupt=Event()).remaining)
        self._spent[for_proof] += spent

        if found.plan is not None:
            return incumbent.offer(found.plan)
        if found.closed:
            self._ladder.climbed(target + 1 - incumbent.bound, easily=spent < seconds / _GROWTH)
            incumbent.raise_bound(bound_past(incumbent.subproblem, target))
            return True
        if not self._interrupt.is_set():
            is_lowest = bound_past(incumbent.subproblem, incumbent.bound) > target
            self._ladder.slipped(target)
            if for_proof or is_lowest:
                self._turn[for_proof] *= _GROWTH
            # A method that stops early and undecided has met the limits of its numbers.
            if spent < seconds / 2:
                self._spent[for_proof] += seconds
                self.may_prove = not is_lowest
        return False


def by_cpsat(
    incumbent: Incumbent, target: int, windows: Windows | None, budget: Budget
) -> Incumbent:
    """CP-SAT on the starts that prices have left."""
    shop, costs, _ = incumbent.subproblem
    capped = Incumbent(Subproblem(shop, costs, (Limit(costs, target),)))
    capped.raise_bound(incumbent.bound)
    cpsat.minimise(capped, budget, windows)
    return capped


def by_sequencing(
    incumbent: Incumbent, target: int, _: Windows | None, budget: Budget
) -> Incumbent:
    """The Lagrangian branch and bound for sums, which counts every tick and set-up."""
    shop, ends = incumbent.subproblem.shop, last_ends(incumbent.subproblem, target)
    shop = replace(shop, arrays=shop.arrays._replace(route_deadline=ends))
    dated = Incumbent(Subproblem(shop, make_costs(shop, Linear({}))))
    lagrangian.minimise(dated, budget)
    return dated
