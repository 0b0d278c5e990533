"""Whole dams: situations, verdicts, systems, overrides and extensions."""

import math

import numpy as np
import openturns as ot
import pytest
from pytest import approx
from scipy.special import ndtr, ndtri
from support import (
    BLOCK,
    CASES,
    FLOOD,
    SLOPED,
    assess,
    dam,
    forces,
    formula_case,
    load,
    normal,
    notices,
    refusal,
    warnings,
    written,
)

import pmcd_ot
from pmcd_ot.reliability.methods import analyse

RANDOM = {"concrete_unit_weight": None, "uplift_force_factor": None, "uplift_moment_factor": None}
DRAINS = {"drains": {"distance": 2, "residual": 0.3, "monitored": True}}
# With N′ = 2380 and H = 500, sliding is linear in the friction.
LINEAR = {"tan_basic_friction": normal(0.45, 0.08), "tan_dilation": 0}
LINEAR_BETA = (0.45 - 500 / 2380) / 0.08


def several(count, variables, **keys):
    data = dam({"crack": 0}, variables=variables, limit_states=["sliding"], **keys)
    return data | {"monoliths": data["monoliths"] * count}


def test_example_by_form_and_by_sampling():
    """Against an independent implementation of the model code's listing."""
    found = assess(CASES / "published" / "pmcd-example.yaml")
    form = [4.695, 7.754, 0.357, 4.561, 10.483, 0.660, 3.284, 8.195, -1.474, 2.274, 6.024, -4.369]
    sampled = [4.788, 7.879, 0.273, 4.658, 10.550, 0.699, 3.371, 8.278, -1.609, 2.298, 6.103, -4.470]
    assert [result.beta_form for result in found.results] == approx(form, abs=0.002)
    assert [result.beta for result in found.results] == approx(sampled, abs=0.02)
    weighted = [found.result("sliding", name).beta_annual for name in ("4 as published", "4 corrected")]
    assert weighted == approx([4.48, 4.74], abs=0.02)
    assert found.result("heel_stress", 1).form_accurate is False
    assert found.result("sliding", 1).form_accurate is True


def test_friction_scatter_as_printed_and_as_converted():
    """Against an independent implementation: 4.81 with sd 0.031, and 4.28 with 0.0455 and 0.0561."""
    case = pmcd_ot.load_case(CASES / "published" / "pmcd-example.yaml")
    betas = [
        analyse(
            pmcd_ot.problem(case.with_inputs({"tan_basic_friction.sd": a, "tan_dilation.sd": b}), "sliding", 1), "form"
        ).beta
        for a, b in ((0.031, 0.0524), (0.0455, 0.0561))
    ]
    assert betas == approx([4.81, 4.28], abs=0.01)


def test_a_short_case_runs_all_four_situations():
    found = assess(CASES / "gravity-dam.yaml")
    assert len((CASES / "gravity-dam.yaml").read_text().splitlines()) < 30
    assert [situation.name for situation in found.situations] == ["1", "4.1", "4.2", "5"]
    assert found.established and len(found.to_frame()) == 15
    flood, crest = found.result("sliding", 4.2), found.result("sliding", 5)
    assert ndtr(-flood.beta_annual) == approx(flood.pf * flood.occurrence)
    assert flood.occurrence + found.result("sliding", 4.1).occurrence == approx(1)
    assert (crest.occurrence, crest.beta_annual) == (None, crest.beta)
    assert {result.limit_state: result.target for result in found.results} == {
        "sliding": 4.8,
        "overturning": 4.8,
        "heel_stress": 1.3,
    }
    assert {item.situation for item in found.not_assessed} == {"2", "3", "6", "7", "8", "9", "10", "11"}


def test_the_shipped_dams_cover_every_situation_and_the_rock_joint():
    found = [assess(CASES / f"{name}.yaml", method="form") for name in ("buttress-dam", "gated-spillway")]
    assert all(one.established for one in found)
    situations = {result.situation for one in found for result in one.results}
    assert situations >= {"1", "2", "3", "4.1", "4.2", *map(str, range(5, 12))}
    assert "rock_joint" in {result.limit_state for result in found[0].results}


@pytest.mark.parametrize("monolith", [{}, DRAINS])
@pytest.mark.parametrize("limit_state", ["sliding", "overturning"])
def test_auto_agrees_with_crude_monte_carlo_across_cracks_and_lost_drains(monolith, limit_state):
    section = {"section": [[0, 0], [8.6, 0], [2, 12], [0, 12]]}
    case = pmcd_ot.load_case(dam(section | monolith, variables=RANDOM, ice={"region": "norrland"}))
    problem = pmcd_ot.problem(case, limit_state)
    rng = np.random.default_rng(1)
    pf = np.mean([problem.at_scores(rng.standard_normal((10_000, len(problem.model.names)))) <= 0 for _ in range(150)])
    assert 2e-4 < pf < 0.04
    assert analyse(problem).beta == approx(-ndtri(pf), abs=0.035)


def test_form_does_not_stop_at_the_uncracked_design_point():
    """FORM from the origin ends at 6.37; the crack running through gives a nearer point, as sampling confirms."""
    problem = pmcd_ot.problem(pmcd_ot.load_case(CASES / "gravity-dam.yaml"), "sliding", 1)
    assert analyse(problem, "form").beta < analyse(problem).beta < 6.0


@pytest.mark.parametrize(
    ("g", "target", "verdict"),
    [
        ("4 - x1", 3.8, "pass"),
        ("4 - x1", 4.2, "fail"),
        ("4 - x1 + 0.2 * x2^2", 4.05, "borderline"),
        ("exp(x1)", 3.8, "undetermined"),
        ("-exp(x1)", 3.8, "fail"),
    ],
)
def test_verdicts(g, target, verdict):
    assert assess(formula_case(g, target=target)).verdict == verdict


def test_an_interval_that_spans_the_target_is_borderline_and_a_bound_is_no_pass():
    assert assess(formula_case("3.01 - x1", target=3), method="monte-carlo", samples=10_000).verdict == "borderline"
    assert assess(formula_case("8 - x1", target=2), method="monte-carlo", samples=10_000).verdict == "undetermined"


def test_situations_that_pass_singly_can_fail_together():
    situations = {"low": {"occurrence": 0.5}, "high": {"occurrence": 0.5}}
    found = assess(
        formula_case("3.9 - x1", target=4, situations=situations, combinations={"both": ["low", "high"]}), method="form"
    )
    assert [result.verdict for result in found.all_results] == ["pass", "pass", "fail"]
    assert found.governing.situation == "both"


def test_variants_and_situation_6_switch_the_drains():
    entries = pmcd_ot.forces(
        pmcd_ot.load_case(dam(DRAINS, situations=["1a", "1b", {"name": 6, "occurrence": 0.01}, 5]))
    )
    assert [entry.uplift for entry in entries] == approx([250, 500, 500, 300])


def test_ice_only_where_the_table_or_the_user_says_so():
    situations = [1, 4, 5, {"name": "surge", "water_level": 11, "occurrence": 0.1, "ice": True}]
    entries = pmcd_ot.forces(pmcd_ot.load_case(dam(ice={"region": "Götaland"}, flood=FLOOD, situations=situations)))
    assert [entry.situation for entry in entries if any(item.name == "ice" for item in entry.loads)] == ["1", "surge"]
    assert "not combined with high water" in refusal(
        dam(ice={"thickness": 1}, situations=[{"name": 1, "water_level": 11}])
    )


def test_a_situation_without_data_is_listed_and_rules_out_a_pass():
    found = assess(dam(situations=[1, 4.2], variables=RANDOM), method="form")
    assert [(item.situation, "q100" in item.needs) for item in found.not_assessed if item.requested] == [("4.2", True)]
    assert (found.established, found.verdict) == (False, "undetermined")


@pytest.mark.parametrize(("between", "independent"), [({}, 4), ({"tan_basic_friction": 1}, 1)])
def test_resistances_are_independent_between_monoliths_unless_correlated(between, independent):
    whole = assess(several(4, LINEAR, monolith_correlations=between)).systems[-1]
    assert whole.name == "whole dam"
    assert whole.pf == approx(1 - ndtr(LINEAR_BETA) ** independent, rel=0.06)


def test_partly_correlated_monoliths_against_quadrature():
    whole = assess(several(5, LINEAR, monolith_correlations={"tan_basic_friction": 0.8})).systems[-1]
    nodes, weights = np.polynomial.hermite_e.hermegauss(80)
    safe = ndtr((LINEAR_BETA - math.sqrt(0.8) * nodes) / math.sqrt(0.2)) ** 5
    assert whole.pf == approx(1 - weights @ safe / weights.sum(), rel=0.06)


def test_loads_are_shared_between_monoliths():
    variables = {"tan_basic_friction": 0.3, "tan_dilation": 0, "ice_load": normal(100, 38), "ice_load_limit": 1000}
    data = several(4, variables, ice={"thickness": 1})
    assert assess(data).systems[-1].beta == approx(3, abs=0.02)
    assert pmcd_ot.system(pmcd_ot.load_case(data)).model.names == ("ice_load",)


def test_annual_probability_and_service_life():
    found = assess(several(1, LINEAR, flood=FLOOD, situations=[1, 4, 5], service_life=50))
    winter, calm, flood, _ = (s.pf * (s.occurrence or 0) for s in found.systems if s.name == "whole dam")
    year = found.annual[-1]
    assert year.pf == approx(1 - (1 - winter) * (1 - calm - flood))
    assert ndtr(year.beta_service_life) == approx((1 - year.pf) ** 50)
    assert "Situation 5 has no probability" in year.assumption and "years as independent" in year.assumption


def test_overrides_amend_replace_and_are_flagged():
    data = dam(
        {"variables": {"tan_dilation": 0.1}}, variables={"tan_basic_friction": {"sd": 0.05}, "tan_dilation": 0.3}
    )
    found = assess(data, method="form")
    variables = {variable.name: (variable.mean, variable.sd) for variable in found.variables}
    assert (variables["tan_basic_friction"], variables["tan_dilation"]) == ((0.7, 0.05), (0.1, 0))
    assert any("tan_basic_friction" in line and "III:3" in line for line in found.departures)


def test_test_results_update_the_variable_that_is_used():
    written("Prov;Vinkel\nA;40,1\nB;40,5\nC;42,1\n", "tests.csv")
    friction = {"degrees": True, "update": {"table": "tests.csv", "prior_mean": 35, "prior_sd": 2.8, "sd": 3.5}}
    result = assess(
        dam(variables={"tan_basic_friction": friction, "tan_dilation": 0}, limit_states="sliding"), method="form"
    ).results[0]
    assert result.beta == approx((38.879 - math.degrees(math.atan(500 / 2380))) / math.sqrt(3.5**2 + 2.685), abs=2e-3)


def test_deterministic_checks_by_hand():
    """RIDAS takes up to 100 kN/m of ice in Götaland, at 10 - 0.6/3 m."""
    checks = {
        c.quantity: c
        for c in assess(
            dam(variables=RANDOM | {"concrete_unit_weight": 24}, ice={"region": "gotaland"}), method="taylor"
        ).checks
    }
    driving = 5000 + 100 * (10 - 0.6 / 3)
    assert checks["shear_ratio"].value == approx(600 / 2380)
    assert (checks["overturning"].value, checks["overturning"].least) == (approx(14400 / driving), 1.5)
    assert (checks["resultant"].value, checks["resultant"].met) == (approx((14400 - driving) / 23800), True)
    assert "ice 100 kN/m" in checks["resultant"].values_used


@pytest.mark.parametrize(
    ("data", "warning"),
    [
        (dam(variables={"concrete_unit_weight": 2400}), "kN/m³"),
        (dam({"rock_strength": 20000}), "MPa"),
        (dam(variables={"tan_basic_friction": 35}), "a tangent"),
        (dam({"bond": {"cohesion": 0.4}}), "kPa"),
        (dam({"drains": {"distance": 2, "residual": 0.3}}), "not monitored"),
        (dam(variables={"ice_load": 100}), "no effect"),
        (dam(variables={"ice_load": normal(300, 20)}, ice={"region": "norrland"}), "cuts off"),
        (dam({"anchors": [{"force": 100, "x": 11.5}]}), "not a lever arm"),
        (dam(water={"retention_level": 13}), "reaches the retention level"),
        (dam({"type": "buttress"}), "those of gravity dams"),
        (CASES / "buttress-dam.yaml", None),
        (CASES / "gravity-dam.yaml", None),
    ],
)
def test_likely_slips_get_a_warning(data, warning):
    assert warning in warnings(data) if warning else warnings(data) == ""


def test_bolts_on_a_high_consequence_dam_are_a_gap():
    text = (CASES / "buttress-dam.yaml").read_text().replace("class: C", "class: B")
    assert [gap.code for gap in notices(written(text), "gap")] == ["bolts-in-high-class"]


def test_load_distribution_and_limit_state_from_python():
    case = pmcd_ot.load_case(
        dam({"crack": 0}, variables={"tan_basic_friction": 0.3, "tan_dilation": 0}, limit_states="sliding")
    )
    case = case.with_variable("wave", ot.Normal(100, 38)).with_load(
        "wave", lambda values, place: place.force(0, 10, values["wave"])
    )
    case = case.with_limit_state("thrust", lambda statics: 676 - statics.shear, target=1.5)
    assert load(pmcd_ot.forces(case)[0], "wave") == approx((100, 0, -1000))
    found = pmcd_ot.assess(case, method="form", jobs=2)
    assert [(result.beta, result.target) for result in found.results] == [
        (approx(3, abs=1e-3), 4.8),
        (approx(2, abs=1e-3), 1.5),
    ]
    assert sum("Extension" in line for line in found.departures) == 2


def test_results_do_not_depend_on_the_number_of_jobs():
    case = pmcd_ot.load_case(several(2, RANDOM) | {"monoliths": [{"section": SLOPED}] * 2})
    assert pmcd_ot.assess(case, jobs=2, seed=4).to_json() == pmcd_ot.assess(case, seed=4).to_json()


@pytest.mark.parametrize(
    ("data", "cause"),
    [
        (dam(water={"retention_level": -1}), "is not above the base"),
        (dam(water={"tailwater_level": 11}), "above the retention level"),
        (dam({"contakt": "blasted"}), "did you mean 'contact'"),
        (dam(variables={"tan_dilation": {"sd": -1}}), "must be greater than 0"),
        (dam(variables={"tan_dilatation": 0.2}), "did you mean 'tan_dilation'"),
        (dam({"drains": {"distance": 12, "residual": 0.3}}), "beyond the toe"),
        (dam({"drains": {"distance": 2, "residual": 30}}), "between 0 and 1"),
        (dam({"crack": 11}), "longer than the base"),
        (dam(situations=[12]), "no situation '12'"),
        (dam(situations=["4.10"]), "no situation '4.10'"),
        (dam(ice={"region": "lapland"}), "is not known"),
        (dam(consequence_class="E"), "choose from A, B, C, U"),
        (dam({"lift_joints": [{"level": 20}]}), "between the base and the crest"),
        (dam({"gates": [{"width": 5, "x": 2, "top_level": 11}]}), "give the key sill_level"),
        (dam({"voids": [{"section": [[8, 1], [11, 1], [11, 3]]}]}), "outside the concrete"),
    ],
)
def test_bad_dams_are_refused_with_file_and_line(data, cause):
    message = refusal(written(data))
    assert cause in message and message.startswith("case.yaml, line ")


def test_situation_5_is_at_the_crest_unless_the_case_gives_one():
    assert forces(situations=[5]).water_level == 12
    assert forces(water={"crest_level": 11}, situations=[5]).water_level == 11


def test_a_load_is_shared_among_equal_monoliths_whatever_stands_before_them():
    plain = {"section": BLOCK, "contact": "blasted"}
    drained = plain | {"drains": {"distance": 2, "monitored": True}}
    data = dam(variables={"uplift_force_factor": None}) | {"monoliths": [plain, drained, plain, drained]}
    names = pmcd_ot.system(pmcd_ot.load_case(data)).model.names
    assert sum(name.endswith("uplift_force_factor") for name in names) == 2
    assert sum(name.endswith("tan_dilation") for name in names) == 4
