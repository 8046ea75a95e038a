"""`tune`: the Taguchi experiment of the paper's section 5."""

from collections.abc import Iterable, Mapping
from dataclasses import replace
from typing import TYPE_CHECKING, Any, Final

from ..heuristic.ga import ALGORITHMS, GASettings
from ..problem.errors import InputError, located, suggestion
from ..problem.formats.files import PathLike
from ..problem.goals import Goal, Index, as_goal
from .experiment.choosing import ours
from .experiment.conditions import make_conditions
from .experiment.instances import Sources, gather
from .experiment.runner import Means, Progress, run_experiment

if TYPE_CHECKING:
    import pandas as pd

# Table 3.
PAPER_LEVELS: Final[Mapping[str, tuple[float, ...]]] = {
    "population": (50, 75, 100),
    "crossover_rate": (0.5, 0.7, 0.9),
    "mutation_rate": (0.1, 0.3, 0.5),
    "patience": (5, 8, 10),
}
# The orthogonal array L9: any two factors show each pair of their levels exactly once.
_L9: Final = [(a, b, (a + b) % 3, (2 * a + b) % 3) for a in range(3) for b in range(3)]


def tune(
    instances: Sources | None = None,
    *,
    levels: Mapping[str, Iterable[float]] | None = None,
    algorithm: str = "ga-topkor",
    goal: Goal | str = "index",
    runs: int = 5,
    seed: int = 0,
    time_limit: float = 60,
    method: str = "auto",
    workers: int | None = None,
    scheduler: str | None = None,
    out: PathLike | None = None,
    cache: bool = True,
    progress: Progress | None = None,
) -> "pd.DataFrame":
    """Choose a GA's four parameters from three levels each, in nine trials.

    A trial's signal-to-noise ratio is -10 log10 of the mean squared index of its runs on all the
    instances. The other options are those of `compare`.

    Args:
        instances: By default the 24 problems of `table6`.
        levels: Three for any of `population`, `crossover_rate`, `mutation_rate` and `patience`.
            The others keep those of the paper's Table 3.
        algorithm: Which of our genetic algorithms.
        goal: An index, the one goal whose values compare across instances.

    Returns: A DataFrame with a row for each factor and level. It gives the mean `sn_ratio` and
    `mean` index of three trials, and marks the factor's largest ratio as `chosen`.
    Raises: `InputError` and `ContradictionError`, as `compare` does.

    Examples:
        >>> effects = dfjsp.benchmarks.tune("table8-04", runs=1)
    """
    settings, goal = make_conditions(runs, seed, time_limit, method), as_goal(goal)
    if not isinstance(goal, Index):
        raise InputError("goal: tune needs the index, whose values compare across instances")
    if algorithm not in ALGORITHMS:
        raise InputError(
            f"algorithm: unknown GA {algorithm!r}; {suggestion(algorithm, ALGORITHMS)}"
        )
    trials = [
        replace(
            ours(algorithm, ga),
            name=" ".join(f"{factor}={getattr(ga, factor)}" for factor in PAPER_LEVELS),
        )
        for ga in design(levels)
    ]
    cases = gather("table6" if instances is None else instances)
    means = Means(workers, scheduler, out, cache, progress)
    return run_experiment("tune", cases, trials, goal, settings, means).table


def design(levels: Mapping[str, Iterable[float]] | None = None) -> list[GASettings]:
    """The settings of the nine trials."""
    if not isinstance(levels, Mapping | None):
        raise InputError(f"levels must map factors to three numbers each, not be {levels!r}")
    table: dict[str, tuple[Any, ...]] = dict(PAPER_LEVELS)
    for factor, given in (levels or {}).items():
        if factor not in table:
            raise InputError(f"levels: unknown factor {factor!r}; {suggestion(factor, table)}")
        table[factor] = tuple(given) if isinstance(given, Iterable) else ()
        if not len(table[factor]) == len(set(table[factor])) == 3:
            raise InputError(f"levels: {factor} needs three different levels, not {given!r}")
    with located("levels"):
        return [
            GASettings(**{f: table[f][level] for f, level in zip(table, row, strict=True)})
            for row in _L9
        ]
