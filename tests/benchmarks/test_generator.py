"""The generator, against Tables 5, 6 and 8 and the shipped instances of their designs."""

import random

import pytest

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
    ],
)
def test_bad_arguments_are_named(arguments, message):
    with pytest.raises(InputError, match=message):
        generate(**arguments)
