"""Other tools' JSON gives the instance of the same shop as text."""

import json

import pytest

from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import read

pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")

TEXT = "2 3\n2 2 1 5 3 5 1 2 7\n1 1 3 2\n"
OPTIONS = [(0, 0, 0, 5), (0, 0, 2, 5), (0, 1, 1, 7), (1, 0, 2, 2)]
ROWS = [dict(zip(("job", "operation", "machine", "duration"), row, strict=True)) for row in OPTIONS]
MATRICES = {"duration_matrix": [[5, 7], [2]], "machines_matrix": [[[0, 2], 1], [2]]}
GRAPH = {
    "operations": [{"operation": 2 * j + n, "machine": m, "duration": t} for j, n, m, t in OPTIONS],
    "precedences": [{"before": 0, "after": 1, "job": 0}],
}


def with_arcs(*arcs):
    return GRAPH | {"precedences": [{"before": a, "after": b} for a, b in arcs]}


@pytest.mark.parametrize(
    "document",
    [
        {
            "instance": "shop",
            "family": "ft",
            "jobs": 2,
            "machines": 3,
            "data": [*ROWS[2:], *ROWS[:2]],
        },
        {"format": "fajsp", **GRAPH},
        {"name": "shop", "metadata": {"optimum": 12}, **MATRICES},
        {"shop": MATRICES},
        {"instance": MATRICES, "job_sequences": []},
    ],
    ids=range(5),
)
def test_it_is_the_same_shop(saved, document):
    assert read(saved(json.dumps(document), "shop.json")) == read(saved(TEXT, "shop.fjs"))


def test_one_of_a_collection_with_its_dates(saved):
    late = MATRICES | {"release_dates_matrix": [[3, 0], [4]], "due_dates_matrix": [[None, 9], [8]]}
    late["deadlines_matrix"] = [[5, 20], [20]]  # An operation has one of its own.
    path = saved(json.dumps({"a": MATRICES, "b": late}), "all.json")
    with pytest.warns(DfjspWarning, match="holds 2 instances"):
        assert read(path).name == "a"
    with pytest.warns(DfjspWarning, match="ignored the field 'deadlines_matrix'"):
        orders = read(f"{path}#b").orders
    assert [(o.release, o.due, o.deadline) for o in orders] == [(3, 9, None), (4, 8, None)]


def test_any_list_of_records_is_a_table(saved):
    rows = [{"Job": "A", "Step": 1, "Machine": "Saw", "Minutes": 5, "cost": 2}]
    [order] = read(saved(json.dumps(rows), "rows.json")).orders
    assert [(o.machine, o.time, o.cost) for o in order.routes[0].operations[0]] == [("Saw", 5, 2)]


@pytest.mark.parametrize(
    ("document", "words"),
    [
        ({"jobs": 3, "data": ROWS}, "states 3 jobs"),
        ({"machines": 2, "data": ROWS}, "states 2 machines"),
        ({"machines": 10**12, "data": ROWS}, "too many"),
        ({"data": ROWS[2:]}, "job 0 has operation 1 but no operation 0"),
        ({"data": ROWS * 2}, "listed twice"),
        (MATRICES | {"duration_matrix": [[5], [2]]}, "same shape"),
        (MATRICES | {"duration_matrix": [[5, "x"], [2]]}, r"'duration_matrix'.*\[0\]\[1\]"),
        (MATRICES | {"duration_matrix": [[5, -7], [2]]}, "must not be negative"),
        (MATRICES | {"release_dates_matrix": [[0, 8], [0]]}, "job 1: an order has one release"),
        (with_arcs((0, 2), (1, 2)), "branch at operation 2"),
        (with_arcs((0, 1), (1, 0)), "circle"),
        (GRAPH | {"operations": ROWS}, "keep only one"),
        (with_arcs((0, 9)), "operation 9"),
    ],
    ids=range(13),
)
def test_refusals(saved, document, words):
    with pytest.raises(InputError, match=words):
        read(saved(json.dumps(document), "shop.json"))
