"""The generator, against Tables 5, 6 and 8 and the shipped instances of their designs."""

import random
from itertools import pairwise, product

import pytest
from msgspec.structs import replace

from dfjsp import data
from dfjsp.benchmarks.generator import generate, generate_set
from dfjsp.problem.errors import InputError


def routes(instance):
    return [route for order in instance.orders for route in order.routes]


def options(instance):
    return [option for r in routes(instance) for operation in r.operations for option in operation]


def counts(instance):
    """The operations of each route and the machines of each unit."""
    return [len(r.operations) for r in routes(instance)], [len(u.machines) for u in instance.units]


def test_fresh_table_8_problems_have_the_sizes_of_the_shipped_ones():
    for name, fresh in zip(data.names("table8"), generate_set("table8", seed=5), strict=True):
        assert fresh.name == f"{name}-seed5"
        assert counts(fresh) == counts(data.load(name))
        assert len(options(fresh)) == len(options(data.load(name)))


def test_fresh_table_6_problems_have_the_levels_of_the_shipped_ones():
    def levels(instance):
        operations, machines = ({(n - 1) // 5 for n in numbers} for numbers in counts(instance))
        return len(instance.orders), len(instance.units), operations, machines

    shipped = [levels(data.load(name)) for name in data.names("table6")]
    assert [levels(fresh) for fresh in generate_set("table6", seed=1)] == shipped


def test_values_fill_the_papers_ranges_with_both_ends():
    instance = generate(orders=200, units=8, operations=(1, 5), machines=2)
    twenty_to_forty, likert = set(range(20, 41)), set(range(1, 6))
    assert {o.time for o in options(instance)} == twenty_to_forty
    assert {o.cost for o in options(instance)} == twenty_to_forty
    assert {r.transport_time for r in routes(instance)} == twenty_to_forty
    assert {r.transport_cost for r in routes(instance)} == twenty_to_forty
    assert (
        {r.pollution for r in routes(instance)} == {r.quality for r in routes(instance)} == likert
    )
    assert set(counts(instance)[0]) == likert
    assert len(routes(instance)) == 200 * 8


def test_each_range_sets_its_own_value():
    instance = generate(
        time=1, cost=2, transport_time=3, transport_cost=4, pollution=5, quality=6, release=(7, 8)
    )
    assert {(o.time, o.cost) for o in options(instance)} == {(1, 2)}
    assert {
        (r.transport_time, r.transport_cost, r.pollution, r.quality) for r in routes(instance)
    } == {(3, 4, 5, 6)}
    assert {order.release for order in instance.orders} == {7, 8}


def test_eligibility_takes_options_away_from_the_same_instance():
    full, thinned = generate("table6-24"), generate("table6-24", eligibility=0.6)
    assert len(options(thinned)) / len(options(full)) == pytest.approx(0.6, abs=0.03)
    for whole, part in zip(routes(full), routes(thinned), strict=True):
        assert all(set(a) >= set(b) for a, b in zip(whole.operations, part.operations, strict=True))


def test_one_machine_is_always_eligible():
    instance = generate(machines=4, eligibility=1e-9)
    assert {len(operation) for r in routes(instance) for operation in r.operations} == {1}
    assert {option.machine for option in options(instance)} == {"M1", "M2", "M3", "M4"}


def test_the_seed_alone_picks_the_instance():
    random.seed(1)
    first = generate(seed=3)
    random.seed(2)
    assert first == generate(seed=3)
    assert first.orders != generate(seed=4).orders


def test_published_seeds_keep_their_instances():
    first = generate("table8-02").orders[0].routes[0]
    assert [(o.time, o.cost) for o in first.operations[0]] == [(32, 26), (31, 23)]
    assert (first.transport_time, first.pollution, first.quality) == (34, 1, 5)


def test_each_rule_changes_no_other_number():
    rules = {"families": 3, "setup": (5, 25), "stops": 2}
    plain, ruled = generate("table6-05"), generate("table6-05", **rules)
    assert tuple(replace(order, family=None) for order in ruled.orders) == plain.orders
    assert tuple(replace(unit, setups=(), downtime=()) for unit in ruled.units) == plain.units
    assert generate("table6-05", families=3).orders == ruled.orders
    stopped = generate("table6-05", stops=2)
    assert stopped.units == tuple(replace(unit, setups=()) for unit in ruled.units)
    assert generate("table6-05", **rules, eligibility=0.5).units == ruled.units


@pytest.mark.parametrize(
    ("families", "names"), [(3, ["F1", "F2", "F3"]), (None, [f"O{i}" for i in range(1, 21)])]
)
def test_every_change_of_family_has_a_set_up(families, names):
    instance = generate(orders=20, machines=3, families=families, setup=(5, 7))
    assert {order.family or order.name for order in instance.orders} == set(names)
    for unit in instance.units:
        changes = {c for c in product(unit.machines, [None, *names], names) if c[1] != c[2]}
        assert {(s.machine, s.previous, s.next) for s in unit.setups} == changes
        assert {s.time for s in unit.setups} == {5, 6, 7}


def test_stops_are_apart_and_fall_while_there_is_work():
    # Each machine has 40 * 3 * 10 / 4 = 300 to do, from 1000 on.
    sizes = {"orders": 40, "operations": 3, "machines": 2, "time": 10, "release": 1000}
    for unit in generate(**sizes, stops=50, stop_time=(1, 2)).units:
        for machine in unit.machines:
            stops = [stop for stop in unit.downtime if stop.machine == machine]
            lengths = [stop.end - stop.start for stop in stops]
            assert (len(stops), set(lengths)) == (50, {1, 2})
            assert all(a.end <= b.start for a, b in pairwise(stops))
            assert 1000 <= stops[0].start < 1050
            assert 1250 < stops[-1].end - sum(lengths) < 1300


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ({"design": "table6-25"}, "no design is named 'table6-25'"),
        ({"orders": 0}, "orders must be a whole number from 1"),
        ({"units": 2.5}, "units must be a whole number"),
        ({"operations": (0, 3)}, "operations must be a whole number from 1"),
        ({"machines": (1, 2, 3)}, r"machines must be a whole number or \(low, high\)"),
        ({"time": (40, 20)}, "time: the low end, 40, is above"),
        ({"cost": -1}, "cost must be a whole number from 0"),
        ({"eligibility": 60}, "0.6 is 60%"),
        ({"eligibility": 0}, "eligibility must be above 0"),
        ({"seed": -1}, "seed must be a whole number from 0"),
        ({"orders": 10**9}, "limit"),
        ({"families": 0}, "families must be a whole number from 1"),
        ({"setup": (9, 1)}, "setup: the low end"),
        ({"stops": -1}, "stops must be a whole number from 0"),
        ({"stops": 1, "stop_time": 0}, "stop_time must be a whole number from 1"),
        ({"stops": 10**9}, "limit"),
        ({"orders": 5000, "setup": 1}, "limit"),
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
