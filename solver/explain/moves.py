"""The best move of one operation, or of one whole order, in a plan.

A plan is a row of random keys whose priorities are its start times. So a move changes a few keys,
every row is a plan, and the GA's kernel values many at once.
"""

from collections.abc import Iterator, Sequence
from itertools import pairwise
from typing import NamedTuple

import numpy as np

from ...core.budget import Budget
from ...core.plan import Plan, plan_routes, start_ticks
from ...core.shop import Ints
from ...heuristic.ga.encoding import encode, genes_of
from ...heuristic.ga.keys import KeyDecoder
from ...heuristic.selectors.matrix import Floats
from ...problem.goals import Goal, Lexicographic, Linear, Single, goal_objectives
from ...problem.instance import Instance
from ...problem.numbers import Exact, exact
from ...problem.objectives import Objectives, sense
from ...problem.result import Stage

# An operation is tried at this many places on each machine at most, and an order at as many times.
_PLACES = 24
# Sums in floating point that differ by less than this share are equal.
_NOISE = 1e-12


class Move(NamedTuple):
    """A plan, with the order that has moved, and the operation's number if only one has."""

    plan: Plan
    order: str | None = None
    operation: int | None = None


class Neighbourhood:
    """Moves that keep the deadlines. `optima` are the stages of a lexicographic goal."""

    def __init__(self, instance: Instance, goal: Goal, optima: Sequence[Stage]) -> None:
        self.goal, names = goal, goal_objectives(goal)
        self._decoder = KeyDecoder(encode(instance, names))
        self.shop = self._decoder.encoding.shop
        stages = map(Single, goal.objectives) if isinstance(goal, Lexicographic) else [goal]
        self._stages: list[Linear] = [stage.linear(instance) for stage in stages]
        factors = [[float(stage.factors.get(name, 0)) for name in names] for stage in self._stages]
        self._factors = np.array(factors).T
        # Within a stage's allowed loss, one total is as good as another.
        self._enough: list[Exact | float] = [-np.inf] * len(self._stages)
        for number, stage in enumerate(optima[:-1]):
            assert isinstance(goal, Lexicographic)
            if loss := goal.allowed_loss(stage.objective, stage.value):
                self._enough[number] = sense(stage.objective) * exact(stage.value) + loss

    def is_better(self, totals: Objectives, than: Objectives) -> bool:
        """By the checker's totals."""
        stages = list(zip(self._stages, self._enough, strict=True))
        new, old = ([max(s.at(each), enough) for s, enough in stages] for each in (totals, than))
        return new < old

    def best(self, plan: Plan, budget: Budget) -> Move | None:
        """The move that gains most among those tried in time. Of two that tie, the smaller."""
        starts = start_ticks(self.shop, plan)
        # Half of the span is left for an order that goes behind all others.
        self._tick = 0.5 / (1 + int((starts + self.shop.arrays.option_time[plan]).max()))
        self._plan, self._times = plan, starts * self._tick
        best = row = np.zeros(self._decoder.size)
        self._decoder.choose(row, plan)
        row[self._priorities(plan)] = self._times
        moved = None
        for candidate, order, operation in self._candidates(row, budget):
            if self._least(np.stack([best, candidate])):
                best, moved = candidate, (order, operation)
        return None if moved is None else Move(self._decoder.plan(best), *moved)

    def _candidates(self, row: Floats, budget: Budget) -> Iterator[tuple[Floats, str, int | None]]:
        a, orders = self.shop.arrays, self.shop.instance.orders
        owners = a.route_order[plan_routes(self.shop, self._plan)]
        wholes = []
        for order in np.random.default_rng(budget.seed).permutation(len(orders)).tolist():
            if budget.expired:
                break
            own, name = np.sort(self._plan[owners == order]), orders[order].name
            for place in range(len(own)):
                yield self._with_operation_moved(row, own, place)[0], name, place + 1
            for route in range(*a.first_route[order : order + 2]):
                wholes.append((self._with_order_moved(row, route, own, owners != order), name))
                wholes = [wholes[self._least(np.stack([each for each, _ in wholes]))]]
        yield from ((whole, name, None) for whole, name in wholes)

    def _with_operation_moved(self, row: Floats, own: Ints, place: int) -> tuple[Floats, int]:
        """The best machine and turn for one of an order's options, between its two neighbours."""
        a, columns = self.shop.arrays, self._priorities(own)
        earliest = row[columns[place - 1]] if place else 0.0
        latest = row[columns[place + 1]] if place + 1 < len(own) else 1.0
        operation = a.option_operation[own[place]]
        blocks, options = [row[None]], [own[place]]
        for option in range(*a.first_option[operation : operation + 2]):
            queue = self._times[a.option_machine[self._plan] == a.option_machine[option]]
            turns = np.clip(np.append(queue - self._tick / 2, latest), earliest, latest)
            block = np.tile(row, (len(turns := _some(turns)), 1))
            self._decoder.choose(block[0], np.array([option]))
            block[1:] = block[0]
            block[:, columns[place]] = turns
            blocks.append(block)
            options += [option] * len(turns)
        least = self._least(rows := np.concatenate(blocks))
        return rows[least], options[least]

    def _with_order_moved(self, row: Floats, route: int, own: Ints, others: Ints) -> Floats:
        """The order on this route, from its best time on, and then each operation at its best."""
        a = self.shop.arrays
        if route != plan_routes(self.shop, own)[0]:
            spans = a.first_option[a.first_operation[route] : a.first_operation[route + 1] + 1]
            own = np.array([i + a.option_time[i:j].argmin() for i, j in pairwise(spans)])
        own, row = own.copy(), row.copy()
        self._decoder.choose(row, own)
        is_there = a.route_unit[plan_routes(self.shop, self._plan)] == a.route_unit[route]
        begins = _some(np.append(self._times[others & is_there] - self._tick / 2, 0.5))
        after = (np.cumsum(a.option_time[own]) - a.option_time[own]) * self._tick
        rows = np.tile(row, (len(begins), 1))
        rows[:, self._priorities(own)] = np.clip(begins[:, None] + after, 0, 1)
        row = rows[self._least(rows)]
        for place in range(len(own)):
            row, own[place] = self._with_operation_moved(row, own, place)
        return row

    def _priorities(self, options: Ints) -> Ints:
        return self._decoder.priority_keys + genes_of(self._decoder.encoding, options)

    def _least(self, rows: Floats) -> int:
        """The first of the rows that overrun the deadlines least, and then do best by the goal."""
        totals, within = self._decoder.totals(rows), np.arange(len(rows))
        stages = np.maximum(totals[:, :-1] @ self._factors, np.array(self._enough, float))
        for column in (totals[:, -1], *stages.T):
            least = column[within].min()
            within = within[column[within] <= least + _NOISE * abs(least)]
        return int(within[0])


def _some(times: Floats) -> Floats:
    """The distinct times, or as many as are tried, spread evenly."""
    times = np.unique(times)
    return np.unique(times[np.linspace(0, len(times) - 1, _PLACES).round().astype(int)])
