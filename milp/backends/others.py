"""Any other solver that Pyomo knows. Each names its gap, tolerance and threads in its own way."""

import logging
import re
import warnings
from functools import cache, partial
from math import ceil, inf, isfinite
from time import monotonic
from typing import Any, NamedTuple

import numpy as np
import pyomo.environ as pyo
from pyomo.common.log import LoggingIntercept
from pyomo.opt import TerminationCondition
from pyomo.solvers.plugins.solvers.persistent_solver import PersistentSolver

from ...core.budget import Budget
from ...problem.errors import DfjspWarning, InputError, suggestion
from .isolated import Run
from .matrix import TOLERANCE, Listener, Matrix


class _Dialect(NamedTuple):
    """A solver's Pyomo interfaces, the preferred one first, and its names for our settings."""

    interfaces: tuple[str, ...]
    install: str
    gaps: tuple[str, ...]
    seconds: str
    tolerances: tuple[str, ...] = ()
    threads: str | None = None
    seed: str | None = None


_DIALECTS = {
    "scip": _Dialect(
        ("scip_direct", "scip", "scip_persistent"),
        "pip install pyscipopt",
        gaps=("limits/gap", "limits/absgap"),
        seconds="limits/time",
        tolerances=("numerics/feastol",),
        seed="randomization/randomseedshift",
    ),
    "cbc": _Dialect(
        ("cbc",),
        "put its program, cbc, on the PATH",
        gaps=("ratioGap", "allowableGap"),
        seconds="seconds",
        tolerances=("integerTolerance",),
    ),
    "gurobi": _Dialect(
        ("gurobi_direct", "gurobi", "gurobi_persistent"),
        "pip install gurobipy",
        gaps=("MIPGap", "MIPGapAbs"),
        seconds="TimeLimit",
        tolerances=("IntFeasTol", "FeasibilityTol"),
        threads="Threads",
        seed="Seed",
    ),
    "cplex": _Dialect(
        ("cplex_direct", "cplex", "cplex_persistent"),
        "pip install cplex",
        gaps=("mip_tolerances_mipgap", "mip_tolerances_absmipgap"),
        seconds="timelimit",
        tolerances=("mip_tolerances_integrality", "simplex_tolerances_feasibility"),
        threads="threads",
        seed="randomseed",
    ),
}
# Pyomo also lists solvers that know no integers or no reals, and wrappers that need another solver.
_NO_MILP = r".*ipopt|conopt|path|scipy|contrib|cp_|asl|py$|gdpopt|mindtpy|mpec|multistart|trustreg"
# These solvers answer only at their end, so they must end in time. They get this share of the time
# left, less Pyomo's time to hand the model over, which is a few times that of building it.
_SHARE_OF_TIME, _HANDING_OVER = 0.9, 4


def runner(solver: str) -> Run:
    """A function that runs the solver, and that can be sent to another process."""
    if _dialect(solver) is None:
        warnings.warn(
            f"dfjsp does not know how to set the gap of solver {solver}, so it takes its schedules "
            f"but not its bound; for a proof use highs, {', '.join(_DIALECTS)}",
            DfjspWarning,
            stacklevel=2,
        )
    return partial(_run, interface(solver))


@cache
def interface(solver: str) -> str:
    """The name under which Pyomo can run the solver here, or an `InputError`."""
    known = sorted(name for name in pyo.SolverFactory if not name.startswith("_"))
    if solver not in known:
        names = ["highs", *_DIALECTS]
        raise InputError(f"solver: unknown solver {solver!r}; {suggestion(solver, names)}")
    if re.match(_NO_MILP, solver):
        raise InputError(f"solver: {solver} is no MILP solver; use highs, {', '.join(_DIALECTS)}")
    for name in _DIALECTS[solver].interfaces if solver in _DIALECTS else (solver,):
        if _is_available(name):
            return name
    dialect = _dialect(solver)
    advice = dialect.install if dialect else "install it"
    raise InputError(f"solver: {solver} is not installed or has no licence; {advice}, or use highs")


def _is_available(name: str) -> bool:
    # Pyomo logs a warning to standard output for a missing program, and some interfaces raise.
    with LoggingIntercept(module="pyomo", level=logging.WARNING):
        try:
            return bool(pyo.SolverFactory(name).available(exception_flag=False))
        except Exception:
            return False


def _dialect(name: str) -> _Dialect | None:
    return next((d for d in _DIALECTS.values() if name.removesuffix("_v2") in d.interfaces), None)


def _run(name: str, matrix: Matrix, budget: Budget, listener: Listener) -> None:
    began = monotonic()
    model, dialect = _to_pyomo(matrix), _dialect(name)
    handing_over = _HANDING_OVER * (monotonic() - began)
    solver = pyo.SolverFactory(name)
    seconds = min(budget.remaining * _SHARE_OF_TIME - handing_over, 1e8)
    if seconds <= 0:
        return
    settings: dict[str, Any] = {"timelimit": ceil(seconds)}
    if dialect:
        settings = {"options": _options(dialect, seconds, budget)}
    if name == "cbc":
        settings["options"]["timeMode"] = "elapsed"
    if matrix.start is not None and re.fullmatch("(gurobi|cplex)_(direct|persistent)", name):
        settings["warmstart"] = True
    deadline = monotonic() + seconds
    try:
        if isinstance(solver, PersistentSolver):  # The newer interfaces do this by themselves.
            solver.set_instance(model)
        results = solver.solve(model, load_solutions=False, **settings)
    except Exception:
        # For a solver that is a program, Pyomo keeps the exit status but does not raise it.
        if (status := getattr(solver, "_rc", None) or 0) < 0:
            raise ChildProcessError(f"its program was ended by signal {-status}") from None
        raise
    if len(results.solution):
        results.solver.status = pyo.SolverStatus.ok  # Pyomo will not load what was cut short.
        model.solutions.load_from(results)
        listener.solution(np.array([x.value or 0 for x in model.x.values()], np.float64))
    if dialect:
        listener.bound(_bound(results, cut_short=budget.expired or monotonic() >= deadline))


def _options(dialect: _Dialect, seconds: float, budget: Budget) -> dict[str, Any]:
    options: dict[str | None, float] = {dialect.seconds: seconds, dialect.threads: budget.threads}
    options[dialect.seed] = budget.seed % 10**9
    options.update((name, 0) for name in dialect.gaps)
    options.update((name, TOLERANCE) for name in dialect.tolerances)
    return {name: value for name, value in options.items() if name}


def _bound(results: Any, cut_short: bool) -> float:
    ending, bound = results.solver.termination_condition, results.problem.lower_bound
    if ending == TerminationCondition.infeasible:
        # CBC also says this when its time ends during preprocessing.
        return -inf if cut_short else inf
    if bound is None or not isfinite(bound):
        return -inf
    if ending == TerminationCondition.optimal and not cut_short:
        return float(bound)
    if ending in (TerminationCondition.maxTimeLimit, TerminationCondition.userInterrupt):
        # Pyomo may have read it from a log, which rounds.
        return float(bound - 1e-3 - 1e-5 * abs(bound))
    return -inf


def _to_pyomo(matrix: Matrix) -> Any:
    def finite(bounds: Any) -> list[float | None]:
        return [bound if isfinite(bound) else None for bound in bounds.tolist()]

    model = pyo.ConcreteModel()
    lower, upper = finite(matrix.lower), finite(matrix.upper)
    model.x = pyo.Var(
        range(len(lower)),
        domain=lambda _, n: pyo.Integers if matrix.integer[n] else pyo.Reals,
        bounds=lambda _, n: (lower[n], upper[n]),
    )
    x = list(model.x.values())
    if matrix.start is not None:
        for n, value in zip(np.flatnonzero(matrix.integer), matrix.start.tolist(), strict=True):
            x[n].value = value
    model.goal = pyo.Objective(expr=pyo.sum_product(matrix.cost.tolist(), x, index=range(len(x))))
    model.rows = pyo.ConstraintList()
    terms = list(zip(matrix.coefficient.tolist(), matrix.column.tolist(), strict=True))
    sides = zip(finite(matrix.row_lower), finite(matrix.row_upper), strict=True)
    for begin, end, (least, most) in zip(matrix.first[:-1], matrix.first[1:], sides, strict=True):
        if begin < end:
            body = pyo.quicksum(factor * x[n] for factor, n in terms[begin:end])
            model.rows.add(body == least if least == most else (least, body, most))
    return model
