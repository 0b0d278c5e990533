"""A monolith's own tailwater, and a situation's point load on some monoliths. The forces are worked out by hand."""

import pytest
from pytest import approx
from support import dam, load, notices, refusal, written

import pmcd_ot
from pmcd_ot.notices.codes import loads as codes
from pmcd_ot.notices.codes.uplift import UNUSED_OUTLET

FLOOD = {"q100": 100, "spillways": [{"level": 8, "width": 20}]}
HIGH = {"name": "high", "occurrence": 0.01, "water_level": 11}


def pair(own, water=None, **keys):
    """Two blocks, of which the second has its own tailwater."""
    data = dam(water={"tailwater_level": 2} if water is None else water, **keys)
    data["monoliths"].append(data["monoliths"][0] | {"tailwater_level": own})
    return data


def levels(data):
    return [forces.tailwater_level for forces in pmcd_ot.forces(pmcd_ot.load_case(data))]


def found(data, code):
    return [notice for notice in notices(data) if notice.has(code)]


@pytest.mark.parametrize("own", [4, 1])
def test_a_monoliths_tailwater_replaces_that_of_the_case(own):
    for forces, depth in zip(pmcd_ot.forces(pmcd_ot.load_case(pair(own))), (2, own), strict=True):
        assert load(forces, "tailwater")[0] == approx(-10 * depth**2 / 2)
        assert forces.uplift == approx(10 * 10 * (10 + depth) / 2)
    assert not [notice for notice in notices(pair(own)) if notice.kind in ("doubtful", "unused", "warning")]


def test_a_rating_raises_it_and_a_situations_level_replaces_it():
    water = {"tailwater_level": 2, "tailwater_rating": [[0, 3], [1000, 3]]}
    situations = [1, "4.1", HIGH | {"tailwater_level": 2.5}]
    assert levels(pair(4, water, flood=FLOOD, situations=situations)) == approx([2, 3, 2.5, 4, 4, 2.5])
    data = pair(1, water, flood=FLOOD, situations=situations)
    assert levels(data)[3:] == approx([1, 3, 2.5])
    (notice,) = found(data, codes.OWN_TAILWATER_REPLACED)
    assert (notice.place.monoliths, notice.place.situations) == (("M2",), ("high",))


def test_it_is_a_column_of_a_monolith_table():
    written("name;tailwater level [m]\nA;4\nB;\n", "blocks.csv")
    assert levels(written(dam({"table": "blocks.csv"}, {"tailwater_level": 2}))) == [4, 2]


def test_groundwater_in_a_fill_is_held_against_it():
    fill = {"side": "downstream", "level": 5, "soil": "moraine", "groundwater_level": 3}
    data = pair(4, monolith={"backfill": [fill]})
    assert levels(data) == [3, 4]
    assert [notice.place.monoliths for notice in found(data, codes.UNUSED_GROUNDWATER)] == [("M2",)]


def test_a_level_that_cannot_act_is_reported():
    replaced = found(pair(4, situations=[HIGH | {"tailwater_level": 3}]), codes.UNUSED_TAILWATER_LEVEL)
    assert [notice.values["name"] for notice in replaced] == ["water.tailwater_level", "monoliths.tailwater_level"]
    assert found(dam({"tailwater_level": 3}, {"tailwater_level": 2}), codes.UNUSED_CASE_TAILWATER)
    assert found(dam({"tailwater_level": -3}), codes.NO_TAILWATER_ANYWHERE)
    assert found(pair(-3), codes.OWN_TAILWATER_BELOW_BASE)
    assert not found(pair(-3), codes.NO_TAILWATER_ANYWHERE)
    assert "lies above the retention level" in refusal(pair(11))


def test_a_situation_with_a_flood_level_says_which_tailwater_it_took():
    assert [notice.values["level"] for notice in found(pair(4, situations=[1, HIGH]), codes.TAILWATER_TAKEN)] == [2, 4]
    assert found(dam(situations=[HIGH]), codes.NO_TAILWATER_TAKEN)
    for quiet in (HIGH | {"tailwater_level": 3}, HIGH | {"water_level": 9}, 5):
        assert not found(pair(4, situations=[quiet]), codes.TAILWATER_TAKEN)


def with_blast(monoliths):
    blast = {"x": 0, "z": 8, "horizontal": 100, "monoliths": monoliths}
    return pair(2, situations=[{"name": 11, "occurrence": 1e-4, "point_loads": [blast]}])


@pytest.mark.parametrize(("monoliths", "pushes"), [("M2", [0, 100]), (["M1", "M2"], [100, 100])])
def test_a_situations_point_load_acts_on_the_monoliths_that_it_names(monoliths, pushes):
    forces = pmcd_ot.forces(pmcd_ot.load_case(with_blast(monoliths)))
    assert [own.horizontal for own in forces] == approx([10 * (10**2 - 2**2) / 2 + push for push in pushes])


def test_an_unknown_monolith_is_refused_with_a_suggestion():
    assert "there is no monolith 'm2'; did you mean 'M2'?" in refusal(with_blast(["m2"]))
    assert "monoliths" in refusal(with_blast([]))


def test_the_outlet_of_drains_is_held_against_the_monoliths_tailwater():
    drained = {"drains": {"distance": 2, "monitored": True, "outlet_level": 3}}
    assert found(dam(drained | {"tailwater_level": 4}), UNUSED_OUTLET)
    assert not found(dam(drained | {"tailwater_level": 1}, {"tailwater_level": 4}), UNUSED_OUTLET)
