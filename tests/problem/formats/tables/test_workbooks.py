"""Workbooks as spreadsheets and people make them."""

import datetime
import zipfile

import openpyxl
import pytest

from dfjsp.problem import limits
from dfjsp.problem.errors import InputError
from dfjsp.problem.formats import read, read_schedule
from dfjsp.problem.parts import Option, Order, Route

TABLE = [
    ["Order", "Unit", "Operation", "Machine", "Time", "Cost"],
    [7, "U", 1, "M1", 1.234, 5],
    [7, "U", 2, "M2", "2,5"],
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
