"""Programs as heuristics, among them some that misbehave."""

import json
import os
import shlex
import signal
import subprocess
import sys
import time
from pathlib import Path

import pytest
from msgspec.structs import replace

import dfjsp
from dfjsp import InputError, data
from dfjsp.benchmarks import compare, read_experiment
from support import cases
from support.clock import HOUR

pytestmark = pytest.mark.skipif(os.name != "posix", reason="the programs are shell scripts")
OPTIONS = {"goal": "delivery_time", "workers": 1, "out": "out"}

# Each run leaves one process in its group, and one that has left it.
MISBEHAVING = """
echo >> calls
sleep 600 & echo $! >> pids
python=$2; "$python" -Ic 'import os, time
if pid := os.fork(): print(pid)
else: os.setsid(); time.sleep(600)' >> pids
case $(($(wc -l < calls))) in
1) touch hangs; wait ;;
2) echo "no licence" >&2; exit 3 ;;
3) kill -s SEGV $$ ;;
4) echo "all fine" > "$1" ;;
5) ;;
6) mkfifo "$1" ;;
7) head -n 3 plan.csv > "$1" ;;
*) cp plan.csv "$1" ;;
esac
"""


def script(name, text):
    Path(name).write_text(f"#!/bin/sh\n{text}\n")
    Path(name).chmod(0o755)
    Path("plan.csv").write_bytes(cases.TABLE2_SCHEDULE.read_bytes())


def test_each_failure_is_one_run_with_its_reason_and_leaves_no_process(monkeypatch, until, is_gone):
    def clock():
        return time.perf_counter() + 2 * HOUR * Path("hangs").exists()

    monkeypatch.setattr("dfjsp.benchmarks.experiment.programs.perf_counter", clock)
    script("trouble", MISBEHAVING)
    words = f"cmd:./trouble {{out}} {shlex.quote(sys.executable)}"
    compare("figure3", words, runs=8, run_limit=HOUR, **OPTIONS)
    runs = read_experiment("out").runs
    expected = [
        ("timeout", "limit of 3600 s"),
        ("died", "status 3; its last line was: no licence"),
        ("died", "signal 11"),
        ("unreadable", "out.csv: found no header"),
        ("unreadable", "without writing"),
        ("unreadable", "without writing"),
        ("infeasible", "not scheduled"),
        ("ok", ""),
    ]
    assert runs["status"].tolist() == [status for status, _ in expected]
    assert [words in r for r, (_, words) in zip(runs["reason"], expected, strict=True)] == [1] * 8
    assert runs["value"].iloc[-1] == 50
    pids = Path("pids").read_text().split()
    assert len(pids) == 16
    until(lambda: all(map(is_gone, pids)))


@pytest.mark.parametrize("ending", [signal.SIGINT, signal.SIGKILL])
def test_a_program_ends_with_the_command(start, until, is_gone, ending):
    script("slow", "sleep 600 & echo $$ $! > draft; mv draft pids; wait")
    words = ["compare", "figure3", "--heuristic", "cmd:./slow {out}", "--workers", 1]
    command = start("-m", "dfjsp", *words, stderr=subprocess.DEVNULL)
    until(Path("pids").exists)
    command.send_signal(ending)
    assert command.wait() == (130 if ending == signal.SIGINT else -ending)
    until(lambda: all(map(is_gone, Path("pids").read_text().split())))


def test_names_reach_a_program_as_text():
    name = """a "b" 'c' $(touch hurt); {seed} \\ *"""
    keep = 'printf "%s\\n" "$1" "$2" "$3" > got; cp "$4" shop.json; cp "$5" goal.json'
    script("my 'GA'", f'{keep}; cp plan.csv "$6"')
    shop = replace(data.load("figure3"), name=name)
    words = """cmd:"./my 'GA'" --name={name} {seed} {time_limit} {instance} {goal} {out}"""
    table = compare(shop, words, runs=1, run_limit=90, **OPTIONS)
    assert table[["heuristic", "mean"]].to_numpy().tolist() == [["my 'GA'", 50]]
    [seed] = read_experiment("out").runs["seed"]
    assert Path("got").read_text().splitlines() == [f"--name={name}", str(seed), "90"]
    assert dfjsp.read("shop.json") == shop
    assert "delivery_time" in json.loads(Path("goal.json").read_text()).values()
    assert not Path("hurt").exists()


def test_a_program_that_is_built_anew_runs_again_and_one_that_is_absent_travels():
    def hide(what, done, total):
        Path("bin/ga").unlink(missing_ok=True)

    Path("bin").mkdir()
    log = Path("calls").resolve()
    for version, progress in (("1", None), ("1", None), ("2", hide)):
        script("bin/ga", f'echo {version} >> "{log}"; cp "{log.with_name("plan.csv")}" "$1"')
        table = compare("figure3", "cmd:bin/ga {out}", runs=1, progress=progress, **OPTIONS)
        assert table["mean"].tolist() == [50]
    assert log.read_text().split() == ["1", "2"]


@pytest.mark.parametrize(
    ("words", "message"),
    [
        ("./ga {instance}", r"must name one \{out\}"),
        ("./ga {output}", r"did you mean \{out\}"),
        ("./ga {timelimit} {out}", r"did you mean \{time_limit\}"),
        ("./ga > {out}", "needs a shell"),
        ("./ga '{out}", "no closing quotation"),
        ("./ga {instance.doc} {out}", "cannot write the instance as .doc"),
        ("./absent {out}", "there is no program"),
        ("ga {out}", "write it as ./ga"),
        ("./plan.csv {out}", "make it executable"),
    ],
)
def test_a_bad_command_is_refused_before_anything_is_saved(words, message):
    script("ga", "")
    with pytest.raises(InputError, match=message):
        compare("figure3", f"cmd:{words}", **OPTIONS)
    assert not Path("out").exists()
