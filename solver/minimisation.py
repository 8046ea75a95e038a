"""One function to minimise, and what the checker lets us say about it.

Methods work on rounded costs and make claims. This is where claims become statements: a schedule
is optimal only if the checker's value meets the bound.
"""

import warnings
from collections.abc import Iterable, Mapping
from fractions import Fraction
from math import inf, nextafter
from time import monotonic
from typing import NamedTuple

from ..core.costs import Costs, make_costs
from ..core.plan import Plan, to_schedule, without_idle_time
from ..core.shop import Shop
from ..core.subproblem import Incumbent, Limit, Subproblem, plain_bound
from ..heuristic.dispatch import dispatch
from ..milp.extension.checking import Assessment
from ..problem.checker import Verdict, check
from ..problem.errors import DfjspWarning
from ..problem.goals import Linear
from ..problem.instance import Instance
from ..problem.numbers import Exact, Number, exact, plain
from ..problem.objectives import Objectives
from ..problem.result import Generation, Stage
from ..problem.schedule import Schedule

# The checker adds up exactly, but reports a total that is not whole as the nearest float.
_FLOAT_ERROR = Fraction(1, 2**52)


class Finding(NamedTuple):
    """A checked schedule, with its value and a true bound for the function minimised.

    Attributes:
        refuted: Whether a schedule has undercut a method's bound, which was then dropped.
        blurred: Whether a method's proof fails only for the rounding of the instance's numbers.
        assessment: Under a user's constraints that are more than limits.
    """

    plan: Plan
    schedule: Schedule
    objectives: Objectives
    value: Exact
    bound: Exact
    proven: bool
    refuted: bool
    blurred: bool
    assessment: Assessment | None = None


class Minimisation:
    """An incumbent that starts with a plan, and the function that its costs stand for.

    Attributes:
        label: What is being optimised, for progress.
        costs: The function in whole numbers. The incumbent may be steered by others, see `steer`.
        plain_bound: A bound that needs no search and holds without the limits.
        setup_seconds: How long this took to make, which at the largest sizes must be planned for.
    """

    def __init__(
        self,
        label: str,
        shop: Shop,
        function: Linear,
        *,
        limits: tuple[Limit, ...] = (),
        seeds: Iterable[Plan] = (),
        floor: Exact | None = None,
        maximised: bool = False,
        hurry: bool = False,
    ) -> None:
        began = monotonic()
        self.label, self.shop, self.function, self.maximised = label, shop, function, maximised
        self.costs = make_costs(shop, function)
        self.plain_bound: Exact = self.costs.value(plain_bound(shop, self.costs))
        if floor is not None:
            self.plain_bound = max(self.plain_bound, floor)
        self.incumbent = Incumbent(Subproblem(shop, self.costs, limits))
        for plan in seeds:
            self.incumbent.offer(plan)
        if not limits or not hurry:
            self.incumbent.offer(dispatch(shop, self.costs))
        self.setup_seconds = monotonic() - began

    def steer(self, costs: Costs, limits: tuple[Limit, ...], seed: Plan) -> None:
        """Give methods another subproblem, whose bounds must be bounds on the function too."""
        self.incumbent = Incumbent(Subproblem(self.shop, costs, limits))
        self.incumbent.offer(seed)

    @property
    def plan(self) -> Plan:
        """The best plan so far."""
        plan = self.incumbent.plan
        assert plan is not None, "a search under limits or deadlines needs a seed that keeps them"
        return plan

    @property
    def settled(self) -> bool:
        """Whether more search could change nothing."""
        if self.incumbent.closed:
            return True
        near = self.estimate()[0] <= self.plain_bound + self.costs.tolerance
        return near and self.finding().proven

    @property
    def state(self) -> object:
        """It changes whenever the `estimate` does. None while there is none."""
        return self.incumbent.cost, self.incumbent.bound

    def can_fold(self, finding: Finding, seed: Plan) -> bool:
        """Whether a later stage may take the seed's cost for the most that the finding allows."""
        return True

    def estimate(self) -> tuple[Exact, Exact]:
        """The value and the bound so far, unchecked."""
        value = self.costs.value(self.costs.of(self.shop, self.plan))
        return value, min(value, max(self._claimed_bound(), self.plain_bound))

    def finding(self) -> Finding:
        """Check the best plan, and compare it with the bound."""
        plan, schedule, objectives = self._checked_plan()
        self.incumbent.offer(plan)
        value, error = self.function.at(objectives), float_error(self.function, objectives)
        claimed = self._claimed_bound()
        refuted = self.incumbent.contradicted or claimed > value + error
        bound = self.plain_bound if refuted else max(claimed, self.plain_bound)
        proven = not refuted and abs(Fraction(value - bound)) <= self.costs.tolerance + error
        blurred = self.incumbent.closed and not (proven or refuted)
        return Finding(
            plan, schedule, objectives, value, min(bound, value), proven, refuted, blurred
        )

    def shown_bound(self, bound: Exact) -> Number:
        """A bound as users see it: rounded outward, and an upper bound for quality."""
        number = plain(bound)
        if exact(number) > bound:
            number = nextafter(number, -inf)
        return -number if self.maximised else number

    def shown_value(self, value: Exact) -> Number:
        """A value as users see it."""
        return plain(-value if self.maximised else value)

    def _claimed_bound(self) -> Fraction:
        return self.incumbent.subproblem.costs.value(self.incumbent.bound)

    def _checked_plan(self) -> tuple[Plan, Schedule, Objectives]:
        plan = self.plan
        # On rounded times, closing a gap may delay something in the real ones.
        plans = [without_idle_time(self.shop, plan), *([] if self.shop.exact else [plan])]
        schedules = [to_schedule(self.shop, plan) for plan in plans]
        totals = [checked(self.shop.instance, schedule)[1] for schedule in schedules]
        return min(zip(plans, schedules, totals, strict=True), key=lambda c: self.function.at(c[2]))


def checked(instance: Instance, schedule: Schedule) -> tuple[Verdict, Objectives]:
    """The checker's word on a schedule of ours. One that it faults is never passed on."""
    verdict = check(instance, schedule)
    if verdict.violations or verdict.objectives is None:
        raise AssertionError(f"a method made an infeasible schedule: {verdict.violations[0]}")
    return verdict, verdict.objectives


def float_error(function: Linear, objectives: Objectives) -> Exact:
    """How far the function at the reported totals can be from its value at the exact ones."""
    rounded = (name for name in function.factors if isinstance(objectives[name], float))
    terms = (Fraction(function.factors[name] * exact(objectives[name])) for name in rounded)
    return _FLOAT_ERROR * sum(map(abs, terms))


class Answer(NamedTuple):
    """A schedule and what is proven about it. Most fields are those of `Result`.

    Attributes:
        ideal_schedules: For each ideal that took a solve, the best schedule found.
    """

    schedule: Schedule
    bound: Number | None = None
    proven: bool = False
    ideals: Mapping[str, Number] | None = None
    ideals_proven: bool = True
    stages: tuple[Stage, ...] = ()
    history: tuple[Generation, ...] = ()
    assessment: Assessment | None = None
    ideal_schedules: Mapping[str, Schedule] = {}

    def unproven(self) -> "Answer":
        """The answer as a heuristic gives it, with no claim."""
        stages = tuple(Stage(s.objective, "feasible", s.value, None) for s in self.stages)
        return self._replace(bound=None, proven=False, stages=stages)


def answer_of(search: Minimisation, finding: Finding) -> Answer:
    """The finding in the user's numbers. Only a proof makes the bound meet the value."""
    if finding.refuted:
        warnings.warn(
            f"a checked schedule beats the method's bound on {search.label}, so that bound is "
            "dropped and nothing is proven; try another method, and please report this instance",
            DfjspWarning,
            stacklevel=2,
        )
    if finding.blurred:
        warnings.warn(
            f"the numbers behind {search.label} span too many digits for a proof, and more time "
            "will not help; round them, shorten huge set-ups or stops, or leave out choices that "
            "are absurdly slow or dear",
            DfjspWarning,
            stacklevel=2,
        )
    bound = (
        search.shown_value(finding.value) if finding.proven else search.shown_bound(finding.bound)
    )
    return Answer(finding.schedule, bound, finding.proven, assessment=finding.assessment)
