"""Files as people save them give the clean file's result, or a message that names the cause."""

import io
import subprocess
import sys
import zipfile

import openpyxl
import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import CASES, command, formula_case, refusal, written

import pmcd_ot
from pmcd_ot import InputError
from pmcd_ot.files import write_atomically
from pmcd_ot.reading.column import read_column
from pmcd_ot.reading.document import parse_document
from pmcd_ot.reading.numbers import parse_number

CASE = """format: 1
name: Övre dammen
consequence_class: B
water:
  retention_level: 1010.5
  unit_weight: 10
ice: {region: gotaland}
monoliths:
  - section: [[0, 1000], [10, 1000], [2, 1012], [0, 1012]]
    drains: {distance: 2, residual: 0.3, monitored: false}
situations: [1]
variables:
  tan_dilation: {distribution: lognormal, mean: 0.1, sd: 0.001}
"""
VALUES = [1234.5, 40.25, -3.5]


def read(content):
    case = pmcd_ot.load_case(written(content))
    return case.name, pmcd_ot.forces(case), pmcd_ot.problem(case, "sliding").model.variables


@pytest.mark.parametrize("encoding", ["utf-8-sig", "utf-16", "utf-16-le", "utf-16-be", "utf-32", "cp1252", "cp850"])
@pytest.mark.parametrize("newline", ["\r\n", "\r"])
def test_encodings_and_line_ends(encoding, newline):
    assert read(CASE.replace("\n", newline).encode(encoding)) == read(CASE)


@pytest.mark.parametrize(
    ("old", "new"),
    [
        ("1010.5", "1010,5"),
        ("1010.5", "1\xa0010,5"),
        ("1010.5", "1.010,5"),
        ("0.001", "1e-3"),
        ("false", "no"),
        ("false", "Nej"),
        ("gotaland", "Götaland"),
        ("lognormal", "LogNormal"),
        ("lognormal", "Log-normal"),
        ("class: B", "class: b"),
        ("retention_level", "Retention level"),
        ("[[0, 1000], [10, 1000]", "[[0,1000],[10,1000]"),
        ("[0, 1012]", "[−0, 1012]"),
        ("\n  retention_level: 1010.5\n  unit", "\n\tretention_level:\t1010.5\n\tunit"),
        ("situations: [1]", "situations: 1"),
    ],
)
def test_spellings(old, new):
    assert read(CASE.replace(old, new)) == read(CASE)


@pytest.mark.parametrize(
    ("old", "new", "line", "cause"),
    [
        ("residual: 0.3", "residual: 0,3", 10, "'0,3' is read as two items"),
        ("[2, 1012]", "[2,5, 1012]", 9, "'2,5' is read as two items"),
        ("[2, 1012]", "[2,5,1012]", 9, "write decimals with a point"),
        ("  unit_weight: 10", "  retention_level: 1011", 6, "given twice, first on line 5"),
        ("1010.5", "1,010", 5, "may mean 1.010 or 1010"),
        ("1010.5", "1010.5 m", 5, "leave out the unit"),
        ("1010.5", ".nan", 5, "not a number"),
        ("unit_weight: 10", "unit_weight:", 6, "a value is missing"),
        ("{region: gotaland}", "", 7, "a value is missing"),
        ("format: 1", "format: 2", 1, "reads format 1"),
        ("Övre dammen", "!!python/object/apply:os.getcwd []", 2, "tags are not allowed"),
        ("[1]", "[1", 12, "not valid YAML"),
    ],
)
def test_yaml_traps(old, new, line, cause):
    message = refusal(written(CASE.replace(old, new)))
    assert message.startswith(f"case.yaml, line {line}") and cause in message


def test_yaml_words_stay_names():
    text = "format: 1\nvariables:\n  no: 2\n  on: 1e-3\nlimit_states: {4.10: no - on}\n"
    assert pmcd_ot.assess(pmcd_ot.load_case(written(text))).results[0].limit_state == "4.10"


def test_all_faults_come_at_once():
    broken = (
        CASE.replace("unit_weight", "unit_wieght")
        .replace("0.001", "-1")
        .replace("[2, 1012], [0, 1012]", "[0, 1012], [2, 1012]")
    )
    assert [line.split(",")[1] for line in refusal(written(broken)).splitlines()] == [" line 6", " line 9", " line 13"]


@given(st.text(st.sampled_from("ab:-[]{},&*! \n\t#'\"|>?%0,1."), max_size=60))
def test_any_text_gives_data_or_a_clear_error(text):
    try:
        assert isinstance(parse_document(text, "case.yaml").data, dict)
    except InputError as error:
        assert str(error).startswith("case.yaml")


@given(st.floats(-1e9, 1e9))
def test_a_number_reads_the_same_with_a_decimal_comma_and_spaces(value):
    assert parse_number(f"{value:,.5f}".replace(",", " ").replace(".", ",").replace("-", "−")) == approx(
        value, abs=1e-5
    )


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
    assert read_column(written(text.encode(encoding), "table.csv"), None) == VALUES


def workbook(*rows):
    book, stream = openpyxl.Workbook(), io.BytesIO()
    for row in rows:
        book.active.append(row)
    book.save(stream)
    return written(stream.getvalue(), "table.xlsx")


def test_xlsx_with_a_title_and_numbers_typed_as_text():
    assert (
        read_column(
            workbook(["Shear tests"], [], ["No", "Angle (°)", "Depth"], [1, 1234.5, 2], [2, "40,25", 3], [3, -3.5, 4]),
            "angle",
        )
        == VALUES
    )
    with pytest.raises(InputError, match=r"line 3.*not a number"):
        read_column(workbook(["angle"], [1], ["=1+1"], [3]), None)


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("year,value\n1990,40,5\n1991,41,5\n", "separate the columns with semicolons"),
        ("a;b\n1;2\n3;4\n", "name the one to use"),
        ("year;q\n1990;1,400\n1991;1,250\n", "may mean"),
        ("year;q\n1990;12\n1991;n/a\n1992;13\n", "line 3"),
        ("test;q\nA;12\nB;14\nMean;13\n", "summary"),
        ("", "no column of numbers"),
        ("Year;Flow\n1990;\n1992;\n", "years or serial numbers"),
        ("Year\n1990\n1992\n", "years or serial numbers"),
        ("No;Angle\n1;38 deg\n2;39 deg\n", "years or serial numbers"),
        ("Jahr;Abfluss\n1992;\n1991;\n1990;\n", "years or serial numbers"),
        ("1\n2\n3\n", "years or serial numbers"),
        ("Data;Depth\n38.5;2\n39.5;4\n", "name the one to use"),
        ("year,flow\n1990,12\n1991,13\n1992,14\n1993,n/a\nSource: the owner\n", "line 5"),
        ("38,5°\n39,2°\n", "no column of numbers"),
        ("38,5\n39,2\nSource: tests, 2020\n", "line 3"),
    ],
)
def test_unclear_tables(text, cause):
    with pytest.raises(InputError, match=cause):
        read_column(written(text, "table.csv"), None)


def bomb():
    stream = io.BytesIO()
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        archive.writestr("xl/sharedStrings.xml", b" " * 101_000_000)
    written(stream.getvalue(), "tests.xlsx")
    return formula_case("x", {"x": {"update": {"table": "tests.xlsx"}}})


OVERSIZED = {
    "file": lambda: "#" * 10_000_001,
    "nesting": lambda: "a: " + "[" * 100_000,
    "aliases": lambda: "a0: &a0 [1, 2]\n" + "".join(f"a{i}: &a{i} [{f'*a{i - 1}, ' * 9}]\n" for i in range(1, 30)),
    "formula": lambda: formula_case("(" * 5000 + "x1" + ")" * 5000),
    "variables": lambda: formula_case("x1", 2001),
    "problems": lambda: formula_case(
        {f"g{i}": "x1" for i in range(1000)}, situations={f"s{i}": {} for i in range(500)}
    ),
    "systems": lambda: formula_case(
        "x1", systems={"s0": {"series": ["g"]}} | {f"s{i}": {"series": [f"s{i - 1}"] * 9} for i in range(1, 30)}
    ),
    "workbook": bomb,
}


@pytest.mark.skipif(sys.platform != "linux", reason="needs Linux's resource limits")
@pytest.mark.parametrize("kind", OVERSIZED)
def test_limits_under_a_cap_on_memory_and_time(kind):
    import resource

    def capped():
        resource.setrlimit(resource.RLIMIT_AS, (2 * 2**30,) * 2)
        resource.setrlimit(resource.RLIMIT_CPU, (20, 20))

    run = subprocess.run(
        [sys.executable, "-m", "pmcd_ot", "run", written(OVERSIZED[kind]())],
        capture_output=True,
        text=True,
        preexec_fn=capped,
    )
    assert run.returncode == 2 and "limit" in run.stderr and "Traceback" not in run.stderr


def test_limits_on_samples_and_tasks():
    assert "limit" in command("run", CASES / "margin.yaml", "--samples", "1e12").err
    assert (
        "limit" in command("sweep", CASES / "margin.yaml", "--vary", "R.mean=1:2:2000", "--vary", "S.mean=1:2:2000").err
    )


def test_a_thousand_limit_states_are_ordinary():
    case = pmcd_ot.load_case(written(formula_case({f"g{i}": f"{2 + i / 1000} - x1" for i in range(1000)})))
    assert pmcd_ot.assess(case, method="form").to_frame()["beta"].tolist() == approx(
        [2 + i / 1000 for i in range(1000)], abs=1e-3
    )


def test_a_failed_write_leaves_the_old_file_and_nothing_else(monkeypatch, tmp_path):
    def full(descriptor):
        raise OSError(28, "No space left on device")

    path = written("old", "out.json")
    monkeypatch.setattr("os.fsync", full)
    with pytest.raises(InputError, match="No space"):
        write_atomically(path, "new")
    assert (path.read_text(), len(list(tmp_path.iterdir()))) == ("old", 1)


@pytest.mark.parametrize("spoilt", ["n/a", "NaN", "#DIV/0!", "about 38.1", "38.1 deg", "<38", "３８．１"])
@pytest.mark.parametrize("form", ["Angle\n{}\n39\n40\n", "{}\n39\n40\n", "Site;Angle\nnorth;{}\nsouth;39\neast;40\n"])
def test_a_spoilt_first_measurement_is_not_taken_for_the_header(form, spoilt):
    with pytest.raises(InputError, match="is not a number"):
        read_column(written(form.format(spoilt), "tests.csv"), None)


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
    assert read_column(written(text, "tests.csv"), column) == [39, 40]


def test_years_before_a_comma_are_not_the_whole_part_of_a_number():
    assert read_column(written("1990,412\n1991,38\n1992,501\n1995,77\n", "maxima.csv"), None) == [412, 38, 501, 77]


def test_utf8_with_one_letter_from_an_older_editor():
    mixed = CASE.replace("gotaland", "götaland").encode().replace("Ö".encode(), "Ö".encode("cp1252"))
    assert read(mixed) == read(CASE)


@pytest.mark.parametrize(("name", "encoding"), [("Плотина", "cp1251"), ("重力坝工程", "gbk")])
def test_another_code_page_is_refused_and_not_garbled(name, encoding):
    assert "save it again as UTF-8" in refusal(written(CASE.replace("Övre dammen", name).encode(encoding)))
