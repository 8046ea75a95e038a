"""What is CP-SAT's alone. tests/milp/test_optimise.py has what it shares with the MILPs."""

import sys
from math import inf

import pytest

from dfjsp.core.budget import Budget
from dfjsp.exact import cpsat
from support import brute_force, cases
from support.models import incumbent_for, presolved, proven_value
from support.shops import copies, long_times

needs_cpsat = pytest.mark.skipif(not cpsat.available(), reason="needs the extra cpsat")


@needs_cpsat
@pytest.mark.parametrize("goal", ["delivery_time", "makespan"])
@pytest.mark.parametrize("name", ["copies", "zero-times", "routes-differ-by-unit", "release-times"])
def test_the_hint_is_a_whole_solution(name, goal):
    from ortools.sat.python import cp_model

    from dfjsp.exact.cpsat.model import IntervalModel

    incumbent = incumbent_for(copies(3) if name == "copies" else cases.load(name), goal)
    model = IntervalModel(incumbent.subproblem, *presolved(incumbent), Budget(inf)).model
    solver = cp_model.CpSolver()
    solver.parameters.fix_variables_to_their_hinted_value = True
    assert solver.solve(model) == cp_model.OPTIMAL
    assert solver.objective_value == incumbent.cost


@needs_cpsat
@pytest.mark.parametrize("long", [10**5, 10**12])
def test_cpsat_proves_at_any_magnitude(long):
    for seed in range(18):
        instance, goal = long_times(seed, long), ["delivery_time", "makespan"][seed % 2]
        assert proven_value(cpsat, incumbent_for(instance, goal)) == brute_force.optimum(
            instance, goal
        )


def test_without_the_extra_cpsat_says_what_to_install(monkeypatch):
    monkeypatch.setitem(sys.modules, "ortools", None)
    assert "pip install" in cpsat.refusal(
        incumbent_for(cases.load("figure3"), "makespan").subproblem
    )
