"""A plug-in acts on a family of dams as on a case, and the reader is told of it."""

import pytest
from support import dam

import pmcd_ot
from pmcd_ot.notices.codes.inputs import EXTRA_LOAD
from pmcd_ot.plugins import FailureMode, Plugin, Prior
from pmcd_ot.report.notices import brief_departures


def declare(monolith):
    monolith.declare("eye_strength", Prior({"distribution": "normal", "mean": 1000, "sd": 100}, "kN"))


EYE = FailureMode(name="eye", clause="none", declare=declare, balance=lambda s: (s.values["eye_strength"], 750.0))
PLUGIN = Plugin("eye", parts=[EYE], priors={"tan_basic_frictoin": Prior({"value": 0.6})})


@pytest.mark.soak
def test_a_family_has_the_modes_and_the_notices_of_a_plugin():
    population = [{"family": {"height": [8], "region": ["norrland"]}}]
    study = {
        "format": 1,
        "consequence_class": "B",
        "criteria": "ridas",
        "situations": [4.1],
        "crack": "at_mean",
        "population": population,
    }
    found = pmcd_ot.calibrate(study, plugins=[PLUGIN])
    # Closed form: (1000 - 750) / 100.
    assert found.target_beta == pytest.approx(2.5, abs=1e-3)
    assert {"extra-limit-state", "unread-variable"} <= {notice.code for notice in found.notices}


def test_a_strength_that_is_declared_in_kilonewtons_is_not_doubted():
    found = pmcd_ot.assess(pmcd_ot.load_case(dam(limit_states=["eye"]), plugins=[PLUGIN]), method="form")
    assert "unusual-mean" not in {notice.code for notice in found.notices}


def test_an_added_load_is_named_once():
    load = EXTRA_LOAD(name="boom", source="none")
    (group,) = brief_departures([load, load.at(monoliths=["M2"], variant="no eye")])
    assert group.text == "The model code has no load such as 'boom'."
