"""The situations of a year, and what is ultimate. Expected values are closed forms for normal variables."""

import openturns as ot
import pytest
from scipy.special import ndtr, ndtri
from support import CASES, STANDARD, assess, dam, formula_case, normal, notices

import pmcd_ot
from pmcd_ot.plugins import FailureMode, Plugin

YEARLY = STANDARD | {"renewed": "yearly"}
WIDE = {"section": [[0, 0], [40, 0], [40, 12], [0, 12]]}
QUAKE = {"horizontal": 0.2, "return_period": 10000}


def codes(found):
    return [notice.code for notice in found.notices]


def test_the_weights_of_a_combination_hold_in_every_result():
    data = formula_case(
        "4 - load - x",
        {"x": YEARLY, "load": 0},
        situations={"storm": {"variables": {"load": 2.5}}, "calm": {}},
        combinations={"year": {"storm": 0.02, "calm": 0.98}},
        systems={"all": {"series": ["g"]}},
    )
    found = assess(data, method="form")
    expected = -ndtri(0.02 * ndtr(-1.5) + 0.98 * ndtr(-4))
    assert found.annual[0].beta == pytest.approx(expected)
    assert found.combinations[0].beta_annual == pytest.approx(expected)
    assert found.results[0].beta_annual == pytest.approx(-ndtri(0.02 * ndtr(-1.5)))


def with_key(**keys):
    case = pmcd_ot.load_case(dam(WIDE, limit_states=["sliding", "heel_stress"])).with_variable(
        "cap", ot.Normal(1000, 100)
    )
    return pmcd_ot.assess(
        case.with_limit_state("key", lambda statics: statics.values["cap"] - 700, **keys), method="form"
    )


@pytest.mark.parametrize("keys", [{}, {"target": 4.8}, {"target": 5.5}, {"target": 2.0, "ultimate": True}])
def test_an_ultimate_limit_state_is_in_the_system_whatever_its_target(keys):
    found = with_key(**keys)
    assert found.systems[-1].beta == pytest.approx(3.0, abs=1e-3)
    assert found.systems[-1].left_out == ["heel_stress"]
    assert "not-ultimate" not in codes(found)


@pytest.mark.parametrize("keys", [{"target": 2.0}, {"ultimate": False}])
def test_a_system_says_what_it_leaves_out(keys):
    found = with_key(**keys)
    assert found.systems[-1].beta is None or found.systems[-1].beta > 6
    assert found.systems[-1].left_out == ["heel_stress", "key"]
    assert ("not-ultimate" in codes(found)) == ("ultimate" not in keys)


def test_a_plug_in_may_state_the_target_of_the_class():
    mode = FailureMode(
        name="key", clause="own", balance=lambda statics: (statics.values["tan_dilation"], 0.1), target=4.8
    )
    found = pmcd_ot.assess(pmcd_ot.load_case(dam(WIDE), plugins=[Plugin("own", parts=[mode])]), method="form")
    assert "key" not in found.systems[-1].left_out
    assert found.systems[-1].beta == pytest.approx(
        next(r.beta for r in found.results if r.limit_state == "key"), abs=0.01
    )


def test_tension_at_the_heel_is_not_ultimate_even_under_a_low_target():
    assert assess(dam(target=1.0), method="form").systems[-1].left_out == ["heel_stress"]


@pytest.mark.parametrize(
    ("cracks", "beta", "left_out"),
    [({"ultimate": False}, 4.0, ["cracks"]), ({"target": 1.0}, 1.0, []), ({}, 1.0, [])],
)
def test_a_system_of_formulas_has_what_it_names_unless_that_is_stated_not_to_be_ultimate(cracks, beta, left_out):
    limit_states = {"collapse": "4 - x", "cracks": {"formula": "1 - x", **cracks}}
    data = formula_case(limit_states, {"x": YEARLY}, target=3.8, systems={"s": {"series": ["collapse", "cracks"]}})
    (system,) = assess(data, method="form").systems
    (life,) = pmcd_ot.lifetime(pmcd_ot.load_case(data), 1, system="s", samples=4000).lifetimes
    assert (system.beta, system.left_out) == (pytest.approx(beta, abs=0.01), left_out)
    assert (life.years[0].beta_annual, life.left_out) == (pytest.approx(beta, abs=0.04), left_out)


def test_a_notebook_shows_a_doubtful_input_as_text():
    found = assess(dam({"name": "<b>"}, variables={"tan_basic_friction": 38}), method="form")
    assert "doubtful input" in repr(found)
    assert "Doubtful: " in found._repr_html_()
    assert "<b>" not in found._repr_html_()


def quake(name="weaker", **keys):
    situation = {"name": name, "earthquake": True, **keys}
    return assess(dam(earthquake=QUAKE, situations=[situation], limit_states=["sliding"]), method="form")


def test_a_second_earthquake_does_not_inherit_the_return_period():
    found = quake(variables={"horizontal_acceleration": 0.12})
    assert found.results[0].occurrence is None
    assert "another-earthquake" in codes(found)
    stated = quake(variables={"horizontal_acceleration": 0.12}, occurrence=1 / 145)
    assert stated.results[0].beta_annual == pytest.approx(-ndtri(ndtr(-found.results[0].beta) / 145))
    assert "another-earthquake" not in codes(stated)


@pytest.mark.parametrize("acceleration", [-0.2, {"cov": 0.3}, normal(0.2, 0.05)])
def test_the_same_earthquake_keeps_its_return_period(acceleration):
    found = quake(variables={"horizontal_acceleration": acceleration})
    assert found.results[0].occurrence == pytest.approx(1e-4)
    assert "another-earthquake" not in codes(found)


def test_a_changed_acceleration_in_the_earthquake_itself_is_questioned():
    assert "changed-earthquake" in codes(quake("earthquake", variables={"horizontal_acceleration": 0.12}))


def test_an_acknowledged_code_carries_its_reason_and_an_idle_one_is_named():
    reasons = {"no-high-water": "The spillway is assessed apart.", "cracked-through": "Known."}
    found = assess(dam(acknowledged=reasons), method="form")
    assert {n.code: n.acknowledged for n in found.notices if n.acknowledged} == {
        "no-high-water": reasons["no-high-water"]
    }
    assert [n.values["name"] for n in found.notices if n.code == "idle-acknowledgement"] == ["cracked-through"]


@pytest.mark.soak
def test_the_studies_of_the_old_dam_have_the_warnings_of_run():
    case = pmcd_ot.load_case(CASES / "old-dam.yaml")
    of_run = {notice for notice in pmcd_ot.assess(case).notices if not notice.place.systems}
    assert "crack-convention" in [notice.code for notice in of_run]
    for study in (pmcd_ot.lifetime(case, 1, samples=1000), pmcd_ot.risk(case, samples=1000)):
        missing = of_run - set(study.notices)
        assert {notice.code for notice in missing if notice.place.limit_states != ("heel_stress",)} == {
            "year-of-service"
        }
    assert set(notices(case)) <= of_run


def test_the_aftermath_has_the_probability_that_is_stated_for_the_earthquake():
    situations = ["after earthquake", {"name": "earthquake", "occurrence": 0.01}]
    found = assess(dam(earthquake=QUAKE, situations=situations, limit_states=["sliding"]), method="form")
    assert [result.occurrence for result in found.results] == [0.01, 0.01]


def test_it_is_said_when_another_vertical_acceleration_keeps_the_return_period():
    assert "same-earthquake" in codes(quake(variables={"vertical_acceleration": 0.3}))
