"""An instance under a user's constraints: what all searches of one call share."""

import warnings
from collections.abc import Iterable, Mapping, Sequence
from functools import cached_property
from time import monotonic
from typing import TYPE_CHECKING, get_args

from ..core.budget import Budget
from ..core.clashes import narrowed
from ..core.costs import make_costs
from ..core.plan import Plan
from ..core.subproblem import Incumbent, feasibility, plain_bound
from ..heuristic.dispatch import dispatch
from ..heuristic.ga import ALGORITHMS
from ..milp.extension import horizon
from ..milp.extension.assigning import Assigner
from ..milp.extension.checking import Assessment, assess
from ..milp.extension.extension import Extension
from ..milp.extension.limits import Limiter
from ..milp.extension.rows import GOAL, Row, domain_of, labels
from ..milp.extension.source import Extend, load
from ..problem.errors import DfjspWarning, InputError
from ..problem.goals import Goal, Lexicographic, Linear
from ..problem.instance import Instance
from ..problem.numbers import Exact, Number, common_divisor, plain
from ..problem.objectives import OBJECTIVES, sense
from ..problem.result import Extended, Way
from .deadlines import NoSchedule, find_any_plan, first_plans, to_narrow
from .methods import Method
from .minimisation import Answer, checked

if TYPE_CHECKING:
    from ..milp.extension.models import Model

# However little time is left, so much goes into a first choice of units.
_LEAST_SECONDS = 0.5


def extension_for(
    extend: Extend | None, instance: Instance, goal: Goal, method: str
) -> Extension | None:
    """The user's function applied to the instance, if the goal and the method can take it."""
    if extend is None:
        return None
    if method in ALGORITHMS:
        raise InputError(f"method {method} cannot keep the constraints of extend; use local-search")
    extension = Extension(load(extend), instance, goal)
    if isinstance(goal, Lexicographic):
        refuse_cost_in_goal(extension, "a lexicographic goal")
    if not (extension.constraints.rows or extension.constraints.costs):
        message = f"{extension.name} adds no constraint and no cost to the model of {instance.name}"
        warnings.warn(message, DfjspWarning, stacklevel=3)
    needed = extension.constraints.formulation
    if needed and method in ("paper", "compact") and method != needed:
        raise InputError(
            f"{extension.name} has variables of {needed}, and so cannot run on {method}"
        )
    return extension


def refuse_cost_in_goal(extension: Extension, what: str) -> None:
    """For a search that has several objectives in place of one goal."""
    if GOAL in extension.constraints.costs:
        raise InputError(
            f"{extension.name} adds a cost to model.goal, but {what} has no single goal to add it "
            "to; add it to an objective, as in model.eq1c_production_cost.expr += ..."
        )


def require_kept(assessment: Assessment) -> None:
    """A schedule of ours that breaks one of the user's constraints is never passed on."""
    for violation in assessment.verdict.violations:
        raise AssertionError(f"a method made an infeasible schedule: {violation}")


class Problem:
    """The rows that every method keeps as `limits`, and what is needed to solve for the others.

    Attributes:
        has_only_limits: Whether the limits are all there is to the user's constraints.
        note: The first reason why more time would not give a proof.
    """

    def __init__(self, extension: Extension, solver: str = "highs") -> None:
        self.extension, self.shop, self.solver = extension, extension.shop, solver
        self.constraints, self.limiter = extension.constraints, Limiter(self.shop)
        self.assigner = Assigner(self.shop, self.limiter)
        rows, costs = self.constraints[:2]
        self._on_units = [r for r in rows if extension.is_final and self.limiter.is_on_units(r)]
        self.limits, are_exact = self.limiter.limits(self._on_units)
        is_simple = extension.is_final and len(self._on_units) == len(rows) and not costs
        self.has_only_limits = is_simple and are_exact
        self._way: Way = "limits" if is_simple else "relaxation"
        self.note = ""
        self._floors: dict[str, Exact] = {}
        self._relaxed: dict[frozenset[str], Model] = {}

    def took(self, way: Way) -> None:
        """Note that a search has had to go this far."""
        self._way = max(self._way, way, key=get_args(Way).index)

    def remark(self, note: str) -> None:
        """Say why more time would not give a proof."""
        if not self.note:
            self.note = note
            warnings.warn(f"{self.extension.name}: {note}", DfjspWarning, stacklevel=2)

    def account(self, answer: Answer | None = None, maximised: bool = False) -> Extended:
        """What a result says of the constraints."""
        added: Number = 0
        variables = {}
        if answer:
            assessment = answer.assessment or assess(
                self.extension, checked(self.shop.instance, answer.schedule)[0]
            )
            require_kept(assessment)
            added, variables = plain(assessment.added), assessment.variables
        return Extended(
            function=self.extension.name,
            constraints=len({row.name for row in self.constraints.rows}),
            way=self._way,
            added=-added if maximised else added,
            variables=variables,
            note="" if answer and answer.proven else self.note,
        )

    def first_plan(self, method: Method, budget: Budget) -> Plan:
        """A plan that keeps the limits and the deadlines, or else `NoSchedule` is raised."""
        began, incumbent = monotonic(), Incumbent(feasibility(self.shop, self.limits))
        free = incumbent.subproblem.costs
        [plan] = first_plans(self.shop, method, budget) or [dispatch(self.shop, free)]
        if incumbent.offer(plan):
            return plan
        outcome = self.assigner.solve(
            self._on_units, budget.at_least(_LEAST_SECONDS), close_to=plan
        )
        if outcome.is_refuted:
            part = to_narrow(budget, began)
            clash = narrowed(
                self._on_units, lambda r: self.assigner.solve(r, part).is_refuted, part
            )
            raise self.infeasible("assignment", clash, with_deadlines=False)
        if outcome.values is not None:
            incumbent.offer(self.assigner.plan(outcome.values, free))
        find_any_plan(incumbent, method, budget)
        if incumbent.plan is not None:
            return incumbent.plan
        ran = incumbent.method or method.name
        raise self.infeasible(ran, self._on_units) if incumbent.closed else self.unknown(ran)

    def infeasible(
        self, method: str, rows: Sequence[Row], with_deadlines: bool = True
    ) -> NoSchedule:
        """For rows that are proven to leave no schedule."""
        is_dated = with_deadlines and any(o.deadline is not None for o in self.shop.instance.orders)
        many = len({row.name for row in rows}) > 1
        what = f"constraint{'s' * many} {labels(rows)}{' together' * many}"
        reason = f"No schedule {'that meets the deadlines ' * is_dated}satisfies {what}."
        return NoSchedule(method, reason=reason, is_proven=True)

    def unknown(self, method: str, note: str = "") -> NoSchedule:
        """For a search that has ended with neither a schedule nor a proof that there is none."""
        reason = (
            f"No schedule was found that satisfies the constraints of {self.extension.name}, but "
            "it is not proven that there is none"
        )
        ending = f": {note}." if note else ". An exact method with more time may decide it."
        return NoSchedule(method, reason=reason + ending)

    def relaxed(self, objectives: Iterable[str], budget: Budget) -> "Model":
        """The model in which machines have no capacity."""
        from ..milp.extension import models  # Pyomo is slow to load.

        names = frozenset(objectives)
        if names not in self._relaxed:
            self._relaxed[names] = models.relaxed(self.extension, sorted(names), budget)
        return self._relaxed[names]

    def floor(self, objective: str) -> Exact:
        """The least of an objective, negated if it is maximised, that needs no search."""
        if objective not in self._floors:
            costs = make_costs(self.shop, Linear({objective: sense(objective)}))
            self._floors[objective] = costs.value(plain_bound(self.shop, costs))
        return self._floors[objective]

    def step(self, factors: Mapping[str, Exact]) -> Exact | None:
        """What the best values of a sum of objectives are multiples of, if that is known."""
        cost, instance = self.constraints.cost(factors), self.shop.instance
        domains = self.constraints.variables
        is_whole = all(domain_of(key, domains).integer for key in cost.terms)
        if not (is_whole and self.extension.is_final):
            return None
        steps = [*cost.terms.values(), cost.constant]
        for name, factor in factors.items():
            if name != GOAL:
                terms = OBJECTIVES[name]
                steps.append(factor * terms.magnitudes(instance).step)
                if terms.ends in ("sum", "max", "tardy"):
                    if self._time_step is None:
                        return None
                    steps += [factor * terms.weight(o) * self._time_step for o in instance.orders]
        return common_divisor(steps) or 1

    @cached_property
    def _time_step(self) -> Exact | None:
        return horizon.time_step(self.shop, self.constraints)
