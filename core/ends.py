"""What it costs that an order ends when it does. The cost never falls as the end gets later."""

from typing import NamedTuple

import numpy as np

from .kernel import inner
from .shop import Ints


class EndCosts(NamedTuple):
    """By route, the cost of ending at tick t, with no number below 0:

        rate * t + max(0, tardy * t - allowance) + (late if t > due else 0)

    The routes of one order differ only in `allowance` and `due`, through their transport.
    """

    rate: Ints
    tardy: Ints
    allowance: Ints
    late: Ints
    due: Ints

    def at(self, routes: Ints | slice | int, ends: Ints) -> Ints:
        """The costs of these ends of these routes."""
        return self.rate[routes] * ends + self.for_lateness(routes, ends)

    def for_lateness(self, routes: Ints | slice | int, ends: Ints) -> Ints:
        """The part of those costs that is not linear."""
        tardiness = np.maximum(self.tardy[routes] * ends - self.allowance[routes], 0)
        return np.asarray(tardiness + self.late[routes] * (ends > self.due[routes]))


@inner
def lateness_cost(costs: EndCosts, route: int, end: int) -> int:
    """`EndCosts.for_lateness`, for kernels."""
    at = np.uint64(route)
    tardiness = max(0, costs.tardy[at] * end - costs.allowance[at])
    return int(tardiness + (costs.late[at] if end > costs.due[at] else 0))


@inner
def end_cost(costs: EndCosts, route: int, end: int) -> int:
    """`EndCosts.at`, for kernels."""
    return int(costs.rate[np.uint64(route)] * end + lateness_cost(costs, route, end))
