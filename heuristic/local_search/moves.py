"""Random changes to the trial lists: of one operation, or of a whole order."""

from ...core.kernel import inner
from ...core.randomness import below, uniform
from ...core.shop import Arrays, Ints
from .lists import CostRows, Lists, Work, shift


@inner
def move_operation(a: Arrays, rows: CostRows, lists: Lists, work: Work, unit: int) -> bool:
    """Move one operation in the list or to another machine; say whether that changes anything."""
    options, begin = work.trial.options, lists.begin[unit]
    end, at = begin + lists.length[unit], begin + below(work.random, lists.length[unit])
    old = new = options[at]
    order, operation = work.option_order[old], a.option_operation[old]
    reach = 4 + 3 * (a.first_machine[unit + 1] - a.first_machine[unit])
    low = high = at
    while low > max(begin, at - reach) and work.option_order[options[low - 1]] != order:
        low -= 1
    while high + 1 < min(end, at + reach) and work.option_order[options[high + 1]] != order:
        high += 1
    target = low + below(work.random, high - low + 1)
    if uniform(work.random) < 0.7:
        first, per_tick = a.first_option[operation], rows.urgency[order] + rows.workload[0]
        count, least = a.first_option[operation + 1] - first, 2**62
        for _ in range(1 + count // 3):
            option = first + below(work.random, count)
            cost = rows.option[0, option] + per_tick * a.option_time[option]
            if cost < least and option != old:
                least, new = cost, option
    machine, changes = a.option_machine[new], new != old
    for passed in range(min(at, target), max(at, target) + 1):
        changes |= passed != at and a.option_machine[options[passed]] == machine
    if not changes:
        return False
    options[at] = new
    shift(options, at, target)
    if new != old and uniform(work.random) < 0.6:
        _eject(a, options, target, begin, end, reach)
    return True


@inner
def _eject(a: Arrays, options: Ints, at: int, begin: int, end: int, reach: int) -> None:
    """Let the operation nearest to `at` on the same machine look for another one."""
    machine = a.option_machine[options[at]]
    for step in range(2, 2 * reach):
        other = at + step // 2 if step % 2 else at - step // 2
        if begin <= other < end and a.option_machine[options[other]] == machine:
            options[other] = ~a.option_operation[options[other]]
            return


@inner
def _remove(a: Arrays, work: Work, order: int) -> int:
    """Take an order out of its trial list, and return when it started."""
    trial = work.trial
    unit = a.route_unit[trial.route[order]]
    kept, started = trial.begin[unit], 2**62
    for at in range(kept, kept + trial.length[unit]):
        if work.option_order[trial.options[at]] == order:
            started = min(started, work.trial_starts[at])
        else:
            trial.options[kept], work.trial_starts[kept] = trial.options[at], work.trial_starts[at]
            kept += 1
    trial.length[unit] = kept - trial.begin[unit]
    return started


@inner
def _insert(a: Arrays, work: Work, route: int, start: int) -> None:
    """Merge a route into its unit's trial list, as if it ran from `start` with little waiting."""
    trial, unit = work.trial, a.route_unit[route]
    trial.route[a.route_order[route]] = route
    at, stretch = trial.begin[unit], 1 + 0.4 * uniform(work.random)
    for operation in range(a.first_operation[route], a.first_operation[route + 1]):
        end = trial.begin[unit] + trial.length[unit]
        while at < end and work.trial_starts[at] < start:
            at += 1
        trial.options[end], work.trial_starts[end] = ~operation, start
        shift(trial.options, end, at)
        shift(work.trial_starts, end, at)
        trial.length[unit] += 1
        at += 1
        shortest = 2**62
        for option in range(a.first_option[operation], a.first_option[operation + 1]):
            shortest = min(shortest, a.option_time[option])
        start += int(stretch * shortest)


@inner
def move_order(a: Arrays, lists: Lists, work: Work, order: int) -> int:
    """Move an order to a route and time drawn at random, or trade places. Return the new unit."""
    routes = a.first_route[order + 1] - a.first_route[order]
    route, home = (
        a.first_route[order] + below(work.random, routes),
        a.route_unit[lists.route[order]],
    )
    unit = a.route_unit[route]
    start, other, back = a.release[order], order, -1
    if lists.length[unit]:
        at = lists.begin[unit] + below(work.random, lists.length[unit])
        other = work.option_order[lists.options[at]]
        if uniform(work.random) < 0.7:
            start = max(start, int(work.starts[at] * uniform(work.random)))
    if other != order and uniform(work.random) < 0.5:
        for candidate in range(a.first_route[other], a.first_route[other + 1]):
            if a.route_unit[candidate] == home:
                back = candidate
    vacated = _remove(a, work, order)
    if back >= 0:
        start = max(a.release[order], _remove(a, work, other))
        _insert(a, work, back, max(a.release[other], vacated))
    _insert(a, work, route, start)
    return int(unit)
