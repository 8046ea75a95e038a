"""A benchmark against published bounds."""

import json
from math import nan
from pathlib import Path

import pandas as pd
import pytest

import dfjsp
from dfjsp import DfjspWarning, InputError
from dfjsp.benchmarks import benchmark, side_by_side, totals
from dfjsp.benchmarks.experiment.instances import gather
from dfjsp.benchmarks.published import published_rows
from dfjsp.benchmarks.standing import standing
from dfjsp.benchmarks.workers.local import CallFailed
from dfjsp.problem.formats.published_bounds import PublishedRow
from support import cases


@pytest.fixture(autouse=True)
def solved(monkeypatch):
    """Solve in this process, and keep the names of the instances. The method `paper` fails."""
    names = []

    def solve(instance, goal, method, options):
        if method == "paper":
            raise CallFailed("died", "out of memory")
        names.append(instance.name)
        return dfjsp.solve(instance, goal, method=method, **options), 0

    monkeypatch.setattr(side_by_side, "_in_fresh_process", solve)
    return names


def write(table, *shops):
    """The table, and shops of one operation: the first has a makespan of 10, the next of 20."""
    Path("shops").mkdir()
    Path("shops/bounds.csv").write_text(table)
    for number, name in enumerate(shops, 1):
        Path("shops", name).parent.mkdir(exist_ok=True)
        Path("shops", f"{name}.fjs").write_text(f"1 1 1\n1 1 1 {10 * number}\n")


def run(instances="shops", methods="auto", goal="makespan", **options):
    return benchmark(instances, methods, goal=goal, published="shops/bounds.csv", **options)


@pytest.mark.parametrize(
    ("bound", "value", "maximised", "expected"),
    [
        (80, 100, False, ["matches", 0, "matches", 0]),
        (60, 110, False, ["misses", 25, "misses", 10]),
        (90, 90, False, ["passes", -12.5, "passes", -10]),
        (100, 100, False, ["passes", -25, "matches", 0]),
        (101, 110, False, ["contradicts", -26.25, "misses", 10]),
        (60, 79, False, ["misses", 25, "contradicts", -21]),
        (nan, 100, False, [None, None, "matches", 0]),
        (110, 90, True, ["misses", 10, "passes", -12.5]),
        (79, 60, True, ["contradicts", -21, "misses", 25]),
        (110, 101, True, ["misses", 10, "contradicts", -26.25]),
    ],
)
def test_verdicts_and_distances(bound, value, maximised, expected):
    row = {"status": "feasible", "bound": bound, "value": value}
    cells = standing(row, PublishedRow(2, "a", 80, 100, None, None), maximised, 1e-6)
    names = [f"{w}_{c}" for w in ("bound", "schedule") for c in ("verdict", "distance_percent")]
    assert list(map(cells.get, names)) == expected
    assert ("contradiction" in cells) == ("contradicts" in expected)


def test_a_proof_of_infeasibility_contradicts_a_published_schedule():
    cells = standing({"status": "infeasible"}, PublishedRow(2, "a", 0, 9, None, None), False, 0)
    assert cells["bound_verdict"] == "contradicts"


def test_the_table_is_no_instance_and_a_failure_is_a_miss():
    write("instance,lower,upper\nA,8,10\nb.fjs,20,25\nc,,\nabsent,1,2\n", "a", "b", "c")
    auto, paper = totals(run(methods=["auto", "paper"])).to_dict("records")
    assert (auto["bound_passes"], auto["bound_matches"], auto["bound_misses"]) == (1, 1, 0)
    assert auto["mean_bound_distance_percent"] == -12.5
    assert auto["mean_schedule_distance_percent"] == -10
    assert (paper["schedule_misses"], paper["mean_schedule_distance_percent"]) == (2, 100)


def test_a_contradiction_is_loud_and_loses_nothing(command):
    write("instance,lower,upper\n=a,8,9\nb,20,20\n", "=a", "b")
    words = ["benchmark", "shops", "--objective", "makespan", "--published", "shops/bounds.csv"]
    outcome = command(*words, "--json", "--out", "all.csv", "--out", "all.md")
    assert outcome.exit_code == 1
    assert "CONTRADICTION: auto on =a: our bound 10 rules out the published" in outcome.stderr
    document = json.loads(outcome.stdout)
    assert [row["bound_verdict"] for row in document["rows"]] == ["contradicts", "matches"]
    assert document["methods"][0]["bound_contradicts"] == 1
    assert pd.read_csv("all.csv")["instance"].tolist() == ["'=a", "b"]
    assert pd.read_csv("all-totals.csv")["schedule_misses"].tolist() == [1]
    assert "| 0/1/1 |" in Path("all-totals.md").read_text()
    assert "holds the published bounds" in command(*words, "--out", "shops/bounds.csv").stderr
    with pytest.warns(DfjspWarning, match="one of the two is wrong"):
        run()


@pytest.mark.parametrize("paths", [("x/a.fjs", "y/a.fjs"), (r"shops\x\a", "shops/y/A.fjs")])
def test_paths_tell_equal_names_apart(paths):
    write("path,optimal_makespan\n{},10\n{},20\n".format(*paths), "x/a", "y/a", "z/a")
    with pytest.warns(DfjspWarning, match=r"no row is for 'a \(3\)'"):
        table = run("shops/*/a.fjs")
    assert table["published_upper"].fillna(0).tolist() == [10, 20, 0]


def test_rows_are_chosen_by_due_factor_and_by_units():
    write("instance,due_factor,units,upper\na,0.5,1,20\na,1.5,1,0\na,0.5,2,3\n", "a")
    for factor in 0.5, 1.5:
        assert run(goal="tardiness", due_factor=factor)["schedule_verdict"][0] == "matches"
    with pytest.raises(InputError, match=r"due factors 0\.5 and 1\.5; not 2"):
        run(goal="tardiness", due_factor=2)


@pytest.mark.parametrize(
    ("rows", "goal", "message"),
    [
        ("a,10\n", "makespan", "row 2: 'a' may be .*x.a.fjs or .*y.a.fjs, which differ"),
        ("x/a,10\nx/a.fjs,11\n", "makespan", "bounds.csv: rows 2 and 3 give different values"),
        ("b,10\n", "makespan", "no row is for 'a' and .*; the table has 'b'"),
        ("x/a,10\nb,ten\n", "makespan", "bounds.csv: row 3, column 'upper'"),
        ("x/a,10\n", "index", "one objective"),
    ],
)
def test_a_doubtful_table_is_refused_before_any_solve(solved, rows, goal, message):
    write(f"instance,upper\n{rows}", "x/a", "y/a")
    with pytest.raises(InputError, match=message):
        run(["shops/x", "shops/y"], goal=goal)
    assert not solved


@cases.needs_public
@pytest.mark.parametrize(
    ("shops", "table", "goal", "factor", "values"),
    [
        ("open/mk10.txt", "open/bounds.csv", "makespan", None, (189, 193)),
        ("lawrence/la01.fjs", "lawrence/tardiness.csv", "tardiness", 1.5, (1610, 1610)),
        ("fjsp/hurink_rdata/la01.fjs", "index.csv", "makespan", None, (570, 570)),
        ("parallel/wt40-1m-1.json", "parallel/optima.csv", "tardiness", None, (None, 913)),
    ],
)
def test_public_tables(shops, table, goal, factor, values):
    found = gather(cases.PUBLIC / shops)
    [row] = published_rows(cases.PUBLIC / table, found, dfjsp.Single(goal), factor).values()
    assert (row.lower, row.upper) == values
