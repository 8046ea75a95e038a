"""The front of the orders at one unit, by appending operations one at a time.

A label's columns are the costs so far, then when each order is ready for its next operation
(0 once it is finished), then when each machine is free. Labels are compared when they have done
the same operations: whatever can follow a label can follow one that is no greater in any column.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from functools import cache

import numpy as np

from ...core.kernel import kernel
from ...core.shop import Ints
from ...core.timing import earliest_start
from .archive import Space
from .labels import Labels, check_size, combine, covered, non_dominated, nothing_planned, union

# The next operation of each order; a finished order's is the one after its last.
_Progress = tuple[int, ...]


class Tails:
    """What the rest of some routes costs if no order waits for another."""

    def __init__(self, space: Space) -> None:
        self._space = space
        self.of_operations = cache(self._of_operations)

    def alone(self, route: int) -> Labels:
        """The front of one order that has its unit to itself."""
        space, a = self._space, self._space.shop.arrays
        costs, plans = self.of_operations(*a.first_operation[route : route + 2])
        release = a.release[a.route_order[route]]
        return Labels(costs + space.route[route] + space.completion * release, plans)

    def _of_operations(self, first: int, end: int) -> Labels:
        space, a = self._space, self._space.shop.arrays
        labels = nothing_planned(len(space.names))
        for operation in range(first, end):
            options = np.arange(*a.first_option[operation : operation + 2])
            costs = space.option[options] + np.outer(a.option_time[options], space.completion)
            labels = combine(labels, Labels(costs, options[:, None]), np.zeros(1, np.bool_))
        return labels


class Sequencer:
    """Finds the front of some routes, all at one unit."""

    def __init__(self, space: Space, tails: Tails, routes: tuple[int, ...]) -> None:
        a = space.shop.arrays
        self._space, self._tails, self._routes = space, tails, np.array(routes)
        self._ends = a.first_operation[self._routes + 1].tolist()
        unit = a.route_unit[routes[0]]
        self._machines = range(*a.first_machine[unit : unit + 2])
        self._costs = slice(len(space.names))
        self._ready = slice(self._costs.stop, self._costs.stop + len(routes))

    def front(self) -> Generator[None, None, Labels]:
        """A quick pass finds good labels, with which an exhaustive pass prunes."""
        good = yield from self._sweep(self._promising)
        better = yield from self._sweep(lambda at, labels: self._needed(at, labels, good[0].costs))
        return union([*good, *better]).minimal()

    def _sweep(
        self, select: Callable[[_Progress, Labels], Labels]
    ) -> Generator[None, None, list[Labels]]:
        """The labels that finish all orders, if `select` lets any get so far."""
        first = self._space.shop.arrays.first_operation[self._routes].tolist()
        layer = {tuple(first): [self._start()]}
        for _ in range(sum(self._ends) - sum(first)):
            following = defaultdict(list)
            cells = 0
            for progress, parts in layer.items():
                labels = select(progress, union(parts))
                for reached, longer in self._extensions(progress, labels):
                    following[reached].append(longer)
                    cells += longer.costs.size
                    check_size(cells)
                yield
            layer = following
        finished = map(union, layer.values())
        return [Labels(costs[:, self._costs], plans).minimal() for costs, plans in finished]

    def _start(self) -> Labels:
        a = self._space.shop.arrays
        start = nothing_planned(self._ready.stop + len(self._machines))
        start.costs[0, self._costs] = self._space.route[self._routes].sum(axis=0)
        start.costs[0, self._ready] = a.release[a.route_order[self._routes]]
        return start

    def _unfinished(self, progress: _Progress) -> list[int]:
        return [order for order, end in enumerate(self._ends) if progress[order] < end]

    def _extensions(
        self, progress: _Progress, labels: Labels
    ) -> Iterator[tuple[_Progress, Labels]]:
        for order in self._unfinished(progress) if len(labels.costs) else ():
            reached = (*progress[:order], progress[order] + 1, *progress[order + 1 :])
            yield reached, self._append(labels, order, reached)

    def _append(self, labels: Labels, order: int, reached: _Progress) -> Labels:
        """Each label with the order's next operation on each of its machines."""
        space, a = self._space, self._space.shop.arrays
        eligible = np.arange(*a.first_option[reached[order] - 1 : reached[order] + 1])
        parents, chosen = np.indices((len(labels.costs), len(eligible))).reshape(2, -1)
        options, rows, each = eligible[chosen], labels.costs[parents], np.arange(len(parents))
        ready = self._ready.start + order
        machine = self._ready.stop + a.option_machine[options] - self._machines.start
        time, free = a.option_time[options], rows[each, machine]
        start = _earliest_starts(rows[each, ready], free, time)
        end = start + time
        rows[each, machine] = np.where(time > 0, end, free)
        rows[:, self._costs] += space.option[options]
        if reached[order] < self._ends[order]:
            rows[:, ready] = end
        else:
            rows[:, ready] = 0
            rows[:, self._costs] = self._with_ends(rows[:, self._costs], end, end)
        self._close_past(rows, start, reached)
        return Labels(rows, np.column_stack([labels.plans[parents], options]))

    def _close_past(self, rows: Ints, start: Ints, progress: _Progress) -> None:
        """Operations are appended in the order of their starts, so none to come starts earlier."""
        waiting = [self._ready.start + order for order in self._unfinished(progress)]
        if waiting:
            rows[:, waiting] = np.maximum(rows[:, waiting], start[:, None])
            free = rows[:, self._ready.stop :]
            np.maximum(free, rows[:, waiting].min(axis=1, keepdims=True), out=free)

    def _with_ends(self, costs: Ints, total: Ints, last: Ints) -> Ints:
        """The costs with orders that end at times of this sum and this maximum."""
        per_tick = self._space.completion
        makespan = np.maximum(costs, last[:, None] * per_tick)
        summed = costs + total[:, None] * per_tick
        return np.asarray(np.where(self._space.is_makespan, makespan, summed))

    def _optimistic(self, labels: Labels) -> Ints:
        ready = labels.costs[:, self._ready]
        return self._with_ends(labels.costs[:, self._costs], ready.sum(axis=1), ready.max(axis=1))

    def _promising(self, progress: _Progress, labels: Labels) -> Labels:
        """The labels that are best if it did not matter which order or machine is late."""
        return labels.take(non_dominated(self._optimistic(labels)))

    def _needed(self, progress: _Progress, labels: Labels, known: Ints) -> Labels:
        """The labels that could lead to costs that none of the known ones equals or dominates."""
        is_makespan = self._space.is_makespan
        least, rest = self._optimistic(labels), nothing_planned(len(is_makespan))
        for order in self._unfinished(progress):
            tail = self._tails.of_operations(progress[order], self._ends[order])
            rest = combine(rest, Labels(tail.costs * ~is_makespan, tail.plans[:, :0]), is_makespan)
            ready = labels.costs[:, self._ready.start + order, None]
            soonest = ready * self._space.completion + tail.costs.min(axis=0)
            least = np.maximum(least, soonest * is_makespan)
        return labels.take(~covered(least, known, rest.costs)).minimal()


@kernel
def _earliest_starts(ready: Ints, free: Ints, time: Ints) -> Ints:
    starts = np.empty(len(ready), np.int64)
    for row in range(len(ready)):
        starts[row] = earliest_start(ready[row], free[row], time[row])
    return starts
