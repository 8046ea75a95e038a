"""Tables 7 and 8."""

import json
from pathlib import Path

import numpy as np
import pandas as pd
import pytest
from scipy import stats

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import read_experiment, table7, table8
from support import cases


def test_table8_solves_the_ten_problems_by_the_papers_model(command):
    words = "table8 --runs 2 --workers 1 --json --out out --out out/table.csv"
    rows = json.loads(command(*words.split()).stdout)["rows"]
    assert [row["instance"] for row in rows] == list(cases.TABLE8)
    for row in rows:
        assert row["optimum"] == pytest.approx(cases.expected(row["instance"])["index"])
        assert (row["method"], row["proven"], row["runs"], row["failures"]) == ("paper", True, 2, 0)
        assert row["mean"] >= row["best"] >= row["optimum"]
        assert (row["hits"] > 0) == (row["best"] == pytest.approx(row["optimum"]))
        assert min(row["exact_seconds"], row["heuristic_seconds"]) > 0
    assert [rows[-1][size] for size in ("orders", "operations", "units", "machines")] == [
        2,
        6,
        2,
        6,
    ]
    assert [row["instance"] for row in rows if row["outranked"]] == ["table8-03", "table8-07"]
    saved = pd.read_csv("out/table.csv")
    pd.testing.assert_frame_equal(saved, read_experiment("out").table, check_dtype=False)
    assert not Path(".cache").exists()


def test_table8_gives_other_instances_to_auto_unless_a_method_is_named():
    table8("table8-04", runs=1, out="out")
    assert read_experiment("out").settings["method"] == "auto"
    assert table8("table8-04", runs=1, method="compact")["method"][0] == "compact"


def test_a_ga_that_stops_at_its_cap_says_so(command):
    table7 = "table7 table6-03 --runs 2 --workers 1 --ga max_generations=3"
    assert "CGA stopped at its cap on generations in 2 runs" in command(*table7.split()).stdout
    solve = ["solve", "table6-03", "--objective", "delivery_time", "--method", "cga", "--ga"]
    assert "its cap of 3 generations" in command(*solve, "max_generations=3").stdout
    assert "its cap" not in command(*solve, "patience=2").stdout


def test_table7_is_the_t_test_of_the_two_algorithms_own_results():
    instance, ga = data.load("table6-01"), dfjsp.GASettings(population=10, patience=2)
    table = table7([instance, "table8-01"], runs=6, ga=ga, workers=1, out="out")
    seeds = read_experiment("out").runs["seed"].tolist()[:6]
    goal = dfjsp.Index(ideals={"delivery_time": 416})
    topkor, cga = (
        [dfjsp.solve(instance, goal, method=name, ga=ga, seed=seed).value for seed in seeds]
        for name in ("ga-topkor", "cga")
    )
    row = table.iloc[0]
    assert topkor != cga
    assert (row["topkor_mean"], row["cga_mean"]) == pytest.approx((np.mean(topkor), np.mean(cga)))
    assert row["p_value"] == pytest.approx(stats.ttest_ind(topkor, cga, alternative="less").pvalue)
    assert row["optimum"] == pytest.approx(0.0817090, abs=1e-7)
    assert row["cga_gap"] == pytest.approx(row["cga_mean"] - row["optimum"])
    assert table.notna().all(axis=None)
