"""A precedence MILP: one binary says which of two operations goes first if they share a machine.

It replaces the paper's (9) to (14) and keeps its other equations.
"""

from collections.abc import Collection, Iterator
from itertools import combinations

import numpy as np
from pyomo import core
from pyomo.core import Var, quicksum

from ..core.parameters import Pair, Parameters, Placed
from ..core.shop import Shop
from . import shop_rules
from .builder import Builder, Formulation, Model, Relation, Variable


def _sequence(b: Builder) -> None:
    has_shortcut = b.parameters.setup_machines()
    _keep_apart(b, [machine for machine, has in has_shortcut.items() if not has])
    shop_rules.set_up_neighbours(b, [machine for machine, has in has_shortcut.items() if has])
    _bound_makespan(b)


def _clashes(p: Parameters, set_up: Collection[Pair]) -> Iterator[tuple[int, ...]]:
    """Operations of different orders that could be on one machine at one time, or need a set-up."""
    for machine, queue in p.queue.items():
        for first, second in combinations(queue, 2):
            one, other = p.window[first], p.window[second]
            meet = one.latest_end > other.earliest and other.latest_end > one.earliest
            if (first[0] != second[0] and meet) or machine in set_up:
                yield *first, *second, *machine


def _keep_apart(b: Builder, set_up: Collection[Pair]) -> None:
    """On the machines in `set_up`, a set-up separates any two operations, neighbours or not."""
    m, p = b.model, b.parameters
    m.clashes = b.index(
        _clashes(p, set_up), 6, "(i, j, h, g, s, k): (i, j) and (h, g) may meet on (s, k)"
    )
    m.pairs = b.index(
        dict.fromkeys(clash[:4] for clash in m.clashes), 4, "(i, j, h, g), (i, j) < (h, g)"
    )
    m.Z = Var(m.pairs, domain=core.Binary, doc="(i, j) goes before (h, g) if they share a machine")

    def in_turn(first: Pair, second: Pair, machine: Pair, other_way: Relation) -> Relation:
        time = p.P[*first, *machine] + (p.setup(first, second, machine) if machine in set_up else 0)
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

    if set_up:

        @b.for_all((*operation, *machine) for machine in set_up for operation in p.queue[machine])
        def after_first_setup(i: int, j: int, s: int, k: int) -> Relation:
            """An operation starts no earlier than it would as the first on its machine."""
            return m.T[i, j] >= p.setup(None, (i, j), (s, k)) * m.Y[i, j, s, k]


def _bound_makespan(b: Builder) -> None:
    m, p = b.model, b.parameters

    @b.for_all(p.queue)
    def machine_load(s: int, k: int) -> Relation:
        """Valid inequality: the makespan covers a machine's work and its least margins."""
        load = quicksum(p.P[i, j, s, k] * m.Y[i, j, s, k] for i, j in p.queue[s, k])
        return m.makespan >= load + p.margins(s, k)


def _chosen(model: Model, p: Parameters, plan: list[Placed]) -> Iterator[Variable]:
    start = {(step.i, step.j): step.start for step in plan}
    for i, j, h, g in model.pairs:
        if start.get((i, j), 0) < start.get((h, g), 0):
            yield model.Z[i, j, h, g]
    yield from shop_rules.neighbours(model, p, plan)


def _rows(shop: Shop) -> int:
    d = np.bincount(shop.arrays.option_machine[shop.arrays.option_time > 0])
    set_up = np.bincount(shop.arrays.option_machine[shop.arrays.rules.family > 0])
    return int(d @ (d - 1) + set_up @ set_up)


FORMULATION = Formulation("compact", _sequence, _chosen, _rows, breaks_symmetry=True)
