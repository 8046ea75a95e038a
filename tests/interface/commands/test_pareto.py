"""`dfjsp pareto`."""

import json

import pytest
from typer.testing import CliRunner

import dfjsp
from dfjsp.problem.goals import Index
from support import brute_force, cases
from support.commands import app

INSTANCE = cases.load("table8-04")


def run(*arguments):
    return CliRunner().invoke(app, ["pareto", *map(str, arguments)])


def test_json_output_is_a_front_file(tmp_path):
    key = "delivery_time,production_cost"
    result = run("table8-04", "--objectives", key, "--pick", "index", "--json")
    document = json.loads(result.stdout)
    assert (result.exit_code, document["complete"]) == (0, True)
    values = [
        [point["objectives"][name] for name in key.split(",")] for point in document["points"]
    ]
    assert values == cases.expected("table8-04")["pareto"][key]
    assert dfjsp.check(INSTANCE, document["points"][document["compromise"]]["schedule"]).feasible
    (tmp_path / "front.json").write_text(result.stdout)
    assert len(dfjsp.read_front(tmp_path / "front.json")) == len(values)


def test_the_command_saves_the_table_and_the_compromise(tmp_path):
    table, chosen = tmp_path / "front.csv", tmp_path / "chosen.csv"
    result = run("table8-04", "--pick", "index", "--out", table, "--out-schedule", chosen)
    assert "the complete front, 8 points" in result.stdout
    assert len(table.read_text().splitlines()) == 1 + 8
    totals = dfjsp.check(INSTANCE, dfjsp.read_schedule(chosen)).objectives
    assert brute_force.value(INSTANCE, Index(), totals) == brute_force.optimum(INSTANCE, Index())


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ("--objectives pollution", "two to five, not 1"),
        ("--objectives " + ",".join(brute_force.NAMES), "two to five, not 6"),
        ("--objectives pollution,pollution", "pollution is listed twice"),
        ("--objectives pollution,qualty", "did you mean 'quality'"),
        ("--method cga", "no exact method"),
        ("--time-limit -1", "time limit"),
        ("--pick topkot", "did you mean 'topkor'"),
        ("--weights quality=1", "need --pick"),
        ("--pick index --weights makespan=1", "makespan is not among"),
        ("--out no-such-folder/front.json", "cannot be written"),
        ("--out front.pdf", ".json or .csv"),
    ],
)
def test_bad_usage_is_refused(options, message):
    result = run("table8-04", *options.split())
    assert (result.exit_code, result.stdout) == (2, "")
    assert message in result.stderr
