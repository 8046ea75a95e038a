"""Nothing is lost to a kill, and nothing changed is mixed in."""

import json
import signal
import subprocess
from hashlib import sha256
from pathlib import Path

import pandas as pd
import pytest

import dfjsp
from dfjsp import data
from dfjsp.benchmarks import compare, read_experiment
from dfjsp.problem.errors import DfjspWarning, InputError

# While the file `stall` exists, the fourth call starts a program and hangs holding the GIL.
STALLING = """
import os, pathlib, subprocess, sys

def counted(instance, goal, seed):
    with open("calls", "a+") as calls:
        calls.write(".")
        call = calls.tell()
    if call == 4 and os.path.exists("stall"):
        program = subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"])
        pathlib.Path("draft").write_text(f"{os.getpid()} {program.pid}")
        os.rename("draft", "pids")
        import ctypes; ctypes.PyDLL(None).sleep(600)
    return guess(instance, goal, seed)
"""
OPTIONS = {"instances": "table8-04", "heuristics": "mine.py:counted", "runs": 8, "workers": 1}


def calls():
    return len(Path("calls").read_text())


def results(folder):
    return read_experiment(folder).runs.drop(columns="seconds")


@pytest.mark.parametrize("ending", [signal.SIGKILL, signal.SIGINT])
def test_a_run_killed_and_resumed_equals_an_unbroken_one(mine, start, until, is_gone, ending):
    mine(STALLING)
    Path("stall").touch()
    words = "compare table8-04 --heuristic mine.py:counted --runs 8 --workers 1 --out broken"
    process = start("-m", "dfjsp", *words.split(), stderr=subprocess.PIPE, text=True)
    until(lambda: Path("pids").exists() and len(results("broken")) == 3)
    with pytest.raises(InputError, match="in use"):
        compare(**OPTIONS, out="broken")
    process.send_signal(ending)
    _, errors = process.communicate()
    if ending == signal.SIGINT:
        assert (process.returncode, errors) == (
            130,
            "Interrupted. The same command resumes from broken.\n",
        )
    until(lambda: all(map(is_gone, Path("pids").read_text().split())))
    assert not read_experiment("broken").complete

    with Path("broken/runs.jsonl").open("a") as runs:
        runs.write('{"instance": "table8-04", "heur')  # A kill in the middle of a write.
    compare(**OPTIONS, out="broken")
    assert calls() == 4 + 5
    assert read_experiment("broken").complete
    compare(**OPTIONS, out="unbroken")
    pd.testing.assert_frame_equal(results("broken"), results("unbroken"))


def test_changes_are_noticed_and_additions_are_added(mine):
    mine(STALLING)
    options = OPTIONS | {"out": "out", "instances": "shop.json"}
    dfjsp.write(data.load("table8-04"), "shop.json")
    first = compare(**options)
    saved = Path("out/runs.jsonl").read_text()

    for change, message in (
        ({"seed": 1}, "seed was 0 and is now 1"),
        ({"runs": 7}, "runs was 8 and is now 7"),
        ({"goal": "quality"}, "goal was"),
        ({"run_limit": 5}, "run_limit was"),
        ({"time_limit": 5}, "time_limit was"),
        ({"heuristics": "cga"}, "'mine.py:counted' is no longer listed"),
    ):
        with pytest.raises(InputError, match=message):
            compare(**options | change)
    before = Path("shop.json").read_text()
    Path("shop.json").write_text(before.replace('"time": 2', '"time": 12'))
    with pytest.raises(InputError, match="instance 'table8-04' has changed"):
        compare(**options)
    Path("shop.json").write_text(before)
    assert Path("out/runs.jsonl").read_text() == saved

    pd.testing.assert_frame_equal(read_experiment("out").table, first)
    more = compare(**options | {"runs": 10, "instances": ["table8-01", "shop.json"]})
    assert more["runs"].tolist() == [10, 10]
    assert calls() == 20


TWO = """
def logged(name):
    with open("calls", "a") as calls:
        calls.write(name)

def a(*arguments):
    logged("a")
    open("needed").close()
    return guess(*arguments)

def b(*arguments):
    logged("b")
    raise ValueError("a bug")
"""


def test_only_what_has_changed_or_is_asked_for_runs_again(mine, command):
    def made(*flags):
        Path("calls").write_text("")
        words = "compare table8-04 --heuristic mine.py:a --heuristic mine.py:b --runs 2 --workers 1"
        said = command(*words.split(), "--out", "out", *flags).stderr
        return Path("calls").read_text(), results("out")["status"].tolist()[::2], said

    mine(TWO)
    assert made()[:2] == ("aabb", ["raised", "raised"])
    first = Path("out/runs.jsonl").read_text().splitlines()
    mine(TWO.replace('raise ValueError("a bug")', "return guess(*arguments)"))
    Path("needed").touch()
    calls, statuses, said = made()
    assert (calls, statuses) == ("bb", ["raised", "ok"])
    assert "runs to make again: 2 of mine.py:b" in said
    assert "failed runs from before: 2 of mine.py:a; --retry-failed" in said
    assert made("--retry-failed")[:2] == ("aa", ["ok", "ok"])
    assert Path("out/superseded.jsonl").read_text().splitlines() == first[2:] + first[:2]
    assert made() == ("", ["ok", "ok"], "")
    assert made("--redo", "mine.py:b")[0] == "bb"


def test_a_folder_with_the_hash_of_the_whole_file_resumes(mine):
    compare("table8-04", mine(), runs=2, workers=1, out="out")
    plan = json.loads(Path("out/experiment.json").read_text())
    released = sha256(repr(["guess", Path("mine.py").read_bytes()]).encode()).hexdigest()[:32]
    plan["heuristics"][0]["fingerprint"] = released
    Path("out/experiment.json").write_text(json.dumps(plan))
    saved = Path("out/runs.jsonl").read_text()
    compare("table8-04", mine(), runs=2, workers=1, out="out")
    assert Path("out/runs.jsonl").read_text() == saved


def test_a_folder_gives_back_its_schedules_and_survives_damage(mine):
    table = compare("table8-04", mine(), runs=3, workers=1, out="out")
    experiment, instance = read_experiment("out"), data.load("table8-04")
    assert experiment.instances == {"table8-04": instance}
    assert experiment.versions["dfjsp"] == dfjsp.__version__
    second = dfjsp.check(instance, experiment.schedule("table8-04", "mine.py:guess", 2))
    assert second.objectives.delivery_time == experiment.runs["delivery_time"][1]
    assert dfjsp.check(instance, experiment.schedule("table8-04")).feasible

    runs = Path("out/runs.jsonl")
    runs.write_bytes(b"\xff" + runs.read_bytes())
    with pytest.warns(DfjspWarning, match="line 1 is damaged"):
        assert compare("table8-04", mine(), runs=3, out="out")["mean"][0] == table["mean"][0]

    plan = Path("out/experiment.json")
    plan.write_text(json.dumps(json.loads(plan.read_text()) | {"format": "dfjsp-experiment/2"}))
    with pytest.raises(InputError, match="'dfjsp-experiment/2' is newer"):
        read_experiment("out")
    with pytest.raises(InputError, match="not an experiment's folder"):
        read_experiment(".")
