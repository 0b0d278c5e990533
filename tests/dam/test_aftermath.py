"""The crack that an earthquake opens, and the situation that it leaves."""

import pytest
from pytest import approx
from support import dam, notices

import pmcd_ot

QUAKE = {"horizontal": 0.22, "return_period": 1000}
SECTION = [[0, 100], [16, 100], [3, 118], [3, 120], [0, 120]]
AFTER = {"name": "after earthquake"}


def case(*situations, monolith=None, earthquake=QUAKE):
    keys = {"earthquake": earthquake} if earthquake else {}
    monolith = {"section": SECTION, "width": 1} | (monolith or {})
    return dam(monolith, {"retention_level": 119}, situations=list(situations), limit_states=["sliding"], **keys)


def cracks(data):
    return [entry.crack_length for entry in pmcd_ot.forces(pmcd_ot.load_case(data))]


def codes(data):
    return {notice.code for notice in notices(data)}


@pytest.mark.parametrize("keys", [{"occurrence": 0.001}, {"description": "Later"}, {"crack": "iterate"}])
def test_the_aftermath_keeps_its_crack_when_it_gets_keys(keys):
    calm, left = cracks(case(1, AFTER))
    assert left > calm + 1
    assert cracks(case(AFTER | keys)) == approx([left])
    assert not codes(case(AFTER | keys)) & {"not-the-aftermath", "shaken-under-own-loads"}


@pytest.mark.parametrize(
    ("keys", "around"),
    [
        ({"earthquake": False}, {}),
        ({"earthquake": True}, {}),
        ({"drains": False}, {"earthquake": None}),
        ({"drains": False}, {"monolith": {"finite_elements": {"foundation_stiffness": 1e7}}}),
    ],
)
def test_a_situation_of_ones_own_may_have_the_name_of_the_aftermath(keys, around):
    named = case(AFTER | keys, **around)
    assert cracks(named) == approx(cracks(case({"name": "mine"} | keys, **around)))
    assert "not-the-aftermath" in codes(named)


LOW = {"water_level": 118}
BOTH = {"shaken-under-own-loads", "shaken-at-lower-level"}


@pytest.mark.parametrize(
    ("during", "after", "expected"),
    [
        ({}, {}, set()),
        (LOW, LOW, set()),
        ({}, LOW, BOTH),
        ({"water_level": 119.5}, {}, BOTH),
        (LOW, {}, {"shaken-under-own-loads"}),
        ({}, {"drains": False}, {"shaken-under-own-loads"}),
        ({"variables": {"horizontal_acceleration": 0.3}}, {}, {"shaken-under-own-loads"}),
    ],
)
def test_an_aftermath_says_when_it_is_shaken_under_other_loads_than_the_earthquake(during, after, expected):
    assert codes(case({"name": "earthquake"} | during, AFTER | after)) & BOTH == expected


def test_a_bond_that_counts_again_after_the_shaking_is_an_assumption():
    bonded = {"bond": {"cohesion": 400}}
    assert "bond-after-earthquake" in codes(case(AFTER, monolith=bonded))
    assert "bond-after-earthquake" not in codes(case("earthquake", monolith=bonded)) | codes(case(AFTER))


@pytest.mark.parametrize("pressure", ["full", "unchanged", "zero"])
@pytest.mark.parametrize("situation", ["earthquake", "after earthquake"])
def test_a_joints_old_crack_grows_as_if_there_were_no_drains_once_it_has_passed_them(situation, pressure):
    def crack(monitored):
        """Drains that are not monitored give no relief, and leave C and C_m the same."""
        section = [[0, 95], [22, 95], [15, 100], *SECTION[2:]]
        joint = {"level": 100, "drains": {"distance": 2.5, "residual": 0.2, "monitored": monitored}}
        monolith = {"section": section, "crack": 3, "lift_joints": [joint]}
        earthquake = QUAKE | {"horizontal": 0.12, "crack_pressure": pressure}
        return cracks(case(situation, monolith=monolith, earthquake=earthquake))[-1]

    assert crack(monitored=False) > 3.5
    assert crack(monitored=True) == approx(crack(monitored=False))
