"""The members that can resume: prices for the bound, and local search for the plan."""

from collections.abc import Callable
from dataclasses import replace
from threading import Event, Lock
from typing import Generic, TypeVar

import numpy as np

from ...core.budget import Budget
from ...core.subproblem import Incumbent
from ...exact.deadline import Prover
from ...heuristic import tabu
from ...heuristic.local_search import rounds

_Search = TypeVar("_Search", tabu.Search, rounds.Search)

_SEARCH_TURN = 0.1
# The tabu search takes up a rounded plan after these seconds, and then ever more seldom.
_FIRST_ADOPTION, _ADOPTION_GROWTH = 0.4, 1.3


class Pricing:
    """Prices raise the bound. Only if they are `decisive` does a search go on for them."""

    share, next_turn = 1.0, 0.02

    def __init__(self, prover: Prover, decisive: bool = True) -> None:
        self._prover, self._decisive = prover, decisive

    @property
    def may_prove(self) -> bool:
        return self._decisive and not self._prover.exhausted

    def take_turn(self, random: np.random.Generator) -> bool | None:
        return self._prover.step(random)

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._prover.stop()


class Searching(Generic[_Search]):
    """Local searches improve the plan: the same one, unless several threads come at once."""

    next_turn, may_prove = _SEARCH_TURN, False

    def __init__(
        self, kind: Callable[[Incumbent, int], _Search], incumbent: Incumbent, budget: Budget,
        share: float = 1.0,
    ) -> None:  # fmt: skip
        self._kind: Callable[[Incumbent, int], _Search] = kind
        self._incumbent, self.share = incumbent, share
        self._budget = replace(budget, interrupt=Event())
        self._idle: dict[int, _Search] = {}
        self._searches, self._lock = 0, Lock()

    def take_turn(self, random: np.random.Generator) -> bool:
        incumbent, cost = self._incumbent, self._incumbent.cost
        with self._lock:
            if not self._idle:
                self._idle[self._searches] = self._kind(incumbent, int(random.integers(2**31)))
                self._searches += 1
            search = self._idle.pop(number := min(self._idle))
        self._prepare(search)
        search.run(self._budget.part(seconds=_SEARCH_TURN))
        with self._lock:
            self._idle[number] = search
        return incumbent.cost < cost

    def watch(self, is_over: bool) -> None:
        if is_over:
            self._budget.interrupt.set()

    def _prepare(self, search: _Search) -> None:
        """Tell the search what other members know, beyond the incumbent."""


class GuidedSearching(Searching[tabu.Search]):
    """Tabu searches that keep to the options which prices have left, and polish their plans."""

    def __init__(self, incumbent: Incumbent, prover: Prover, budget: Budget) -> None:
        super().__init__(tabu.Search, incumbent, budget)
        self._prover, self._seconds, self._adoption = prover, 0.0, _FIRST_ADOPTION

    def _prepare(self, search: tabu.Search) -> None:
        with self._lock:
            self._seconds += _SEARCH_TURN
            is_due = self._seconds >= self._adoption
            self._adoption *= _ADOPTION_GROWTH if is_due else 1
        search.keep(self._prover.kept)
        if is_due and (plan := self._prover.rounded_plan()) is not None:
            search.adopt(plan)
