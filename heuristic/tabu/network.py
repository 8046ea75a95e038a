"""What never changes in a search: the routes as chains of nodes, with times counted as costs."""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.costs import Peak
from ...core.shop import NEVER, Ints
from ...core.subproblem import Subproblem
from ...core.timing import Rules

# Numba indexes faster with numbers that cannot be negative.
Nodes = NDArray[np.uint32]


class Network(NamedTuple):
    """The nodes are the operations, then one for both ends of each route, then one for nothing.

    Attributes:
        before, after: An operation's neighbours on its route.
        release: By route.
        offset, deadline: By the node of a route.
        allowed: Whether an operation may move to the option.
        ceiling: No plan costs more. One that misses a deadline has this value plus its overrun.
    """

    before: Nodes
    after: Nodes
    release: Ints
    offset: Ints
    deadline: Ints
    first_option: Nodes
    option_operation: Nodes
    option_machine: Nodes
    option_time: Ints
    allowed: NDArray[np.bool_]
    ceiling: int


def applies(subproblem: Subproblem) -> bool:
    """Whether the goal is one maximum over the orders' ends, or only to meet the deadlines."""
    shop, costs, limits = subproblem
    if limits or costs.workload or costs.sums_ends or costs.route.any() or costs.option.any():
        return False
    return len(costs.peaks) == 1 and costs.peak_rate > 0 if costs.peaks else shop.has_deadlines


def _peak(subproblem: Subproblem) -> Peak:
    """Where only deadlines count, any peak serves."""
    shop, costs, _ = subproblem
    return costs.peaks[0] if costs.peaks else Peak(1, np.zeros(len(shop.routes), np.int64))


def make_network(subproblem: Subproblem) -> Network:
    shop, (rate, offset) = subproblem.shop, _peak(subproblem)
    a, count = shop.arrays, len(shop.arrays.operation_route)
    before, after = np.arange(count) - 1, np.arange(count) + 1
    routes = count + np.arange(len(offset))
    before[a.first_operation[:-1]] = after[a.first_operation[1:] - 1] = routes
    never = 2 * (shop.horizon + 1)
    deadline = np.where(a.route_deadline < NEVER, np.minimum(a.route_deadline, never) * rate, NEVER)
    return Network(
        before=before.astype(np.uint32),
        after=after.astype(np.uint32),
        release=a.release[a.route_order] * rate,
        offset=np.pad(offset, (count, 0)),
        deadline=np.pad(deadline, (count, 0)),
        first_option=a.first_option.astype(np.uint32),
        option_operation=a.option_operation.astype(np.uint32),
        option_machine=a.option_machine.astype(np.uint32),
        option_time=a.option_time * rate,
        allowed=np.ones(len(a.option_time), np.bool_),
        ceiling=int(never * rate + offset.max()),
    )


def scaled_rules(subproblem: Subproblem) -> Rules:
    """The set-ups and stops on the network's scale."""
    rules, rate = subproblem.shop.arrays.rules, _peak(subproblem).rate
    timed = ("setup", "stop_start", "stop_end")
    return rules._replace(**{name: getattr(rules, name) * rate for name in timed})
