"""Due dates and deadlines through the commands, the experiments and the pictures."""

import json
from itertools import combinations
from math import dist

import matplotlib.pyplot as plt
import pytest
from msgspec.structs import replace
from typer.testing import CliRunner

import dfjsp
from dfjsp import plots
from dfjsp.benchmarks import ContradictionError, compare, read_experiment
from dfjsp.solver import deadlines
from support import cases
from support.commands import app

CLASH, BIND = (str(cases.path(name)) for name in ("deadlines-clash", "deadlines-bind"))


@pytest.fixture(autouse=True)
def _in_a_folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    yield
    plt.close("all")


def run(*words):
    return CliRunner().invoke(app, words, catch_exceptions=False)


@pytest.mark.parametrize("command", [("solve",), ("pareto", "--pick", "index")])
@pytest.mark.parametrize(("seconds", "status"), [("60", "infeasible"), ("0", "unknown")])
def test_no_schedule_is_exit_status_1(command, seconds, status):
    words = (*command, CLASH, "--time-limit", seconds)
    done, as_text = run(*words, "--json"), run(*words)
    answer = json.loads(done.stdout)
    assert (done.exit_code, as_text.exit_code, answer["status"]) == (1, 1, status)
    assert not answer.get("schedule", answer.get("points"))
    assert answer["message"] in as_text.stdout


def test_a_table_is_not_written_without_a_schedule(tmp_path):
    done = run("solve", CLASH, "--out", "plan.csv")
    assert (done.exit_code, list(tmp_path.iterdir())) == (1, [])
    assert "plan.csv was not written" in done.stderr


def test_the_due_factor_serves_wherever_an_instance_is_read():
    dated = ("table6-01", "--due-factor", "1")
    solved = json.loads(
        run("solve", *dated, "--objective", "tardiness", "--out", "r.json", "--json").stdout
    )
    checked = json.loads(
        run("check", *dated, "r.json", "--objectives", "max_workload", "--json").stdout
    )
    assert checked["objectives"]["tardiness"] == solved["value"] > 0
    assert "max_workload" in checked["objectives"].keys() - solved["objectives"].keys()
    assert run("convert", *dated, "dated.xlsx").exit_code == 0
    assert dfjsp.read("dated.xlsx") == dfjsp.read("table6-01", due_factor=1)
    assert json.loads(run("info", *dated, "--json").stdout)["values"]["weight"] == [1, 4]
    refused = run("solve", "table6-01", "--objective", "tardiness")
    assert (refused.exit_code, "--due-factor" in refused.stderr) == (2, True)


def test_an_experiment_goes_on_past_an_infeasible_instance():
    options = {"goal": "tardiness", "front": ["tardiness", "pollution"], "runs": 2, "workers": 1}
    table = compare([CLASH, BIND], ["ga-topkor", "local-search"], out="out", **options)
    assert table["reference"].tolist() == ["infeasible", "infeasible", "", ""]
    assert table["failures"].tolist() == [2, 2, 0, 0]
    assert table["optimum"].tolist()[2:] == [cases.DUE["deadlines-bind"]["optima"]["tardiness"]] * 2
    assert "'O1' and 'O3' clash" in table["reason"][0]
    stored = read_experiment("out")
    assert stored.summary.equals(table)
    assert stored.runs["tardiness"].dropna().tolist() == stored.runs["value"].dropna().tolist()
    assert "deadlines of 1 of 2 instances" in dfjsp.report("out", "page.html").read_text("utf-8")


def hard_to_dispatch():
    """The earliest deadline must not go first, and it is the longer order's."""
    late = dfjsp.Order("late", [dfjsp.Route("U", [[dfjsp.Option("M", 2)]])], release=3, deadline=6)
    long = dfjsp.Order("long", [dfjsp.Route("U", [[dfjsp.Option("M", 4)]])], deadline=7)
    return dfjsp.Instance("hard", [dfjsp.Unit("U", ["M"])], [late, long])


def test_runs_count_where_the_reference_found_no_schedule():
    [row] = compare(
        hard_to_dispatch(), "cga", runs=2, time_limit=0, workers=1, cache=False
    ).itertuples()
    assert (row.reference, row.proven, row.hits, row.best_known) == ("unknown", False, 2, row.best)


def test_a_schedule_for_an_instance_proven_infeasible_is_a_contradiction(monkeypatch):
    def wrong(shop, method, budget):
        raise deadlines.NoSchedule("auto", ["late", "long"])

    monkeypatch.setattr("dfjsp.solver.runner.first_plans", wrong)
    with pytest.raises(ContradictionError, match="meets all deadlines"):
        compare(hard_to_dispatch(), "cga", goal="makespan", runs=1, workers=1, cache=False)


def drawn(ax, name):
    return next(collection for collection in ax.collections if collection.get_gid() == name)


def test_the_chart_marks_each_due_date_and_how_long_each_order_is_late():
    instance = cases.load("tight")
    result = dfjsp.solve(instance, "tardiness")
    ax = plots.gantt(result)
    assert sorted(drawn(ax, "due").get_offsets()[:, 0]) == sorted(o.due for o in instance.orders)
    spans = {(min(p.vertices[:, 0]), max(p.vertices[:, 0])) for p in drawn(ax, "late").get_paths()}
    assert (
        spans == {(d.due, d.delivered) for d in result.deliveries if d.delivered > d.due} != set()
    )


def test_a_date_far_off_does_not_squeeze_the_chart():
    instance = cases.load("tight")
    instance = replace(instance, orders=[replace(o, deadline=10**9) for o in instance.orders])
    assert plots.gantt(dfjsp.solve(instance, "tardiness")).get_xlim()[1] < 1000


def test_twenty_orders_get_twenty_colours_that_differ_clearly():
    result = dfjsp.solve(dfjsp.read("table6-03"), "pollution")
    colours = {tuple(colour[:3]) for colour in drawn(plots.gantt(result), "bars").get_facecolor()}
    assert len(colours) == 20
    assert min(dist(*pair) for pair in combinations(colours, 2)) > 0.15
