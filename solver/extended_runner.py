"""Run the searches of a goal under a user's constraints, by the quickest way that is safe."""

from collections.abc import Callable
from math import inf
from typing import Any

from ..core.budget import Budget
from ..core.plan import Plan
from ..core.shop import Shop
from ..problem.goals import Linear
from ..problem.result import Progress
from ..problem.schedule import Schedule
from .extended_problem import Problem
from .extended_search import Candidate, ExtendedSearch
from .extended_ways import improve
from .methods import Method
from .minimisation import Minimisation
from .runner import EARLY_SHARE, Runner


class LimitedRunner(Runner):
    """For constraints that are limits and no more, which every search then has."""

    def __init__(self, problem: Problem, *shared: Any) -> None:
        super().__init__(*shared)
        self.problem, self.limits = problem, problem.limits
        self._first: Plan | None = None

    def first_plans(self, shop: Shop) -> list[Plan]:
        """There is always a plan, or `NoSchedule` is raised."""
        if self._first is None:
            [self._first] = self.starts(shop) or [self.problem.first_plan(self.method, self.budget)]
        return [self._first]


class ExtendedRunner(LimitedRunner):
    """For any other constraints."""

    def __init__(self, problem: Problem, *shared: Any) -> None:
        super().__init__(problem, *shared)
        self.pool: list[Candidate] = []
        self._has_given_up = False

    def search(self, label: str, shop: Shop, function: Linear, **options: Any) -> ExtendedSearch:
        """A search that has been offered the user's start."""
        options["limits"] = (*options.get("limits", ()), *self.problem.limits)
        search = ExtendedSearch(self.problem, self.pool, label, shop, function, **options)
        if self._start is not None:
            search.offer(self._start)
        search.offer_as_it_is(search.incumbent.plan)
        return search

    def run(self, search: Minimisation, share: float = 1.0, followed_by: int = 0) -> None:
        """Until there is a first schedule, the search may take more than its share."""
        assert isinstance(search, ExtendedSearch)
        self._has_given_up = False
        super().run(search, share, followed_by)
        if search.best is None and not self._has_given_up and share < 1:
            super().run(search, EARLY_SHARE, followed_by)
        if search.best is None:
            if search.bound == inf and not search.incumbent.contradicted:
                raise self.problem.infeasible(self.ran, search.clash)
            raise self.problem.unknown(self.ran, search.note)
        if search.note and not search.settled:
            self.problem.remark(f"{search.label} is left unproven: {search.note}")

    def _improve(self, search: Minimisation, budget: Budget) -> None:
        assert isinstance(search, ExtendedSearch)
        nearly_over = budget.part(share=0.5)
        improve(search, self.method, budget)
        self._has_given_up = search.settled or not nearly_over.expired


def make_runner(
    problem: Problem | None,
    method: Method,
    budget: Budget,
    started: float,
    progress: Callable[[Progress], None] | None,
    start: Schedule | None,
) -> Runner:
    """The runner for a problem with or without a user's constraints."""
    if problem is None:
        return Runner(method, budget, started, progress, start)
    kind = LimitedRunner if problem.has_only_limits else ExtendedRunner
    return kind(problem, method, budget, started, progress, start)
