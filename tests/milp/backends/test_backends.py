"""The adapters: HiGHS's traps, real second solvers, and stopping."""

import shutil
import subprocess
import sys
from importlib.util import find_spec
from math import inf, nan
from unittest.mock import Mock

import pyomo.environ as pyo
import pytest

import dfjsp
from dfjsp.core.budget import Budget
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.exact import cpsat
from dfjsp.heuristic.dispatch import ensure_plan
from dfjsp.milp import backends
from dfjsp.milp.backends import highs, isolated, others
from dfjsp.milp.backends.matrix import to_matrix
from support import cases
from support.models import compact, incumbent_for, one_shop, paper, proven_value

INSTALLED = {
    "scip": find_spec("pyscipopt"),
    "cbc": shutil.which("cbc"),
    "gurobi": find_spec("gurobipy"),
    "cplex": find_spec("cplex"),
}
OTHERS = [
    pytest.param(name, marks=pytest.mark.skipif(not found, reason=f"needs {name}"))
    for name, found in INSTALLED.items()
]
needs_cpsat = pytest.mark.skipif(not cpsat.available(), reason="needs the extra cpsat")


class Heard:
    def __init__(self):
        self.solutions, self.bounds = [], []

    def solution(self, values):
        self.solutions.append(values.round().tolist())

    def bound(self, value):
        self.bounds.append(value)


def cover(coefficient=2):
    """The cheapest cover is the last two items, at 7."""
    model = pyo.ConcreteModel()
    x = model.x = pyo.Var(range(3), domain=pyo.Binary)
    model.enough = pyo.Constraint(expr=3 * x[0] + coefficient * x[1] + 2 * x[2] >= 4)
    model.goal = pyo.Objective(expr=5 * x[0] + 3 * x[1] + 4 * x[2])
    return to_matrix(model, Budget(inf))[0]


def test_threads_may_change_within_a_process():
    for threads in 1, 2, 1:
        heard = Heard()
        highs.run(cover(), Budget(inf, threads), heard)
        assert (heard.solutions[-1], heard.bounds[-1]) == ([0, 1, 1], pytest.approx(7))


@pytest.mark.parametrize("coefficient", [1e15, inf, nan])
def test_a_coefficient_that_makes_highs_drop_its_rows_is_caught_twice(coefficient):
    with pytest.raises(AssertionError, match="not scaled"):
        cover(coefficient)
    if coefficient is not nan:
        matrix = cover()
        matrix.coefficient[1] = coefficient
        with pytest.raises(RuntimeError, match="did not take"):
            highs.run(matrix, Budget(inf), Heard())


def test_a_process_of_its_own_gives_the_same_answer(monkeypatch, tmp_path):
    (tmp_path / "numpy.py").write_text("raise ImportError('a module of the user')")
    monkeypatch.chdir(tmp_path)
    monkeypatch.setattr(backends, "_QUICK_COEFFICIENTS", 0)
    monkeypatch.setattr(backends, "run_isolated", Mock(wraps=backends.run_isolated))
    incumbent = incumbent_for(cases.load("figure3"), "delivery_time")
    assert proven_value(compact, incumbent) == cases.expected("figure3")["ideals"]["delivery_time"]
    assert backends.run_isolated.called


def test_a_solver_that_fails_is_reported_with_its_last_words():
    with pytest.raises(dfjsp.InputError, match="solver broken failed: TypeError"):
        isolated.run("broken", len, cover(), Budget(inf), Heard())


@pytest.mark.parametrize(
    ("method", "name"),
    [
        (compact, "table6-02"),
        (paper, "table6-02"),
        pytest.param(cpsat, "table6-03", marks=needs_cpsat),
    ],
)
def test_an_interrupt_ends_a_search_without_a_time_limit(method, name, capfd):
    budget, incumbent = Budget(inf), incumbent_for(cases.load(name), "delivery_time")
    ensure_plan(incumbent)
    # From here on only the solver offers plans, so the interrupt comes while it runs.
    offer = incumbent.offer
    incumbent.offer = lambda plan: budget.interrupt.set() or offer(plan)
    method.minimise(incumbent, budget)
    assert budget.expired
    assert incumbent.bound < incumbent.cost < NO_PLAN
    assert not incumbent.contradicted
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", OTHERS)
def test_another_solver_proves_both_models(solver, capfd):
    instance, expected = cases.load("zero-times"), cases.expected("zero-times")
    index = dfjsp.Index(ideals=expected["ideals"])
    value = proven_value(compact, incumbent_for(instance, index), solver=solver)
    assert value == pytest.approx(expected["index"], abs=1e-8)
    claims = []
    incumbent = incumbent_for(cases.load("table8-02"), "delivery_time")
    incumbent.raise_bound = claims.append
    paper.minimise(incumbent, Budget(inf), solver)
    assert incumbent.subproblem.costs.value(max(claims)) == 124
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize("solver", OTHERS)
def test_another_solver_proves_that_no_plan_keeps_a_limit(solver):
    incumbent = incumbent_for(one_shop(*[[{"A": 2}, {"B": 3}]] * 3), "pollution", delivery_time=23)
    compact.minimise(incumbent, Budget(inf), solver)
    assert incumbent.bound == NO_PLAN


@pytest.mark.parametrize("solver", OTHERS)
def test_another_solver_stops_at_the_time_limit_with_a_true_bound(solver, monkeypatch):
    """Our clock stands still, so the solver always gets its second and only it can end the run."""
    claims = []

    def in_this_process(name, run, matrix, budget, listener):
        listener = Mock(wraps=listener)
        run(matrix, budget, listener)
        claims.extend(listener.bound.call_args_list)
        budget.interrupt.set()

    monkeypatch.setattr(backends, "run_isolated", in_this_process)
    monkeypatch.setattr(others, "_HANDING_OVER", 0)
    monkeypatch.setattr("dfjsp.core.budget.monotonic", lambda: 0)
    incumbent = incumbent_for(cases.load("table6-02"), "delivery_time")
    compact.minimise(incumbent, Budget(deadline=1), solver)
    value = incumbent.subproblem.costs.value
    assert (len(claims), incumbent.contradicted) == (1, False)
    assert value(incumbent.bound) <= 1042 <= value(incumbent.cost)


@pytest.mark.skipif(not INSTALLED["scip"], reason="needs scip")
def test_solve_passes_the_solver_on(monkeypatch):
    monkeypatch.delattr(highs, "run")
    result = dfjsp.solve(cases.load("figure3"), "delivery_time", method="compact", solver="scip")
    assert (result.status, result.value) == ("optimal", 44)


def test_a_solver_whose_gap_cannot_be_set_gives_schedules_but_no_bound():
    heard = Heard()
    with pytest.warns(dfjsp.DfjspWarning, match="not its bound"):
        backends.solve("appsi_highs", cover(), Budget(inf), heard)
    assert (heard.solutions, heard.bounds) == ([[0, 1, 1]], [])


def test_an_unknown_or_missing_solver_is_named(capfd):
    with pytest.raises(dfjsp.InputError, match="did you mean 'gurobi'"):
        backends.require("gurobby")
    if not shutil.which("baron"):
        with pytest.raises(dfjsp.InputError, match="baron is not installed"):
            backends.require("baron")
    assert capfd.readouterr() == ("", "")


@needs_cpsat
@pytest.mark.parametrize(
    "order", ["highspy, ortools.sat.python.cp_model", "ortools.sat.python.cp_model, highspy"]
)
def test_highs_and_ortools_live_in_one_process(order):
    code = f"""import {order}
from dfjsp.exact import cpsat
from support import cases
from support.models import compact, incumbent_for, proven_value
for method in compact, cpsat, compact:
    print(proven_value(method, incumbent_for(cases.load("table8-02"), "delivery_time")))
"""
    done = subprocess.run(
        [sys.executable, "-c", code], cwd=cases.CASES.parent, capture_output=True, text=True
    )
    assert done.stdout.split() == ["124"] * 3, done.stderr
