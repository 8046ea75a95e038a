"""What is left of a unit's schedule once its first options are fixed."""

from typing import NamedTuple

import numpy as np

from ...core.shop import Ints
from ...core.timing import earliest_start
from .context import Context
from .cost_to_go import CostToGo, make_cost_to_go
from .grid import Grid
from .pricing import Floats, Relaxation, of_one_unit

NO_PREFIX = np.zeros(0, np.int64)


class Rest(NamedTuple):
    """The unfinished orders, the cost so far, and each machine's last family."""

    part: Relaxation
    spent: int
    last: Ints

    def as_state(self, grid: Grid, multipliers: Floats) -> tuple[CostToGo, Ints]:
        """The tables and the root state of a search."""
        part = self.part
        to_go = make_cost_to_go(grid, part.routes, part.machine, multipliers)
        spent = self.spent + int(grid.route_cost[part.routes].sum())
        memory = (np.zeros_like(part.ready), self.last) if to_go.has_setups else ()
        times = part.ready, part.free
        return to_go, np.concatenate([grid.first_option[part.first + 1], *times, *memory, [spent]])


def rest_after(context: Context, routes: Ints, prefix: Ints) -> Rest:
    """For routes of one unit. Each option of the prefix starts as early as it can."""
    grid = context.grid
    machine, machines = grid.machines_of(routes).start, len(grid.machines_of(routes))
    first, ends = grid.first_operation[routes], grid.first_operation[routes + 1]
    ready = context.arrays.release[grid.route_order[routes]]
    free, last = np.zeros((2, machines), np.int64)
    orders = np.searchsorted(ends, grid.option_operation[prefix], side="right")
    for order, k, option in zip(orders, grid.option_machine[prefix] - machine, prefix, strict=True):
        time = grid.option_time[option]
        start = earliest_start(grid.rules, option, time, ready[order], free[k], last[k])
        ready[order] = start + time
        if time:
            free[k], last[k] = ready[order], grid.rules.family[option]
        first[order] += 1
    left = first < ends
    spent = grid.option_cost[prefix].sum() + grid.route_cost[routes[~left]].sum()
    spent += grid.ends.at(routes[~left], ready[~left]).sum()
    return Rest(
        of_one_unit(routes[left], first[left], ready[left], machine, free), int(spent), last
    )
