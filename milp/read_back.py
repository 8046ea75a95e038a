"""Read a solved Pyomo model as a schedule."""

import warnings
from collections import defaultdict
from fractions import Fraction
from heapq import merge
from typing import NamedTuple

from ..core.shop import Shop, make_shop
from ..core.timing import Timeline
from ..problem.checker import check
from ..problem.errors import DfjspWarning, InputError
from ..problem.instance import Instance
from ..problem.numbers import Exact, exact, plain
from ..problem.schedule import Schedule, Step
from .builder import Model

# A solver's times are good to about this many decimals.
_DECIMALS = 5
_NOISE = Fraction(1, 10**_DECIMALS)
# An overlap of more than this share of a tick means that the solver's tolerances failed.
_HARMLESS_SHARE = Fraction(1, 100)


class _Chosen(NamedTuple):
    start: Exact
    i: int
    j: int
    unit: str
    machine: str
    time: Exact
    option: int


def read_schedule(model: Model) -> Schedule:
    """The schedule in a solved model from `build_model`.

    Returns: A feasible `Schedule` with the model's start times, so that waiting which your
    constraints ask for stays. The solver's rounding is taken out: 35.999999 comes back as 36.
    Raises: `InputError` if the model is not from `build_model` or has not been solved.

    Examples:
        >>> from pyomo.environ import SolverFactory
        >>> model = dfjsp.build_model(dfjsp.read("table8-01"), "delivery_time")
        >>> outcome = SolverFactory("highs").solve(model, options={"mip_rel_gap": 0})
        >>> schedule = dfjsp.milp.read_schedule(model)
    """
    instance = getattr(model, "instance", None)
    if not isinstance(instance, Instance):
        raise InputError(
            "dfjsp.milp.read_schedule takes a model from build_model; "
            "dfjsp.read_schedule reads a file"
        )
    shop = make_shop(instance)
    chosen = list(merge(*_by_order(model, shop)))
    harmless = max(2 * _NOISE, shop.tick * _HARMLESS_SHARE)

    def harm(timed: tuple[Schedule, Fraction]) -> tuple[int, bool, int]:
        verdict = check(instance, timed[0])
        late = sum(delivery.late_by > 0 for delivery in verdict.deliveries)
        return len(verdict.violations), timed[1] > harmless, late

    # A start that is rounded up may push a later operation past a stop or a date.
    schedule, moved = min((_timed(shop, chosen, early) for early in (0, _NOISE)), key=harm)
    if moved > harmless:
        warnings.warn(
            f"the model's times overlap, so operations were delayed by up to {float(moved):g} and "
            "the schedule may not be optimal; shorten the horizon or tighten the tolerances",
            DfjspWarning,
            stacklevel=2,
        )
    return schedule


def _timed(shop: Shop, chosen: list[_Chosen], early: Exact) -> tuple[Schedule, Fraction]:
    """With each wait ended so much early and rounded. Also the longest delay against the model."""
    orders = shop.instance.orders
    ready = {i: exact(order.release) for i, order in enumerate(orders, 1)}
    timeline: Timeline[Exact] = Timeline(shop.own_rules)
    steps, moved = {}, Fraction(0)
    for wanted, i, j, unit, machine, time, option in chosen:
        start = timeline.start(option, time, ready[i])
        if wanted > start + _NOISE:
            start = max(start, round(Fraction(wanted - early), _DECIMALS))
        start = timeline.take(option, time, start)
        moved = max(moved, Fraction(start - wanted))
        ready[i] = start + time
        steps[i, j] = Step(orders[i - 1].name, j, unit, machine, plain(start), plain(ready[i]))
    return Schedule(tuple(steps[key] for key in sorted(steps))), moved


def _by_order(model: Model, shop: Shop) -> list[list[_Chosen]]:
    chosen = defaultdict(list)
    for (i, j, s, k), binary in model.Y.items():
        if (binary.value or 0) > 0.5:
            chosen[i].append((j, s, k))
    return [_order(model, shop, i, sorted(chosen[i])) for i in model.orders]


def _order(model: Model, shop: Shop, i: int, chosen: list[tuple[int, int, int]]) -> list[_Chosen]:
    instance, a = shop.instance, shop.arrays
    order = instance.orders[i - 1]
    unit = instance.units[chosen[0][1] - 1] if chosen else None
    route = next((route for route in order.routes if unit and route.unit == unit.name), None)
    expected = [(j, chosen[0][1]) for j in range(1, len(route.operations) + 1)] if route else None
    if unit is None or route is None or [(j, s) for j, s, _ in chosen] != expected:
        raise InputError(
            f"the model holds no machines for order {order.name!r}; "
            "solve it first, and check that the solver found a solution"
        )
    steps, first = [], a.first_operation[a.first_route[i - 1] + order.routes.index(route)]
    for (j, _, k), options in zip(chosen, route.operations, strict=True):
        machine = unit.machines[k - 1]
        place = [option.machine for option in options].index(machine)
        time, option = exact(options[place].time), int(a.first_option[first + j - 1]) + place
        start = Fraction(model.T[i, j].value or 0)
        steps.append(_Chosen(start, i, j, unit.name, machine, time, option))
    return steps
