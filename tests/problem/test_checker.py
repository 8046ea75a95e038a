"""The checker names every broken rule, and totals the objectives."""

from itertools import combinations

import pytest
from hypothesis import given, strategies as st

from dfjsp.problem.checker import Delivery, check
from dfjsp.problem.formats import read_schedule
from dfjsp.problem.instance import Instance
from dfjsp.problem.objectives import Objectives
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.problem.schedule import Schedule, Step
from support import cases, strategies

SHOP = Instance(
    "shop",
    [Unit("U", ["M1", "M2"]), Unit("V", ["M1"]), Unit("Closed", ["M1"])],
    [
        Order(
            "A",
            [
                Route("U", [[Option("M1", 3, 10)], [Option("M2", 2, 20)]], 5, 6, 7, 8),
                Route("V", [[Option("M1", 1)], [Option("M1", 1)]]),
            ],
        ),
        Order(
            "B",
            [
                Route("U", [[Option("M1", 4, 1), Option("M2", 0, 2)]], 1, 2, 3, 4),
                Route("V", [[Option("M1", 4)]]),
            ],
            release=1,
        ),
    ],
)
A1, A2, B1 = ("A", 1, "U", "M1", 0), ("A", 2, "U", "M2", 3), ("B", 1, "U", "M1", 3)


def verdict(*rows, instance=SHOP):
    return check(instance, Schedule([Step(*row) for row in rows]))


def one_machine(*times):
    orders = [Order(f"O{n}", [Route("U", [[Option("M", t)]])]) for n, t in enumerate(times)]
    return Instance("line", [Unit("U", ["M"])], orders)


def test_table2_has_the_papers_totals():
    found = check(cases.load("figure3"), read_schedule(cases.TABLE2_SCHEDULE))
    assert found.feasible
    assert list(found.objectives.to_dict().values())[:5] == [50, 26, 80, 17, 22]


def test_totals_deliveries_and_ends():
    found = verdict(A1, A2, B1)
    assert found.violations == ()
    assert found.objectives == Objectives(18, 8, 31, 10, 12, 7)
    assert set(found.deliveries) == {Delivery("A", "U", 5, 10), Delivery("B", "U", 7, 8)}
    assert [step.end for step in found.schedule] == [3, 5, 7]


@pytest.mark.parametrize(
    ("rows", "words", "has_totals"),
    [
        ([A1, A2], "order 'B' is not scheduled", False),
        ([A1, B1], "order 'A' operation 2 is not scheduled", False),
        ([A1, A2, B1, B1], "'B' operation 1 is scheduled more than once", False),
        ([A1, A2, B1, ("C", 1, "U", "M1", 9)], "'C' operation 1: the instance has no such", False),
        ([A1, A2, ("B", 1, "Closed", "M1", 3)], "no route at unit 'Closed'", False),
        ([A1, A2, ("B", 1, "W", "M1", 3)], "no route at unit 'W'", False),
        ([A1, A2, B1, ("B", 2, "U", "M1", 9)], "has operations 1 to 1", False),
        ([A1, A2, B1, ("B", 0, "U", "M1", 9)], "has operations 1 to 1", False),
        ([A1, ("A", 2, "U", "M1", 7), B1], "machine 'M1' of unit 'U' is not eligible", False),
        ([A1, ("A", 2, "V", "M1", 3), B1], "'A' is split between units 'U' and 'V'", False),
        ([A1, A2, B1[:4]], "'B' operation 1 has no start", False),
        ([A1, A2, ("B", 1, "V", "M1", 0)], "starts at 0, before the order's release at 1", True),
        ([(*A1[:4], -1), A2, B1], "starts at -1, before the order's release at 0", True),
        ([(*A1, 2), A2, B1], "ends at 2, but it starts at 0 and takes 3", True),
        ([(*A1, 4), A2, B1], "ends at 4, but it starts at 0 and takes 3", True),
        ([A1, (*A2[:4], 2), B1], "starts at 2, before operation 1 ends at 3", True),
        ([A1, A2, (*B1[:4], 2)], "overlap on machine 'M1' of unit 'U' from 2 to 3", True),
    ],
)
def test_each_violation_alone(rows, words, has_totals):
    found = verdict(*rows)
    assert not found.feasible
    assert len(found.violations) == 1
    assert words in found.violations[0]
    assert (found.objectives is not None) == has_totals


def test_all_violations_are_named_with_their_steps():
    found = verdict(A1, (*A2[:4], 1), (*B1[:4], 0))
    assert len(found.violations) == 3
    assert found.faulty == {("A", 1), ("A", 2), ("B", 1)}


def test_an_empty_schedule_lacks_every_order():
    assert len(verdict().violations) == 2


def test_machines_of_one_name_in_two_units_are_two_machines():
    assert verdict(A1, A2, ("B", 1, "V", "M1", 1)).feasible


def test_an_operation_of_time_0_neither_occupies_nor_waits_for_its_machine():
    assert verdict(A1, A2, ("B", 1, "U", "M2", 4)).feasible
    listed = verdict(A1[:4], A2[:4], ("B", 1, "U", "M2"))
    assert [step.start for step in listed.schedule] == [0, 3, 1]


def test_a_long_operation_overlaps_each_that_it_covers():
    rows = [(f"O{n}", 1, "U", "M", start) for n, start in enumerate([0, 1, 5])]
    assert len(verdict(*rows, instance=one_machine(10, 1, 1)).violations) == 2


@pytest.mark.parametrize(
    ("rows", "starts"),
    [([A1, A2, B1], [0, 3, 3]), ([B1, A1, A2], [1, 5, 8]), ([A2, B1, A1], [8, 1, 5])],
)
def test_without_starts_the_row_order_is_the_priority(rows, starts):
    found = verdict(*(row[:4] for row in rows))
    assert found.feasible
    assert [step.start for step in found.schedule] == starts


def test_decimals_add_up_as_written():
    found = verdict(("O0", 1, "U", "M"), ("O1", 1, "U", "M"), instance=one_machine(0.1, 0.2))
    assert (found.objectives.makespan, found.objectives.delivery_time) == (0.3, 0.4)


@pytest.mark.parametrize(
    ("first", "start", "feasible"),
    [
        (0.8, 0.1 + 0.7, True),
        (0.8, 0.799999, False),
        (1e-7, 0.9e-7, False),
        (10**14, 10**14 - 1, False),
        (100_000_000.5, 100_000_000.4, False),
    ],
)
def test_only_floating_point_noise_is_forgiven(first, start, feasible):
    rows = ("O0", 1, "U", "M", 0), ("O1", 1, "U", "M", start)
    assert verdict(*rows, instance=one_machine(first, 1)).feasible == feasible


@given(strategies.instances(decimals=False), st.randoms(use_true_random=True))
def test_feasibility_agrees_with_comparing_every_pair(instance, random):
    steps, in_sequence = [], True
    for order in instance.orders:
        route, ready = random.choice(order.routes), order.release
        for number, options in enumerate(route.operations, 1):
            option, start = random.choice(options), ready + random.randint(-1, 12)
            in_sequence &= start >= ready
            ready = start + option.time
            steps.append(Step(order.name, number, route.unit, option.machine, start, ready))
    clash = any(
        (a.unit, a.machine) == (b.unit, b.machine) and max(a.start, b.start) < min(a.end, b.end)
        for a, b in combinations(steps, 2)
    )
    random.shuffle(steps)
    assert check(instance, Schedule(steps)).feasible == (in_sequence and not clash)


def test_an_operation_shorter_than_the_rounding_of_its_start_overlaps_nothing():
    def order(name, time):
        return Order(name, [Route("U", [[Option("M", time)]])], release=5e11)

    instance = Instance("far", [Unit("U", ["M"])], [order("A", 5e11), order("B", 1e-9)])
    assert check(instance, Schedule([Step(name, 1, "U", "M", 5e11) for name in "AB"])).feasible
