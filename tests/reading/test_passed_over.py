"""What a reader passes over is told, and ordinary files get no notice. Expected values are the typed ones."""

from pathlib import Path

import openpyxl
import pytest
from support import SLOPED, dam, notices, written

from pmcd_ot.case.comrel.translation import import_comrel
from pmcd_ot.errors import InputError
from pmcd_ot.hazards.annual_maxima import read_flow_record
from pmcd_ot.notices.grouping import grouped
from pmcd_ot.reading.tables.column import read_column
from pmcd_ot.reading.tables.curve import DISCHARGES, LEVELS, WantedColumn, read_curve
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.keys import TableKeys

CORES = [["Core", "Density [kg/m3]"], ["K1", 2410], ["K2", 2380], ["K3", 2440]]
LATER = [["K4", 2210], ["K5", 2260], ["K6", 2190]]
MONOLITHS = [["Monolith", "Rock level [m]", "Width [m]"], ["M1", 100, 8], ["M2", 99, 9]]


def codes(*readings):
    return [notice.code for reading in readings for notice in reading.notices]


def workbook(*sheets, hidden=""):
    book = openpyxl.Workbook()
    for index, rows in enumerate(sheets):
        sheet = book.create_sheet() if index else book.active
        for row in rows:
            sheet.append(row)
    for letter in hidden:
        book.active.column_dimensions[letter].hidden = True
    path = Path(written("", "book.xlsx"))
    book.save(path)
    return path


def rating(header):
    path = written(f"{header}\n112;0\n115;220\n117;480\n", "rating.csv")
    return read_curve(path, WantedColumn(LEVELS), WantedColumn(DISCHARGES), TableKeys())


def imported(rows, script="FLIM(1){a}=R-S"):
    return import_comrel(written(script, "script.txt"), written(rows, "variables.csv"))


@pytest.mark.parametrize(
    ("other", "is_told"),
    [
        (LATER, True),
        ([["Page 2"], *LATER], True),
        ([["Core", "Bulk density [kg/m3]"], *LATER], True),
        ([["Prov", "Skrymdensitet [t/m3]"], ["A", 2.2], ["B", 2.3]], True),
        ([["Core", "Strength [MPa]"], ["K1", 38], ["K2", 41]], False),
        ([["Order", 2214], ["Client", "Owner"]], False),
    ],
)
def test_another_sheet_of_results(other, is_told):
    path = workbook(CORES, other)
    assert codes(read_column(path, "Density").reading) == ["sheet-passed-over"] * is_told
    assert codes(read_column(path, "Density", TableKeys(sheet="Sheet")).reading) == []


@pytest.mark.parametrize(
    ("other", "is_told"),
    [
        ([["M3", 92, 8], ["M4", 95, 8]], True),
        ([["Lamell", *MONOLITHS[0][1:]], ["M3", 92, 8]], True),
        ([["Level [m]", "Q [m3/s]"], [112, 0], [115, 220], [117, 480]], False),
    ],
)
def test_another_sheet_of_monoliths(other, is_told):
    table = read_table(workbook(MONOLITHS, other), {"monolith": ()}, TableKeys())
    assert codes(table.reading()) == ["sheet-passed-over"] * is_told


@pytest.mark.parametrize("right", ["Core;Density", "Core.1;Density.1", "Core;Bulk density", ";"])
def test_a_second_block(right):
    path = written(f"Core;Density;{right}\nK1;2410;K4;2210\nK2;2380;K5;2260\nK3;2440;K6;2190\n", "cores.csv")
    assert codes(read_column(path, "column 2").reading) == ["block-passed-over"]


def test_a_hidden_column():
    assert codes(read_column(workbook(CORES, hidden="B")).reading) == ["column-hidden"]
    assert codes(read_column(workbook(CORES, hidden="A")).reading) == []


@pytest.mark.parametrize(
    ("title", "is_told"),
    [
        ("Strength (at 7 days, wet) [MPa]", True),
        ("Strength [MPa] (splitting)", True),
        ("Strength [MPa, splitting]", True),
        ("Strength [MPa] splitting", True),
        ("Strength (before/after frost) [MPa]", True),
        ("Strength (28 days) [MPa]", False),
        ("Strength (EN 12390-3) [N/mm2]", False),
        ("Strength (max) [MPa]", False),
    ],
)
def test_words_of_a_heading(title, is_told):
    path = written(f"Core;{title}\nK1;38\nK2;41\nK3;44\n", "cores.csv")
    assert codes(read_column(path).converted("MPa").reading) == ["heading-not-understood"] * is_told
    assert codes(read_column(path, title).converted("MPa").reading) == []


def test_words_over_a_flow_record():
    path = written("Year;Flow (one branch) [m3/s]\n2001;226\n2002;180\n2003;272\n2004;294\n", "flows.csv")
    assert "heading-not-understood" in codes(read_flow_record(path).reading)


@pytest.mark.parametrize(
    ("header", "expected"),
    [
        ("Level [m];Discharge (one gate) [m3/s]", ["heading-not-understood"]),
        ("Level [m];Discharge left bay [m3/s]", ["heading-not-understood"]),
        ("Tailwater rating curve\nLevel [m];Discharge [m3/s]", ["curve-of-tailwater"]),
        ("Reservoir water level [m a.s.l.];Spillway discharge (all gates open) [m3/s]", []),
        ("Vattenstånd (RH2000) [m];Total avbördning [m3/s]", []),
    ],
)
def test_words_over_a_rating(header, expected):
    assert codes(*rating(header).readings) == expected


@pytest.mark.parametrize(
    "header",
    ["Vattenstånd nedströms;Q", "Water level (tailwater);Q", "Wasserstand UW;Q", "Level;Design inflow"],
)
def test_a_column_of_something_else_in_any_order_of_words(header):
    with pytest.raises(InputError, match="it is not clear which column"):
        rating(header)


@pytest.mark.parametrize(("keys", "is_told"), [({}, True), ({"discharge_column": "Spillway"}, False)])
def test_turbines_in_the_rating_and_in_the_case(keys, is_told):
    header = "Level [m];Spillway [m3/s];Turbines [m3/s];Total outflow [m3/s]"
    written(f"{header}\n5;0;100;100\n10;500;100;600\n15;2400;100;2500\n", "q.csv")
    station = {"discharge": 100, "trip_probability": 0.1}
    flood = {"q100": 400, "rating": {"table": "q.csv", **keys}, "power_station": station}
    case = dam({"section": SLOPED}, flood=flood, situations=[4], limit_states=["sliding"])
    assert ("turbines-counted-twice" in [notice.code for notice in notices(case, "doubtful")]) == is_told


def test_a_constant_under_value():
    found = imported("Identifier;Distribution;Value;Mean;SD\nR;Lognormal;;10;1\nS;Constant;4;;\n")
    assert "S: 4.0" in found.text
    assert found.notices == []


def test_each_variable_is_told_its_own_bounds():
    found = imported("Identifier;Distribution;Mean;SD;Min\nR;Normal;10;1;6\nS;Normal;4;1;2\n")
    first, second = grouped(found.notices)
    assert "from 6" in first.text
    assert "from 2" in second.text


@pytest.mark.parametrize(
    ("row", "term", "expected"),
    [
        ("S;Normal;35;2;deg", "sin(S)", ["degrees-taken-as-radians"]),
        ("S;Normal;35;2;deg", "sin(S*PI/180)", []),
        ("S;Normal;90 %;5;%", "S", ["scatter-without-per-cent"]),
        ("S;Normal;4;1;\n#T;Normal;4;1;", "S", ["row-of-variables-doubted"]),
    ],
)
def test_doubts_of_an_import(row, term, expected):
    found = imported(f"Identifier;Distribution;Mean;SD;Unit\nR;Normal;10;1;\n{row}\n", f"FLIM(1){{a}}=R-{term}")
    assert codes(found) == expected
