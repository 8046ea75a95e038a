"""How far from the optimum is a heuristic? The paper's Tables 7 and 8 ask that of its own."""

from collections.abc import Iterable
from typing import TYPE_CHECKING

from ..heuristic import GASettings
from ..milp.extension.source import Extend, Source, load
from ..problem.errors import located
from ..problem.formats.files import PathLike
from ..problem.formats.schedules.options import ScheduleReading
from ..problem.goals import Goal, as_goal
from ..solver.extended_problem import extension_for, refuse_cost_in_goal
from .experiment.callables import pack
from .experiment.choosing import Choices, choose, ours
from .experiment.conditions import Conditions, make_conditions
from .experiment.heuristics import Ours
from .experiment.instances import Case, Sources, gather
from .experiment.runner import Means, Progress, run_experiment

if TYPE_CHECKING:
    import pandas as pd


def compare(
    instances: Sources,
    heuristics: Choices,
    *,
    goal: Goal | str = "index",
    runs: int = 30,
    seed: int = 0,
    run_limit: float = 60,
    time_limit: float = 60,
    method: str = "auto",
    front: Iterable[str] | None = None,
    ga: GASettings | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: PathLike | None = None,
    cache: bool = True,
    progress: Progress | None = None,
    layout: str = "priority",
    count_from: int | None = None,
    fill_gaps: bool = False,
    tolerance: float = 0,
    due_factor: float | None = None,
    retry_failed: bool = False,
    redo: Iterable[str] = (),
    extend: Extend | None = None,
) -> "pd.DataFrame":
    """Run heuristics on instances, check every schedule, and measure the gaps to the optimum.

    A run that raises, overruns, dies or is infeasible counts as a failure, and the others go on.

    Args:
        instances: Instances, files, folders, shipped names, or the sets `table6` and `table8`.
        heuristics: Methods of ours by name, `"file.py:function"`, `"cmd:PROGRAM ... {out}"`,
            folders of schedule files, or callables `(instance, goal, seed)`. The keys of a mapping
            name them in the table.
        goal: A goal, or `index`, `weighted` or the name of one objective.
        runs: For each instance and heuristic.
        seed: Each run's seed derives from this, the instance's content and the run's number.
        run_limit: Seconds for each run. A function that has a parameter `time_limit` is told them,
            and of a generator the last yield within them counts.
        time_limit: Seconds for each instance's reference, and as many for its front.
        method: The exact method that solves the references.
        front: Two to five objectives. Also scores each run's schedules against the exact front.
        ga: The parameters of our genetic algorithms. By default the paper's.
        workers: Local cores to use. By default all.
        scheduler: The address of a Dask scheduler, whose workers then make the runs.
        out: A folder that keeps each run as it ends. The same call resumes from it, and makes
            the runs of a heuristic that has changed again.
        cache: False solves every reference anew and stores none.
        progress: Called with `"references"` or `"runs"`, the number done and the total.
        layout: With `count_from`, `fill_gaps` and `tolerance`: how to read the schedules of your
            heuristics, as in `dfjsp.check`.
        due_factor: Give the instances due dates and weights, as `dfjsp.read` does.
        retry_failed: Make the failed runs in `out` again.
        redo: Names of heuristics whose runs in `out` are made again, changed or not.
        extend: Your own constraints, as in `dfjsp.solve`. The references keep them, and a run that
            breaks one fails.

    Returns: A DataFrame with one row for each instance and heuristic.
    Raises: `InputError` for a bad option or file, or an `out` that has another experiment, and
    `ContradictionError` if a checked schedule beats what the reference has proven.

    Examples:
        >>> dfjsp.benchmarks.compare("table8-04", "ga-topkor", runs=3)["hits"].tolist()
        [3]
    """
    settings = make_conditions(runs, seed, time_limit, method, run_limit, front)
    goal, cases = as_goal(goal), gather(instances, due_factor=due_factor)
    reading = ScheduleReading(layout, count_from, fill_gaps, tolerance).checked()
    chosen = choose(heuristics, cases, ga, reading)
    if extend is not None:
        source = load(extend)
        cases = [_extended(case, source, goal, settings) for case in cases]
        chosen = [each.keeping(source) if isinstance(each, Ours) else each for each in chosen]
    again = (redo,) if isinstance(redo, str) else tuple(redo)
    means = Means(workers, scheduler, out, cache, progress, retry_failed=retry_failed, redo=again)
    return run_experiment("compare", cases, chosen, goal, settings, means).table


def _extended(case: Case, source: Source, goal: Goal, settings: Conditions) -> Case:
    with located(case.name):
        extension = extension_for(source, case.instance, goal, settings.method)
        assert extension is not None
        if settings.front:
            refuse_cost_in_goal(extension, "a front")
        # If a longer horizon may bring other rows, only the function's code tells them all.
        code = "" if extension.is_final else pack(source.function)[1]
    return case._replace(extension=extension, constraints=extension.digest + code)


def table7(
    instances: Sources | None = None,
    *,
    goal: Goal | str = "index",
    runs: int = 30,
    seed: int = 0,
    time_limit: float = 60,
    method: str = "auto",
    ga: GASettings | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: PathLike | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """GA-TOPKOR against CGA with the paper's t-test, and each one's gap to the optimum.

    Returns: A DataFrame with one row for each instance, by default the 24 of `table6`.
    Raises: `InputError` and `ContradictionError`, like `compare`, whose options it shares.

    Examples:
        >>> table = dfjsp.benchmarks.table7("table6-01", runs=3)
    """
    settings = make_conditions(runs, seed, time_limit, method)
    cases = gather("table6" if instances is None else instances)
    both = [ours(name, ga) for name in ("ga-topkor", "cga")]
    means = Means(workers, scheduler, out, cache, progress)
    return run_experiment("table7", cases, both, as_goal(goal), settings, means).table


def table8(
    instances: Sources | None = None,
    *,
    goal: Goal | str = "index",
    runs: int = 30,
    seed: int = 0,
    time_limit: float = 60,
    method: str | None = None,
    ga: GASettings | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    out: PathLike | None = None,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """The optimum beside GA-TOPKOR's results, with the time that each takes.

    By default the ten problems of `table8` are solved by the paper's MILP, and given instances
    by `auto`. The table reports the solves' times, so it uses no cached or shipped result.

    Returns: A DataFrame with one row for each instance.
    Raises: `InputError` and `ContradictionError`, like `compare`, whose options it shares.

    Examples:
        >>> table = dfjsp.benchmarks.table8("table8-04", runs=3)
    """
    if method is None:
        method = "paper" if instances is None else "auto"
    settings = make_conditions(runs, seed, time_limit, method)
    cases = gather("table8" if instances is None else instances)
    topkor = [ours("ga-topkor", ga)]
    means = Means(workers, scheduler, out, cache=False, progress=progress, timed=True)
    return run_experiment("table8", cases, topkor, as_goal(goal), settings, means).table
