"""Files as people save them give the clean file's result, or a message that names the cause."""

import io
import subprocess
import sys
import zipfile

import pytest
from hypothesis import given
from hypothesis import strategies as st
from pytest import approx
from support import CASES, command, formula_case, refusal, written

import pmcd_ot
from pmcd_ot import InputError
from pmcd_ot.files import write_atomically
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
@pytest.mark.soak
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


@pytest.mark.soak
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


def test_utf8_with_one_letter_from_an_older_editor():
    mixed = CASE.replace("gotaland", "götaland").encode().replace("Ö".encode(), "Ö".encode("cp1252"))
    assert read(mixed) == read(CASE)


@pytest.mark.parametrize(("name", "encoding"), [("Плотина", "cp1251"), ("重力坝工程", "gbk")])
def test_another_code_page_is_refused_and_not_garbled(name, encoding):
    assert "save it again as UTF-8" in refusal(written(CASE.replace("Övre dammen", name).encode(encoding)))
