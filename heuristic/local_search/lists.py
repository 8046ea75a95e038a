"""A plan as one priority list of options for each unit, and what such lists cost."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.shop import Arrays, Ints
from ...core.timing import earliest_start

# Columns of a unit's totals.
_CHOICES, ENDS, LAST_END = 0, 1, 2


class CostRows(NamedTuple):
    """Row 0 holds the goal's costs; each further row holds a limit's, with its cap."""

    completion: Ints
    makespan: Ints
    route: Ints
    option: Ints
    cap: Ints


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
        totals, trial_totals: By unit: cost of choices, sum of orders' ends, last end.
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
    random: NDArray[np.uint64]


@inner
def _best_option(a: Arrays, rows: CostRows, work: Work, operation: int) -> int:
    """The option that ends soonest, with its own time counted again as a load on the machine."""
    per_tick = rows.completion[0] + rows.makespan[0]
    ready = work.ready[a.route_order[a.operation_route[operation]]]
    least, best = 2**62, 0
    for option in range(a.first_option[operation], a.first_option[operation + 1]):
        time = a.option_time[option]
        end = earliest_start(ready, work.free[a.option_machine[option]], time) + time
        cost = rows.option[0, option] + per_tick * (end + time)
        if cost < least:
            least, best = cost, option
    return best


@inner
def time_unit(a: Arrays, rows: CostRows, work: Work, unit: int, row: int) -> None:
    """Time a unit's trial list and total it by the costs of `row`."""
    trial = work.trial
    for own in range(a.first_machine[unit], a.first_machine[unit + 1]):
        work.free[own] = 0
    choices = ends = last_end = 0
    for at in range(
        np.uint64(trial.begin[unit]), np.uint64(trial.begin[unit] + trial.length[unit])
    ):
        if trial.options[at] < 0:
            trial.options[at] = _best_option(a, rows, work, ~trial.options[at])
        option = np.uint64(trial.options[at])
        order, machine = np.uint64(work.option_order[option]), np.uint64(a.option_machine[option])
        time = a.option_time[option]
        start = earliest_start(work.ready[order], work.free[machine], time)
        end = start + time
        if time:
            work.free[machine] = end
        work.trial_starts[at] = start
        choices += rows.option[row, option]
        if work.option_last[option]:
            choices += rows.route[row, trial.route[order]]
            ends, last_end = ends + end, max(last_end, end)
            end = a.release[order]  # Ready for the next timing.
        work.ready[order] = end
    totals = work.trial_totals
    totals[unit, _CHOICES], totals[unit, ENDS], totals[unit, LAST_END] = choices, ends, last_end


@inner
def total_cost(rows: CostRows, totals: Ints, row: int) -> int:
    cost = makespan = 0
    for unit in range(len(totals)):
        cost += totals[unit, _CHOICES] + rows.completion[row] * totals[unit, ENDS]
        makespan = max(makespan, totals[unit, LAST_END])
    return int(cost + rows.makespan[row] * makespan)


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
        copy_span(work.trial_starts, work.starts, lists.begin[unit], lists.length[unit])
        copy_span(work.trial_totals[unit], work.totals[unit], 0, 3)
    else:
        copy_unit(lists, work.trial, unit)
        copy_span(work.starts, work.trial_starts, lists.begin[unit], lists.length[unit])
        copy_span(work.totals[unit], work.trial_totals[unit], 0, 3)


@inner
def copy_span(source: Ints, target: Ints, begin: int, count: int) -> None:
    for at in range(np.uint64(begin), np.uint64(begin + count)):
        target[at] = source[at]


@inner
def sort_by_start(lists: Lists, work: Work, unit: int) -> None:
    """Keep neighbours in the list close in time. The schedule stays the same."""
    begin = lists.begin[unit]
    for at in range(begin + 1, begin + lists.length[unit]):
        target = at
        while target > begin and work.trial_starts[target - 1] > work.trial_starts[at]:
            target -= 1
        if target < at:
            shift(work.trial.options, at, target)
            shift(work.trial_starts, at, target)
    settle(lists, work, unit, True)
