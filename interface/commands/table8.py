"""`dfjsp table8`."""

from typing import Annotated

import typer

from ..terminal.console import say
from ..terminal.experiment_options import ExperimentOptions, OptionalInstances, Runs, read_cases
from ..terminal.goal_options import GoalOptions, make_ga
from ..terminal.options import GAOption, Reading

_Method = Annotated[
    str | None,
    typer.Option(
        metavar="NAME",
        help="The exact method. Default: paper (its MILP, in HiGHS), or auto for given instances.",
    ),
]


def table8(
    *,
    instances: OptionalInstances = None,
    aim: GoalOptions,
    runs: Runs = 30,
    shared: ExperimentOptions,
    method: _Method = None,
    ga: GAOption = None,
    reading: Reading,
) -> None:
    """Recompute the paper's Table 8: GA-TOPKOR against the optimum.

    Solves and times each instance, by default the ten of table8.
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
            methods, proven = ", ".join(table["method"].unique()), table["proven"]
            say(
                f"Proven optimal: {proven.sum()} of {len(table)} (method: {methods}). "
                f"GA-TOPKOR reached {(proven & (table['hits'] > 0)).sum()} of those optima."
            )
