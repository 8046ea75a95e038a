"""A plan as one priority list of options for each unit, and what such lists cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.ends import EndCosts, lateness_cost
from ...core.kernel import inner
from ...core.randomness import State
from ...core.shop import Arrays, Ints
from ...core.timing import earliest_start

# Columns of a unit's totals.
_SUMS, ENDS, OVERRUN, LOAD, WORK, PEAKS = range(6)
# In place of a count of critical entries, once their list has changed.
STALE = -1


class CostRows(NamedTuple):
    """Row 0 holds the goal's costs; each further row holds a limit's, with its cap.

    Attributes:
        ends: The rows one after another, so that route r of row n is at n * routes + r.
        peak_rate, peak_offset: By row and peak. A row with fewer peaks has zeros.
        urgency: By order, about what a tick's delay costs the goal.
        spread: The cost of a tick of any machine's work, which gives `workload` a slope.
        is_dated: Whether there are deadlines, or costs of lateness.
        is_plain: Whether there are no set-ups, stops, times of 0 or costs of a workload.
        has_choices: Whether any option has a cost.
    """

    route: Ints
    option: Ints
    ends: EndCosts
    peak_rate: Ints
    peak_offset: Ints
    workload: Ints
    cap: Ints
    urgency: Ints
    spread: float
    is_dated: bool
    is_plain: bool
    has_choices: bool


class Lists(NamedTuple):
    """Unit u runs `options[begin[u]:begin[u] + length[u]]`. `route` is each order's.

    In a trial, an entry ~o stands for operation o on whichever machine is best when its turn comes.
    """

    options: Ints
    begin: Ints
    length: Ints
    route: Ints


class Work(NamedTuple):
    """Scratch space, and what is looked up too often to derive.

    Attributes:
        trial: The lists of the units that a move changes.
        starts, trial_starts: The start of each list entry.
        totals, trial_totals: By unit: the cost of all that adds up, the sum of the orders' ends,
            the ticks past deadlines, the largest and the total load, and the cost of each peak.
        finished: The orders of the unit that is being timed.
        links, on_path: Each entry's neighbours, and whether it is on a critical path.
        critical, critical_count: By unit, the entries on such a path that wait for their machine.
        seen, marked: By order, and then by machine.
        booked, first_booked: Machine by machine, the starts and the ends of its operations.
        random: The state of the random generator.
    """

    option_order: Ints
    option_last: Ints
    trial: Lists
    starts: Ints
    trial_starts: Ints
    totals: Ints
    trial_totals: Ints
    ready: Ints
    free: Ints
    last: Ints
    load: Ints
    finished: Ints
    links: NDArray[np.uint64]
    critical: Ints
    critical_count: Ints
    seen: NDArray[np.uint64]
    on_path: NDArray[np.bool_]
    soonest: Ints
    marked: NDArray[np.bool_]
    spare: Ints
    booked: Ints
    first_booked: Ints
    random: State


@inner
def _best_option(a: Arrays, rows: CostRows, work: Work, operation: int) -> int:
    """The option that ends soonest, with its own time counted again as a load on the machine."""
    order = a.route_order[a.operation_route[operation]]
    ready, per_tick = work.ready[order], rows.urgency[order]
    least, best = 2**62, 0
    for option in range(a.first_option[operation], a.first_option[operation + 1]):
        time, machine = a.option_time[option], a.option_machine[option]
        free, last = work.free[machine], work.last[machine]
        end = earliest_start(a.rules, option, time, ready, free, last) + time
        busy = time + a.rules.setup[a.rules.into[option] + last] if a.rules.apply and time else time
        cost = rows.option[0, option] + per_tick * (end + busy)
        cost += rows.workload[0] * (work.load[machine] + 2 * time)
        if cost < least:
            least, best = cost, option
    return best


@inner
def _time_entry(a: Arrays, work: Work, entry: np.uint64) -> None:
    option = np.uint64(work.trial.options[entry])
    order, machine = np.uint64(work.option_order[option]), np.uint64(a.option_machine[option])
    time, free, last = a.option_time[option], work.free[machine], work.last[machine]
    start = earliest_start(a.rules, option, time, work.ready[order], free, last)
    if time:
        work.free[machine], work.last[machine] = start + time, a.rules.family[option]
    work.load[machine] += time
    work.trial_starts[entry], work.ready[order] = start, start + time


@inner
def _time_plainly(a: Arrays, work: Work, begin: int, end: int) -> None:
    """The same for many entries of a plain shop. So short a loop is several times faster."""
    for entry in range(np.uint64(begin), np.uint64(end)):
        option = np.uint64(work.trial.options[entry])
        order, machine = np.uint64(work.option_order[option]), np.uint64(a.option_machine[option])
        start = work.trial_starts[entry] = max(work.ready[order], work.free[machine])
        work.ready[order] = work.free[machine] = start + a.option_time[option]


@inner
def time_unit(a: Arrays, rows: CostRows, work: Work, unit: int, row: int) -> None:
    """Time a unit's trial list and total it by the costs of `row`."""
    options, begin = work.trial.options, work.trial.begin[unit]
    for own in range(a.first_machine[unit], a.first_machine[unit + 1]):
        work.free[own] = work.last[own] = work.load[own] = 0
    entry, end = begin, begin + work.trial.length[unit]
    while entry < end:
        if options[entry] < 0:
            options[entry] = _best_option(a, rows, work, ~options[entry])
        until = entry + 1
        if rows.is_plain:
            while until < end and options[np.uint64(until)] >= 0:
                until += 1
            _time_plainly(a, work, entry, until)
        else:
            _time_entry(a, work, np.uint64(entry))
        entry = until
    choices = finished = 0
    for at in range(np.uint64(begin), np.uint64(end if rows.has_choices else begin)):
        choices += rows.option[np.uint64(row), np.uint64(options[at])]
    for order, route in enumerate(work.trial.route):
        work.finished[np.uint64(finished)] = order
        finished += a.route_unit[np.uint64(route)] == unit
    _add_up(a, rows, work, unit, row, finished)
    work.trial_totals[unit, _SUMS] += choices


@inner
def _add_up(a: Arrays, rows: CostRows, work: Work, unit: int, row: int, count: int) -> None:
    """Total what the unit's orders and machines cost, and make the orders ready to start again."""
    totals, u, n = work.trial_totals, np.uint64(unit), np.uint64(row)
    for peak in range(np.uint64(totals.shape[1] - PEAKS)):
        largest = 0
        for i in range(np.uint64(count)):
            order = np.uint64(work.finished[i])
            offset = rows.peak_offset[n, peak, np.uint64(work.trial.route[order])]
            largest = max(largest, rows.peak_rate[n, peak] * work.ready[order] + offset)
        totals[u, np.uint64(PEAKS) + peak] = largest
    sums = ends = overrun = load = all_loads = 0
    for i in range(np.uint64(count)):
        order = np.uint64(work.finished[i])
        route, end = work.trial.route[order], work.ready[order]
        own = row * rows.route.shape[1] + route
        sums += rows.route[n, np.uint64(route)] + rows.ends.rate[np.uint64(own)] * end
        if rows.is_dated:
            sums += lateness_cost(rows.ends, own, end)
            overrun += max(0, end - a.route_deadline[route])
        ends, work.ready[order] = ends + end, a.release[order]
    if rows.workload[n]:
        for machine in range(a.first_machine[unit], a.first_machine[unit + 1]):
            load, all_loads = max(load, work.load[machine]), all_loads + work.load[machine]
    totals[u, _SUMS], totals[u, ENDS], totals[u, OVERRUN] = sums, ends, overrun
    totals[u, LOAD], totals[u, WORK] = load, all_loads


@inner
def total_cost(rows: CostRows, totals: Ints, row: int) -> int:
    cost = total(totals, _SUMS) + rows.workload[row] * _largest(totals, LOAD)
    for column in range(PEAKS, totals.shape[1]):
        cost += _largest(totals, column)
    return int(cost)


@inner
def total(totals: Ints, column: int) -> int:
    result = 0
    for unit in range(len(totals)):
        result += totals[unit, column]
    return result


@inner
def _largest(totals: Ints, column: int) -> int:
    result = 0
    for unit in range(len(totals)):
        result = max(result, totals[unit, column])
    return result


@inner
def shift(options: Ints, source: int, target: int) -> None:
    moved = options[source]
    for at in range(source, target):
        options[at] = options[at + 1]
    for at in range(source, target, -1):
        options[at] = options[at - 1]
    options[target] = moved


@inner
def copy_unit(source: Lists, target: Lists, unit: int) -> None:
    begin, target.length[unit] = source.begin[unit], source.length[unit]
    for at in range(np.uint64(begin), np.uint64(begin + source.length[unit])):
        target.options[at] = source.options[at]


@inner
def settle(lists: Lists, work: Work, unit: int, accept: bool) -> None:
    """Make the list and the trial list of a unit the same again."""
    if accept:
        copy_unit(work.trial, lists, unit)
        work.critical_count[unit] = STALE
        copy_span(work.trial_starts, work.starts, lists.begin[unit], lists.length[unit])
        copy_span(work.trial_totals[unit], work.totals[unit], 0, work.totals.shape[1])
    else:
        copy_unit(lists, work.trial, unit)
        copy_span(work.starts, work.trial_starts, lists.begin[unit], lists.length[unit])
        copy_span(work.totals[unit], work.trial_totals[unit], 0, work.totals.shape[1])


@inner
def copy_span(source: Ints, target: Ints, begin: int, count: int) -> None:
    for at in range(np.uint64(begin), np.uint64(begin + count)):
        target[at] = source[at]


@inner
def sort_trial(work: Work, unit: int) -> None:
    """By start, which keeps neighbours in the list close in time. The schedule stays the same."""
    options, starts, begin = work.trial.options, work.trial_starts, work.trial.begin[unit]
    for entry in range(begin + 1, begin + work.trial.length[unit]):
        option, start, at = options[np.uint64(entry)], starts[np.uint64(entry)], entry
        while at > begin and starts[np.uint64(at - 1)] > start:
            here, before = np.uint64(at), np.uint64(at - 1)
            options[here], starts[here], at = options[before], starts[before], at - 1
        options[np.uint64(at)], starts[np.uint64(at)] = option, start
