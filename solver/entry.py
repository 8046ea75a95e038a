"""`solve`: choose the loop for the goal and the method, and have the checker write the result."""

import warnings
from collections.abc import Callable
from functools import partial
from typing import NamedTuple

from msgspec import structs

from ..core.budget import Budget
from ..core.guard import interruptible
from ..core.shop import make_shop
from ..heuristic.ga import ALGORITHMS, GASettings
from ..milp.extension.checking import assess
from ..milp.extension.extension import Extension
from ..milp.extension.source import Extend
from ..problem.errors import DfjspWarning, InputError
from ..problem.formats.files import PathLike
from ..problem.formats.schedule_reading import judge
from ..problem.formats.schedules.options import AS_WRITTEN, ScheduleReading
from ..problem.goals import Goal, Index, Lexicographic, Single, as_goal, goal_objectives
from ..problem.instance import Instance, require_instance
from ..problem.objectives import require_due_dates
from ..problem.result import Progress, Result
from ..problem.schedule import Schedule
from .deadlines import NoSchedule, without_deadlines
from .extended_problem import Problem, extension_for
from .extended_runner import make_runner
from .genetic import solve_genetic
from .index import Ideals, solve_index
from .kernels import compiling_in_background, explain_cold_start
from .lexicographic import solve_lexicographic
from .methods import method_named
from .minimisation import Answer, answer_of, checked
from .options import SolveOptions
from .results import to_result, without_schedule
from .runner import DISPATCH, Rehearsal, Runner
from .start import START, Given, no_worse, too_late

_Show = Callable[[Progress], None] | None


def solve(
    instance: Instance,
    goal: Goal | str = "index",
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    threads: int | None = None,
    seed: int = 0,
    solver: str = "highs",
    ga: GASettings | None = None,
    baseline: Schedule | PathLike | None = None,
    start: Schedule | PathLike | None = None,
    progress: Callable[[Progress], None] | None = None,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
    extend: Extend | None = None,
    certificate: PathLike | None = None,
) -> Result:
    """Find the best schedule for a goal, and prove it if time allows.

    Args:
        instance: What to schedule, from `dfjsp.read`.
        goal: A goal, or `index`, `weighted` or the name of one objective.
        method: `auto`; the exact `paper`, `compact`, `lagrangian` or `cpsat`; or the heuristic
            `local-search`, `ga-topkor`, `cga`, `ga-topsis`, `ga-vikor` or `ga-index`.
        time_limit: Seconds for the whole call, ideals included. None for no limit.
        threads: Cores to use. By default all.
        seed: Of all random choices.
        solver: For `paper` and `compact`, any MILP solver that Pyomo knows.
        ga: The parameters of a genetic algorithm. By default the paper's.
        baseline: A current plan, or its file, to compare with in `Result.baseline`.
        start: A feasible schedule, or its file, to begin from. The result is never worse.
        progress: Called on the caller's thread whenever the value or the bound has changed.
        layout: With `count_from`, `fill_gaps` and `tolerance`: how to read `baseline` and
            `start`, as in `check`.
        extend: A function that adds your own Pyomo constraints and variables to the model of
            `build_model`, or `"file.py:function"`. Ideals are those of the extended problem.
        certificate: Write the schedule and a proof of a bound to this file, for `verify`. It is
            JSON, and gzipped if the name ends in `.gz`. The proof gets most of the time.

    Returns: A checked `Result`. At the time limit or Ctrl-C, the best so far with a true bound.
    If none meets the deadlines and your constraints, its status is `infeasible` or `unknown`.
    Raises: `InputError` for a bad option, a fault in `extend`, or a method that cannot take this
    instance or goal.

    Examples:
        >>> dfjsp.solve(dfjsp.read("figure3"), "delivery_time").value
        44
    """
    settings = SolveOptions(
        method=method, time_limit=time_limit, threads=threads, seed=seed, solver=solver, ga=ga
    )
    require_instance(instance)
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance).checked()
    goal = as_goal(goal)
    extension = extension_for(extend, instance, goal, method)
    plans = judge_plans(instance, baseline, start, reading, extension)
    return solve_with(instance, goal, settings, plans, progress, extension, certificate)


class Plans(NamedTuple):
    """The user's own schedules: one to compare with, and one to start from."""

    baseline: Given | None = None
    start: Given | None = None


def judge_plans(
    instance: Instance,
    baseline: object,
    start: object,
    reading: ScheduleReading,
    extension: Extension | None,
) -> Plans:
    """Read and check those that are given."""
    if baseline is None and start is None and reading != AS_WRITTEN:
        raise InputError(
            "--layout, --count-from, --fill-gaps and --tolerance need a --baseline or a --start"
        )

    def given(plan: object, place: str) -> Given | None:
        if plan is None:
            return None
        verdict = judge(instance, plan, reading)
        if extension is None:
            return Given.of(verdict, place)
        verdict, added, _ = assess(extension, verdict)
        return Given.of(verdict, place)._replace(added=added)

    return Plans(given(baseline, "baseline: "), given(start, "start: "))


def solve_with(
    instance: Instance,
    goal: Goal,
    settings: SolveOptions,
    plans: Plans,
    progress: _Show,
    extension: Extension | None = None,
    certificate: PathLike | None = None,
) -> Result:
    """`solve` for a caller whose clock is already running."""
    if progress is not None and not callable(progress):
        raise InputError(f"progress must be a function, not {progress!r}")
    require_due_dates(instance, goal_objectives(goal))
    budget, (baseline, start) = settings.budget(), plans
    certifier = certified = None
    if certificate is not None:
        from .certifying import Certifier

        certifier = Certifier(instance, goal, certificate, extension, settings.started, progress)
    with interruptible(budget), compiling_in_background() as watch:
        problem = Problem(extension, settings.solver) if extension else None
        search = partial(by_search, problem=problem)
        run = _by_genetic_algorithm if settings.method in ALGORITHMS else search

        def find(part: Budget, earlier: Schedule | None = None) -> tuple[str, Answer]:
            schedule = earlier or (start.schedule if start else None)
            method, answer = run(instance, goal, settings, part, progress, schedule)
            return (
                _beside_start(instance, goal, method, answer, start) if start else (method, answer)
            )

        try:
            if certifier:
                method, answer, certified = certifier.solve_and_certify(find, budget)
            else:
                method, answer = find(budget)
        except NoSchedule as failure:
            if start:
                raise too_late("start: ") from None
            if failure.status == "unknown":
                explain_cold_start(watch, budget)
            result = without_schedule(failure, instance, goal, settings, budget)
            return structs.replace(result, extended=problem and problem.account())
        if not answer.proven or (certified and not certified.optimal):
            explain_cold_start(watch, budget)
        result = to_result(answer, method, instance, goal, baseline, settings, budget, certified)
        return structs.replace(result, extended=problem and problem.account(answer, goal.maximised))


def _beside_start(
    instance: Instance, goal: Goal, method: str, answer: Answer, start: Given
) -> tuple[str, Answer]:
    """The better of the answer and the user's start, and whose work that is."""
    if answer.assessment:  # Such a search has had the start among its schedules all along.
        return START if answer.schedule == start.schedule else method, answer
    if kept := no_worse(instance, goal, answer, start):
        return START, kept
    is_start = method == DISPATCH and checked(instance, answer.schedule)[1] == start.totals
    return START if is_start else method, answer


def by_search(
    instance: Instance,
    goal: Goal,
    settings: SolveOptions,
    budget: Budget,
    progress: _Show,
    start: Schedule | None,
    problem: Problem | None = None,
) -> tuple[str, Answer]:
    """The method that ran, and its answer. It is any method but a genetic algorithm."""
    method = method_named(settings.method, settings.solver)
    if method.refusal:
        rehearsal = Rehearsal(method, problem.limits if problem else None)
        _answer(without_deadlines(instance), goal, rehearsal, rehearsal)
    shared = budget, settings.started, progress, start
    runner = make_runner(problem, method, *shared)
    if settings.method == "local-search":
        ideal_runner = make_runner(problem, method_named("auto"), *shared)
        return runner.ran, _answer(instance, goal, runner, ideal_runner).unproven()
    answer = _answer(instance, goal, runner, runner)
    return runner.ran, answer


def _by_genetic_algorithm(
    instance: Instance,
    goal: Goal,
    settings: SolveOptions,
    budget: Budget,
    progress: _Show,
    start: Schedule | None,
) -> tuple[str, Answer]:
    runner = Runner(method_named("auto"), budget, settings.started, progress, start)
    ideals, proven, schedules = None, True, {}
    if isinstance(goal, Index):
        found = Ideals(make_shop(instance), goal, runner)
        found.improve(runner)
        (ideals, proven), schedules = found.current(), found.schedules
        goal = Index(goal.weights, ideals)
    method = settings.method
    answer = solve_genetic(instance, goal, settings, budget, progress, start)
    if answer is None:
        warnings.warn(
            f"{method} had no generation yet when it was stopped, so this schedule is the "
            "dispatching rule's",
            DfjspWarning,
            stacklevel=4,
        )
        method, answer = DISPATCH, _answer(instance, goal, runner, runner).unproven()
    return method, answer._replace(ideals=ideals, ideals_proven=proven, ideal_schedules=schedules)


def _answer(instance: Instance, goal: Goal, runner: Runner, ideal_runner: Runner) -> Answer:
    if isinstance(goal, Lexicographic):
        return solve_lexicographic(instance, goal, runner)
    shop = make_shop(instance)
    if isinstance(goal, Index):
        return solve_index(shop, goal, runner, ideal_runner)
    label = goal.objective if isinstance(goal, Single) else "weighted sum"
    seeds = runner.first_plans(shop)
    function = goal.linear(instance)
    search = runner.search(
        label, shop, function, seeds=seeds, maximised=goal.maximised, is_goal=True
    )
    runner.run(search)
    return answer_of(search, search.finding())
