"""Every name of a variable that the manual gives is one that a real case accepts."""

import re
from functools import cache
from pathlib import Path

import pytest
from support import BLOCK, FLOOD, ROOT, dam, refusal

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of

PAGES = [ROOT / "README.md", *sorted((ROOT / "docs").rglob("*.md"))]
WEAR = {"rate": 0.001}
PUSH = {"x": 5, "z": 6, "horizontal": 10, "vertical": 10}
BOLTS = {"count": 1, "diameter": 25, "hole_diameter": 50, "x": 1, "characteristic_strength": 500, "corrosion": WEAR}
BOLTS |= {"length_in_rock": 3, "length_in_concrete": 1, "rock_bond": 2, "steel_bond": 1.5}
SOIL = {"side": "downstream", "level": 2, "soil": "moraine"}
# Some keys exclude each other, so it takes several monoliths to have every variable.
MONOLITHS = [
    {
        "tolerances": {},
        "bond": {"cohesion": 500, "tan_internal_friction": 1},
        "drains": {"distance": 3},
        "grout_curtain": {"distance": 1},
        "anchors": [{"force": 100, "x": 1, "loss_over_time": WEAR}, {"force": 100, "x": 2}],
        "bolts": [BOLTS],
        "backfill": [SOIL],
        "silt": {"level": 2, "submerged_unit_weight": 8, "coefficient": 0.4},
        "point_loads": [PUSH],
        "lift_joints": [{"level": 6, "cohesion": 500, "drains": {"distance": 2}}],
        "rock_joint": [{"depth": 2, "friction_angle": 35, "cohesion": 50}, {"depth": 4, "friction_angle": 30}],
    },
    {
        "friction_angle": 45,
        "drains": {"distance": 3, "efficiency": 0.5},
        "anchors": [{"force": 100, "x": 1, "immediate_loss": 0.05, "long_term_loss": 0.05}],
        "backfill": [SOIL | {"k0": 0.5}],
    },
    {"drains": {"distance": 3, "ageing": {"initial": 0.3, "rate": 0.01, "years": 10}}},
    {"finite_elements": {"foundation_stiffness": 2e6, "element_size": 2.5}},
    {"lift_joints": [{"level": 6}]},
]
EVERYTHING = {
    "format": 1,
    "consequence_class": "B",
    "water": {"retention_level": 10},
    "ice": {"region": "norrland"},
    "flood": FLOOD,
    "earthquake": {"horizontal": 0.1, "return_period": 1000},
    "piezometers": {"table": "gauges.csv", "gauges": [{"column": "P1", "monolith": "M5", "distance": 5}]},
    "monoliths": [{"section": BLOCK, "contact": "blasted", **keys} for keys in MONOLITHS],
    "situations": [4.2, {"name": 8, "occurrence": 0.1, "water_level": 9, "tailwater_level": 1, "point_loads": [PUSH]}],
}


@pytest.fixture(autouse=True)
def readings(own_folder):
    Path("gauges.csv").write_text("Reservoir;P1\n" + "10;4\n" * 4, encoding="utf-8")


@cache
def real_units():
    """The unit of each variable of the case that has them all."""
    problems = problems_of(pmcd_ot.load_case(EVERYTHING))
    return {v.name: v.unit for _, _, model in problems.models() for v in model.variables}


@cache
def real_limit_states():
    return {name.limit_state for name in problems_of(pmcd_ot.load_case(EVERYTHING)).names}


def listed_units():
    text = (ROOT / "docs" / "reference" / "variables.md").read_text(encoding="utf-8")
    rows = [line.split("|") for line in text.partition("| Variable | Unit |")[2].partition("\n\n")[0].splitlines()[2:]]
    return {name: row[2].strip() for row in rows for name in re.findall(r"`(\w+)`", row[1])}


def test_the_table_lists_the_variables_of_a_dam_with_their_units():
    in_prose = {"anchor_2_force": "kN", "anchor_2_loss": "kN", "year of service": "years"}
    in_prose |= {"joint_2_friction_angle": "degrees", "joint_2_dilation_angle": "degrees", "joint_2_uplift_factor": "-"}
    in_prose |= {"lift_joint_1_drain_residual": "-"}
    assert listed_units() | in_prose == real_units()


def test_a_case_accepts_every_listed_name():
    case = pmcd_ot.load_case(EVERYTHING | {"variables": {name: {"description": "Seen"} for name in listed_units()}})
    assert problems_of(case).size


def test_the_first_item_has_no_number():
    one = {"anchors": [{"force": 100, "x": 1}]}
    assert "no variable 'anchor_1_force'" in refusal(dam(one, variables={"anchor_1_force": 90}))
    assert pmcd_ot.load_case(dam(one, variables={"anchor_force": 90}))


@cache
def words_of_the_code():
    patterns = ("pmcd_ot/**/*.py", "pmcd_ot/**/*.yaml", "examples/**/*.py", "benchmarks/*.py", "catalogue/*.yaml")
    files = [file for pattern in patterns for file in ROOT.glob(pattern)]
    return {word for file in files for word in re.findall(r"\w+", file.read_text(encoding="utf-8"))}


def unknown_names(text):
    """The names in a page's prose that neither a real case, nor the code, nor the page's own examples have."""
    examples = re.compile(r"^```.*?^```", re.DOTALL | re.MULTILINE)
    own = set(re.findall(r"\w+", "".join(examples.findall(text))))
    names = set(re.findall(r"`([a-z][a-z\d]*(?:_[a-z\d]+)+)(?:\.mean|\.sd|\.cov)?`", examples.sub("", text)))
    # Only a real case can vouch for a name that starts as the variables of a numbered item do.
    numbered = {name for name in names if re.match(r"(anchor|bolt|fill|load|event_load|lift_joint)_\d+_", name)}
    return (numbered | (names - own - words_of_the_code())) - real_units().keys() - real_limit_states()


def test_a_made_up_name_is_found():
    assert unknown_names("`anchor_1_force`, `anchor_2_force`, `ice_thrust_x.mean`") == {
        "anchor_1_force",
        "ice_thrust_x",
    }


@pytest.mark.parametrize("page", PAGES, ids=lambda page: page.relative_to(ROOT).as_posix())
def test_every_name_in_a_page_is_real(page):
    assert unknown_names(page.read_text(encoding="utf-8")) == set()
