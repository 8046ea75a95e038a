"""Tables as people save and type them give the clean table's instance, or name the cause."""

import io
from itertools import permutations

import numpy as np
import pandas as pd
import pytest

from dfjsp.problem import limits
from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import as_schedule, read, read_schedule
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Option, Order, Route, Unit
from dfjsp.problem.schedule import Schedule, Step

pytestmark = pytest.mark.filterwarnings("error::dfjsp.problem.errors.DfjspWarning")

HEADER = "order,unit,operation,machine,time,cost,transport_time,release"
ROWS = [
    "007,Köln,1,M2,2.5,1200,,",
    "007,Köln,1,M10,1,0,3,",
    "007,Köln,2,M2,3,5,3,",
    "NA,Köln,1,M10,4.25,7,2,",
    "NA,Wien,1,M1,4,0,0,10",
]
CLEAN = "\n".join([HEADER, *ROWS, ""])
SHOP = Instance(
    "shop",
    [Unit("Köln", ["M2", "M10"]), Unit("Wien", ["M1"])],
    [
        Order(
            "007",
            [Route("Köln", [[Option("M2", 2.5, 1200), Option("M10", 1)], [Option("M2", 3, 5)]], 3)],
        ),
        Order(
            "NA",
            [Route("Köln", [[Option("M10", 4.25, 7)]], 2), Route("Wien", [[Option("M1", 4)]])],
            10,
        ),
    ],
)
GERMAN = CLEAN.replace(",", ";").replace(".", ",")


def each_line(change):
    return "".join(change(line) + "\n" for line in CLEAN.splitlines())


def with_column(heading, cell):
    return "\n".join([f"{HEADER},{heading}", *(f"{row},{cell}" for row in ROWS), ""])


SAVED_AGAIN = {
    "clean": CLEAN,
    "mark": CLEAN.encode("utf-8-sig"),
    "unicode text": CLEAN.replace(",", "\t").replace("\n", "\r\n").encode("utf-16"),
    "old mac": CLEAN.replace("\n", "\r"),
    "no last line end": CLEAN.rstrip(),
    "semicolons": GERMAN,
    "sep line": "sep=;\n" + GERMAN,
    "german thousands": GERMAN.replace("1200", "1.200"),
    "french thousands": GERMAN.replace("1200", "1\u202f200,00"),
    "english thousands": CLEAN.replace("1200", '"1,200"'),
    "exponent": CLEAN.replace("1200", "1.2E+03").replace(",2,M2", ",2.0,M2"),
    "padded": CLEAN.replace(",", " , "),
    "quoted": each_line(lambda line: '"' + line.replace(",", '" , "') + '"'),
    "headings": CLEAN.replace(
        HEADER, 'Order, UNIT,Operation,machine,Time (h),Cost [€],"Transport\nTime",release'
    ),
    "synonyms": CLEAN.replace(
        HEADER, "Job ID,Plant,Step,Work Centre,duration,cost,transport time,release"
    ),
    "reversed columns": each_line(lambda line: ",".join(reversed(line.split(",")))),
    "title": '"Big" orders; week 7\nunit,Köln\n\n' + CLEAN,
    "empty rows": each_line(lambda line: line + "\n,,,,,,,\n"),
    "comment": CLEAN + "# checked on Monday\n",
    "margin": each_line(lambda line: f",{line},"),
    "ragged": each_line(lambda line: line.rstrip(",")),
    "notes": with_column("Notes", '"rush, ""really""\nsoon"') + ",,,,,,,,only a note\n",
    "header again": "\n".join([HEADER, *ROWS[:3], HEADER, *ROWS[3:]]),
}


@pytest.mark.parametrize("way", SAVED_AGAIN)
def test_saved_again(saved, way):
    assert read(saved(SAVED_AGAIN[way])) == SHOP


def test_shuffled_rows(saved):
    # With a second operation first, no order of the other rows is a grouped one.
    for rows in permutations(ROWS[:2] + ROWS[3:]):
        assert read(saved("\n".join([HEADER, ROWS[2], *rows]))) == SHOP


def test_grouped_rows_keep_their_order(saved):
    assert read(saved("\n".join([HEADER, *ROWS[3:], *ROWS[:3]]))).orders == SHOP.orders[::-1]


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.encode("cp1252"), "read as Windows-1252"),
        (with_column("customer", "x"), "ignored the column 'customer'"),
        (with_column("quantity", "1"), "ignored the column 'quantity'"),
        (with_column("costs", "1"), "ignored the column 'costs'"),
        (with_column("", "1"), "ignored column 9, which has no heading"),
    ],
    ids=range(5),
)
def test_read_with_a_warning(saved, content, words):
    with pytest.warns(DfjspWarning, match=f"shop.csv: .*{words}"):
        assert read(saved(content)) == SHOP


def test_names_that_nearly_match_are_mentioned(saved):
    with pytest.warns(DfjspWarning, match="'M2' and 'm2' are taken for two different machines"):
        read(saved(CLEAN.replace("2,M2", "2,m2")))


@pytest.mark.parametrize(
    ("delimiter", "cell", "other", "value"),
    [
        (",", "1.234", "1", 1.234),
        (";", "1,234", "1", 1.234),
        (";", "1.234", "1.5", 1.234),
        (";", "1.234", "1,5", 1234),
        (";", "0.125", "1", 0.125),
        ("\t", "1,234", "1,5", 1.234),
        (",", "1,234.5", "1", 1234.5),
        (";", "1.234", "1", None),
        (",", "1,234", "1", None),
        (",", "1.234", "1,5", None),
        ("\t", "1,234", "1", None),
    ],
)
def test_thousands_or_decimals(saved, delimiter, cell, other, value):
    rows = [HEADER.split(",")[:6], ["A", "U", "1", "M", f'"{cell}"', f'"{other}"']]
    path = saved("\n".join(map(delimiter.join, rows)))
    if value is None:
        with pytest.raises(InputError, match=r"ambiguous: 1234 or 1\.234"):
            read(path)
    else:
        assert read(path).orders[0].routes[0].operations[0][0].time == value


@pytest.mark.parametrize(
    ("content", "words"),
    [
        (CLEAN.replace("transport_time", "transport_tme"), "did you mean 'transport_time'"),
        (CLEAN.replace("machine", "maschine"), "did you mean 'machine'"),
        (CLEAN.replace("cost", "tooling cost"), "did you mean 'cost'"),
        (CLEAN.replace("release", "release week no"), "did you mean 'release'"),
        (CLEAN.replace("operation", "notes"), "required column 'operation' is missing"),
        (CLEAN.replace("cost", "Time"), "columns 5 and 6 are both 'time'"),
        (CLEAN.replace(",time", ",time (h)").replace("release", "release (d)"), "measures"),
        (with_column("dfjsp-instance/9", ""), "'dfjsp-instance/9' is newer"),
        (CLEAN.replace("4.25", "-1"), r"row 5 \(order 'NA'\), column 'time': must not be negative"),
        (CLEAN.replace("4.25", "1_0"), "row 5.*must be a number, not '1_0'"),
        (CLEAN.replace("4.25", ""), "row 5.*'time': the cell is empty"),
        (CLEAN.replace("4.25", "x").replace("1200", "y"), "2 faults"),
        (CLEAN.replace("5,3,", "5,4,"), "row 4.*4 disagrees with 3 in row 3"),
        (CLEAN.replace("7,2,", "7,2,9"), "row 6.*'release': 10 disagrees with 9 in row 5"),
        (CLEAN.replace("Köln,2", "Köln,3"), "row 4.*has operation 3 but no operation 2"),
        (CLEAN.replace("Wien,1", "Wien,0"), "row 6.*counted from 1"),
        (CLEAN + ROWS[0], "row 7.*'M2' is listed twice.*row 2"),
        (CLEAN.replace("M1,4,", "M1,4,5,"), "row 6 has 9 cells, but the header has 8"),
        (with_column("notes", "").replace("M1,4,", "M1,4,5,"), "row 6 has 10 cells"),
        (with_column("notes", "x").replace("x", '"x', 1), "row 2: a quote"),
        (CLEAN[:-7], "row 6.*cut off"),
        (HEADER, "no rows"),
        ("a,b\n1,2\n", "no header row"),
        (HEADER + "," * 1000, "too many columns"),
    ],
    ids=range(24),
)
def test_refusals(saved, content, words):
    with pytest.raises(InputError, match=f"shop.csv: .*{words}"):
        read(saved(content))


def test_too_many_rows(saved, monkeypatch):
    monkeypatch.setattr(limits, "MAX_ROWS", 4)
    with pytest.raises(InputError, match="too many rows"):
        read(saved(CLEAN))


@pytest.mark.parametrize(
    "change",
    [
        lambda frame: frame,
        lambda frame: frame.convert_dtypes(),
        lambda frame: frame.astype({"unit": "category", "time": "float32", "operation": float}),
        lambda frame: frame.set_index(["order", "unit"]),
        lambda frame: frame.rename(columns=str.title).iloc[::-1],
    ],
)
def test_dataframes(change):
    frame = pd.read_csv(io.StringIO(CLEAN), keep_default_na=False, na_values=[""])
    instance = read(change(frame))
    assert (instance.units, instance.orders) == (SHOP.units, SHOP.orders)


def test_a_fault_in_a_dataframe_names_its_index():
    frame = SHOP.to_frame().astype(object).set_axis(list("abcde"))
    frame.loc["c", "time"] = True
    with pytest.raises(InputError, match=r"row c .*'time': must be a number, not True"):
        read(frame)


PLAN = Schedule([Step(" A", 1, "1", "M", 0), Step(" A", 2, "1", "M", 2.5)])


@pytest.mark.parametrize(
    "source",
    [
        PLAN,
        list(PLAN),
        PLAN.to_frame(),
        PLAN.to_frame().to_dict("records"),
        list(PLAN.to_frame().itertuples()),
        PLAN.to_frame().to_numpy(),
        [(" A", np.int64(1), 1, "M", 0.0), [" A", 2, 1, "M", np.float32(2.5)]],
        {"format": "dfjsp-result/1", "schedule": PLAN.to_frame().to_dict("records")},
    ],
    ids=range(8),
)
def test_what_serves_as_a_schedule(source):
    assert as_schedule(source) == PLAN


@pytest.mark.parametrize(
    ("source", "words"),
    [
        (None, "expected a Schedule"),
        ("plan.csv", "expected a Schedule"),
        ([3], "row 1 must be a list"),
        ([("A", 1)], "row 1 must give order"),
        ([("A", 1.5, "U", "M")], "row 1.*whole number"),
        (
            [{"order": "A", "operation": 1, "unit": "U", "machine": "M", "strat": 0}],
            "did you mean 'start'",
        ),
    ],
)
def test_what_does_not(source, words):
    with pytest.raises(InputError, match=words):
        as_schedule(source)


def test_a_typed_schedule_keeps_its_row_order(saved):
    text = "Plan\nMachine;Order;Unit;Operation\n M2 ;B;U;1\n\nM1;007;U;1\n"
    assert read_schedule(saved(text)) == Schedule(
        [Step("B", 1, "U", "M2"), Step("007", 1, "U", "M1")]
    )
    with pytest.raises(InputError, match="'dfjsp-schedule/2' is newer"):
        read_schedule(saved(text.replace("Operation", "Operation;dfjsp-schedule/2")))
