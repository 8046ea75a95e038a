"""Every command that reads a schedule reads it in any layout."""

import json
import shutil

import pytest
from typer.testing import CliRunner

import dfjsp
from dfjsp.benchmarks import compare
from support.cases import CASES
from support.commands import app

VECTORS = json.loads((CASES / "schedules" / "vectors.json").read_text())


@pytest.fixture(autouse=True)
def _among_the_cases(tmp_path, monkeypatch):
    monkeypatch.chdir(shutil.copytree(CASES / "schedules", tmp_path / "cases"))


def run(line):
    return CliRunner().invoke(app, line.split(), catch_exceptions=False)


def test_a_baseline():
    line = "solve flexible.fjs --baseline vectors.json --layout vectors --fill-gaps --json"
    changes = json.loads(run(line).stdout)["baseline"]
    assert [c["baseline"] for c in changes if c["objective"] == "makespan"] == [36]
    assert "need a --baseline" in run("solve flexible.fjs --tolerance 0.1").stderr


def test_a_picture(tmp_path):
    line = "plot deadlock.csv --instance job-shop.csv --layout machine-order --out a.svg"
    assert run(line).exit_code == 0
    assert "need --instance" in run("plot starts.txt --layout start-matrix --out a.svg").stderr
    ax = dfjsp.plots.gantt(VECTORS, dfjsp.read("flexible.fjs"), layout="vectors")
    bars = [path.vertices[:, 0].max() for each in ax.collections for path in each.get_paths()]
    assert 39 in bars


def test_a_folder_of_runs_says_each_thing_once_and_resumes_only_if_read_alike(tmp_path):
    (tmp_path / "mine").mkdir()
    for number in range(3):
        shutil.copy("vectors.json", tmp_path / "mine" / f"flexible-{number}.json")
    line = "compare flexible.fjs --heuristic ../mine --layout vectors --out runs --json"
    done = run(line)
    assert [(row["runs"], row["mean"]) for row in json.loads(done.stdout)["rows"]] == [(3, 39)]
    assert done.stderr.count("the machines are counted from 1") == 1
    assert "runs to make again: 3 of mine" in run(f"{line} --fill-gaps").stderr


def test_a_function_that_returns_vectors_or_rows_by_machine():
    def one(instance, goal, seed):
        return VECTORS

    def several(instance, goal, seed):
        return [VECTORS, VECTORS]

    how = {"goal": "makespan", "runs": 1, "workers": 1}
    table = compare("flexible.fjs", [one, several], layout="vectors", fill_gaps=True, **how)
    assert table["mean"].tolist() == [36, 36]
    rows = dfjsp.read_schedule("deadlock.csv")
    with pytest.warns(dfjsp.DfjspWarning, match="--layout machine-order"):
        compare("job-shop.csv", lambda *_: rows, **how)
    table = compare("job-shop.csv", lambda *_: rows, layout="machine-order", **how)
    assert "circle" in table["reason"][0]


def test_the_json_of_a_benchmark_collection_gets_the_makespan():
    done = CliRunner().invoke(
        app, ["solve", str(CASES / "files" / "json-two-matrices.json"), "--json"]
    )
    assert json.loads(done.stdout)["value"] == 13
