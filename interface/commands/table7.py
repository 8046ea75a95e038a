"""`dfjsp table7`."""

from ..terminal.console import say
from ..terminal.experiment_io import ExperimentOptions, read_cases
from ..terminal.goal_options import GoalOptions, make_ga
from ..terminal.options import Reading


def table7(
    instances: list[str] | None = None,
    *,
    aim: GoalOptions,
    runs: int = 30,
    method: str = "auto",
    ga: str | None = None,
    shared: ExperimentOptions,
    cache: bool = True,
    reading: Reading,
) -> None:
    """Recompute the paper's Table 7: GA-TOPKOR against CGA.

    Gives the paper's one-sided t-test, and each GA's gap to the optimum. By default on the 24
    problems of table6.
    """
    from ...benchmarks import table7 as experiment
    from ...benchmarks.experiment.ranking import LEVEL

    cases, goal = read_cases(instances or "table6", reading, aim)
    table, output = shared.run(
        experiment, cases, goal=goal, runs=runs, method=method, ga=make_ga(ga), cache=cache
    )
    with output.showing(table, goal) as as_text:
        if as_text:
            wins, after_holm = (table[["p_value", "p_holm"]] < LEVEL).sum()
            say(
                f"\nGA-TOPKOR's mean is better than CGA's at p < {LEVEL} on {wins} of "
                f"{len(table)} instances; after Holm's correction on {after_holm}."
            )
