"""From an answer to a result. Every number about the schedule comes from the checker."""

import warnings
from time import monotonic
from typing import Any

from ..core.budget import Budget
from ..core.versions import SOLVERS, versions
from ..problem.errors import DfjspWarning
from ..problem.goals import Goal, Index, Weighted, goal_objectives
from ..problem.instance import Instance
from ..problem.numbers import Exact, Number, exact, plain
from ..problem.objectives import Objectives, also_listing, sense
from ..problem.result import Certified, Change, Result, relative_gap
from .deadlines import NoSchedule
from .minimisation import Answer, checked
from .options import SolveOptions
from .start import Given


def to_result(
    answer: Answer,
    method: str,
    instance: Instance,
    goal: Goal,
    baseline: Given | None,
    settings: SolveOptions,
    budget: Budget,
    certified: Certified | None = None,
) -> Result:
    """Check the schedule against the instance as the user gave it, and record the call."""
    verdict, totals = checked(instance, answer.schedule)
    added: Exact = 0
    if answer.assessment and answer.assessment.verdict.objectives:
        totals, added = answer.assessment.verdict.objectives, answer.assessment.added
    scored, totals = goal, also_listing(totals, goal_objectives(goal))
    if isinstance(goal, Index):
        _warn_of_beaten_ideals(goal, totals)
        scored = Index(goal.weights, answer.ideals)
    value = scored.value(instance, totals, added)
    if certified and certified.optimal and answer.bound is not None and certified.bound == value:
        answer = answer._replace(bound=value, proven=True, ideals_proven=True)
    return Result(
        method=method,
        status="optimal" if answer.proven else "feasible",
        value=value,
        bound=answer.bound,
        gap=None if answer.bound is None else relative_gap(value, answer.bound),
        objectives=totals,
        ideals=answer.ideals,
        ideals_proven=answer.ideals_proven,
        schedule=verdict.schedule,
        deliveries=verdict.deliveries,
        pauses=verdict.pauses,
        stages=answer.stages,
        history=answer.history,
        certified=certified,
        baseline=_changes(instance, scored, baseline, totals, value) if baseline else (),
        **_call(instance, goal, settings, budget),
    )


def without_schedule(
    failure: NoSchedule, instance: Instance, goal: Goal, settings: SolveOptions, budget: Budget
) -> Result:
    """The result of a solve that has found no schedule."""
    return Result(
        method=failure.method,
        status=failure.status,
        message=str(failure),
        clashing=failure.clashing,
        value=None,
        bound=None,
        gap=None,
        objectives=None,
        ideals=None,
        ideals_proven=True,
        schedule=None,
        deliveries=(),
        **_call(instance, goal, settings, budget),
    )


def _call(instance: Instance, goal: Goal, settings: SolveOptions, budget: Budget) -> dict[str, Any]:
    return {
        "instance": instance.name,
        "goal": goal,
        "seed": int(settings.seed),
        "settings": settings.recorded(budget),
        "versions": versions(*SOLVERS),
        "interrupted": budget.interrupt.is_set(),
        "seconds": monotonic() - settings.started,
    }


def _warn_of_beaten_ideals(goal: Index, objectives: Objectives) -> None:
    for name, ideal in goal.ideals.items():
        if goal.weights.get(name) and sense(name) * objectives[name] < sense(name) * ideal:
            warnings.warn(
                f"the schedule's {name}, {objectives[name]}, beats the given ideal of {ideal}, "
                "so its term in the index is negative",
                DfjspWarning,
                stacklevel=5,
            )


def _changes(
    instance: Instance, goal: Goal, baseline: Given, optimised: Objectives, value: Number
) -> tuple[Change, ...]:
    """Table 4: a row for each objective, and one for a goal that combines them."""
    rows = [_change(name, baseline.totals[name], optimised[name]) for name in optimised]
    if isinstance(goal, Index | Weighted):
        name = "index" if isinstance(goal, Index) else "weighted"
        rows.append(_change(name, goal.value(instance, baseline.totals, baseline.added), value))
    return tuple(rows)


def _change(name: str, baseline: Number, optimised: Number) -> Change:
    change = exact(optimised) - exact(baseline)
    relative = float(change) / abs(baseline) if baseline else None
    return Change(name, baseline, optimised, plain(change), relative)
