"""Which enumeration completes a front, and how it shares the time with weighted sums.

The optima of those sums are spread along the front however early the search stops.
"""

from collections.abc import Iterator
from contextlib import suppress
from itertools import count
from time import monotonic

import numpy as np
from numpy.typing import NDArray

from ...core.costs import Costs, make_costs
from ...core.subproblem import Incumbent, Subproblem
from ...exact import lagrangian
from ...heuristic.dispatch import dispatch
from ...problem.goals import Linear
from ...problem.objectives import sense
from .archive import Archive, Space, just_better
from .assignments import by_orders, by_units
from .boxes import Solve, box_subproblem, by_boxes
from .labels import TooLarge

# A solve first gets this share of the time limit, within these seconds.
_SOLVE_SHARE = 0.02
_SOLVE_SECONDS = (0.05, 2.0)
# So few operations are enumerated sooner than a solver is loaded.
_TINY = 10
# Weights are whole and at least 1. A share of 0 becomes about one part in this many.
_RESOLUTION = 200


def by_structure(archive: Archive, solve: Solve, time_limit: float) -> Iterator[None]:
    """Take turns between completing the front and spreading points along it.

    Whichever has used less time goes next. The weighted sums start late, as small fronts are
    complete by then, and their time counts for more the longer they have found nothing new.
    """
    least, most = _SOLVE_SECONDS
    seconds = min(max(time_limit * _SOLVE_SHARE, least), most)
    samples = by_weights(archive, solve, seconds)
    steps = _completion(archive, solve, seconds)
    yield next(steps, None)  # Loads or compiles kernels, which is no sign of a large front.
    started, charged, misses = monotonic(), seconds, 0
    for _ in steps:
        yield
        while charged < (now := monotonic()) - started:
            misses = 0 if next(samples) else misses + 1
            # Once for the clock, which ran on, and at least once more for the other's turn.
            charged += (2 + misses) * (monotonic() - now)
            yield


def _completion(archive: Archive, solve: Solve, seconds: float) -> Iterator[None]:
    with suppress(TooLarge):
        if not (archive.space.is_timed or archive.space.is_peak.any()):
            yield from by_orders(archive)
        elif not _prefers_boxes(archive.space):
            yield from by_units(archive)
    if not archive.complete:
        yield from by_boxes(archive, solve, seconds)


def _prefers_boxes(space: Space) -> bool:
    """Whether the Lagrangian method can settle the boxes, and there is enough work to start it."""
    orders = space.shop.instance.orders
    if sum(max(len(route.operations) for route in order.routes) for order in orders) <= _TINY:
        return False
    return lagrangian.refusal(box_subproblem(space, space.floor[1:])) is None


def by_weights(archive: Archive, solve: Solve, seconds: float) -> Iterator[bool]:
    """Minimise one weighted sum after another. Yields whether each gave a new point."""
    space = archive.space
    for shares in _directions(len(space.names)):
        labels = archive.labels
        spans = np.ptp(labels.costs, axis=0) + 1.0
        weights = np.maximum(1, np.round(_RESOLUTION * shares * spans.max() / spans))
        costs = _weighted_sum(archive, weights)
        incumbent = Incumbent(Subproblem(space.shop, costs, space.limits))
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
