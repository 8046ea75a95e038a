"""Pick or combine the best exact methods for a subproblem, and start them from a local search."""

from collections.abc import Callable
from dataclasses import replace
from itertools import count
from math import isinf

from ..core.budget import Budget
from ..core.guard import guarded
from ..core.subproblem import Incumbent
from ..exact import cpsat, deadline, lagrangian
from ..heuristic.dispatch import ensure_plan
from ..heuristic.local_search import improve
from . import portfolio, workload
from .portfolio import sums

# The Lagrangian method soon finds better plans than the local search, and needs only a rough one.
_ROUGH_EFFORT = 0.15
_LONG_EFFORT = 300.0
# With more options than this, CP-SAT improves a plan more slowly than the local search does.
_LARGE = 5_000
_FIRST_TRY = 0.25
_PLAN_SHARE = 0.7
# Up to this many operations, any exact method is done before numba is even loaded.
_TINY = 8
_START_SHARE = 0.1
# A first run waits this share of the time for the compiler, then goes on without a start.
_COMPILE_SHARE = 0.5
_FIRST_TURN, _GROWTH = 0.5, 3.0


def minimise(incumbent: Incumbent, budget: Budget) -> None:
    """Improve the incumbent until it is closed or the budget ends, and name the method in it."""
    subproblem = incumbent.subproblem
    ensure_plan(incumbent)
    if workload.is_balancing(subproblem) and not incumbent.closed:
        workload.minimise(incumbent, budget)
        return
    workload.raise_bound(incumbent, budget)
    if incumbent.closed:
        return
    if not lagrangian.refusal(subproblem):
        incumbent.method = "lagrangian"
        head_start(incumbent, budget, _ROUGH_EFFORT)
        sums.minimise(incumbent, budget)
    elif portfolio.applies(subproblem):
        _with_portfolio(incumbent, budget)
    elif not cpsat.refusal(subproblem):
        incumbent.method = "cpsat"
        if len(subproblem.shop.options) > _LARGE:
            improve(incumbent, budget.part(_PLAN_SHARE), _LONG_EFFORT)
        head_start(incumbent, budget)
        cpsat.minimise(incumbent, budget)
    else:
        _without_cpsat(incumbent, budget)


def find_plan(incumbent: Incumbent, budget: Budget) -> None:
    """Meet the deadlines or refute them. The methods take ever longer turns.

    Propagation refutes those of long orders sooner, and prices those of crowded machines.
    """
    methods: list[tuple[str, Callable[[Incumbent, Budget], None], bool]] = [
        ("cpsat", cpsat.minimise, not cpsat.refusal(incumbent.subproblem)),
        ("lagrangian", lagrangian.minimise, not lagrangian.refusal(incumbent.subproblem)),
        ("lagrangian", portfolio.refute, deadline.fits(incumbent.subproblem)),
    ]
    for turn in count():
        seconds, more_time_may_help = _FIRST_TURN * _GROWTH**turn, False
        reseeded = replace(budget, seed=budget.seed + turn)
        improve(incumbent, reseeded.part(seconds=seconds), effort=_GROWTH**turn)
        for name, method, is_able in methods:
            if is_able and not (incumbent.closed or budget.expired):
                incumbent.method = name
                # A solver may stop a little early to hand over in time.
                nearly_over = budget.part(seconds=seconds / 2)
                method(incumbent, reseeded.part(seconds=seconds))
                more_time_may_help |= nearly_over.expired
        if incumbent.closed or budget.expired:
            return
        if not more_time_may_help:
            improve(incumbent, reseeded, _LONG_EFFORT)
            return


def _with_portfolio(incumbent: Incumbent, budget: Budget) -> None:
    """CP-SAT goes on alone while kernels are being compiled, and where the portfolio gives up."""
    has_cpsat = not cpsat.refusal(incumbent.subproblem)

    def start() -> None:
        improve(incumbent, budget.part(_START_SHARE), _ROUGH_EFFORT)
        if not incumbent.closed:
            deadline.warm_up(incumbent.subproblem.shop.arrays)

    if not (has_cpsat and _is_tiny(incumbent)):
        incumbent.method = "portfolio"
        if guarded(start, budget.part(_COMPILE_SHARE if has_cpsat else 1)):
            portfolio.minimise(incumbent, budget, has_cpsat)
    if has_cpsat and not (incumbent.closed or budget.expired):
        incumbent.method = "cpsat"
        cpsat.minimise(incumbent, budget)


def _is_tiny(incumbent: Incumbent) -> bool:
    return incumbent.plan is not None and len(incumbent.plan) <= _TINY


def _without_cpsat(incumbent: Incumbent, budget: Budget) -> None:
    """HiGHS proves a small shop soon. On others a better plan helps it more than time does."""
    from ..milp import compact, optimise  # Pyomo takes a second to load beside numba.

    if optimise.refusal(compact.FORMULATION, incumbent.subproblem):
        incumbent.method = "local-search"
        improve(incumbent, budget, _LONG_EFFORT if isinf(budget.deadline) else None)
        return
    incumbent.method = "compact"
    head_start(incumbent, budget)
    optimise.minimise(compact.FORMULATION, incumbent, budget.part(_FIRST_TRY))
    if not incumbent.closed:
        improve(incumbent, budget.part(_PLAN_SHARE), 10 * _LONG_EFFORT)
    if not (incumbent.closed or budget.expired):
        optimise.minimise(compact.FORMULATION, incumbent, budget)


def head_start(incumbent: Incumbent, budget: Budget, effort: float = 1.0) -> None:
    """Improve the incumbent's plan by local search, for a small part of the budget."""
    if incumbent.closed or _is_tiny(incumbent):
        return
    part = budget.part(_START_SHARE)
    guarded(lambda: improve(incumbent, part, effort), budget.part(_COMPILE_SHARE))
