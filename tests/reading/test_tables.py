"""A table of measurements gives the values that were typed into it, or a message that names the doubt."""

import csv
import io

import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import written

from pmcd_ot import InputError
from pmcd_ot.reading.tables.column import read_column
from pmcd_ot.reading.tables.finding import read_table
from pmcd_ot.reading.tables.keys import TableKeys

VALUES = [1234.5, 40.25, -3.5]
CORES = [38.1, 41.5, 39.0, 44.2]
ROWS = "A;38,1\nB;41,5\nC;39,0\nD;44,2\n"


def read(text, column=None, wanted=None, unit=None, **keys):
    return read_column(written(text, "table.csv"), column, TableKeys(**keys), unit).converted(wanted)


def lines_left_out(column):
    return [line for item in column.reading.left_out for line in range(item.line, item.last_line + 1)]


@pytest.mark.parametrize(
    "text",
    [
        "1234.5\n40.25\n-3.5",
        "Värde\n1 234,5\n40,25\n−3,5\n",
        "1234,5\n40,25\n-3,5\n",
        "year,value\n1990,1234.5\n1991,40.25\n1992,-3.5\n",
        'Year,Value\n1990,"1234,5"\n1991,"40,25"\n1992,"-3,5"\n',
        "Mätserie 2020;\n;\nÅr;Q [m³/s]\n1990;1234,5\n;\n1991;40,25\n1992;-3,5\n\n",
        "sep=;\nAno;Caudal\n1990;1.234,5\n1991;40,25\n1992;-3,5\n",
        "Prov\tVärde\r\nA\t1234.5\r\nB\t 40.25 \r\nC\t-3.5\r\n",
    ],
)
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16"])
def test_tables(text, encoding):
    assert read_column(written(text.encode(encoding), "table.csv")).numbers == VALUES


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,value\n1990,40,5\n1991,41,5\n", "separate the columns with semicolons"),
        ("a;b\n1;2\n3;4\n", "name the one to use"),
        ("year;q\n1990;1,400\n1991;1,250\n", "may mean"),
        ("Core;Diameter;Strength\nA;100;38,1 MPa\nB;95;41,5 MPa\n", r"\(Diameter, Strength\); name the one"),
        ("Core;Diameter;Strength\nA;100;38,1 Mqa\nB;95;41,5 Mqa\n", "name the one"),
        ("Core;Strength\nA;38\nB;39\nC;broken\nD;40\nE;41\nF;42\n", "line 4"),
        ("Site;Angle\nnorth;38\nsouth;lost\neast;40\nwest;41\n", "line 3"),
        ("Core;Strength\nA;38\nB;39\n\nCore;Density\nA;24\nB;23\nC;24\n", "line 5"),
        ('Core,Strength\nA,38\n"B,39\nC,40\n', "line 3: a quotation mark"),
        ("Core;Strength\nA;38 MPa\nB;390 bar\nC;40\n", "some cells have a unit"),
        ("Core;Strength\nA;38 MPa\nB;39 MPa\nC;40 mm\n", "cannot be converted"),
        ("", "no column of numbers"),
        ("Year;Flow\n1990;\n1992;\n", "years or serial numbers"),
        ("Year\n1990\n1992\n", "years or serial numbers"),
        ("Jahr;Abfluss\n1992;\n1991;\n1990;\n", "years or serial numbers"),
        ("1\n2\n3\n", "years or serial numbers"),
        ("Data;Depth\n38.5;2\n39.5;4\n", "name the one to use"),
        ("year,flow\n1990,12\n1991,13\n1992,14\n1993,lost\nSource: the owner\n", "line 5"),
        ("38,5\n39,2\nSource: tests, 2020\n", "line 3"),
    ],
)
def test_unclear_tables(text, cause):
    with pytest.raises(InputError, match=cause):
        read_column(written(text, "table.csv"))


@pytest.mark.parametrize("spoilt", ["#DIV/0!", "about 38.1", "38.1 xyz", "<38", "３８．１"])
@pytest.mark.parametrize("form", ["Angle\n{}\n39\n40\n", "{}\n39\n40\n", "Site;Angle\nnorth;{}\nsouth;39\neast;40\n"])
def test_a_spoilt_first_measurement_is_not_taken_for_the_header(form, spoilt):
    with pytest.raises(InputError, match="is not a number"):
        read_column(written(form.format(spoilt), "tests.csv"))


@pytest.mark.parametrize(
    ("text", "column"),
    [
        ("Year;Flow\n;m³/s\n2001;39\n2002;40\n", None),
        ("Year;Flow\n[-];[m3/s]\n2001;39\n2002;40\n", "flow"),
        ("Id;Flow\nA1;\nA2;39\nA3;40\n", None),
        ("Datum;Q100\n45000;39\n45001;40\n", None),
        ("Gauge 12\nSeries 1\n39\n40\n", None),
        ("year,flow\n2001,39\n2002,40\nSource: the owner\n", None),
        ("Jahr;Abfluss\n2001;39\n2002;\n2003;40\n", None),
        ("Test\n39\n40\n", "test"),
        ("year,flow\n# checked\n2001,39\n2002,40\n", None),
        ("Tests\n#,angle\n1,39\n2,40\n", "angle"),
        ("Tests, 2020\nQ\n39,0\n40,0\n", None),
        ("Maxima\nyear,Q\n2001,39\n2002,40\n", None),
        ("3,9E+01\n4,0E+01\n", None),
    ],
)
def test_headers_of_measurements(text, column):
    assert read_column(written(text, "tests.csv"), column).numbers == [39, 40]


def test_years_before_a_comma_are_not_the_whole_part_of_a_number():
    assert read_column(written("1990,412\n1991,38\n1992,501\n1995,77\n", "maxima.csv")).numbers == [412, 38, 501, 77]


@pytest.mark.parametrize(
    ("text", "column", "left_out"),
    [
        ("Report no;2214\nCores from pier 3\n\nCore;Strength\n" + ROWS, None, [1]),
        ("Project;17\nYear;2021\nCore;Strength\n" + ROWS, None, [1, 2]),
        ("Laboratory report\nOrder;5512\nCores;4\n\nCore;Strength\n" + ROWS, "strength", [2, 3]),
        ("Order;5512\n\nSite;Strength\nnorth;38,1\nsouth;41,5\neast;39,0\nwest;44,2\n", None, [1]),
        ("Core,Strength\nK1,38.1\nK2,41.5\n#3,39.0\nK4,44.2\n", None, []),
        ("Core,Strength\n#1,38.1\n#2,41.5\n#3,39.0\n#4,44.2\n", None, []),
        ("Core,Strength\n#A,38.1\n#B,41.5\n#C,39.0\n#D,44.2\n", None, []),
        ("#1,38.1\n#2,41.5\n#3,39.0\n#4,44.2\n", None, []),
        ("Core,Strength\n# 1,38.1\n# 2,41.5\n# 3,39.0\n# 4,44.2\n", None, []),
        ("# Core,Strength\nA,38.1\nB,41.5\n# dry, sawn\nC,39.0\nD,44.2\n", "strength", [4]),
        ('Pier;Core;Strength\nP1;A;38,1\n";B;41,5\n";C;39,0\nP2;D;44,2\n', None, []),
        ('Pier,Lift,Strength\nP1,top,38.1\n",",41.5\n-"-,〃,39.0\nP2,do.,44.2\n', None, []),
        ("Core;Strength\nA;n/a\n" + ROWS + "E;-\nF;\nG;-999\nH;-99,9\n", None, [2, 7, 8, 9, 10]),
        ("Core;Strength\nX;-\n" + ROWS, None, [2]),
        ("# Missing values are -1\nCore;Strength\nX;-1\n" + ROWS, None, [3]),
        ("Core,Strength (7 d),Strength (28 d) [MPa]\nA,27,38.1\nB,29,41.5\nC,26,39\nD,30,44.2", "Strength (28 d)", []),
        ("Core;Strength;\n;7 d;28 d\nA;27;38,1\nB;29;41,5\nC;26;39\nD;30;44,2", "28 d", []),
        ("Core;7 days;28 days\nA;27;38,1\nB;29;41,5\nC;26;39\nD;30;44,2", "28 days", []),
        ("Core;Diameter;Strength\nA;100;38,1 MPa\nB;100;41,5MPa\nC;95;39,0 MPa\nD;100;44,2", "strength", []),
        ("Core   Strength [MPa]\nK1   38.1\nK2   41.5\nK3   39.0\nK4   44.2\n", None, []),
        ("2001 38,1\n2002 41,5\n2003 39,0\n2004 44,2\n", None, []),
        ("38,1°\n41,5°\n39,0°\n44,2°\n", None, []),
        ("27;38,1\n29;41,5\n26;39\n30;44,2", "2", []),
        ("Core;Strength\n1A;38,1\n1B;41,5\n2A;39,0\n2D;44,2\n", None, []),
        ("Core;Strength\nL;38,1\nM;41,5\nN;39,0\nS;44,2\n", None, []),
        ("Remark;Core;Strength\n;K1;38,1\nmax load;K2;41,5\n;K3;39,0\nwet;K4;44,2\n", None, []),
        ("Pier;Core;Strength\nP1;A;38,1\nP1;B;41,5\nP1;Mean;39,8\nP2;C;39,0\nP2;D;44,2\n", None, [4]),
        ("Kind;Strength\nmax;38,1\nmax;41,5\nmax;39,0\nmax;44,2\n", None, []),
    ],
)
def test_laboratory_tables(text, column, left_out):
    found = read(text, column)
    assert found.numbers == CORES and not found.reading.doubts
    assert lines_left_out(found) == left_out


def test_another_age_does_not_pass_for_the_one_asked_for():
    with pytest.raises(InputError, match=r"there is no column 'Strength \(28 d\)'"):
        read("Core;Strength (7 d)\n" + ROWS, "Strength (28 d)")
    with pytest.raises(InputError, match="fits several columns"):
        read("Core;Strength (7 d);Strength (28 d)\nA;27;38\nB;29;41\n", "Strength")


# The cores have the mean 40.7, the sum 162.8, the standard deviation 2.74 and the coefficient of variation 0.067.
@pytest.mark.parametrize(
    "text",
    [
        ROWS + "Karakteristiskt värde;35,6\nVariationskoefficient;0,067\n",
        ROWS + "Keskiarvo;40,7\nKeskihajonta;2,74\nOminaisarvo;35,6\n",
        ROWS + "x̄;40,7\ns;2,74\nn;4\n",
        ROWS + ";40,7\n",
        ROWS + "Yhteensä;162,8\n",
        ROWS + "Mean;40,7\nfck;35,6\n",
        ROWS + "Mean;40,7\nCoV;6,7 %\n",
        ROWS + "Mean;40,7\n5 %;35,6\n",
        "Mean;40,7\n" + ROWS,
        "A;38,1\nB;41,5\nPier one;39,8\nC;39,0\nD;44,2\nPier two;41,6\n",
        "1;38,1\n2;41,5\n3;39,0\n4;44,2\nDesign value;31,0\n",
        "north;38,1\nsouth;41,5\neast;39,0\nwest;44,2\nkeskiarvo;40,7\nhajonta;2,74\n",
        "north;38,1\nsouth;41,5\neast;39,0\nwest;44,2\n\nkeskiarvo;40,7\n",
    ],
)
def test_summary_rows_are_left_out_whatever_they_are_called(text):
    found = read("Core;Strength\n" + text)
    assert found.numbers == CORES
    assert len(lines_left_out(found)) == text.count(";") - 4
    assert all("summary" in item.reason for item in found.reading.left_out)


@pytest.mark.parametrize(
    ("text", "values", "key", "settled", "then"),
    [
        ("Core;Strength\n" + ROWS + "Spare core;35,6\n", [*CORES, 35.6], "skip_lines", 6, CORES),
        ("Site;Q\nnorth;38\nsouth;42\neast;46\nMean;42\nArvo;35\n", [38, 42, 46, 35], "skip_lines", 6, [38, 42, 46]),
        ("Strength\n38,1\n41,5\n39,0\n44,2\n40,7\n", [*CORES, 40.7], "skip_lines", 6, CORES),
        ("Core;Strength\n" + ROWS + "Mean;40,7\nSpare;35,6\n", CORES, "keep_lines", 7, [*CORES, 35.6]),
        ("Year;Q\n2001;412\n#2002;388\n2003;530\n2004;90\n", [412, 530, 90], "keep_lines", 3, None),
        ("Year;Q\n2001;1.250\n2002;980\n2003;1.410\n", [1250, 980, 1410], "decimal", "comma", [1250, 980, 1410]),
        ("Year;Q\n2001;1,250\n2002;980\n2003;1,410\n", [1250, 980, 1410], "decimal", "point", [1250, 980, 1410]),
        ("Year;Q\n2001;1.250\n2002;1.980\n2003;1.410\n", [1.25, 1.98, 1.41], "decimal", ",", [1250, 1980, 1410]),
        ("Year;Q\n2001;412\n2002;9999\n2003;530\n", [412, 530], "missing", [], [412, 9999, 530]),
        ("Year;Q\n2001;412\n2002;999\n2003;530\n", [412, 999, 530], "missing", 999, [412, 530]),
        ("Core;Strength\n" + ROWS + "E;0\n", [*CORES, 0], "missing", 0, CORES),
    ],
)
def test_a_doubt_names_the_key_that_settles_it(text, values, key, settled, then):
    found = read(text)
    assert found.numbers == values and key in found.reading.warnings[0]
    again = read(text, **{key: settled})
    assert again.numbers == (then or [412, 388, 530, 90]) and not again.reading.doubts


def test_a_summary_is_found_beside_missing_codes_and_thousands():
    assert read("Core;Q\nA;1.250\nB;-999\nC;980\nD;1.415\nKeskiarvo;1.215\n").numbers == [1250, 980, 1415]


def test_a_negative_value_among_its_like_is_no_code():
    assert read("Level\n-101.5\n-99\n-97.2\n").numbers == [-101.5, -99, -97.2]


# By definition, a foot is 0.3048 m and a pound-force 4.4482216152605 N.
CFS, PSI = 0.3048**3, 4.4482216152605 / 0.0254**2 / 1e6


@pytest.mark.parametrize(
    ("top", "wanted", "scale"),
    [
        ("Id;Peak flow (cfs)", "m³/s", CFS),
        ("Id;Q [ft³/s]", "m³/s", CFS),
        ("Id;peak_cfs", "m³/s", CFS),
        ("Id;Discharge in cubic feet per second", "m³/s", CFS),
        ("Id;Q (1000 cfs)", "m³/s", 1000 * CFS),
        ("Id;Flow, l/s", "m³/s", 0.001),
        ("Id;Flow (daily max, ML/d)", "m³/s", 1 / 86.4),
        ("Id;Valeur (en l/s)", "m³/s", 0.001),
        ("Id;Q (mean l/s)", "m³/s", 0.001),
        ("Id;Q_l/s_mean", "m³/s", 0.001),
        ("Id;Flow;l/s", "m³/s", 0.001),
        ("Gauge 7, flows l/s, checked\nId;Flow", "m³/s", 0.001),
        ("Unité : l/s\nId;Flow", "m³/s", 0.001),
        ("Id;Q (Mm3/d)", "m³/s", 1e6 / 86400),
        ("Id;Q (mill. m³/døgn)", "m³/s", 1e6 / 86400),
        ("Id;Force (mN)", "kN", 1e-6),
        ("Id;Q (m3 s-1)", "m³/s", 1),
        ("Id;Q (m³ s⁻¹)", "m³/s", 1),
        ("Id;Q（cfs）", "m³/s", CFS),
        ("Id;Q\n-;-", "m³/s", 1),
        ("Id;Q (max)", "m³/s", 1),
        ("Id;Flow\n-;cfs", "m³/s", CFS),
        ("Id;Flow\nunit;[l/s]", "m³/s", 0.001),
        ("# Unit: cfs\nId;Flow", "m³/s", CFS),
        ("Enhet;l/s\n\nId;Flow", "m³/s", 0.001),
        ("Annual peaks in cfs at the gauge\nId;Flow", "m³/s", CFS),
        ("# Area (km²): 512\n# Flow (l/s)\nId;Flow", "m³/s", 0.001),
        ("# Altitude (ft): 512\nId;Level", "m", 1),
        ("Id;Nivå [m ö.h.]", "m", 1),
        ("Id;Level (ft NGVD29)", "m", 0.3048),
        ("Cores of 100 mm\nId;f_cm", "MPa", 1),
        ("Id;Strength (28 d) [psi]", "MPa", PSI),
        ("Id;Strength [N/mm2]", "MPa", 1),
        ("Id;Strength (kp/cm²)", "MPa", 0.0980665),
        ("Id;Cohesion (MPa)", "kPa", 1000),
        ("Id;Density (kg/m3)", "kN/m³", 0.00980665),
        ("Id;Angle (gon)", "degrees", 0.9),
        ("Id;Loss [%]", "-", 0.01),
    ],
)
def test_units_are_converted(top, wanted, scale):
    found = read(f"{top}\n{ROWS}", wanted=wanted)
    assert found.numbers == approx([scale * value for value in CORES], rel=1e-12) and not found.reading.doubts
    assert (found.reading.count, found.reading.largest) == (4, approx(44.2 * scale))


@pytest.mark.parametrize(
    ("top", "wanted", "cause"),
    [
        ("Id;Flow (gal/fortnight)", "m³/s", "'gal/fortnight' is not known"),
        ("Id;Flow (gallons)", "m³/s", "'gallons' is not known"),
        ("Id;Flow [mgd]", "m³/s", "'mgd' is not known"),
        ("Id;Flow\n;bbl/d", "m³/s", "'bbl/d' is not known"),
        ("# Unit: mgd\nId;Flow", "m³/s", "'mgd' is not known"),
        ("Id;Runoff (mm/d)", "m³/s", "mm/d cannot be converted to m³/s"),
        ("Id;Load (kN)", "MPa", "cannot be converted"),
        ("Id;Flow (cfs)\n;l/s", "m³/s", "the unit may be l/s .* cfs"),
        ("Id;Flow (ml/s)", "m³/s", "'ml/s' is not known"),
        ("Id;Flow (MM3/D)", "m³/s", "'MM3/D' is not known"),
    ],
)
def test_a_doubtful_unit_is_refused_until_the_case_states_it(top, wanted, cause):
    with pytest.raises(InputError, match=f"{cause}.*with the key unit"):
        read(f"{top}\n{ROWS}", wanted=wanted)
    assert read(f"{top}\n{ROWS}", wanted=wanted, unit=wanted).numbers == CORES


def test_units_in_cells_and_against_the_case():
    assert read("Strength\n38,1 MPa\n41500 kPa\n39 MPa\n442 bar\n", wanted="MPa").numbers == approx(CORES)
    assert read("Strength [kPa]\n38100\n41,5 MPa\n39000\n44200\n", wanted="MPa").numbers == approx(CORES)
    assert "the heading says cfs" in read("Id;Q (cfs)\n" + ROWS, wanted="m³/s", unit="m3/s").reading.doubts[0]
    assert "'gated'" in read("Id;Q (gated)\n" + ROWS, wanted="m³/s").reading.doubts[0]
    with pytest.raises(InputError, match="add degrees: true"):
        read("Id;Angle (°)\n" + ROWS, wanted="-")


def test_what_is_shown_back():
    reading = read("Core;Strength [kPa]\n" + ROWS + "E;\nF;\nMean;40,7\n", wanted="MPa").reading
    assert reading.summary == (
        "table.csv, column 'Strength [kPa]': 4 values from 0.0381 to 0.0442 MPa, mean 0.0407, in lines 2 to 7."
    )
    assert reading.details == [
        "The unit kPa is from the heading, and is converted to MPa.",
        "Left out: lines 6 to 7 (E): no value.",
        "Left out: line 8 (Mean; 40,7): a summary: it equals the mean of other rows.",
    ]


def test_ditto_marks_repeat_the_cell_above():
    table = read_table(written('name;width;level\n#1;7,5;101\n#2;";102\n#3;";"\n', "table.csv"), {"name": ()})
    assert [list(row.cells) for row in table.rows[1:]] == [["#2", "7,5", "102"], ["#3", "7,5", "102"]]


@settings(max_examples=150)
@given(
    cents=st.lists(st.integers(100, 5_000_000), min_size=2, max_size=12),
    decimals=st.integers(0, 3),
    marks=st.sampled_from([".", ",", ". ", ", ", ".,", ",.", ".'"]),
    delimiter=st.sampled_from(",;\t|"),
    quoting=st.sampled_from([csv.QUOTE_MINIMAL, csv.QUOTE_ALL]),
    encoding=st.sampled_from(["utf-8", "utf-8-sig", "utf-16", "cp1252"]),
    title=st.sampled_from([[], [["Provning 2021"]], [["Order", "2214"], []], [["# exported"]]]),
    label=st.sampled_from(["K{}", "#{}", "{}", "19{:02}", "Pier 3, core {}"]),
    unit=st.sampled_from([("MPa", 1), ("kPa", 0.001), ("N/mm²", 1)]),
    place=st.sampled_from(["heading", "row", "cell"]),
    gap=st.sampled_from([None, "", "-999", "n/a"]),
    total=st.booleans(),
)
def test_a_random_table_in_a_random_dialect_reads_back_or_is_doubted(
    cents, decimals, marks, delimiter, quoting, encoding, title, label, unit, place, gap, total
):
    def typed(value):
        text = f"{value:,.{decimals}f}".translate({ord("."): marks[0], ord(","): marks[1:]})
        return text + f" {unit[0]}" * (place == "cell")

    values = [round(cent / 100, decimals) for cent in cents]
    cells = [typed(value) for value in values] + [gap] * (gap is not None)
    rows = [*title, ["No", "Hållfasthet" + f" [{unit[0]}]" * (place == "heading")], *[["", unit[0]]] * (place == "row")]
    rows += [[label.format(n), cell] for n, cell in enumerate(cells, 1)] + [["Yhteensä", typed(sum(values))]] * total
    stream = io.StringIO()
    csv.writer(stream, delimiter=delimiter, quoting=quoting).writerows(rows)
    # Only a number such as 1,250 can be read in two ways.
    two_ways = decimals == 3 or (decimals == 0 and marks[1:] in (".", ","))
    try:
        found = read(stream.getvalue().encode(encoding), wanted="MPa")
    except InputError as error:
        assert two_ways and "decimal" in str(error)
        return
    # A random value may be 999.99, which far from the others is taken for a code, with a warning.
    has_code = any(notice.code == "value-taken-as-missing" for notice in found.reading.notices)
    is_doubted = (two_ways and found.reading.doubts) or (has_code and max(values) >= 999)
    assert is_doubted or found.numbers == approx([value * unit[1] for value in values])


@pytest.mark.parametrize(
    "text",
    [
        "Core;Strength;Unit\nA;38,1;MPa\nB;41500;kPa\nC;390;bar\nD;44,2;MPa\n",
        "Core;Strength\nA;38100\nB;41500\nC;39000\nD;44200\n\nUnit: kPa\n",
        "Core;Strength;Unit\nA;38,1;granite\nB;41,5;gneiss\nC;39,0;granite\nD;44,2;gneiss\n",
        "Pier;Core;Strength\nP1;K1;38,1\nP1;K2;41,5\nP1;;39,8\nP2;K3;39,0\nP2;K4;44,2\nP2;;41,6\n",
        "Year;Q\n2000/01;38,1\n2001/02;41,5\n2002/03;39,0\n2003/04;44,2\nMHQ;40,7\nHHQ;44,2\nHQ100;72\n",
    ],
)
def test_units_beside_the_values_and_rows_without_a_name(text):
    assert read(text, wanted="MPa").numbers == approx(CORES)


@pytest.mark.parametrize(
    ("text", "count", "doubt"),
    [
        ("Compression\nCore;Value\n" + ROWS + "\nTension\nCore;Value\nA;3,1\n", 5, "a second table, 'Tension'"),
        ("Test;Value\ncube;38\nsplit;3,1\ncube;41\nsplit;3,4\n", 4, "'split' (3.25) and 'cube' (39.5)"),
        ("Core;Value;Remark\n" + ROWS + "E;12;Invalid test\n", 5, "seems rejected"),
        ("Site;Value\nNorth;38\nSouth;44\nEast;39\nWest;41\nPier 2;44\n", 5, "odd label"),
    ],
)
def test_doubtful_results_are_counted_with_a_warning(text, count, doubt):
    reading = read(text).reading
    assert reading.count == count and doubt in " ".join(reading.doubts)
