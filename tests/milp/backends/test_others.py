"""Each kind of name in Pyomo's `SolverFactory` works, or is refused before any work."""

from importlib.util import find_spec
from math import inf
from types import SimpleNamespace

import pyomo.environ as pyo
import pytest
from pyomo.opt import SolverResults
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

import dfjsp
from dfjsp.core.budget import Budget
from dfjsp.core.subproblem import NO_PLAN
from dfjsp.milp.backends import others
from dfjsp.milp.backends.matrix import to_matrix
from support import cases
from support.models import compact, incumbent_for, one_shop, proven_value

PACKAGES = {
    "scip_persistent": "pyscipopt",
    "gurobi_persistent": "gurobipy",
    "gurobi_direct_v2": "gurobipy",
    "gurobi_persistent_v2": "gurobipy",
    "cplex_persistent": "cplex",
}
each_installed = pytest.mark.parametrize(
    "solver",
    [
        pytest.param(name, marks=pytest.mark.skipif(not find_spec(package), reason=package))
        for name, package in PACKAGES.items()
    ],
)


@pytest.mark.parametrize(
    ("name", "gap"),
    [
        ("gurobi_persistent", "MIPGap"),
        ("cplex_persistent", "mip_tolerances_mipgap"),
        ("xpress_persistent", None),
    ],
)
def test_a_persistent_solver_gets_the_model_and_its_dialects_options(name, gap, monkeypatch):
    calls, bounds = [], []

    class Persistent(PersistentSolver):
        def __init__(self):
            pass

        def set_instance(self, model):
            calls.append(model)

        def solve(self, model, **settings):
            assert calls == [model]
            assert not gap or settings["options"][gap] == 0
            return SolverResults()

    model = pyo.ConcreteModel()
    model.x = pyo.Var(domain=pyo.Binary)
    model.row = pyo.Constraint(expr=model.x >= 1)
    model.goal = pyo.Objective(expr=model.x)
    matrix = to_matrix(model, Budget(inf))[0]
    monkeypatch.setattr(pyo, "SolverFactory", lambda name: Persistent())
    others._run(name, matrix, Budget(inf), SimpleNamespace(bound=bounds.append))
    assert len(calls) == 1
    assert bounds == ([-inf] if gap else [])


@each_installed
@pytest.mark.filterwarnings("error::dfjsp.DfjspWarning")
def test_another_interface_of_a_known_solver_gives_proofs(solver, capfd):
    incumbent = incumbent_for(cases.load("table8-02"), "delivery_time")
    assert proven_value(compact, incumbent, solver=solver) == 124
    incumbent = incumbent_for(one_shop(*[[{"A": 2}, {"B": 3}]] * 3), "pollution", delivery_time=23)
    compact.minimise(incumbent, Budget(inf), solver)
    assert incumbent.bound == NO_PLAN
    assert capfd.readouterr() == ("", "")


@pytest.mark.parametrize(
    "name",
    [
        *("ipopt", "appsi_ipopt", "ipopt_v2", "cyipopt", "conopt", "path", "scipy.root"),
        *("contrib.gjh", "cp_optimizer", "asl", "py"),
        *("gdpopt", "gdpopt.loa", "mindtpy", "mpec_minlp", "multistart", "trustregion"),
    ],
)
def test_what_cannot_solve_a_milp_is_refused_by_name(name):
    with pytest.raises(dfjsp.InputError, match=f"solver: {name} is no MILP solver; use highs"):
        dfjsp.solve(cases.load("figure3"), method="compact", solver=name)


@pytest.mark.parametrize("name", ["glpk", "appsi_cbc", "scip_direct", "xpress_persistent", "baron"])
def test_a_milp_solver_is_not_refused(name, monkeypatch):
    monkeypatch.setattr(others, "_is_available", lambda name: True)
    assert others.interface.__wrapped__(name) == name
