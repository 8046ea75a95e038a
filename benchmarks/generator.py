"""Random instances: the designs of the paper's Tables 5, 6 and 8, or any other size."""

from collections.abc import Iterator
from itertools import cycle, islice, product
from random import Random
from typing import Any, Final, NamedTuple

from msgspec.structs import replace

from ..data import SETS
from ..problem.due_dates import with_due_dates
from ..problem.errors import InputError, suggestion
from ..problem.instance import Instance
from ..problem.numbers import non_negative, whole
from ..problem.parts import Downtime, Option, Order, Route, Setup, Unit

# One whole number, or the paper's U[low, high]: any from low to high, both included.
Range = int | tuple[int, int]

# Past these, a slip of the finger would fill the memory or make a file that nothing reads.
_MAX_OPTIONS = 2_000_000
_MAX_RULES = 2_000_000
_MAX_VALUE = 10**12


class Design(NamedTuple):
    """The size of a problem. Orders take the entries of `operations` in turn."""

    orders: int
    units: int
    operations: tuple[Range, ...]
    machines: Range


def _designs() -> dict[str, Design]:
    levels = ((1, 5), (6, 10))  # Table 5; Table 6 lists every combination of its levels.
    table6 = [
        Design(orders, units, (operations,), machines)
        for machines, operations, units, orders in product(levels, levels, (2, 4), (5, 10, 20))
    ]
    table8 = [Design(len(counts), 2, counts, 2) for counts in [(2,), (1, 2), (2, 1), (2, 2)]] + [
        Design(len(counts), 2, counts, 3)
        for counts in [(3,), (1, 3), (3, 1), (2, 3), (3, 2), (3, 3)]
    ]
    return {
        f"{table}-{number:02}": design
        for table, designs in (("table6", table6), ("table8", table8))
        for number, design in enumerate(designs, 1)
    }


DESIGNS: Final = _designs()
_DEFAULT = DESIGNS["table6-02"]


def generate(
    design: str | None = None,
    *,
    seed: int = 0,
    orders: int | None = None,
    units: int | None = None,
    operations: Range | None = None,
    machines: Range | None = None,
    eligibility: float = 1.0,
    time: Range = (20, 40),
    cost: Range = (20, 40),
    transport_time: Range = (20, 40),
    transport_cost: Range = (20, 40),
    pollution: Range = (1, 5),
    quality: Range = (1, 5),
    release: Range = 0,
    due: Range | None = None,
    deadline: Range | None = None,
    weight: Range | None = None,
    due_factor: float | None = None,
    families: int | None = None,
    setup: Range | None = None,
    stops: int = 0,
    stop_time: Range = (20, 40),
    name: str | None = None,
) -> Instance:
    """Draw a random instance. A range is one whole number, or `(low, high)` with both included.

    Args:
        design: A row of the paper's tables, `table6-01` to `table6-24` or `table8-01` to
            `table8-10`. It sets the four sizes, and each can still be replaced.
        seed: Picks the instance.
        orders: How many orders; 10 without a design. Every unit can make every order.
        units: How many units; 2 without a design.
        operations: Drawn for each order, the same in all units; (1, 5) without a design.
        machines: Drawn for each unit; (1, 5) without a design.
        eligibility: The chance that a machine can do an operation; one always can. Lowering it
            takes options away from the same instance and changes no other number.
        time: Drawn for each operation on each machine.
        cost: Likewise.
        transport_time: Drawn for each order in each unit.
        transport_cost: Likewise.
        pollution: Likewise.
        quality: Likewise.
        release: Drawn for each order.
        due: Likewise, if given. It changes no other number, and nor do the next three.
        deadline: Likewise. Drawn deadlines may clash.
        weight: Likewise.
        due_factor: In place of `due` and `weight`, make both as `dfjsp.read` does.
        families: How many; each order takes one of `F1`, `F2` and so on at random. Without them
            each order is its own. This changes no other number, and nor do the next three.
        setup: Drawn for each machine: from each family to each other one, and before the first.
        stops: How many spans of downtime each machine has, while its unit is likely to be busy.
        stop_time: Drawn for each of them.
        name: By default made of the design, or the size, and the seed.

    Returns: An `Instance`. The same arguments give the same one on any machine.
    Raises: `InputError` for an unknown design, a bad range or a size beyond the limit.

    Examples:
        >>> instance = dfjsp.generate(orders=30, machines=3, time=(1, 99), seed=1)
    """
    base = _DEFAULT if design is None else _known_design(design)
    order_count = whole(base.orders if orders is None else orders, "orders", 1, _MAX_VALUE)
    unit_count = whole(base.units if units is None else units, "units", 1, _MAX_VALUE)
    listed = base.operations if operations is None else (operations,)
    lengths = [_span(entry, "operations", least=1) for entry in listed]
    widths = _span(base.machines if machines is None else machines, "machines", least=1)
    most = order_count * unit_count * max(span.high for span in lengths) * widths.high
    if most > _MAX_OPTIONS:
        raise InputError(
            f"orders * units * operations * machines is up to {most:,}; "
            f"the generator's limit is {_MAX_OPTIONS:,}"
        )
    if not 0 < non_negative(eligibility, "eligibility") <= 1:
        raise InputError(
            f"eligibility must be above 0 and at most 1 (0.6 is 60%), not {eligibility}"
        )
    values = _Values(
        eligibility,
        _span(time, "time"),
        _span(cost, "cost"),
        _span(transport_time, "transport_time"),
        _span(transport_cost, "transport_cost"),
        _span(pollution, "pollution"),
        _span(quality, "quality"),
        _span(release, "release"),
    )
    rules = _Rules(
        None if families is None else whole(families, "families", 1, _MAX_VALUE),
        None if setup is None else _span(setup, "setup"),
        whole(stops, "stops", 0, _MAX_VALUE),
        _span(stop_time, "stop_time", least=1),
    )
    if (most := unit_count * widths.high * rules.per_machine(order_count)) > _MAX_RULES:
        raise InputError(
            f"set-ups and stops, units * machines * (families * families + stops), are up to "
            f"{most:,}; the generator's limit is {_MAX_RULES:,}"
        )
    if due_factor is not None and (due, weight) != (None, None):
        raise InputError("due_factor makes the due dates and the weights; leave out due and weight")
    seed = whole(seed, "seed", most=2**64)
    if name is None:
        share = "" if eligibility == 1 else f"-eligible{100 * eligibility:g}"
        name = f"{design or f'random-{order_count}x{unit_count}'}{share}-seed{seed}"

    # The design is part of the seed, so that the problems of one set share no numbers.
    stream = f"{design or ''}/{seed}"
    random = Random(stream)
    made = tuple(
        Unit(f"MU{s + 1}", tuple(f"M{k + 1}" for k in range(widths.draw(random))))
        for s in range(unit_count)
    )
    placed = tuple(
        _order(f"O{i}", length.draw(random), made, values, random)
        for i, length in enumerate(islice(cycle(lengths), order_count), 1)
    )
    for field, given in ("due", due), ("deadline", deadline), ("weight", weight):
        if given is not None:
            span, own = _span(given, field), Random(f"{stream}/{field}")
            placed = tuple(replace(order, **{field: span.draw(own)}) for order in placed)
    made, placed = _with_rules(made, placed, rules, values.time, stream)
    return with_due_dates(Instance(name=name, units=made, orders=placed), due_factor)


def generate_set(set: str, *, seed: int = 0, **options: Any) -> tuple[Instance, ...]:
    """Fresh instances for all rows of `table6` or `table8`. Options are those of `generate`."""
    if set not in SETS:
        raise InputError(f"no set is named {set!r}; {suggestion(set, SETS)}")
    if options.get("name") is not None:
        raise InputError("name: the instances of a set are named after their designs")
    return tuple(generate(d, seed=seed, **options) for d in DESIGNS if d.startswith(set))


class _Span(NamedTuple):
    low: int
    high: int

    def draw(self, random: Random) -> int:
        # Of its methods, Python promises only `random` to give the same numbers in every version.
        return self.low + int(random.random() * (self.high - self.low + 1))


class _Values(NamedTuple):
    eligibility: float
    time: _Span
    cost: _Span
    transport_time: _Span
    transport_cost: _Span
    pollution: _Span
    quality: _Span
    release: _Span


class _Rules(NamedTuple):
    families: int | None
    setup: _Span | None
    stops: int
    stop_time: _Span

    def per_machine(self, orders: int) -> int:
        """The most set-ups and stops."""
        return self.stops + (min(self.families or orders, orders) ** 2 if self.setup else 0)


def _order(
    name: str, length: int, units: tuple[Unit, ...], values: _Values, random: Random
) -> Order:
    routes = tuple(
        Route(
            unit=unit.name,
            operations=tuple(_operation(unit, values, random) for _ in range(length)),
            transport_time=values.transport_time.draw(random),
            transport_cost=values.transport_cost.draw(random),
            pollution=values.pollution.draw(random),
            quality=values.quality.draw(random),
        )
        for unit in units
    )
    return Order(name=name, routes=routes, release=values.release.draw(random))


def _operation(unit: Unit, values: _Values, random: Random) -> tuple[Option, ...]:
    """The eligible machines. The luckiest one always is, so that there is at least one."""
    options = [Option(m, values.time.draw(random), values.cost.draw(random)) for m in unit.machines]
    lots = [random.random() for _ in options]
    cut = max(values.eligibility, min(lots))
    return tuple(option for option, lot in zip(options, lots, strict=True) if lot <= cut)


def _with_rules(
    units: tuple[Unit, ...], orders: tuple[Order, ...], rules: _Rules, time: _Span, stream: str
) -> tuple[tuple[Unit, ...], tuple[Order, ...]]:
    if rules.families:
        span, random = _Span(1, rules.families), Random(f"{stream}/families")
        orders = tuple(replace(order, family=f"F{span.draw(random)}") for order in orders)
    if rules.setup:
        used, random = {order.family or order.name for order in orders}, Random(f"{stream}/setup")
        families = sorted(used, key=lambda name: (len(name), name))
        units = tuple(
            replace(unit, setups=tuple(_setups(unit, families, rules.setup, random)))
            for unit in units
        )
    if rules.stops:
        machines, random = sum(len(unit.machines) for unit in units), Random(f"{stream}/stops")
        spans = (_busy_span(unit, orders, machines, time) for unit in units)
        units = tuple(
            replace(unit, downtime=tuple(_stops(unit, busy, rules, random)))
            for unit, busy in zip(units, spans, strict=True)
        )
    return units, orders


def _setups(unit: Unit, families: list[str], span: _Span, random: Random) -> Iterator[Setup]:
    for machine, previous, family in product(unit.machines, (None, *families), families):
        if previous != family and (time := span.draw(random)):
            yield Setup(machine, previous, family, time)


def _busy_span(unit: Unit, orders: tuple[Order, ...], all_machines: int, time: _Span) -> _Span:
    """From the first release until the longest order, or an even share of the work, is done."""
    # The expected time on the quickest machine. The drawn ones would depend on the eligibility.
    usual = time.low + (time.high - time.low) // (len(unit.machines) + 1)
    work = [(int(order.release), usual * len(order.routes[0].operations)) for order in orders]
    first, share = min(work)[0], sum(each for _, each in work) // all_machines
    return _Span(first, max(first, first + share - 1, max(map(sum, work)) - 1))


def _stops(unit: Unit, busy: _Span, rules: _Rules, random: Random) -> Iterator[Downtime]:
    for machine in unit.machines:
        # A stop puts off the work that is left, and so the later stops too: none overlap.
        lost = 0
        for moment in sorted(busy.draw(random) for _ in range(rules.stops)):
            length = rules.stop_time.draw(random)
            yield Downtime(machine, moment + lost, moment + lost + length)
            lost += length


def _known_design(name: str) -> Design:
    if name not in DESIGNS:
        raise InputError(
            f"no design is named {name!r}; "
            "choose from table6-01 to table6-24 and table8-01 to table8-10"
        )
    return DESIGNS[name]


def _span(value: Range, place: str, least: int = 0) -> _Span:
    ends = value if isinstance(value, tuple | list) else (value, value)
    if len(ends) != 2:
        raise InputError(f"{place} must be a whole number or (low, high), not {value!r}")
    low, high = (whole(end, place, least, _MAX_VALUE) for end in ends)
    if low > high:
        raise InputError(f"{place}: the low end, {low}, is above the high end, {high}")
    return _Span(low, high)
