"""The printed terms of g follow by hand from the loads that are printed beside them."""

import pytest
from pytest import approx
from support import assess, dam, normal

from pmcd_ot.report.assessments.terms import term_notes
from pmcd_ot.report.html.assessment import report_html

LENGTH = 10
ABOUT_HEEL = "moment of the uplift about the heel, with C_m on it [kNm]"


def worked(mode, load, **variables):
    """Return the assessment of the block under a point load, the terms at the mean values, and the statics."""
    monolith = {"point_loads": [{"name": "push", "x": 5, "z": 12} | load]}
    found = assess(dam(monolith, variables=variables, limit_states=[mode]), method="form")
    return found, found.results[0].terms_at_mean, found.forces[0]


@pytest.mark.parametrize("mode", ["overturning", "eccentricity"])
@pytest.mark.parametrize(
    ("load", "upstream", "governs"),
    [
        ({"horizontal": 100}, False, None),
        ({"horizontal": -700}, True, None),
        ({"horizontal": -1500}, True, None),
        ({"horizontal": -130, "vertical": -3000}, False, "floating"),
        ({"horizontal": -250, "vertical": -3000}, True, "floating"),
        ({"horizontal": 1000, "vertical": -2500}, False, None),
    ],
)
def test_tipping_in_both_directions(mode, load, upstream, governs):
    found, terms, forces = worked(mode, load)
    if mode == "eccentricity":
        pivot = LENGTH / 24
    else:
        pivot = next(value for name, value in terms.items() if name.startswith("crushed length"))
    about_toe = [own.moment - own.vertical * pivot for own in forces.loads]
    about_heel = [own.vertical * (LENGTH - pivot) - own.moment for own in forces.loads]
    moments = about_heel if upstream else about_toe
    other_end = sum(about_toe if upstream else about_heel)
    assert terms["resistance"] == approx(sum(moment for moment in moments if moment > 0))
    assert terms["action"] == approx(-sum(moment for moment in moments if moment < 0))
    assert terms["resistance − action"] == approx(sum(moments))
    assert terms[f"margin against tipping {'downstream' if upstream else 'upstream'} [kNm]"] == approx(other_end)
    assert terms["g"] == approx(min(sum(moments), 20 * other_end, 20 * LENGTH * forces.vertical))
    notes = " ".join(term_notes(found.results[0]))
    assert bool(notes) == (terms["g"] != approx(sum(moments)))
    assert governs is None or f"against {governs} governs, and g is 20 times" in notes


@pytest.mark.parametrize(
    ("lower", "mode", "upper", "way"), [(-1500, 400, 400, "upstream"), (-1000, -1000, 1000, "downstream")]
)
def test_tipping_against_the_way_that_the_mean_loads_lean(lower, mode, upper, way):
    push = {"distribution": "triangular", "lower": lower, "mode": mode, "upper": upper}
    found, _, _ = worked("overturning", {"horizontal": push})
    (result,) = found.results
    terms = result.terms_at_design_point
    pivot = next(value for name, value in terms.items() if name.startswith("crushed length"))
    loads = result.forces_at_design_point.loads
    about_toe = [own.moment - own.vertical * pivot for own in loads]
    about_heel = [own.vertical * (LENGTH - pivot) - own.moment for own in loads]
    leaning, other = (about_toe, about_heel) if way == "upstream" else (about_heel, about_toe)
    assert terms["resistance"] == approx(sum(moment for moment in leaning if moment > 0))
    assert terms["resistance − action"] == approx(sum(leaning))
    assert terms[f"margin against tipping {way} [kNm]"] == approx(sum(other), abs=1e-6)
    assert f"At the design point the margin against tipping {way} governs" in report_html(found)


def test_the_moment_of_the_uplift_about_the_heel_is_a_term():
    """The triangle of 500 kN acts 10/3 m from the heel."""
    _, terms, forces = worked("overturning", {"horizontal": -400}, uplift_force_factor=0.9, uplift_moment_factor=1.1)
    assert terms[ABOUT_HEEL] == approx(1.1 * 500 * 10 / 3)
    others = sum(own.vertical * LENGTH - own.moment for own in forces.loads if own.name != "uplift")
    pivot = terms["crushed length a at the heel [m]"]
    assert terms["resistance − action"] == approx(others - terms[ABOUT_HEEL] - forces.vertical * pivot)


def test_the_heel_stress_beside_the_loads_of_a_cracked_base():
    _, terms, forces = worked("heel_stress", {"horizontal": 300})
    assert forces.crack_length > 1
    others = [own for own in forces.loads if own.name != "uplift"]
    normal_force = sum(own.vertical for own in others) - terms["uplift on the uncracked base [kN]"]
    moment = sum(own.moment for own in others) - terms["its moment about the toe [kNm]"]
    assert terms["g"] == approx(normal_force / LENGTH - (5 * normal_force - moment) * 6 / LENGTH**2)


def test_the_report_says_what_a_floating_monolith_has_for_friction():
    found, terms, forces = worked("sliding", {"vertical": -3000}, concrete_unit_weight=normal(24, 3))
    assert terms["resistance"] == approx(forces.vertical)
    assert "N′ itself then takes the place of the friction" in report_html(found)
