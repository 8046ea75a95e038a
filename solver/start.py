"""A user's schedule as the start of a solve, and the promise that the result is no worse."""

from typing import NamedTuple

from ..core.tolerance import goal_tolerance, objective_tolerance
from ..problem.checker import Verdict
from ..problem.errors import InputError
from ..problem.goals import Goal, Lexicographic, with_ideals
from ..problem.instance import Instance
from ..problem.numbers import Exact, exact
from ..problem.objectives import Objectives, sense
from ..problem.result import Stage
from ..problem.schedule import Schedule
from .minimisation import Answer, checked

# The name for a result that is the user's own schedule.
START = "start"
_SHOWN_VIOLATIONS = 5


class Given(NamedTuple):
    """A user's feasible schedule with its times, its totals, and what `extend` adds to the goal."""

    schedule: Schedule
    totals: Objectives
    added: Exact = 0

    @classmethod
    def of(cls, verdict: Verdict, place: str) -> "Given":
        """Raises an error that names `place` and the violations, if there are any."""
        if verdict.violations or verdict.objectives is None:
            lines = verdict.violations[:_SHOWN_VIOLATIONS]
            more = len(verdict.violations) - len(lines)
            ending = [f"and {more} more"] if more else []
            raise InputError("\n  ".join([f"{place}the schedule is infeasible:", *lines, *ending]))
        return cls(verdict.schedule, verdict.objectives)


def too_late(place: str) -> InputError:
    """The error for a schedule that the checker accepts, while no search can begin from it."""
    return InputError(
        f"{place}the schedule meets its deadlines only through overlaps that are forgiven as "
        "rounding; timed exactly, its sequences miss one"
    )


def no_worse(instance: Instance, goal: Goal, answer: Answer, start: Given) -> Answer | None:
    """The answer with the start in place of its schedule, if the start is better.

    A GA may rank its start away, and other methods compare plans in rounded numbers.
    """
    scored = with_ideals(goal, answer.ideals)
    function, totals = scored.linear(instance), checked(instance, answer.schedule)[1]
    lead = function.at(totals) - function.at(start.totals)
    earlier = _earlier_stages(instance, goal, answer, totals, start.totals)
    if earlier < 0 or (not earlier and lead <= 0):
        return None
    value = scored.value(instance, start.totals)
    if not earlier and answer.proven and lead <= goal_tolerance(instance, function):
        last = [Stage(stage.objective, "optimal", value, value) for stage in answer.stages[-1:]]
        stages = (*answer.stages[:-1], *last)
        return answer._replace(schedule=start.schedule, bound=value, stages=stages)
    sign, bound = -1 if goal.maximised else 1, answer.bound
    holds = bound is not None and not earlier and sign * bound <= sign * value
    names = [stage.objective for stage in answer.stages]
    return answer._replace(
        schedule=start.schedule,
        bound=bound if holds else None,
        proven=False,
        stages=tuple(Stage(name, "feasible", start.totals[name], None) for name in names),
    )


def _earlier_stages(
    instance: Instance, goal: Goal, answer: Answer, totals: Objectives, start: Objectives
) -> int:
    """By the stages before the last: 1 if the answer misses the start's, -1 for the reverse."""
    if isinstance(goal, Lexicographic):
        for stage in answer.stages[:-1]:
            name, slack = stage.objective, objective_tolerance(instance, stage.objective)
            shortfall = sense(name) * (exact(start[name]) - exact(stage.value))
            lead = sense(name) * (exact(totals[name]) - exact(start[name]))
            if shortfall < -slack and lead > goal.allowed_loss(name, start[name]) + slack:
                return 1
            if shortfall > goal.allowed_loss(name, stage.value) + slack:
                return -1
    return 0
