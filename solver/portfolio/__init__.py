"""For the makespan or the latest delivery alone: prices, tabu search and an exact method."""

from dataclasses import replace

from ...core.budget import Budget
from ...core.costs import make_costs
from ...core.subproblem import Incumbent, Subproblem
from ...exact import cpsat, deadline, lagrangian
from ...heuristic import tabu
from ...problem.goals import Linear
from .members import Deciding, Pricing, Searching, by_cpsat, by_sequencing
from .turns import Member, take_turns

__all__ = ["applies", "minimise", "refute"]

# With more options than this, CP-SAT's share of the time falls in proportion.
_CPSAT_OPTIONS = 600
_THREADS_FOR_ONE_MORE = 4


def applies(subproblem: Subproblem) -> bool:
    """Whether only the last order counts, in a shop that prices can take."""
    return bool(subproblem.costs.peaks) and tabu.applies(subproblem) and deadline.fits(subproblem)


def minimise(incumbent: Incumbent, budget: Budget, with_cpsat: bool = True) -> None:
    """Improve an incumbent that has a plan, until it is closed or the budget ends."""
    subproblem, prover = incumbent.subproblem, deadline.Prover(incumbent)
    searching = Searching(incumbent, prover, budget)
    members: list[Member] = [Pricing(prover), searching]
    # Where there are many cores, the exact method gets several for its turns.
    more = budget.threads // _THREADS_FOR_ONE_MORE
    shared = incumbent, replace(budget, threads=1 + more), prover, searching
    shop = subproblem.shop
    if with_cpsat and not cpsat.refusal(subproblem):
        members.append(Deciding(by_cpsat, min(1, _CPSAT_OPTIONS / len(shop.options)), *shared))
    elif not (
        deadline.can_close(subproblem, incumbent.cost)
        or lagrangian.refusal(Subproblem(shop, make_costs(shop, Linear({}))))
    ):
        members.append(Deciding(by_sequencing, 0.5, *shared))
    else:
        more = 0
    take_turns(members, incumbent, replace(budget, threads=budget.threads - more))


def refute(incumbent: Incumbent, budget: Budget) -> None:
    """Try to refute the shop's deadlines by prices alone. They may also find a plan."""
    take_turns([Pricing(deadline.Prover(incumbent))], incumbent, budget, must_prove=True)
