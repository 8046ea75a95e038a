"""Solve again with a schedule's units and machines kept, with its units kept, and with neither."""

from collections.abc import Callable
from functools import partial
from time import monotonic

from msgspec.structs import replace

from ...core.guard import interruptible
from ...core.shop import make_shop
from ...core.tolerance import goal_tolerance
from ...problem.explanation import LEVELS, Explanation, Level
from ...problem.goals import Goal, Lexicographic, goal_objectives, with_ideals
from ...problem.instance import Instance
from ...problem.numbers import exact
from ...problem.objectives import also_listing, require_due_dates
from ...problem.parts import Order
from ...problem.result import Progress
from ...problem.schedule import Schedule
from ..deadlines import NoSchedule
from ..entry import by_search
from ..kernels import compiling_in_background, explain_cold_start
from ..lexicographic import solve_lexicographic
from ..methods import method_named
from ..minimisation import Answer, Minimisation, answer_of, checked
from ..options import SolveOptions
from ..runner import Runner
from ..start import Given, no_worse, too_late
from .changes import best_changes
from .moves import Neighbourhood

# Each search may take this share of the time that is left, and passes on what it does not need.
_FREE_SHARE, _CHANGES_SHARE = 0.5, 0.25
_KEPT_SHARES = {"resequenced": 0.4, "machines_rechosen": 1.0}


def explain_with(
    instance: Instance,
    given: Given,
    goal: Goal,
    settings: SolveOptions,
    changes: int,
    progress: Callable[[Progress], None] | None = None,
) -> Explanation:
    """The free search comes first, since the others need its ideals."""
    require_due_dates(instance, goal_objectives(goal))
    budget = settings.budget()
    with interruptible(budget), compiling_in_background() as watch:
        part = budget.part(_FREE_SHARE)
        try:
            _, free = by_search(instance, goal, settings, part, progress, given.schedule)
        except NoSchedule:
            raise too_late("") from None
        free = no_worse(instance, goal, free, given) or free
        scored = with_ideals(goal, free.ideals)
        moves = partial(Neighbourhood, instance, scored, free.stages)
        found = best_changes(moves, given, changes, budget.part(_CHANGES_SHARE))
        answers = {"value": Answer(given.schedule, scored.value(instance, given.totals), True)}
        best = given
        for name, share in _KEPT_SHARES.items():
            kept = _keeping(instance, given.schedule, machines=name == "resequenced")
            method, part = method_named("auto"), budget.part(share)
            runner = Runner(method, part, settings.started, progress, best.schedule)
            answer = _solved(instance, kept, scored, free, runner)
            answers[name] = no_worse(instance, scored, answer, best) or answer
            best = _given(instance, answers[name].schedule)
        # Unless the free search is proven, any other schedule may be better than its own.
        for other in (best, *(Given(last.schedule, last.objectives) for last in found[-1:])):
            free = no_worse(instance, scored, free, other) or free
        answers["optimum"] = free
        if not all(answer.proven for answer in answers.values()):
            explain_cold_start(watch, budget)
    return Explanation(
        instance=instance.name,
        goal=goal,
        levels={name: _level(instance, scored, answers[name]) for name in LEVELS},
        changes=found,
        ideals=free.ideals,
        seconds=monotonic() - settings.started,
        interrupted=budget.interrupt.is_set(),
    )


def _keeping(instance: Instance, schedule: Schedule, machines: bool) -> Instance:
    """The instance in which each order has only its unit, and perhaps only its machines."""
    units = {step.order: step.unit for step in schedule}
    used = {(step.order, step.operation, step.machine) for step in schedule}

    def restricted(order: Order) -> Order:
        [route] = (route for route in order.routes if route.unit == units[order.name])
        operations = [
            [o for o in options if not machines or (order.name, number, o.machine) in used]
            for number, options in enumerate(route.operations, 1)
        ]
        return replace(order, routes=[replace(route, operations=operations)])

    return replace(instance, orders=tuple(map(restricted, instance.orders)))


def _solved(instance: Instance, kept: Instance, goal: Goal, free: Answer, runner: Runner) -> Answer:
    """The best of `kept`, valued as in the whole instance, whose bound holds here too."""
    if isinstance(goal, Lexicographic):
        return solve_lexicographic(kept, goal, runner)
    shop, function = make_shop(kept), goal.linear(instance)
    floor = None if free.bound is None else exact(free.bound) * (-1 if goal.maximised else 1)
    if floor is not None and free.proven:  # A proof gives the value as its bound.
        floor -= goal_tolerance(instance, function)
    seeds = runner.first_plans(shop)
    search = Minimisation(
        "with choices kept", shop, function, seeds=seeds, floor=floor, maximised=goal.maximised
    )
    runner.run(search)
    answer = answer_of(search, search.finding())
    return answer._replace(ideals=free.ideals, proven=answer.proven and free.ideals_proven)


def _given(instance: Instance, schedule: Schedule) -> Given:
    return Given(schedule, checked(instance, schedule)[1])


def _level(instance: Instance, goal: Goal, answer: Answer) -> Level:
    totals = also_listing(checked(instance, answer.schedule)[1], goal_objectives(goal))
    return Level(
        value=goal.value(instance, totals),
        bound=answer.bound,
        proven=answer.proven,
        objectives=totals,
        schedule=answer.schedule,
    )
