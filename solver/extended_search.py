"""One function to minimise under a user's constraints that are more than limits.

The incumbent is that of the problem without them, so its bound holds, but its plan may not. Only
schedules that the checker and `assess` accept become candidates.
"""

from collections.abc import Iterator, Sequence
from contextlib import suppress
from fractions import Fraction
from math import ceil, floor, inf
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np

from ..core.budget import Budget, OutOfTime
from ..core.plan import Plan, by_start, from_schedule, own_starts, to_schedule, without_idle_time
from ..core.shop import Shop
from ..core.subproblem import NO_PLAN
from ..core.tolerance import goal_tolerance
from ..milp.extension import horizon
from ..milp.extension.checking import Assessment, Ceiling, assess
from ..milp.extension.rows import GOAL, Row, at_most
from ..milp.extension.scaled import Aim, Values
from ..problem.checker import check
from ..problem.goals import Linear
from ..problem.numbers import ROUNDING, Exact, Number
from ..problem.objectives import Objectives
from ..problem.schedule import Schedule
from .extended_problem import Problem
from .minimisation import Finding, Minimisation, float_error

if TYPE_CHECKING:
    from ..milp.extension.models import Model

# However little time is left, so much may go into timing a solution that has been found.
_SECONDS_TO_TIME, _SHARE_TO_TIME = 0.4, 0.3
# The tolerance, as a share of the least cost that a user adds: at most, and if nothing else costs.
_OF_COST, _OF_ONLY_COST = Fraction(1, 1000), Fraction(1, 10**8)


class Candidate(NamedTuple):
    """A schedule that satisfies the user's constraints, with its sequences and its totals."""

    plan: Plan
    assessment: Assessment
    totals: Objectives


class ExtendedSearch(Minimisation):
    """The searches of one runner share their `pool` of candidates.

    Attributes:
        factors: Those of the function, and one for `GOAL` if it is the goal itself.
        step: Its best value, less its offset, is a multiple of this. None if no such step is known.
        note: Why more time would not give a proof, if so.
        clash: If no schedule satisfies the user's rows, some of them that show it.
    """

    def __init__(
        self,
        problem: Problem,
        pool: list[Candidate],
        label: str,
        shop: Shop,
        function: Linear,
        *,
        ceilings: Sequence[Ceiling] = (),
        is_goal: bool = False,
        **options: Any,
    ) -> None:
        super().__init__(label, shop, function, **options)
        self.problem, self.ceilings, self._pool = problem, ceilings, pool
        self.factors = {**function.factors, **({GOAL: 1} if is_goal else {})}
        self.step = problem.step(self.factors)
        self.tolerance: Exact = self.costs.tolerance
        if cost := problem.constraints.cost(self.factors).terms:
            least = min(max(c, -c) for c in cost.values())
            self.tolerance = min(self.tolerance or least * _OF_ONLY_COST, least * _OF_COST)
        self.note = ""
        self.clash: Sequence[Row] = problem.constraints.rows
        self._slacks = [goal_tolerance(shop.instance, Linear(each.factors)) for each in ceilings]
        self._bound: Exact | float = -inf
        self._best: tuple[int, Candidate | None] = 0, None

    @property
    def best(self) -> Candidate | None:
        """The best candidate that keeps the ceilings. Of equal ones, that which waits least."""
        (seen, best), size = self._best, len(self._pool)
        if seen < size:
            rivals = [*([best] if best else []), *filter(self._keeps, self._pool[seen:size])]
            self._best = size, (best := min(rivals, key=self._rank, default=None))
        return best

    @property
    def plan(self) -> Plan:
        """That of the best candidate."""
        return self.best.plan if self.best else super().plan

    @property
    def bound(self) -> Exact | float:
        """As claimed. It is infinite if no schedule keeps the constraints and the ceilings."""
        return max(self._claimed(), self.plain_bound)

    @property
    def settled(self) -> bool:
        """Whether more search could change nothing."""
        return self.rules_out(self.bound)

    @property
    def state(self) -> object:
        """It changes whenever the `estimate` does. None while there is no candidate."""
        return self.best and (id(self.best), self.incumbent.bound, self._bound)

    def value_of(self, candidate: Candidate) -> Exact:
        """The function's value."""
        added = candidate.assessment.added * self.factors.get(GOAL, 0)
        return self.function.at(candidate.totals) + added

    def rules_out(self, bound: Exact | float) -> bool:
        """Whether schedules with this bound cannot beat the best candidate."""
        if (best := self.best) is None:
            return bound == inf
        error = float_error(self.function, best.totals)
        return bound >= self.value_of(best) - self.tolerance - error

    def can_fold(self, finding: Finding, seed: Plan) -> bool:
        """Not if the seed, without its waits and added costs, is better than the finding."""
        return self.costs.value(self.costs.of(self.shop, seed)) == finding.value

    def estimate(self) -> tuple[Exact, Exact]:
        """The value and the bound so far."""
        finding = self.finding()
        return finding.value, finding.bound

    def finding(self) -> Finding:
        """The best candidate, compared with the bound."""
        best, claimed = self.best, self._claimed()
        assert best is not None, "a runner ends a search that has no candidate"
        value = self.value_of(best)
        error = self.tolerance + float_error(self.function, best.totals)
        refuted = self.incumbent.contradicted or claimed > value + error
        bound = Fraction(
            min(value, self.plain_bound if refuted else max(claimed, self.plain_bound))
        )
        proven, assessment = not refuted and value - bound <= error, best.assessment
        schedule = assessment.verdict.schedule
        return Finding(
            best.plan, schedule, best.totals, value, bound, proven, refuted, False, assessment
        )

    def raise_bound(self, bound: Exact | float) -> None:
        """Claim a bound on the function less its offset, which is rounded up to the `step`."""
        if self.step and not isinstance(bound, float):
            bound = ceil(Fraction(bound) / self.step) * self.step
        self._bound = max(self._bound, bound + self.function.offset)

    def offer(self, schedule: Schedule) -> bool:
        """Add the schedule to the pool if it satisfies the constraints, and say so."""
        verdict, plan = check(self.shop.instance, schedule), from_schedule(self.shop, schedule)
        if not verdict.feasible or plan is None:
            return False
        assessment = assess(self.problem.extension, verdict, [self.factors], self.ceilings)
        if not assessment.verdict.feasible or assessment.verdict.objectives is None:
            return False
        self._pool.append(Candidate(plan, assessment, assessment.verdict.objectives))
        self.incumbent.offer(plan)
        return True

    def offer_as_it_is(self, plan: Plan | None) -> None:
        """With no waiting. Filling its gaps may break a constraint, so it is tried without too."""
        if plan is None:
            return
        filled = without_idle_time(self.shop, plan)
        if not self.offer(to_schedule(self.shop, filled)) and not np.array_equal(filled, plan):
            self.offer(to_schedule(self.shop, plan))

    def offer_with_waits(self, plan: Plan, budget: Budget, about: Sequence[float] = ()) -> None:
        """Time the plan's sequences so as to keep the constraints, or else sequences like them."""
        from ..milp.extension.waiting import Waiting  # Pyomo is slow to load.

        problem = self.problem
        self.offer_as_it_is(plan)
        if self.settled or not horizon.can_delay(problem.constraints):
            return
        with suppress(OutOfTime):
            model = problem.relaxed(self.objectives, budget.at_least(_SECONDS_TO_TIME))
            budget = budget.part(_SHARE_TO_TIME).at_least(_SECONDS_TO_TIME)
            until = Fraction(max(about, default=0)) + self.shop.own_horizon
            waiting = Waiting(problem.extension, model, plan, self.ceiling_rows(model), until)
            tries = [(plan, about or list(map(float, own_starts(self.shop, plan))))]
            if not about and (later := waiting.unhindered(plan, budget)):
                tries += [(plan, later), self._by_start(plan, later)]
            for sequences, starts in tries:
                for exact in waiting.starts(sequences, self.aim(model), starts, budget):
                    if self.offer(to_schedule(self.shop, sequences, exact)):
                        break

    def offer_solution(self, values: Values | None, budget: Budget, is_timed: bool) -> None:
        """Take a solver's machines and sequences, and its waits too if its model `is_timed`."""
        if values is None:
            return
        limiter = self.problem.limiter
        if ("T", (1, 1)) not in values:
            self.offer_as_it_is(self.problem.assigner.plan(values, self.costs))
            return
        options = [n for n, key in enumerate(limiter.options) if values.get(key) == 1]
        starts = [values["T", limiter.options[option][1][:2]] for option in options]
        plan, about = self._by_start(np.array(options), starts)
        self.offer_with_waits(plan, budget, about if is_timed else ())

    @property
    def objectives(self) -> list[str]:
        """Those that the function and the ceilings have."""
        sums = (self.function.factors, *(ceiling.factors for ceiling in self.ceilings))
        return list(dict.fromkeys(name for factors in sums for name in factors))

    def aim(self, model: "Model") -> Aim:
        """The function less its offset, for a solver."""
        return Aim(model.form(self.factors), max(self.tolerance, (self.step or 0) * _OF_COST))

    def ceiling_rows(self, model: "Model") -> list[Row]:
        """Where values come in steps, half a step more admits no other schedule that matters."""
        rows = []
        for factors, cap in self.loose_ceilings():
            if step := self.problem.step(factors):
                cap = (floor(Fraction(cap) / step) + Fraction(1, 2)) * step
            rows.append(at_most(model.form(factors), cap, "ceiling"))
        return rows

    def loose_ceilings(self) -> Iterator[Ceiling]:
        """With room for the rounding of the totals that they came from."""
        return (Ceiling(factors, cap + ROUNDING * max(cap, -cap)) for factors, cap in self.ceilings)

    def latest_ends(self) -> list[Exact | float]:
        """If a schedule beats the best candidate, then so does one whose orders end by these."""
        ceilings, caps = list(self.loose_ceilings()), []
        if self.best:
            to_beat = self.value_of(self.best) - self.function.offset + self.tolerance
            ceilings.append(Ceiling(self.function.factors, to_beat))
        for factors, cap in ceilings:
            sizes = {name: Fraction(max(f, -f)) for name, f in factors.items()}
            spare = cap - sum(size * self.problem.floor(name) for name, size in sizes.items())
            caps += [
                (name, self.problem.floor(name) + spare / size) for name, size in sizes.items()
            ]
        enough = self.problem.extension.horizon
        ends = horizon.latest_ends(self.shop.instance, caps)
        return ends if enough is None else [min(end, enough) for end in ends]

    def _by_start(self, options: Plan, starts: Sequence[float]) -> tuple[Plan, list[float]]:
        start_of = dict(zip(options.tolist(), starts, strict=True))
        plan = by_start(self.shop, options, starts)
        return plan, [start_of[option] for option in plan.tolist()]

    def _rank(self, candidate: Candidate) -> tuple[Exact, Number]:
        return self.value_of(candidate), candidate.totals.delivery_time

    def _claimed(self) -> Exact | float:
        return inf if self.incumbent.bound == NO_PLAN else max(self._claimed_bound(), self._bound)

    def _keeps(self, candidate: Candidate) -> bool:
        return all(
            Linear(factors).at(candidate.totals) <= cap + slack
            for (factors, cap), slack in zip(self.loose_ceilings(), self._slacks, strict=True)
        )
