"""The adapter for OR-Tools' CP-SAT."""

from collections.abc import Callable
from math import isfinite
from threading import Event, Thread

import numpy as np
from ortools.sat.python import cp_model

from ...core.budget import Budget
from ...core.plan import Plan, without_idle_time
from ...core.shop import Ints
from ...core.subproblem import NO_PLAN, Incumbent, Subproblem

_POLL_SECONDS = 0.02
# From this many threads on, CP-SAT's own choice includes every search that we would ask for.
_FULL_PORTFOLIO = 8
_FEW_ORDERS, _FEW_OPTIONS, _LONG_TICKS = 30, 300, 150
_PAIRED_OPTIONS = 1_000


class _Incumbents(cp_model.CpSolverSolutionCallback):
    def __init__(self, to_plan: Callable[[Ints], Plan], incumbent: Incumbent) -> None:
        super().__init__()
        self._to_plan, self._incumbent = to_plan, incumbent

    def on_solution_callback(self) -> None:
        plan = self._to_plan(np.array(list(self.response_proto.solution), np.int64))
        self._incumbent.offer(without_idle_time(self._incumbent.subproblem.shop, plan))


def run(
    model: cp_model.CpModel, to_plan: Callable[[Ints], Plan], incumbent: Incumbent, budget: Budget,
    propagating: bool = False,
) -> bool:  # fmt: skip
    """Search until the incumbent is closed or the budget ends, and say if the model was solved.

    The objective is at most the plan's cost. `propagating` suits a model that has few plans or none
    below the incumbent's cost, and whose bound is better left to prices than to an LP.
    """
    solver = _solver(incumbent.subproblem, budget)
    if propagating:
        solver.parameters.linearization_level = 0
    if propagating and len(incumbent.subproblem.shop.options) <= _PAIRED_OPTIONS:
        # Branching on what goes first makes short proofs. Probing all those literals does not pay.
        solver.parameters.use_strong_propagation_in_disjunctive = True
        solver.parameters.cp_model_probing_level = 0

    def on_bound(bound: float) -> None:
        # A bound past the plan at hand only says that nothing better is left; the end reports it.
        if isfinite(bound) and incumbent.plan is not None and bound <= incumbent.cost:
            incumbent.raise_bound(int(bound))

    solver.best_bound_callback = on_bound
    done = Event()
    watcher = Thread(target=_stop_in_time, args=(solver, incumbent, budget, done), daemon=True)
    watcher.start()
    try:
        status = solver.solve(model, _Incumbents(to_plan, incumbent))
    finally:
        done.set()
        watcher.join()
    if status == cp_model.MODEL_INVALID:
        raise RuntimeError(f"CP-SAT refused the model: {solver.solution_info()}")
    if status == cp_model.INFEASIBLE:
        incumbent.raise_bound(NO_PLAN)
    elif status != cp_model.UNKNOWN:
        incumbent.raise_bound(solver.response_proto.inner_objective_lower_bound)
    return bool(status == cp_model.OPTIMAL)


def _solver(subproblem: Subproblem, budget: Budget) -> cp_model.CpSolver:
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.catch_sigint_signal = False
    settings.max_time_in_seconds = budget.remaining
    settings.random_seed = budget.seed % 2**31
    settings.num_workers = budget.threads
    # With its defaults for both, OR-Tools 9.15 proves false optima for some shops of five orders.
    settings.use_sat_inprocessing = False
    settings.keep_all_feasible_solutions_in_presolve = True
    _choose_searches(settings, subproblem, budget.threads)
    times = subproblem.shop.arrays.option_time
    # Among long times the search creeps tick by tick, unless it can branch on what goes first.
    if len(times) <= _FEW_OPTIONS and times.mean() >= _LONG_TICKS:
        settings.use_strong_propagation_in_disjunctive = True
    return solver


def _choose_searches(
    settings: cp_model.SatParameters, subproblem: Subproblem, threads: int
) -> None:
    """On few threads CP-SAT runs `default_lp` and neighbourhood searches, whatever the goal."""
    if threads >= _FULL_PORTFOLIO:
        return
    if subproblem.costs.peaks and not subproblem.costs.sums_ends:
        # An LP adds little to a makespan's bound, and slows every node.
        settings.linearization_level = 0
        settings.subsolvers.extend(["no_lp", "default_lp"])
    elif threads > 1 and len(subproblem.shop.instance.orders) <= _FEW_ORDERS:
        # Only the core search raises the bound on a sum, and the start is nearly optimal already.
        settings.subsolvers.extend(["default_lp", "core"])
        settings.num_full_subsolvers = 2


def _stop_in_time(
    solver: cp_model.CpSolver, incumbent: Incumbent, budget: Budget, done: Event
) -> None:
    while not done.wait(_POLL_SECONDS):
        if budget.expired or incumbent.closed:
            solver.stop_search()
