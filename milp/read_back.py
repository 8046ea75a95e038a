"""Read a solved Pyomo model as a schedule."""

import warnings
from collections import defaultdict
from fractions import Fraction
from heapq import merge
from typing import NamedTuple

from ..core.shop import make_shop
from ..core.timing import earliest_start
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
    free: dict[tuple[str, str], Exact] = defaultdict(int)
    steps, moved = {}, Fraction(0)
    for wanted, i, j, unit, machine, time in merge(*_by_order(model, instance)):
        start = earliest_start(ready[i], free[unit, machine], time)
        if wanted > start + _NOISE:
            start = round(Fraction(wanted), _DECIMALS)
        moved = max(moved, Fraction(start - wanted))
        ready[i] = start + time
        if time:
            free[unit, machine] = ready[i]
        name = instance.orders[i - 1].name
        steps[i, j] = Step(name, j, unit, machine, plain(start), plain(ready[i]))
    if moved > max(2 * _NOISE, make_shop(instance).tick * _HARMLESS_SHARE):
        warnings.warn(
            f"the model's times overlap, so operations were delayed by up to {float(moved):g} and "
            "the schedule may not be optimal; shorten the horizon or tighten the tolerances",
            DfjspWarning,
            stacklevel=2,
        )
    return Schedule(tuple(steps[key] for key in sorted(steps)))


def _by_order(model: Model, instance: Instance) -> list[list[_Chosen]]:
    chosen = defaultdict(list)
    for (i, j, s, k), binary in model.Y.items():
        if (binary.value or 0) > 0.5:
            chosen[i].append((j, s, k))
    return [_order(model, instance, i, sorted(chosen[i])) for i in model.orders]


def _order(
    model: Model, instance: Instance, i: int, chosen: list[tuple[int, int, int]]
) -> list[_Chosen]:
    order = instance.orders[i - 1]
    unit = instance.units[chosen[0][1] - 1] if chosen else None
    route = next((route for route in order.routes if unit and route.unit == unit.name), None)
    expected = [(j, chosen[0][1]) for j in range(1, len(route.operations) + 1)] if route else None
    if unit is None or route is None or [(j, s) for j, s, _ in chosen] != expected:
        raise InputError(
            f"the model holds no machines for order {order.name!r}; "
            "solve it first, and check that the solver found a solution"
        )
    steps = []
    for (j, _, k), options in zip(chosen, route.operations, strict=True):
        machine = unit.machines[k - 1]
        time = next(exact(option.time) for option in options if option.machine == machine)
        start = Fraction(model.T[i, j].value or 0)
        steps.append(_Chosen(start, i, j, unit.name, machine, time))
    return steps
