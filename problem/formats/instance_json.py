"""An instance as a JSON document."""

from collections.abc import Callable, Mapping
from functools import cache, partial
from typing import Any, TypeVar

from msgspec import Struct, structs

from ..errors import Faults, InputError, refuse, shown
from ..format_names import INSTANCE_FORMAT, INSTANCE_FORMATS, check_version, instance_format
from ..instance import Instance
from ..parts import (
    ORDER_VALUES,
    ROUTE_VALUES,
    SHOP_RULES,
    Option,
    Order,
    Route,
    Unit,
    due_values_used,
    rules_used,
)
from .files import unknown_field

T = TypeVar("T")


def instance_to_dict(instance: Instance) -> dict[str, Any]:
    """The instance as the lists and dicts of its JSON file."""
    return {
        "format": instance_format(instance.units, instance.orders),
        "name": instance.name,
        "units": list(map(_unit_to_dict, instance.units)),
        "orders": list(map(_order_to_dict, instance.orders)),
    }


def _unit_to_dict(unit: Unit) -> dict[str, Any]:
    rules = {field: list(map(structs.asdict, getattr(unit, field))) for field in rules_used([unit])}
    return {"name": unit.name, "machines": list(unit.machines), **rules}


def _option_to_dict(option: Option) -> dict[str, Any]:
    fields = structs.asdict(option)
    if option.family is None:
        del fields["family"]
    return fields


def _order_to_dict(order: Order) -> dict[str, Any]:
    values = {field: getattr(order, field) for field in (*ORDER_VALUES, *due_values_used([order]))}
    if order.family is not None:
        values["family"] = order.family
    return {"name": order.name, **values, "routes": list(map(_route_to_dict, order.routes))}


def _route_to_dict(route: Route) -> dict[str, Any]:
    return {
        "unit": route.unit,
        **{field: getattr(route, field) for field in ROUTE_VALUES},
        "operations": [list(map(_option_to_dict, options)) for options in route.operations],
    }


def instance_from_dict(document: object, name: str = "instance") -> Instance:
    """The instance in a JSON document; `name` serves if the document gives none."""
    if not isinstance(document, Mapping):
        raise InputError(f"expected an object with units and orders, not {shown(document)}")
    fields = {"name": name, **document}
    check_version(fields.pop("format", INSTANCE_FORMAT), *INSTANCE_FORMATS)
    fields.pop("$schema", None)
    return _Parser().instance(fields)


@cache
def _required(kind: type[Struct]) -> frozenset[str]:
    return frozenset(field.name for field in structs.fields(kind) if field.required)


def _label(value: object, key: str, position: int) -> str:
    name = value.get(key) if isinstance(value, Mapping) else None
    return shown(name) if isinstance(name, str) else f"number {position}"


class _Parser:
    """Checks the document's shape, noting each fault and going on. `Instance` checks the values."""

    def __init__(self) -> None:
        self.faults = Faults()

    def instance(self, document: Mapping[str, Any]) -> Instance:
        fields = self.fields(Instance, document, "the instance")
        fields["units"] = self.each(self.unit, fields["units"], "units")
        fields["orders"] = self.each(self.order, fields["orders"], "orders")
        refuse(self.faults)
        return Instance(**fields)

    def unit(self, position: int, value: object) -> Unit:
        place = f"unit {_label(value, 'name', position)}"
        fields = self.fields(Unit, value, place)
        machines = self.each(lambda _, name: name, fields["machines"], f"{place}: machines")
        rules = {
            field: self.each(
                partial(self.rule, kind, f"{place}, {field}"), given, f"{place}: {field}"
            )
            for field, kind in SHOP_RULES.items()
            if (given := fields.get(field)) is not None
        }
        return Unit(fields["name"], machines, **rules)

    def rule(self, kind: type[Struct], place: str, position: int, value: Any) -> Any:
        try:
            return kind(**value)
        except TypeError:
            return kind(**self.fields(kind, value, f"{place} number {position}"))

    def order(self, position: int, value: object) -> Order:
        place = f"order {_label(value, 'name', position)}"
        fields = self.fields(Order, value, place)
        fields["routes"] = self.each(
            lambda n, route: self.route(route, f"{place}, unit {_label(route, 'unit', n)}"),
            fields["routes"],
            f"{place}: routes",
        )
        return Order(**fields)

    def route(self, value: object, place: str) -> Route:
        fields = self.fields(Route, value, place)
        fields["operations"] = self.each(
            lambda number, options: self.operation(options, f"{place}, operation {number}"),
            fields["operations"],
            f"{place}: operations",
        )
        return Route(**fields)

    def operation(self, value: object, place: str) -> tuple[Option, ...]:
        def option(_: int, fields: Any) -> Option:
            try:
                return Option(**fields)
            except TypeError:
                return Option(**self.fields(Option, fields, place))

        return self.each(option, value, f"{place}: the eligible machines")

    def each(self, parse: Callable[[int, Any], T], items: object, place: str) -> tuple[T, ...]:
        if not isinstance(items, list | tuple):
            self.faults.add(f"{place} must be a list, not {shown(items)}")
            return ()
        return tuple([parse(position, item) for position, item in enumerate(items, 1)])

    def fields(self, kind: type[Struct], value: object, place: str) -> dict[str, Any]:
        """The known fields of an object, with a stand-in for each that is missing."""
        known = kind.__struct_fields__
        fields: dict[str, Any] = dict.fromkeys(_required(kind), ())
        if not isinstance(value, Mapping):
            self.faults.add(f"{place}: expected an object with {known[0]!r}, not {shown(value)}")
            return fields
        for name, content in value.items():
            if name in known:
                fields[name] = content
            else:
                top = ("format",) if kind is Instance else ()
                self.faults.add(f"{place}: {unknown_field(name, (*known, *top))}")
        for name in sorted(_required(kind).difference(value)):
            self.faults.add(f"{place}: the field {name!r} is missing")
        return fields
