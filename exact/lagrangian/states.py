"""A partial schedule of one unit: its bound, its branches, and when another dominates it.

docs/lagrangian.md argues for each rule.
"""

import numpy as np
from numpy import uint64 as at  # An unsigned index spares numba's test for a negative one.

from ...core.ends import end_cost
from ...core.kernel import inner
from ...core.shop import NEVER, Ints
from ...core.timing import earliest_start
from .cost_to_go import CostToGo, onward
from .grid import BARRED, HUGE, Grid
from .panel import Panel, rest_after_move
from .pricing import alone
from .space import BOUND, DONE, OPTION, ORDER, PARENT, Level, Space


@inner
def note_start(
    grid: Grid, to_go: CostToGo, space: Space, order: int, option: int, start: int
) -> int:
    """Keep an open option's soonest start, or HUGE for none. Return its cost to go from then."""
    route, row = to_go.routes[order], to_go.option_row[order] + option
    cost = onward(grid, to_go, to_go.by_option, route, row, start) if start < HUGE else HUGE
    space.starts[at(row)], space.onward[at(row)] = start, cost
    return cost


@inner
def unused(grid: Grid, to_go: CostToGo, machine: int, free: int) -> int:
    """The multipliers of a machine's slots from `free` on."""
    return int(to_go.unused[at(machine), at(min(free >> grid.shift, to_go.top))])


@inner
def _free_cell(grid: Grid, to_go: CostToGo, option: int) -> np.uint64:
    return at(2 * len(to_go.routes) + grid.option_machine[at(option)] - to_go.machine)


@inner
def start_as_next(grid: Grid, to_go: CostToGo, state: Ints, order: int, option: int) -> int:
    """When an option can start if nothing comes before it on its machine."""
    ready, free = state[at(len(to_go.routes) + order)], state[_free_cell(grid, to_go, option)]
    return int(earliest_start(grid.rules, option, grid.option_time[at(option)], ready, free, 0))


@inner
def assess(grid: Grid, to_go: CostToGo, space: Space, state: Ints) -> tuple[int, int, int]:
    """Tighten a state's times. Return its bound, and the order and option that can end first."""
    orders, needed = len(to_go.routes), space.needed
    priced = unhindered = state[-1]
    first_end, first_order, first_option = HUGE, 0, 0
    for k in range(len(needed)):
        needed[k] = HUGE
    for i in range(orders):
        if state[i] == DONE:
            continue
        operation = grid.option_operation[state[i] - 1]
        route, least, earliest = to_go.routes[i], HUGE, HUGE
        for option in range(grid.first_option[operation], state[i]):
            start = start_as_next(grid, to_go, state, i, option)
            least = min(least, note_start(grid, to_go, space, i, option, start))
            earliest = min(earliest, start)
            machine = at(grid.option_machine[at(option)] - to_go.machine)
            needed[machine] = min(needed[machine], start)
            end = start + grid.option_time[at(option)]
            if end < first_end:
                first_end, first_order, first_option = end, i, option
        if least >= BARRED or earliest + grid.time_tail[operation] > grid.route_deadline[route]:
            return HUGE, 0, 0
        state[orders + i], space.shares[i] = earliest, least
        priced += least
        unhindered += alone(grid, route, operation, earliest)
    for k in range(len(needed)):
        # Operations that are not yet next cannot start before the first end.
        needed[k] = state[2 * orders + k] = max(state[2 * orders + k], min(needed[k], first_end))
        priced -= unused(grid, to_go, k, needed[k])
    space.shares[orders] = priced
    return max(priced, unhindered), first_order, first_option


@inner
def branch(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, level: Level, parent: int,
    order: int, first: int, cutoff: int, count: int,
) -> int:  # fmt: skip
    """List the options that can start on the first option's machine before that one ends."""
    state, machine = level.states[parent], grid.option_machine[first]
    first_end = start_as_next(grid, to_go, state, order, first) + grid.option_time[first]
    for i in range(len(to_go.routes)):
        if state[i] == DONE or (i != order and state[len(to_go.routes) + i] >= first_end):
            continue
        for option in range(grid.first_option[grid.option_operation[state[i] - 1]], state[i]):
            if grid.option_machine[at(option)] != machine:
                continue
            start, time = start_as_next(grid, to_go, state, i, option), grid.option_time[option]
            if option == first or (time and grid.option_time[first] and start < first_end):
                count = add_move(
                    grid, to_go, panel, space, level, parent, i, option, start + time, cutoff, count
                )
    return count


@inner
def add_move(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, level: Level, parent: int,
    order: int, option: int, end: int, cutoff: int, count: int,
) -> int:  # fmt: skip
    """List a move from the assessed state unless its bound rules it out. Return the new count."""
    bound = _move_bound(grid, to_go, space, order, option, end)
    if bound < cutoff and panel.used:
        route, spent = to_go.routes[order], level.states[parent, -1] + grid.option_cost[option]
        if grid.option_operation[option] + 1 == grid.first_operation[route + 1]:
            spent += end_cost(grid.ends, route, end)
        bound = max(bound, spent + rest_after_move(grid, to_go, panel, space, order, option, end))
    if bound >= cutoff:
        return count
    move = level.moves[count]
    move[BOUND], move[PARENT], move[ORDER], move[OPTION] = bound, parent, order, option
    return count + 1


@inner
def _move_bound(
    grid: Grid, to_go: CostToGo, space: Space, order: int, option: int, end: int
) -> int:
    """The assessed state's priced bound, renewed for one order and one machine."""
    bound = space.shares[len(to_go.routes)] - space.shares[order] + grid.option_cost[option]
    if grid.option_time[option]:
        machine = grid.option_machine[option] - to_go.machine
        free = space.needed[machine]
        bound += unused(grid, to_go, machine, free) - unused(grid, to_go, machine, end)
    route, following = to_go.routes[order], grid.option_operation[option] + 1
    if end > grid.route_deadline[route]:
        return HUGE
    if following == grid.first_operation[route + 1]:
        return int(bound + end_cost(grid.ends, route, end))
    row = to_go.operation_row[order] + following
    return int(bound + onward(grid, to_go, to_go.by_operation, route, row, end))


@inner
def decline(grid: Grid, to_go: CostToGo, state: Ints, order: int, first: int) -> bool:
    """Leave the first option's machine idle. That only pays if the order takes a cheaper one."""
    cheaper, lowest = first, grid.first_option[grid.option_operation[first]]
    while cheaper > lowest and grid.option_cost[cheaper - 1] == grid.option_cost[first]:
        cheaper -= 1
    if grid.option_time[first]:
        end = start_as_next(grid, to_go, state, order, first) + grid.option_time[first]
        state[_free_cell(grid, to_go, first)] = end
    state[order] = cheaper
    return bool(cheaper > lowest)


@inner
def place(grid: Grid, to_go: CostToGo, state: Ints, order: int, option: int, start: int) -> None:
    """Change the state to that after an option has run from `start`."""
    orders, end = len(to_go.routes), start + grid.option_time[option]
    if grid.option_time[option]:
        state[_free_cell(grid, to_go, option)] = end
    state[-1] += grid.option_cost[option]
    following = grid.option_operation[option] + 1
    if following == grid.first_operation[to_go.routes[order] + 1]:
        state[order], state[orders + order] = DONE, 0
        state[-1] += end_cost(grid.ends, to_go.routes[order], end)
    else:
        state[order], state[orders + order] = grid.first_option[following + 1], end


@inner
def dominates(grid: Grid, to_go: CostToGo, a: Ints, b: Ints) -> bool:
    """Whether any way to finish b, put off until it fits a, costs no more after a."""
    routes, saved = to_go.routes, b[-1] - a[-1]
    orders, times = len(routes), 2 * len(routes) + len(to_go.unused)
    if saved < 0:
        return False
    delay = 0
    for i in range(orders):
        if a[i] != b[i]:
            return False
    for column in range(at(times), at(len(a) - 1)):  # What set-ups make a state remember.
        if a[column] != b[column]:
            return False
    for column in range(at(orders), at(times)):
        delay = max(delay, a[column] - b[column])
    if delay and to_go.has_stops:  # What is put off may no longer fit before one.
        return False
    for i in range(orders if delay else 0):
        if b[i] != DONE:
            route, ends = at(routes[i]), grid.ends
            saved -= (ends.rate[route] + ends.tardy[route]) * delay
            if saved < 0 or grid.route_deadline[route] < NEVER:
                return False
            soonest = b[orders + i] + grid.time_tail[grid.option_operation[b[i] - 1]]
            if soonest <= ends.due[route]:  # The delay may be what makes it late.
                saved -= ends.late[route]
    return bool(saved >= 0)


@inner
def copy_state(source: Ints, target: Ints) -> None:
    for column in range(len(source)):
        target[column] = source[column]
