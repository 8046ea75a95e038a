"""The compromise, the file, the command and bad input."""

import json

import pytest
from typer.testing import CliRunner

import dfjsp
from dfjsp.heuristic import topkor
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats.front_json import front_to_dict
from dfjsp.problem.goals import Index
from support import brute_force, cases
from support.commands import app

INSTANCE = cases.load("table8-04")


@pytest.fixture(scope="module")
def front():
    return dfjsp.pareto(INSTANCE)


def run(*arguments):
    return CliRunner().invoke(app, ["pareto", *map(str, arguments)])


@pytest.mark.parametrize("name", ["table8-06", "table8-10", "zero-ideal", "times-only"])
@pytest.mark.parametrize("weights", [None, {"delivery_time": 1, "production_cost": 3}])
def test_the_compromise_by_index_is_the_optimum_of_the_index(name, weights):
    instance, goal = cases.load(name), Index(weights)
    point = dfjsp.compromise(instance, dfjsp.pareto(instance), by="index", weights=weights)
    assert brute_force.value(instance, goal, point.objectives) == brute_force.optimum(
        instance, goal
    )


def test_the_compromise_by_topkor_has_the_highest_closeness(front):
    closeness = topkor(front.values(), [0.44, 0.27, 0.02, 0.09, 0.18], [False] * 4 + [True])
    assert dfjsp.compromise(INSTANCE, front) == front[closeness.argmax()]


@pytest.mark.parametrize("objective", brute_force.PAPER)
def test_topkor_with_one_weight_picks_that_objectives_ideal(front, objective):
    point = dfjsp.compromise(INSTANCE, front, weights={objective: 1})
    assert point.objectives[objective] == cases.expected("table8-04")["ideals"][objective]


def test_a_compromise_refuses_another_instances_front(front):
    with pytest.raises(InputError, match="'table8-04', not to 'table8-05'"):
        dfjsp.compromise(cases.load("table8-05"), front)


def test_a_front_comes_back_from_its_file(front, tmp_path):
    dfjsp.write(front, tmp_path / "front.json")
    assert dfjsp.read_front(tmp_path / "front.json") == front


@pytest.mark.parametrize(
    ("change", "message"),
    [
        ({"format": "dfjsp-front/2"}, "'dfjsp-front/2' is newer"),
        ({"compleet": True}, "did you mean 'complete'"),
        ({"complete": "yes"}, "complete"),
        ({"objectives": ["quality", "speed"]}, "unknown objective 'speed'"),
        ({"points": []}, "at least one point"),
        ({"points": [{"proven": True}]}, "point 0: .*objectives"),
    ],
)
def test_a_damaged_file_is_refused_by_name(front, tmp_path, change, message):
    file = tmp_path / "front.json"
    file.write_text(json.dumps(front_to_dict(front) | change))
    with pytest.raises(InputError, match=rf"front\.json: .*{message}"):
        dfjsp.read_front(file)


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
