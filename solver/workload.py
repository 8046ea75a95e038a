"""What `auto` does for a goal that counts the busiest machine."""

from dataclasses import replace

from ..core.budget import Budget
from ..core.subproblem import Incumbent, Subproblem
from ..exact import cpsat

_BOUND_SHARE = 0.3
_BALANCE_SHARE = 0.4
_MILP_SHARE = 0.6
# Steps without a better plan: for each operation before the MILP, and for each pair after it.
_PATIENCE, _MOST_STEPS = 5, 100_000


def is_balancing(subproblem: Subproblem) -> bool:
    """Whether nothing matters but the busiest machine's work."""
    _, costs, limits = subproblem
    others = limits or subproblem.needs_sequencing or costs.route.any() or costs.option.any()
    return bool(costs.workload) and not others


def raise_bound(incumbent: Incumbent, budget: Budget) -> None:
    """Give the goal the bound of the assignment LP, if it counts the busiest machine at all."""
    if incumbent.subproblem.costs.workload and not incumbent.closed:
        from ..milp import assignment

        incumbent.method = "assignment"
        assignment.raise_bound(incumbent, budget.part(_BOUND_SHARE))


def minimise(incumbent: Incumbent, budget: Budget) -> None:
    """Bound and balance the workloads, which often closes the gap, and give the rest to solvers."""
    from ..milp import assignment

    subproblem = incumbent.subproblem
    assert incumbent.plan is not None, "without limits or deadlines, dispatching gives a plan"
    operations = len(incumbent.plan)
    incumbent.method = "assignment"
    relaxation = assignment.raise_bound(incumbent, budget.part(_BOUND_SHARE))
    part = budget.part(_BALANCE_SHARE)
    assignment.balance(incumbent, relaxation, part, _PATIENCE * operations)
    if incumbent.closed or budget.expired:
        return
    from ..milp import compact, optimise, scaling  # Pyomo takes a second to load.

    can_cpsat = not cpsat.refusal(subproblem)
    # HiGHS closes these gaps sooner than CP-SAT does, unless the times must be rounded for it.
    is_too_fine = can_cpsat and subproblem.shop.horizon > scaling.MAX_TICKS
    can_milp = not (is_too_fine or optimise.refusal(compact.FORMULATION, subproblem))
    if can_milp:
        incumbent.method = "compact"
        optimise.minimise(compact.FORMULATION, incumbent, budget.part(_MILP_SHARE))
    part = budget.part(_BALANCE_SHARE if can_cpsat or can_milp else 1)
    reseeded = replace(part, seed=budget.seed + 1)
    assignment.balance(incumbent, relaxation, reseeded, min(_PATIENCE * operations**2, _MOST_STEPS))
    if incumbent.closed or budget.expired:
        return
    if can_cpsat:
        incumbent.method = "cpsat"
        cpsat.minimise(incumbent, budget)
    elif can_milp:
        optimise.minimise(compact.FORMULATION, incumbent, budget)
