"""A solver's process can be lost at any moment. What it had found is not."""

import os
import shutil
from importlib import import_module

import psutil
import pytest

import dfjsp
from dfjsp.data import best_known
from dfjsp.milp import backends, optimise
from support import cases

OPTIMUM = cases.expected("figure3")["ideals"]["delivery_time"]


def solved_with_a_warning(cause, name="figure3", **options):
    with pytest.warns(dfjsp.DfjspWarning, match=f"was lost: .*{cause}"):
        result = dfjsp.solve(cases.load(name), "delivery_time", time_limit=None, **options)
    assert result.status == "feasible"
    assert dfjsp.check(cases.load(name), result).objectives == result.objectives
    return result


@pytest.mark.skipif(os.name != "posix", reason="needs signals")
def test_a_killed_highs_leaves_the_best_schedule_and_a_true_bound(monkeypatch):
    heard, relay = [], optimise._Relay.bound

    def kill_on_hearing(self, value):
        relay(self, value)
        heard.append(self.incumbent.bound)
        for child in psutil.Process().children():
            if "dfjsp.core.child" in " ".join(child.cmdline()):
                child.kill()

    monkeypatch.setattr(backends, "_QUICK_COEFFICIENTS", 0)
    monkeypatch.setattr(optimise._Relay, "bound", kill_on_hearing)
    result = solved_with_a_warning("signal 9", "table6-02", method="compact")
    assert heard
    assert result.bound <= best_known.load("table6-02").delivery_time.value <= result.value


def test_a_solver_that_runs_out_of_memory_leaves_them_too(tmp_path, monkeypatch):
    (tmp_path / "greedy_solver.py").write_text("def run(*given): raise MemoryError")
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(backends, "_QUICK_COEFFICIENTS", 0)
    monkeypatch.setattr("dfjsp.milp.backends.highs.run", import_module("greedy_solver").run)
    result = solved_with_a_warning("out of memory", method="compact")
    assert result.bound <= OPTIMUM <= result.value


@pytest.mark.skipif(not shutil.which("cbc") or os.name != "posix", reason="needs cbc")
def test_so_does_a_solver_that_is_a_program(tmp_path, monkeypatch):
    script = tmp_path / "cbc"
    real = shutil.which("cbc")
    script.write_text(f'#!/bin/sh\ncase "$*" in *-solve*) kill -9 $$;; esac\nexec {real} "$@"\n')
    script.chmod(0o755)
    monkeypatch.setenv("PATH", f"{tmp_path}{os.pathsep}{os.environ['PATH']}")
    result = solved_with_a_warning("signal 9", method="compact", solver="cbc")
    assert result.bound <= OPTIMUM <= result.value
