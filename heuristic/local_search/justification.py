"""Justification: pack a unit's operations as late as costs nothing more, and then early again.

No order gets dearer, and many operations trade places that no critical path leads to.
"""

from numpy import uint64 as at

from ...core.kernel import inner
from ...core.shop import Arrays
from .lists import CostRows, Work, sort_trial


@inner
def justify(a: Arrays, rows: CostRows, work: Work, unit: int) -> None:
    """For the timed trial list of a plain shop."""
    begin = work.trial.begin[unit]
    entries, ends = range(at(begin), at(begin + work.trial.length[unit])), rows.ends
    for entry in entries:
        option = at(work.trial.options[entry])
        order, end = work.option_order[option], work.trial_starts[entry] + a.option_time[option]
        if work.option_last[option]:
            route = work.trial.route[order]
            may_wait = not (ends.rate[route] or rows.peak_rate.shape[1])
            latest = min(ends.due[route], a.route_deadline[route]) if may_wait else end
            work.ready[order] = -max(end, latest)
    for _ in range(2):
        _reverse_time(a, work, unit)
        _pack(a, work, unit)
        for entry in entries:
            order = work.option_order[at(work.trial.options[entry])]
            work.ready[at(order)] = a.release[at(order)]
    sort_trial(work, unit)


@inner
def _reverse_time(a: Arrays, work: Work, unit: int) -> None:
    """Time t becomes -t, so that the last operation to end is the first to start."""
    options, starts = work.trial.options, work.trial_starts
    begin, length = work.trial.begin[unit], work.trial.length[unit]
    for step in range((length + 1) // 2):
        i, j = at(begin + step), at(begin + length - 1 - step)
        first, last = starts[i] + a.option_time[options[i]], starts[j] + a.option_time[options[j]]
        starts[i], starts[j], options[i], options[j] = -last, -first, options[j], options[i]
    sort_trial(work, unit)


@inner
def _pack(a: Arrays, work: Work, unit: int) -> None:
    """Put each entry into the first gap on its machine that holds it."""
    begins, ends, begin = work.booked[0], work.booked[1], work.trial.begin[unit]
    for own in range(a.first_machine[unit], a.first_machine[unit + 1]):
        work.load[own] = work.first_booked[own]
    for entry in range(at(begin), at(begin + work.trial.length[unit])):
        option = at(work.trial.options[entry])
        order, machine = at(work.option_order[option]), at(a.option_machine[option])
        start, time = work.ready[order], a.option_time[option]
        gap = stop = work.load[machine]
        while gap > work.first_booked[machine] and ends[at(gap - 1)] > start:
            gap -= 1
        while gap < stop and start + time > begins[at(gap)]:
            start, gap = ends[at(gap)], gap + 1
        for later in range(stop, gap, -1):
            begins[at(later)], ends[at(later)] = begins[at(later - 1)], ends[at(later - 1)]
        work.trial_starts[entry] = begins[at(gap)] = start
        work.ready[order] = ends[at(gap)] = start + time
        work.load[machine] = stop + 1
