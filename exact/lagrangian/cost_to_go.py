"""Tables that bound what is left of one unit's schedule, from slot multipliers."""

from typing import NamedTuple

import numpy as np

from ...core.ends import end_cost
from ...core.kernel import inner, kernel
from ...core.shop import Ints
from .grid import BARRED, Grid
from .pricing import Floats
from .slot_rules import is_barred


class CostToGo(NamedTuple):
    """Exact priced costs by slot. From the last column, `top`, on they grow linearly.

    Attributes:
        routes: One for each order.
        machine: The unit's first machine.
        top: From here on no slot has a price or a rule, and every route is settled.
        has_setups, has_stops: Whether any machine of the unit has.
        unused: By machine, the multipliers of each slot and all later ones.
        by_option: The cheapest priced way to finish an order, taking an option then or later.
        by_operation: The same over all options of an operation.
        option_row, operation_row: By order, what to add to a number to get its row.
    """

    routes: Ints
    machine: int
    top: int
    has_setups: bool
    has_stops: bool
    unused: Ints
    by_option: Ints
    by_operation: Ints
    option_row: Ints
    operation_row: Ints


def make_cost_to_go(grid: Grid, routes: Ints, machine: int, multipliers: Floats) -> CostToGo:
    """The tables for these routes of one unit, at the multipliers of its machines."""
    quanta = multipliers.astype(np.int64).reshape(-1, grid.slots)
    top = int(np.flatnonzero(quanta.any(axis=0)).max(initial=-1)) + 1
    top = max(top, int(grid.slot_rules.top[grid.route_unit[routes[0]]]))
    top = int(grid.slot_costs.settled[routes].max(initial=top))
    machines = slice(machine, machine + len(quanta))
    has_setups = bool(grid.slot_rules.longest_setup[machines].any())
    has_stops = bool(grid.rules.first_stop[machines.stop] > grid.rules.first_stop[machine])
    unused = np.zeros((len(quanta), top + 1), np.int64)
    unused[:, :top] = grid.quantum * quanta[:, :top][:, ::-1].cumsum(axis=1)[:, ::-1]

    def table(first: Ints, end: Ints) -> tuple[Ints, Ints]:
        rows = (end - first).cumsum()
        return np.empty((rows[-1], top + 1), np.int64), rows - end

    first, end = grid.first_operation[routes], grid.first_operation[routes + 1]
    by_operation, operation_row = table(first, end)
    by_option, option_row = table(grid.first_option[first], grid.first_option[end])
    to_go = CostToGo(
        routes,
        machine,
        top,
        has_setups,
        has_stops,
        unused,
        by_option,
        by_operation,
        option_row,
        operation_row,
    )
    _fill(grid, to_go, np.empty(top + 1, np.int64))
    return to_go


@inner
def onward(grid: Grid, to_go: CostToGo, table: Ints, route: int, row: int, start: int) -> int:
    """Look a start time up in one of the tables."""
    slot = start >> grid.shift
    column = min(slot, to_go.top)
    beyond = grid.slot_costs.tick_slope[np.uint64(route)] * ((slot - column) << grid.shift)
    return int(table[np.uint64(row), np.uint64(column)] + beyond)


@kernel
def _fill(grid: Grid, to_go: CostToGo, finished: Ints) -> None:
    """The recursion of `pricing`, in exact costs. `finished` is room for a row."""
    top, rules = to_go.top, grid.slot_rules
    for order, route in enumerate(to_go.routes):
        per_slot, after = grid.slot_costs.tick_slope[route] << grid.shift, finished
        for slot in range(top + 1):
            in_time = slot << grid.shift <= grid.route_deadline[route]
            finished[slot] = end_cost(grid.ends, route, slot << grid.shift) if in_time else BARRED
        first, end = grid.first_operation[route], grid.first_operation[route + 1]
        for operation in range(end - 1, first - 1, -1):
            here = to_go.by_operation[to_go.operation_row[order] + operation]
            for slot in range(top + 1):
                here[slot] = BARRED
            for option in range(grid.first_option[operation], grid.first_option[operation + 1]):
                machine, lead = grid.option_machine[option], rules.lead[option]
                unused = to_go.unused[machine - to_go.machine]
                row = to_go.by_option[to_go.option_row[order] + option]
                slots, cost, least = grid.option_slots[option], grid.option_cost[option], BARRED
                for back in range(top + 1):
                    t, until = np.uint64(top - back), min(top - back + slots, top)
                    rest = after[np.uint64(until)] + per_slot * (top - back + slots - until)
                    paid = unused[t] - unused[np.uint64(until)]
                    if grid.rules.apply and back:
                        paid += unused[max(0, top - back - lead)] - unused[t]
                        if is_barred(rules, option, machine, grid.width, top - back, slots):
                            paid = rest = BARRED
                    least = min(least, cost + paid + rest)
                    row[t], here[t] = least, min(here[t], least)
            after = here
