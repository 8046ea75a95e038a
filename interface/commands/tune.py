"""`dfjsp tune`."""

from ...problem.errors import InputError
from ..terminal.console import say
from ..terminal.experiment_io import ExperimentOptions
from ..terminal.goal_options import GoalOptions, names
from ..terminal.options import Reading


def tune(
    instances: list[str] | None = None,
    *,
    levels: list[str] | None = None,
    algorithm: str = "ga-topkor",
    weights: str | None = None,
    runs: int = 5,
    method: str = "auto",
    shared: ExperimentOptions,
    cache: bool = True,
    reading: Reading,
) -> None:
    """Choose the GA's parameters by the paper's Taguchi experiment.

    Nine trials (the array L9) give each level a signal-to-noise ratio of the index. By default on
    the 24 problems of table6.

    Args:
        levels (NAME=A,B,C): Three levels of population, crossover_rate, mutation_rate or patience.
            Give it once for each factor. Default: the paper's Table 3.
        algorithm (NAME): The GA to tune.
    """
    from ...benchmarks import tune as experiment
    from ...benchmarks.experiment.instances import gather

    cases, goal = gather(instances or "table6", *reading), GoalOptions(weights=weights).goal()
    given = {"levels": _parse(levels or []), "algorithm": algorithm, "runs": runs, "cache": cache}
    table, output = shared.run(experiment, cases, goal=goal, method=method, **given)
    with output.showing(table, goal) as as_text:
        if as_text:
            chosen = table.loc[table["chosen"], ["factor", "level"]].itertuples(index=False)
            say("\nChosen: --ga " + ",".join(f"{factor}={level:g}" for factor, level in chosen))


def _parse(texts: list[str]) -> dict[str, list[float]]:
    levels: dict[str, list[float]] = {}
    for text in texts:
        factor, _, numbers = map(str.strip, text.partition("="))
        if factor in levels:
            raise InputError(f"--levels: {factor} is given twice")
        try:
            levels[factor] = [int(n) if n.isdecimal() else float(n) for n in names(numbers)]
        except ValueError:
            raise InputError(f"--levels: {text!r} is not like population=50,75,100") from None
    return levels
