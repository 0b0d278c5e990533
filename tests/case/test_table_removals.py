"""`none` and other cells of a table of monoliths. What is expected is the monolith written out by hand."""

from pathlib import Path

import pytest
import yaml
from support import notices

import pmcd_ot

BODY = {"section": [[0, 300], [22, 300], [5, 321], [5, 326], [0, 326]], "width": 10, "contact": "blasted"}
JOINT = {"depth": 1, "friction_angle": {"mean": 30}}
LIFT = {"level": 305}
DRAINS = {"distance": 2, "monitored": True}
ANCHOR = {"x": 1, "force": 2000}
FILL = {"side": "upstream", "level": 310, "unit_weight": 18, "saturated_unit_weight": 21, "k0": 0.5}


@pytest.fixture(autouse=True)
def folder(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


def load(monolith, table=None, **keys):
    if table:
        Path("rows.csv").write_text(table)
        monolith = {"table": "rows.csv"} | monolith
    data = {"format": 1, "consequence_class": "B", "water": {"retention_level": 324}, "situations": [5]}
    Path("dam.yaml").write_text(yaml.safe_dump(data | {"monoliths": [BODY | monolith]} | keys))
    return pmcd_ot.load_case("dam.yaml")


def doubts(case):
    found = {notice.code for reading in case.all_readings for notice in reading.notices}
    # The typical monolith of these tests has a width.
    return found - {"typical-value-replaced"}


@pytest.mark.parametrize(
    ("typical", "heading", "cell", "by_hand"),
    [
        ({"rock_joint": JOINT | {"cohesion": 600}}, "rock_joint.cohesion", "none", {"rock_joint": JOINT}),
        ({"rock_joint": JOINT}, "rock_joint.cohesion.mean", "none", {"rock_joint": JOINT}),
        ({"rock_joint": JOINT}, "rock_joint.depth", "none", {}),
        ({}, "rock_joint.cohesion", "none", {}),
        ({"lift_joints": [LIFT | {"cohesion": 300}]}, "lift_joints.cohesion", "none", {"lift_joints": [LIFT]}),
        ({"lift_joints": [LIFT | {"drains": DRAINS}]}, "Lift joints drains", "no", {"lift_joints": [LIFT]}),
        ({"lift_joints": [LIFT | {"drains": DRAINS}]}, "lift_joints.drains.distance", "none", {"lift_joints": [LIFT]}),
        ({"backfill": [FILL | {"surcharge": 20}]}, "backfill.surcharge", "none", {"backfill": [FILL]}),
        (
            {"anchors": [ANCHOR | {"loss_over_time": {"rate": 0.01}}]},
            "Anchors loss over time",
            "no",
            {"anchors": [ANCHOR]},
        ),
        ({"anchors": [ANCHOR]}, "anchors.force", "none", {}),
        ({"drains": DRAINS | {"efficiency": 0.4}}, "drains.efficiency", "none", {}),
        ({"bond": {"cohesion": 500}}, "bond.cohesion", "none", {}),
        ({"drains": DRAINS | {"gallery": "on_rock"}}, "drains.residual", "0.6", {"drains": DRAINS | {"residual": 0.6}}),
        (
            {"anchors": [ANCHOR | {"immediate_loss": 0.05, "long_term_loss": 0.1}]},
            "anchors.loss",
            "0.2",
            {"anchors": [ANCHOR | {"loss": 0.2}]},
        ),
        ({}, "Chainage [km]", "1+010", {"chainage": 1010}),
    ],
)
def test_a_cell_changes_no_more_than_its_heading_names(typical, heading, cell, by_hand):
    case = load(typical, f"name;{heading}\nA;{cell}\n")
    assert case.spec.monoliths == load(by_hand | {"name": "A"}).spec.monoliths
    assert not doubts(case)


def test_none_under_a_key_that_a_joint_need_not_have_is_doubtful():
    case = load({"lift_joints": [LIFT]}, "name;lift_joints.tan_friction\nA;none\n")
    assert case.spec.monoliths[0].lift_joints == []
    assert doubts(case) == {"whole-part-removed"}


@pytest.mark.parametrize(
    ("removed", "variable", "expected"),
    [
        (1, "lift_joint_1_tan_friction", {"item-renumbered"}),
        (1, "lift_joint_2_tan_friction", {"item-renumbered"}),
        (2, "lift_joint_1_tan_friction", set()),
        (1, "tan_dilation", set()),
    ],
)
def test_an_override_that_would_land_on_another_joint_is_doubtful(removed, variable, expected):
    table = f"name;width;lift_joints.{removed}\nA;10;\nB;10;none\n"
    case = load({"lift_joints": [LIFT, {"level": 312}]}, table, variables={variable: {"mean": 0.5}})
    assert doubts(case) == expected


def test_none_is_no_way_to_keep_the_tailwater_of_the_case():
    table = "name;tailwater_level\nA;none\n"
    assert load({"tailwater_level": 305}, table).spec.monoliths[0].tailwater_level is None
    with pytest.raises(pmcd_ot.InputError, match="give a level below its base"):
        load({}, table, water={"retention_level": 324, "tailwater_level": 308})


def test_a_monolith_with_the_name_of_a_summary_is_not_lost_silently():
    table = "name;width\nLeft;8\nMax;9\nRight;7\nTotal;24\n"
    assert doubts(load({}, table)) == {"row-taken-for-summary"}
    kept = load({"table": {"file": "rows.csv", "keep_lines": [3]}})
    assert [monolith.name for monolith in kept.spec.monoliths] == ["Left", "Max", "Right"]
    assert not doubts(kept)


@pytest.mark.parametrize(
    ("table", "is_doubted"),
    [
        ("Name,Anchors\nM1,yes\nM2,\n", True),
        ("Name,Anchors\nM1,no\nM2,\n", False),
        ("Name,Anchors force [kN]\nM1,2000\nM2,\n", True),
        ("Name,Anchors force [kN]\nM1,2500\nM2,\n", False),
        ("Name,Anchors force [kN],Anchors\nM1,2000,yes\nM2,,no\n", False),
    ],
)
def test_an_empty_cell_beside_the_typical_value_may_mean_no(table, is_doubted):
    assert doubts(load({"anchors": [ANCHOR]}, table)) == ({"empty-cell-keeps-part"} if is_doubted else set())


def test_no_monolith_is_kilometres_wide_or_high():
    assert not doubts(load({}, "Name;Width [m];Rock level [m]\nM1;8.000;300.250\nM2;7.000;301.500\n"))


@pytest.mark.parametrize(
    ("variable", "heading", "value", "is_doubted"),
    [
        ("concrete_unit_weight", "Rock density [kg/m3]", 2650, True),
        ("concrete_unit_weight", "Density [kg/m3]", 2350, False),
        ("concrete_strength", "Tensile splitting strength [MPa]", 3, True),
        ("concrete_strength", "Compressive strength [MPa]", 35, False),
    ],
)
def test_the_heading_of_tests_is_compared_with_their_variable(variable, heading, value, is_doubted):
    Path("cores.csv").write_text(f"Core,{heading}\n" + "".join(f"K{i},{value * (1 + i / 99):.2f}\n" for i in range(5)))
    case = load({}, variables={variable: {"update": {"table": "cores.csv"}}}, concrete={"characteristic_strength": 30})
    assert ("tests-of-other-kind" in {notice.code for notice in notices(case)}) == is_doubted
