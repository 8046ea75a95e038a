"""The one adapter for HiGHS. docs/solvers.md lists the traps that it avoids.

It calls highspy directly: Pyomo's interfaces capture the process's output, swallow Ctrl-C and
report nothing until the end.
"""

from math import inf
from typing import Any

import highspy
import numpy as np

from ...core.budget import Budget
from .matrix import TOLERANCE, Floats, Listener, Matrix

_Status = highspy.HighsModelStatus
# After any other status, such as a numerical failure, the bound means nothing.
_HAS_BOUND = (_Status.kOptimal, _Status.kTimeLimit, _Status.kInterrupt)
# Until the search ends, the bound is an LP's value, which rounding can lift above the optimum.
_UNFINISHED_ERROR = 1e-6
# With larger coefficients than this, its presolve can cut off the optimum.
_SAFE_PRESOLVE = 1e5


def run(matrix: Matrix, budget: Budget, listener: Listener) -> None:
    """Solve to a gap of 0, or until the budget ends."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]  # Options stick to a used one.
    _set_options(
        highs,
        output_flag=False,
        mip_rel_gap=0.0,
        mip_abs_gap=1e-6,
        mip_feasibility_tolerance=TOLERANCE,
        # The search starts from a good plan, so these cost more time than they save.
        mip_heuristic_run_feasibility_jump=False,
        mip_heuristic_run_rins=False,
        mip_heuristic_run_rens=False,
        mip_heuristic_run_root_reduced_cost=False,
        presolve="off" if np.abs(matrix.coefficient).max(initial=0) > _SAFE_PRESOLVE else "choose",
        threads=budget.threads,
        random_seed=budget.seed % 2**31,
    )
    _hand_over(highs, matrix)
    _subscribe(highs, budget, listener)
    _run(highs, budget)
    _report(highs, listener)


def solve_lp(matrix: Matrix, budget: Budget) -> tuple[Floats, Floats] | None:
    """The columns' values and the rows' duals at an optimal vertex, if one is found in time."""
    highs: Any = highspy.Highs()  # type: ignore[no-untyped-call]
    _set_options(highs, output_flag=False, solver="ipm", threads=1)
    _hand_over(highs, matrix)
    for pause in highs.cbIpmInterrupt, highs.cbSimplexInterrupt:
        pause.subscribe(lambda event: event.interrupt(budget.expired))
    _run(highs, budget)
    if highs.getModelStatus() != _Status.kOptimal:
        return None
    solution = highs.getSolution()
    return np.array(solution.col_value), np.array(solution.row_dual)


def _run(highs: Any, budget: Budget) -> None:
    _set_options(highs, time_limit=budget.remaining)
    # A scheduler left by an earlier solve with other threads would make this one fail silently.
    highspy.Highs.resetThreadScheduler(True)
    try:
        highs.run()
    finally:
        # Idle worker threads would hang a child that the user's program forks later.
        highspy.Highs.resetThreadScheduler(True)


def _set_options(highs: Any, **options: float | str) -> None:
    for name, value in options.items():
        if highs.setOptionValue(name, value) != highspy.HighsStatus.kOk:
            raise RuntimeError(f"HiGHS refused the option {name}={value}")


def _hand_over(highs: Any, matrix: Matrix) -> None:
    rows = len(matrix.row_lower)
    status = highs.passModel(
        *(len(matrix.cost), rows, len(matrix.column)),
        *(highspy.MatrixFormat.kRowwise, highspy.ObjSense.kMinimize, 0.0),
        *(matrix.cost, matrix.lower, matrix.upper, matrix.row_lower, matrix.row_upper),
        *(matrix.first, matrix.column, matrix.coefficient, matrix.integer.astype(np.int32)),
    )
    if status == highspy.HighsStatus.kError or highs.getNumRow() != rows:
        raise RuntimeError(f"HiGHS did not take all {rows} constraints of the model")
    if matrix.start is not None:
        columns = np.flatnonzero(matrix.integer).astype(np.int32)
        highs.setSolution(len(columns), columns, matrix.start)


def _subscribe(highs: Any, budget: Budget, listener: Listener) -> None:
    best_bound = -inf

    def on_solution(event: Any) -> None:
        listener.solution(np.array(event.data_out.mip_solution))

    def on_pause(event: Any) -> None:
        nonlocal best_bound
        # Only the final status may say that there is no solution.
        if best_bound < event.data_out.mip_dual_bound < inf:
            best_bound = event.data_out.mip_dual_bound
            listener.bound(_unfinished(best_bound))
        event.interrupt(budget.expired)

    highs.cbMipImprovingSolution.subscribe(on_solution)
    highs.cbMipInterrupt.subscribe(on_pause)


def _report(highs: Any, listener: Listener) -> None:
    status, info = highs.getModelStatus(), highs.getInfo()
    if info.primal_solution_status == highspy.kSolutionStatusFeasible:
        listener.solution(np.array(highs.getSolution().col_value))
    if status == _Status.kInfeasible:
        listener.bound(inf)
    elif status in _HAS_BOUND and info.mip_dual_bound < inf:
        bound = info.mip_dual_bound
        listener.bound(bound if status == _Status.kOptimal else _unfinished(bound))


def _unfinished(bound: float) -> float:
    return bound - abs(bound) * _UNFINISHED_ERROR
