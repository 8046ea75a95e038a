"""The objectives, each as the terms that it adds up. Methods read these terms, never names."""

from collections.abc import Callable, Iterable, Iterator
from itertools import starmap
from typing import Any, Final, Literal, NamedTuple

from msgspec import Struct, structs

from .display import Table
from .due_dates import time_past
from .errors import InputError, suggestion
from .instance import Instance
from .numbers import Exact, Number, common_divisor, exact
from .parts import Option, Order, Route

_Pick = Callable[[Iterable[Exact]], Exact]
Ends = Literal["sum", "max", "tardy", "late"]


class Magnitudes(NamedTuple):
    """The smallest and the largest of some numbers, 0 aside, and the step between their sums."""

    smallest: Exact
    largest: Exact
    step: Exact

    @classmethod
    def of(cls, numbers: Iterable[Exact]) -> "Magnitudes":
        """All three are 0 if the numbers are."""
        sizes = {max(number, -number) for number in numbers if number}
        return cls(min(sizes, default=0), max(sizes, default=0), common_divisor(sizes))


class Objective(NamedTuple):
    """A total of up to three kinds of term. One that counts ends or a peak is minimised.

    Attributes:
        ends: How it counts each order's end plus its route's term: as their `sum`, as their `max`,
            by how much each is `tardy` after the order's due date, or as 1 for each that is `late`.
            For the last two, the route's term must be its transport time.
        route: What an order adds by taking a route.
        option: What an operation adds by taking a machine. Only a `sum` of ends can have it too.
        sense: The factor that turns it into a total to minimise.
        weighted: Whether each order's end counts as many times as its weight.
        busiest: Whether it is the largest total of processing times on one machine, and no more.
    """

    ends: Ends | None = None
    route: Callable[[Order, Route], Exact] | None = None
    option: Callable[[Option], Exact] | None = None
    sense: int = 1
    weighted: bool = False
    busiest: bool = False

    @property
    def needs_due(self) -> bool:
        """Whether it compares ends with due dates."""
        return self.ends in ("tardy", "late")

    @property
    def is_peak(self) -> bool:
        """Whether it is a maximum, and so no sum over orders."""
        return self.ends == "max" or self.busiest

    def weight(self, order: Order) -> Exact:
        """How many times an order's end counts."""
        if self.needs_due and order.due is None:
            return 0
        return exact(order.weight) if self.weighted else 1

    def fixed_part(self, order: Order, route: Route) -> Exact:
        """What a route adds to a sum whenever its order ends. For tardiness, that of time 0."""
        if self.route is None or self.ends in ("max", "late"):
            return 0
        term = self.route(order, route)
        if self.ends == "tardy":
            term = time_past(order.due, term)
        return term * self.weight(order)

    def magnitudes(self, instance: Instance) -> Magnitudes:
        """Those of the instance's numbers that can enter the total."""
        weights = Magnitudes.of(map(self.weight, instance.orders))
        if self.ends == "late":
            return weights
        routes = [(order, route) for order in instance.orders for route in order.routes]
        options = [option for _, route in routes for each in route.operations for option in each]
        times = {option.time for option in options} if self.ends or self.busiest else set()
        times.update(order.release for order in instance.orders if self.ends)
        for unit in instance.units if self.ends else ():
            times.update((s.time for s in unit.setups), (stop.end for stop in unit.downtime))
        times.update(order.due or 0 for order in instance.orders if self.needs_due)
        found = set(map(exact, times))
        found.update(starmap(self.route, routes) if self.route else ())
        found.update(map(self.option, options) if self.option else ())
        return Magnitudes(*(a * b for a, b in zip(weights, Magnitudes.of(found), strict=True)))


def _transport(order: Order, route: Route) -> Exact:
    return exact(route.transport_time)


OBJECTIVES: Final = {
    "delivery_time": Objective("sum", _transport),
    "transport_cost": Objective(route=lambda order, route: exact(route.transport_cost)),
    "production_cost": Objective(option=lambda option: exact(option.cost)),
    "pollution": Objective(route=lambda order, route: exact(route.pollution)),
    "quality": Objective(route=lambda order, route: exact(route.quality), sense=-1),
    "makespan": Objective("max"),
    "weighted_delivery_time": Objective("sum", _transport, weighted=True),
    "tardiness": Objective("tardy", _transport, weighted=True),
    "late_orders": Objective("late", _transport, weighted=True),
    "latest_delivery": Objective("max", _transport),
    "total_workload": Objective(option=lambda option: exact(option.time)),
    "max_workload": Objective(busiest=True),
}
PAPER_OBJECTIVES: Final = tuple(OBJECTIVES)[:5]
# Every listing of totals has these. It has the others where the goal or the instance uses them.
ALWAYS_LISTED: Final = tuple(OBJECTIVES)[:6]
# These depend on the sequence of operations; the others only on units and machines.
TIME_OBJECTIVES: Final = tuple(name for name, terms in OBJECTIVES.items() if terms.ends)
# To these, each order adds a share that no other order can change.
SEPARABLE_OBJECTIVES: Final = tuple(n for n, t in OBJECTIVES.items() if not (t.ends or t.busiest))
# These depend only on which unit makes each order.
ROUTE_OBJECTIVES: Final = tuple(n for n in SEPARABLE_OBJECTIVES if not OBJECTIVES[n].option)


class Objectives(Struct, frozen=True, omit_defaults=True):
    """A schedule's totals. Quality is maximised, the others are minimised.

    Each objective is an attribute and an item. Listings, such as `to_dict`, iteration and files,
    have those after `makespan` only where the goal or the instance uses them. Two sets of totals
    are equal if they agree in all that both list.

    Attributes:
        unlisted: The objectives that listings leave out.
    """

    delivery_time: Number
    transport_cost: Number
    production_cost: Number
    pollution: Number
    quality: Number
    makespan: Number
    weighted_delivery_time: Number | None = None
    tardiness: Number | None = None
    late_orders: Number | None = None
    latest_delivery: Number | None = None
    total_workload: Number | None = None
    max_workload: Number | None = None
    unlisted: tuple[str, ...] = ()

    def __getitem__(self, objective: str) -> Number:
        total: Number | None = getattr(self, objective) if objective in OBJECTIVES else None
        if total is None:
            raise KeyError(objective)
        return total

    def __iter__(self) -> Iterator[str]:
        return (n for n in OBJECTIVES if n not in self.unlisted and getattr(self, n) is not None)

    def __eq__(self, other: object) -> bool:
        if not isinstance(other, Objectives):
            return NotImplemented
        return all(self[name] == other[name] for name in {*self} & {*other})

    def __hash__(self) -> int:
        return hash(tuple(self[name] for name in ALWAYS_LISTED))

    def __repr__(self) -> str:
        return f"Objectives({', '.join(f'{name}={self[name]!r}' for name in self)})"

    def keys(self) -> list[str]:
        """The listed names, so that `dict` takes the totals too."""
        return list(self)

    def to_dict(self) -> dict[str, Number]:
        """The listed totals by name."""
        return {name: self[name] for name in self}


def also_listing(totals: Objectives, names: Iterable[str]) -> Objectives:
    """The same totals, with these among the listed ones."""
    wanted = set(names)
    return structs.replace(totals, unlisted=tuple(n for n in totals.unlisted if n not in wanted))


def listed_only(totals: Objectives) -> Objectives:
    """The totals as a file keeps them."""
    return structs.replace(totals, unlisted=(), **dict.fromkeys(totals.unlisted))


def listed_objectives(instance: Instance) -> tuple[str, ...]:
    """What every listing of totals has for this instance."""
    has_due = any(order.due is not None for order in instance.orders)
    has_weights = any(order.weight != 1 for order in instance.orders)
    return tuple(
        name
        for name, terms in OBJECTIVES.items()
        if name in ALWAYS_LISTED or (has_due if terms.needs_due else terms.weighted and has_weights)
    )


def known_objective(name: object, place: str = "objective") -> str:
    """The name itself, or an error that suggests the nearest objective."""
    if not isinstance(name, str) or name not in OBJECTIVES:
        raise InputError(f"{place}: unknown objective {name!r}; {suggestion(name, OBJECTIVES)}")
    return name


def require_due_dates(instance: Instance, objectives: Iterable[str]) -> None:
    """Refuse an objective that would be 0 for every schedule, for lack of due dates."""
    for name in objectives:
        if OBJECTIVES[name].needs_due and all(order.due is None for order in instance.orders):
            raise InputError(
                f"{instance.name}: {name} needs due dates, and no order has one; add a column "
                "'due', or make them with --due-factor 1.3 (in Python, read(..., due_factor=1.3))"
            )


def sense(objective: str) -> int:
    """The factor that turns an objective, or a goal by its name, into a total to minimise."""
    return OBJECTIVES[objective].sense if objective in OBJECTIVES else 1


def adds_up(instance: Instance, objective: str) -> bool:
    """Whether the ideal is `best_total`. Any other takes a solve."""
    return objective in SEPARABLE_OBJECTIVES and all(o.deadline is None for o in instance.orders)


def best_total(instance: Instance, objective: str) -> Exact:
    """The total of a separable objective when each order takes its own best choices."""
    return _total(instance, objective, min if sense(objective) > 0 else max)


def worst_total(instance: Instance, objective: str) -> Exact:
    """The total of a separable objective when each order takes its worst choices."""
    return _total(instance, objective, max if sense(objective) > 0 else min)


def route_total(objective: str, order: Order, route: Route, pick: _Pick) -> Exact:
    """What a route adds to a separable objective if `pick` chooses each operation's term."""
    terms = OBJECTIVES[objective]
    total = terms.route(order, route) if terms.route else 0
    if terms.option:
        total += sum(pick(map(terms.option, options)) for options in route.operations)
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
