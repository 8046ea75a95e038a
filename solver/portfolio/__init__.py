"""For the makespan or the latest delivery alone: prices, tabu search and an exact method."""

from dataclasses import replace

from ...core.budget import Budget
from ...core.subproblem import Incumbent, Subproblem, feasibility
from ...core.turns import Member, take_turns
from ...exact import deadline, lagrangian
from ...heuristic import tabu
from .deciding import Decide, Deciding, by_cpsat, by_sequencing
from .members import GuidedSearching, Pricing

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
    sequences = not (can_close or lagrangian.refusal(feasibility(subproblem.shop)))
    pricing = Pricing(prover, decisive=can_close or not (with_cpsat or sequences))
    members: list[Member] = [pricing, GuidedSearching(incumbent, prover, budget)]

    def add_exact(decide: Decide, share: float, climbing_threads: int = 1) -> None:
        ladder = deadline.Ladder(incumbent)
        for climbs, threads in (False, 1), (True, climbing_threads):
            own = replace(budget, threads=threads)
            members.append(Deciding(decide, share, incumbent, own, prover, ladder, climbs))

    if with_cpsat:
        add_exact(by_cpsat, share, climbing_threads=1 + more)
    if sequences:
        add_exact(by_sequencing, share / (1 + with_cpsat))
    turns = replace(budget, threads=budget.threads - more)
    take_turns(members, incumbent, turns, must_prove=with_cpsat)


def refute(incumbent: Incumbent, budget: Budget) -> None:
    """Try to refute the shop's deadlines by prices alone. They may also find a plan."""
    take_turns([Pricing(deadline.Prover(incumbent))], incumbent, budget, must_prove=True)
