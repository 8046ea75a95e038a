"""A front under a user's constraints that are more than limits: boxes, each an extended search."""

from collections.abc import Callable, Iterable, Sequence
from fractions import Fraction
from math import ceil, inf

import numpy as np
from msgspec import structs

from ...core.budget import Budget
from ...core.costs import MAX_COST
from ...core.plan import Plan, from_schedule
from ...core.shop import Ints
from ...core.subproblem import NO_PLAN, Limit
from ...core.tolerance import objective_tolerance
from ...milp.extension.checking import Assessment, Ceiling, assess
from ...problem.checker import Verdict
from ...problem.front import Point
from ...problem.goals import Linear
from ...problem.numbers import ROUNDING, Exact, exact
from ...problem.objectives import OBJECTIVES, also_listing, sense
from ..extended_problem import Problem
from ..extended_runner import ExtendedRunner
from ..extended_search import Candidate, ExtendedSearch
from ..extended_ways import improve
from .archive import Archive, Space, just_better
from .boxes import Settled, settle_boxes
from .labels import Labels

_FIRST_BOX_SECONDS = 2.0
_SHARE_FOR_A_FIRST_POINT = 0.3
# For an objective that is 0 without the user's costs.
_LEAST_TOLERANCE = Fraction(1, 10**9)


def assessed(problem: Problem, point: Point) -> Assessment:
    """A point of the front without the constraints, held to them."""
    verdict = Verdict(
        (), point.objectives, point.schedule, point.deliveries, frozenset(), point.pauses
    )
    return assess(problem.extension, verdict)


class ExtendedSpace(Space):
    """A plan here is the place of a candidate in the pool, and a cost is a value in steps.

    Waits can make an objective take any value. Only column 0 may be such an objective, since it is
    minimised and never limited. With two of them, the front may be a curve, and is not `exact`.

    Attributes:
        fluid: The objectives whose values come in no known steps.
    """

    def __init__(self, runner: ExtendedRunner, objectives: Sequence[str]) -> None:
        problem, instance = runner.problem, runner.problem.shop.instance
        steps = {name: problem.step({name: 1}) for name in objectives}
        self.fluid = [name for name, step in steps.items() if step is None]
        super().__init__(instance, objectives, problem.limits, first=self.fluid)
        self.exact = self.exact and len(self.fluid) <= 1
        self._pool = runner.pool
        self._slacks = [objective_tolerance(instance, name) for name in self.names]
        self.steps = [
            max(steps[name] or (column and OBJECTIVES[name].magnitudes(instance).step), slack)
            or _LEAST_TOLERANCE
            for column, (name, slack) in enumerate(zip(self.names, self._slacks, strict=True))
        ]
        floors = map(problem.floor, self.names)
        self.floor = np.array([self.cost(column, least) for column, least in enumerate(floors)])

    def cost(self, column: int, value: Exact) -> int:
        """The lowest cap that this value, negated for quality, counts as keeping."""
        lowered = value - self._slacks[column] - 2 * ROUNDING * max(value, -value)
        cost = ceil(Fraction(lowered) / self.steps[column])
        self.exact = self.exact and abs(cost) < MAX_COST
        return max(1 - MAX_COST, min(cost, MAX_COST - 1))

    def label(self, plan: Plan) -> Labels:
        """A candidate with its costs."""
        totals = self._pool[plan[0]].totals
        costs = [self.cost(c, sense(n) * exact(totals[n])) for c, n in enumerate(self.names)]
        return Labels(np.array([costs]), plan[None])

    def point(self, labels: Labels, row: int, proven: bool) -> Point:
        """Every candidate has been checked already."""
        _, assessment, totals = self._pool[labels.plans[row, 0]]
        verdict = assessment.verdict
        return Point(
            objectives=also_listing(totals, self.names),
            proven=proven,
            schedule=verdict.schedule,
            deliveries=verdict.deliveries,
            pauses=verdict.pauses,
            variables=assessment.variables,
        )


class ExtendedFront:
    """Fills an archive from the runner's pool."""

    def __init__(self, runner: ExtendedRunner, objectives: Sequence[str]) -> None:
        self._runner, self.space = runner, ExtendedSpace(runner, objectives)
        self._undominated: list[int] = []
        self._seen = 0

    def adopt(self, points: Iterable[Point], stop: Callable[[], bool]) -> list[Point]:
        """Those points of the front without the constraints that keep them, at no added cost."""
        problem, pool, kept = self._runner.problem, self._runner.pool, []
        for point in points:
            if stop():
                break
            assessment, plan = assessed(problem, point), from_schedule(problem.shop, point.schedule)
            totals = assessment.verdict.objectives
            if assessment.verdict.feasible and totals and plan is not None:
                pool.append(Candidate(plan, assessment, totals))
                if all(totals[name] == point.objectives[name] for name in self.space.names):
                    self._undominated += [len(pool) - 1] if point.proven else []
                    kept.append(
                        structs.replace(point, objectives=totals, variables=assessment.variables)
                    )
        return kept

    def first_archive(self) -> Archive:
        """With at least one point, or else `NoSchedule` is raised."""
        runner, space = self._runner, self.space
        if not runner.pool:
            search = self._search(np.full(len(space.names) - 1, MAX_COST))
            runner.run(search, _SHARE_FOR_A_FIRST_POINT)
        self._seen = len(runner.pool)
        archive = Archive(space, list(np.arange(self._seen)[:, None]))
        for place in self._undominated:
            archive.rule_out(just_better(space.label(np.array([place])).costs[0]))
        return archive

    def complete(self, archive: Archive, budget: Budget) -> bool:
        """Settle boxes, and say whether that has ended early for a reason not yet given."""
        runner, space = self._runner, self.space

        def settle(caps: Ints, seconds: float) -> Settled:
            search, part = self._search(caps), budget.part(seconds=seconds)
            nearly_over = part.part(share=0.5)
            if not search.settled:
                improve(search, runner.method, part)
            for place in range(self._seen, len(runner.pool)):
                archive.add(space.label(np.array([place])))
            self._seen = len(runner.pool)
            finding = search.finding() if search.best else None
            archive.contradicted |= finding.refuted if finding else search.incumbent.contradicted
            if search.note and not search.settled:
                runner.problem.remark(f"the front is left incomplete: {search.note}")
            bound = (
                (finding.value if finding.proven else finding.bound) if finding else search.bound
            )
            cost = NO_PLAN if bound == inf else space.cost(0, Fraction(bound))
            return Settled(cost, search.settled, nearly_over.expired)

        steps = settle_boxes(archive, settle, _FIRST_BOX_SECONDS)
        return not any(budget.expired for _ in steps) and not runner.problem.note

    def _search(self, caps: Ints) -> ExtendedSearch:
        runner, space = self._runner, self.space
        ceilings, limits = [], []
        for column, cap in enumerate(caps.tolist(), 1):
            if cap < MAX_COST:
                name, costs, most = (
                    space.names[column],
                    space.columns[column],
                    cap * space.steps[column],
                )
                ceilings.append(Ceiling({name: sense(name)}, most))
                limits.append(Limit(costs, costs.cost_at_most(most)))
        name = space.names[0]
        seeds = runner.first_plans(space.shop)
        function = Linear({name: sense(name)})
        search = runner.search(
            name, space.shop, function, limits=tuple(limits), ceilings=ceilings, seeds=seeds
        )
        if search.best:
            search.incumbent.offer(search.best.plan)
        return search
