"""The two promises: a program written for a release still runs, and what it stored still opens.

Each folder in `releases` was filled by that release; `support/released.py` makes the next one.
"""

import csv
import json
import pickle
import shutil
import subprocess
import sys
from pathlib import Path

import msgspec
import pytest
import typer.main
from typer.testing import CliRunner

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.benchmarks.experiment.conditions import Conditions
from dfjsp.data.best_known.records import content_digest, read_record
from dfjsp.interface.app import make_app
from support import cases, models, released
from support.commands import app


def document(path):
    return json.loads(path.read_text(encoding="utf-8"))


SURFACES = {
    file.parent: document(file)
    for file in sorted(Path(__file__).parent.glob("releases/*/surface.json"))
}
FIGURE3, EXPECTED = cases.load("figure3"), cases.expected("figure3")
# These take the solver's own objects, which were never public, so only their places are promised.
BY_POSITION = ("dfjsp.milp.lagrangian:", "dfjsp.heuristic.local_search:")


def recorded(part):
    """One case for each entry in this part of each release's surface."""
    entries = [
        pytest.param(name, then, id=f"{folder.name}-{name}")
        for folder, surface in SURFACES.items()
        for name, then in surface[part].items()
    ]
    assert entries, f"no release has recorded its {part}"
    return pytest.mark.parametrize(("name", "then"), entries)


def stored(pattern):
    """One case for each such file of each release."""
    files = [(folder, path) for folder in SURFACES for path in sorted(folder.glob(pattern))]
    assert files, f"no release has stored {pattern}"
    return pytest.mark.parametrize(
        "path", [pytest.param(path, id=f"{folder.name}-{path.name}") for folder, path in files]
    )


def cut_to(now, then):
    """`now` without the fields that `then` lacks: a format may gain fields, but loses none."""
    if isinstance(now, dict) and isinstance(then, dict):
        return {key: cut_to(now[key], then[key]) for key in then if key in now}
    if isinstance(now, list) and isinstance(then, list) and len(now) == len(then):
        return list(map(cut_to, now, then))
    return now


def as_json(thing):
    return json.loads(msgspec.json.encode(thing))


def stored_runs(folder):
    return list(map(json.loads, (folder / "runs.jsonl").read_text(encoding="utf-8").splitlines()))


def python(code, *arguments):
    done = subprocess.run([sys.executable, "-c", code, *arguments], capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


@recorded("names")
def test_a_name_is_still_there_and_takes_the_same_calls(name, then):
    thing = released.look_up(name)
    now = released.describe(thing)
    if name.startswith(BY_POSITION):
        assert len(now["required"]) <= len(then["required"])
        assert len(now["positional"]) >= len(then["positional"])
    else:
        assert now["positional"][: len(then["positional"])] == then["positional"]
        assert set(now["keywords"]) >= set(then["keywords"])
        assert set(now["required"]) <= set(then["required"])
    assert now["defaults"].items() >= then["defaults"].items()
    assert [member for member in then["members"] if not hasattr(thing, member)] == []


def names_by_module():
    modules = {}
    for surface in SURFACES.values():
        for module, name in (path.split(":") for path in surface["names"]):
            modules.setdefault(module, set()).add(name)
    return modules


@pytest.mark.parametrize("module", names_by_module())
def test_a_module_can_be_a_programs_first_import_and_gives_its_names_to_a_star(module):
    names = sorted(names_by_module()[module])
    same = "".join(f"print({name} is {module}.{name})\n" for name in names)
    printed = python(f"import {module}\nfrom {module} import *\n{same}")
    assert printed.split() == ["True"] * len(names)


@recorded("commands")
def test_a_command_keeps_its_arguments_and_options(name, then):
    now = released.describe_command(typer.main.get_command(make_app(name)).commands[name])
    count = len(then["arguments"])
    assert now["arguments"][:count] == then["arguments"]
    assert {flag: now["options"].get(flag) for flag in then["options"]} == then["options"]
    added = [facts for flag, facts in now["options"].items() if flag not in then["options"]]
    assert [facts for facts in added + now["arguments"][count:] if facts["required"]] == []


def test_the_script_that_a_release_installed_still_runs():
    script = "import sys; from dfjsp.cli import main; sys.exit(main())"
    printed = python(script, "check", "figure3", cases.TABLE2_SCHEDULE, "--json")
    assert list(json.loads(printed)["objectives"].values())[:5] == [50, 26, 80, 17, 22]


def test_the_methods_work_under_their_released_paths():
    from dfjsp.exact.lagrangian import minimise, refusal
    from dfjsp.heuristic.local_search import improve

    found, proven = (models.incumbent_for(FIGURE3, "delivery_time") for _ in "12")
    improve(found, models.budget(), effort=10)
    assert refusal(proven.subproblem) is None
    minimise(proven, models.budget())
    values = map(found.subproblem.costs.value, (found.cost, proven.cost, proven.bound))
    assert list(values) == [EXPECTED["ideals"]["delivery_time"]] * 3
    assert "makespan" in refusal(models.incumbent_for(FIGURE3, "makespan").subproblem)


def test_a_program_written_for_the_first_release_gives_the_same_answers():
    from dfjsp import Instance, Option, Order, Route, Unit
    from dfjsp.heuristic import topkor
    from dfjsp.solver.user_model import build_model

    route = Route("A", [[Option("M1", 2, 4)], [Option("M1", 3)]], 3, 5, 1, 2)
    instance = Instance("demo", [Unit("A", ["M1"])], [Order("O1", [route], 1)])
    assert " ".join(instance.to_frame().columns) == (
        "order unit operation machine time cost transport_time transport_cost pollution quality "
        "release"
    )
    result = dfjsp.solve(instance, "delivery_time", method="paper", time_limit=None)
    assert (result.status, result.value, result.objectives["makespan"]) == ("optimal", 9, 6)
    assert hasattr(build_model(instance), "eq13_no_overlap")
    assert topkor([[1, 2], [2, 1], [3, 3]], [0.5, 0.5], benefit=[False, False]).argmin() == 2
    rows = [("O1", 1, "A", "M1"), ("O1", 2, "A", "M1")]
    table = compare([instance], [lambda instance, goal, seed: rows], goal="delivery_time", runs=1)
    assert table["hits"].tolist() == [1]


@stored("instance.[!p]*")
def test_a_stored_instance_opens_whole(path):
    assert dfjsp.read(path) == FIGURE3


@stored("schedule.*")
def test_a_stored_schedule_opens_whole(path):
    if path.suffix == ".json":
        rows = document(path)["schedule"]
    else:
        rows = list(csv.DictReader(path.read_text(encoding="utf-8-sig").splitlines()))
    schedule = dfjsp.read_schedule(path)
    for step, row in zip(schedule, rows, strict=True):
        assert [str(getattr(step, field)) for field in row] == list(map(str, row.values()))
    totals = dfjsp.check(FIGURE3, schedule).objectives
    assert totals.delivery_time == EXPECTED["ideals"]["delivery_time"]


def assert_written_back_whole(thing, path, folder):
    dfjsp.write(thing, folder / "again.json")
    then = document(path) | {"format": None}  # It may be written in a newer one.
    assert cut_to(document(folder / "again.json") | {"format": None}, then) == then


@stored("result*.json")
def test_a_stored_result_opens_whole(path, tmp_path):
    result, then = dfjsp.read_result(path), document(path)
    for field in "status", "value", "bound":
        assert getattr(result, field) == then[field]
    assert dfjsp.check(FIGURE3, result.schedule).objectives == result.objectives
    assert_written_back_whole(result, path, tmp_path)


@stored("front.json")
def test_a_stored_front_opens_whole(path, tmp_path):
    front = dfjsp.read_front(path)
    assert [point.objectives.pollution for point in front] == [16, 15, 14, 13, 12]
    for point in front:
        assert dfjsp.check(FIGURE3, point.schedule).objectives == point.objectives
    assert_written_back_whole(front, path, tmp_path)


@stored("best-known/*.json")
def test_stored_best_known_results_open_whole_and_can_be_added_to(path, tmp_path):
    then = document(path)
    del then["format"]
    assert cut_to(as_json(read_record(path)), then) == then

    # With no time, a proof can only come from the file.
    shutil.copyfile(path, tmp_path / path.name)
    words = ["best-known", then["instance"], "--remake", str(tmp_path), "--time-limit", "0"]
    done = CliRunner().invoke(app, words)
    assert done.exit_code == 0, done.output
    index = read_record(tmp_path / path.name).index
    assert index.proven
    assert index.value == pytest.approx(cases.expected(then["instance"])["index"])


@stored("*.pickle")
def test_a_stored_pickle_opens_whole(path):
    assert pickle.loads(path.read_bytes()) == released.pickled(path.parent)[path.name]


@stored("experiment*")
def test_a_stored_experiment_opens_whole(path):
    experiment, plan = read_experiment(path), document(path / "experiment.json")
    assert experiment.complete
    assert cut_to(as_json(experiment.settings), plan["settings"]) == plan["settings"]
    names = [entry["name"] for entry in plan["instances"]]
    assert experiment.instances == {name: cases.load(name) for name in names}
    optima = experiment.table.groupby("instance")["optimum"].first().to_dict()
    assert optima == pytest.approx({name: cases.expected(name)["index"] for name in names})

    key = ["instance", "heuristic", "run"]
    rows, runs = experiment.runs.set_index(key), stored_runs(path)
    assert len(rows) == len(runs) > 0
    for run in runs:
        which = tuple(run[field] for field in key)
        then = {field: run[field] for field in ("seed", "status", "value")} | run["objectives"]
        assert rows.loc[which, list(then)].to_dict() == then
        assert cut_to(as_json(experiment.schedule(*which)), run["schedule"]) == run["schedule"]


@stored("experiment*")
def test_a_stored_experiment_resumes_and_makes_a_report(path, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    Path("mine.py").write_text(released.MINE)
    copy = shutil.copytree(path, Path("runs"))
    *kept, lost = stored_runs(path)
    (copy / "runs.jsonl").write_text("".join(f"{json.dumps(run)}\n" for run in kept))

    done = CliRunner().invoke(app, f"{released.EXPERIMENTS[path.name]} --out runs")
    assert done.exit_code == 0, done.output
    *reused, made = stored_runs(copy)
    assert reused == kept
    for field in "instance", "heuristic", "run", "seed", "status", "value":
        assert made[field] == lost[field]
    assert CliRunner().invoke(app, "report runs").exit_code == 0
    assert lost["heuristic"] in (copy / "report.html").read_text(encoding="utf-8")


@stored("experiment*")
def test_each_run_keeps_its_seed(path):
    conditions = msgspec.convert(document(path / "experiment.json")["settings"], Conditions)
    runs = stored_runs(path)
    seeds = [conditions.seed_of(content_digest(data.load(r["instance"])), r["run"]) for r in runs]
    assert seeds == [run["seed"] for run in runs]


@recorded("digests")
def test_a_shipped_instance_keeps_its_digest(name, then):
    assert content_digest(data.load(name)) == then


@recorded("fingerprints")
def test_a_name_keeps_its_part_in_the_fingerprint_of_a_users_heuristic(name, then):
    """An experiment resumes only if its heuristics' fingerprints are the same."""
    assert released.fingerprint(released.look_up(name)) == then


@recorded("callables")
def test_a_users_heuristic_keeps_its_fingerprint(name, then):
    assert released.fingerprint(released.users_callables()[name]) == then
