"""The method `cpsat`: OR-Tools' CP-SAT on an interval model. It needs the extra `cpsat`."""

import warnings
from contextlib import suppress
from importlib.util import find_spec

import numpy as np

from ...core.budget import Budget, OutOfTime
from ...core.coarse import finest_step
from ...core.presolve import Windows, starting_point
from ...core.subproblem import Incumbent, Subproblem
from ...heuristic.dispatch import ensure_plan
from ...problem.errors import DfjspWarning

# Beyond this many choices of a machine, CP-SAT's presolve alone outlasts a usual time limit.
MAX_OPTIONS = 50_000
MAX_SETUP_PAIRS = 400_000
# With longer times than this, OR-Tools 9.15 proves false optima, with its presolve and without.
MAX_TICKS = 2**31 - 1


def available() -> bool:
    """Whether OR-Tools is installed."""
    return find_spec("ortools") is not None


def refusal(subproblem: Subproblem) -> str | None:
    """Why CP-SAT cannot take this subproblem, if so."""
    if not available():
        return (
            'method cpsat needs OR-Tools: install the extra with pip install ".[cpsat]" in a '
            "clone of dfjsp, or pip install ortools; method auto works without it"
        )
    options = len(subproblem.shop.options)
    if options > MAX_OPTIONS:
        return (
            f"method cpsat takes at most {MAX_OPTIONS:,} choices of a machine and this instance "
            f"has {options:,}; use method auto"
        )
    rules = subproblem.shop.arrays.rules
    pairs = int((np.bincount(rules.machine[rules.family > 0]) ** 2).sum())
    if subproblem.needs_sequencing and pairs > MAX_SETUP_PAIRS:
        return (
            f"method cpsat takes at most {MAX_SETUP_PAIRS:,} pairs of operations on machines with "
            f"set-ups and this instance has {pairs:,}; use method auto"
        )
    # CP-SAT adds up the prices of all choices, not only of those in one plan, within 64 bits.
    for c in subproblem.all_costs:
        prices = c.route, c.option, c.ends.allowance, *(abs(peak.offset) for peak in c.peaks)
        if sum(each.sum(dtype=float) for each in prices) > 2**61:
            return "method cpsat cannot add up costs with so many digits; use method auto"
    return None


def minimise(incumbent: Incumbent, budget: Budget) -> None:
    """Improve the incumbent with CP-SAT. Very long times are rounded down for it."""
    if _search(incumbent, budget, propagating=False):
        _explain_open_end(incumbent)


def propagate(incumbent: Incumbent, budget: Budget) -> None:
    """Improve a good plan or prove it, without an LP. The bound seldom rises before the proof."""
    _search(incumbent, budget, propagating=True)


def decide(incumbent: Incumbent, windows: Windows, budget: Budget) -> None:
    """Refute the limits, or find a plan. All plans that keep them must start in the `windows`."""
    _search(incumbent, budget, propagating=True, windows=windows)


def _search(
    incumbent: Incumbent, budget: Budget, propagating: bool, windows: Windows | None = None
) -> bool:
    """Say whether rounded times are all that keeps the incumbent open."""
    from .backend import run
    from .model import IntervalModel

    ensure_plan(incumbent)
    kept = None if windows is None else windows.kept
    with suppress(OutOfTime):
        while not budget.expired and (start := starting_point(incumbent, kept)):
            cost, (plan, domains) = incumbent.cost, start
            step = finest_step(incumbent.subproblem.shop, domains, MAX_TICKS)
            model = IntervalModel(incumbent.subproblem, plan, domains, budget, step)
            if windows is not None and step == 1:
                model.keep_within(windows)
            is_solved = run(model.model, model.plan, incumbent, budget, propagating)
            if step == 1 or not is_solved or incumbent.closed:
                return False
            # A better plan narrows the domains, which makes the steps finer.
            if incumbent.cost == cost:
                return True
    return False


def _explain_open_end(incumbent: Incumbent) -> None:
    if incumbent.plan is not None and not incumbent.within_tolerance:
        warnings.warn(
            f"the times span more than {MAX_TICKS:,} steps, where CP-SAT's proof cannot be "
            "trusted, so they were rounded down for a slightly weaker bound; round the times",
            DfjspWarning,
            stacklevel=2,
        )
