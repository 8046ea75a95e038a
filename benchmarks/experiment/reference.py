"""What heuristics are measured against: the optimum, or the best schedule and a bound."""

from collections.abc import Callable, Mapping
from dataclasses import dataclass, replace
from typing import Final, TypeVar

from msgspec import Struct

from ...core.costs import make_costs
from ...core.shop import make_shop
from ...core.subproblem import plain_bound
from ...core.tolerance import goal_tolerance
from ...data.best_known.records import find
from ...milp.extension.source import Extend
from ...problem.formats import goal_to_dict
from ...problem.goals import Goal, Index, Single, ideals_to_solve, with_ideals
from ...problem.instance import Instance
from ...problem.numbers import Number, plain
from ...problem.objectives import sense
from ...problem.result import Result, Stage, Status
from ...problem.schedule import Schedule
from ...solver.entry import solve
from ...solver.options import make_budget
from .cache import cache_key, recall, remember
from .instances import Case
from .warming import warm_up

# JSON has no infinity.
FOREVER: Final = 1e9


class _Effort(Struct, frozen=True, kw_only=True):
    proven: bool
    time_limit: float
    threads: int


class Reference(_Effort, frozen=True, kw_only=True):
    """An exact method's answer for one instance and goal.

    Attributes:
        value: None if no schedule was found. If that is `proven`, the instance is infeasible.
        message: Why there is no schedule.
        tolerance: Values this close count as equal. It is the gap that `optimal` may leave.
        seconds: None for a shipped result, which was not timed on this machine.
    """

    value: Number | None
    bound: Number | None
    tolerance: float
    ideals: Mapping[str, Number] | None
    stages: tuple[Stage, ...] = ()
    method: str
    seconds: float | None
    schedule: Schedule | None
    message: str = ""

    @property
    def status(self) -> Status:
        """As a `Result` has it."""
        if self.value is None:
            return "infeasible" if self.proven else "unknown"
        return "optimal" if self.proven else "feasible"


class FrontReference(_Effort, frozen=True, kw_only=True):
    """The exact front's values. It is complete if it is `proven`.

    Attributes:
        undominated: Those points of an incomplete front that are proven.
    """

    points: tuple[tuple[Number, ...], ...]
    undominated: tuple[tuple[Number, ...], ...] = ()


_Answer = TypeVar("_Answer", bound=_Effort)


def thread_count(threads: int | None = None) -> int:
    """`threads` if it is a valid number of them; for None, all that this process may use."""
    return make_budget(None, threads, 0).threads


def tolerance(instance: Instance, goal: Goal) -> float:
    """How far above its bound a value of this goal may be and count as optimal."""
    return float(goal_tolerance(instance, goal.linear(instance)))


def bounds_as_ideals(instance: Instance, goal: Index) -> dict[str, Number]:
    """Without a schedule there are no ideals, but a heuristic needs some. These take no search."""
    shop, ideals = make_shop(instance), dict(goal.ideals)
    for name in ideals_to_solve(instance, goal):
        costs = make_costs(shop, Single(name).linear(instance))
        ideals[name] = plain(sense(name) * costs.value(plain_bound(shop, costs)))
    return ideals


@dataclass(frozen=True)
class Oracle:
    """Answers from the shipped results or the cache where they will do, and solves otherwise."""

    method: str = "auto"
    time_limit: float = 60
    threads: int = 1
    cache: bool = True

    def reference(self, case: Case, goal: Goal) -> Reference:
        """The optimum, or as near as the time limit gets."""
        if self.cache and self.method == "auto" and not case.extension:
            shipped = _shipped(case, goal)
            # Cores do not count here, so that shipped instances score alike on every machine.
            if shipped and replace(self, threads=1)._will_do(shipped):
                return shipped
        key = cache_key(*case.identity, goal_to_dict(goal), self.method)
        return self._cached(key, Reference, lambda: self._solve(case, goal))

    def front(self, case: Case, objectives: tuple[str, ...]) -> FrontReference:
        """The exact front, or the points that the time limit allows."""
        key = cache_key(*case.identity, "front", objectives)
        return self._cached(key, FrontReference, lambda: self._trace(case, objectives))

    def solve(self, instance: Instance, goal: Goal, extend: Extend | None = None) -> Result:
        """A fresh result with a bound. Ctrl-C is passed on: a solve cut short is no reference."""
        result = solve(
            instance,
            goal,
            method=self.method,
            time_limit=self.time_limit,
            threads=self.threads,
            extend=extend,
        )
        if result.interrupted:
            raise KeyboardInterrupt
        return result

    def _will_do(self, answer: _Effort) -> bool:
        """An unproven answer stands only for a solve with no more time and no more cores."""
        long_enough = answer.time_limit >= min(self.time_limit, FOREVER)
        return answer.proven or (long_enough and answer.threads >= self.threads)

    def _cached(self, key: str, kind: type[_Answer], solve: Callable[[], _Answer]) -> _Answer:
        known = recall(key, kind) if self.cache else None
        if known and self._will_do(known):
            return known
        answer = solve()
        if self.cache:
            remember(key, answer)
        return answer

    def _compile(self) -> None:
        """An answer that lost its time to the compiler must not be cached as if it had had it."""
        if self.method in ("auto", "lagrangian"):
            warm_up("lagrangian")

    def _solve(self, case: Case, goal: Goal) -> Reference:
        self._compile()
        instance = case.instance
        result = self.solve(instance, goal, case.extend)
        ideals = result.ideals
        if ideals is None and isinstance(goal, Index):
            ideals = bounds_as_ideals(instance, goal)
        return Reference(
            proven=result.status in ("optimal", "infeasible"),
            time_limit=min(self.time_limit, FOREVER),
            threads=self.threads,
            value=result.value,
            bound=result.bound,
            tolerance=tolerance(instance, with_ideals(goal, ideals)),
            ideals=dict(ideals) if ideals else None,
            stages=result.stages,
            method=result.method,
            seconds=result.seconds,
            schedule=result.schedule,
            message=result.message,
        )

    def _trace(self, case: Case, objectives: tuple[str, ...]) -> FrontReference:
        from ...solver.pareto.entry import pareto

        self._compile()
        front = pareto(
            case.instance,
            objectives,
            time_limit=self.time_limit,
            threads=self.threads,
            extend=case.extend,
        )
        if front.interrupted:
            raise KeyboardInterrupt
        pairs = () if front.complete else zip(front.values(), front, strict=True)
        return FrontReference(
            proven=front.complete,
            time_limit=min(self.time_limit, FOREVER),
            threads=self.threads,
            points=tuple(front.values()),
            undominated=tuple(values for values, point in pairs if point.proven),
        )


def _shipped(case: Case, goal: Goal) -> Reference | None:
    if goal not in (Index(), Single("delivery_time")) or not (known := find(case.digest)):
        return None
    best, ideals = (known.index, known.ideals) if goal == Index() else (known.delivery_time, None)
    return Reference(
        proven=best.proven,
        time_limit=best.time_limit,
        threads=best.threads,
        value=best.value,
        bound=best.bound,
        tolerance=tolerance(case.instance, with_ideals(goal, ideals)),
        ideals=ideals,
        method=best.method,
        seconds=None,
        schedule=best.schedule,
    )
