"""The LP in which orders and operations may be split among their routes and options."""

from typing import NamedTuple

import numpy as np

from ...core.budget import Budget
from ...core.costs import Costs
from ...core.presolve import Mask
from ...core.shop import Arrays, Ints
from ..backends.highs import solve_lp
from ..backends.matrix import Floats, Matrix

# A larger LP takes too much time and memory.
_MAX_OPTIONS = 300_000
_RESOLUTION = 2**40


class Relaxation(NamedTuple):
    """What the LP suggests. Nothing that is proven depends on its being right.

    Attributes:
        weights: By machine. None is negative, and not all are 0.
        shares: By option, how much of its operation it takes.
    """

    weights: Ints
    shares: Floats


def relax(a: Arrays, costs: Costs, kept: Mask, budget: Budget) -> Relaxation:
    """The LP on the kept options, or equal weights if it is not solved."""
    machines, options = int(a.first_machine[-1]), len(kept)
    found = solve_lp(_matrix(a, costs, kept), budget) if options <= _MAX_OPTIONS else None
    if found is not None:
        values, duals = found
        weights = np.maximum(-duals[:machines], 0)
        if 0 < weights.max() < np.inf:
            whole = np.rint(weights / weights.max() * _RESOLUTION).astype(np.int64)
            return Relaxation(whole, values[:options])
    is_used = np.bincount(a.option_machine, minlength=machines) > 0
    return Relaxation(is_used.astype(np.int64), np.zeros(options))


def _matrix(a: Arrays, costs: Costs, kept: Mask) -> Matrix:
    """Columns: options, routes and the largest workload. Rows: machines, operations and orders."""
    options, routes, orders = len(kept), len(a.route_order), len(a.release)
    machines, operations = int(a.first_machine[-1]), len(a.operation_route)
    typical = max(1.0, float(a.option_time[kept].mean()))
    blocks = (
        (a.option_machine, np.arange(options), kept * a.option_time / typical),
        (np.arange(machines), options + routes, -1.0),
        (machines + a.option_operation, np.arange(options), 1.0),
        (machines + np.arange(operations), options + a.operation_route, -1.0),
        (machines + operations + a.route_order, options + np.arange(routes), 1.0),
    )
    entries = zip(*(np.broadcast_arrays(*block) for block in blocks), strict=True)
    row, column, coefficient = map(np.concatenate, entries)
    by_row = np.argsort(row, kind="stable")
    cost = np.r_[kept * costs.option, costs.route, costs.workload * typical]
    row_upper = np.r_[np.zeros(machines + operations), np.ones(orders)]
    return Matrix(
        # With a cost of 1 for each machine, the weights are far above the solver's tolerance.
        cost=cost / cost.max() * machines,
        lower=np.zeros(len(cost)),
        upper=np.r_[kept, np.ones(routes), np.inf],
        integer=np.zeros(len(cost), np.bool_),
        row_lower=np.r_[np.full(machines, -np.inf), row_upper[machines:]],
        row_upper=row_upper,
        first=np.r_[0, np.bincount(row).cumsum()].astype(np.int32),
        column=column[by_row].astype(np.int32),
        coefficient=coefficient[by_row],
        start=None,
    )
