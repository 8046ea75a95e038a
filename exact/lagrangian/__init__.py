"""Branch and bound on machine multipliers: the exact method for sums over the orders' ends."""

from collections.abc import Sequence

import numpy as np

from ...core.budget import Budget
from ...core.subproblem import Incumbent, Subproblem
from ...core.turns import Member
from ...heuristic.dispatch import ensure_plan
from .pooled import pooled_bound
from .setup_states import MAX_CHOICES
from .workers import run

__all__ = ["minimise", "refusal"]

# Beyond these, pricing tables would not fit their 32 bits or the memory.
_MAX_OPTIONS = 2_000_000
_MAX_ROUTE = 10_000
_MAX_MACHINES = 5_000
_MAX_ORDERS = 50_000


def refusal(subproblem: Subproblem) -> str | None:
    """Why the method cannot take the subproblem, or None."""
    a = subproblem.shop.arrays
    if any(costs.peaks or costs.workload for costs in subproblem.all_costs):
        return (
            "lagrangian bounds sums over orders, and makespan or latest_delivery alone; for "
            "max_workload, or those two beside another objective or a limit, use auto or cpsat"
        )
    if any(limit.costs.sums_ends or limit.costs.option.any() for limit in subproblem.limits):
        return (
            "lagrangian can limit only transport_cost, pollution and quality, not delivery_time or "
            "production_cost or another total of times or machines; use auto, cpsat or compact"
        )
    choices = np.diff(a.first_option).max() if a.rules.family.any() else 0
    sizes = (
        (len(a.option_time), _MAX_OPTIONS, "pairs of operation and machine"),
        (np.diff(a.first_operation).max(), _MAX_ROUTE, "operations on a route"),
        (a.first_machine[-1], _MAX_MACHINES, "machines"),
        (len(a.release), _MAX_ORDERS, "orders"),
        (choices, MAX_CHOICES, "machines for one operation where there are set-ups"),
    )
    for size, most, what in sizes:
        if size > most:
            return f"lagrangian takes at most {most:,} {what}, not {size:,}; use local-search"
    return None


def minimise(incumbent: Incumbent, budget: Budget, guests: Sequence[Member] = ()) -> None:
    """Improve the incumbent until it is closed or the budget ends. Guests get turns too."""
    ensure_plan(incumbent)
    incumbent.raise_bound(pooled_bound(incumbent.subproblem))
    if not (incumbent.closed or budget.expired):
        run(incumbent, budget, guests)
