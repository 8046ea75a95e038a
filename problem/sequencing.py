"""The checker's ways to give starts to steps that have none.

In all of them an operation of time 0 neither occupies its machine nor waits for it, and any other
waits for its set-up and keeps out of downtime.
"""

from bisect import bisect_right, insort
from collections import defaultdict
from collections.abc import Iterable, Iterator, Sequence
from heapq import heapify, heappop, heappush
from itertools import groupby, pairwise
from operator import attrgetter
from typing import NamedTuple

from .numbers import Exact, exact
from .parts import Option, Order, Route, family_of
from .schedule import Step
from .shop_rules import Machine, ShopRules

_END = attrgetter("end")


class Known(NamedTuple):
    """A step that the instance allows."""

    row: int
    step: Step
    order: Order
    route: Route
    option: Option

    @property
    def machine(self) -> Machine:
        """The machine with its unit."""
        return self.step.unit, self.step.machine

    @property
    def family(self) -> str:
        """What set-ups know it by."""
        return family_of(self.order, self.option)


class Timed(NamedTuple):
    """A step with its exact times."""

    known: Known
    start: Exact
    end: Exact


def at(known: Known, start: Exact) -> Timed:
    """The step, started then."""
    return Timed(known, start, start + exact(known.option.time))


def setup_before(rules: ShopRules, previous: Timed | None, known: Known) -> Exact:
    """The set-up of a step that follows `previous` on its machine, or is the first there."""
    if not rules.has_setups(known.machine):
        return 0
    return rules.setup(known.machine, previous and previous.known.family, known.family)


def by_priority(rules: ShopRules, known: Sequence[Known]) -> list[Timed]:
    """Among the orders' next operations, start the one listed first behind its machine's last."""
    return _appended(rules, _in_priority(known))


def into_gaps(rules: ShopRules, known: Sequence[Known], fixed: Sequence[Timed]) -> list[Timed]:
    """By priority too, but each into the earliest gap that holds it, around the `fixed` ones."""
    timed = {t.known.row: t for t in fixed}
    busy: dict[Machine, list[Timed]] = defaultdict(list)
    for t in (t for t in fixed if t.known.option.time):
        insort(busy[t.known.machine], t, key=_END)
    ready: dict[str, Exact] = {}
    for k in _in_priority(known):
        if k.row not in timed:
            start = ready.get(k.order.name, exact(k.order.release))
            timed[k.row] = (
                _into(rules, busy[k.machine], k, start) if k.option.time else at(k, start)
            )
        ready[k.order.name] = timed[k.row].end
    return list(timed.values())


def _into(rules: ShopRules, queue: list[Timed], known: Known, ready: Exact) -> Timed:
    """Put a step into the first gap of its machine's queue that also holds both set-ups."""
    gap = bisect_right(queue, ready, key=_END)
    while True:
        step = _behind(rules, queue[gap - 1] if gap else None, known, ready)
        if gap == len(queue) or (
            step.end + setup_before(rules, step, queue[gap].known) <= queue[gap].start
        ):
            queue.insert(gap, step)
            return step
        gap += 1


def _behind(rules: ShopRules, previous: Timed | None, known: Known, ready: Exact) -> Timed:
    free = (previous.end if previous else 0) + setup_before(rules, previous, known)
    return at(known, rules.first_fit(known.machine, max(ready, free), exact(known.option.time)))


def by_machine_order(rules: ShopRules, known: Sequence[Known]) -> tuple[list[Timed], list[Known]]:
    """Each machine serves its rows in turn. Gives what can start, and a circle if not all can."""
    by_row = {k.row: k for k in known}
    waits_for: dict[int, set[int]] = {row: set() for row in by_row}
    followers = defaultdict(list)
    on_machines = sorted((k for k in known if k.option.time), key=lambda k: k.machine)
    queues = [list(queue) for _, queue in groupby(on_machines, lambda k: k.machine)]
    for first, second in {
        (a.row, b.row) for q in (*queues, *_by_order(known)) for a, b in pairwise(q)
    }:
        waits_for[second].add(first)
        followers[first].append(second)
    started = [row for row, earlier in waits_for.items() if not earlier]
    for row in started:
        for follower in followers[row]:
            waits_for[follower].remove(row)
            started += [] if waits_for[follower] else [follower]
    # Each step that is left waits for another such, so following them leads into a circle.
    path: dict[int, int] = {}
    stuck = next((row for row, earlier in waits_for.items() if earlier), None)
    while stuck is not None and stuck not in path:
        path[stuck], stuck = len(path), min(waits_for[stuck])
    circle = [] if stuck is None else list(path)[path[stuck] :]
    return _appended(rules, (by_row[row] for row in started)), [by_row[row] for row in circle]


def retimed(rules: ShopRules, timed: Sequence[Timed]) -> list[Timed]:
    """The same sequences, with every operation as early as it can be."""
    # Rounding may have swapped two starts. The middles of two operations are further apart.
    middles = {t.known.row: t.start + t.end for t in timed}
    for steps in _by_order([t.known for t in timed]):
        for first, second in pairwise(steps):
            middles[second.row] = max(middles[second.row], middles[first.row])
    return _appended(
        rules, sorted((t.known for t in timed), key=lambda k: (middles[k.row], k.step.operation))
    )


def _by_order(known: Iterable[Known]) -> list[list[Known]]:
    steps = defaultdict(list)
    for k in sorted(known, key=lambda k: k.step.operation):
        steps[k.order.name].append(k)
    return list(steps.values())


def _in_priority(known: Sequence[Known]) -> Iterator[Known]:
    waiting = [steps[::-1] for steps in _by_order(known)]
    ready = [(steps[-1].row, order) for order, steps in enumerate(waiting)]
    heapify(ready)
    while ready:
        _, order = heappop(ready)
        yield waiting[order].pop()
        if waiting[order]:
            heappush(ready, (waiting[order][-1].row, order))


def _appended(rules: ShopRules, steps: Iterable[Known]) -> list[Timed]:
    """Each step in turn, behind its order's last and its machine's last."""
    ready: dict[str, Exact] = {}
    last: dict[Machine, Timed] = {}
    timed = []
    for k in steps:
        start = ready.get(k.order.name, exact(k.order.release))
        if k.option.time:
            last[k.machine] = _behind(rules, last.get(k.machine), k, start)
        timed.append(last[k.machine] if k.option.time else at(k, start))
        ready[k.order.name] = timed[-1].end
    return timed
