"""Every study says of a case what `run` says of it. The reference is the assessment of the same case."""

import json
import sqlite3
from contextlib import closing

import pytest
from pytest import approx
from support import ROOT, assess, command, dam, formula_case, normal, written

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import case_notices
from pmcd_ot.studies.calibration.records import Calibration
from pmcd_ot.studies.crosscheck import Comparison
from pmcd_ot.studies.solve import Solution
from pmcd_ot.studies.sweep import Sweep

FRICTION = {"tan_basic_friction": normal(0.7, 0.05), "tan_dilation": 0}
# The friction angle is typed in degrees, and overturning is left out.
DOUBTFUL = dam({"crack": 0}, variables=FRICTION | {"tan_basic_friction": normal(38, 9)}, limit_states="sliding")
# At 10 m of water this block meets its target with the crack fixed, and misses it with the crack iterated.
CRACKING = dam(
    {"section": [[0, 0], [6.5, 0], [6.5, 12], [0, 12]]},
    variables=FRICTION | {"concrete_unit_weight": normal(24, 1.3)},
    limit_states="overturning",
    target=7.5,
)
MARGIN = formula_case("R - S", {"R": normal(10, 1.5), "S": normal(4, 2), "idle": 1}, target=3)


def swept(data):
    return pmcd_ot.sweep(pmcd_ot.load_case(data), {"retention_level": [9, 10, 11]}, method="form")


def solved(data):
    return pmcd_ot.solve(pmcd_ot.load_case(data), "retention_level", 9, 11.5, method="form")


def calibrated(data):
    return pmcd_ot.calibrate({"format": 1, "population": [{"case": str(written(data))}]})


def compared(data):
    return pmcd_ot.crosscheck(pmcd_ot.load_case(data | {"crosscheck": [{"beta": 4, "method": "form"}]}))


STUDIES = pytest.mark.parametrize("study", [swept, solved, calibrated, compared])


def with_code(record, code):
    return [notice for notice in record.notices if notice.code == code]


@STUDIES
def test_a_study_has_the_notices_of_the_case(study):
    expected = assess(DOUBTFUL, method="form").notices
    found = json.loads(study(DOUBTFUL).to_json())
    assert {notice.kind for notice in expected} >= {"doubtful", "gap", "departure", "assumption"}
    assert {(n["code"], n["text"]) for n in found["notices"]} >= {(n.code, n.text) for n in expected}
    assert [text for text in found["warnings"] if "tan_basic_friction has a mean of 38" in text]


@STUDIES
def test_a_study_says_that_the_crack_convention_matters_and_why_the_case_accepts_that(study):
    data = CRACKING | {"acknowledged": {"crack-convention": "The owner iterates."}}
    (expected,) = with_code(assess(data, method="form"), "crack-convention")
    found = with_code(study(data), "crack-convention")
    assert {notice.acknowledged for notice in found} == {"The owner iterates."}
    assert expected.values in [notice.values for notice in found]


def test_the_crack_convention_is_checked_between_the_ends_of_a_long_sweep():
    levels = [8 + step / 10 for step in range(36)]
    found = pmcd_ot.sweep(pmcd_ot.load_case(CRACKING), {"retention_level": levels}, method="form")
    variants = {notice.place.variant for notice in with_code(found, "crack-convention")}
    assert variants and not variants & {"retention_level = 8", "retention_level = 11.5"}


@pytest.mark.parametrize("study", [swept, solved, compared])
def test_an_ordinary_case_gets_no_warning(study):
    data = dam({"crack": 0}, variables=FRICTION | {"tan_basic_friction": normal(0.48, 0.05)}, limit_states="sliding")
    assert study(data).warnings == []


def test_a_doubt_about_a_swept_value_names_that_value_and_not_the_one_that_it_replaces():
    found = pmcd_ot.sweep(pmcd_ot.load_case(DOUBTFUL), {"tan_basic_friction.mean": [0.7, 35]}, method="form")
    (doubt,) = with_code(found, "unusual-mean")
    assert (doubt.place.variant, doubt.values["mean"]) == ("tan_basic_friction.mean = 35", 35)


def test_a_sweep_of_one_monolith_says_nothing_of_the_dam_that_run_does_not():
    """Only the abutment stands above the tailwater, which is no reason to doubt that level."""
    data = dam({"crack": 0}, water={"tailwater_level": 1}, variables=FRICTION, limit_states="sliding")
    abutment = data["monoliths"][0] | {"section": [[0, 4], [10, 4], [10, 12], [0, 12]]}
    data["monoliths"] += [abutment, abutment]
    found = pmcd_ot.sweep(pmcd_ot.load_case(data), {"retention_level": [9, 10]}, monolith="M2", method="form")
    assert set(found.notices) <= set(assess(data, method="form").notices)


def test_a_variable_that_python_adds_can_be_swept():
    """Closed form: β = (mean of Q - 4) / 2.5."""
    case = pmcd_ot.load_case(MARGIN).with_limit_state("own", lambda values: values["Q"] - values["S"])
    found = pmcd_ot.sweep(
        case.with_variable("Q", normal(1, 1.5)), {"Q.mean": [9, 14]}, limit_state="own", method="form"
    )
    assert [row.beta for row in found.rows] == approx([2, 4], abs=1e-3)


def unused(study):
    return [notice.values["name"] for notice in with_code(study, "no-beta-changes") if notice.kind == "unused"]


@pytest.mark.parametrize(
    ("limit_states", "inputs", "expected"),
    [
        ("R - S", {"R.mean": [9, 10], "idle": [1, 2]}, ["idle"]),
        ("R - S", {"S.sd": [2, -1], "idle": [1, 2]}, ["idle"]),
        ({"g": "R - S", "safe": "1 + R^2"}, {"idle": [1, 2]}, ["idle"]),
        ({"g": "R - S", "safe": "idle + R^2"}, {"idle": [1, 2]}, []),
        ("R - S", {"target": [2, 3]}, []),
    ],
)
def test_a_swept_input_is_unused_only_if_no_result_reads_it(limit_states, inputs, expected):
    case = pmcd_ot.load_case(formula_case(limit_states, MARGIN["variables"], target=3))
    assert unused(pmcd_ot.sweep(case, inputs, method="form")) == expected


def test_an_input_that_is_solved_for_or_sized_or_varied_in_vain_is_named():
    assert unused(pmcd_ot.solve(pmcd_ot.load_case(MARGIN), "idle", 1, 2, method="form")) == ["idle"]
    member = {"case": str(written(MARGIN))}
    size = {"input": "idle", "lower": 1, "upper": 2, "factor_of_safety": 2}
    for group in (member | {"vary": {"idle": [1, 2], "S.sd": [1, 2]}}, member | {"size": size}):
        assert unused(pmcd_ot.calibrate({"format": 1, "population": [group]})) == ["idle"]


def test_the_notices_of_a_long_sweep_do_not_grow_with_it():
    found = pmcd_ot.sweep(pmcd_ot.load_case(DOUBTFUL), {"tan_basic_friction.mean": range(30, 60)}, method="taylor")
    assert [notice.values["mean"] for notice in with_code(found, "unusual-mean")] == [30, 59]
    assert {"warning": "unusual-mean", "count": 30, "listed": 2} in [notice.values for notice in found.notices]


def test_a_warning_of_one_member_of_a_calibration_names_it():
    group = {"case": str(written(DOUBTFUL | {"name": "Block"})), "vary": {"tan_basic_friction.mean": [30, 35]}}
    found = pmcd_ot.calibrate({"format": 1, "population": [group]})
    assert [notice.place.variant for notice in with_code(found, "unusual-mean")] == [
        "Block, tan_basic_friction.mean = 30",
        "Block, tan_basic_friction.mean = 35",
    ]


@pytest.mark.parametrize(
    ("name", "record"), [("sweep", Sweep), ("solve", Solution), ("calibrate", Calibration), ("crosscheck", Comparison)]
)
def test_a_study_that_release_0_2_stored_opens_whole(name, record):
    stored = json.loads((ROOT / "tests" / "data" / "studies-0.2.json").read_text(encoding="utf-8"))[name]
    again = json.loads(record.model_validate(stored).to_json())
    for row, row_again in zip(stored.pop("rows"), again["rows"], strict=True):
        assert row.items() <= row_again.items()
    assert stored.pop("confirmation", {}).items() <= again.get("confirmation", {}).items()
    assert stored.items() <= again.items()


def test_a_progress_file_of_release_0_2_is_used_and_keeps_its_tasks():
    with closing(sqlite3.connect("old.progress", isolation_level=None)) as connection:
        connection.execute("PRAGMA application_id = 1886217060")
        connection.execute("CREATE TABLE tasks (key TEXT PRIMARY KEY, result TEXT)")
        connection.execute("CREATE TABLE unfinished (study TEXT PRIMARY KEY)")
        connection.execute("""INSERT INTO tasks VALUES ('0f3a', '[{"beta": 9.0, "warnings": []}]')""")
        arguments = ("--vary", "R.mean=9,10", "--method", "form", "--resume", "old.progress", "--json")
        rows = command("sweep", written(MARGIN), *arguments).json["rows"]
        assert [row["beta"] for row in rows] == approx([5 / 2.5, 6 / 2.5], abs=1e-3)
        assert connection.execute("SELECT count(*) FROM tasks").fetchone() == (3,)


def test_monoliths_with_the_same_tests_are_said_to_be_independent():
    """Three tests with a known scatter leave (1/3) / (1 + 1/3) of the variance unknown."""
    tested = {"update": {"values": [44, 47, 45], "sd": 5}}
    monolith = {"section": [[0, 0], [9, 0], [3, 11], [0, 11]], "friction_angle": tested}

    def correlations(**keys):
        notices = case_notices(problems_of(pmcd_ot.load_case(dam(**keys))))
        return [notice.values["correlation"] for notice in notices if notice.code == "tests-apart"]

    assert correlations(monoliths=[monolith] * 2) == pytest.approx([0.25])
    assert correlations(monoliths=[monolith] * 2, monolith_correlations={"total_friction_angle": 0.25}) == []
    assert correlations(monoliths=[monolith]) == []
