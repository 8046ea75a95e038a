"""`dfjsp table8`."""

from ..terminal.console import say
from ..terminal.experiment_io import ExperimentOptions, read_cases
from ..terminal.goal_options import GoalOptions, make_ga
from ..terminal.options import Reading


def table8(
    instances: list[str] | None = None,
    *,
    aim: GoalOptions,
    runs: int = 30,
    method: str | None = None,
    ga: str | None = None,
    shared: ExperimentOptions,
    reading: Reading,
) -> None:
    """Recompute the paper's Table 8: GA-TOPKOR against the optimum.

    Solves and times each instance, by default the ten of table8.

    Args:
        method (NAME): The exact method. Default: paper (its MILP, in HiGHS), or auto for given
            instances.
    """
    from ...benchmarks import table8 as experiment

    cases, goal = read_cases(instances or "table8", reading, aim)
    if method is None and not instances:
        method = "paper"
    table, output = shared.run(
        experiment, cases, goal=goal, runs=runs, method=method, ga=make_ga(ga)
    )
    with output.showing(table, goal) as as_text:
        if as_text:
            methods, proven = ", ".join(table["method"].unique()), table["optimum"].notna()
            say(
                f"Proven optimal: {proven.sum()} of {len(table)} (method: {methods}). "
                f"GA-TOPKOR reached {(proven & (table['hits'] > 0)).sum()} of those optima."
            )
