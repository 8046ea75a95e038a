"""`dfjsp compare`."""

from collections.abc import Mapping
from typing import TYPE_CHECKING

from ...problem.formats.schedules.options import ScheduleReading
from ..terminal.console import printing_aside, say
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
    extend: str | None = None,
    runs: int = 30,
    run_limit: float = 60,
    method: str = "auto",
    front: str | None = None,
    indicator: str | None = None,
    ga: str | None = None,
    how: ScheduleReading,
    shared: ExperimentOptions,
    retry_failed: bool = False,
    redo: list[str] | None = None,
    cache: bool = True,
    reading: Reading,
) -> None:
    """Measure how far heuristics are from the optimum.

    Your function is called as FUNCTION(instance, goal, seed) and returns a schedule, or yields
    better and better ones. Every schedule is checked. A run that fails is counted with its
    reason, and the rest go on.

    Args:
        heuristic (WHAT): FILE.py:FUNCTION, "cmd:PROGRAM {instance} {seed} {time_limit} {out}", a
            folder of schedule files, or a method of ours such as ga-topkor, cga or local-search.
            Give it once for each heuristic.
        run_limit (SECONDS): For each run. A function with a parameter time_limit is told it.
        front (NAME,...): Also score the runs against these objectives' front.
        indicator (NAME): What to test and rank on: gap, hypervolume_ratio, igd_plus or
            front_share. Default: hypervolume_ratio with --front, else gap.
        retry_failed: Make the failed runs in the --out folder again.
        redo (HEURISTIC): Make all its runs in the --out folder again. Repeatable.
    """
    from ...benchmarks import compare as experiment, ranks, significance
    from ...benchmarks.experiment.ranking import indicator_for

    indicator = indicator_for(front is not None, indicator)
    cases, goal = read_cases(instances, reading, aim)
    given: dict[str, object] = {"runs": runs, "run_limit": run_limit, "method": method}
    given |= {"front": None if front is None else names(front), "ga": make_ga(ga), "cache": cache}
    given |= how._asdict() | {"retry_failed": retry_failed, "redo": redo or (), "extend": extend}
    with printing_aside():
        table, output = shared.run(experiment, cases, heuristics=heuristic, goal=goal, **given)
    tests = significance(table, indicator)
    is_ranked = table["heuristic"].nunique() > (2 if front is None else 1)
    more = {"tests": tests, **({"ranks": ranks(table, indicator)} if is_ranked else {})}
    with output.showing(table, goal, **more) as as_text:
        if as_text:
            _print_tests(tests.replace(dict.fromkeys(("first", "second", "better"), output.names)))
            if is_ranked:
                _print_ranks(more["ranks"], output.names)
            print_failures(table, "heuristic")


def _print_ranks(ranks: "pd.DataFrame", called: Mapping[str, str]) -> None:
    first = ranks.iloc[0]
    if first["instances"]:
        say(f"\nMean ranks by {first['indicator']}, on {first['instances']} instances:")
        for name, rank in zip(ranks["heuristic"], ranks["mean_rank"], strict=True):
            say(f"  {rank:.2f}  {called.get(name, name)}")
        say(f"  Ranks {first['critical_difference']:.2f} apart differ at the 5% level (Nemenyi).")


def _print_tests(tests: "pd.DataFrame") -> None:
    if tests.empty:
        return
    say(f"\nTests of {tests['indicator'].iloc[0]}, at the 5% level after Holm's correction:")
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
