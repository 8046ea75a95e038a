"""The paper's Tables 7 and 8, recomputed. Options are those of `compare`."""

from typing import TYPE_CHECKING

from ..heuristic import GASettings
from ..problem.formats.files import PathLike
from ..problem.goals import Goal, as_goal
from .experiment.choosing import ours
from .experiment.conditions import make_conditions
from .experiment.instances import Sources, gather
from .experiment.runner import Means, Progress, run_experiment

if TYPE_CHECKING:
    import pandas as pd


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

    By default on the 24 problems of `table6`. The options are those of `compare`.
    """
    settings = make_conditions(runs, seed, time_limit, method)
    cases = gather("table6" if instances is None else instances)
    both = [ours(name, settings, ga) for name in ("ga-topkor", "cga")]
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
    by `auto`. The table reports the solves' times, so it uses no cached or shipped result. The
    options are those of `compare`.
    """
    if method is None:
        method = "paper" if instances is None else "auto"
    settings = make_conditions(runs, seed, time_limit, method)
    cases = gather("table8" if instances is None else instances)
    topkor = [ours("ga-topkor", settings, ga)]
    means = Means(workers, scheduler, out, cache=False, progress=progress, timed=True)
    return run_experiment("table8", cases, topkor, as_goal(goal), settings, means).table
