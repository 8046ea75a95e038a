"""A unit whose orders have one operation each, as a table of costs by order, pool and end.

Machines that the orders cannot tell apart form a pool. Operations fit into a pool if and only if
no more of them run at any time than it has machines.
"""

from collections import defaultdict
from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.shop import Ints
from ...core.shop_rules import stops_of, up_until
from .context import UNBOUNDED, Context

_MOST_CELLS = 2_000_000
# Prices are whole numbers on a scale on which they, or the dearest end, come to about this much.
_FINE = 2**40


class Windows(NamedTuple):
    """By row, the ends that are left lie from `first` up to `stop`."""

    first: Ints
    stop: Ints


class EndTable(NamedTuple):
    """A row is an order in a pool. No schedule needs an end beyond the last column.

    Attributes:
        first_row: By order.
        options: By row, one option for each machine of the pool.
        cost: By row and end, or `UNBOUNDED` where the release, deadline or downtime bars that.
        size: By pool.
    """

    first_row: Ints
    order: Ints
    pool: Ints
    time: Ints
    options: list[list[int]]
    cost: Ints
    size: Ints

    @property
    def whole(self) -> Windows:
        """All ends."""
        return Windows(np.zeros_like(self.time), np.full_like(self.time, self.cost.shape[1]))


def fits(context: Context, routes: Ints) -> bool:
    """Whether the orders have one operation each and no set-ups, and the table is small."""
    grid, first = context.grid, context.grid.first_operation[routes]
    options = int((grid.first_option[first + 1] - grid.first_option[first]).sum())
    return (
        bool((grid.first_operation[routes + 1] == first + 1).all())
        and not grid.slot_rules.longest_setup[grid.machines_of(routes)].any()
        and options * context.incumbent.subproblem.shop.horizon <= _MOST_CELLS
    )


def make_table(context: Context, routes: Ints) -> EndTable:
    """For routes that it `fits`."""
    grid = context.grid
    ends = np.arange(context.incumbent.subproblem.shop.horizon + 1)
    on_machine: dict[int, dict[int, int]] = defaultdict(dict)
    for order, operation in enumerate(grid.first_operation[routes]):
        for option in range(*grid.first_option[operation : operation + 2]):
            on_machine[grid.option_machine[option]][order] = option
    pools = defaultdict(list)
    for machine, own in on_machine.items():
        facts = tuple((i, grid.option_time[o], grid.option_cost[o]) for i, o in own.items())
        pools[facts, tuple(stops_of(grid.rules, machine, machine + 1))].append(own)
    rows = sorted(
        (order, pool, [own[order] for own in machines])
        for pool, machines in enumerate(pools.values())
        for order in machines[0]
    )
    orders, pool, option = np.array([(order, pool, own[0]) for order, pool, own in rows]).T
    route, time = routes[orders][:, None], grid.option_time[option]
    cost = grid.ends.at(route, ends) + grid.route_cost[route] + grid.option_cost[option, None]
    starts = ends - time[:, None]
    is_open = starts >= context.arrays.release[grid.route_order[route]]
    is_open &= ends <= grid.route_deadline[route]
    for row in np.flatnonzero(time):
        machine = grid.option_machine[option[row]]
        is_open[row] &= ends <= up_until(grid.rules, machine, starts[row], ends[-1])
    return EndTable(
        first_row=np.searchsorted(orders, np.arange(len(routes) + 1)),
        order=orders,
        pool=pool,
        time=time,
        options=[own for _, _, own in rows],
        cost=np.where(is_open, cost, UNBOUNDED),
        size=np.array([len(machines) for machines in pools.values()]),
    )


def fix(
    table: EndTable, windows: Windows, prices: NDArray[np.float32], cutoff: int
) -> tuple[int, Windows] | None:
    """The bound at any prices by pool and tick, and the ends of the schedules below the cutoff.

    None if there is no such schedule.
    """
    ends = np.arange(windows.first.min(), windows.stop.max())
    cost = table.cost[:, ends]
    is_open = (cost < UNBOUNDED) & (ends >= windows.first[:, None]) & (ends < windows.stop[:, None])
    if not np.logical_or.reduceat(is_open.any(axis=1), table.first_row[:-1]).all():
        return None
    dearest = max(int(cost.max(where=is_open, initial=0)), int(prices.sum(dtype=float)))
    fine = max(1, _FINE // (1 + dearest))
    most = UNBOUNDED // (prices.size * (len(table.first_row) + int(table.size.max())))
    whole = np.fmin(np.fmax(prices.astype(float) * fine, 0), most).astype(np.int64)
    paid = np.pad(whole.cumsum(axis=1), ((0, 0), (1, 0)))
    pool, starts = table.pool[:, None], np.maximum(ends - table.time[:, None], 0)
    priced = np.where(is_open, cost, 0) * fine + paid[pool, ends] - paid[pool, starts]
    by_row = priced.min(axis=1, where=is_open, initial=4 * UNBOUNDED)
    least = np.minimum.reduceat(by_row, table.first_row[:-1])
    bound = sum(least.tolist()) - int(paid[:, -1] @ table.size)
    slack = (cutoff - 1) * fine - bound
    if slack < 0:
        return None
    is_open &= priced - least[table.order, None] <= min(slack, 4 * UNBOUNDED)
    first = ends[is_open.argmax(axis=1)]
    stop = np.where(is_open.any(axis=1), ends[::-1][is_open[:, ::-1].argmax(axis=1)] + 1, first)
    return -(-bound // fine), Windows(first, stop)
