"""A schedule that can be read in one way is read, and one that can be read in two is refused."""

import numpy as np
import pandas as pd
import pytest

import dfjsp
from dfjsp import DfjspWarning, InputError, Instance, Option, Order, Route, Unit
from dfjsp.problem.remarks import collected

pytestmark = pytest.mark.filterwarnings("error::dfjsp.DfjspWarning")


def shop(*jobs, machines=("M1", "M2", "M3"), orders=("A", "B")):
    """Each job is a list of operations, each a dict of times by the machine's place."""

    def route(job):
        return Route("U", [[Option(machines[m], t) for m, t in op.items()] for op in job])

    return Instance(
        "shop",
        [Unit("U", machines)],
        [Order(n, [route(j)]) for n, j in zip(orders, jobs, strict=True)],
    )


JOBS = [{0: 3}, {1: 2}], [{1: 4}, {0: 1}]
JOB_SHOP = shop(*JOBS)
ANY_MACHINE = [{0: 1, 1: 2, 2: 3}], [{0: 4, 1: 5, 2: 6}]


@pytest.mark.parametrize(
    ("text", "options"),
    [
        ("job,machine,start\nA,M2,4\nB,M1,4\nA,M1,0\nB,M2,0\n", {}),
        ("job,op,start,duration\nJob 1,O11,0,3\nJob 1,O12,4,2\nJob 2,O21,0,4\nJob 2,O22,4,1\n", {}),
        ("order,step,end\nA,10,3\nA,20,6\nB,10,4\nB,30,5\n", {}),
        ("job;op;machine;begin\n0;0;1;0:00\n0;1;2;0:04\n1;2;2;0:00\n1;3;1;0:04\n", {}),
        ("machine,job,op\nM1,A,1\n,B,2\nM2,B,1\n,A,2\n", {"layout": "machine-order"}),
        ("job,op,machine,time,cost\nA,1,M1,3,0\nB,1,M2,4,0\nA,2,M2,2,0\nB,2,M1,1,0\n", {}),
        ("# by machine\n1,2\n2,1\n", {"layout": "machine-sequences"}),
        ("Machine 1: J2 J1\nMachine 0: J1 -> J2\n", {"layout": "machine-sequences"}),
        ("[[ 0  1]\n [ 1  0]\n [-1 -1]]", {"layout": "machine-sequences"}),
        (
            '{"job_sequences": [[0, 1], [1, 0], []], "metadata": {}}',
            {"layout": "machine_sequences"},
        ),
        ("B: 0,0; 4,0\nA: 0,0; 4,0\n", {"layout": "start-matrix"}),
        ('{"OS": [1, 0, 0, 1], "MS": [[1, 2], [2, 1]]}', {"layout": "vectors"}),
        ('{"os": [2, 1, 1, 2]}', {"layout": "vectors"}),
        ("M2,B,A\nM1,A,B\n", {"layout": "machine-sequences"}),
        ("job,op,S,C\nA,1,0,3\nA,2,4,6\nB,1,0,4\nB,2,4,5\n", {}),
        (
            "job,op,start,c,idle_time,seconds\nA,1,0,9,0,9\nA,2,4,9,1,9\nB,1,0,9,0,9\nB,2,4,9,0,9\n",
            {},
        ),
        ("job,op,iteration,customer\nA,1,7,1\nB,1,7,2\nA,2,7,1\nB,2,7,2\n", {}),
    ],
    ids=range(17),
)
def test_dialects(saved, text, options):
    with collected():
        verdict = dfjsp.check(JOB_SHOP, saved(text, "plan.txt"), **options)
    steps = sorted((s.order, s.operation, s.machine, s.start) for s in verdict.schedule)
    assert verdict.feasible
    assert steps == [("A", 1, "M1", 0), ("A", 2, "M2", 4), ("B", 1, "M2", 0), ("B", 2, "M1", 4)]


def test_arrays_and_a_schedule_read_without_its_instance(saved):
    starts = np.array([[0, 4], [0, 4]], dtype=np.float32)
    assert dfjsp.check(JOB_SHOP, starts, layout="start-matrix").objectives.makespan == 6
    plan = dfjsp.read_schedule(saved("job,op,machine\n0,0,0\n1,0,1\n0,1,1\n1,1,0\n"))
    assert dfjsp.check(JOB_SHOP, plan).objectives.makespan == 6


def test_two_numberings_that_differ_need_the_flag():
    vectors, instance = {"os": [1, 2], "ms": [1, 2]}, shop(*ANY_MACHINE)
    with pytest.raises(InputError, match=r"machine 1 is 'M1' or 'M2'.*--count-from"):
        dfjsp.check(instance, vectors, layout="vectors")
    makespans = [
        dfjsp.check(instance, vectors, layout="vectors", count_from=n).objectives.makespan
        for n in (0, 1)
    ]
    assert makespans == [6, 5]


def test_ends_settle_the_numbering():
    rows = [(1, 1, "U", 1, 0, 2), (2, 1, "U", 2, 0, 6)]
    with pytest.warns(DfjspWarning, match="counted from 0"):
        verdict = dfjsp.check(shop(*ANY_MACHINE), rows)
    assert [step.machine for step in verdict.schedule] == ["M2", "M3"]


def test_a_number_in_a_name_is_a_reading_too():
    gapped = shop(*ANY_MACHINE, machines=("M1", "M3", "M4"))
    assert dfjsp.check(gapped, [("A", 1, "U", 1), ("B", 1, "U", 4)]).objectives.makespan == 6
    with pytest.raises(InputError, match="machine 3 is 'M4' or 'M3'"):
        dfjsp.check(gapped, [("A", 1, "U", 1), ("B", 1, "U", 3)])
    with pytest.raises(InputError, match="order 1 is 'J2' or 'J1'"):
        dfjsp.check(shop(*ANY_MACHINE, orders=("J2", "J1")), [(1, 1, "U", "M1"), (2, 1, "U", "M2")])


def test_names_win_and_a_stray_number_is_not_guessed():
    numbered = shop(*ANY_MACHINE, machines=("3", "1", "2"))
    assert dfjsp.check(numbered, [("A", 1, "U", 1), ("B", 1, "U", 3)]).objectives.makespan == 4
    rows = [("A", 1, "U", 0), ("B", 1, "U", 1)]
    with pytest.warns(DfjspWarning, match="no machine is called '0'.*--count-from"):
        assert not dfjsp.check(numbered, rows).feasible
    assert dfjsp.check(numbered, rows, count_from=0).objectives.makespan == 5


@pytest.mark.parametrize(
    ("text", "options", "words"),
    [
        ("job,op,machine,Anfang\nA,1,M1,0\nA,2,M2,0\n", {}, "'Anfang' looks like times"),
        ("job,op,machine,,\nA,1,M1,0,3\nA,2,M2,0,2\n", {}, "4 and 5 looks like times"),
        ("job,op,machine,start,op_finish\nA,1,M1,0,1\n", {}, "'op_finish' looks like times"),
        ("job,op,machine,time\nA,1,M1,0\n", {}, "takes 3; if these are starts"),
        ("job,op,machine,start\nA,1,M1,2024-05-02 08:00\n", {}, "must be a number"),
        ("job,op,machine\nA,Weld,M1\n", {}, "'Weld' is a name"),
        ('job,op,interval\nA,1,"[0,3]"\nA,2,"[1,3]"\n', {}, "'interval' looks like times"),
        ("job,op,machine,Unnamed: 3\nA,1,M1,0\nA,2,M2,1\n", {}, "4 looks like times"),
        ("array([[0, 1],\n [1, 0]])", {"layout": "machine-sequences"}, "no order 'array'"),
        ("job,start\nA,0\n", {}, "both missing"),
        ("1 2\n2 1\n", {}, "--layout"),
        ('{"os": [1]}', {}, "--layout"),
        ("1 2\n2 1\n1\n2\n", {"layout": "machine-sequences"}, "each of the 3 machines"),
        ("1 2 1\n2\n", {"layout": "machine-sequences"}, "leaves none for its operation 2"),
        ("0 4\n0\n", {"layout": "start-matrix"}, "line 2 has 1 starts, but order 'B' has 2"),
        ("0 4\n0 x\n", {"layout": "start-matrix"}, "line 2: a start must be a number"),
        ('{"os": [1, 1, 2, 2], "ms": [1]}', {"layout": "vectors"}, "ms has 1 entries"),
        ('{"os": [0.3, 0.1]}', {"layout": "vectors"}, "whole numbers"),
        ('{"os": [1, 7]}', {"layout": "vectors"}, "no order '7'"),
        ("1", {"layout": "vector"}, "did you mean 'vectors'"),
        ("1", {"count_from": 2}, "0 or 1"),
        ("1", {"tolerance": -1}, "not negative"),
        ("1", {"layout": "machine-order", "fill_gaps": True}, "would change the sequences"),
    ],
    ids=range(23),
)
def test_refusals(saved, text, options, words):
    with pytest.raises(InputError, match=words):
        dfjsp.check(JOB_SHOP, saved(text, "plan.txt"), **options)


def test_what_a_layout_leaves_open_is_refused():
    with pytest.raises(InputError, match="has a choice"):
        dfjsp.check(shop(*ANY_MACHINE), [[0], [0]], layout="start-matrix")
    both = [{0: 1, 1: 2}, {0: 3, 1: 4}]
    with pytest.raises(InputError, match="does not settle the machine"):
        dfjsp.check(shop(both, both), [[1, 2], [1, 2]], layout="machine-sequences")
    with pytest.raises(InputError, match="add the vector fa"):
        dfjsp.check(dfjsp.read("table8-01"), {"os": [1, 1], "ms": [1, 2]}, layout="vectors")


def test_a_wrong_duration_is_a_violation(saved):
    text = "job,op,start,duration\nA,1,0,2\nA,2,4,2\nB,1,0,4\nB,2,4,1\n"
    [violation] = dfjsp.check(JOB_SHOP, saved(text)).violations
    assert "ends at 2, but it starts at 0 and takes 3" in violation


def test_only_rows_by_machine_whose_sequence_changed_are_warned_of():
    rows = [("B", 2, "U", "M1"), ("A", 1, "U", "M1"), ("B", 1, "U", "M2"), ("A", 2, "U", "M2")]
    with pytest.warns(DfjspWarning, match="--layout machine-order"):
        assert dfjsp.check(JOB_SHOP, rows).objectives.makespan == 6
    assert dfjsp.check(JOB_SHOP, rows, layout="machine-order").objectives.makespan == 10
    assert dfjsp.check(JOB_SHOP, [rows[n] for n in (1, 0, 2, 3)]).feasible


def test_the_index_of_a_frame_labels_its_lines():
    starts = pd.DataFrame([[0, 4], [1, 4]], index=["B", "A"])
    assert dfjsp.check(JOB_SHOP, starts, layout="start-matrix").schedule.steps[0].order == "B"


def test_lines_that_may_be_meant_in_another_order():
    with pytest.warns(DfjspWarning, match="follow the instance's orders: 'J2' and 'J1'"):
        dfjsp.check(shop(*JOBS, orders=("J2", "J1")), [[0, 4], [0, 4]], layout="start-matrix")


def test_the_flag_wins_over_numbers_that_are_names_but_not_over_a_real_name():
    numbered = shop(*ANY_MACHINE, machines=("1", "2", "3"))
    rows = [(0, 1, "U", 1), (1, 1, "U", 2)]
    with pytest.warns(DfjspWarning, match="taken by name.*--count-from 0"):
        assert dfjsp.check(numbered, rows).objectives.makespan == 5
    assert (
        dfjsp.check(
            numbered, [("A", 1, "U", 1), ("B", 1, "U", 2)], count_from=0
        ).objectives.makespan
        == 6
    )
    named = [(0, 1, "U", "M1"), (1, 1, "U", "M2")]
    assert dfjsp.check(shop(*ANY_MACHINE), named, count_from=0).objectives.makespan == 5
    labelled = {"M0": [], "M1": [0], "M2": [1]}
    assert (
        dfjsp.check(shop(*ANY_MACHINE), labelled, layout="machine-sequences").objectives.makespan
        == 6
    )


def test_a_slip_by_one_is_not_silently_another_numbering():
    instance = shop([{1: 4, 2: 5}], [{1: 2, 2: 7}])
    with pytest.warns(DfjspWarning, match="could also count from 1"):
        assert dfjsp.check(instance, [(1, 1, "U", 1), (2, 1, "U", 2)]).feasible
    assert not dfjsp.check(instance, [(1, 1, "U", 1), (2, 1, "U", 2)], count_from=1).feasible
    with pytest.warns(DfjspWarning, match="no machine is called 'M0'"):
        assert not dfjsp.check(
            shop(*ANY_MACHINE), [("A", 1, "U", "M0"), ("B", 1, "U", "M0")]
        ).feasible


def test_starts_tell_apart_the_visits_to_a_machine(saved):
    both = [{0: 2, 1: 2}, {0: 3, 1: 3}]
    text = "job,machine,start,end\nA,M1,2,5\nA,M1,0,2\nB,M1,5,8\nB,M2,0,2\n"
    assert dfjsp.check(shop(both, both), saved(text)).objectives.makespan == 8
    with pytest.raises(InputError, match="does not settle"):
        dfjsp.check(shop(both, both), saved(text.replace("5,8", "0,2")))


def test_a_tolerance_neither_flatters_nor_mends_unnoticed():
    rows = [("A", 1, "U", "M1", 0, 1), ("B", 1, "U", "M1", 100, 104)]
    with pytest.warns(DfjspWarning, match="needless idle time"):
        assert dfjsp.check(shop(*ANY_MACHINE), rows, tolerance=1e-6).objectives.makespan == 5
    rows[0] = (*rows[0][:5], 9)
    plan = dfjsp.read_schedule(rows, instance=shop(*ANY_MACHINE), tolerance=1e-6)
    assert not dfjsp.check(shop(*ANY_MACHINE), plan).feasible


def test_sequences_that_cannot_be_timed_are_no_schedule():
    with pytest.raises(InputError, match="circle"):
        dfjsp.read_schedule([[2, 1], [1, 2]], instance=JOB_SHOP, layout="machine-sequences")
