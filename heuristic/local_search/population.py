"""Good plans that keep their distance from each other, and new ones that lie between two of them.

Which orders go first decides most of a sum, and annealing seldom changes that. So the plans must
differ widely at first, and less and less as a round goes on.
"""

from typing import NamedTuple

import numpy as np
from numpy.typing import NDArray

from ...core.kernel import inner
from ...core.randomness import below, uniform
from ...core.shop import NEVER, Arrays, Ints
from ...core.timing import earliest_start
from .lists import CostRows, Lists, Work

# The costs of a place that has never been taken, and of a member that a better one came near.
EMPTY, _DISPLACED = 2**62, 2**62 - 1
# The share of children that have one parent, and by how many operations' times an order moves.
_MUTANTS, _SHIFT = 0.5, 5.0
# How far an order's own place between two parents strays from that of the others.
_STRAY = 0.6
# An operation that one plan has and the other lacks counts as this many operations' times apart.
_ELSEWHERE = 4.0


class Population(NamedTuple):
    """By member and operation. The last member is the child at hand, and the one before a model.

    Attributes:
        option: It is -1 on a route that is not taken.
        middle: Of the operation's time.
        cost: By member, or `EMPTY`.
        typical_time: Of an operation.
    """

    option: Ints
    middle: NDArray[np.float64]
    cost: Ints
    typical_time: float


def empty_population(a: Arrays, size: int, typical_time: float) -> Population:
    shape = size + 2, len(a.operation_route)
    return Population(np.full(shape, -1), np.zeros(shape), np.full(size, EMPTY), typical_time)


@inner
def _normal(work: Work) -> float:
    return 2 * (uniform(work.random) + uniform(work.random) + uniform(work.random) - 1.5)


@inner
def _route(a: Arrays, people: Population, member: int, order: int) -> int:
    route = a.first_route[order]
    while people.option[member, a.first_operation[route]] < 0:
        route += 1
    return int(route)


@inner
def _end(a: Arrays, people: Population, lists: Lists, order: int) -> float:
    return float(people.middle[-1, a.first_operation[lists.route[order] + 1] - 1])


@inner
def _shift(a: Arrays, people: Population, lists: Lists, order: int, by: float) -> None:
    route = lists.route[order]
    for operation in range(a.first_operation[route], a.first_operation[route + 1]):
        people.middle[-1, operation] += by


@inner
def breed(a: Arrays, rows: CostRows, people: Population, lists: Lists, work: Work) -> None:
    """Put a child into the lists: of two members, of one, or of the model until all are there."""
    size, orders = len(people.cost), len(lists.route)
    first, second = below(work.random, size), below(work.random, size)
    is_new = people.cost[-1] == EMPTY
    if is_new:
        first = second = size
    elif uniform(work.random) < _MUTANTS:
        second = first
    share = 0.3 + 0.4 * uniform(work.random)
    for order in range(orders):
        own = min(max(share + _STRAY * _normal(work), 0.0), 1.0)
        route, other = _route(a, people, first, order), _route(a, people, second, order)
        if route != other:
            route, own = (other, 1.0) if uniform(work.random) < own else (route, 0.0)
        lists.route[order] = route
        for operation in range(a.first_operation[route], a.first_operation[route + 1]):
            parent = second if uniform(work.random) < own else first
            people.option[-1, operation] = people.option[parent, operation]
            middle = people.middle[first, operation]
            middle += own * (people.middle[second, operation] - middle)
            people.middle[-1, operation] = middle
    if is_new:
        _rank_anew(a, rows, people, lists, work)
    elif first == second:
        _mutate(a, people, lists, work)
    for unit in range(len(lists.length)):
        _dispatch(a, people, lists, work, unit)


@inner
def _rank_anew(a: Arrays, rows: CostRows, people: Population, lists: Lists, work: Work) -> None:
    """Short and urgent orders go first, more or less."""
    most = 1
    for urgency in rows.urgency:
        most = max(most, urgency)
    for order, route in enumerate(lists.route):
        time = 0.0
        for operation in range(a.first_operation[route], a.first_operation[route + 1]):
            time += a.option_time[people.option[-1, operation]]
            people.middle[-1, operation] = time
        rank = time * most / max(rows.urgency[order], 0.01 * most) * np.exp(0.3 * _normal(work))
        _shift(a, people, lists, order, max(a.release[order], rows.ends.due[route] - time) + rank)


@inner
def _mutate(a: Arrays, people: Population, lists: Lists, work: Work) -> None:
    """Move an order in time. Half of the time, the order that ended there takes its place."""
    order = below(work.random, len(lists.route))
    by, end = _SHIFT * people.typical_time * _normal(work), _end(a, people, lists, order)
    if uniform(work.random) < 0.5:
        partner, nearest = order, np.inf
        for other, route in enumerate(lists.route):
            distance = abs(_end(a, people, lists, other) - end - by)
            is_beside = other != order and a.route_unit[route] == a.route_unit[lists.route[order]]
            if is_beside and distance < nearest:
                partner, nearest = other, distance
        by = _end(a, people, lists, partner) - end
        _shift(a, people, lists, partner, -by)
    _shift(a, people, lists, order, by)


@inner
def _dispatch(a: Arrays, people: Population, lists: Lists, work: Work, unit: int) -> None:
    """Giffler and Thompson's rule, which leaves no needless gap, with times as priorities."""
    count, lists.length[unit], upcoming, starts = 0, 0, work.spare, work.soonest
    for machine in range(a.first_machine[unit], a.first_machine[unit + 1]):
        work.free[machine] = work.last[machine] = 0
    for route in lists.route:
        if a.route_unit[route] == unit:
            upcoming[count] = people.option[-1, a.first_operation[route]]
            count += 1
    while count:
        first_end, chosen = NEVER, 0
        for i in range(count):
            option = upcoming[i]
            machine, time = a.option_machine[option], a.option_time[option]
            ready, free = work.ready[work.option_order[option]], work.free[machine]
            starts[i] = earliest_start(a.rules, option, time, ready, free, work.last[machine])
            if starts[i] + time < first_end:
                first_end, chosen = starts[i] + time, i
        machine = a.option_machine[upcoming[chosen]]
        for i in range(count):
            if a.option_machine[upcoming[i]] == machine and starts[i] < first_end:
                own, rival = a.option_operation[upcoming[i]], a.option_operation[upcoming[chosen]]
                chosen = i if people.middle[-1, own] < people.middle[-1, rival] else chosen
        option = upcoming[chosen]
        order, end = work.option_order[option], starts[chosen] + a.option_time[option]
        lists.options[lists.begin[unit] + lists.length[unit]] = option
        lists.length[unit] += 1
        if a.option_time[option]:
            work.free[machine], work.last[machine] = end, a.rules.family[option]
        if work.option_last[option]:
            count -= 1
            work.ready[order], upcoming[chosen] = a.release[order], upcoming[count]
        else:
            work.ready[order] = end
            upcoming[chosen] = people.option[-1, a.option_operation[option] + 1]


@inner
def describe(a: Arrays, people: Population, member: int, lists: Lists, starts: Ints) -> None:
    """Make a member of the lists."""
    for operation in range(people.option.shape[1]):
        people.option[member, operation] = -1
    for unit, begin in enumerate(lists.begin):
        for entry in range(begin, begin + lists.length[unit]):
            option = lists.options[entry]
            people.option[member, a.option_operation[option]] = option
            middle = starts[entry] + a.option_time[option] / 2
            people.middle[member, a.option_operation[option]] = middle


@inner
def _is_near(people: Population, member: int, distance: float) -> bool:
    """Whether the child's operations are on average less than so many typical times from its."""
    total, count = 0.0, 0
    for operation in range(people.option.shape[1]):
        if people.option[-1, operation] >= 0:
            apart = abs(people.middle[-1, operation] - people.middle[member, operation])
            is_shared = people.option[member, operation] >= 0
            total += apart if is_shared else _ELSEWHERE * people.typical_time
            count += 1
    return total < distance * people.typical_time * count


@inner
def admit(people: Population, cost: int, distance: float) -> None:
    """The child replaces all members near it unless one is better, or else the worst of all."""
    worst, is_full = 0, people.cost[-1] < EMPTY
    for member, own in enumerate(people.cost):
        if is_full and own < cost and _is_near(people, member, distance):
            return
    for member in range(len(people.cost)):
        if is_full and cost <= people.cost[member] and _is_near(people, member, distance):
            people.cost[member] = _DISPLACED
        if people.cost[member] > people.cost[worst]:
            worst = member
    if cost <= people.cost[worst]:
        people.cost[worst] = cost
        for operation in range(people.option.shape[1]):
            people.option[worst, operation] = people.option[-1, operation]
            people.middle[worst, operation] = people.middle[-1, operation]
