"""From an instance and its objectives to a checked front."""

import warnings
from collections.abc import Callable, Iterable
from dataclasses import replace
from functools import partial
from time import monotonic

import numpy as np

from ...core.budget import Budget
from ...core.guard import guarded, interruptible
from ...core.plan import meets_deadlines, plan_routes
from ...core.subproblem import Incumbent
from ...core.versions import SOLVERS, versions
from ...heuristic.dispatch import dispatch
from ...milp.extension.source import Extend
from ...problem.errors import DfjspWarning, InputError, listed
from ...problem.front import Front, Point, front_objectives
from ...problem.goals import Weighted
from ...problem.instance import Instance, require_instance
from ...problem.objectives import PAPER_OBJECTIVES, require_due_dates
from ..deadlines import NoSchedule
from ..extended_problem import Problem, extension_for, refuse_cost_in_goal, require_kept
from ..extended_runner import ExtendedRunner, make_runner
from ..kernels import compiling_in_background, explain_cold_start
from ..methods import Method, exact_method, method_named
from ..options import SolveOptions
from ..runner import Runner
from .archive import Archive, Space
from .boxes import box_subproblem, by_boxes
from .extended import ExtendedFront, assessed
from .points import checked_points, seconds_per_point
from .strategy import by_structure

# Checking the points may take this long, even after Ctrl-C or at the time limit.
_CHECKING_SECONDS = 0.4
_SHARE_WITHOUT_THEM = 0.3


def pareto(
    instance: Instance,
    objectives: Iterable[str] = PAPER_OBJECTIVES,
    *,
    method: str = "auto",
    time_limit: float | None = 60,
    threads: int | None = None,
    seed: int = 0,
    progress: Callable[[int], None] | None = None,
    extend: Extend | None = None,
) -> Front:
    """Every trade-off between the objectives that no schedule dominates, each with a schedule.

    Args:
        instance: The problem.
        objectives: Two to five names. Default: the paper's five.
        method: `auto` uses the problem's structure. Any other exact method of `solve` runs in a
            plain epsilon-constraint loop, as a second opinion or a yardstick.
        time_limit: Seconds for the whole call; None for no limit.
        threads: Cores for the solvers. Default: all.
        seed: Seed of the solvers' random choices.
        progress: Called now and then with the number of points so far.
        extend: Your own constraints, as in `solve`.

    Returns: A `Front`. At the time limit or Ctrl-C it has the points so far, spread along the
    front. `complete` is then false, and each point says whether it is `proven` non-dominated.
    If no schedule meets the deadlines and your constraints, it has no points, and a `message`.
    Raises: `InputError` for a bad option, or a method that cannot take these objectives.

    Examples:
        >>> dfjsp.pareto(dfjsp.read("figure3"), ["delivery_time", "pollution"]).values()
        [(44, 16), (48, 15), (50, 14), (54, 13), (59, 12)]
    """
    settings = SolveOptions(
        method=method, time_limit=time_limit, threads=threads, seed=seed, solver="highs"
    )
    budget, names = settings.budget(), front_objectives(objectives)
    require_instance(instance)
    require_due_dates(instance, names)
    problem = None
    if extension := extension_for(extend, instance, Weighted(), exact_method(method)):
        refuse_cost_in_goal(extension, "a front")
        problem = Problem(extension)
    points: tuple[Point, ...] = ()
    clashing: tuple[str, ...] = ()
    with interruptible(budget), compiling_in_background() as watch:
        space = Space(instance, names, problem.limits if problem else ())
        runner = make_runner(problem, _method(method, space), budget, settings.started, None, None)
        try:
            if isinstance(runner, ExtendedRunner):
                points, complete = _trace_extended(space, names, runner, budget, progress)
            else:
                points, complete = _trace(space, names, runner, budget, progress)
                if problem:
                    for point in points:
                        require_kept(assessed(problem, point))
            message = ""
        except NoSchedule as failure:
            complete, message, clashing = (
                failure.status == "infeasible",
                str(failure),
                failure.clashing,
            )
        if space.exact and not complete:
            explain_cold_start(watch, budget)
    return Front(
        instance=instance.name,
        objectives=names,
        complete=complete,
        method=method,
        seconds=monotonic() - settings.started,
        interrupted=budget.interrupt.is_set(),
        seed=int(seed),
        settings=settings.recorded(budget),
        versions=versions(*SOLVERS),
        points=points,
        message=message,
        clashing=clashing,
        extended=problem.account() if problem else None,
    )


def _trace(
    space: Space,
    names: tuple[str, ...],
    runner: Runner,
    budget: Budget,
    progress: Callable[[int], None] | None,
) -> tuple[tuple[Point, ...], bool]:
    """The checked points, and whether they are the complete front."""
    shop = space.shop
    if not space.exact:
        warnings.warn(
            f"{shop.instance.name}: its numbers have too many digits to be compared exactly, so "
            "nothing about the front is proven; round them to the decimals that matter",
            DfjspWarning,
            stacklevel=3,
        )
    plans = [dispatch(shop, costs) for costs in space.columns]
    plans = [plan for plan in plans if meets_deadlines(shop, plan)]
    plans = [plan for plan in plans if space.allows(np.unique(plan_routes(shop, plan)))]
    archive = Archive(space, plans or runner.first_plans(shop))
    return _filled(archive, partial(_search, method=runner.method), names, budget, progress)


def _trace_extended(
    space: Space,
    names: tuple[str, ...],
    runner: ExtendedRunner,
    budget: Budget,
    progress: Callable[[int], None] | None,
) -> tuple[tuple[Point, ...], bool]:
    """The front with the limits alone comes first. It is the answer if it keeps all constraints."""
    front = ExtendedFront(runner, names)
    points, complete = _trace(space, names, runner, budget.part(_SHARE_WITHOUT_THEM), progress)
    grace = monotonic() + _CHECKING_SECONDS
    kept = front.adopt(points, lambda: budget.expired and monotonic() > grace)
    if complete and len(kept) == len(points):
        return tuple(kept), True
    if len(front.space.fluid) > 1:
        runner.problem.remark(
            f"these constraints let {listed(front.space.fluid)} take any values, so the front may "
            "be a curve; you get points along it, and nothing about them is proven"
        )
    return _filled(front.first_archive(), front.complete, names, budget, progress)


def _filled(
    archive: Archive,
    search: Callable[[Archive, Budget], bool],
    names: tuple[str, ...],
    budget: Budget,
    progress: Callable[[int], None] | None,
) -> tuple[tuple[Point, ...], bool]:
    """Run a search, which says whether it had all the time that it could use, and check points."""
    show = (lambda: progress(len(archive.labels.costs))) if progress else None
    had_time: list[bool] = []
    guarded(lambda: had_time.append(search(archive, budget)), budget, show)
    grace = monotonic() + _CHECKING_SECONDS
    points, complete = checked_points(
        archive, names, lambda: budget.expired and monotonic() > grace
    )
    if archive.space.exact and not complete:
        _explain_open_end(archive, had_time=any(had_time) and not budget.expired)
    return points, complete


def _method(name: str, space: Space) -> Method:
    """The method, if it can take a box with a limit on every objective but one."""
    method = method_named(exact_method(name))
    if method.refusal and (reason := method.refusal(box_subproblem(space, space.floor[1:]))):
        raise InputError(f"{space.shop.instance.name}: {reason}")
    return method


def _explain_open_end(archive: Archive, had_time: bool) -> None:
    """Warn if something other than the time limit or Ctrl-C left the front incomplete."""
    if archive.is_refuted():
        reason = "a schedule beats a solver's bound, so nothing is proven; try another method"
    elif had_time:
        reason = (
            "the search ended before its time limit without proving the whole front; the usual "
            "cause is numbers with too many digits, so round them to the decimals that matter"
        )
    else:
        return
    warnings.warn(f"{archive.space.shop.instance.name}: {reason}", DfjspWarning, stacklevel=5)


def _search(archive: Archive, budget: Budget, method: Method) -> bool:
    """Fill the archive until the time left is needed to check its points. True if done sooner."""
    time_limit, per_point = budget.remaining, seconds_per_point(archive)

    def left() -> Budget:
        checking = min(len(archive.labels.costs) * per_point, time_limit / 2)
        return replace(budget, deadline=budget.deadline - checking)

    def solve(incumbent: Incumbent, seconds: float) -> bool:
        part = left().part(seconds=seconds)
        # A solver may stop a little early to hand over in time.
        nearly_over = part.part(share=0.5)
        if not incumbent.closed:
            method.minimise(incumbent, part)
        return nearly_over.expired

    is_plain = method.name != "auto"
    steps = by_boxes(archive, solve) if is_plain else by_structure(archive, solve, time_limit)
    return not any(left().expired for _ in steps)
