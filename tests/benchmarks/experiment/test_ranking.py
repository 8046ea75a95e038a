"""Mean ranks and the critical difference, against published values."""

import pandas as pd
import pytest

from dfjsp.benchmarks import ranks


def table(gaps):
    rows = [
        (i, h, gap, 0, 1, int(pd.isna(gap))) for i, row in enumerate(gaps) for h, gap in row.items()
    ]
    return pd.DataFrame(rows, columns=["instance", "heuristic", "gap", "std", "runs", "failures"])


def test_ties_share_their_ranks_and_an_instance_with_a_failure_is_left_out():
    gaps = [{"a": 3, "b": 1, "c": 1}, {"a": 2, "b": 3, "c": 1}, {"a": 0, "b": 5, "c": None}]
    ranked = ranks(table(gaps))
    assert ranked[["heuristic", "mean_rank", "instances"]].to_numpy().tolist() == [
        ["c", 1.25, 2],
        ["b", 2.25, 2],
        ["a", 2.5, 2],
    ]


@pytest.mark.parametrize(("heuristics", "q"), [(2, 1.960), (3, 2.343), (4, 2.569), (10, 3.164)])
def test_the_critical_difference_follows_demsars_table_5(heuristics, q):
    ranked = ranks(table([{str(n): n for n in range(heuristics)}] * 14))
    expected = q * (heuristics * (heuristics + 1) / (6 * 14)) ** 0.5
    assert ranked["critical_difference"][0] == pytest.approx(expected, rel=1e-3)
