"""Methods side by side."""

import json
import subprocess
import sys

import pandas as pd
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp.benchmarks import ContradictionError, benchmark, side_by_side
from support import brute_force, cases
from support.methods import needs_cpsat


@needs_cpsat
def test_or_tools_is_loaded_before_the_clock_only_for_methods_that_use_it():
    code = (
        "import sys; from dfjsp.benchmarks.experiment.warming import warm_up\n"
        "for method in 'lagrangian', 'auto':\n"
        "    warm_up(method); print('ortools' in sys.modules)"
    )
    printed = subprocess.check_output([sys.executable, "-c", code], text=True)
    assert printed.split() == ["False", "True"]


def test_each_method_gets_a_row_and_a_refusal_stops_nothing(command):
    words = "benchmark table8-04 --objective max_workload --method paper,lagrangian --threads 1"
    document = json.loads(command(*words.split(), "--json").stdout)
    paper, lagrangian = document["rows"]
    optimum = brute_force.optimum(cases.load("table8-04"), dfjsp.Single("max_workload"))
    assert (paper["status"], paper["value"], paper["bound"]) == ("optimal", optimum, optimum)
    assert 20 < paper["peak_mb"] < 1000
    assert (lagrangian["status"], lagrangian["value"]) == ("refused", None)
    assert "max_workload" in lagrangian["reason"]
    assert [method["proven"] for method in document["methods"]] == [1, 0]
    assert document["methods"][1]["time_ratio"] == pytest.approx(60 / paper["seconds"])


def test_the_time_ratio_is_a_geometric_mean_with_time_outs_at_the_limit():
    table = pd.DataFrame(
        {
            "method": ["a", "b", "a", "b"],
            "status": ["optimal", "optimal", "optimal", "feasible"],
            "seconds": [1, 10, 4, 43],
        }
    ).assign(instance="i", value=1, gap=0, absolute_gap=0, time_limit=40, peak_mb=1)
    totals = side_by_side.totals(table)
    assert totals["seconds"].tolist() == pytest.approx([2, 20])
    assert totals["time_ratio"].tolist() == pytest.approx([1, 10])


def test_the_mean_gap_counts_a_run_without_a_schedule_as_1():
    rows = [
        ("exact", "feasible", 5, 0.2),
        ("exact", "unknown", None, None),
        ("exact", "died", None, None),
        ("exact", "infeasible", None, None),
        ("heuristic", "feasible", 5, None),
        ("heuristic", "unknown", None, None),
    ]
    table = pd.DataFrame(rows, columns=["method", "status", "value", "gap"])
    table = table.assign(instance="i", absolute_gap=0, seconds=1, time_limit=1, peak_mb=1)
    exact, heuristic = side_by_side.totals(table)["mean_gap"]
    assert exact == pytest.approx(2.2 / 4) and pd.isna(heuristic)


@pytest.fixture
def results(monkeypatch):
    """Solve in this process, and falsify the bound of `compact`."""
    made = []

    def solve(instance, goal, method, options):
        made.append(dfjsp.solve(instance, goal, method=method, **options))
        return replace(made[-1], bound=made[-1].bound + 1e-4 * (method == "compact")), 0

    monkeypatch.setattr(side_by_side, "_in_fresh_process", solve)
    return made


def test_the_index_can_be_given_its_ideal(results):
    expected = cases.expected("table8-04")
    table = benchmark("table8-04", "paper", given_ideal=True)
    assert results[0].goal.ideals == {"delivery_time": expected["ideals"]["delivery_time"]}
    assert table["value"][0] == pytest.approx(expected["index"])


def test_methods_that_contradict_each_other_are_a_loud_error(results):
    with pytest.raises(ContradictionError, match=r"from paper .* beats the bound .* from compact"):
        benchmark("table8-04", ["paper", "compact"])
