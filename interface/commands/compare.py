"""`dfjsp compare`."""

from typing import TYPE_CHECKING

from ...problem.formats.schedules.options import ScheduleReading
from ..terminal.console import say
from ..terminal.experiment_io import ExperimentOptions, print_failures, read_cases
from ..terminal.goal_options import GoalOptions, make_ga, names
from ..terminal.options import Reading

if TYPE_CHECKING:
    import pandas as pd


def compare(
    instances: list[str],
    *,
    heuristic: list[str],
    aim: GoalOptions,
    runs: int = 30,
    run_limit: float = 60,
    method: str = "auto",
    front: str | None = None,
    ga: str | None = None,
    how: ScheduleReading,
    shared: ExperimentOptions,
    cache: bool = True,
    reading: Reading,
) -> None:
    """Measure how far heuristics are from the optimum.

    Your function is called as FUNCTION(instance, goal, seed) and returns a schedule. Every
    schedule is checked. A run that fails is counted with its reason, and the rest go on.

    Args:
        heuristic (WHAT): FILE.py:FUNCTION, a folder of schedule files, or a method of ours such as
            ga-topkor, cga or local-search. Give it once for each heuristic.
        run_limit (SECONDS): A run that takes longer is killed, and fails.
        front (NAME,...): Also score the runs against these objectives' front.
    """
    from ...benchmarks import compare as experiment, significance

    cases, goal = read_cases(instances, reading, aim)
    given: dict[str, object] = {"runs": runs, "run_limit": run_limit, "method": method}
    given |= {"front": None if front is None else names(front), "ga": make_ga(ga), "cache": cache}
    given |= how._asdict()
    table, output = shared.run(experiment, cases, heuristics=heuristic, goal=goal, **given)
    tests = significance(table)
    with output.showing(table, goal, tests=tests) as as_text:
        if as_text:
            _print_tests(tests)
            print_failures(table, "heuristic")


def _print_tests(tests: "pd.DataFrame") -> None:
    if tests.empty:
        return
    say("\nTests, at the 5% level after Holm's correction:")
    t_tests = tests[tests["test"] == "t-test"]
    for (first, second), rows in t_tests.groupby(["first", "second"], sort=False):
        if wins := (rows["better"] != "").sum():
            say(f"  t-test: {first} is better than {second} on {wins} of {len(rows)} instances")
    if (t_tests["better"] == "").all():
        say("  t-test: no significant difference on any instance")
    for row in tests[tests["test"] != "t-test"].to_dict("records"):
        who = f"{row['first']} and {row['second']}" if row["first"] else "all heuristics"
        verdict = f"; {row['better']} is better" if row["better"] else ""
        say(f"  {row['test'].title()}, {who}: p = {row['p_holm']:.3g}{verdict}")
