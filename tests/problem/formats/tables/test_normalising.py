"""Tables in the shapes that people keep give the plain table's instance, or say what is open."""

import io

import pandas as pd
import pytest

from dfjsp.problem import limits
from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import read, read_schedule, write
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.problem.remarks import collected
from dfjsp.problem.schedule import Schedule, Step

LONG = "order,operation,machine,time\n"
WITH_UNIT = "order,unit,operation,machine,time\n"
ROWS = "A,1,Lathe,90\nA,1,Mill,45\nA,2,Mill,30\nB,1,Lathe,60\nB,2,Lathe,15\nB,2,Mill,15\n"
TIMES = {
    "A": [[{"Lathe": 90, "Mill": 45}, {"Mill": 30}]],
    "B": [[{"Lathe": 60}, {"Lathe": 15, "Mill": 15}]],
}


def heard(path):
    """The times by order, route and operation, and what was said of each kind."""
    with collected() as remarks:
        instance = read(path)
    times = {
        order.name: [[{o.machine: o.time for o in op} for op in r.operations] for r in order.routes]
        for order in instance.orders
    }
    warnings = [str(remark) for remark in remarks if remark.kind == "warning"]
    return times, warnings, "\n".join(str(r) for r in remarks if r.kind in ("reading", "note"))


def operations(*numbers):
    lines = (line.split(",") for line in ROWS.splitlines())
    picks = 0, 0, 1, 2, 3, 3
    return LONG + "".join(
        f"{o},{numbers[n]},{m},{t}\n" for (o, _, m, t), n in zip(lines, picks, strict=True)
    )


def lists(both, times):
    return f'{LONG}A,1,"{both}","{times}"\nA,2,Mill,30\nB,1,Lathe,60\nB,2,"{both}",15\n'


SHAPES = {
    "synonyms": ("job_id,Op No.,Work Center,duration_min\n" + ROWS, "'duration_min' as time"),
    "a measure for a heading": ("Part,Task,Resource,Minutes\n" + ROWS, "'Minutes' as time"),
    "from 0": (operations(0, 1, 0, 1), "from 0"),
    "tens": (operations("0010", "0020", "0010", "0015"), "ascending"),
    "all through": (operations(1, 2, 3, 4), "all through"),
    "labels": (operations("Op1", "Op2", "op 1", "op 2"), "last number"),
    "labels with the order": (operations("O11", "O12", "O21", "O22"), "last number"),
    "labels with a mark": (operations("O1_1", "O1_2", "J2-O1", "J2-O2"), "last number"),
    "names": (operations("Turn", "Deburr", "Turn", "Anneal"), "'Turn', 'Deburr'"),
    "two numbers in a label": (operations("10-2", "20-1", "10-1", "20-1"), "have names"),
    "steps beside names": (
        "Operation,job,step,machine,time\n" + "".join(f"Cut,{row}\n" for row in ROWS.split()),
        "'step' as operation",
    ),
    "dittos": (LONG + ROWS.replace("A,2", "\u3003,2"), "repeats"),
    "commas": (lists("Lathe, Mill", "90, 45"), "lists machines"),
    "bars": (lists("Lathe|Mill", "90|45"), "lists machines"),
    "slashes": (lists("Lathe/Mill", "90/45"), "lists machines"),
    "or": (lists("Lathe or Mill", "90;45"), "lists machines"),
    "python lists": (lists("['Lathe', 'Mill']", "[90, 45]"), "lists machines"),
    "wide": ("job,op,Lathe,Mill\nA,1,90,45\nA,2,x,30\nB,1,60,\nB,2,15,15\n", "has a column"),
    "wide letters": ("job,op,Lathe,Mill,C\nA,1,90,45,\nA,2,x,30,\nB,1,60,,\nB,2,15,15,\n", "'C'"),
    "wide pivot": (
        "job;op;Lathe (min);Mill (min)\nA;1;90;45\n;2;0;30\nB;1;60;inf\n;2;15;15\n",
        "repeats",
    ),
    "pivot": (
        LONG + "A,1,Lathe,90\n,,Mill,45\n,2,Mill,30\nB,1,Lathe,60\n,2,Lathe,15\n,,Mill,15\n",
        "repeats",
    ),
    "clock": (
        LONG
        + ROWS.replace("90", "1:30")
        .replace("60", "01:00:00")
        .replace("45", "0h45")
        .replace(",30", ",0:30")
        .replace("15", "0:15"),
        "in minutes",
    ),
    "measures in cells": (
        LONG + ROWS.replace("\n", " min\n").replace("90 min", "90minutes"),
        "one unit",
    ),
    "invisible": (
        LONG + ROWS.replace("Mill,30", "\u200eMi\u00adll,3\u200b0").replace("B,2,M", "B\ufeff,2,M"),
        "look the same",
    ),
    "title and comment": ("Week 7\n" + LONG + ROWS + "# checked\n", "title in row 1"),
}


@pytest.mark.parametrize("shape", SHAPES)
def test_what_has_one_reading_is_read_and_said(saved, shape):
    text, words = SHAPES[shape]
    times, warnings, notes = heard(saved(text))
    assert (times, [text for text in warnings if "ignored the column 'Operation'" not in text]) == (
        TIMES,
        [],
    )
    assert words in notes


def test_a_list_of_units_is_a_route_in_each(saved):
    times, _, _ = heard(saved(WITH_UNIT + "A,F1;F2,1,M1 M2,4\nB,F1|F2,1,M1,5|6\n"))
    assert times == {"A": [[{"M1": 4, "M2": 4}]] * 2, "B": [[{"M1": 5}], [{"M1": 6}]]}


def test_machines_in_headings_and_in_python_lists(saved):
    expected = {"A": [[{"M1": 4, "M2": 5}]]}
    assert heard(saved("job,op,Time on M1,M2 time\nA,1,4,5\n"))[0] == expected
    row = {"job": "A", "op": 1, "machines": ["M1", "M2"], "times": [4, 5]}
    assert heard(pd.DataFrame([row]))[0] == expected


def test_a_schedule_of_ours_keeps_names_that_look_the_same(tmp_path):
    plan = Schedule([Step(name, 1, '"', name) for name in ("A", "A\u200b", "\u200b", "A,B")])
    write(plan, tmp_path / "plan.csv")
    assert read_schedule(tmp_path / "plan.csv") == plan


def test_a_name_in_two_places_of_a_list_shows_that_these_are_lists(saved):
    times, warnings, _ = heard(saved(LONG + 'A,1,"Saw, Mill",4\nA,2,"Mill, Drill",5\n'))
    assert (times, warnings) == ({"A": [[{"Saw": 4, "Mill": 4}, {"Mill": 5, "Drill": 5}]]}, [])


def test_a_third_of_a_minute_makes_all_times_seconds(saved):
    times, _, notes = heard(saved(LONG + "A,1,M,0:00:20\nA,2,M,0:02\n"))
    assert times == {"A": [[{"M": 20}, {"M": 120}]]}
    assert "in seconds" in notes


@pytest.mark.parametrize(
    ("text", "words"),
    [
        (
            LONG + 'A,1,"Saw, big",5\nA,2,"Saw, small",5\n',
            "'Saw, big' is taken for the name of one",
        ),
        (LONG + "A,1,M1+M2,5\nA,2,M1,5\nA,3,M2,5\n", "'M1+M2' is taken for the name of one"),
        (LONG + "A,1,M1,5\nB,1,\u041c1,5\n", "two different machines"),
        (LONG + "A,1,M1,5\nB,1,M01,5\n", "two different machines"),
        (LONG + "A,Weld,M1,5\nA,Paint,M2,5\nA,Weld,M3,5\n", "'Weld' comes again"),
        (LONG + "A,1,M1,0\nB,1,M1,0\n", "every time is 0"),
        ("job,op,M1,M2,priority\nA,1,5,6,20\n", "ignored the column 'priority'"),
        (
            "order,operation,machine,time,cost\nA,1,M1,5,2\nA,1,M2,5,\n",
            "row 3 (order 'A'), column 'cost'",
        ),
        ("order,operation,machine,time (min/piece)\nA,1,M1,5\n", "is a rate"),
        ("," + LONG + "North,A,1,M1,5\n", "ignored column 1"),
        ("Z,1,M1,5\n" + LONG + "A,1,M1,5\n", "row 1 stands above"),
        (WITH_UNIT + "A,min,1,M1,5\n", "look like measures"),
        (WITH_UNIT + "A,Min.,1,M1,5\nB,Tag,1,M1,5\n", "look like measures"),
        (LONG + "A,1,Lathe/Mill,5\nA,2,Mill/Drill,5\n", "is taken for the name of one"),
        (LONG + "A,1,M1-M3,5\n", "is taken for the name of one"),
        (LONG + "A,1,any,5\n", "is taken for the name of one"),
        (LONG + 'A,1,"1,1",5\nA,2,"1,2",5\n', "is taken for the name of one"),
        (LONG + "A,O11,M1,5\nA,O13,M1,5\n", "is operation 12 missing"),
        ("A;1;M1;15\n" + LONG + "A,1,M1,5\n", "row 1 stands above"),
        ("job,op,Lathe,Mill,Operators\nA,1,5,-,1\nA,2,-,5,2\n", "'Operators' is taken for"),
        ("job,op,M1,M2\nA,1,1,0\nA,2,1,1\n", "every time is 1"),
        ("order,operation,machine,time,release date\nA,1,M,5,20240105\n", "not a date"),
    ],
    ids=range(22),
)
def test_what_is_read_with_a_warning(saved, text, words):
    [warning] = heard(saved(text))[1]
    assert words in warning


@pytest.mark.parametrize(
    ("text", "words"),
    [
        ("job,work order,op,machine,time\nA,B,1,M,5\n", "columns 1 and 2 are both 'order'"),
        ("job,machine,time\nA,M1,5\nA,M2,5\n", "'operation' is missing; number"),
        ("job,op,machine,time,units\nA,1,M,5,100\n", "did you mean 'unit'"),
        ("job,op,Anlage,Zeit\nA,1,1,5\n", "'Anlage' and 'Zeit' may be a machine"),
        ("job,op,M1,M2,Los\nA,1,5,-,9\n", "'Los' may be a machine"),
        ("job,op,machine1,time1,machine2,time2\nA,1,1,5,2,6\n", "'time1'"),
        ("job,op,M1,T1,M2,T2\nA,1,1,5,2,6\n", "'T1' and 'T2' may be"),
        ("order,operation,machine,time (hh:mm)\nA,1,M1,1.30\n", "has decimals"),
        ("order,operation,machine,time,cost (hourly)\nA,1,M1,1,2\n", "is a rate"),
        ("job,op,M1,M2\nA,1,-,0\n", "row 2.*no machine has a time"),
        ("job,op,M1,M2\nA,Cut,1,2\n,Total,1,2\n", "row 3.*empty"),
        ("job,op,M1 (h),M2 (min)\nA,1,1,2\n", "different measures"),
        (LONG + "A,1,M1,5\nA,2,M1,5\n,1,M2,5\n", "row 4.*'order': the cell is empty"),
        (WITH_UNIT + "A,F1,1,M,5\nA,F2,1,M,5\nB,,1,M,5\n", "row 4.*'unit': the cell is empty"),
        (LONG + "A,2,M1,5\nA,3,M1,5\n", "no operation 1"),
        (LONG + "A,Op1,M1,5\nA,Op3,M1,5\n", "no operation 2"),
        (LONG + "A,1,M1,5\nA,Paint,M1,5\n", "row 3.*must be a number"),
        (LONG + "A,P3,M1,5\nA,P1,M1,5\n", "its number and its row disagree"),
        (WITH_UNIT + "A,Weld,10,M,5\nA,Paint,20,M,5\n", "An order is made in one unit"),
        (WITH_UNIT + "A,F1,Weld,M,5\nA,F2,Paint,M,5\n", "An order is made in one unit"),
        (LONG + "A,1,M1|M2|M3,5|6\n", "gives 2 numbers"),
        ("order;operation;machine;time\nA;1;M1|M2;2,5\n", "'2,5' may be one number"),
        (LONG + "A,1,M1,1:30\nA,2,M1,45\n", "row 3.*'45' has no measure"),
        (LONG + "A,1,M1,15 min\nA,2,M1,2 h\n", "different measures"),
        ("order,operation,machine,time (s)\nA,1,M1,1:30\n", "different measures"),
        ("order,operation,machine,time,release\nA,1,M1,1:30,2\n", "'release' has no measure"),
        ("order,operation,machine,time,cost per hour\nA,1,M1,1,2\n", "is a rate"),
        ("order,operation,machine,time,hourly cost\nA,1,M1,1,2\n", "a rate is not a total"),
        ("order,operation,machine,time,cost\nA,1,M1,1,$2\nA,2,M1,1,2 EUR\n", "different measures"),
        (WITH_UNIT + "A,Hours,1,M1,5\nA,sec,1,M2,5\n", "look like measures"),
    ],
    ids=range(30),
)
def test_what_has_two_readings_is_refused(saved, text, words):
    with collected(), pytest.raises(InputError, match=words):
        read(saved(text))


def test_lists_count_against_the_limit_on_rows(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 2)
    with pytest.raises(InputError, match="too many rows"):
        read(saved(LONG + "A,1,M1|M2|M3,5\n"))


def test_pandas_may_have_dropped_a_name_so_a_frame_is_not_filled_down():
    frame = pd.read_csv(io.StringIO(LONG + "A,1,M1,5\nNA,1,M2,5\n"))
    with pytest.raises(InputError, match="keep_default_na"):
        read(frame)


@pytest.mark.parametrize("suffix", ["csv", "xlsx"])
def test_a_table_of_ours_keeps_names_that_would_be_split_or_merged(tmp_path, suffix):
    machines = ["M1", "M1,M2", "M1\u200b", "M2"]
    routes = [Route(unit, [[Option(name, 1) for name in machines]]) for unit in ("h", "min")]
    instance = Instance("odd", [Unit("h", machines), Unit("min", machines)], [Order("A", routes)])
    write(instance, tmp_path / f"odd.{suffix}")
    with pytest.warns(DfjspWarning) as caught:
        assert read(tmp_path / f"odd.{suffix}") == instance
    assert "'M1,M2' is taken for the name of one" in str(caught[0].message)


def test_an_invisible_character_without_a_twin_stays(saved):
    assert heard(saved(LONG + "A,1,a\u200cb,5\n"))[0] == {"A": [[{"a\u200cb": 5}]]}
