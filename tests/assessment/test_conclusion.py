"""A pass means what it says: gaps, the crack convention, certain failures and inherited doubts."""

import pytest
from pytest import approx
from scipy.special import ndtr
from support import BLOCK, CASES, FLOOD, assess, command, dam, formula_case, warnings, written

import pmcd_ot

RANDOM = {"concrete_unit_weight": None, "uplift_force_factor": None, "uplift_moment_factor": None}
ICE = {"ice": {"region": "norrland"}}
DRAINS = {"drains": {"distance": 2, "residual": 0.3, "monitored": True}}
GATES = {"confirmed": {"gate_reliability": "The gates are analysed apart."}}
SLENDER = {"section": [[0, 0], [9.6, 0], [2, 12], [0, 12]], "width": 2}


def gaps(data):
    return assess(data, method="taylor").gaps


@pytest.mark.parametrize(
    ("data", "gap"),
    [
        (dam(situations=[1, 5], limit_states=["overturning", "heel_stress"]), "sliding is not assessed"),
        (dam(situations=[1, 4.1]), "No high water"),
        (dam(situations=[1, {"name": 5, "water_level": 4}]), "No high water"),
        (dam(water={"retention_level": 12}, situations=[1, 5]), "No high water"),
        (dam(situations=[{"name": 1, "water_level": 3}, 5], **ICE), "add situation 1"),
        (dam(situations=[1, 4], flood=FLOOD | {"bands": [{"lower": 0, "upper": 0.1}]}, **GATES), "highest floods"),
        (dam(DRAINS, situations=[1, 5]), "situation 6"),
        (dam(situations=[1, 4], flood=FLOOD | {"design_flood": 1500}, **GATES), "fails its own check"),
        (dam(situations=[{"name": 1, "occurrence": 1e-3}, 5], **ICE), "Situation 1 has a probability of only"),
        (dam(situations=[{"name": 4.1, "occurrence": 0.1}, 5]), "Situation 4.1 has a probability of only"),
        (dam(situations=[1, {"name": 5, "occurrence": 1e-4}]), "with the target without one"),
        (dam(situations=[4.1, 5], **ICE), "add situation 1"),
        (dam(situations=[{"name": 1, "ice": False}, 5], **ICE), "add situation 1"),
        (dam(situations=[1, 5], ice={"thickness": 1, "asymmetrical_share": 0.5}), "situation 7"),
        (dam(situations=[1, 5, 4.2]), "4.2 needs flood"),
    ],
)
def test_each_gap_is_listed_alone(data, gap):
    (found,) = gaps(data)
    assert gap in found


@pytest.mark.parametrize(
    "data",
    [
        CASES / "gravity-dam.yaml",
        dam(situations=[1, 5], **ICE),
        dam(situations=[1, 4], flood=FLOOD | {"design_flood": 800}, **GATES),
        dam(DRAINS, situations=[1, 5, {"name": 6, "occurrence": 0.01}], **ICE),
        dam(DRAINS, situations=["1a", {"name": "1b", "occurrence": 0.01}, 5], **ICE),
        dam({"drains": {"distance": 2}}, situations=[1, 5]),
        formula_case("3 - x1"),
    ],
)
def test_nothing_is_listed_that_the_model_code_does_not_demand(data):
    assert gaps(data) == []


def test_an_incomplete_pass_says_so_everywhere_and_keeps_its_verdict():
    path = written(dam(variables=RANDOM, limit_states=["overturning"]))
    plain = command("run", path, "--method", "form", "--strict", "--report", "r.html", "-o", "r.json")
    assert plain.status == 0 and "incomplete" in plain.out.partition("Governing:")[2]
    assert pmcd_ot.load_results("r.json").verdict == "pass"
    conclusion = path.with_name("r.html").read_text(encoding="utf-8").partition('id="results"')[0]
    assert "incomplete" in conclusion and "sliding is not assessed" in conclusion
    assert command("run", path, "--method", "form", "--require-complete").status == 1
    assert command("run", CASES / "gravity-dam.yaml", "--method", "form", "--require-complete").status == 0


def test_the_beta_of_the_fixed_crack_stands_beside_the_iterated_one():
    keys = {"variables": RANDOM, "situations": [1, 4], "flood": FLOOD, **ICE}
    iterated, fixed = (assess(dam(SLENDER | {"crack": c}, **keys), method="form") for c in ("iterate", "at_mean"))
    assert [r.beta_crack_at_mean for r in iterated.all_results] == approx([r.beta for r in fixed.all_results], abs=1e-3)
    assert {result.beta_crack_at_mean for result in fixed.all_results} == {None}
    turning = [any("crack convention" in warning for warning in r.warnings) for r in iterated.all_results]
    assert any(turning) and turning == [
        one.verdict != other.verdict for one, other in zip(iterated.all_results, fixed.all_results, strict=True)
    ]


def test_a_situation_has_its_own_crack():
    entries = pmcd_ot.forces(pmcd_ot.load_case(dam({"crack": 1}, situations=[1, {"name": 4.1, "crack": 4}])))
    assert [(entry.crack_length, entry.uplift) for entry in entries] == [(1, 550), (4, 700)]


def test_a_certain_failure_governs_and_no_beta_contradicts_its_pf():
    blow = {"name": 8, "occurrence": 1, "point_loads": [{"x": 0, "z": 11, "horizontal": 20_000}]}
    found = assess(dam(variables=RANDOM, situations=[4.1, blow]))
    assert (found.governing.situation, found.governing.pf, found.verdict) == ("8", 1, "fail")
    assert all((year.pf, year.beta) == (1, None) for year in found.annual)


@pytest.mark.parametrize("occurrence", [1, 0.01])
def test_beta_and_pf_agree_where_failure_is_all_but_certain(occurrence):
    situations = {"calm": {}, "storm": {"occurrence": occurrence, "definitions": {"margin": "-9"}}}
    data = formula_case("margin - x1", definitions={"margin": "3"}, situations=situations, systems={"s": "g"}, target=4)
    found = assess(data)
    (year,) = found.annual
    assert ndtr(year.beta) == approx(ndtr(3) * (1 - occurrence + occurrence * ndtr(-9)), rel=0.1)
    assert year.pf == approx(ndtr(-year.beta)) and found.governing.situation == "storm"


@pytest.mark.parametrize(("method", "doubt"), [("form", "design points"), ("taylor", "Taylor")])
def test_sums_inherit_the_doubts_of_their_parts(method, doubt):
    keys = {"situations": {"p": {"occurrence": 0.5}, "r": {"occurrence": 0.5}}, "combinations": {"year": ["p", "r"]}}
    found = assess(formula_case("3 - abs(x1 + 0.01)", 1, **keys), method=method)
    assert doubt in " ".join(found.combinations[0].warnings)


def test_one_reservoir_has_one_level_in_situation_5():
    def monolith(name, top, **keys):
        return {"name": name, "section": [*BLOCK[:2], [10, top], [0, top]], **keys}

    gate = {"gates": [{"width": 4, "x": 2, "top_level": 10.2, "sill_level": 4}]}
    monoliths = [
        monolith("weir", 10.004),
        monolith("pier", 10.5, **gate),
        monolith("left", 12),
        monolith("right", 11.5),
    ]
    data = dam(situations=[5]) | {"monoliths": monoliths}
    assert [entry.water_level for entry in pmcd_ot.forces(pmcd_ot.load_case(data))] == [11.5] * 4
    assert "11.5 m, the top of right" in warnings(data)
    assert pmcd_ot.forces(pmcd_ot.load_case(data | {"monoliths": monoliths[:2]}))[0].water_level == 10.5


@pytest.mark.parametrize(
    ("ice", "load"),
    [({"region": "gotaland"}, 100), ({"region": "svealand"}, 200), ({"thickness": 1, "design_load": 50}, 50)],
)
def test_the_ice_load_of_ridas_is_the_greatest_in_the_region_unless_it_is_stated(ice, load):
    (ratio, *_) = assess(dam({"width": 3, "crack": 0}, ice=ice), method="taylor").checks
    assert ratio.value == approx((500 + load) / 2380) and f"ice {load} kN/m" in ratio.values_used


def test_the_criteria_divide_the_friction():
    data = dam({"width": 3}, variables={"tan_basic_friction": 0.75, "tan_dilation": 0}, criteria="portugal")
    assert assess(data, method="taylor").checks[1].value == approx(0.75 * 2380 / 500 / 1.2)


def test_a_measured_total_friction_angle_gets_no_dilation():
    data = dam({"width": 3, "friction_angle": {"mean": 46, "sd": 6}}, limit_states=["sliding"])
    result = assess(data, method="form").results[0]
    assert result.beta == approx((46 - 11.8645) / 6, abs=1e-3) and list(result.alpha) == ["total_friction_angle"]
    basic = {"tan_basic_friction": {"mean": 46, "sd": 3, "degrees": True}}
    assert "friction_angle" in warnings(dam(variables=basic))
    assert warnings(dam(variables=basic | {"tan_dilation": 0})) == ""


def test_a_thousand_gates_that_may_each_stick():
    """So many gates pass what their mean number passes, to within the binomial scatter of 1 %."""

    def probability(spillway):
        flood = {"q100": 900, "spillways": [{"level": 8, "width": 0.2} | spillway], "crests": FLOOD["crests"]}
        return command("flood", written(dam(flood=flood)), "--json").json["flood"]["probability"]

    assert probability({"count": 1100, "availability": 0.9}) == approx(probability({"count": 990}), rel=0.01)
