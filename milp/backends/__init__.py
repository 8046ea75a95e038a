"""Hand a MILP to HiGHS, or to another solver that Pyomo knows."""

from ...core.budget import Budget
from .isolated import run as run_isolated
from .matrix import Listener, Matrix

HIGHS = "highs"
# HiGHS cannot be stopped in its presolve or within an LP. Above this many coefficients those take
# long enough to be worth a process of its own, which can.
_QUICK_COEFFICIENTS = 10_000


def require(solver: str) -> None:
    """Raise `InputError` unless the solver can run here."""
    if solver != HIGHS:
        from .others import interface

        interface(solver)


def solve(solver: str, matrix: Matrix, budget: Budget, listener: Listener) -> None:
    """Solve to a gap of 0 or until the budget ends."""
    if solver != HIGHS:
        from .others import runner

        run_isolated(solver, runner(solver), matrix, budget, listener)
        return
    from .highs import run

    if len(matrix.column) > _QUICK_COEFFICIENTS:
        run_isolated(solver, run, matrix, budget, listener)
    else:
        run(matrix, budget, listener)
