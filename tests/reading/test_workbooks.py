"""Workbooks give the values that a user sees in them."""

import datetime
import io
import zipfile

import openpyxl
import pytest
from pytest import approx
from support import written

from pmcd_ot import InputError
from pmcd_ot.reading.tables.column import numbers_in, read_column
from pmcd_ot.reading.tables.finding import read_sheets, read_table
from pmcd_ot.reading.tables.keys import TableKeys

CORES = [["A", 38.1], ["B", 41.5], ["C", 39.0]]
VALUES = [38.1, 41.5, 39.0]


def workbook(*rows, merged=(), change=None, **sheets):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for name, content in {"Sheet": rows, **sheets}.items():
        sheet = book[name] if name in book else book.create_sheet(name)
        for row in content:
            sheet.append(row)
    for cells in merged:
        book.active.merge_cells(cells)
    if change:
        change(book.active)
    book.save(stream)
    return written(stream.getvalue(), "table.xlsx")


def test_a_title_and_numbers_typed_as_text():
    path = workbook(["Shear tests"], [], ["No", "Angle (°)", "Depth"], [1, 38.1, 2], [2, "41,5", 3], [3, 39, 4])
    reading = (found := read_column(path, "angle").converted(None)).reading
    assert (found.numbers, reading.sheet, reading.unit) == (VALUES, "Sheet", "°")


@pytest.mark.parametrize(("shown", "kilonewtons"), [('0.0," MN"', 1600), ('#,##0" kN"', 1600), ('0.000,,"MN"', 1.6)])
def test_the_unit_of_a_number_format_is_that_of_the_number_shown(shown, kilonewtons):
    def change(sheet):
        sheet["B2"].number_format = shown

    path = workbook(["Anchor", "Force"], ["A", 1600], change=change)
    assert read_column(path).converted("kN").numbers == approx([kilonewtons])


def test_a_formula_needs_its_stored_value():
    path = workbook(["Core", "Strength"], *CORES, ["D", "=40+2"])
    with pytest.raises(InputError, match=r"line 5.*no stored value"):
        read_column(path)
    stream = io.BytesIO()
    with zipfile.ZipFile(path) as source, zipfile.ZipFile(stream, "w") as target:
        for name in source.namelist():
            target.writestr(name, source.read(name).replace(b"<v />", b"<v>42</v>").replace(b"<v></v>", b"<v>42</v>"))
    assert read_column(written(stream.getvalue(), "saved.xlsx")).numbers == [*VALUES, 42]


def test_a_column_of_formulas_does_not_yield_to_another_column():
    path = workbook(["Core", "Load", "Strength"], ["A", 299, "=B2/7.854"], ["B", 326, "=B3/7.854"])
    with pytest.raises(InputError, match="name the one"):
        read_column(path)
    with pytest.raises(InputError, match="no stored value"):
        read_column(workbook(["Core", "Strength"], ["A", "=299/7.854"], ["B", "=326/7.854"]))


def test_a_formula_over_the_column_is_a_summary():
    found = read_column(workbook(["Core", "Strength"], *CORES, ["D", "=AVERAGE(B2:B4)-1.48*STDEV.S(B2:B4)"]))
    assert found.numbers == VALUES and "formula" in found.reading.left_out[0].reason


def test_merged_headings_and_titles():
    rows = [["Report 17"], ["Core", "Strength [kPa]"], [None, "7 d", "28 d"], *([c, 20, v * 1000] for c, v in CORES)]
    path = workbook(*rows, merged=["A1:C1", "A2:A3", "B2:C2"])
    for name in ("28 d", "Strength 28 d", "Strength (28 d)"):
        assert read_column(path, name).converted("MPa").numbers == approx(VALUES)
    with pytest.raises(InputError, match="fits several columns"):
        read_column(path, "Strength")


def test_a_merged_value_holds_for_each_row_but_is_one_measurement():
    path = workbook(["Name", "Width"], ["A", 38.1], ["B", 41.5], ["C"], ["D", 39], merged=["B3:B4"])
    assert numbers_in(read_table(path, {"name": ()}), 1).numbers == [38.1, 41.5, 41.5, 39]
    assert read_column(path).numbers == VALUES


def test_the_column_or_the_key_picks_the_sheet():
    path = workbook(["Core", "Density"], ["A", 23.4], ["B", 23.9], Cores=[["Core", "Strength"], *CORES])
    assert read_column(path, "strength").reading.sheet == "Cores"
    assert read_column(path, None, TableKeys(sheet="cores")).numbers == VALUES
    with pytest.raises(InputError, match=r"\(Sheet, Cores\). Choose one with the key `sheet`"):
        read_column(path)
    with pytest.raises(InputError, match="did you mean 'Cores'"):
        read_column(path, None, TableKeys(sheet="core"))


def test_a_cell_shown_as_per_cent_is_divided_once():
    def as_per_cent(sheet):
        sheet["B2"].number_format = "0.0%"

    path = workbook(["Anchor", "Loss [%]"], ["A", 0.125], ["B", 8], change=as_per_cent)
    assert read_column(path).converted("-").numbers == approx([0.125, 0.08])


def test_a_hidden_row_is_doubted():
    def hide(sheet):
        sheet.row_dimensions[3].hidden = True

    assert "hidden row 3" in read_column(workbook(["Core", "Strength"], *CORES, change=hide)).reading.doubts[0]


@pytest.mark.parametrize("last", [7, "#DIV/0!", "=B3", datetime.datetime(1850, 1, 2)])
def test_a_long_sheet_reads_as_a_short_one_does(last, monkeypatch):
    moments = [datetime.datetime(2001, 5, 2, 6, 30), datetime.date(2001, 5, 3), last]
    path = workbook([], [None, "Date", " Flow\n"], *([None, moment, 1.5] for moment in moments), merged=["C3:C4"])
    short = [(row.line, row.text, row.merged) for row in read_sheets(path)[0].rows]
    monkeypatch.setattr("pmcd_ot.reading.tables.workbook.LONG_SHEET_BYTES", 0)
    assert [(row.line, row.text, row.merged) for row in read_sheets(path)[0].rows] == short
    assert [text for _, text, _ in short[:3]] == ["Date; Flow", "2001-05-02 06:30:00; 1.5", "2001-05-03; 1.5"]


def test_a_unit_in_the_number_format_and_a_struck_row():
    def formatted(sheet):
        for line in (2, 3, 4):
            sheet.cell(line, 2).number_format = '0.00 "MPa"'
        sheet["B3"].font = openpyxl.styles.Font(strike=True)

    found = read_column(workbook(["Core", "Strength"], *CORES, change=formatted)).converted("kPa")
    assert found.numbers == approx([38100, 41500, 39000]) and "line 3 is struck through" in found.reading.doubts[0]
