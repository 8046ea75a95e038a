"""The reference: solved once, cached by content, marked when unproven, never trusted blindly."""

import json
from pathlib import Path

import pandas as pd
import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import ContradictionError, compare, read_experiment
from dfjsp.benchmarks.experiment import reference
from dfjsp.benchmarks.experiment.cache import cache_folder
from dfjsp.benchmarks.experiment.instances import gather
from dfjsp.benchmarks.experiment.reference import Oracle
from dfjsp.problem.errors import DfjspWarning

GOAL = dfjsp.Weighted()


class Solver:
    """Stands between the oracle and `solve`: counts the calls, and can falsify the results."""

    def __init__(self):
        self.calls = 0
        self.changes = lambda result: {}

    def __call__(self, *arguments, **options):
        self.calls += 1
        result = dfjsp.solve(*arguments, **options)
        return replace(result, **self.changes(result))


@pytest.fixture
def solver(monkeypatch):
    monkeypatch.setattr(reference, "solve", Solver())
    return reference.solve


@pytest.fixture
def optimal():
    """A folder with an optimal schedule of table8-04."""
    Path("optimal").mkdir()
    result = dfjsp.solve(data.load("table8-04"), GOAL)
    dfjsp.write(result, "optimal/table8-04.json")
    return result


def ask(source="table8-04", goal=GOAL, **options):
    return Oracle(**options).reference(gather(source)[0], goal)


def test_the_cache_goes_by_content_and_goal_and_not_by_name(solver):
    first = ask()
    assert ask(replace(data.load("table8-04"), name="renamed")) == first
    assert ask(time_limit=600) == first
    assert solver.calls == 1
    assert ask(replace(data.load("table8-02"), name="table8-04")).value != first.value
    assert ask(goal=dfjsp.Weighted({"pollution": 1})).value != first.value
    ask(cache=False)
    assert solver.calls == 4


def test_an_unproven_reference_does_not_stand_for_a_longer_solve(solver):
    solver.changes = lambda result: {"status": "feasible"}
    calls = []
    for options in ({"time_limit": 10}, {"time_limit": 5}, {"time_limit": 20}, {"time_limit": 20}):
        ask(**options)
        calls.append(solver.calls)
    ask(time_limit=20, threads=2)
    assert [*calls, solver.calls] == [1, 1, 2, 2, 3]


def test_an_interrupted_solve_is_no_reference(solver):
    solver.changes = lambda result: {"interrupted": True}
    with pytest.raises(KeyboardInterrupt):
        ask()
    assert not cache_folder().exists()


@pytest.mark.parametrize(
    "damage",
    [lambda b: b"", lambda b: b[:-40], lambda b: b.replace(b'"bound":', b'"bound":1'), bytes.upper],
)
def test_a_damaged_entry_is_solved_again(solver, damage):
    first = ask()
    [file] = cache_folder().iterdir()
    file.write_bytes(damage(file.read_bytes()))
    assert ask().bound == ask().bound == first.bound
    assert solver.calls == 2


def test_an_unwritable_cache_costs_a_warning(monkeypatch):
    Path("file").touch()
    monkeypatch.setenv("DFJSP_CACHE_DIR", "file/cache")
    with pytest.warns(DfjspWarning, match="DFJSP_CACHE_DIR"):
        assert ask().proven


def test_the_cache_is_not_in_the_install_folder(monkeypatch, tmp_path):
    monkeypatch.delenv("DFJSP_CACHE_DIR")
    for variable in ("HOME", "XDG_CACHE_HOME"):
        monkeypatch.setenv(variable, str(tmp_path))
    assert cache_folder().is_relative_to(tmp_path)


def test_a_shipped_result_serves_for_its_own_goal_unless_a_solve_is_asked_for(solver):
    shipped = ask(replace(data.load("table8-04"), name="renamed"), dfjsp.Index())
    assert solver.calls == 0
    assert ask(goal=dfjsp.Index(), cache=False).value == pytest.approx(shipped.value)
    ask(goal=dfjsp.Index(), method="paper")
    ask(goal=dfjsp.Index(ideals={"delivery_time": 100}))
    assert solver.calls == 3


def test_an_unproven_reference_gives_gaps_to_the_best_known_value_and_to_the_bound(
    solver, optimal, command
):
    solver.changes = lambda r: {"status": "feasible", "value": r.value + 5, "bound": r.value - 10}
    [row] = compare("table8-04", "optimal", goal=GOAL).to_dict("records")
    assert not row["proven"]
    assert pd.isna(row["optimum"])
    assert (row["best_known"], row["gap"]) == (optimal.value, 0)
    assert row["bound_gap"] == pytest.approx(10)
    text = command(
        "compare", "table8-04", "--heuristic", "optimal", "--objective", "weighted"
    ).stdout
    assert f"{optimal.value:.2f}*" in text
    assert "Not proven optimal" in text


@pytest.mark.parametrize("status", ["optimal", "feasible"])
def test_beating_a_proven_optimum_or_a_bound_is_a_loud_error(solver, optimal, command, status):
    solver.changes = lambda r: {"status": status, "value": r.value + 0.01, "bound": r.value + 0.01}
    with pytest.raises(
        ContradictionError, match=r"optimal on table8-04, run 1.*beats the"
    ) as error:
        compare("table8-04", "optimal", goal=GOAL, out="out")
    assert error.value.schedule == optimal.schedule
    assert read_experiment("out").runs["status"].tolist() == ["contradiction"]

    words = "compare table8-04 --heuristic optimal --objective weighted --out out --json"
    again = command(*words.split())
    assert (again.exit_code, again.stdout) == (1, "")
    assert "CONTRADICTION" in again.stderr


def test_beating_a_computed_ideal_is_one_too_but_not_a_given_one(solver, optimal):
    too_high = {"delivery_time": optimal.objectives.delivery_time + 1}
    solver.changes = lambda r: {"ideals": {**r.ideals, **too_high}, "value": -1, "bound": -1}
    with pytest.raises(ContradictionError, match="beats the ideal"):
        compare("table8-04", "optimal", cache=False)
    solver.changes = lambda result: {}
    with pytest.warns(DfjspWarning):
        table = compare("table8-04", "optimal", goal=dfjsp.Index({"delivery_time": 1}, too_high))
    assert table["mean"][0] < 0


def test_a_difference_of_one_among_large_times_is_no_hit(command):
    options = [{"machine": "fast", "time": 10**9}, {"machine": "slow", "time": 10**9 + 1}]
    document = {
        "format": "dfjsp-instance/1",
        "name": "long",
        "units": [{"name": "U", "machines": ["fast", "slow"]}],
        "orders": [{"name": "O", "routes": [{"unit": "U", "operations": [options]}]}],
    }
    Path("long.json").write_text(json.dumps(document))
    Path("theirs").mkdir()
    Path("theirs/long.csv").write_text("order,operation,unit,machine\nO,1,U,slow\n")
    table = compare("long.json", "theirs", goal="delivery_time")
    assert table[["hits", "gap"]].iloc[0].tolist() == [0, 1]
