"""Moves on the critical paths of the orders whose ends have a cost."""

import numpy as np
from numpy import uint64 as at

from ...core.kernel import inner
from ...core.randomness import below, uniform
from ...core.shop import Arrays
from .lists import STALE, CostRows, Lists, Work

# The chance to pass one more operation on the machine.
_FARTHER = 0.6
# Rows of `Work.links`: the entries before and after one on its machine, and the one it waits for.
_EARLIER, _LATER, _CAUSE = range(3)


@inner
def _trace(a: Arrays, rows: CostRows, lists: Lists, work: Work, unit: int) -> None:
    """List the entries that wait for their machine on a critical path."""
    begin, end = at(lists.begin[unit]), at(lists.begin[unit] + lists.length[unit])
    earlier, later, cause = work.links[_EARLIER], work.links[_LATER], work.links[_CAUSE]
    orders, seen, none, ends = len(lists.route), work.seen, at(len(work.starts)), rows.ends
    for i in range(len(seen)):
        seen[i] = none
    for entry in range(begin, end):
        option = at(lists.options[entry])
        order, machine = at(work.option_order[option]), at(orders + a.option_machine[option])
        start, before = work.starts[entry], seen[machine]
        cause[entry] = before if start > work.ready[order] else seen[order]
        earlier[entry], later[before], later[entry] = before, entry, none
        seen[order] = seen[machine] = entry
        work.ready[order], work.on_path[entry] = start + a.option_time[option], False
    for i, route in enumerate(lists.route):
        done, work.ready[i] = work.ready[i], a.release[i]
        is_late = done > ends.due[route] and ends.tardy[route] + ends.late[route] > 0
        work.on_path[seen[i]] = is_late or ends.rate[route] > 0 or done > a.route_deadline[route]
    count = at(0)
    for back in range(end - begin):
        last = end - at(1) - back
        is_on_path, waited_for = work.on_path[last], cause[last]
        work.on_path[waited_for] |= is_on_path
        work.critical[begin + count] = last
        count += at(is_on_path & (waited_for == earlier[last]) & (waited_for != none))
    work.critical_count[unit] = count


@inner
def move_critical(a: Arrays, rows: CostRows, lists: Lists, work: Work, unit: int) -> bool:
    """Let a waiting entry and the one before it change places, or one of them pass several."""
    if work.critical_count[unit] == STALE:
        _trace(a, rows, lists, work, unit)
    if not work.critical_count[unit]:
        return False
    waiting = work.critical[lists.begin[unit] + below(work.random, work.critical_count[unit])]
    source, target, step, side = waiting, np.int64(work.links[_EARLIER, waiting]), -1, _EARLIER
    if uniform(work.random) < 0.5:
        source, target, step, side = target, source, 1, _LATER
    while work.links[side, target] < len(work.starts) and uniform(work.random) < _FARTHER:
        target = np.int64(work.links[side, target])
    return _drag(a, work, int(source), int(target), step)


@inner
def _drag(a: Arrays, work: Work, source: int, target: int, step: int) -> bool:
    """Move an entry past the target, with all between that must stay on its side.

    Say whether it has passed anything on its machine.
    """
    options, marked, spare, orders = work.trial.options, work.marked, work.spare, len(work.ready)
    own = a.option_machine[options[source]]
    free, count, has_passed = source, 1, False
    spare[0], marked[work.option_order[options[source]]] = options[source], True
    for entry in range(source + step, target + step, step):
        option = at(options[at(entry)])
        order, machine = at(work.option_order[option]), at(orders + a.option_machine[option])
        if marked[order] or marked[machine]:
            marked[order] = marked[machine] = True
            spare[at(count)] = np.int64(option)
            count += 1
        else:
            options[at(free)] = np.int64(option)
            has_passed |= a.option_machine[option] == own
            free += step
    for dragged in range(count):
        option = at(spare[dragged])
        marked[at(work.option_order[option])] = False
        marked[at(orders + a.option_machine[option])] = False
        options[at(free + step * dragged)] = np.int64(option)
    return has_passed
