"""A user's loads on the day of a carried load, after an earthquake, and in a fragility curve.

The expected g is that of a twin case, which states the same force directly or lacks it.
"""

import numpy as np
import pytest
from support import dam, normal, notices

import pmcd_ot
from pmcd_ot.catalogue.service import CARRIED
from pmcd_ot.plugins import Keys, Load, LoadModel, Plugin, Prior
from pmcd_ot.studies.life.evidence import evidence_notices
from pmcd_ot.studies.life.structure import structure_of

ICE_DAY = {"ice": {"region": "norrland"}, "situations": [1, 4.1], "limit_states": ["sliding"]}
QUAKE = {
    "earthquake": {"hazard": [[0.01, 2e-2], [0.05, 1e-3], [0.2, 2e-5], [0.6, 3e-7]]},
    "situations": [4.1, "earthquake", "after earthquake"],
    "limit_states": ["sliding"],
}
ACCELERATION = "horizontal_acceleration"


def carried(variables=None, plugins=(), **keys):
    survival = {"loads": {"variables": {"ice_load": 60, **(variables or {})}}}
    return pmcd_ot.load_case(dam(**ICE_DAY | keys, survival=survival), plugins=plugins)


def pushed(case, size):
    return case.with_load("own", lambda values, plane: plane.force(0, 5, horizontal=size(values, plane)))


def g_on_the_day(case):
    problem = structure_of(case).under_carried_load(0).problems.mode(CARRIED, "M1", "sliding").problem
    return problem.g(problem.model.means)


def g_under(push):
    return pytest.approx(g_on_the_day(pushed(carried(), lambda values, plane: push)))


@pytest.mark.parametrize(
    ("stated", "renewed", "sense", "push", "is_assumed"),
    [
        ({}, "yearly", 1, 0, True),
        ({}, "yearly", -1, -65, True),
        ({"w": 30}, "yearly", 1, 30, False),
        ({}, "never", 1, 50, False),
    ],
)
def test_a_yearly_variable_that_was_not_observed_is_taken_cautiously(stated, renewed, sense, push, is_assumed):
    case = carried(stated).with_variable("w", normal(50, 5), renewed=renewed)
    case = pushed(case, lambda values, plane: sense * values["w"])
    assert g_on_the_day(case) == g_under(push)
    assert ("not-observed" in [notice.code for notice in evidence_notices(structure_of(case))]) == is_assumed


@pytest.mark.parametrize(
    ("size", "push"),
    [
        (lambda values, plane: 0 if plane.situation == "1" else 100, 0),
        (lambda values, plane: 20 if plane.situation == CARRIED else 100, 20),
        (lambda values, plane: {"1": 50, "4.1": 100, CARRIED: 20}[plane.situation], 20),
    ],
)
def test_the_day_has_the_name_of_its_situation_unless_the_code_knows_its_own(size, push):
    assert g_on_the_day(pushed(carried(), size)) == g_under(push)


class Jam(Keys):
    thrust: float = 0.0


def test_the_day_has_the_plugin_keys_and_the_row_of_its_situation():
    def loads(monolith, plane):
        thrust = monolith.keys(Jam).thrust + (0 if monolith.situation.row == "1" else 7)
        yield Load("jam", lambda values: plane.force(0, 5, horizontal=thrust))

    plugin = Plugin("jam", [LoadModel(name="jam", clause="", case_keys=Jam, situation_keys=Jam, loads=loads)])
    assert g_on_the_day(carried(plugins=[plugin], thrust=100, situations=[{"name": 1, "thrust": 10}])) == g_under(10)


def inertia(values, plane):
    return 500 * values[ACCELERATION] * values["has_earthquake"]


def test_after_an_earthquake_an_own_inertia_has_only_left_its_crack():
    def loads(monolith, plane):
        yield Load("own", lambda values: plane.force(0, 5, horizontal=500 * values[ACCELERATION]), seismic=True)

    def margins(case):
        problem = pmcd_ot.problem(case, "sliding", situation="after earthquake")
        return problem.g(problem.model.means | {ACCELERATION: np.linspace(0.01, 0.6, 60)})

    data = dam(**QUAKE | {"earthquake": QUAKE["earthquake"] | {"crack_pressure": "full"}})
    twin = pmcd_ot.load_case(data, plugins=[Plugin("own", [LoadModel(name="own", clause="", loads=loads)])])
    plain = pmcd_ot.load_case(data)
    assert margins(pushed(plain, inertia)) == pytest.approx(margins(twin))
    assert margins(twin) != pytest.approx(margins(plain))


def test_there_is_no_fragility_curve_where_an_own_load_is_idle():
    with pytest.raises(pmcd_ot.InputError, match="acts on none"):
        pmcd_ot.fragility(pushed(pmcd_ot.load_case(dam(**QUAKE)), inertia), situation=4.1, samples=100)


def test_a_key_that_loses_to_the_prior_of_a_plugin_is_reported():
    case = pmcd_ot.load_case(dam(**QUAKE), plugins=[Plugin("own", priors={ACCELERATION: Prior(normal(0.02, 0.002))})])
    assert [notice.place.key for notice in notices(case) if notice.code == "unread-key"] == ["earthquake.hazard"]
