"""Workers on this machine, with a heuristic that fails in every way."""

import pytest

from dfjsp.benchmarks import compare, read_experiment
from support.clock import HOUR, HurryingClock

MISBEHAVING = """
import os, signal, time

def trouble(instance, goal, seed):
    with open("calls", "a+") as calls:
        calls.write(".")
        call = calls.tell()
    good = list(rows(instance))
    if call == 1: raise KeyError("no such job")
    if call == 2: open(f"{os.getpid()}.hangs", "w"); time.sleep(1000)
    if call == 3: os._exit(7)
    if call == 4: os.kill(os.getpid(), signal.SIGKILL)
    if call == 5: raise SystemExit(0)
    if call == 6: return good[1:]
    if call == 7: return [row | {"start": 0} for row in good]
    if call == 8: return None
    if call == 9: return 42
    if call == 10: input()
    return good
"""


def test_each_way_to_fail_is_recorded_with_its_reason_and_the_rest_go_on(mine, monkeypatch):
    HurryingClock(monkeypatch.setattr, ["dfjsp.core.process"])
    mine(MISBEHAVING)
    table = compare("table8-04", "mine.py:trouble", runs=12, run_limit=HOUR, workers=1, out="out")
    runs = read_experiment("out").runs
    expected = [
        ("raised", "KeyError: 'no such job' (mine.py, line"),
        ("timeout", "3600 s"),
        ("died", "status 7"),
        ("died", "signal 9"),
        ("raised", "SystemExit"),
        ("infeasible", "operation 1 is not scheduled"),
        ("infeasible", "starts at 0, before operation 1 ends"),
        ("unreadable", "returned None"),
        ("unreadable", "42"),
        ("raised", "EOFError"),
        ("ok", ""),
        ("ok", ""),
    ]
    assert runs["status"].tolist() == [status for status, _ in expected]
    for reason, (_, words) in zip(runs["reason"], expected, strict=True):
        assert words in reason
    assert table[["runs", "failures"]].iloc[0].tolist() == [12, 10]
    assert table["mean"][0] == pytest.approx(runs["value"][10:].mean())
