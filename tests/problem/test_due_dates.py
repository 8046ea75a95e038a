"""Due dates, deadlines and weights in the checker, in listings and in every format."""

import json
import pickle

import pytest
from hypothesis import given
from msgspec.structs import replace

import dfjsp
from dfjsp import InputError, Instance, Objectives, Option, Order, Route, Unit
from dfjsp.data.best_known.records import content_digest
from dfjsp.problem.formats import instance_to_dict
from dfjsp.problem.remarks import collected
from support import cases, strategies
from support.brute_force import NAMES, TWELVE

HEADER = "order,unit,operation,machine,time"
ROWS = [("A", 1, "U", "M"), ("B", 1, "U", "M"), ("B", 2, "U", "N")]


def shop(a=None, b=None):
    """In the order of `ROWS`, A is delivered at 5 and B at 7.5."""
    first = Order("A", [Route("U", [[Option("M", 3)]], 2)], **a or {})
    second = Order("B", [Route("U", [[Option("M", 1)], [Option("N", 3)]], 0.5)], **b or {})
    return Instance("shop", [Unit("U", ["M", "N"])], [first, second])


def table(tmp_path, text):
    """The dates and weights that are read, and what is said."""
    (tmp_path / "orders.csv").write_text(text, encoding="utf-8")
    with collected() as remarks:
        orders = dfjsp.read(tmp_path / "orders.csv").orders
    said = " ".join(str(remark) for remark in remarks if remark.kind == "warning")
    return [(order.due, order.deadline, order.weight) for order in orders], said


def test_the_six_further_totals():
    totals = dfjsp.check(shop({"due": 5, "weight": 4}, {"due": 6, "weight": 0.5}), ROWS).objectives
    assert [totals[name] for name in TWELVE[6:]] == [23.75, 0.75, 0.5, 7.5, 7, 4]


def test_a_missed_deadline_is_a_violation_that_keeps_the_totals():
    assert dfjsp.check(shop(b={"deadline": 7.5}), ROWS).feasible
    verdict = dfjsp.check(shop(b={"deadline": 7.4}), ROWS)
    assert verdict.violations == ("order 'B' is delivered at 7.5, after its deadline at 7.4",)
    assert (verdict.faulty, verdict.objectives.makespan) == ({("B", 2)}, 7)


def test_the_rounding_of_a_start_makes_no_order_late():
    order = Order("A", [Route("U", [[Option("M", 0.1)]])], due=0.4, deadline=0.4)
    instance = Instance("noise", [Unit("U", ["M"])], [order])
    verdict = dfjsp.check(instance, [("A", 1, "U", "M", 0.1 + 0.2)])
    assert (verdict.feasible, verdict.objectives.late_orders) == (True, 0)


def test_a_thousandth_is_late_however_large_the_date():
    order = Order("A", [Route("U", [[Option("M", 0.001)]])], release=10**12, due=10**12)
    verdict = dfjsp.check(Instance("far", [Unit("U", ["M"])], [order]), [("A", 1, "U", "M")])
    assert (verdict.objectives.late_orders, verdict.objectives.tardiness) == (1, 0.001)


@pytest.mark.parametrize(
    ("fields", "more"),
    [
        ({}, ()),
        ({"deadline": 99}, ()),
        ({"weight": 2}, ("weighted_delivery_time",)),
        ({"due": 0}, ("tardiness", "late_orders")),
    ],
)
def test_listings_have_what_the_instance_uses(fields, more):
    totals = dfjsp.check(shop(fields), ROWS).objectives
    assert tuple(totals) == tuple(totals.to_dict()) == tuple(dict(totals)) == (*NAMES, *more)
    assert totals.max_workload == totals["max_workload"] == 4
    assert totals == Objectives(*(totals[name] for name in NAMES))
    assert pickle.loads(pickle.dumps(totals)).to_dict() == totals.to_dict()


def test_a_result_lists_its_goal_and_reads_back_with_every_total(tmp_path):
    result = dfjsp.solve(shop(), "max_workload")
    dfjsp.write(result, tmp_path / "result.json")
    stored = json.loads((tmp_path / "result.json").read_text("utf-8"))
    assert tuple(stored["objectives"]) == (*NAMES, "max_workload")
    assert stored["deliveries"][0].keys() == {"order", "unit", "finished", "delivered"}
    back = dfjsp.read_result(tmp_path / "result.json").objectives
    assert [back[name] for name in TWELVE] == [result.objectives[name] for name in TWELVE]
    assert tuple(back) == tuple(result.objectives)


def test_answers_without_a_schedule_read_back_and_are_no_schedule(tmp_path):
    instance = shop({"deadline": 4})
    result, front = dfjsp.solve(instance), dfjsp.pareto(instance, ["makespan", "quality"])
    assert (
        (result.status, result.clashing) == (front.status, front.clashing) == ("infeasible", ("A",))
    )
    dfjsp.write(result, tmp_path / "result.json")
    dfjsp.write(front, tmp_path / "front.json")
    assert dfjsp.read_result(tmp_path / "result.json") == result
    assert dfjsp.read_front(tmp_path / "front.json") == front
    for call in (
        lambda: dfjsp.check(instance, result),
        lambda: dfjsp.check(instance, tmp_path / "result.json"),
        lambda: dfjsp.write(result, tmp_path / "result.csv"),
    ):
        with pytest.raises(InputError, match="has no schedule"):
            call()


@pytest.mark.parametrize("field", ["due", "deadline", "weight"])
@pytest.mark.parametrize("value", [-1, "soon", float("nan"), True, 1e15])
def test_a_bad_value_is_refused_with_its_order(field, value):
    with pytest.raises(InputError, match=f"order 'B': {field} "):
        shop(b={field: value})


@pytest.mark.parametrize("suffix", ["json", "csv", "tsv", "xlsx", "frame"])
@given(instance=strategies.dated_instances())
def test_every_format_keeps_them(tmp_path_factory, suffix, instance):
    source = instance.to_frame()
    if suffix != "frame":
        dfjsp.write(instance, source := tmp_path_factory.mktemp("dated") / f"orders.{suffix}")
    with collected():
        assert dfjsp.read(source) == instance


@pytest.mark.parametrize("fields", [{"due": 0}, {"deadline": 9}, {"weight": 0}])
def test_only_their_use_changes_the_format_the_columns_and_the_digest(fields, tmp_path):
    plain, dated = shop({"due": None, "weight": 1.0}), shop(fields)
    assert instance_to_dict(plain)["format"] == "dfjsp-instance/1"
    assert instance_to_dict(dated)["format"] == "dfjsp-instance/2"
    assert list(dated.to_frame()) == [*plain.to_frame(), *fields]
    assert content_digest(shop()) == content_digest(plain) != content_digest(dated)
    with pytest.raises(InputError, match=f"FJSPLIB cannot hold the orders' {next(iter(fields))}"):
        dfjsp.write(dated, tmp_path / "shop.fjs")
    assert not (tmp_path / "shop.fjs").exists()


def test_the_reference_table_is_read_with_its_due_dates():
    with collected():
        instance = dfjsp.read(cases.CASES / "due" / "due-column.csv")
    assert [order.due for order in instance.orders] == [20, 11, 16]


def test_one_cell_of_an_order_is_enough_and_a_dash_means_none(tmp_path):
    rows = "A,U,1,M,3,0,-,\nA,U,2,M,1,,,0\nB,U,1,M,1,n/a,7,\n"
    text = f"{HEADER},Due Date,Hard deadline,Job weight\n{rows}"
    assert table(tmp_path, text) == ([(0, None, 0), (None, 7, 1)], "")


@pytest.mark.parametrize(
    ("heading", "cell", "word"),
    [
        ("due date", "2024-03-01", "calendar dates"),
        ("deadline", "1.3.2024", "calendar dates"),
        ("due", "1 Mar 2024", "calendar dates"),
        ("weight (kg)", "12", "is a mass"),
        ("weight", "12 kg", "is a mass"),
        ("height", "12", "ignored the column 'height'"),
        ("priority", "2", "ignored the column 'priority'"),
    ],
)
def test_a_column_that_only_looks_like_them_is_left_out_aloud(tmp_path, heading, cell, word):
    read, said = table(tmp_path, f"{HEADER},{heading}\nA,U,1,M,3,{cell}\n")
    assert read == [(None, None, 1)]
    assert word in said


@pytest.mark.parametrize(
    ("text", "fault"),
    [
        (f"{HEADER},due\nA,U,1,M,3,5\nA,U,2,M,3,6\n", "row 3 .* 6 disagrees with 5"),
        (f"{HEADER},due\nA,U,1,M,3,soon\n", "row 2 .*column 'due'"),
        (f"{HEADER},weight\nA,U,1,M,3,-2\n", "row 2 .*must not be negative"),
        (f"{HEADER} (min),due (h)\nA,U,1,M,3,2\n", "different measures"),
    ],
)
def test_a_faulty_column_is_refused_with_its_place(tmp_path, text, fault):
    with pytest.raises(InputError, match=fault):
        table(tmp_path, text)


def test_a_sheet_of_orders_gives_the_dates(tmp_path):
    from dfjsp.problem.formats.tables.workbook_writing import workbook_bytes

    operations = [HEADER.split(","), ["A", "U", 1, "M", 3], ["B", "U", 1, "M", 1]]
    orders = [["job", "due date", "weight"], ["B", 4, 2], ["A", None, 3]]
    (tmp_path / "book.xlsx").write_bytes(workbook_bytes({"routing": operations, "jobs": orders}))
    with collected():
        read = dfjsp.read(tmp_path / "book.xlsx").orders
    assert [(order.due, order.weight) for order in read] == [(None, 3), (4, 2)]


def test_the_due_factor_counts_release_transport_and_the_fastest_route_exactly():
    routes = [
        Route("U", [[Option("M", 95)]], 9),
        Route("V", [[Option("M", 70), Option("N", 99)]], 30),
    ]
    units = [Unit("U", ["M"]), Unit("V", ["M", "N"])]
    instance = Instance("ten", units, [Order(f"O{n}", routes, n + 0.5) for n in range(11)])
    dated = dfjsp.read(instance_to_dict(instance), due_factor=1.15)
    assert 1.15 * 100 < 115  # In floating point.
    assert [order.due for order in dated.orders] == [115.5 + n for n in range(11)]
    assert [order.weight for order in dated.orders] == [4, 4, 4, 2, 2, 2, 2, 2, 2, 1, 1]


@pytest.mark.parametrize(("fields", "factor"), [({"due": 3}, 1.3), ({"weight": 2}, 1.3), ({}, -1)])
def test_the_due_factor_replaces_nothing(fields, factor):
    with pytest.raises(InputError, match="--due-factor"):
        dfjsp.read(instance_to_dict(shop(fields)), due_factor=factor)


def test_generated_dates_change_no_other_number():
    plain = dfjsp.generate(seed=3)
    dated = dfjsp.generate(seed=3, due=(50, 90), deadline=500, weight=(0, 3))
    assert [replace(o, due=None, deadline=None, weight=1) for o in dated.orders] == [*plain.orders]
    assert {(50 <= o.due <= 90, o.deadline, o.weight in range(4)) for o in dated.orders} == {
        (True, 500, True)
    }
    assert dfjsp.generate(seed=3, due_factor=1.3) == dfjsp.read(
        instance_to_dict(plain), due_factor=1.3
    )
