"""The tests against SciPy on the raw samples, and against values worked out from their formulas."""

from math import exp

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dfjsp.benchmarks import significance
from dfjsp.benchmarks.experiment.statistics import Sample, holm, t_test


def table(gaps, std=0.0, runs=5):
    """What `compare` would give for these mean gaps, by heuristic and instance."""
    return pd.DataFrame(
        {"instance": f"i{i}", "heuristic": name, "gap": gap, "std": std, "runs": runs}
        | {"failures": runs if pd.isna(gap) else 0}
        for name, each in gaps.items()
        for i, gap in enumerate(each)
    )


@pytest.mark.parametrize("sizes", [(30, 30), (4, 9), (1, 5)])
def test_the_t_test_is_the_papers(sizes):
    draw = np.random.default_rng(0).normal
    first, second = draw(0, 1, sizes[0]).tolist(), draw(0.5, 2, sizes[1]).tolist()
    expected = stats.ttest_ind(first, second, alternative="less")
    assert expected.df == sum(sizes) - 2
    assert t_test(Sample.of(first), Sample.of(second)) == pytest.approx(tuple(expected))
    interval = stats.ttest_1samp(second, 0).confidence_interval()
    assert Sample.of(second).interval() == pytest.approx(tuple(interval))


@pytest.mark.parametrize(
    ("first", "second", "p"),
    [([0.1] * 30, [0.1] * 7, 1), ([0.1] * 3, [0.2] * 3, 0), ([2, 2], [1, 1], 1), ([1], [2], 1)],
)
def test_samples_without_variance_have_an_answer(first, second, p):
    assert t_test(Sample.of(first), Sample.of(second))[1] == p


def test_equal_values_have_no_spread():
    assert Sample.of([0.1] * 30) == (30, 0.1, 0)
    assert Sample.of([0.1] * 30).interval() == (0.1, 0.1)


def test_holm():
    adjusted = holm([0.01, 0.04, np.nan, 0.03, 0.005, 0.6])
    assert adjusted == pytest.approx([0.04, 0.09, np.nan, 0.09, 0.025, 0.6], nan_ok=True)
    assert holm([0.7, 0.9]) == [1, 1]


def test_wilcoxon_and_friedman_across_instances():
    steps = np.arange(1.0, 9)
    tests = significance(table({"slow": 2 * steps, "good": steps, "worst": 4 * steps}))
    pairs = tests[tests["test"] == "wilcoxon"]
    # Eight differences of one sign: 2 of the 2**8 patterns are as extreme. There are three pairs.
    assert pairs["p_value"].tolist() == pytest.approx([2 / 2**8] * 3)
    assert pairs["p_holm"].tolist() == pytest.approx([6 / 2**8] * 3)
    assert pairs["better"].tolist() == ["good", "slow", "good"]
    # One ranking of k = 3 on all n = 8 gives n (k - 1), on two degrees of freedom.
    [friedman] = tests[tests["test"] == "friedman"].to_dict("records")
    assert (friedman["statistic"], friedman["p_value"]) == pytest.approx((16, exp(-8)))


@pytest.mark.filterwarnings("error")
def test_heuristics_that_are_all_alike_differ_by_no_test():
    tests = significance(table(dict.fromkeys("abc", (0.0, 0.5, 0.25))))
    assert set(tests["test"]) == {"t-test", "wilcoxon", "friedman"}
    assert (tests[["p_value", "p_holm"]] == 1).all(axis=None)
    assert set(tests["better"]) == {""}


def test_an_instance_without_a_result_is_left_out():
    tests = significance(table({"a": [1, 1, np.nan], "b": [2, 3, 4]}, std=0.1))
    assert tests["instance"].tolist() == ["i0", "i1", "i0", "i1", ""]
    assert tests["better"].tolist() == ["a", "a", "", "", ""]
    assert tests["n"].tolist() == [10, 10, 10, 10, 2]
    assert significance(table({"alone": [1, 2]})).empty
