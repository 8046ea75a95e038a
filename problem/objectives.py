"""The objectives, each as the terms that it adds up. Methods read these terms, never names."""

from collections.abc import Callable, Iterable
from itertools import starmap
from typing import Any, Final, Literal, NamedTuple

from msgspec import Struct, structs

from .display import Table
from .errors import InputError, suggestion
from .instance import Instance
from .numbers import Exact, Number, exact
from .parts import Option, Order, Route

_Pick = Callable[[Iterable[Exact]], Exact]


class Objective(NamedTuple):
    """A total of up to three kinds of term. One with ends is minimised; a `max` stands alone.

    Attributes:
        ends: Whether it counts the `sum` or the `max` of the times at which the orders end.
        route: What an order adds by taking a route.
        option: What an operation adds by taking a machine.
        sense: The factor that turns it into a total to minimise.
    """

    ends: Literal["sum", "max"] | None = None
    route: Callable[[Order, Route], Exact] | None = None
    option: Callable[[Option], Exact] | None = None
    sense: int = 1

    def numbers(self, instance: Instance) -> set[Exact]:
        """The sizes of the instance's numbers that can enter the total, 0 aside."""
        routes = [(order, route) for order in instance.orders for route in order.routes]
        options = [option for _, route in routes for each in route.operations for option in each]
        found: set[Exact] = set()
        if self.ends:
            times = {option.time for option in options} | {order.release for order, _ in routes}
            found.update(map(exact, times))
        found.update(starmap(self.route, routes) if self.route else ())
        found.update(map(self.option, options) if self.option else ())
        return {max(number, -number) for number in found if number}


OBJECTIVES: Final = {
    "delivery_time": Objective("sum", route=lambda order, route: exact(route.transport_time)),
    "transport_cost": Objective(route=lambda order, route: exact(route.transport_cost)),
    "production_cost": Objective(option=lambda option: exact(option.cost)),
    "pollution": Objective(route=lambda order, route: exact(route.pollution)),
    "quality": Objective(route=lambda order, route: exact(route.quality), sense=-1),
    "makespan": Objective("max"),
}
PAPER_OBJECTIVES: Final = tuple(OBJECTIVES)[:5]
# These depend on the sequence of operations; the others only on units and machines.
TIME_OBJECTIVES: Final = tuple(name for name, terms in OBJECTIVES.items() if terms.ends)
# These depend only on which unit makes each order.
ROUTE_OBJECTIVES: Final = tuple(n for n, t in OBJECTIVES.items() if not (t.ends or t.option))


class Objectives(Struct, frozen=True):
    """A schedule's totals. Quality is maximised, the others are minimised."""

    delivery_time: Number
    transport_cost: Number
    production_cost: Number
    pollution: Number
    quality: Number
    makespan: Number

    def __getitem__(self, objective: str) -> Number:
        return self.to_dict()[objective]

    def to_dict(self) -> dict[str, Number]:
        """The totals by name."""
        return structs.asdict(self)


def known_objective(name: object, place: str = "objective") -> str:
    """The name itself, or an error that suggests the nearest objective."""
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"{place}: unknown objective {name!r}; {suggestion(name, OBJECTIVES)}")
    return name


def sense(objective: str) -> int:
    """The factor that turns an objective, or a goal by its name, into a total to minimise."""
    return OBJECTIVES[objective].sense if objective in OBJECTIVES else 1


def best_total(instance: Instance, objective: str) -> Exact:
    """The ideal of an objective that is not a time: each order takes its own best choices."""
    return _total(instance, objective, min if sense(objective) > 0 else max)


def worst_total(instance: Instance, objective: str) -> Exact:
    """The total of an objective that is not a time when each order takes its worst choices."""
    return _total(instance, objective, max if sense(objective) > 0 else min)


def route_total(objective: str, order: Order, route: Route, pick: _Pick) -> Exact:
    """What a route adds to an objective, ends aside, if `pick` chooses each operation's term."""
    _, of_route, of_option, _ = OBJECTIVES[objective]
    total = of_route(order, route) if of_route else 0
    if of_option:
        total += sum(pick(map(of_option, options)) for options in route.operations)
    return total


def _total(instance: Instance, objective: str, pick: _Pick) -> Exact:
    return sum(
        pick(route_total(objective, order, route, pick) for route in order.routes)
        for order in instance.orders
    )


def totals_table(objectives: Objectives, extra: dict[str, Any]) -> Table:
    """The totals, beside whichever of the `extra` columns have something to say."""
    extra = {title: column for title, column in extra.items() if column}
    rows = [
        (name, total, *(column.get(name) for column in extra.values()))
        for name, total in objectives.to_dict().items()
    ]
    return Table("Objectives", ("objective", "total", *extra), rows)
