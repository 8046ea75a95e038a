"""One round of a population, from random plans to ones that are nearly alike."""

from collections.abc import Iterator
from time import monotonic

import numpy as np

from ...core.plan import Plan, start_ticks
from ...core.shop import Shop
from ...core.subproblem import Incumbent
from .annealer import Annealer
from .annealing import Heat
from .population import Population, admit, empty_population

_SIZE = 30
# A child's steps for each operation. It needs more where rules keep it from being justified.
_STEPS, _STEPS_WITH_RULES, _JUSTIFICATIONS = 1, 4, 5
# Its temperatures, as shares of what an operation typically costs.
_HOT, _COLD = 0.6, 0.15
# How many typical times the members' operations lie apart, at the start of a round and at its end.
_FAR, _NEAR = 1.5, 0.02
_SHARE_OF_TIME = 0.97


def breed(
    incumbent: Incumbent, annealer: Annealer, heat: Heat, length: float, deadline: float
) -> Iterator[bool]:
    """Take `length` steps per operation, or fewer to end in time. Pause after each kernel call.

    The heat's temperature is what a typical operation costs. A better plan from elsewhere joins in
    the second half.
    """
    shop, plan = incumbent.subproblem.shop, incumbent.plan
    assert plan is not None
    people = empty_population(shop.arrays, _SIZE, max(1.0, shop.arrays.option_time[plan].mean()))
    _describe(shop, people, -2, plan)
    heat = heat._replace(temperature=heat.temperature * _HOT, cooling=_COLD / _HOT)
    each = _STEPS if annealer.rows.is_plain else _STEPS_WITH_RULES
    steps = each * len(plan)
    heat = heat._replace(period=steps // _JUSTIFICATIONS + 1 if annealer.rows.is_plain else 0)
    children, began, bred, done = annealer.steps_per_call // steps + 1, monotonic(), 0, 0.0
    while done < 1:
        distance = _NEAR + _FAR * (1 - done)
        annealer.breed(people, heat, steps, children, distance)
        best, plan = int(people.cost.argmin()), incumbent.plan
        if people.cost[best] < incumbent.cost:
            taken = np.flatnonzero(people.option[best] >= 0)
            in_sequence = taken[np.argsort(people.middle[best, taken], kind="stable")]
            incumbent.offer(people.option[best, in_sequence])
        elif done > 0.5 and incumbent.cost < people.cost[best] and plan is not None:
            _describe(shop, people, -1, plan)
            admit(people, incumbent.subproblem.costs.of(shop, plan), distance)
        yield True
        bred += children
        seconds = max(_SHARE_OF_TIME * (deadline - began), 1e-9)
        done = max(bred * each / length, (monotonic() - began) / seconds)


def _describe(shop: Shop, people: Population, member: int, plan: Plan) -> None:
    operations, times = shop.arrays.option_operation[plan], shop.arrays.option_time[plan]
    people.option[member] = -1
    people.option[member, operations] = plan
    people.middle[member, operations] = start_ticks(shop, plan) + times / 2
