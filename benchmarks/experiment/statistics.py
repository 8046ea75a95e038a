"""Summaries of samples and tests between heuristics. Smaller is better throughout."""

from collections import Counter
from collections.abc import Iterator, Sequence
from itertools import combinations, permutations
from math import erfc, inf, isnan, nan, sqrt
from statistics import mean, stdev
from typing import Any, Final, NamedTuple

import pandas as pd

from .ranking import LEVEL, scores

_COLUMNS: Final = ["test", "instance", "first", "second", "n", "statistic", "p_value", "p_holm"]


class Sample(NamedTuple):
    """A sample's size, mean and standard deviation. NaN where there are too few values."""

    n: int
    mean: float
    std: float

    @classmethod
    def of(cls, values: Sequence[float]) -> "Sample":
        """Computed exactly, so that equal values have that mean and a spread of 0."""
        n = len(values)
        return cls(n, float(mean(values)) if n else nan, stdev(values) if n > 1 else nan)

    def interval(self) -> tuple[float, float]:
        """The 95% confidence interval of the mean, by Student's t."""
        if not self.std > 0:
            return self.mean - self.std, self.mean + self.std
        from scipy.special import stdtrit  # Loads in a fraction of the time of scipy.stats.

        half = float(stdtrit(self.n - 1, 1 - LEVEL / 2)) * self.std / sqrt(self.n)
        return self.mean - half, self.mean + half


def t_test(first: Sample, second: Sample) -> tuple[float, float]:
    """The paper's test: pooled variance, H1 that the first mean is smaller. Gives (t, p).

    Without variance the means decide: p is 0 if the first is smaller, else 1. One run of each
    shows nothing, so p is 1.
    """
    if not (first.n and second.n):
        return nan, nan
    if first.n == second.n == 1:
        return 0.0, 1.0
    spreads = [sample.std if sample.n > 1 else 0.0 for sample in (first, second)]
    if not any(spreads):
        if first.mean == second.mean:
            return 0.0, 1.0
        return (-inf, 0.0) if first.mean < second.mean else (inf, 1.0)
    from scipy.stats import ttest_ind_from_stats

    figures = first.mean, spreads[0], first.n, second.mean, spreads[1], second.n
    result = ttest_ind_from_stats(*figures, equal_var=True, alternative="less")
    return float(result.statistic), float(result.pvalue)


def holm(p_values: Sequence[float]) -> list[float]:
    """Holm's step-down correction. A NaN is no test, and stays."""
    tests = sorted((p, position) for position, p in enumerate(p_values) if not pd.isna(p))
    adjusted, largest = [nan] * len(p_values), 0.0
    for rank, (p, position) in enumerate(tests):
        largest = adjusted[position] = max(largest, min(1.0, (len(tests) - rank) * p))
    return adjusted


def significance(table: pd.DataFrame, indicator: str | None = None) -> pd.DataFrame:
    """Test the differences between the heuristics in a table from `compare`.

    Args:
        indicator: What to test: `gap`, `hypervolume_ratio`, `igd_plus` or `front_share`. Default:
            the hypervolume ratio if the table has it, else the gap.

    Returns:
        One row per test. `t-test`: for each pair, both ways round, on each instance, one-sided,
        that `first` is better; Holm's correction runs over the instances. `wilcoxon`: for each
        pair across the instances' means, two-sided; the correction runs over the pairs.
        `friedman`: for three or more heuristics at once. `better` names the winner where
        `p_holm` is below 0.05.

    Raises:
        InputError: If the table lacks a column that `compare` gives, or the indicator.

    Example:
        >>> table = dfjsp.benchmarks.compare("figure3", ["cga", "ga-topkor"], runs=2, workers=1)
        >>> dfjsp.benchmarks.significance(table)["test"].tolist()
        ['t-test', 't-test']
    """
    indicator, scored = scores(table, indicator, "significance")
    samples: dict[str, dict[str, Sample]] = {}
    for instance, heuristic, n, average, std in scored.itertuples(index=False):
        by_instance = samples.setdefault(heuristic, {})
        if n:
            by_instance[instance] = Sample(n, average, std)
    pairs = combinations(samples, 2)
    families = [list(_t_tests(samples, *pair)) for pair in permutations(samples, 2)]
    families.append([row for pair in pairs for row in _wilcoxon(samples, *pair)])
    families.append(list(_friedman(samples)))
    rows = [
        row | {"p_holm": p, "better": row["better"] if p < LEVEL else ""}
        for family in families
        for row, p in zip(family, holm([row["p_value"] for row in family]), strict=True)
    ]
    return pd.DataFrame(rows, columns=[*_COLUMNS, "better"]).assign(indicator=indicator)


_Samples = dict[str, dict[str, Sample]]


def _row(*cells: Any, better: str) -> dict[str, Any]:
    return dict(zip(_COLUMNS, cells, strict=False), better=better)


def _shared(samples: _Samples, *heuristics: str) -> list[str]:
    """The instances on which each of the heuristics has a result."""
    return [i for i in samples[heuristics[0]] if all(i in samples[h] for h in heuristics)]


def _t_tests(samples: _Samples, first: str, second: str) -> Iterator[dict[str, Any]]:
    for instance in _shared(samples, first, second):
        a, b = samples[first][instance], samples[second][instance]
        yield _row("t-test", instance, first, second, a.n + b.n, *t_test(a, b), better=first)


def _wilcoxon(samples: _Samples, first: str, second: str) -> Iterator[dict[str, Any]]:
    shared = _shared(samples, first, second)
    if len(shared) < 2:
        return
    unequal = [d for i in shared if (d := samples[first][i].mean - samples[second][i].mean)]
    ranks = pd.Series(unequal, dtype=float).abs().rank(method="average").tolist()
    lean = sum(rank if d > 0 else -rank for rank, d in zip(ranks, unequal, strict=True))
    test = len(shared), (sum(ranks) - abs(lean)) / 2, _signed_rank_p(ranks, abs(lean))
    yield _row("wilcoxon", "", first, second, *test, better=first if lean < 0 else second)


def _signed_rank_p(ranks: Sequence[float], lean: float) -> float:
    """The chance that random signs lean as far. As in SciPy 1.17; older ones differ with ties."""
    if len(ranks) > (50 if len(set(ranks)) == len(ranks) else 13) or isnan(lean):
        return erfc(lean / sqrt(2 * sum(rank**2 for rank in ranks)))  # Normal, not corrected.
    ways = Counter([-sum(ranks)])
    for rank in ranks:
        ways.update({total + 2 * rank: n for total, n in ways.items()})
    return sum(n for total, n in ways.items() if abs(total) >= lean) / ways.total()


def _friedman(samples: _Samples) -> Iterator[dict[str, Any]]:
    if len(samples) < 3 or len(shared := _shared(samples, *samples)) < 2:
        return
    from scipy.stats import friedmanchisquare

    means = [[by_instance[i].mean for i in shared] for by_instance in samples.values()]
    alike = all(row == means[0] for row in means)
    statistic, p = (0.0, 1.0) if alike else map(float, friedmanchisquare(*means))
    yield _row("friedman", "", "", "", len(shared), statistic, p, better="")
