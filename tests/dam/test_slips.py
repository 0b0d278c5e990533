"""Likely slips in plain numbers, and overrides that pass a monolith by. Each has a neighbour without the notice."""

import pytest
from support import dam, given, notices

import pmcd_ot
from pmcd_ot.notices import WARNING_KINDS

SECTION = [[0, 100], [16, 100], [16, 112], [0, 112]]
TYPICAL = {"section": SECTION, "width": 4, "contact": "blasted"}
SILL = [[0, 100], [16, 100], [16, 104], [0, 104]]
DRAINS = {"distance": 2, "monitored": True}
ITEMS = {
    "gates": {"width": 4, "x": 3, "sill_level": 104, "top_level": 111.3, "weight": 100},
    "backfill": {"side": "upstream", "level": 105, "unit_weight": 18, "saturated_unit_weight": 21, "k0": 0.5},
    "silt": {"level": 107, "submerged_unit_weight": 8, "coefficient": 0.4},
    "bodies": {"volume": 20, "centroid": [2, 113], "unit_weight": 24},
    "anchors": {"force": 500, "x": 1, "z": 112},
    "bolts": {
        "count": 2,
        "diameter": 25,
        "hole_diameter": 45,
        "x": 1,
        "characteristic_strength": 370,
        "length_in_rock": 4,
        "length_in_concrete": 2,
        "rock_bond": 1,
        "steel_bond": 1,
    },
    "concrete": {"characteristic_strength": 25},
}


def part(key, **changes):
    item = given(ITEMS[key] | changes)
    return {key: item if key in ("silt", "concrete") else [item]}


def dam_of(*monoliths, **keys):
    data = dam(water={"retention_level": 111}, **keys)
    return data | {"monoliths": [given(TYPICAL | own) for own in monoliths]}


def warned(data):
    return {notice.code for notice in notices(data) if notice.kind in WARNING_KINDS}


def test_the_parts_without_a_slip_get_no_warning():
    assert not warned(dam_of({key: value for name in ITEMS for key, value in part(name).items()}))


@pytest.mark.parametrize(
    ("key", "slip", "code"),
    [
        ("gates", {"top_level": 7.3}, "level-below-base"),
        ("gates", {"sill_level": 4}, "level-below-base"),
        ("gates", {"sill_level": 111.3, "top_level": 104}, "gate-without-height"),
        ("gates", {"top_level": 1113}, "level-above-monolith"),
        ("gates", {"top_level": 113}, "sill-off-drawing"),
        ("gates", {"x": 40}, "x-outside-section"),
        ("gates", {"stop_log_x": 1500}, "x-outside-section"),
        ("gates", {"stop_log_x": 8}, "stop-logs-downstream"),
        ("gates", {"width": 4000}, "unusual-number"),
        ("backfill", {"level": 140}, "soil-above-monolith"),
        ("backfill", {"saturated_unit_weight": 13}, "saturated-weight-misfits"),
        ("backfill", {"unit_weight": 21, "saturated_unit_weight": 18}, "saturated-weight-misfits"),
        ("backfill", {"unit_weight": 11}, "saturated-weight-misfits"),
        ("backfill", {"saturated_unit_weight": 2100}, "unusual-number"),
        ("silt", {"level": 160}, "soil-above-monolith"),
        ("bodies", {"unit_weight": 2400}, "unusual-number"),
        ("bodies", {"volume": 48000}, "volume-out-of-scale"),
        ("bolts", {"length_in_rock": 4000}, "unusual-mean"),
        ("bolts", {"hole_diameter": 450}, "unusual-number"),
        ("concrete", {"characteristic_strength": 250}, "unusual-number"),
    ],
)
def test_a_slip_is_doubted(key, slip, code):
    assert code in warned(dam_of(part(key, **slip)))


SPILLWAY = {"section": SILL, "width": 6, "bodies": [{"section": SECTION, "width": 2}]}


def flood_over(*spillways):
    return {"q100": 100, "spillways": list(spillways), "crests": [{"level": 112, "length": 100}]}


@pytest.mark.parametrize("stated", [None, 104])
@pytest.mark.parametrize(
    ("sills", "width", "differs"),
    [([102], 4, True), ([106], 4, True), ([104.2], 4, False), ([102, 104], 4, False), ([102], 9, False)],
)
def test_the_sill_of_a_gate_is_held_against_the_floods(stated, sills, width, differs):
    flood = flood_over(*({"level": level, "width": width} for level in sills))
    found = warned(dam_of(SPILLWAY | part("gates", sill_level=stated), flood=flood))
    assert ("sill-differs-from-flood" in found) == differs


@pytest.mark.parametrize(
    ("keys", "is_assumed"),
    [({"availability": 0.95}, True), ({"availability": 0.95, "closed_level": 111.3}, False), ({}, False)],
)
def test_a_failed_gate_without_a_top_is_an_assumption(keys, is_assumed):
    case = dam_of({}, flood=flood_over({"level": 104, "width": 4} | keys), situations=[4])
    assert ("no-flow-over-closed-gate" in {notice.code for notice in notices(case, "assumption")}) == is_assumed


@pytest.mark.parametrize(("slip", "width", "top"), [({"width": 3}, 1, 104), ({"top_level": 110}, 4, 110)])
def test_a_gate_that_is_too_small_is_told_where_the_water_passes(slip, width, top):
    (found,) = [own for own in notices(dam_of(SPILLWAY | part("gates", **slip))) if own.code == "water-above-crest"]
    assert found.values == {"width": width, "top": top}


def test_the_strength_of_the_cases_concrete_is_doubted_as_a_key_and_as_a_variable():
    assert "unusual-number" in warned(dam_of({}, concrete={"characteristic_strength": 100}))
    assert warned(dam_of({}, variables={"concrete_strength": {"mean": 250}})) == {"unusual-mean"}


@pytest.mark.parametrize(("level", "doubts"), [(102, {"sill-off-drawing"}), (104, set()), (106, {"sill-off-drawing"})])
def test_a_stated_sill_is_held_against_the_drawn_one(level, doubts):
    spillway = {"section": SILL, "width": 6, "bodies": [{"section": SECTION, "width": 2}]}
    assert warned(dam_of(spillway | part("gates", sill_level=level))) == doubts


@pytest.mark.parametrize(
    ("levels", "code"), [((102, 111), "tailwater-above-reservoir"), ((1110, 102), "level-above-monolith")]
)
def test_the_levels_of_a_situation_are_doubted(levels, code):
    def situation(head, tail):
        return [{"name": "own", "occurrence": 0.1, "water_level": head, "tailwater_level": tail}]

    assert code in warned(dam_of({}, situations=situation(*levels)))
    assert not warned(dam_of({}, situations=situation(111, 102)))


def overriding(first, second, **variables):
    return dam_of(first, second, situations=[1, {"name": "own", "occurrence": 0.1, "variables": variables}])


def missed(case, code="override-misses"):
    return [notice.place.monoliths for notice in notices(case) if notice.code == code]


MEASURED = {"contact": None, "friction_angle": {"mean": 47, "sd": 3}}
AGEING = {"initial": 0.3, "rate": 0.01, "years": 10}


@pytest.mark.parametrize(
    ("first", "second", "name"),
    [
        ({}, MEASURED, "tan_dilation"),
        (MEASURED, {}, "total_friction_angle"),
        ({"drains": DRAINS}, {"drains": DRAINS | {"efficiency": 0.6}}, "drain_residual"),
        ({"drains": DRAINS}, {"drains": DRAINS | {"ageing": AGEING}}, "drain_residual"),
        (part("backfill"), part("backfill", k0=None, tan_friction=0.6), "fill_k0"),
        (part("anchors"), part("anchors", immediate_loss=0.05, long_term_loss=0.05), "anchor_loss"),
        (part("anchors"), part("anchors", name="tendon"), "anchor_force"),
    ],
)
def test_an_override_that_passes_a_monolith_by_is_reported_there(first, second, name):
    assert missed(overriding(first, second, **{name: 0.5})) == [("M2",)]


@pytest.mark.parametrize(
    ("first", "second", "variables"),
    [
        (part("anchors"), {}, {"anchor_force": 0}),
        (part("anchors", name="tendon"), part("anchors"), {"tendon_force": 0}),
        ({"drains": DRAINS}, {}, {"drain_residual": 0.9}),
        ({"drains": DRAINS}, {"drains": {"distance": 2, "efficiency": 0.6}}, {"drain_residual": 0.9}),
        ({}, MEASURED, {"tan_dilation": 0, "total_friction_angle": 35}),
    ],
)
def test_a_monolith_without_the_part_or_with_an_override_of_its_own_is_ordinary(first, second, variables):
    assert not missed(overriding(first, second, **variables))


def test_a_value_of_the_whole_case_gives_way_without_a_warning_but_a_change_from_python_does_not():
    data = dam_of({}, MEASURED, variables={"tan_basic_friction": {"mean": 0.65}})
    assert not warned(data)
    assert missed(data, "override-leaves-out") == [("M2",)]
    assert missed(pmcd_ot.load_case(dam_of({}, MEASURED)).with_variable("tan_dilation", 0.1)) == [("M2",)]


def test_an_override_of_a_level_names_the_situations_that_it_does_not_reach():
    situations = [1, {"name": "own", "occurrence": 0.1, "water_level": 111.5}]
    data = dam_of(
        {}, situations=situations, variables={"water_level": {"distribution": "normal", "mean": 111, "sd": 1}}
    )
    assert [notice.place.situations for notice in notices(data) if notice.code == "level-leaves-out"] == [("1",)]
