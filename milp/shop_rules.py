"""Set-ups and downtime, which the paper does not have. A shop without them gets no component."""

# ruff: noqa: E741  (l is the paper's index for a position)

from collections.abc import Collection, Iterator
from itertools import permutations

import numpy as np
from pyomo import core
from pyomo.core import Var, quicksum

from ..core.parameters import Pair, Parameters, Placed
from ..core.shop import Shop
from .builder import Builder, Model, Relation, Variable


def avoid_downtime(b: Builder) -> None:
    """One binary says on which side of a stop an operation lies."""
    m, p = b.model, b.parameters
    meetings = [
        (*operation, *machine, w)
        for machine, stops in p.stops.items()
        for operation in p.queue[machine]
        for w, (start, end) in enumerate(stops, 1)
        if start < p.window[operation].latest_end and end > p.window[operation].earliest
    ]
    if not meetings:
        return
    m.meetings = b.index(meetings, 5, "(i, j, s, k, w): (i, j) may meet stop w of machine (s, k)")
    m.After = Var(m.meetings, domain=core.Binary, doc="Not in the paper: it runs after that stop")

    @b.for_all(m.meetings)
    def before_stop(i: int, j: int, s: int, k: int, w: int) -> Relation:
        """Not in the paper: an operation on the machine ends before the stop, unless After is 1."""
        start, time = p.stops[s, k][w - 1][0], p.P[i, j, s, k]
        M = max(0, p.window[i, j].latest + time - start)
        return m.T[i, j] + time <= start + M * (1 - m.Y[i, j, s, k] + m.After[i, j, s, k, w])

    @b.for_all(m.meetings)
    def after_stop(i: int, j: int, s: int, k: int, w: int) -> Relation:
        """Not in the paper: if After is 1, it starts after the stop."""
        end, earliest = p.stops[s, k][w - 1][1], p.window[i, j].earliest
        return m.T[i, j] >= earliest + (end - earliest) * m.After[i, j, s, k, w]


def stops_passed(b: Builder, plan: list[Placed]) -> Iterator[Variable]:
    """Those of `After` that are 1 for a plan."""
    meetings = getattr(b.model, "meetings", ())
    for i, j, s, k, start in plan:
        for w, (_, end) in enumerate(b.parameters.stops.get((s, k), ()), 1):
            if start >= end and (i, j, s, k, w) in meetings:
                yield b.model.After[i, j, s, k, w]


def downtime_rows(shop: Shop) -> int:
    """About how many constraints `avoid_downtime` adds."""
    rules = shop.arrays.rules
    reached = np.append(0, np.cumsum(rules.stop_start < shop.horizon))[rules.first_stop]
    return 2 * int(np.diff(reached)[rules.machine].sum())


def set_up_positions(b: Builder) -> None:
    """For the paper's model, whose positions already say which operations are neighbours."""
    m, p = b.model, b.parameters
    if not (machines := p.setup_machines()):
        return
    # One operation stands for each family of a machine.
    samples = {(s, k, p.family(o, (s, k))): o for s, k in machines for o in p.queue[s, k]}

    def setup(previous: Pair | None, s: int, k: int, l: int) -> Relation:
        return quicksum(p.setup(previous, o, (s, k)) * m.X[*o, s, k, l] for o in p.queue[s, k])

    @b.for_all(machines)
    def first_setup(s: int, k: int) -> Relation:
        """Not in the paper: the first position starts after its set-up."""
        return m.TM[s, k, 1] >= setup(None, s, k, 1)

    @b.for_all((s, k, l, f) for s, k, f in samples for l in range(1, len(p.queue[s, k])))
    def next_setup(s: int, k: int, l: int, f: int) -> Relation:
        """Not in the paper: if position l holds family f, the next waits for the set-up from f."""
        queue, sample = p.queue[s, k], samples[s, k, f]
        end = m.TM[s, k, l] + quicksum(p.P[*o, s, k] * m.X[*o, s, k, l] for o in queue)
        holds = quicksum(m.X[*o, s, k, l] for o in queue if p.family(o, (s, k)) == f)
        M = max(p.setup(sample, o, (s, k)) for o in queue)
        return end + setup(sample, s, k, l + 1) <= m.TM[s, k, l + 1] + M * (1 - holds)


def set_up_neighbours(b: Builder, machines: Collection[Pair]) -> None:
    """For the compact model, on machines where only direct neighbours are a set-up apart."""
    m, p = b.model, b.parameters
    if not machines:
        return
    served = [(*o, *machine) for machine in machines for o in p.queue[machine]]
    links = (
        (*a, *c, *machine) for machine in machines for a, c in permutations(p.queue[machine], 2)
    )
    m.links = b.index(links, 6, "(i, j, h, g, s, k): (h, g) may directly follow (i, j) on (s, k)")
    m.Next = Var(m.links, domain=core.Binary, doc="(h, g) directly follows (i, j) on (s, k)")
    m.First = Var(served, domain=core.Binary, doc="(i, j) is the first on (s, k)")

    def others(i: int, j: int, s: int, k: int) -> list[Pair]:
        return [other for other in p.queue[s, k] if other != (i, j)]

    @b.for_all(served)
    def one_predecessor(i: int, j: int, s: int, k: int) -> Relation:
        """An operation on the machine is the first, or follows one other."""
        links = quicksum(m.Next[*o, i, j, s, k] for o in others(i, j, s, k))
        return m.First[i, j, s, k] + links == m.Y[i, j, s, k]

    @b.for_all(served)
    def one_successor(i: int, j: int, s: int, k: int) -> Relation:
        """At most one follows it."""
        return quicksum(m.Next[i, j, *o, s, k] for o in others(i, j, s, k)) <= m.Y[i, j, s, k]

    @b.for_all(machines)
    def one_first(s: int, k: int) -> Relation:
        """At most one is the first. Times rule out circles, so all form one chain."""
        return quicksum(m.First[*o, s, k] for o in p.queue[s, k]) <= 1

    @b.for_all(served)
    def first_setup(i: int, j: int, s: int, k: int) -> Relation:
        """The first starts after its set-up."""
        return m.T[i, j] >= p.setup(None, (i, j), (s, k)) * m.First[i, j, s, k]

    @b.for_all(m.links)
    def next_setup(i: int, j: int, h: int, g: int, s: int, k: int) -> Relation:
        """Any other starts after its predecessor and the set-up between them."""
        time = p.P[i, j, s, k] + p.setup((i, j), (h, g), (s, k))
        M = max(0, p.window[i, j].latest + time - p.window[h, g].earliest)
        return m.T[i, j] + time <= m.T[h, g] + M * (1 - m.Next[i, j, h, g, s, k])


def neighbours(model: Model, p: Parameters, plan: list[Placed]) -> Iterator[Variable]:
    """Those of `First` and `Next` that are 1 for a plan."""
    for previous, operation, machine in p.neighbours(plan):
        if (*operation, *machine) in getattr(model, "First", ()):
            yield (
                model.Next[*previous, *operation, *machine]
                if previous
                else model.First[*operation, *machine]
            )
