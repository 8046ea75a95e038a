"""`benchmark`: methods side by side, one solve at a time, each in a fresh process."""

import os
import re
import sys
from collections.abc import Iterable, Sequence
from contextlib import closing
from functools import partial
from math import nan
from pathlib import Path
from statistics import geometric_mean
from typing import TYPE_CHECKING, Any, Final

from ..problem.errors import InputError, suggestion
from ..problem.formats.files import PathLike
from ..problem.goals import (
    Goal,
    Index,
    Lexicographic,
    Single,
    as_goal,
    goal_objectives,
    ideals_to_solve,
    with_ideals,
)
from ..problem.instance import Instance
from ..problem.numbers import whole
from ..problem.objectives import require_due_dates
from ..problem.remarks import warn
from ..problem.result import Result
from ..solver.entry import solve
from ..solver.methods import METHODS
from . import standing
from .experiment.conditions import seconds
from .experiment.instances import Case, Sources, gather
from .experiment.judging import ContradictionError
from .experiment.reference import (
    FOREVER,
    Oracle,
    bounds_as_ideals,
    thread_count,
    tolerance,
)
from .experiment.runner import Progress
from .experiment.warming import warm_up
from .peer import PEER, require_peer, solve_by_peer
from .published import published_rows, table_file
from .workers.local import CallFailed, Worker

if TYPE_CHECKING:
    import pandas as pd

_COLUMNS: Final = [
    *("instance", "orders", "method", "status", "value", "bound", "gap", "absolute_gap"),
    *("seconds", "time_limit", "peak_mb", "reason"),
]
# A solve that overruns its limit by half and this many seconds is killed.
_GRACE_SECONDS: Final = 30


def benchmark(
    instances: Sources,
    methods: str | Iterable[str] = "auto",
    *,
    goal: Goal | str = "index",
    given_ideal: bool = False,
    time_limit: float = 60,
    threads: int | None = None,
    seed: int = 0,
    progress: Progress | None = None,
    due_factor: float | None = None,
    published: "PathLike | pd.DataFrame | None" = None,
) -> "pd.DataFrame":
    """Solve each instance once by each method, on the same cores, with kernels loaded beforehand.

    Args:
        instances: As for `compare`.
        methods: Methods of `solve`, or `pyjobshop`, which needs the extra `peers`.
        goal: A goal, or `index`, `weighted` or the name of one objective.
        given_ideal: Hand every method the index's time ideals, so that only the index is timed.
            They are found like the references of `compare`; a bound stands in for an unproven one.
        time_limit: Seconds for each solve.
        threads: Cores for each solve. By default all.
        seed: Of each solve.
        progress: Called with `"solves"`, the number done and the total.
        due_factor: Give the instances due dates and weights, as `dfjsp.read` does.
        published: A table of published bounds on the goal, which must be one objective. It has
            the columns `instance`, and `lower` and `upper` or else `optimum`.

    Returns: A DataFrame with a row for each instance and method. `status` is that of the result,
    or a failure that `reason` explains. `peak_mb` is the whole process's resident memory. With
    `published`, `bound_verdict` and `schedule_verdict` are `passes`, `matches` or `misses`, or
    else `contradicts`, which also gives a warning.
    Raises: `InputError` for a bad option or table, and `ContradictionError` if one method's
    schedule beats another's bound.

    Examples:
        >>> table = dfjsp.benchmarks.benchmark("table8-04", "lagrangian", goal="delivery_time")
    """
    import pandas as pd

    names = list(dict.fromkeys([methods] if isinstance(methods, str) else methods))
    if not names:
        raise InputError("methods: give at least one")
    for name in names:
        if name == PEER:
            require_peer()
        elif name not in METHODS:
            hint = suggestion(name, (*METHODS, PEER))
            raise InputError(f"method: unknown method {name!r}; {hint}")
    goal, limit, threads = as_goal(goal), seconds(time_limit, "time_limit"), thread_count(threads)
    if given_ideal and not isinstance(goal, Index):
        raise InputError("given_ideal: only the index has ideals")
    options = {"time_limit": limit, "threads": threads, "seed": whole(seed, "seed")}
    cases = gather(instances, due_factor=due_factor, without=table_file(published))
    known = {} if published is None else published_rows(published, cases, goal, due_factor)
    rows: list[dict[str, Any]] = []
    for case in cases:
        require_due_dates(case.instance, goal_objectives(goal))
    for case in cases:
        aim = _with_time_ideals(case, goal, Oracle("auto", limit, threads)) if given_ideal else goal
        results = []
        for name in names:
            if progress:
                progress("solves", len(rows), len(cases) * len(names))
            row = {"instance": case.name, "orders": len(case.instance.orders), "method": name}
            try:
                result, peak = _in_fresh_process(case.instance, aim, name, options)
                results.append(result)
                row |= _cells(result) | {"peak_mb": peak}
            except CallFailed as failure:
                row |= {"status": failure.kind, "reason": failure.reason}
            if case.name in known:
                slack = tolerance(case.instance, goal)
                row |= standing.standing(row, known[case.name], goal.maximised, slack)
            if "contradiction" in row:
                warn(f"{name} on {case.name}: {row['contradiction']}; one of the two is wrong")
            rows.append(row | {"time_limit": limit})
        _cross_check(case, aim, results)
    return pd.DataFrame(rows, columns=[*_COLUMNS, *(standing.COLUMNS if known else ())])


def totals(table: "pd.DataFrame") -> "pd.DataFrame":
    """Sum up the table that `benchmark` has returned.

    Returns: A DataFrame with a row for each method. `seconds` is the geometric mean of the times
    to a proof, with the limit for whatever was not proven. `time_ratio` is that over the first
    method's. In `mean_gap`, a run that found no schedule counts as 1; a method that gives no bound
    has none. With published bounds, it also counts each verdict and gives the mean distances.

    Examples:
        >>> table = dfjsp.benchmarks.benchmark("table8-04", goal="pollution")
        >>> summary = dfjsp.benchmarks.totals(table)
    """
    proven = table["status"].isin(["optimal", "infeasible"])
    times = table["seconds"].where(proven, table["time_limit"]).clip(lower=1e-6)
    failed = table["value"].isna() & ~proven
    gaps = table["gap"].astype(float).mask(failed, 1).mask(table["status"] == "infeasible", 0)
    by_method = table.assign(proven=proven, seconds=times, failed=failed, gaps=gaps).groupby(
        "method", sort=False
    )
    summary = by_method.agg(
        instances=("instance", "size"),
        proven=("proven", "sum"),
        failures=("failed", "sum"),
        worst_gap=("gap", "max"),
        worst_absolute_gap=("absolute_gap", "max"),
        seconds=("seconds", geometric_mean),
        peak_mb=("peak_mb", "max"),
    )
    summary = summary.assign(
        time_ratio=summary["seconds"] / summary["seconds"].iloc[0],
        mean_gap=by_method["gaps"].agg(lambda each: each.mean(skipna=False)),
    )
    if "bound_verdict" in table:
        summary = summary.join(standing.standing_totals(table))
    return summary.reset_index()


def _with_time_ideals(case: Case, goal: Goal, oracle: Oracle) -> Goal:
    assert isinstance(goal, Index)
    found = {
        name: oracle.reference(case, Single(name)).bound
        for name in ideals_to_solve(case.instance, goal)
    }
    known = {name: ideal for name, ideal in found.items() if ideal is not None}
    return Index(
        goal.weights, bounds_as_ideals(case.instance, Index(goal.weights, {**goal.ideals, **known}))
    )


def _in_fresh_process(
    instance: Instance, goal: Goal, method: str, options: dict[str, Any]
) -> tuple[Result, float]:
    with closing(Worker()) as worker:
        worker.call(_prepare, method, goal, options["threads"], limit=FOREVER)
        limit = 1.5 * options["time_limit"] + _GRACE_SECONDS
        return worker.call(_measure, instance, goal, method, options, limit=limit)


def _prepare(method: str, goal: Goal, threads: int) -> None:
    if hasattr(os, "sched_setaffinity"):
        os.sched_setaffinity(0, sorted(os.sched_getaffinity(0))[:threads])
    warm_up(method, goal, threads)
    if method in ("paper", "compact"):  # They warm up on a shop too small for the local search.
        warm_up("local-search")


def _measure(
    instance: Instance, goal: Goal, method: str, options: dict[str, Any]
) -> tuple[Result, float]:
    _, earlier_child = _peak_bytes()
    run = solve_by_peer if method == PEER else partial(solve, method=method)
    result = run(instance, goal, **options)
    own, child = _peak_bytes()
    # A large MILP is solved in a process of its own.
    return result, (own + (child if child > earlier_child else 0)) / 1e6


def _peak_bytes() -> tuple[float, float]:
    """The most resident memory of this process, and of any that it has started."""
    if sys.platform == "win32":
        return nan, nan
    import resource

    own, child = (
        resource.getrusage(who).ru_maxrss * (1 if sys.platform == "darwin" else 1024)
        for who in (resource.RUSAGE_SELF, resource.RUSAGE_CHILDREN)
    )
    # On Linux a process inherits ru_maxrss from the one that started it, but not VmHWM.
    status = Path("/proc/self/status")
    if status.exists() and (peak := re.search(r"VmHWM:\s*(\d+)", status.read_text())):
        own = int(peak[1]) * 1024
    return own, child


def _cells(result: Result) -> dict[str, Any]:
    value, bound = (nan if each is None else each for each in (result.value, result.bound))
    return {
        "status": result.status,
        "value": value,
        "bound": bound,
        "gap": nan if result.gap is None else result.gap,
        "absolute_gap": abs(value - bound),
        "seconds": result.seconds,
        "reason": result.message,
    }


def _cross_check(case: Case, goal: Goal, results: Sequence[Result]) -> None:
    """Compare every schedule with every other method's bound."""
    found = [(result, result.objectives) for result in results if result.objectives]
    for claim in results:
        if claim.status == "infeasible" and found:
            message = f"{case.name}: {found[0][0].method} meets all deadlines"
            raise ContradictionError(
                f"{message}, which {claim.method} has proven impossible", found[0][0].schedule
            )
        # An unproven earlier stage bounds the last one under limits of its own.
        if claim.bound is None or (isinstance(goal, Lexicographic) and claim.status != "optimal"):
            continue
        scale = with_ideals(goal, claim.ideals)
        slack = tolerance(case.instance, scale)
        for other, objectives in found:
            value = scale.value(case.instance, objectives)
            lead = value - claim.bound if goal.maximised else claim.bound - value
            if lead > slack and (other.status == "optimal" or not isinstance(goal, Lexicographic)):
                raise ContradictionError(
                    f"{case.name}: the schedule from {other.method} has the value {value}, "
                    f"which beats the bound {claim.bound} from {claim.method}",
                    other.schedule,
                )
