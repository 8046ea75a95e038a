"""Bring a subproblem's exact integers into the range where a floating-point solver can be believed.

Every change here is a relaxation, so a bound for the scaled model is one for the subproblem.
"""

from dataclasses import replace
from math import ceil, isfinite
from typing import NamedTuple

import numpy as np

from ..core.coarse import coarse_times, finest_step, last_end
from ..core.costs import Costs, Peak
from ..core.ends import EndCosts
from ..core.presolve import Domains
from ..core.shop import Ints, Shop
from ..core.subproblem import NO_PLAN, Subproblem

# The longest horizon that a solver sees; longer ones are put on a coarser grid. A big-M of this
# size turns the solvers' tolerance into a tenth of a tick, and rounding stays far below it.
MAX_TICKS = 2**20
# Transport that takes more steps than this counts as this many.
MAX_LEAD = 2**33
# Objectives and limits are scaled down to about this size, if no real difference is lost ...
_COMFORTABLE = 2**20
# ... and to this size in any case.
_LARGEST = 2**33
# A solver's bound is lowered by this much in its own units, and by this share of itself.
_ABSOLUTE_ERROR = 1e-4
_RELATIVE_ERROR = 1e-12
# Big-M rows magnify rounding, so a solver's times are good to this many steps, times the square
# of the horizon. That hides real differences where a step costs far more than the cheapest choice.
_TIME_ERROR = 2.0**-48
# It is always lowered by this share of the least difference that matters, which loses no proof.
_SHARE_OF_DIFFERENCE = 0.25


class Grid(NamedTuple):
    """A shop and domains with times rounded down to whole steps of `step` ticks.

    Attributes:
        loads: The options' times as workloads, in steps of `load_step` ticks.
    """

    shop: Shop
    domains: Domains
    step: int
    loads: Ints
    load_step: int


def coarse_grid(subproblem: Subproblem, domains: Domains) -> Grid:
    """The finest grid of at most `MAX_TICKS`. If time does not matter, every time on it is 0."""
    shop = subproblem.shop
    finest = finest_step(shop, domains, MAX_TICKS)
    step = finest if subproblem.needs_sequencing else last_end(shop, domains) + 1
    return Grid(*coarse_times(shop, domains, step), step, shop.arrays.option_time // finest, finest)


def time_error(costs: Costs, grid: Grid) -> float:
    """The cost that rounding in a solver's times can hide."""
    per_tick = int((costs.ends.rate + costs.ends.tardy).max()) + costs.peak_rate
    return per_tick * grid.step * steps_lost(last_end(grid.shop, grid.domains))


def steps_lost(horizon: float) -> float:
    """By how many steps a solver's times can be off, in a model that spans so many."""
    return _TIME_ERROR * horizon**2


def solver_error(bound: float) -> float:
    """By how much a solver's bound can be too high, in its own units."""
    return _ABSOLUTE_ERROR + abs(bound) * _RELATIVE_ERROR


def divisor(costs: Costs, ceiling: int) -> int:
    """What to divide costs of up to `ceiling` by: a power of two, which rounds nothing."""
    harmless = (costs.slack + 1) * 2**10
    wanted = max(1, min(ceiling // _COMFORTABLE, harmless), ceiling // _LARGEST)
    return 1 << (wanted.bit_length() - 1)


def capped(costs: Costs, ceiling: int) -> Costs:
    """The same costs up to `ceiling`. A tick that alone costs more need only cost a little more."""
    most, ends = ceiling + 1, costs.ends
    rate, tardy, late = (np.minimum(each, most) for each in (ends.rate, ends.tardy, ends.late))
    first_tick = np.minimum(ends.tardy * (ends.due + 1) - ends.allowance, tardy)
    return replace(
        costs,
        ends=EndCosts(rate, tardy, tardy * (ends.due + 1) - first_tick, late, ends.due),
        peaks=tuple(
            Peak(p.rate if p.offset.any() else min(p.rate, most), p.offset) for p in costs.peaks
        ),
        workload=min(costs.workload, most),
    )


def loosened(cap: int, divisor: int) -> float:
    """A limit's right-hand side. Costs are whole, so half a unit more admits no other plan."""
    return (cap + 0.5 + cap * _RELATIVE_ERROR) / divisor


def believed(bound: float, costs: Costs, grid: Grid, divisor: int) -> int:
    """The cost that a solver's lower bound proves. An infinite one says that there is no plan."""
    if not isfinite(bound):
        return NO_PLAN if bound > 0 else 0
    error = solver_error(bound) * divisor + time_error(costs, grid)
    return ceil(bound * divisor - max(error, (costs.slack + 1) * _SHARE_OF_DIFFERENCE))
