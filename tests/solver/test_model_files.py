"""Four solvers read each LP and MPS file, and find the optimum that it is said to have."""

import re
import shutil
import subprocess
import sys
import warnings

import highspy
import pytest

import dfjsp
from dfjsp.solver.user_model import write_model
from support import cases


def printed(pattern, program, *arguments):
    if not shutil.which(program):
        pytest.skip(f"needs {program}")
    output = subprocess.run([program, *arguments], capture_output=True, text=True).stdout
    found = re.search(pattern, output)
    assert found, output
    return float(found[1])


def glpk(path):
    kind = "--lp" if path.suffix == ".lp" else "--freemps"
    pattern = r"INTEGER OPTIMAL\nObjective: .* = (\S+)"
    return printed(pattern, "glpsol", kind, path, "--output", "/dev/stdout")


def cbc(path):
    return printed(r"Optimal solution found\s+Objective value:\s+(\S+)", "cbc", path, "solve")


def highs(path):
    solver = highspy.Highs()
    solver.silent()
    assert solver.readModel(str(path)) == highspy.HighsStatus.kOk
    solver.run()
    return solver.getObjectiveValue()


def scip(path):
    solver = pytest.importorskip("pyscipopt").Model()
    solver.hideOutput()
    solver.readProblem(str(path))
    solver.optimize()
    return solver.getObjVal()


@pytest.mark.parametrize("reader", [glpk, cbc, highs, scip])
@pytest.mark.parametrize("formulation", ["paper", "compact"])
@pytest.mark.parametrize("ending", ["lp", "mps"])
@pytest.mark.parametrize("goal", ["delivery_time", "index", "quality"])
def test_every_reader_finds_the_optimum(reader, formulation, ending, goal, tmp_path):
    path, expected = tmp_path / f"model.{ending}", cases.expected("decimal-costs")
    optimum = expected.get(goal) or expected["ideals"][goal]
    if (goal, ending) == ("quality", "mps"):
        optimum = -optimum
        outcome = pytest.warns(dfjsp.DfjspWarning, match=r"model\.mps: .* minimises minus the goal")
    else:
        outcome = warnings.catch_warnings(action="error", category=dfjsp.DfjspWarning)
    with outcome:
        write_model(cases.load("decimal-costs"), path, goal, formulation)
    assert reader(path) == pytest.approx(optimum, abs=1e-6)


@pytest.mark.parametrize("ending", ["lp", "MPS"])
def test_a_constant_goal_is_written_without_a_remark_from_pyomo(ending, tmp_path):
    code = "import sys, dfjsp; from dfjsp.solver.user_model import write_model as write; "
    code += "write(dfjsp.read(sys.argv[1]), sys.argv[2], 'quality')"
    paths = cases.CASES / "awkward/times-only.json", tmp_path / f"model.{ending}"
    done = subprocess.run([sys.executable, "-c", code, *paths], capture_output=True, check=True)
    assert done.stdout == b""
