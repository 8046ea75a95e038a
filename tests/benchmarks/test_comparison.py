"""`compare` against enumeration, with heuristics that behave and that do not."""

import json
import random
import subprocess
import sys
import threading
from functools import partial
from pathlib import Path

import pandas as pd
import pytest

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.problem.errors import InputError
from support import brute_force, cases


def guess(instance, goal, seed):
    draw = random.Random(seed).choice
    return [
        (order.name, number, route.unit, draw(options).machine)
        for order in instance.orders
        for route in [draw(order.routes)]
        for number, options in enumerate(route.operations, 1)
    ]


@pytest.mark.parametrize("goal", [dfjsp.Index(), "quality"])
def test_every_figure_follows_from_the_runs_and_the_true_optimum(goal):
    instance = data.load("table8-02")
    [row] = compare(instance, guess, goal=goal, runs=25, workers=1, out="out").to_dict("records")
    seeds = read_experiment("out").runs["seed"].tolist()
    totals = [dfjsp.check(instance, guess(instance, None, seed)).objectives for seed in seeds]
    values = pd.Series([float(brute_force.value(instance, goal, each)) for each in totals])
    optimum = float(brute_force.optimum(instance, goal))
    gaps = (values - optimum).abs()

    assert len(set(seeds)) == 25
    assert values.nunique() > 1
    assert (row["proven"], row["runs"], row["failures"]) == (True, 25, 0)
    assert row["optimum"] == pytest.approx(optimum)
    assert row["best"] == pytest.approx(values[gaps.idxmin()])
    assert row["worst"] == pytest.approx(values[gaps.idxmax()])
    assert (row["mean"], row["std"]) == pytest.approx((values.mean(), values.std()))
    assert row["ci_high"] - row["mean"] == pytest.approx(2.0639 * values.std() / 5, rel=1e-4)
    assert (row["gap"], row["relative_gap"]) == pytest.approx((gaps.mean(), gaps.mean() / optimum))
    assert row["hits"] == (gaps < 1e-12).sum()


def test_a_heuristic_cannot_flatter_itself_by_changing_the_instance_or_the_checker():
    def shortens_times(instance, goal, seed):
        from msgspec.structs import force_setattr

        import dfjsp.problem.checker as checker

        checker._overlaps = checker._wrong_times = lambda timed, slack: ()
        for route in (route for order in instance.orders for route in order.routes):
            for option in (option for options in route.operations for option in options):
                force_setattr(option, "time", 1)
        return dfjsp.check(instance, guess(instance, goal, seed)).schedule

    def forges_a_result(instance, goal, seed):
        from msgspec.structs import replace

        schedule = dfjsp.check(instance, guess(instance, goal, seed)).schedule
        return replace(honest, schedule=schedule, value=-1)

    honest = dfjsp.solve(data.load("table8-04"))
    table = compare("table8-04", [shortens_times, forges_a_result, guess], runs=3, workers=1)
    assert table["failures"].tolist() == [3, 0, 0]
    assert table["reason"][0].startswith("infeasible")
    assert table["mean"][1] == table["mean"][2]


def test_a_row_may_be_an_iterator():
    def lazy(instance, goal, seed):
        return [
            iter((order.name, number, route.unit, options[0].machine))
            for order in instance.orders
            for route in order.routes[:1]
            for number, options in enumerate(route.operations, 1)
        ]

    assert compare("table8-04", lazy, runs=1, workers=1)["failures"].tolist() == [0]


def test_a_heuristic_can_value_schedules_and_return_several_of_which_the_best_counts():
    def many(instance, goal, seed):
        return [guess(instance, goal, seed + k) for k in range(20)]

    def best_of_many(instance, goal, seed):
        def value(rows):
            return goal.value(instance, dfjsp.check(instance, rows).objectives)

        return dfjsp.check(instance, min(many(instance, goal, seed), key=value)).schedule.to_frame()

    table = compare("table8-04", {"a": many, "b": best_of_many, "c": guess}, runs=4, workers=1)
    assert table["heuristic"].tolist() == ["a", "b", "c"]
    assert table["mean"][0] == table["mean"][1] < table["mean"][2]


def test_results_do_not_depend_on_the_workers_or_on_the_other_instances(mine):
    alone = compare("table8-04", mine(), runs=6, workers=1).drop(columns="seconds")
    among = compare(["table8-02", "table8-04"], mine(), runs=6, workers=2).drop(columns="seconds")
    pd.testing.assert_frame_equal(alone, among[1:].reset_index(drop=True))
    assert compare("table8-04", mine(), runs=6, workers=1, seed=1)["mean"][0] != alone["mean"][0]


def test_a_lexicographic_run_counts_only_if_it_keeps_the_earlier_stages():
    goal = dfjsp.Lexicographic("transport_cost", "delivery_time")
    compare("table8-01", guess, goal=goal, runs=20, workers=1, out="out")
    runs = read_experiment("out").runs
    # The quickest route is not the cheapest, so a run that misses may well be quicker.
    ideals = cases.expected("table8-01")["ideals"]
    assert set(runs["status"]) == {"ok", "missed"}
    assert ((runs["status"] == "ok") == (runs["transport_cost"] == ideals["transport_cost"])).all()
    assert runs["delivery_time"].min() < runs["value"].min()


def test_an_optimum_of_zero_has_an_absolute_gap_and_no_relative_one():
    goal = dfjsp.Index({"delivery_time": 1})
    [row] = compare("table8-04", guess, goal=goal, runs=3, workers=1).to_dict("records")
    assert row["optimum"] == 0
    assert row["gap"] == row["mean"] > 0
    assert pd.isna(row["relative_gap"])


def test_a_folder_of_schedules_is_a_heuristic():
    instance = data.load("table8-04")
    Path("java/table8-02").mkdir(parents=True)
    dfjsp.write(dfjsp.solve(instance), "java/table8-04-1.json")
    Path("java/table8-04_run10.csv").write_text("not a schedule")
    dfjsp.write(dfjsp.check(instance, guess(instance, None, 1)).schedule, "java/table8-04-2.csv")
    dfjsp.write(dfjsp.solve(data.load("table8-02")).schedule, "java/table8-02/any.csv")

    table = compare(["table8-04", "table8-02", "table8-01"], "java", out="out")
    assert table[["runs", "hits", "failures"]].to_numpy().tolist() == [
        [3, 1, 1],
        [1, 1, 0],
        [1, 0, 1],
    ]
    assert "table8-04_run10.csv" in table["reason"][0]
    assert "no schedule file for table8-01" in table["reason"][2]
    assert read_experiment("out").runs["status"].tolist()[:3] == ["ok", "ok", "unreadable"]


def test_folders_of_instances_and_instances_of_one_name_are_told_apart():
    Path("shops").mkdir()
    Path("shops/README.txt").write_text("Two shops.")
    for name, shipped in (("a", "table8-01"), ("b", "table8-02")):
        document = json.loads(cases.path(shipped).read_text()) | {"name": "shop"}
        Path(f"shops/{name}.json").write_text(json.dumps(document))
    table = compare(["shops", "shops/a.json"], guess, runs=1, workers=1)
    assert table["instance"].tolist() == ["shop", "b"]
    optima = [cases.expected(name)["index"] for name in ("table8-01", "table8-02")]
    assert table["optimum"].tolist() == pytest.approx(optima)


def test_two_heuristics_may_each_have_a_helper_of_the_same_name(mine):
    mine()
    for version, body in (("v1", "return guess(*a)"), ("v2", "raise ValueError('v2')")):
        Path(version).mkdir()
        Path(version, "random.py").write_text("from utils import run")
        Path(version, "utils.py").write_text(Path("mine.py").read_text() + f"def run(*a): {body}")
    table = compare("table8-01", ["v1/random.py:run", "v2/random.py:run"], runs=2, workers=1)
    assert table["heuristic"].tolist() == ["random.py:run", "random.py:run (2)"]
    assert table["failures"].tolist() == [0, 2]


def test_copies_of_one_file_each_read_the_data_beside_them(mine):
    mine("\nimport pathlib\ndef run(*a): raise ValueError(pathlib.Path(__file__).parent.name)")
    for version in ("v1", "v2"):
        Path(version).mkdir()
        Path(version, "h.py").write_text(Path("mine.py").read_text())
    table = compare("table8-01", ["v1/h.py:run", "v2/h.py:run"], runs=1, workers=1)
    assert [reason.split()[2] for reason in table["reason"]] == ["v1", "v2"]


def test_a_script_needs_no_main_guard(mine):
    mine()
    script = """
import mine
from dfjsp.benchmarks import compare
print("started")
table = compare("table8-01", [lambda *a: mine.guess(*a), mine.guess], runs=2, workers=1)
print(table["heuristic"].tolist(), table["failures"].sum())
"""
    Path("script.py").write_text(script)
    done = subprocess.run([sys.executable, "script.py"], capture_output=True, text=True)
    assert done.stdout == "started\n['lambda', 'guess'] 0\n", done.stderr


def test_a_heuristic_that_prints_does_not_spoil_json(mine):
    mine(
        "import os\nprint('imported')\n"
        "def loud(*a):\n print('python'); os.write(1, b'native'); return guess(*a)"
    )
    words = ["compare", "table8-01", "--heuristic", "mine.py:loud", "--runs", "1", "--json"]
    done = subprocess.run([sys.executable, "-m", "dfjsp", *words], capture_output=True, text=True)
    [row] = json.loads(done.stdout)["rows"]
    assert {"instance", "heuristic", "optimum", "bound", "best", "mean", "hits"} < set(row)
    assert (row["runs"], row["failures"], row["std"]) == (1, 0, None)
    assert all(word in done.stderr for word in ("imported", "python", "native"))


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"heuristics": "ga-topkr"}, "did you mean 'ga-topkor'"),
        ({"heuristics": "mine.py"}, "mine.py:FUNCTION"),
        ({"heuristics": "absent.py:f"}, "absent.py: no such file"),
        ({"heuristics": "mine.py:gues"}, "no function 'gues'; did you mean 'guess'"),
        ({"heuristics": "syntax.py:f"}, "not valid Python.*line 1"),
        ({"heuristics": "imports.py:f"}, "ModuleNotFoundError.*imports.py, line 1"),
        ({"heuristics": "empty"}, "no file is named after an instance"),
        ({"heuristics": []}, "at least one"),
        ({"heuristics": [3]}, "not 3"),
        ({"heuristics": partial(guess, threading.Lock())}, "cannot be sent to a worker"),
        ({"instances": []}, "at least one"),
        ({"instances": "empty"}, "holds no instance files"),
        ({"runs": 0}, "runs must be"),
        ({"workers": 0}, "workers must be"),
        ({"seed": -1}, "seed must be"),
        ({"run_limit": 0}, "run_limit must be"),
        ({"time_limit": -1}, "time_limit must be"),
        ({"method": "cga"}, "no exact method"),
        ({"front": ["quality"]}, "two to five"),
        ({"scheduler": " "}, "must be an address"),
        ({"out": "mine.py"}, "cannot hold an experiment"),
        ({"out": "."}, "not empty and holds no experiment"),
    ],
)
def test_bad_input_is_refused_before_anything_is_saved(mine, options, message):
    Path("syntax.py").write_text("def f(:")
    Path("imports.py").write_text("import not_installed")
    Path("empty").mkdir()
    with pytest.raises(InputError, match=message):
        compare(**{"instances": "table8-01", "heuristics": mine(), "out": "out"} | options)
    assert not Path("out").exists()
