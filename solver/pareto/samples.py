"""Weighted sums, whose optima are spread along the front however early the search stops."""

from collections.abc import Iterator
from itertools import count

import numpy as np
from numpy.typing import NDArray

from ...core.costs import Costs, make_costs
from ...core.subproblem import Incumbent, Subproblem
from ...heuristic.dispatch import dispatch
from ...problem.goals import Linear
from ...problem.objectives import sense
from .archive import Archive, just_better
from .boxes import Solve

# Weights are whole and at least 1. A share of 0 becomes about one part in this many.
_RESOLUTION = 200


def by_weights(archive: Archive, solve: Solve, seconds: float) -> Iterator[bool]:
    """Minimise one weighted sum after another. Yields whether each gave a new point."""
    space = archive.space
    for shares in _directions(len(space.names)):
        labels = archive.labels
        spans = np.ptp(labels.costs, axis=0) + 1.0
        weights = np.maximum(1, np.round(_RESOLUTION * shares * spans.max() / spans))
        costs = _weighted_sum(archive, weights)
        incumbent = Incumbent(Subproblem(space.shop, costs))
        incumbent.offer(labels.plan(int((labels.costs @ weights).argmin())))
        incumbent.offer(dispatch(space.shop, costs))
        solve(incumbent, seconds)
        assert incumbent.plan is not None
        is_new = archive.learn(incumbent)
        if costs.exact and incumbent.bound >= incumbent.cost:
            # All weights are positive, so a plan that dominated this one would have a lower sum.
            archive.rule_out(just_better(space.label(incumbent.plan).costs[0]))
        yield is_new


def _weighted_sum(archive: Archive, weights: NDArray[np.float64]) -> Costs:
    space = archive.space
    factors = {
        name: sense(name) * int(weight) / column.unit
        for name, weight, column in zip(space.names, weights, space.columns, strict=True)
    }
    return make_costs(space.shop, Linear(factors))


def _directions(columns: int) -> Iterator[NDArray[np.float64]]:
    """Shares that add up to 1: the centre, the corners, then a sequence that fills in evenly."""
    yield np.full(columns, 1 / columns)
    yield from np.eye(columns)
    steps = np.sqrt([2, 3, 5, 7][: columns - 1])
    for n in count(1):
        yield np.diff([0, *np.sort((0.5 + n * steps) % 1), 1])
