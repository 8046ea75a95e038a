"""The checker's rules on set-ups and downtime, against answers worked out on paper."""

import pytest

from dfjsp import Downtime, Instance, Option, Order, Route, Schedule, Setup, Step, Unit
from dfjsp.problem.checker import check
from dfjsp.problem.shop_rules import Pause


def order(name, *operations, transport=0, **fields):
    """Each operation is a time on machine M, or an option."""
    options = [[each if isinstance(each, Option) else Option("M", each)] for each in operations]
    return Order(name, [Route("U", options, transport)], **fields)


def shop(*orders, setups=(), down=()):
    """The rules are those of M, and N has none. An order's family is its name unless given."""
    rules = [Setup("M", *each) for each in setups], [Downtime("M", *each) for each in down]
    return Instance("shop", [Unit("U", ["M", "N"], *rules)], orders)


def judged(instance, rows, **options):
    """Rows are written `A1@3 B1`: order, operation, and a start if there is one."""
    routes = {order.name: order.routes[0] for order in instance.orders}
    steps = []
    for row in rows.split():
        name, number, start = row[0], int(row[1]), float(row[3:]) if "@" in row else None
        steps.append(Step(name, number, "U", routes[name].operations[number - 1][0].machine, start))
    return check(instance, Schedule(tuple(steps)), **options)


def starts(instance, rows, **options):
    verdict = judged(instance, rows, **options)
    assert verdict.violations == check(instance, verdict.schedule).violations == ()
    return [step.start for step in verdict.schedule]


def test_a_short_setup_names_both_operations_and_the_time_missing():
    orders = order("A", 3, family="red"), order("B", 2, family="white")
    instance = shop(*orders, setups=[("red", "white", 9)])
    verdict = judged(instance, "A1@0 B1@8")
    assert verdict.violations == (
        "order 'B' operation 1 starts at 8, too early by 4: it follows order 'A' operation 1 on "
        "machine 'M' of unit 'U', which ends at 3, and the set-up from 'red' to 'white' takes 9",
    )
    assert verdict.faulty == {("A", 1), ("B", 1)}
    assert verdict.pauses == (Pause("setup", "U", "M", -1, 8, "red", "white"),)
    assert judged(instance, "B1@12 A1@0").feasible
    assert not judged(instance, "B1@11 A1@0").feasible
    assert judged(instance, "B1@0 A1@2").feasible  # The other direction is not listed.


def test_only_neighbours_count():
    instance = shop(*(order(name, 1) for name in "ABC"), setups=[("A", "C", 50), ("A", "B", 1)])
    assert judged(instance, "A1@0 B1@2 C1@3").feasible
    [violation] = judged(instance, "A1@0 C1@3 B1@4").violations
    assert "too early by 48" in violation


def test_a_family_may_need_a_setup_after_itself():
    assert starts(shop(order("A", 2, 2), setups=[("A", "A", 3)]), "A1 A2") == [0, 5]


def test_the_first_setup_counts_from_0_and_only_for_the_first():
    instance = shop(order("A", 3), order("B", 1), setups=[(None, "A", 5)])
    verdict = judged(instance, "A1@4 B1@7")
    assert verdict.violations == (
        "order 'A' operation 1 starts at 4, too early by 1: it is the first on machine 'M' of "
        "unit 'U', and the set-up for 'A' takes 5",
    )
    assert verdict.faulty == {("A", 1)}
    assert judged(instance, "A1@5 B1@8").feasible
    assert judged(instance, "B1@0 A1@1").feasible


def test_a_setup_may_run_before_the_release_and_the_previous_operation():
    orders = order("A", 1, release=4), order("B", Option("N", 9), 1)
    instance = shop(*orders, setups=[(None, "A", 3), ("A", "B", 4)])
    assert starts(instance, "A1 B1 B2") == [4, 0, 9]


def test_a_setup_may_run_during_downtime():
    instance = shop(order("A", 2), order("B", 2), setups=[("A", "B", 4)], down=[(2, 7)])
    assert starts(instance, "A1 B1") == [0, 7]
    assert judged(instance, "A1 B1").pauses == (
        Pause("setup", "U", "M", 3, 7, "A", "B"),
        Pause("downtime", "U", "M", 2, 7),
    )


def test_an_operation_of_time_0_ignores_both_rules_and_keeps_the_family():
    setups = [(None, "Z", 9), ("A", "Z", 9), ("Z", "B", 9), ("A", "B", 4)]
    orders = order("A", 2), order("Z", 0, release=3), order("B", 1)
    instance = shop(*orders, setups=setups, down=[(2, 5)])
    for options in ({}, {"machine_order": True}, {"fill_gaps": True}):
        assert starts(instance, "A1 Z1 B1", **options) == [0, 3, 6]
    [violation] = judged(instance, "A1@0 Z1@3 B1@5").violations
    assert "the set-up from 'A' to 'B' takes 4" in violation


def test_an_options_family_overrides_its_orders():
    orders = order("A", 1, Option("M", 1, family="blue"), family="red"), order("B", 1)
    setups = [("red", "blue", 2), ("blue", "B", 3), ("red", "B", 50), ("A", "B", 70)]
    assert starts(shop(*orders, setups=setups), "A1 A2 B1") == [0, 3, 7]


def test_rules_belong_to_one_machine_of_one_unit():
    ruled = Unit("V", ["M"], [Setup("M", None, "A", 5)], [Downtime("M", 0, 9)])
    instance = Instance("shop", [ruled, Unit("U", ["M"])], [order("A", 1)])
    assert starts(instance, "A1") == [0]


def test_running_into_downtime_names_the_span_and_the_overlap():
    verdict = judged(shop(order("A", 4), down=[(5, 8)]), "A1@3")
    assert verdict.violations == (
        "order 'A' operation 1 runs from 3 to 7, but machine 'M' of unit 'U' is down from 5 to 8, "
        "so they overlap by 2",
    )
    assert verdict.faulty == {("A", 1)}


@pytest.mark.parametrize(("time", "barred"), [(1, [5, 6, 7]), (5, [1, 2, 3, 4, 5, 6, 7])])
def test_an_operation_may_touch_downtime_and_no_more(time, barred):
    instance = shop(order("A", time), down=[(5, 8)])
    assert [t for t in range(12) if not judged(instance, f"A1@{t}").feasible] == barred


@pytest.mark.parametrize(
    "down", [[(2, 5), (5, 9)], [(4, 9), (2, 6)], [(2, 9), (3, 4)], [(2, 9), (2, 9)]]
)
def test_downtime_that_touches_or_overlaps_is_one_span(down):
    instance = shop(order("A", 3), down=down)
    assert starts(instance, "A1") == [9]
    verdict = judged(instance, "A1@4")
    assert ["down from 2 to 9, so they overlap by 3" in v for v in verdict.violations] == [True]
    assert verdict.pauses == (Pause("downtime", "U", "M", 2, 9),)


def test_downtime_is_listed_whole_if_it_begins_before_the_last_delivery():
    orders = [order("A", 0.1, transport=0.2)]
    assert judged(shop(*orders, down=[(0.3, 1)]), "A1").pauses == ()
    [pause] = judged(shop(*orders, down=[(0.2, 1e14)]), "A1").pauses
    assert (pause.start, pause.end) == (0.2, 1e14)


def test_decimals_mean_what_is_written():
    orders = order("A", 0.1), order("B", 0.4)
    instance = shop(*orders, setups=[("A", "B", 0.2)], down=[(0.7, 5)])
    assert starts(instance, "A1 B1") == [0, 0.3]
    assert judged(instance, f"A1@0 B1@{0.1 + 0.2}").feasible
    assert not judged(instance, "A1@0 B1@0.299").feasible
    assert not judged(instance, "A1@0 B1@0.301").feasible


def test_a_row_without_a_start_takes_the_first_window_that_holds_it_after_its_setup():
    orders = order("A", 2), order("B", 3), order("C", 1)
    instance = shop(*orders, setups=[("A", "B", 1)], down=[(5, 6), (8, 10), (13, 20)])
    # B would fit from 2 to 5 but for its set-up, and the window from 6 to 8 is too short.
    assert starts(instance, "A1 B1 C1") == [0, 10, 20]


def test_machine_order_keeps_each_machines_sequence_under_both_rules():
    orders = order("A", Option("N", 4), 2), order("B", 3)
    instance = shop(*orders, setups=[("A", "B", 2), ("B", "A", 1)], down=[(10, 12)])
    assert starts(instance, "A2 B1 A1", machine_order=True) == [4, 12, 0]
    assert starts(instance, "A2 B1 A1") == [4, 0, 0]


@pytest.mark.parametrize(
    ("setups", "down", "start"),
    [
        ([("A", "C", 2), ("C", "B", 3)], [], 4),
        ([("A", "C", 3), ("C", "B", 3)], [], 12),
        ([("A", "C", 2), ("C", "B", 4), ("B", "C", 1)], [], 13),
        ([("A", "C", 2), ("C", "B", 1)], [(2, 6)], 6),
        ([("A", "C", 2), ("C", "B", 2)], [(2, 6), (14, 15)], 15),
        ([("A", "B", 50)], [], 2),
    ],
)
def test_a_gap_must_hold_the_operation_and_both_its_setups(setups, down, start):
    instance = shop(order("A", 2), order("B", 2), order("C", 3), setups=setups, down=down)
    assert starts(instance, "A1@0 B1@10 C1", fill_gaps=True) == [0, 10, start]


@pytest.mark.parametrize(("first", "start"), [(3, 3), (4, 8)])
def test_the_gap_before_a_machines_first_operation_needs_the_first_setup(first, start):
    orders = order("A", 2, release=6), order("B", 2)
    instance = shop(*orders, setups=[(None, "B", first), ("B", "A", 1)])
    assert starts(instance, "A1 B1", fill_gaps=True) == [6, start]


def test_a_window_before_downtime_is_a_gap():
    instance = shop(order("A", 5), order("B", 2), down=[(2, 4)])
    assert starts(instance, "A1 B1", fill_gaps=True) == [4, 0]
    assert starts(instance, "A1 B1") == [4, 9]


@pytest.mark.parametrize("rows", ["A1@0.99 B1@6 C1@12", "A1@1 B1@5.99 C1@12", "A1@1 B1@6 C1@11.99"])
def test_a_tolerance_forgives_both_rules_and_then_times_them_exactly(rows):
    orders = (order(name, 2) for name in "ABC")
    instance = shop(*orders, setups=[(None, "A", 1), ("A", "B", 3)], down=[(9, 12)])
    assert len(judged(instance, rows, tolerance=0.009).violations) == 1
    assert starts(instance, rows, tolerance=0.01) == [1, 6, 12]
    assert [(p.start, p.end) for p in judged(instance, rows, tolerance=0.01).pauses] == [
        (0, 1),
        (3, 6),
        (9, 12),
    ]


def test_a_tolerance_does_not_widen_a_window():
    instance = shop(order("A", 5.01), down=[(5, 8)])
    assert starts(instance, "A1@0", tolerance=0.01) == [8]
