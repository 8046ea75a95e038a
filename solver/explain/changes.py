"""The single changes that gain most, made one after another. The checker values each."""

from collections.abc import Callable, Iterator
from itertools import islice

from ...core.budget import Budget
from ...core.guard import guarded
from ...core.plan import from_schedule, to_schedule
from ...problem.checker import check
from ...problem.display import cell_text
from ...problem.errors import listed
from ...problem.explanation import Improvement, gain
from ...problem.goals import goal_objectives
from ...problem.objectives import also_listing
from ...problem.schedule import Schedule, Step
from ..start import Given
from .moves import Move, Neighbourhood


def best_changes(
    moves: Callable[[], Neighbourhood], given: Given, count: int, budget: Budget
) -> tuple[Improvement, ...]:
    """Up to `count`. The search for each gets an equal share of the time that is left."""
    found: list[Improvement] = []
    if not budget.expired:
        guarded(
            lambda: found.extend(islice(_changes(moves(), given, count, budget), count)), budget
        )
    return tuple(found)


def _changes(
    moves: Neighbourhood, given: Given, count: int, budget: Budget
) -> Iterator[Improvement]:
    instance, goal = moves.shop.instance, moves.goal
    plan = from_schedule(moves.shop, given.schedule)
    assert plan is not None
    move: Move | None = Move(plan)
    while move is not None:
        verdict = check(instance, to_schedule(moves.shop, move.plan))
        totals = verdict.objectives
        if verdict.feasible and totals and moves.is_better(totals, given.totals):
            kind, text = _described(move, given.schedule, verdict.schedule)
            before, after = (goal.value(instance, each) for each in (given.totals, totals))
            yield Improvement(
                kind=kind,
                order=move.order,
                text=text,
                gain=gain(goal, before, after),
                value=after,
                objectives=also_listing(totals, goal_objectives(goal)),
                schedule=verdict.schedule,
            )
            given, count = Given(verdict.schedule, totals), count - 1
        elif move.order is not None:
            return
        move = moves.best(move.plan, budget.part(1 / max(count, 1)))


def _described(move: Move, before: Schedule, after: Schedule) -> tuple[str, str]:
    """The kind of the change, and the change as an instruction."""
    if move.order is None:
        return "sequencing", "Start each operation as early as the sequences allow"
    old, new = (
        sorted((s for s in steps if s.order == move.order), key=lambda s: s.operation)
        for steps in (before, after)
    )
    machines = [step.machine for step in new]
    if old[0].unit != new[0].unit:
        where = f"in {new[0].unit} instead of {old[0].unit}, on {listed(machines, 10)}"
        return "unit_choice", f"Make {move.order} {where}, from time {cell_text(new[0].start)}"
    kind = "sequencing" if machines == [step.machine for step in old] else "machine_choice"
    if move.operation is None:
        where = "" if kind == "sequencing" else f", on {listed(machines, 10)}"
        when = " instead of ".join(
            f"{cell_text(steps[0].start)} to {cell_text(steps[-1].end)}" for steps in (new, old)
        )
        return kind, f"Make {move.order} from time {when}{where}"
    was, step = old[move.operation - 1], new[move.operation - 1]
    where = step.machine + ("" if kind == "sequencing" else f" instead of {was.machine}")
    what = f"operation {step.operation} of {step.order}"
    return kind, f"Run {what} on {where}, {_place_in_queue(step, after)}"


def _place_in_queue(step: Step, schedule: Schedule) -> str:
    later = [
        other
        for other in schedule
        if (other.unit, other.machine) == (step.unit, step.machine)
        and (other.start or 0) > (step.start or 0)
        and other.start != other.end
    ]
    if not later:
        return "as its last"
    following = min(later, key=lambda other: other.start or 0)
    return f"before operation {following.operation} of {following.order}"
