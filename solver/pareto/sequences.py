"""The front of the orders at one unit, by appending operations one at a time.

A label's columns are the costs so far, then when each order is ready for its next operation
(0 once it is finished), then when each machine is free. With set-ups, each machine's last family
follows, and then its negative, so that only equal families compare. Labels are compared when they
have done the same operations: whatever can follow a label can follow one that is no greater in any
column.
"""

from collections import defaultdict
from collections.abc import Callable, Generator, Iterator
from functools import cache

import numpy as np

from ...core.kernel import kernel
from ...core.shop import Ints
from ...core.timing import Rules, earliest_start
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
        """The front of one order that has its unit to itself, set-ups and downtime aside."""
        space, a = self._space, self._space.shop.arrays
        tails, plans = self.of_operations(*a.first_operation[route : route + 2])
        ends = a.release[a.route_order[route]] + tails[:, -1]
        labels = Labels(space.with_end(tails[:, :-1] + space.route[route], route, ends), plans)
        return labels.take(ends <= a.route_deadline[route]).minimal()

    def _of_operations(self, first: int, end: int) -> Labels:
        """The costs of the options, and in one more column their time."""
        space, a = self._space, self._space.shop.arrays
        labels = nothing_planned(len(space.names) + 1)
        for operation in range(first, end):
            options = np.arange(*a.first_option[operation : operation + 2])
            costs = np.column_stack(
                [space.option[options], a.option_time[options] * space.is_timed]
            )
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
        self._has_setups = bool(np.isin(a.option_machine[a.rules.family > 0], self._machines).any())

    def front(self) -> Generator[None, None, Labels]:
        """A quick pass finds good labels, with which an exhaustive pass prunes."""
        good = yield from self._sweep(self._promising)
        better = yield from self._sweep(lambda at, labels: self._needed(at, labels, good.costs))
        return union([good, better]).minimal()

    def _sweep(
        self, select: Callable[[_Progress, Labels], Labels]
    ) -> Generator[None, None, Labels]:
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
        none = self._start().take(np.zeros(1, np.bool_))
        costs, plans = union([none, *(labels for parts in layer.values() for labels in parts)])
        return Labels(costs[:, self._costs], plans).minimal()

    def _start(self) -> Labels:
        a = self._space.shop.arrays
        start = nothing_planned(self._ready.stop + len(self._machines) * (1 + 2 * self._has_setups))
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
        count = len(self._machines)
        last = rows[each, machine + count] if self._has_setups else np.zeros_like(free)
        start = _earliest_starts(a.rules, options, time, rows[each, ready], free, last)
        end = start + time
        rows[each, machine] = np.where(time > 0, end, free)
        if self._has_setups:
            last = np.where(time > 0, a.rules.family[options], last)
            rows[each, machine + count], rows[each, machine + 2 * count] = last, -last
        rows[:, self._costs] += space.option[options]
        if reached[order] < self._ends[order]:
            rows[:, ready] = end
        else:
            rows[:, ready] = 0
            rows[:, self._costs] = space.with_end(rows[:, self._costs], self._routes[order], end)
        self._close_past(rows, start, reached)
        longer = Labels(rows, np.column_stack([labels.plans[parents], options]))
        in_time = end <= a.route_deadline[self._routes[order]]
        return longer if in_time.all() else longer.take(in_time)

    def _close_past(self, rows: Ints, start: Ints, progress: _Progress) -> None:
        """Operations are appended in the order of their starts, so none to come starts earlier."""
        waiting = [self._ready.start + order for order in self._unfinished(progress)]
        if waiting:
            rows[:, waiting] = np.maximum(rows[:, waiting], start[:, None])
        if waiting and not self._has_setups:  # A set-up counts from when the machine was free.
            free = rows[:, self._ready.stop :]
            np.maximum(free, rows[:, waiting].min(axis=1, keepdims=True), out=free)

    def _promising(self, progress: _Progress, labels: Labels) -> Labels:
        """The labels that are best if the unfinished orders were done as soon as they are ready."""
        costs = labels.costs[:, self._costs]
        for order in self._unfinished(progress):
            ready = labels.costs[:, self._ready.start + order]
            costs = self._space.with_end(costs, self._routes[order], ready)
        return labels.take(non_dominated(costs))

    def _needed(self, progress: _Progress, labels: Labels, known: Ints) -> Labels:
        """The labels that could lead to costs that none of the known ones equals or dominates."""
        space = self._space
        least, rest = labels.costs[:, self._costs], nothing_planned(len(space.names))
        in_time = np.ones(len(least), np.bool_)
        for order in self._unfinished(progress):
            route = self._routes[order]
            tails, plans = self._tails.of_operations(progress[order], self._ends[order])
            fastest = tails[:, -1].min()
            soonest = labels.costs[:, self._ready.start + order] + fastest
            least = space.with_end(least, route, soonest)
            in_time &= soonest <= space.shop.arrays.route_deadline[route]
            # A slower way costs its options, and at least the linear part of its extra time.
            extra = tails[:, :-1] + np.outer(tails[:, -1] - fastest, space.rate[route])
            rest = combine(rest, Labels(extra, plans[:, :0]), np.zeros(1, np.bool_))
        return labels.take(in_time & ~covered(least, known, rest.costs)).minimal()


@kernel
def _earliest_starts(
    rules: Rules, options: Ints, time: Ints, ready: Ints, free: Ints, last: Ints
) -> Ints:
    starts = np.empty(len(ready), np.int64)
    for row in range(len(ready)):
        starts[row] = earliest_start(
            rules, options[row], time[row], ready[row], free[row], last[row]
        )
    return starts
