"""Workbooks as spreadsheets and people make them."""

import datetime
import zipfile

import openpyxl
import pytest

from dfjsp.problem import limits
from dfjsp.problem.errors import DfjspWarning, InputError
from dfjsp.problem.formats import read, read_schedule
from dfjsp.problem.parts import Option, Order, Route
from dfjsp.problem.remarks import collected

TABLE = [
    ["Order", "Unit", "Operation", "Machine", "Time", "Cost"],
    [7, "U", 1, "M1", 1.234, 5],
    [7, "U", 2, "M2", "2,5", 0],
]
ROUTE = Route("U", [[Option("M1", 1.234, 5)], [Option("M2", 2.5)]])


@pytest.fixture
def workbook(tmp_path):
    def make(change=None, **sheets):
        book = openpyxl.Workbook()
        book.active.append(["Read me first"])
        for title, rows in (sheets or {"Data": TABLE}).items():
            sheet = book.create_sheet(title)
            for row in rows:
                sheet.append(row)
        if change:
            change(sheet)
        book.save(tmp_path / "shop.xlsx")
        return tmp_path / "shop.xlsx"

    return make


def rewrite_sheet(path, old, new):
    with zipfile.ZipFile(path) as archive:
        parts = {name: archive.read(name) for name in archive.namelist()}
    assert old in parts["xl/worksheets/sheet2.xml"]
    with zipfile.ZipFile(path, "w") as archive:
        for name, content in parts.items():
            archive.writestr(name, content.replace(old, new) if "sheet2" in name else content)
    return path


def test_a_table_under_a_title_on_a_later_sheet(workbook):
    rows = [["Week 7"], [], *([None, *row] for row in TABLE)]
    assert read(workbook(Data=rows)).orders == (Order("7", [ROUTE]),)


def test_merged_cells_and_leading_zeros_are_read_as_they_show(workbook):
    def dress(sheet):
        sheet.merge_cells("A2:A3")
        sheet["A2"].number_format = "000"

    assert read(workbook(dress)).orders == (Order("007", [ROUTE]),)


def test_a_formula_gives_its_saved_value_and_never_a_silent_0(workbook):
    path = workbook(lambda sheet: sheet.cell(2, 6, "=2+3"))
    with pytest.raises(InputError, match=r"sheet 'Data': row 2.*'cost'.*formula without a value"):
        read(path)
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet2.xml") else b"<v></v>"
    assert read(rewrite_sheet(path, empty, b"<v>5</v>")).orders[0].routes == (ROUTE,)


def test_a_cell_beyond_the_last_column_that_we_read(workbook):
    with pytest.raises(InputError, match="no header row"):
        read(workbook(lambda sheet: sheet.cell(3, 2000, 1), Data=[[1, 2], [3, 4]]))


def test_a_wrongly_declared_size_loses_no_row(workbook):
    assert read(rewrite_sheet(workbook(), b"A1:F3", b"A1:A1")).orders[0].routes == (ROUTE,)


@pytest.mark.parametrize(
    ("value", "words"),
    [(datetime.date(2024, 5, 2), "date or time"), ("#DIV/0!", "#DIV/0!"), (True, "True")],
)
def test_cells_that_only_look_like_numbers(workbook, value, words):
    with pytest.raises(InputError, match=f"row 3.*'time': must be a number.*{words}"):
        read(workbook(lambda sheet: sheet.cell(3, 5, value)))


def test_of_two_tables_one_must_be_chosen(workbook):
    path = workbook(May=TABLE[:2], June=TABLE)
    with pytest.raises(InputError, match="'May' and 'June'"):
        read(path)
    assert read(f"{path}#June").orders[0].routes == (ROUTE,)
    with pytest.raises(InputError, match="no sheet is called 'Juni'"):
        read(f"{path}#Juni")


def test_an_instance_and_its_schedule_may_share_a_workbook(workbook):
    path = workbook(Data=TABLE, Plan=[["order", "operation", "unit", "machine"], [7, 1, "U", "M1"]])
    assert read(path).orders[0].routes == (ROUTE,)
    assert len(read_schedule(path)) == 1


def test_refusals(workbook, saved, monkeypatch):
    with pytest.raises(InputError, match="no header row"):
        read(workbook(Data=[["nothing"]]))
    with pytest.raises(InputError, match="cut off"):
        read(saved(workbook().read_bytes()[:-100], "cut.xlsx"))
    with pytest.raises(InputError, match=r"old \.xls"):
        read(saved(b"\xd0\xcf\x11\xe0" + bytes(100), "old.xls"))
    with pytest.raises(InputError, match="too many rows"):
        read(rewrite_sheet(workbook(), b'<row r="3"', b'<row r="999999999"'))
    padded = workbook()
    with zipfile.ZipFile(padded, "a", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/padding.xml", bytes(30_000_000))
    with pytest.raises(InputError, match="unpacks to 30 MB"):
        read(padded)
    monkeypatch.setattr(limits, "MAX_UNPACKED_BYTES", 1000)
    with pytest.raises(InputError, match="unpacks to"):
        read(workbook())


def with_formulas(workbook, column, stored, *, asks_to_calculate):
    """Both rows have a formula in the column, with the stored values."""

    def change(sheet):
        sheet.parent.calculation.fullCalcOnLoad = asks_to_calculate
        for row in 2, 3:
            sheet.cell(row, column, f"=A{row}")

    path = workbook(change)
    with zipfile.ZipFile(path) as archive:
        empty = b"<v />" if b"<v />" in archive.read("xl/worksheets/sheet2.xml") else b"<v></v>"
    for row, value in zip((2, 3), stored, strict=True):
        rewrite_sheet(path, b"A%d</f>%s" % (row, empty), b"A%d</f><v>%d</v>" % (row, value))
    return path


def test_a_stored_0_counts_only_where_a_spreadsheet_has_calculated_it(workbook):
    with pytest.raises(InputError, match=r"cell F3 holds a formula.*spreadsheet program"):
        read(with_formulas(workbook, 6, (5, 0), asks_to_calculate=True))
    assert read(with_formulas(workbook, 6, (5, 0), asks_to_calculate=False)).orders[0].routes == (
        ROUTE,
    )
    # LibreOffice saves a library's zeros without calculating them.
    with pytest.raises(InputError, match=r"cell E2 holds a formula whose 0.*likewise E3"):
        read(with_formulas(workbook, 5, (0, 0), asks_to_calculate=False))
    with pytest.warns(DfjspWarning, match="cell F2 holds a formula whose 0"):
        read(with_formulas(workbook, 6, (0, 0), asks_to_calculate=False))


@pytest.mark.parametrize(
    ("rows", "cell"),
    [([*TABLE, ["=1"] * 5], "A4"), ([["=1"] * 5] * 2, "A1"), ([[*TABLE[0], "=1"], TABLE[1]], "G1")],
)
def test_no_row_of_formulas_vanishes(workbook, rows, cell):
    with pytest.raises(InputError, match=f"cell {cell} holds a formula"):
        read(workbook(Data=rows))


@pytest.mark.parametrize(
    ("change", "words"),
    [
        (lambda sheet: setattr(sheet.row_dimensions[3], "hidden", True), "hidden.*row 3"),
        (lambda sheet: setattr(sheet.column_dimensions["F"], "hidden", True), "hidden.*column F"),
        (lambda sheet: setattr(sheet, "sheet_state", "hidden"), "hidden.*sheet 'Data'"),
        (lambda sheet: sheet.merge_cells("E3:F3"), "merged cells E3:F3"),
    ],
)
@pytest.mark.filterwarnings("ignore:.*the empty cost")
def test_what_the_eye_would_take_otherwise_is_mentioned(workbook, change, words):
    with pytest.warns(DfjspWarning, match=words):
        assert read(workbook(change)).orders[0].routes == (ROUTE,)


def test_formats_show_measures(workbook):
    def dress(*formats):
        def change(sheet):
            for cell, text in zip(("E2", "E3", "F2", "F3"), formats, strict=True):
                sheet[cell].number_format = text

        return workbook(change, Data=[*TABLE[:2], [7, "U", 2, "M2", 2.5, 0]])

    money = '_("$"* #,##0.00_);_("$"* \\(#,##0.00\\)', "[$$-409]#,##0"
    assert read(dress('0.0" h"', r"0\ \h", *money)).orders[0].routes == (ROUTE,)
    with pytest.raises(InputError, match=r"'5 USD' in row 2 and '0 EUR' in row 3"):
        read(dress("0", "0", money[0], "0 [$\u20ac-407]"))


def test_durations_of_a_day_and_more(workbook):
    rows = [TABLE[0][:5], [7, "U", 1, "M1", datetime.timedelta(hours=26, seconds=30)]]
    with pytest.warns(DfjspWarning, match="minutes"):
        assert read(workbook(Data=rows)).orders[0].routes[0].operations[0][0].time == 1560.5


TWO_UNITS = [
    ["job", "plant", "op", "machine", "time"],
    *([o, u, 1, "M", 1] for o in "AB" for u in "NS"),
]


def test_sheets_keyed_by_order_or_unit_are_joined(workbook):
    sheets = {
        "Jobs": [["Job", "Release date"], ["B", 4], ["A", 0]],
        "Plants": [["Plant", "Pollution"], ["N", 2], ["S", 3]],
        "Routing": TWO_UNITS,
        "Freight": [
            ["job", "plant", "shipping time"],
            *([o, u, len(o + u) + n] for n, (o, u) in enumerate(["AN", "AS", "BN", "BS"])),
        ],
    }
    with collected() as remarks:
        orders = read(workbook(**sheets)).orders
    assert [r.kind for r in remarks if r.kind == "warning" or "joined" in r.text] == ["reading"] * 3
    values = [(o.release, r.pollution, r.transport_time) for o in orders for r in o.routes]
    assert values == [(0, 2, 2), (0, 3, 3), (4, 2, 4), (4, 3, 5)]


@pytest.mark.parametrize(
    ("rows", "words"),
    [
        ([["machine", "cost"], ["M", 60]], "sheet 'More' holds data too"),
        ([["Freight", "N", "S"], ["A", 1, 2]], "sheet 'More' holds data too"),
        ([["plant", "pollution"], ["N", 1], ["S", 1], ["West", 1]], "row 4 matches no unit"),
        ([["plant", "pollution"], ["N", 1]], "the empty pollution at unit 'S'"),
        ([["plant", "pollution", "area"], ["N", 1, 2], ["S", 1, 2]], "ignored the column 'area'"),
    ],
)
def test_nothing_on_another_sheet_is_dropped_silently(workbook, rows, words):
    with collected() as remarks:
        read(workbook(Data=TWO_UNITS, More=rows))
    assert [words in remark.text for remark in remarks if remark.kind == "warning"] == [True]


def test_a_hidden_sheet_is_named_and_not_joined(workbook):
    old = [["plant", "pollution"], ["N", 1], ["S", 2]]
    path = workbook(lambda sheet: setattr(sheet, "sheet_state", "hidden"), Data=TWO_UNITS, Old=old)
    with pytest.warns(DfjspWarning, match="'Old' holds data too"):
        assert read(path).orders[0].routes[0].pollution == 0


def test_sheets_that_disagree_are_refused(workbook):
    one = [["plant", "pollution"], ["N", 1], ["S", 2]]
    with collected(), pytest.raises(InputError, match="'May' and 'June' both give 'pollution'"):
        read(workbook(Data=TWO_UNITS, May=one, June=one))
    with pytest.raises(InputError, match=r"'May': row 4.*another value"):
        read(workbook(Data=TWO_UNITS, May=[*one, ["N", 3]]))


MACHINES, TIMES = [[2, 1], [1, 2]], [[5, 6], [7, 8]]


def framed(matrix, *headings):
    return [[None, *headings], *([f"O{n}", *row] for n, row in enumerate(matrix, 1))]


@pytest.mark.parametrize(
    "sheets",
    [
        {"Processing Time": framed(TIMES, 1, 2), "Machines Sequence": framed(MACHINES, 1, 2)},
        {"Machines": MACHINES, "Times": [["Week 7"], *TIMES]},
        {"First": framed(TIMES, "Op 1", "Op 2"), "Second": framed(MACHINES, "Op 1", "Op 2")},
    ],
)
def test_a_sheet_of_machines_and_one_of_times(workbook, sheets):
    with pytest.warns(DfjspWarning, match="machines and times"):
        orders = read(workbook(**sheets)).orders
    steps = {o.name: [(op[0].machine, op[0].time) for op in o.routes[0].operations] for o in orders}
    assert steps == {"O1": [("2", 5), ("1", 6)], "O2": [("1", 7), ("2", 8)]}


@pytest.mark.parametrize(
    ("sheets", "words"),
    [
        ({"Machines": MACHINES, "Times": TIMES[:1]}, "must have one shape"),
        (
            {"Route": framed(MACHINES, 1, 2), "Time": framed(TIMES, "Lathe", "Mill")},
            "steps in turn",
        ),
        (
            {"Route": framed(MACHINES, "J1", "J2"), "Time": framed(TIMES, "J1", "J2")},
            "steps in turn",
        ),
        ({"Route": framed(MACHINES, "O1", "Due"), "Time": framed(TIMES, "O1", "Due")}, "in turn"),
        (
            {"Route": [["job", "Op1"], [1, 1], [2, 2]], "Time": [["job", "Op1"], [2, 5], [1, 6]]},
            "same orders",
        ),
        ({"Setup": MACHINES, "Processing": TIMES}, "no header row"),
        ({"First": TIMES, "Second": [[1, 2], [1, 3]]}, "which holds the machines"),
        (
            {"Route": framed(MACHINES, "M1", "M2"), "Time": framed(TIMES, "M1", "M2")},
            "on that machine",
        ),
    ],
)
def test_two_sheets_with_two_meanings(workbook, sheets, words):
    with pytest.raises(InputError, match=words):
        read(workbook(**sheets))
