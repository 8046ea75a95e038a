"""What heuristics are compared on, and their mean ranks across instances."""

from math import inf, nan, sqrt
from typing import Any, Final

import pandas as pd

from ...problem.errors import InputError, suggestion

LEVEL: Final = 0.05
# The factor that makes smaller better.
INDICATORS: Final = {"gap": 1, "hypervolume_ratio": -1, "igd_plus": 1, "front_share": -1}
SCORES: Final = tuple(INDICATORS)[1:]
_NEEDED: Final = ("instance", "heuristic", "gap", "std", "runs", "failures")


def indicator_for(has_front: bool, indicator: str | None) -> str:
    """The one that is asked for, if the experiment has it, or else the default."""
    if indicator is None:
        return "hypervolume_ratio" if has_front else "gap"
    if indicator not in INDICATORS:
        raise InputError(f"unknown indicator {indicator!r}; {suggestion(indicator, INDICATORS)}")
    if indicator != "gap" and not has_front:
        raise InputError(f"the indicator {indicator} needs an experiment with a --front")
    return indicator


def scores(table: pd.DataFrame, indicator: str | None, caller: str) -> tuple[str, pd.DataFrame]:
    """The indicator, and each row's `n`, `mean` and `std` of it, with smaller being better."""
    if not isinstance(table, pd.DataFrame) or not set(_NEEDED) <= set(table.columns):
        raise InputError(f"{caller} takes a table from compare, with {', '.join(_NEEDED)}")
    indicator = indicator_for(set(INDICATORS) <= set(table.columns), indicator)
    n: Any = table["runs"] - table["failures"]
    std: Any = table["std"]
    if indicator != "gap":  # A table from an earlier release has only the means.
        n, std = dict(table).get("front_runs", n), dict(table).get(f"{indicator}_std", nan)
    mean = INDICATORS[indicator] * table[indicator].astype(float)
    return indicator, table[["instance", "heuristic"]].assign(n=n, mean=mean.where(n > 0), std=std)


def ranks(table: pd.DataFrame, indicator: str | None = None) -> pd.DataFrame:
    """Rank the heuristics in a table from `compare` on each instance, and take the means.

    Args:
        indicator: `gap`, `hypervolume_ratio`, `igd_plus` or `front_share`. Default: the
            hypervolume ratio if the table has it, else the gap.

    Returns: A row for each heuristic, the best first, with its `mean_rank` over the `instances` on
    which all have a result. Ranks at least `critical_difference` apart differ at the 5% level, by
    Nemenyi's test.
    Raises: `InputError` for another kind of table, or an indicator that it lacks.

    Examples:
        >>> table = dfjsp.benchmarks.compare("table8-04", ["cga", "ga-topkor"], runs=2, workers=1)
        >>> order = dfjsp.benchmarks.ranks(table)["heuristic"]
    """
    indicator, samples = scores(table, indicator, "ranks")
    means = samples.pivot(index="instance", columns="heuristic", values="mean").dropna()
    instances, heuristics = means.shape
    mean_ranks = means.rank(axis="columns").mean()[samples["heuristic"].unique()]
    frame: pd.DataFrame = mean_ranks.rename("mean_rank").sort_values(kind="stable").reset_index()
    distance = _critical_difference(heuristics, instances)
    return frame.assign(instances=instances, critical_difference=distance, indicator=indicator)


def _critical_difference(heuristics: int, instances: int) -> float:
    if heuristics < 2 or not instances:
        return nan
    from scipy.stats import studentized_range

    quantile = float(studentized_range.ppf(1 - LEVEL, heuristics, inf))
    return quantile * sqrt(heuristics * (heuristics + 1) / (12 * instances))
