"""Families, set-ups and downtime in tables."""

import io
import re

import openpyxl
import pandas as pd
import pytest

from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import read, write
from dfjsp.problem.instance import Instance
from dfjsp.problem.parts import Downtime, Option, Order, Route, Setup, Unit
from dfjsp.problem.remarks import collected

MAIN = "order,operation,machine,time,family\nA,1,M1,2,red\nA,2,M2,3,\nB,1,M1,4,white\n"
SETUPS = "machine,previous,next,time\nM1,,red,2\nM1,red,white,9.5\n"
DOWNTIME = "machine,start,end\nM2,40,48\n"
STACKED = f"{MAIN}\n[setups]\n{SETUPS}\n[downtime]\n{DOWNTIME}"
UNIT = Unit(
    "MU1",
    ["M1", "M2"],
    [Setup("M1", None, "red", 2), Setup("M1", "red", "white", 9.5)],
    [Downtime("M2", 40, 48)],
)
ORDERS = [
    Order("A", [Route("MU1", [[Option("M1", 2)], [Option("M2", 3)]])], family="red"),
    Order("B", [Route("MU1", [[Option("M1", 4)]])], family="white"),
]
SHOP = Instance("shop", [UNIT], ORDERS)
WRITTEN = """\
order,unit,operation,machine,time,cost,transport_time,transport_cost,pollution,quality,release,\
family,dfjsp-instance/2
A,MU1,1,M1,2,0,0,0,0,0,0,red,name=shop&setups=2&downtime=1
A,MU1,2,M2,3,0,0,0,0,0,0,red,
B,MU1,1,M1,4,0,0,0,0,0,0,white,

[setups]
unit,machine,previous,next,time
MU1,M1,,red,2
MU1,M1,red,white,9.5

[downtime]
unit,machine,start,end
MU1,M2,40,48
"""


@pytest.fixture
def workbook(tmp_path):
    def make(sheets):
        book = openpyxl.Workbook()
        for title, text in sheets.items():
            sheet = book.create_sheet(title)
            for line in text.splitlines():
                sheet.append([int(c) if c.isdecimal() else c or None for c in line.split(",")])
        book.save(tmp_path / "shop.xlsx")
        return tmp_path / "shop.xlsx"

    return make


def heard(source):
    """The instance, and the warnings as one text."""
    with collected() as remarks:
        instance = read(source)
    return instance, "\n".join(str(remark) for remark in remarks if remark.kind == "warning")


def families(instance):
    return [
        (order.family, [o.family for options in order.routes[0].operations for o in options])
        for order in instance.orders
    ]


def padded(text, width=6):
    return "".join(f"{line}{',' * (width - line.count(','))}\n" for line in text.splitlines())


@pytest.mark.parametrize(
    "text",
    [
        STACKED,
        WRITTEN,
        padded(STACKED),
        padded(STACKED).replace(",", ";").replace(".", ",").replace("\n", "\r\n"),
        STACKED.replace(",", "\t").replace("\n", "\r"),
        STACKED.replace("\n\n", "\n").replace("[setups]", '"[Set-up times]",""').rstrip(),
        f"{MAIN}[Maintenance]\nMachine,From,To\nM2,40,48\n[changeovers]\n{SETUPS}",
        STACKED.replace("machine,previous,next,time", "Machine,From,To,Setup time (min)"),
        STACKED.replace("family", "Setup family").replace("M1,red", "M1\u200b, red "),
    ],
)
def test_stacked_tables(saved, text):
    assert heard(saved(text)) == (SHOP, "")


def test_what_is_written(tmp_path):
    write(SHOP, tmp_path / "shop.csv")
    assert (tmp_path / "shop.csv").read_text() == WRITTEN
    write(SHOP, tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(tmp_path / "shop.xlsx")
    assert book.sheetnames == ["instance", "setups", "downtime"]
    assert [*book["downtime"].values] == [
        ("unit", "machine", "start", "end"),
        ("MU1", "M2", 40, 48),
    ]


@pytest.mark.parametrize(
    "sheets",
    [
        {"setups": SETUPS, "downtime": DOWNTIME, "orders": MAIN},
        {"Jobs with setups": MAIN, "Set-up times": SETUPS, "Maintenance": DOWNTIME},
        {"Setup": "How to fill this in", "Data": MAIN, "Changeovers": SETUPS, "Down": DOWNTIME},
        {
            "Routes": "order,operation,machine,time\nA,1,M1,2\nA,2,M2,3\nB,1,M1,4",
            "Setup families": "order,family\nB,white\nA,red",
            "setups": SETUPS,
            "downtime": DOWNTIME,
        },
    ],
)
def test_sheets(workbook, sheets):
    assert heard(workbook(sheets)) == (SHOP, "")


def test_rules_beside_two_matrices(workbook):
    sheets = {"Machines": "M1,M2\nM2,M1", "Times": "3,4\n5,6", "downtime": DOWNTIME}
    assert heard(workbook(sheets))[0].units[0].downtime == UNIT.downtime


def test_a_header_alone_is_no_rule(saved):
    assert read(saved(f"{MAIN}\n[downtime]\nmachine,start,end\n")).units[0].downtime == ()


@pytest.mark.parametrize(
    ("cells", "expected"),
    [
        (["x", "", ""], [("x", [None, None]), (None, [None])]),
        (["x", "y", "y"], [(None, ["x", "y"]), ("y", [None])]),
        (["", '"a,b"', "5 min"], [("a,b", [None, None]), ("5 min", [None])]),
        (["007", "007", "1:30"], [("007", [None, None]), ("1:30", [None])]),
    ],
)
def test_families(saved, cells, expected):
    text = "order,operation,machine,time,family\nA,1,M1,2,{}\nA,2,M2,3,{}\nB,1,M1,4,{}\n"
    assert families(read(saved(text.format(*cells)))) == expected


def test_a_family_goes_with_each_machine_of_its_row(saved):
    for text in (
        "order,operation,machine,time,family\nA,1,M1|M2,2,x\nA,2,M1,3,y\n",
        "order,operation,family,M1,M2\nA,1,x,2,2\nA,2,y,3,\n",
    ):
        assert families(heard(saved(text))[0]) == [(None, ["x", "x", "y"])]


@pytest.mark.parametrize(
    ("old", "new", "message"),
    [
        ("B,1,M1,4,white", "A,3,M1,4,white", r"row 3 \(order 'A'\), column 'family'.*empty"),
        ("4,white", "4,ditto", "row 4.*never taken from the row above"),
        ("M1,red,white", "M3,red,white", r"\[setups\]: row 9, column 'machine'.*no machine 'M3'"),
        ("M1,red,white", "M1,,red", "row 9, column 'next': row 8 has the same"),
        ("red,white,9.5", "red,,9.5", "row 9, column 'next': the cell is empty"),
        ("9.5", "", "row 9, column 'time': the cell is empty"),
        ("9.5", "9,5", "row 9 has 5 cells"),
        ("9.5", "-1", "row 9, column 'time': must not be negative"),
        ("9.5", '"9.5', "row 9: a quote"),
        ("40,48", "22,6", r"\[downtime\]: row 13, column 'end': 6 is before the start"),
        ("40,48", "2024-01-05,2024-01-06", "column 'start': must be a number"),
        ("40,48", "8:00,9:30", "'time' in the main table has no measure"),
        ("start,end", "start,duration", "(?s)'end' is missing.*unit, machine, start and end"),
        ("machine,start,end\n", "unit,machine,start,end\nX,", "row 13, column 'unit'.*no unit 'X'"),
        (SETUPS, ",red,white\nred,0,9\n", "(?s)no header.*unit, machine, previous, next and time"),
        (f"[downtime]\n{DOWNTIME}", f"[setups]\n{SETUPS}", "both give setups"),
        ("[setups]", "[setps]", "row 6"),
        (MAIN, "", r"above the table \[setups\]"),
    ],
)
def test_refusals(saved, old, new, message):
    with pytest.raises(InputError, match=message):
        read(saved(STACKED.replace(old, new)))


def test_times_have_one_measure(saved):
    text = STACKED.replace("time,family", "time (h),family")
    with pytest.raises(InputError, match=r"'time \(h\)' in the main table and 'time \(min\)' in"):
        read(saved(text.replace("next,time", "next,time (min)")))
    text = STACKED.replace(",time", ",time (min)").replace("40,48", "8:00,9:30")
    assert heard(saved(text))[0].units[0].downtime == (Downtime("M2", 480, 570),)


def test_each_unit_has_its_own_rules(saved):
    main = "order,unit,operation,machine,time\nA,U,1,M1,2\nA,V,1,M1,3\nA,V,1,M2,3\n[downtime]\n"
    units = read(saved(f"{main}unit,machine,start,end\nV,M1,1,2\n")).units
    assert [unit.downtime for unit in units] == [(), (Downtime("M1", 1, 2),)]
    with pytest.raises(InputError, match="2 units, so a column 'unit'"):
        read(saved(main + DOWNTIME))
    with pytest.raises(InputError, match="no machine 'M2' at this unit"):
        read(saved(f"{main}unit,machine,start,end\nU,M2,1,2\n"))


@pytest.mark.parametrize(
    ("sheets", "message"),
    [
        (
            {"Setup M1": ",red,white\nred,0,9\nwhite,1,0"},
            "(?s)sheet 'Setup M1'.*previous, next and",
        ),
        ({"setups": "order,operation,machine,time\nA,1,M1,2"}, "'previous' is missing"),
        ({"setups": SETUPS, "Setups old": SETUPS}, "both give setups"),
        ({"downtime": DOWNTIME + "M9,1,2"}, "sheet 'downtime': row 3, column 'machine'"),
        ({"Other": SETUPS}, "call the sheet 'setups'"),
        ({"Orders": "order,due,setup\nA,9,1"}, "'Orders': row 1: the column 'setup' seems"),
        ({"Machines": "machine,downtime\nM1,8-10"}, "the column 'downtime' seems"),
    ],
)
def test_refused_sheets(workbook, sheets, message):
    with pytest.raises(InputError, match=message):
        read(workbook({"Data": MAIN} | sheets))


@pytest.mark.parametrize(
    ("title", "cure"),
    [
        ("setup time", "add it to 'time'.*'family'"),
        ("Set-up (min)", r"\[setups\]"),
        ("changeover", r"\[setups\]"),
        ("maintenance_start", r"\[downtime\]"),
        ("Down from", r"\[downtime\]"),
    ],
)
def test_a_column_of_set_ups_or_downtime_is_never_dropped(saved, title, cure):
    for text in ("machine,time,{}\nA,1,M1,2,0\nB,1,M1,2,{}\n", "M1,{}\nA,1,2,\nB,1,2,{}\n"):
        text = f"order,operation,{text}"
        with pytest.raises(InputError, match=f"row 1: the column .* seems to hold .*{cure}"):
            read(saved(text.format(title, 4)))
    assert heard(saved(f"order,operation,machine,time,{title}\nA,1,M1,2,0\nB,1,M1,2,\n"))[0].orders


def test_a_file_that_is_cut_off_anywhere_is_not_taken_for_whole(saved):
    for end in range(WRITTEN.index("&setups") + 2, len(WRITTEN) - 1):
        with pytest.raises(InputError):
            read(saved(WRITTEN[:end]))
    longer = WRITTEN.replace("40,48", "4,480")
    assert "cut off" in heard(saved(longer[:-2]))[1]
    with pytest.raises(InputError, match=r"first sheet.*delete setups=2&downtime=1"):
        read(saved(WRITTEN.partition("\n\n")[0]))


def test_rows_may_be_added_and_with_the_cure_deleted(saved):
    assert len(read(saved(WRITTEN + "MU1,M1,1,2\n")).units[0].downtime) == 2
    shorter = WRITTEN.removesuffix("MU1,M2,40,48\n")
    with pytest.raises(InputError, match="change downtime=1 to downtime=0"):
        read(saved(shorter))
    assert read(saved(shorter.replace("downtime=1", "downtime=0"))).units[0].downtime == ()


def test_a_deleted_sheet_is_missed(tmp_path):
    write(SHOP, path := tmp_path / "shop.xlsx")
    book = openpyxl.load_workbook(path)
    del book["setups"]
    book.save(path)
    with pytest.raises(InputError, match=r"written with setups.*sheet deleted"):
        read(path)


def test_a_dataframe_keeps_its_rules_or_is_refused(saved):
    frame = SHOP.to_frame()
    assert heard(frame) == (SHOP, "")
    assert heard(frame.sort_values("time", ascending=False).copy())[0].units == SHOP.units
    for lost in (pd.read_csv(io.StringIO(frame.to_csv(index=False))), saved(frame.to_csv())):
        with pytest.raises(InputError, match="written with setups and downtime"):
            read(lost)


@pytest.mark.parametrize(
    ("old", "new", "warning"),
    [
        ("red,white,9.5", "red,whyte,9.5", "'whyte', which no operation has.*none names 'white'"),
        ("M1,,red", "M1,start,red", "no operation has the family 'start'"),
        ("M1,,red", "M1,red,*", r"no operation has the family '\*'"),
        ("M1,,red", "M1,,Red", "'Red' and 'red' are taken for two different families"),
        ("B,1", "C,1,M1,1,\nB,1", "order 'C' has no family"),
        ("40,48", "20240105,20240106", "not a date"),
        ("M1,,red", "M1,,blue", "^$"),
    ],
)
def test_doubts(saved, old, new, warning):
    assert re.search(warning, heard(saved(STACKED.replace(old, new)))[1])
