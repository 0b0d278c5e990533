"""COMREL import against the same block written directly as a formula case."""

from pathlib import Path

import pytest
import yaml
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import CASES, STANDARD, assess, command, formula_case, g_of, normal, written

import pmcd_ot
from pmcd_ot.case.comrel.translation import translate
from pmcd_ot.reading.document import parse_document

SCRIPT = (CASES / "comrel" / "block.txt").read_text()
TABLE = (CASES / "comrel" / "block-variables.csv").read_text()
PASTED = """//Ett block på berg, kommentaren
fortsätter här
FLIM (1) {Glidning på
berg}=FUNC (10) *tanphi-
FUNC(2)-F
UNC(3)

deffunc(1)(){Egentyngd}=vol*gc //anta
betong utan armering
DEFFUNC (2) () {Vatten (a//b=c}= 0.5*gw
*h^2 DEFFUNC(3)(){Is}=itruncm(3,U,0,Imax,
80,80,0,0)
DEFFUNC(10)(){N'}=FUNC(1)-0.5*gw*h*L*sin(PI/2)
"""
PIECES = [
    "FLIM(1)",
    "DEFFUNC(2)()",
    "FUNC(2)",
    "{",
    "}",
    "=",
    "\n",
    "//",
    "x",
    "X",
    "1",
    *"+-*^(), ",
    "itruncm(3,",
    "exp(",
    "ö",
    "max(",
]


def imported(script=SCRIPT, table=TABLE):
    return command(
        "import-comrel",
        written(script, "script.txt"),
        "--variables",
        written(table, "table.csv"),
        "--output",
        "out.yaml",
    )


@pytest.mark.parametrize(
    ("script", "table"),
    [
        (SCRIPT, TABLE),
        (
            PASTED.replace("\n", "\r\n").encode("cp1252"),
            ("Variabler\n\n" + TABLE.replace(",", ";").replace(".", ",").upper().replace("GC", "R gc")).encode(
                "utf-16"
            ),
        ),
    ],
    ids=["clean", "pasted"],
)
def test_import_gives_the_directly_written_result(script, table):
    assert imported(script, table).status == 0
    variables = {
        "weight": normal(23.5, 0.8),
        "friction": {"distribution": "lognormal", "mean": 0.7, "sd": 0.07},
        "limit": normal(250, 25),
        "ice": {"distribution": "lognormal", "mean": 80, "sd": 80, "truncate_above": "limit"},
    }
    direct = assess(formula_case("(85 * weight - 500) * friction - 500 - ice", variables), method="form")
    assert assess("out.yaml", method="form").result("flim1").beta == approx(direct.results[0].beta, abs=1e-4)


def test_labels_are_kept_and_guesses_are_told():
    outcome = imported(PASTED)
    assert (
        "line 8: 'vol' is taken as 'Vol'" in outcome.err
        and "line 9: This line is taken as the rest of a comment" in outcome.err
    )
    text = Path("out.yaml").read_text(encoding="utf-8")
    assert "egentyngd: Vol * gc" in text and "Glidning på berg" in text


def test_every_fault_is_reported_by_line_and_nothing_is_written():
    lines = [
        "FLIM(1){a}=FUNC(1)+FUNC(9)",
        "DEFFUNC(1)(){b}=FUNC(2)*weight",
        "DEFFUNC(2)(){c}=FUNC(1)",
        "DEFFUNC(2)(){d}=1",
        "DEFFUNC(3)(){e}=gw*(h-",
        "DEFFUNC(4)(){f}=gammafn(h)",
        "DEFFUNC(5)(){g}=itruncm(7,U,0,1,1,1,0,0)",
        "DEFFUNC(6)(){h}=itruncm(3,gc,0,1,1,1,0,0)",
        "FLIMM(2){i}=h",
    ]
    outcome = imported("\n".join(lines), TABLE + "z,,Frechet,1,1\n")
    expected = [
        "table.csv, line 10, Distribution: unknown distribution 'Frechet'",
        "line 1: FUNC(9) is not defined",
        "line 2: 'weight' is not in the variable table",
        "circle: FUNC(",
        "line 4: FUNC(2) is defined twice, first on line 3",
        "line 5: FUNC(3): the formula ends",
        "line 6: unknown function 'gammafn'",
        "line 7: itruncm with type 7",
        "line 8: 'gc' drives a truncation",
        "line 9: 'FLIMM(2)",
    ]
    assert [part for part in expected if part not in outcome.err] == []
    assert outcome.status == 2 and not Path("out.yaml").exists()


def test_another_letter_case_is_taken_only_where_one_name_fits():
    assert (
        "could be Ab or aB"
        in imported("FLIM(1){x}=ab", "Identifier,Distribution,Mean\nAb,Constant,1\naB,Constant,2\n").err
    )


expressions = st.recursive(
    st.sampled_from(["x", "2", "3"]),
    lambda inner: st.one_of(
        st.tuples(inner, st.sampled_from("+-*/"), inner).map("".join),
        inner.map("({})".format),
        inner.map("(-{})".format),
        inner.map("({})^2".format),
    ),
    max_leaves=8,
)


@pytest.mark.filterwarnings("ignore::RuntimeWarning")
@given(expressions)
def test_rewriting_keeps_the_value(expression):
    data = parse_document(translate(f"FLIM(1){{g}}={expression}", "s", {"x": {"value": 1.7}}).text, "s").data
    assert g_of(data, "flim1") == approx(g_of(formula_case(expression, {"x": 1.7}), "g"), nan_ok=True)


@settings(max_examples=500)
@given(
    st.one_of(st.text(max_size=40), st.lists(st.sampled_from(PIECES), max_size=14).map("".join)),
    st.sampled_from(["", "FLIM(1){a}="]),
)
def test_any_text_gives_a_valid_case_or_a_clear_error(text, start):
    try:
        translation = translate(start + text, "script.txt", {"x": STANDARD})
    except pmcd_ot.InputError as error:
        assert all(fault.file == "script.txt" for fault in error.faults)
    else:
        assert pmcd_ot.load_case(parse_document(translation.text, "out.yaml").data).name == "script"


def margin_variable(header, row):
    outcome = imported("FLIM(1){Margin}=R-100", f"Identifier;Distribution;{header}\nR;{row}\n")
    return outcome, outcome.status or yaml.safe_load(Path("out.yaml").read_text(encoding="utf-8"))["variables"]["R"]


@pytest.mark.parametrize(
    ("header", "row"),
    [
        ("Mean;CoV [%]", "300;10"),
        ("Mean;CoV %", "300;10"),
        ("Mean;C.o.V. (per cent)", "300;10"),
        ("Mean;CoV\n;;;%", "300;10"),
        ("Mean;CoV", "300;10 %"),
        ("Mean;CoV [%]", "300;10%"),
        ("Mean;CoV", "300;0,1"),
        ("Mean;SD;CoV", "300;30;0,10"),
        ("Mean;SD;Min;Max", "300;30;-inf;"),
    ],
)
def test_ways_to_give_the_scatter(header, row):
    outcome, variable = margin_variable(header, f"Normal;{row}")
    assert (variable, outcome.err) == (normal(300, 30), "")


@pytest.mark.parametrize(
    ("header", "row", "cause"),
    [
        ("Mean;SD;CoV", "Normal;300;30;0,2", "the SD is 30, but the CoV gives 60"),
        ("Mean;CoV", "Normal;300;10", "may be in per cent"),
        ("Mean;SD [%]", "Normal;300;10", "put it in a column CoV"),
        ("Mean [MPa];SD [kPa]", "Normal;3;300", "different units"),
        ("Mean;CoV", "Normal;0;0,1", "give the SD"),
        ("Mean;Min;Max", "Uniform;300;250;400", "the bounds give 325"),
        ("Mean;Min;Max", "Constant;200;250;400", "outside its bounds"),
    ],
)
def test_a_table_that_contradicts_itself_is_refused(header, row, cause):
    outcome, status = margin_variable(header, row)
    assert status == 2 and cause in outcome.err


def test_bounds_truncate_and_unknown_numbers_are_told():
    outcome, variable = margin_variable("Mean;SD;Min;Max;Skew", "Normal;300;30;270;400;0,3")
    assert variable == normal(300, 30) | {"truncate_below": 270, "truncate_above": 400}
    assert (
        "R: The variable is truncated from 270 to 400" in outcome.err
        and "The column 'Skew' is not used, because its heading is not known" in outcome.err
    )


def test_a_variable_that_no_limit_state_reads_is_named():
    script = "DEFFUNC(1)(){load}=S\nDEFFUNC(2)(){spare}=T\nFLIM(1){margin}=r-FUNC(1)"
    table = "Identifier;Distribution;Mean;SD\nR;Normal;300;30\nS;Normal;100;10\nT;Normal;5;1\nU;Constant;2;\n"
    assert "script.txt: No FLIM reads T, U, either itself" in imported(script, table).err
