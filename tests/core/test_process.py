"""A child process finds what its parent finds, and leaves nothing running."""

import os
import sys
from contextlib import closing, suppress
from importlib import import_module
from math import inf

import psutil
import pytest

from dfjsp.core import process
from dfjsp.core.process import Process

MODULE = """
import subprocess, sys

def start_another():
    return subprocess.Popen([sys.executable, "-c", "import time; time.sleep(600)"]).pid

def use_pyomo():
    import pyomo.environ as pyo
    model = pyo.ConcreteModel()
    model.x = pyo.Var(bounds=(3, 5))
    model.goal = pyo.Objective(expr=model.x)
    print("noise")
    pyo.SolverFactory("appsi_highs").solve(model)
    return model.x.value
"""


@pytest.fixture
def module(tmp_path, monkeypatch):
    """A module that only a change to `sys.path` makes importable."""
    (tmp_path / "only_on_the_path.py").write_text(MODULE)
    monkeypatch.syspath_prepend(tmp_path)
    yield import_module("only_on_the_path")
    del sys.modules["only_on_the_path"]


@pytest.mark.parametrize("groups", sorted({os.name == "posix", False}), ids="groups={}".format)
def test_closing_ends_the_childs_children_with_or_without_groups(module, monkeypatch, groups):
    monkeypatch.setattr(process, "_HAS_GROUPS", groups)
    with closing(Process(os.environ)) as child:
        child.send(module.start_another)
        kind, pid = child.receive(inf)
        assert kind == "ok"
        grandchild = psutil.Process(pid)
    with suppress(psutil.NoSuchProcess):
        for _ in range(3000):
            if grandchild.status() == psutil.STATUS_ZOMBIE:
                return
            psutil.wait_procs([grandchild], timeout=0.02)
        pytest.fail("the grandchild is still running")


def test_a_library_that_captures_the_output_works_in_a_child(module):
    with closing(Process(os.environ, quiet=True)) as child:
        child.send(module.use_pyomo)
        assert child.receive(inf) == ("ok", 3)


def test_a_death_is_reported_with_its_cause():
    with closing(Process(os.environ)) as child:
        child.send(os._exit, 7)
        assert child.receive(inf) == ("died", "its process exited with status 7")
