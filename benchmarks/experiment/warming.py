"""Import a method and load its kernels before a clock starts."""

from contextlib import suppress
from functools import cache
from importlib import import_module

from ...data import load
from ...exact import cpsat
from ...heuristic import ga
from ...problem.due_dates import with_due_dates
from ...problem.errors import InputError
from ...problem.goals import Goal, Index, Single
from ...solver.entry import solve
from ...solver.kernels import JOBS
from ..peer import PEER, solve_by_peer

# Due dates that make some orders late, so that a goal on them takes a search too.
_TIGHT = 1


@cache
def warm_up(method: str, goal: Goal | str = "delivery_time", threads: int = 1) -> None:
    """Call the method's kernels, and solve a small instance for the libraries that it loads."""
    if method in ga.ALGORITHMS:
        return ga.warm_up()
    if method == PEER:
        solve_by_peer(load("table8-04"), Single("makespan"), time_limit=1, threads=threads, seed=0)
        return None
    # In this process, since compiling in the background would go on beside the timed solves.
    if method in ("auto", "lagrangian"):
        JOBS["dfjsp.exact.lagrangian"]()
        JOBS["dfjsp.exact.deadline"]()
    if method not in ("paper", "compact"):
        JOBS["dfjsp.heuristic.local_search"]()
        JOBS["dfjsp.heuristic.tabu"]()
    # The small instance may be closed before CP-SAT's turn.
    if method in ("auto", "cpsat") and cpsat.available():
        import_module("dfjsp.exact.cpsat.backend")
    unspecific = Index(goal.weights) if isinstance(goal, Index) else goal
    instance = load("table8-04" if method in ("paper", "compact") else "table6-01")
    instance = with_due_dates(instance, _TIGHT)
    with suppress(InputError):  # A refusal is for the real solve to report.
        if solve(instance, unspecific, method=method, time_limit=None, threads=threads).interrupted:
            raise KeyboardInterrupt
    return None
