"""An instance as an FJSPLIB file, which holds one shop and only its times."""

from collections.abc import Iterator
from decimal import Decimal

from ...errors import InputError, listed, shown
from ...instance import Instance
from ...numbers import Number
from ...parts import Unit, later_fields_used, rules_used
from ...remarks import warn
from ...rows import VALUE_COLUMNS, cells_by_column


def fjsplib_text(instance: Instance) -> str:
    """The first unit that can make every order, with a warning about all that is dropped."""
    if fields := later_fields_used(instance.units, instance.orders):
        whose = "instance's" if rules_used(instance.units) else "orders'"
        raise InputError(
            f"FJSPLIB cannot hold the {whose} {listed(fields, 9)}; write JSON, CSV, TSV or xlsx"
        )
    unit = _complete_unit(instance)
    routes = [r for order in instance.orders for r in order.routes if r.unit == unit.name]
    numbers = {machine: number for number, machine in enumerate(unit.machines, 1)}
    operations = [options for route in routes for options in route.operations]
    flexibility = round(sum(map(len, operations)) / len(operations), 2)
    lines = [f"{len(routes)} {len(numbers)} {flexibility:g}"]
    for route in routes:
        words = [str(len(route.operations))]
        for options in route.operations:
            words.append(str(len(options)))
            words += (f"{numbers[option.machine]} {_digits(option.time)}" for option in options)
        lines.append(" ".join(words))
    if dropped := list(_dropped(instance, unit)):
        warn(f"FJSPLIB holds one shop and only its times, so this drops {'; '.join(dropped)}")
    if any(isinstance(option.time, float) for options in operations for option in options):
        warn("some times have decimals, which other readers of FJSPLIB may refuse")
    return "\n".join(lines) + "\n"


def _digits(time: Number) -> str:
    return f"{Decimal(repr(time)):f}"


def _complete_unit(instance: Instance) -> Unit:
    able = set.intersection(*({r.unit for r in order.routes} for order in instance.orders))
    for unit in instance.units:
        if unit.name in able:
            return unit
    raise InputError("FJSPLIB holds one shop, and no single unit can make every order")


def _dropped(instance: Instance, unit: Unit) -> Iterator[str]:
    if len(instance.units) > 1:
        yield f"every unit but {shown(unit.name)}"
    columns = cells_by_column(instance.orders)
    if values := [name for name in VALUE_COLUMNS if name != "time" and any(columns[name])]:
        yield ", ".join(values)
    orders = [order.name for order in instance.orders]
    numbered = (("O", orders), ("M", unit.machines), ("MU", [unit.name]))
    if any(name != f"{p}{n}" for p, names in numbered for n, name in enumerate(names, 1)):
        yield "the names"
