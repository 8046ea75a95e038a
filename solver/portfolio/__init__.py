"""For the makespan or the latest delivery alone: prices, tabu search and an exact method."""

from dataclasses import replace

from ...core.budget import Budget
from ...core.costs import make_costs
from ...core.shop import Shop
from ...core.subproblem import Incumbent, Subproblem
from ...exact import deadline, lagrangian
from ...heuristic import tabu
from ...problem.goals import Linear
from .deciding import Decide, Deciding, by_cpsat, by_sequencing
from .members import Pricing, Searching
from .turns import Member, take_turns

__all__ = ["applies", "minimise", "refute"]

# The exact method's claim on the time, which falls in proportion beyond so many options.
_EXACT_SHARE, _EXACT_OPTIONS = 0.7, 600
# With this many more threads, its climb from the bound gets one more.
_THREADS_FOR_ONE_MORE = 4


def applies(subproblem: Subproblem) -> bool:
    """Whether only the last order counts, in a shop that prices can take."""
    return bool(subproblem.costs.peaks) and tabu.applies(subproblem) and deadline.fits(subproblem)


def minimise(incumbent: Incumbent, budget: Budget, with_cpsat: bool) -> None:
    """Improve an incumbent that has a plan, until it is closed or the budget ends.

    With CP-SAT it also ends if no method can decide more, because the times had to be rounded.
    """
    subproblem, prover = incumbent.subproblem, deadline.Prover(incumbent)
    can_close = deadline.can_close(subproblem, incumbent.cost)
    more = budget.threads // _THREADS_FOR_ONE_MORE if with_cpsat else 0
    share = _EXACT_SHARE * min(1, _EXACT_OPTIONS / len(subproblem.shop.options))
    exact: list[tuple[Decide, float, int]] = [(by_cpsat, share, more)] if with_cpsat else []
    if not can_close and _can_sequence(subproblem.shop):
        exact.append((by_sequencing, share / (1 + with_cpsat), 0))
    pricing = Pricing(prover, decisive=can_close or not exact)
    members: list[Member] = [pricing, Searching(incumbent, prover, budget)]
    for decide, own_share, own_more in exact:
        ladder = deadline.Ladder(incumbent)
        for climbs in (False, True):
            own = replace(budget, threads=1 + own_more * climbs)
            members.append(Deciding(decide, own_share, incumbent, own, prover, ladder, climbs))
    turns = replace(budget, threads=budget.threads - more)
    take_turns(members, incumbent, turns, must_prove=with_cpsat)


def refute(incumbent: Incumbent, budget: Budget) -> None:
    """Try to refute the shop's deadlines by prices alone. They may also find a plan."""
    take_turns([Pricing(deadline.Prover(incumbent))], incumbent, budget, must_prove=True)


def _can_sequence(shop: Shop) -> bool:
    return not lagrangian.refusal(Subproblem(shop, make_costs(shop, Linear({}))))
