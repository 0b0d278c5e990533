"""Every format takes a dam that has all the features whose records are nested."""

import csv
import json
from pathlib import Path

import openpyxl
import pytest
from support import assess, dam

import pmcd_ot
from pmcd_ot.report.export import _csv, _xlsx
from pmcd_ot.report.html.assessment import report_html
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import WithoutBolts

FACETED = [[0, 2], [4, 2], [10, -3], [3, 8], [0, 8]]
BOLT = {
    "count": 1, "diameter": 25, "hole_diameter": 50, "x": 1, "characteristic_strength": 400, "length_in_rock": 3,
    "length_in_concrete": 3, "rock_bond": 2, "steel_bond": 1.2,
}  # fmt: skip
JOINTS = [{"depth": 1, "friction_angle": {"mean": 35}, "dip": 5}, {"depth": 3, "friction_angle": {"mean": 38}}]
RATING = [[5, 0], [8, 185], [10, 400], [12, 660], [14, 1380]]


@pytest.fixture(scope="module")
def assessment():
    gates = [{"width": 1, "x": 1, "top_level": 10.5}]
    monolith = {"section": FACETED, "width": 2, "gates": gates, "bolts": [BOLT], "rock_joint": JOINTS}
    flood = {"q100": 400, "rating": RATING}
    data = dam(monolith, flood=flood, situations=[1, 4.1], limit_states=["sliding", "rock_joint"])
    return assess(data, method="form")


def rows_of(sheet):
    header, *rows = sheet.values
    return [dict(zip(header, row, strict=False)) for row in rows]


def test_the_workbook_has_the_plane_of_sliding_as_in_the_json(assessment):
    pmcd_ot.export(assessment, "all.xlsx")
    book = openpyxl.load_workbook("all.xlsx")
    planes = [json.loads(row["sliding_plane"]) for row in rows_of(book["forces"])]
    assert planes == [forces["sliding_plane"] for forces in json.loads(assessment.to_json())["forces"]]
    assert {"gates", "beta_without_bolts"} <= set(rows_of(book["results"])[0])


def test_the_csv_has_every_result(assessment):
    pmcd_ot.export(assessment, "all.csv")
    with Path("all.csv").open(encoding="utf-8-sig") as stream:
        names = [row["limit_state"] for row in csv.DictReader(stream)]
    assert names == [result.limit_state for result in assessment.all_results]
    assert "rock_joint_2" in names


def test_the_json_is_read_back_whole_and_gives_the_report(assessment):
    stored = Assessment.model_validate_json(assessment.to_json())
    assert stored.to_json() == assessment.to_json()
    assert stored.forces == assessment.forces
    assert "plane of sliding" in report_html(stored)


@pytest.mark.parametrize("nested", [((0.0, 1.0), (2.0, 3.0)), [1, 2], {"a": [1]}, WithoutBolts(status="ok")])
def test_a_nested_value_of_any_kind_is_one_cell_of_json(nested):
    expected = nested.model_dump() if isinstance(nested, WithoutBolts) else json.loads(json.dumps(nested))
    Path("nested.xlsx").write_bytes(_xlsx({"results": [{"value": nested}]}))
    assert json.loads(openpyxl.load_workbook("nested.xlsx")["results"]["A2"].value) == expected
    _, (cell,) = csv.reader(_csv([{"value": nested}], decimal_comma=False).decode().splitlines())
    assert json.loads(cell) == expected
