"""Features that must agree where they meet. Forces are areas of diagrams, worked out by hand."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import dam, forces, notices

import pmcd_ot
from pmcd_ot.catalogue.measured_uplift import Gauge, measured_uplift
from pmcd_ot.notices.codes.uplift import UNUSED_RELIEF_IN_CRACK

DRAINS = {"distance": 4, "residual": 0.2, "monitored": True}


# The drains alone leave 0.6 of the 100 kPa at the curtain, which by itself leaves (1 - efficiency) 0.8.
@pytest.mark.parametrize(("efficiency", "at_curtain"), [(0.0, 0.6), (0.1, 0.6), (0.5, 0.4)])
def test_a_poor_curtain_does_not_add_to_the_uplift_that_drains_leave(efficiency, at_curtain):
    curtain = {"distance": 2, "efficiency": efficiency, "monitored": True}
    area = (1 + at_curtain) + (at_curtain + 0.2) + 6 * 0.2 / 2
    assert abs(forces({"drains": DRAINS, "grout_curtain": curtain}).uplift) == approx(100 * area)


@pytest.mark.parametrize("factor", [None, 1.1, {"sd": 0.2}])
def test_gauges_in_the_contact_leave_a_lift_joint_as_it_is(factor):
    Path("gauges.csv").write_text("Reservoir;P1\n" + "10;4\n" * 4, encoding="utf-8")
    gauges = {"table": "gauges.csv", "gauges": [{"column": "P1", "distance": 5}]}
    factors = {"uplift_force_factor": factor, "uplift_moment_factor": None}
    plain = dam({"lift_joints": [{"level": 3}]}, variables=factors, limit_states=["sliding"], criteria=[])

    def joint_beta(data):
        results = pmcd_ot.assess(pmcd_ot.load_case(data), method="form").results
        return next(result.beta for result in results if result.limit_state == "lift_joint_1_sliding")

    assert joint_beta(plain | {"piezometers": gauges}) == approx(joint_beta(plain), abs=1e-4)


def test_a_gauge_just_short_of_the_end_of_a_buttress_s_uplift_counts_as_one_just_beyond_it():
    for distance in (3 - 1e-6, 3 + 1e-6):
        uplift = measured_uplift([(0, 1), (3, 0)], 16, 0.05, 0.05, [Gauge(distance, [0.4] * 4)])
        distances, shares = np.array(uplift.diagram).T
        assert np.trapezoid(shares, distances) == approx(3 * 0.7 + 13 * 0.2, rel=1e-4)


def passed_lines(monolith, **keys):
    return [notice.values["name"] for notice in notices(dam(monolith, **keys)) if notice.has(UNUSED_RELIEF_IN_CRACK)]


def test_a_line_of_relief_within_a_fixed_crack_is_reported():
    lines = {"drains": DRAINS, "grout_curtain": {"distance": 2, "monitored": True}}
    assert passed_lines(lines | {"crack": 1}) == []
    assert passed_lines(lines | {"crack": 3}) == ["grout_curtain"]
    assert sorted(passed_lines(lines | {"crack": 5})) == ["drains", "grout_curtain"]
    assert passed_lines(lines | {"crack": 5}, situations=[1, {"name": 5, "crack": "iterate"}]) == []
