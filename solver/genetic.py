"""Run a genetic algorithm as a method of `solve`."""

from collections.abc import Callable
from time import monotonic

from ..core.budget import Budget
from ..core.guard import guarded
from ..heuristic.ga import ALGORITHMS, Evolution, evolve
from ..problem.checker import check
from ..problem.goals import Goal, Lexicographic
from ..problem.instance import Instance
from ..problem.result import Generation, Progress, Stage
from ..problem.schedule import Schedule
from .deadlines import NoSchedule
from .minimisation import Answer, checked
from .options import SolveOptions


def solve_genetic(
    instance: Instance,
    goal: Goal,
    settings: SolveOptions,
    budget: Budget,
    progress: Callable[[Progress], None] | None,
    start: Schedule | None,
) -> Answer | None:
    """The algorithm's own schedule, untouched, or None if it had none in time."""
    evolutions: list[Evolution] = []
    unshown: list[Generation] = []

    def work() -> None:
        evolution = evolve(
            instance,
            goal,
            selector=ALGORITHMS[settings.method],
            settings=settings.ga,
            seed=settings.seed,
            stop=lambda: budget.expired,
            progress=unshown.append if progress else None,
            start=start,
        )
        evolutions.append(evolution)

    def show() -> None:
        while progress and unshown:
            latest, seconds = unshown.pop(0), monotonic() - settings.started
            progress(Progress(f"generation {latest.generation}", seconds, latest.top, None, None))

    if not guarded(work, budget, show):
        return None
    show()
    schedule, history, _ = evolutions[0]
    has_deadlines = any(order.deadline is not None for order in instance.orders)
    if has_deadlines and not check(instance, schedule).feasible:
        if start is None:
            raise NoSchedule(settings.method)
        schedule = start
    totals = checked(instance, schedule)[1]
    names = goal.objectives if isinstance(goal, Lexicographic) else ()
    stages = tuple(Stage(name, "feasible", totals[name], None) for name in names)
    return Answer(schedule, stages=stages, history=history)
