"""Hypothesis strategies for goals, and for instances small enough to enumerate."""

from random import Random

from hypothesis import strategies as st
from msgspec.structs import replace

from dfjsp.problem.goals import Index, Lexicographic, Single, Weighted
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Downtime, Option, Order, Route, Setup, Unit
from support.brute_force import NAMES, PAPER


def instances(**sizes):
    """Instances from `random_instance`, which takes the same options.

    Only the seed is drawn: a few dozen examples drawn number by number are nearly all alike.
    """
    return st.integers(0, 2**32).map(lambda seed: random_instance(seed, **sizes))


def random_instance(
    seed, *, max_orders=3, max_units=2, max_machines=2, max_operations=3, decimals=None
):
    """Routes that differ by unit, times of 0, release times, and identical machines and units.

    With `decimals=None`, some instances have decimals and most have none.
    """
    random = Random(seed)
    same_machines, same_units, releases, mixed = (random.random() < p for p in (0.2, 0.2, 0.4, 0.3))
    numbers = [*range(10)]
    if mixed if decimals is None else decimals:
        numbers += [0.1, 0.2, 0.3, 1.25, 2.5, 4.75]

    def number():
        return random.choice(numbers)

    def count(largest):
        return max(random.randint(1, largest), random.randint(1, largest))

    def some(choices):
        return [choice for choice in choices if random.random() < 0.8] or [random.choice(choices)]

    def operation(machines):
        if same_machines:
            time, cost = number(), number()
            return tuple(Option(machine, time, cost) for machine in machines)
        return tuple(Option(machine, number(), number()) for machine in some(machines))

    def route(unit):
        operations = tuple(operation(unit.machines) for _ in range(count(max_operations)))
        return operations, number(), number(), number(), number()

    def routes():
        if same_units:
            shared = route(units[0])
            return tuple(Route(unit.name, *shared) for unit in units)
        return tuple(Route(unit.name, *route(unit)) for unit in some(units))

    sizes = [count(max_machines) for _ in range(count(max_units))]
    units = tuple(
        Unit(f"U{u + 1}", tuple(f"M{m + 1}" for m in range(sizes[0] if same_units else size)))
        for u, size in enumerate(sizes)
    )
    orders = tuple(
        Order(f"O{i + 1}", routes(), number() if releases else 0) for i in range(count(max_orders))
    )
    return Instance(f"random-{seed}", units, orders)


def dated_instances(**sizes):
    """Instances from `dated_instance`, which takes the same options."""
    return st.integers(0, 2**32).map(lambda seed: dated_instance(seed, **sizes))


def dated_instance(seed, **sizes):
    """A `random_instance` with due dates and weights, and in half of the cases with deadlines.

    Dates lie before the release, between ticks or far off, and weights may be 0 or have decimals.
    """
    instance, random = random_instance(seed, **sizes), Random(f"dates {seed}")
    has_deadlines = random.random() < 0.5

    def date(order, factors):
        route = random.choice(order.routes)
        work = sum(min(option.time for option in options) for options in route.operations)
        time = (order.release + work + route.transport_time) * random.choice(factors)
        return round(time) + random.choice([0, 0, 0, 0.5, 0.35])

    def dated(number, order):
        return replace(
            order,
            due=date(order, [0, 0.6, 1, 1, 1.2, 1.5, 9]) if random.random() < 0.9**number else None,
            deadline=date(order, [1, 1.2, 1.5, 2])
            if random.random() < 0.7 * has_deadlines
            else None,
            weight=random.choice([1, 1, 2, 4, 7, 0, 0.25, 1.1]),
        )

    return replace(instance, orders=[dated(*each) for each in enumerate(instance.orders)])


def ruled_instances(**sizes):
    """Instances from `ruled_instance`, which takes the same options."""
    return st.integers(0, 2**32).map(lambda seed: ruled_instance(seed, **sizes))


def ruled_instance(seed, **sizes):
    """A `dated_instance` with set-ups, downtime or both.

    Set-ups may break the triangle inequality, and stops may overlap or leave too short a window.
    """
    instance, random = dated_instance(seed, **sizes), Random(f"rules {seed}")
    has_setups, has_stops = random.choice([(1, 0), (1, 1), (1, 1), (0, 1)])
    families = ["a", "b", "c", "O1"]
    times = random.choice([[0, 0, 1, 2, 15, 30], [2, 3, 4], [0, 1, 2, 5, 8, 2.5]])
    same_units = random.random() < 0.3

    def setups(draw, machine):
        pairs = [(a, b) for a in (None, *families) for b in families]
        return [Setup(machine, *pair, draw.choice(times)) for pair in pairs if draw.random() < 0.9]

    def stops(draw, machine):
        starts = [draw.randint(0, 30) + draw.choice([0, 0, 0.5]) for _ in range(draw.randint(0, 4))]
        return [
            Downtime(machine, start, start + draw.choice([0, 1, 2, 7, 3.5])) for start in starts
        ]

    def unit(given):
        draw = Random(f"{seed} {same_units or given.name}")
        ruled = [machine for machine in given.machines if draw.random() < 0.85]
        return replace(
            given,
            setups=[each for machine in ruled * has_setups for each in setups(draw, machine)],
            downtime=[each for machine in ruled * has_stops for each in stops(draw, machine)],
        )

    def route(given):
        def option(own):
            return replace(own, family=random.choice(families)) if random.random() < 0.2 else own

        return replace(given, operations=[list(map(option, each)) for each in given.operations])

    def order(given):
        return replace(
            given,
            routes=given.routes if same_units else list(map(route, given.routes)),
            family=random.choice([*families[:3], None]),
            deadline=given.deadline and given.deadline + random.choice([5, 20, 40]),
        )

    return Instance(
        instance.name, list(map(unit, instance.units)), list(map(order, instance.orders))
    )


def planted_instance(seed):
    """One unit in which a hidden schedule meets every due date with no time to spare.

    Only its own set-ups are short, and stops touch its operations, so any wrong cut loses it.
    """
    random, machines, families = Random(seed), ["A", "B"], "abcdef"
    pairs = [(m, a, b) for m in machines for a in (None, *families) for b in families]
    setups, short = {pair: random.randint(2, 30) for pair in pairs}, {}

    def operation():
        eligible = random.sample(machines, random.randint(1, 2))
        return [Option(m, random.randint(1, 4), 0, random.choice(families)) for m in eligible]

    routes = [[operation() for _ in range(random.randint(1, 3))] for _ in range(5)]
    releases = [random.choice([0, random.randint(0, 15)]) for _ in routes]
    ready, left = releases.copy(), list(map(iter, routes))
    turns = [order for order, route in enumerate(routes) for _ in route]
    state, stops = dict.fromkeys(machines, (0, None)), []
    for order in random.sample(turns, len(turns)):
        option = random.choice(next(left[order]))
        free, last = state[option.machine]
        setup = short.setdefault((option.machine, last, option.family), random.randint(0, 1))
        start = max(ready[order], free + setup)
        if start > free and seed % 2 and random.random() < 0.6:
            stops.append(Downtime(option.machine, free, start))
        ready[order] = start + option.time
        state[option.machine] = ready[order], option.family
    unit = Unit("U", machines, [Setup(*pair, t) for pair, t in (setups | short).items()], stops)
    dated = enumerate(zip(routes, releases, ready, strict=True))
    orders = [Order(f"O{n}", [Route("U", route)], *dates) for n, (route, *dates) in dated]
    return Instance(f"planted-{seed}", [unit], orders)


def goals_on(names):
    """A goal of any kind on up to four of these objectives."""
    some = st.lists(st.sampled_from(names), min_size=2, max_size=4, unique=True)
    weight = st.sampled_from([1, 0.44, 0.02, 3])
    weighted = some.flatmap(lambda chosen: st.fixed_dictionaries(dict.fromkeys(chosen, weight)))
    in_turn = some.map(lambda chosen: Lexicographic(*chosen))
    return st.one_of(st.builds(Weighted, weighted), st.builds(Index, weighted), in_turn)


def _names(makespan):
    return NAMES if makespan else PAPER


def objective_lists(*, min_size=2, max_size=5, makespan=True):
    """Different objectives in any order."""
    orders = st.permutations(_names(makespan))
    return st.builds(lambda names, n: tuple(names[:n]), orders, st.integers(min_size, max_size))


def weights(*, makespan=True):
    """Weights by objective, some of them 0."""
    weight = st.sampled_from([1, 0, 0.44, 0.27, 0.02, 3, 0])
    by_name = st.fixed_dictionaries(dict.fromkeys(_names(makespan), weight))
    return by_name.filter(lambda drawn: any(drawn.values()))


def single_goals(*, makespan=True):
    return st.builds(Single, st.sampled_from(_names(makespan)))


def weighted_goals(*, makespan=True):
    return st.builds(Weighted, st.none() | weights(makespan=makespan))


def index_goals(*, makespan=True):
    """Some ideals are given, among them 0 and ones that a schedule can beat."""
    given = st.dictionaries(
        st.sampled_from(_names(makespan)), st.sampled_from([10, 0, 3, 7.5, 40]), max_size=2
    )
    return st.builds(Index, st.none() | weights(makespan=makespan), given)


@st.composite
def lexicographic_goals(draw, *, makespan=True):
    """Two to four stages, some with an allowed loss."""
    names = draw(objective_lists(max_size=4, makespan=makespan))

    def losses(amounts):
        return draw(st.dictionaries(st.sampled_from(names[:-1]), st.sampled_from(amounts)))

    return Lexicographic(*names, loss=losses([2, 0.5, 1, 6]), relative_loss=losses([0.1, 0.5]))


def goals(*, makespan=True):
    """A goal of any kind."""
    kinds = single_goals, weighted_goals, index_goals, lexicographic_goals
    return st.one_of(kind(makespan=makespan) for kind in kinds)
