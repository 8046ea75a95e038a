"""A precedence MILP: one binary says which of two operations goes first if they share a machine.

It replaces the paper's (9) to (14) and keeps its other equations.
"""

from collections.abc import Iterator
from itertools import combinations

import numpy as np
from pyomo import core
from pyomo.core import Var, quicksum

from ..core.parameters import Pair, Parameters, Placed
from ..core.shop import Shop
from .builder import Builder, Formulation, Model, Relation, Variable


def _sequence(b: Builder) -> None:
    _keep_apart(b)
    _bound_makespan(b)


def _clashes(p: Parameters) -> Iterator[tuple[int, ...]]:
    """Operations of different orders that could be on one machine at one time."""
    for machine, queue in p.queue.items():
        for first, second in combinations(queue, 2):
            one, other = p.window[first], p.window[second]
            meet = one.latest_end > other.earliest and other.latest_end > one.earliest
            if first[0] != second[0] and meet:
                yield *first, *second, *machine


def _keep_apart(b: Builder) -> None:
    m, p = b.model, b.parameters
    m.clashes = b.index(_clashes(p), 6, "(i, j, h, g, s, k): (i, j) and (h, g) may meet on (s, k)")
    m.pairs = b.index(dict.fromkeys(clash[:4] for clash in m.clashes), 4, "(i, j, h, g), i < h")
    m.Z = Var(m.pairs, domain=core.Binary, doc="(i, j) goes before (h, g) if they share a machine")

    def in_turn(first: Pair, second: Pair, machine: Pair, other_way: Relation) -> Relation:
        time = p.P[*first, *machine]
        elsewhere = 2 - m.Y[*first, *machine] - m.Y[*second, *machine]
        M = max(0, p.window[first].latest + time - p.window[second].earliest)
        return m.T[first] + time <= m.T[second] + M * (other_way + elsewhere)

    @b.for_all(m.clashes)
    def goes_before(i: int, j: int, h: int, g: int, s: int, k: int) -> Relation:
        """If both are on (s, k) and Z is 1, (i, j) ends before (h, g) starts."""
        return in_turn((i, j), (h, g), (s, k), 1 - m.Z[i, j, h, g])

    @b.for_all(m.clashes)
    def goes_after(i: int, j: int, h: int, g: int, s: int, k: int) -> Relation:
        """If both are on (s, k) and Z is 0, (h, g) ends before (i, j) starts."""
        return in_turn((h, g), (i, j), (s, k), m.Z[i, j, h, g])


def _bound_makespan(b: Builder) -> None:
    m, p = b.model, b.parameters

    @b.for_all(p.queue)
    def machine_load(s: int, k: int) -> Relation:
        """Valid inequality: the makespan covers a machine's work and its least margins."""
        load = quicksum(p.P[i, j, s, k] * m.Y[i, j, s, k] for i, j in p.queue[s, k])
        return m.makespan >= load + p.margins(s, k)


def _chosen(model: Model, plan: list[Placed]) -> Iterator[Variable]:
    start = {(step.i, step.j): step.start for step in plan}
    for i, j, h, g in model.pairs:
        if start.get((i, j), 0) < start.get((h, g), 0):
            yield model.Z[i, j, h, g]


def _rows(shop: Shop) -> int:
    d = np.bincount(shop.arrays.option_machine[shop.arrays.option_time > 0])
    return int(d @ (d - 1))


FORMULATION = Formulation("compact", _sequence, _chosen, _rows, breaks_symmetry=True)
