"""Bound a state at many sets of multipliers at once. Each is a lane, and the best lane counts.

A lane holds the tables of `cost_to_go` in 32 bits, rounded so as to lower the bound. The lanes of
one cell lie side by side, so that the loops over them vectorise.
"""

from typing import NamedTuple

import numpy as np
from numpy import uint64 as at
from numpy.typing import NDArray

from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .cost_to_go import CostToGo, onward
from .grid import Grid
from .space import DONE, Space

Cells = NDArray[np.int32]

# In one lane, neither all orders' cells nor all machines' add up to more.
MOST_IN_LANE = 2**30
MAX_SHIFT = 31


class Panel(NamedTuple):
    """Rows are those of `CostToGo.by_option`, and then one for each operation with a choice.

    A lane that is still empty has zeros, which are a bound too.

    Attributes:
        used: How many lanes count. With 0 the panel is off.
        shift: A cell counts costs of 2**shift.
        to_go, unused: By row or machine, column and lane. The last column stands for later ones.
        operation_row: By row of `CostToGo.by_operation`.
        shares: For the last bounded state, each order's share by lane, and then the total.
    """

    used: int
    lanes: int
    columns: int
    shift: int
    to_go: Cells
    unused: Cells
    operation_row: Ints
    shares: Cells


_NO_CELLS = np.zeros(0, np.int32)
NO_PANEL = Panel(0, 0, 0, 0, _NO_CELLS, _NO_CELLS, np.zeros(0, np.int64), _NO_CELLS)


@inner
def _cell(grid: Grid, panel: Panel, row: int, time: int) -> np.uint64:
    return at((row * panel.columns + min(time >> grid.shift, panel.columns - 1)) * panel.lanes)


@inner
def state_bound(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, state: Ints, cutoff: int
) -> int:
    """For the assessed state's schedules below the cutoff, which its priced bound must be too."""
    orders, lanes, shares = len(to_go.routes), range(at(panel.used)), panel.shares
    total, slack = at(orders * panel.lanes), cutoff - space.shares[orders]
    for lane in lanes:
        shares[total + lane] = 0
    for i in range(orders):
        if state[i] == DONE:
            continue
        own, row = at(i * panel.lanes), to_go.option_row[i]
        for lane in lanes:
            shares[own + lane] = MOST_IN_LANE
        for option in range(grid.first_option[grid.option_operation[state[i] - 1]], state[i]):
            # An option that the priced bound rules out is open in no lane.
            if space.onward[at(row + option)] - space.shares[i] < slack:
                cell = _cell(grid, panel, row + option, space.starts[at(row + option)])
                for lane in lanes:
                    shares[own + lane] = min(shares[own + lane], panel.to_go[cell + lane])
        for lane in lanes:
            shares[total + lane] += shares[own + lane]
    for machine in range(len(space.needed)):
        cell = _cell(grid, panel, machine, space.needed[machine])
        for lane in lanes:
            shares[total + lane] -= panel.unused[cell + lane]
    best = np.int32(-MOST_IN_LANE)
    for lane in lanes:
        best = max(best, shares[total + lane])
    return int(state[-1] + (np.int64(best) << panel.shift))


@inner
def rest_after_move(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, order: int, option: int, end: int
) -> int:
    """The last bounded state's cost to go after a move, renewed for one order and one machine."""
    machine, following = grid.option_machine[option] - to_go.machine, grid.option_operation[option]
    free = _cell(grid, panel, machine, space.needed[machine])
    later = _cell(grid, panel, machine, end) if grid.option_time[option] else free
    goes_on = following + 1 < grid.first_operation[to_go.routes[order] + 1]
    row = panel.operation_row[to_go.operation_row[order] + following + goes_on]
    rest, mask = _cell(grid, panel, row, end), np.int32(-1 if goes_on else 0)
    own, total = at(order * panel.lanes), at(len(to_go.routes) * panel.lanes)
    best = np.int32(-MOST_IN_LANE)
    for lane in range(at(panel.used)):
        others = panel.shares[total + lane] - panel.shares[own + lane]
        taken = panel.unused[free + lane] - panel.unused[later + lane]
        best = max(best, np.int32(others + taken + (panel.to_go[rest + lane] & mask)))
    return int(np.int64(best) << panel.shift)


@kernel
def fill_lane(
    grid: Grid, to_go: CostToGo, panel: Panel, lane: int, first: Ints, ready: Ints
) -> None:
    """Copy the tables, for states in which no order is before its `first` and `ready`."""
    most = MOST_IN_LANE // len(to_go.routes)
    for machine in range(len(to_go.unused)):
        for column in range(panel.columns):
            unused = to_go.unused[machine, min(column, to_go.top)]
            cell = (machine * panel.columns + column) * panel.lanes + lane
            panel.unused[cell] = -(-unused >> panel.shift)
    for order, route in enumerate(to_go.routes):
        begin = min(ready[order] >> grid.shift, panel.columns - 1)
        for operation in range(first[order], grid.first_operation[route + 1]):
            low, high = grid.first_option[operation], grid.first_option[operation + 1]
            for option in range(low, high + (high > low + 1)):
                table, source = to_go.by_option, to_go.option_row[order] + option
                row = source
                if option == high:
                    table, source = to_go.by_operation, to_go.operation_row[order] + operation
                    row = panel.operation_row[source]
                for column in range(begin, panel.columns):
                    cost = onward(grid, to_go, table, route, source, column << grid.shift)
                    cell = (row * panel.columns + column) * panel.lanes + lane
                    panel.to_go[at(cell)] = min(cost >> panel.shift, most)
