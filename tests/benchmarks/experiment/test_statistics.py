"""The tests against SciPy on the raw samples, and against values worked out from their formulas."""

import json
from importlib.metadata import version
from itertools import product
from math import exp, prod
from pathlib import Path
from statistics import NormalDist

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from dfjsp.benchmarks import compare, read_experiment, significance
from dfjsp.benchmarks.experiment.statistics import Sample, holm, t_test
from dfjsp.interface.reporting.experiment_content import experiment_content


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


def wilcoxon(differences):
    tests = significance(table({"a": differences, "b": [0] * len(differences)}))
    return tuple(tests.iloc[-1][["statistic", "p_value"]])


def ranked(n, tied):
    """Differences, their mean ranks, and the smaller of the two sums of ranks."""
    sizes = [1 + (k // 3 if tied else k) for k in range(n)]
    ranks = [sum(s < size for s in sizes) + (sizes.count(size) + 1) / 2 for size in sizes]
    below = sum(ranks[1::4])
    differences = [-size if k % 4 == 1 else size for k, size in enumerate(sizes)]
    return differences, ranks, min(below, sum(ranks) - below)


@pytest.mark.parametrize(
    ("n", "tied"), [(1, False), (14, False), *product([2, 5, 12, 13], [False, True])]
)
def test_wilcoxon_against_every_pattern_of_signs(n, tied):
    differences, ranks, least = ranked(n, tied)
    sums = np.array(list(product([0, 1], repeat=n))) @ ranks
    p = np.mean(np.minimum(sums, sum(ranks) - sums) <= least)
    assert wilcoxon([*differences, 0, 0]) == (least, p)


@pytest.mark.parametrize("n", [24, 25, 26, 49, 50])
def test_wilcoxon_without_ties_is_exact_up_to_fifty(n):
    differences, _, least = ranked(n, tied=False)
    # The coefficients of (1 + x)(1 + x**2)... count the patterns, here as digits to base 2**64.
    digits = prod(1 + 2 ** (64 * rank) for rank in range(1, n + 1))
    count = sum((digits >> 64 * total) % 2**64 for total in range(int(least) + 1))
    assert wilcoxon(differences) == (least, 2 * count / 2**n)


@pytest.mark.parametrize(("n", "tied"), [(51, False), *product([14, 25, 26, 50, 51], [True])])
def test_wilcoxon_is_otherwise_normal_with_the_correction_for_ties(n, tied):
    differences, ranks, least = ranked(n, tied)
    ties = sum(t**3 - t for t in map(ranks.count, set(ranks)))
    normal = NormalDist(n * (n + 1) / 4, (n * (n + 1) * (2 * n + 1) / 24 - ties / 48) ** 0.5)
    assert wilcoxon(differences) == pytest.approx((least, 2 * normal.cdf(least)), rel=1e-9)


def test_a_gap_that_is_no_number_gives_no_p_value():
    gaps = table({"a": [1, 2, np.nan], "b": [0, 0, 0]}).assign(failures=0)
    assert np.isnan(significance(gaps)["p_value"].iloc[-1])


def test_the_versions_behind_the_figures_are_kept_and_reported():
    def reported():
        return dict(experiment_content(read_experiment("out")).details[-1].rows)

    compare("figure3", "cga", runs=1, workers=1, out="out")
    for package in "numpy", "scipy", "pandas", "moocore", "highspy":
        assert reported()[package] == version(package)
    assert "scipy (this report)" not in reported()

    manifest = Path("out/experiment.json")
    saved = json.loads(manifest.read_text())
    saved["versions"]["scipy"] = "1.0"
    manifest.write_text(json.dumps(saved))
    assert (reported()["scipy"], reported()["scipy (this report)"]) == ("1.0", version("scipy"))
    compare("figure3", "cga", runs=2, workers=1, out="out")
