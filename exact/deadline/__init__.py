"""Machine prices against deadlines: the bound for the makespan and the latest delivery."""

from ...core.subproblem import Subproblem
from .prover import Prover, warm_up
from .starts import slot_ticks
from .targets import Ladder, bound_past, last_ends

__all__ = ["Ladder", "Prover", "bound_past", "can_close", "fits", "last_ends", "warm_up"]

# Beyond these, even a few slots would not fit the memory.
_MAX_OPTIONS = 500_000
_MAX_MACHINES = 20_000


def fits(subproblem: Subproblem) -> bool:
    """Whether the shop is small enough for prices."""
    a = subproblem.shop.arrays
    return len(a.option_time) <= _MAX_OPTIONS and bool(a.first_machine[-1] <= _MAX_MACHINES)


def can_close(subproblem: Subproblem, target: int) -> bool:
    """Whether prices see all there is to a schedule up to this target: each tick, and no set-up."""
    a = subproblem.shop.arrays
    return not a.rules.family.any() and slot_ticks(a, int(last_ends(subproblem, target).max())) == 1
