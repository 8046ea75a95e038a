"""A target for the cost of the last order is a deadline for every route."""

import numpy as np

from ...core.shop import Ints
from ...core.subproblem import NO_PLAN, Incumbent, Subproblem


def last_ends(subproblem: Subproblem, target: int) -> Ints:
    """By route, the last tick at which it ends in any plan that costs at most the target."""
    shop, costs, _ = subproblem
    ends = np.minimum(shop.arrays.route_deadline, shop.horizon)
    for rate, offset in costs.peaks:
        if rate:
            ends = np.minimum(ends, np.maximum((target - offset) // rate, -1))
    return ends


def bound_past(subproblem: Subproblem, target: int, ticks: int = 1) -> int:
    """The least cost, if no plan ends each route within the slot of its `last_ends`."""
    too_late = (last_ends(subproblem, target) // ticks + 1) * ticks
    routes = np.flatnonzero(too_late <= last_ends(subproblem, NO_PLAN))
    if not len(routes):
        return NO_PLAN
    costs = [rate * too_late[routes] + offset[routes] for rate, offset in subproblem.costs.peaks]
    return max(target + 1, int(np.max(costs, axis=0).min()))


class Ladder:
    """Which target to refute next: ever further above the bound, and back after a failure."""

    def __init__(self, incumbent: Incumbent) -> None:
        self._incumbent = incumbent
        self._stride = self._tick = max(1, incumbent.subproblem.costs.peak_rate)
        self._failed = NO_PLAN

    @property
    def target(self) -> int:
        """At least the bound, and below the cutoff."""
        bound = self._incumbent.bound
        target = min(bound + self._stride, self._incumbent.cutoff) - 1
        if self._failed >= bound:
            target = min(target, (bound + self._failed - 1) // 2)
        return max(bound, target)

    def climbed(self, by: int, easily: bool) -> None:
        """A refuted target has raised the bound by so much."""
        self._stride = max(self._tick, 2 * by if easily else by // 2)

    def slipped(self, target: int) -> None:
        """This one was not."""
        self._failed = target
