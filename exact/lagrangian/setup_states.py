"""The bound and the branches of a state whose unit has set-ups.

Moving an operation into a gap may then delay others, so no schedule can be skipped for having one.
The search asks which operation is next on a machine, and remembers the answer "none of these".

Before the cost, such a state has two more groups of columns. For each order, a bit for each option
of its next operation bars that option from being the next on its machine, or for good if it takes
no time. For each machine there is its last family. docs/lagrangian.md argues for each rule.
"""

from numpy import uint64 as at

from ...core.kernel import inner
from ...core.shop import Ints
from ...core.timing import earliest_start, first_fit
from .cost_to_go import CostToGo
from .grid import BARRED, HUGE, Grid
from .panel import Panel
from .pricing import alone
from .space import DONE, Level, Space
from .states import add_move, note_start, unused

# The bits of one column.
MAX_CHOICES = 62


@inner
def _bars(to_go: CostToGo, order: int) -> int:
    return 2 * len(to_go.routes) + len(to_go.unused) + order


@inner
def _last(to_go: CostToGo, machine: int) -> int:
    return 3 * len(to_go.routes) + len(to_go.unused) + machine


@inner
def start_as_next(grid: Grid, to_go: CostToGo, state: Ints, order: int, option: int) -> int:
    """When an option can start if nothing comes before it on its machine."""
    orders, k = len(to_go.routes), grid.option_machine[at(option)] - to_go.machine
    ready, free = state[at(orders + order)], state[at(2 * orders + k)]
    last = state[at(_last(to_go, k))]
    return int(earliest_start(grid.rules, option, grid.option_time[at(option)], ready, free, last))


@inner
def assess(grid: Grid, to_go: CostToGo, space: Space, state: Ints) -> tuple[int, int, int]:
    """Tighten a state's times. Return its bound, and the order and option that can end first."""
    orders, rules = len(to_go.routes), grid.slot_rules
    first_end, first_order, first_option = _first_ends(grid, to_go, space, state)
    if first_end == HUGE:
        return HUGE, 0, 0
    priced = unhindered = state[-1]
    for k in range(len(space.needed)):
        # Operations that are not yet next cannot start before the first end.
        machine, soonest = to_go.machine + k, min(space.needed[k], first_end)
        free = max(state[2 * orders + k], soonest - rules.longest_setup[machine])
        state[2 * orders + k] = free
        space.ended[k] = min(space.ended[k], max(first_end, free) + rules.quickest[machine])
        space.needed[k] = max(free, soonest - rules.longest_lead[machine])
        priced -= unused(grid, to_go, k, space.needed[k])
    for i in range(orders):
        if state[i] == DONE:
            continue
        operation = grid.option_operation[state[i] - 1]
        route, least, earliest = to_go.routes[i], HUGE, HUGE
        for option in range(grid.first_option[operation], state[i]):
            is_barred = state[_bars(to_go, i)] >> (option - grid.first_option[operation]) & 1
            start = _soonest(grid, to_go, space, state, i, option, is_barred)
            least = min(least, note_start(grid, to_go, space, i, option, start))
            earliest = min(earliest, start)
        if least >= BARRED or earliest + grid.time_tail[operation] > grid.route_deadline[route]:
            return HUGE, 0, 0
        state[orders + i], space.shares[i] = earliest, least
        priced += least
        unhindered += alone(grid, route, operation, earliest)
    space.shares[orders] = priced
    return max(priced, unhindered), first_order, first_option


@inner
def _soonest(
    grid: Grid, to_go: CostToGo, space: Space, state: Ints, order: int, option: int, is_barred: int
) -> int:
    """No start of the option is earlier. Behind another operation, its set-up may be shorter."""
    direct = HUGE if is_barred else start_as_next(grid, to_go, state, order, option)
    time, k = grid.option_time[at(option)], at(grid.option_machine[at(option)] - to_go.machine)
    ready = state[at(len(to_go.routes) + order)]
    later = max(ready, space.ended[k] + grid.rules.shortest_setup[at(option)])
    return int(first_fit(grid.rules, option, time, later) if time and later < direct else direct)


@inner
def _first_ends(grid: Grid, to_go: CostToGo, space: Space, state: Ints) -> tuple[int, int, int]:
    """The first end of an option that is not barred. Notes each machine's first start and end."""
    first_end, first_order, first_option = HUGE, 0, 0
    for k in range(len(space.needed)):
        space.needed[k] = space.ended[k] = HUGE
    for i in range(len(to_go.routes)):
        if state[i] == DONE:
            continue
        lowest = grid.first_option[grid.option_operation[state[i] - 1]]
        for option in range(lowest, state[i]):
            if state[_bars(to_go, i)] >> (option - lowest) & 1:
                continue
            start = start_as_next(grid, to_go, state, i, option)
            end = start + grid.option_time[at(option)]
            if end > start:
                machine = at(grid.option_machine[at(option)] - to_go.machine)
                space.needed[machine] = min(space.needed[machine], start)
                space.ended[machine] = min(space.ended[machine], end)
            if end < first_end:
                first_end, first_order, first_option = end, i, option
    return first_end, first_order, first_option


@inner
def _rival(grid: Grid, state: Ints, order: int, option: int) -> tuple[int, int]:
    """The option by which an order's next operation would occupy the same machine, and its bit."""
    if state[order] != DONE:
        lowest = grid.first_option[grid.option_operation[state[order] - 1]]
        for own in range(lowest, state[order]):
            is_there = grid.option_machine[at(own)] == grid.option_machine[option]
            if own == option or (is_there and grid.option_time[own] and grid.option_time[option]):
                return own, 1 << (own - lowest)
    return 0, 0


@inner
def branch(
    grid: Grid, to_go: CostToGo, panel: Panel, space: Space, level: Level, parent: int,
    first: int, cutoff: int, count: int,
) -> int:  # fmt: skip
    """List the options that may be the next on the first option's machine."""
    state = level.states[parent]
    for i in range(len(to_go.routes)):
        option, bit = _rival(grid, state, i, first)
        if bit & ~state[_bars(to_go, i)]:
            end = start_as_next(grid, to_go, state, i, option) + grid.option_time[option]
            count = add_move(
                grid, to_go, panel, space, level, parent, i, option, end, cutoff, count
            )
    return count


@inner
def decline(grid: Grid, to_go: CostToGo, state: Ints, first: int) -> None:
    """Let none of those be the next."""
    for i in range(len(to_go.routes)):
        state[_bars(to_go, i)] |= _rival(grid, state, i, first)[1]


@inner
def remember(grid: Grid, to_go: CostToGo, state: Ints, order: int, option: int) -> None:
    """Note that an option is placed. Whatever was barred from its machine may now follow it."""
    if grid.option_time[option]:
        state[_last(to_go, grid.option_machine[option] - to_go.machine)] = grid.rules.family[option]
        for i in range(len(to_go.routes)):
            if i != order and state[_bars(to_go, i)]:
                state[_bars(to_go, i)] &= ~_rival(grid, state, i, option)[1]
    state[_bars(to_go, order)] = 0
