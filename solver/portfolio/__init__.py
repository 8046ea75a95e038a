"""For the makespan or the latest delivery alone: prices, tabu search and an exact method."""

from dataclasses import replace

from ...core.budget import Budget
from ...core.costs import make_costs
from ...core.subproblem import Incumbent, Subproblem
from ...exact import cpsat, deadline, lagrangian
from ...heuristic import tabu
from ...problem.goals import Linear
from .deciding import Decide, Deciding, by_cpsat, by_sequencing
from .members import Pricing, Searching
from .turns import Member, take_turns

__all__ = ["applies", "minimise", "refute"]

# The exact method's claim on the time, which falls in proportion beyond so many options.
_EXACT_SHARE, _EXACT_OPTIONS = 0.7, 600
# With this many more threads, its proof of the plan gets one more.
_THREADS_FOR_ONE_MORE = 4


def applies(subproblem: Subproblem) -> bool:
    """Whether only the last order counts, in a shop that prices can take."""
    return bool(subproblem.costs.peaks) and tabu.applies(subproblem) and deadline.fits(subproblem)


def minimise(incumbent: Incumbent, budget: Budget, with_cpsat: bool = True) -> None:
    """Improve an incumbent that has a plan, until it is closed or the budget ends."""
    prover, more = deadline.Prover(incumbent), 0
    members: list[Member] = [Pricing(prover), Searching(incumbent, prover, budget)]
    if exact := _exact_method(incumbent, with_cpsat):
        more = budget.threads // _THREADS_FOR_ONE_MORE
        for ladder, threads in ((None, 1 + more), (deadline.Ladder(incumbent), 1)):
            own = replace(budget, threads=threads)
            members.append(Deciding(*exact, incumbent, own, prover, ladder))
    take_turns(members, incumbent, replace(budget, threads=budget.threads - more))


def refute(incumbent: Incumbent, budget: Budget) -> None:
    """Try to refute the shop's deadlines by prices alone. They may also find a plan."""
    take_turns([Pricing(deadline.Prover(incumbent))], incumbent, budget, must_prove=True)


def _exact_method(incumbent: Incumbent, with_cpsat: bool) -> tuple[Decide, float] | None:
    """The method that decides targets beside the prices, and its share of the time."""
    shop = incumbent.subproblem.shop
    share = _EXACT_SHARE * min(1, _EXACT_OPTIONS / len(shop.options))
    if with_cpsat and not cpsat.refusal(incumbent.subproblem):
        return by_cpsat, share
    if deadline.can_close(incumbent.subproblem, incumbent.cost):
        return None
    is_refused = lagrangian.refusal(Subproblem(shop, make_costs(shop, Linear({}))))
    return None if is_refused else (by_sequencing, share)
