"""Read a solved Pyomo model as a schedule."""

import warnings
from collections import defaultdict
from fractions import Fraction
from heapq import merge
from typing import NamedTuple

from ..core.shop import Shop, make_shop
from ..core.timing import Timeline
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
    ready = {i: exact(order.release) for i, order in enumerate(instance.orders, 1)}
    shop = make_shop(instance)
    timeline: Timeline[Exact] = Timeline(shop.own_rules)
    steps, moved = {}, Fraction(0)
    for wanted, i, j, unit, machine, time, option in merge(*_by_order(model, shop)):
        start = timeline.start(option, time, ready[i])
        if wanted > start + _NOISE:
            start = round(Fraction(wanted), _DECIMALS)
            # Noise must not push an operation that ends right at a stop past that stop.
            if timeline.start(option, time, start) > start:
                start = timeline.start(option, time, ready[i])
        start = timeline.take(option, time, start)
        moved = max(moved, Fraction(start - wanted))
        ready[i] = start + time
        name = instance.orders[i - 1].name
        steps[i, j] = Step(name, j, unit, machine, plain(start), plain(ready[i]))
    if moved > max(2 * _NOISE, shop.tick * _HARMLESS_SHARE):
        warnings.warn(
            f"the model's times overlap, so operations were delayed by up to {float(moved):g} and "
            "the schedule may not be optimal; shorten the horizon or tighten the tolerances",
            DfjspWarning,
            stacklevel=2,
        )
    return Schedule(tuple(steps[key] for key in sorted(steps)))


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
