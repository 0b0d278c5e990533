"""`finite_elements` through case files: against the rigid body, statics by hand and an independent model."""

import copy
from functools import cache

import cloudpickle
import numpy as np
import pytest
import yaml
from pytest import approx
from support import BLOCK, CASES, SLOPED, assess, dam, forces, g_of, refusal, warnings

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.report.plots import plot_elastic
from pmcd_ot.report.plots.figures import render

REFERENCE = [[0, 0], [16, 0], [2.5, 17], [2.5, 20], [0, 20]]
RANDOM = dict.fromkeys(["concrete_unit_weight", "uplift_force_factor", "uplift_moment_factor"])
GALLERY = {
    "section": [[0, 0], [11, 1], [2, 12], [0, 12]],
    "width": 4,
    "voids": [{"section": [[2.2, 0.2], [3.3, 0.3], [3.3, 2], [2.2, 2]]}],
    "drains": {"distance": 2.8, "gallery": "on_rock"},
}


def springs(stiffness, **keys):
    return {"finite_elements": {"foundation_stiffness": stiffness, **keys}}


def elastic(data, stiffness, **keys):
    data = copy.deepcopy(data)
    data["monoliths"] = [monolith | springs(stiffness, **keys) for monolith in data["monoliths"]]
    return data


def shipped(name, situations):
    data = yaml.safe_load((CASES / name).read_text(encoding="utf-8"))
    return data | {"monoliths": data["monoliths"][::2], "situations": situations}


def models(data):
    return list(problems_of(pmcd_ot.load_case(data)).dam.models())


@pytest.mark.parametrize("poisson", [0.0, 0.4])
def test_the_cases_poisson_ratio_stiffens_a_wall_in_plane_strain(poisson):
    """Timoshenko's cantilever, with E / (1 - ν²) in bending, on a base that turns and slides on its springs."""
    wall = {"section": [[0, 0], [2, 0], [2, 24], [0, 24]], "point_loads": [{"x": 1, "z": 24, "horizontal": 100}]}
    wall |= springs(1e8, poisson=poisson, springs="linear", shear_ratio=0.01, element_size=0.5)
    entry = forces(wall, {"retention_level": 0.05}, {"elastic_modulus": 30000})
    inertia = 2**3 / 12
    bending = 100 * 24**3 * (1 - poisson**2) / (3 * 3e7 * inertia)
    shearing = 1.2 * 100 * 24 * 2 * (1 + poisson) / (3e7 * 2)
    on_springs = 100 * 24**2 / (1e8 * inertia) + 100 / (1e6 * 2)
    assert entry.crest_displacement == approx(bending + shearing + on_springs, rel=0.005)


def test_the_reference_dam_as_a_case():
    """Independent values, from quadratic triangles graded to 0.03 m."""
    monolith = {"section": REFERENCE, "width": 3, "point_loads": [{"x": 0, "z": 18.75, "horizontal": 450}]}
    entry = forces(monolith | springs(1e7), {"retention_level": 19, "unit_weight": 9.81}, {"elastic_modulus": 34000})
    assert entry.crack_length == approx(5.732, abs=0.1)
    assert entry.peak_pressure == approx(259.1, rel=0.015)
    assert entry.crest_displacement == approx(0.497e-3, rel=0.015)


@pytest.mark.parametrize(
    "data",
    [
        shipped("buttress-dam.yaml", [1]),
        dam(GALLERY, {"retention_level": 11.5}, RANDOM, ice={"region": "norrland"}),
        dam(GALLERY, {"retention_level": 3}, RANDOM, earthquake={"horizontal": -0.45, "return_period": 1000})
        | {"situations": ["earthquake"]},
    ],
    ids=["buttress", "gallery on a slope", "earthquake upstream"],
)
def test_soft_springs_crack_as_the_rigid_body_does(data):
    (rigid,), (soft,) = models(data), models(elastic(data, 100))
    values = soft.model.values(2.5 * np.random.default_rng(1).standard_normal((400, len(soft.model.names))))
    with np.errstate(all="ignore"):
        theirs, ours = (built.planes["base"].statics(values) for built in (rigid, soft))
        assert np.count_nonzero(theirs.crack_length) > 10
        for side in (0, 1):
            assert ours.cracks[side] == approx(theirs.cracks[side], abs=0.02)
        assert ours.heel_stress == approx(theirs.heel_stress, abs=0.5)


def test_soft_springs_give_the_beta_of_the_rigid_body():
    data = dam({"section": SLOPED, "width": 3}, variables=RANDOM, ice={"region": "svealand"})
    soft = elastic(data | {"variables": {"elastic_modulus": 30000}}, 100, element_size=2)
    rigid, soft = (assess(case, method="form").results for case in (data, soft))
    assert [result.beta for result in soft] == approx([result.beta for result in rigid], abs=0.02)
    assert not any("mesh" in warning for result in soft for warning in result.warnings)


@pytest.mark.parametrize(
    "data",
    [
        shipped("gated-spillway.yaml", [1, 2, 5, "earthquake"]),
        shipped("buttress-dam.yaml", [5, "earthquake"]) | {"earthquake": {"horizontal": 0.1, "return_period": 1000}},
    ],
    ids=["gates, anchors and silt", "backfill"],
)
def test_only_weight_and_inertia_act_on_all_the_concrete(data):
    """Whatever a load's spread misses of its resultant ends up there too, so this checks every spread."""
    for built in models(elastic(data, 5e6, element_size=2)):
        statics, geometry = built.planes["base"].statics(built.model.means), built.monolith.geometry
        quake = built.monolith.situation.earthquake
        sideways, upward = (statics.values[f"{way}_acceleration"] * quake for way in ("horizontal", "vertical"))
        volumes, x, z = np.array([(mass.volume, mass.x, mass.z) for mass in geometry.masses]).T
        weights, toe = statics.values["concrete_unit_weight"] * volumes, geometry.base.toe
        moment = weights @ ((1 - upward) * (toe[0] - x) - sideways * (z - toe[1]))
        rest = statics._open()[0].terms[-1].amounts[0] / weights.sum()
        assert rest[:2] == approx([sideways, 1 - upward], abs=0.001)
        assert rest[2] == approx(moment / weights.sum(), abs=0.005)


def test_a_crack_from_the_toe_mirrors_one_from_the_heel():
    def entry(section, x, push):
        monolith = {"section": section, "width": 3, "point_loads": [{"x": x, "z": 11, "horizontal": push}]}
        return forces(monolith | springs(1e7), situations=[{"name": "dry", "occurrence": 1, "water_level": -1}])

    heel, toe = entry(SLOPED, 0, 1800), entry([[10 - x, z] for x, z in SLOPED], 10, -1800)
    assert heel.crack_length > 1
    assert (heel.toe_crack_length, toe.toe_crack_length) == (0, approx(heel.crack_length, abs=0.02))
    assert toe.peak_pressure == approx(heel.peak_pressure, rel=0.01)


def test_a_load_from_python_acts_at_its_point():
    monolith = {"section": SLOPED, "width": 3} | springs(1e7)
    own = pmcd_ot.load_case(dam(monolith)).with_load("cable", lambda values, plane: plane.force(1, 12, 200.0, 900.0))
    stated = forces(monolith | {"point_loads": [{"x": 1, "z": 12, "horizontal": 200, "vertical": 900}]})
    assert pmcd_ot.forces(own)[0].crest_displacement == approx(stated.crest_displacement, rel=1e-9)


def test_the_pressures_depend_on_the_ratio_of_the_stiffnesses_alone():
    data = dam({"section": SLOPED, "width": 3} | springs({"mean": 5e6, "cov": 0.3}))
    one, same, stiffer = (
        g_of(data, "heel_stress", foundation_stiffness=k, elastic_modulus=e)
        for k, e in ((4e6, 2e4), (8e6, 4e4), (8e6, 2e4))
    )
    assert one == approx(same)
    assert stiffer < one - 10


@cache
def on_stiff_springs():
    data = dam(
        {"section": SLOPED, "width": 3},
        variables=RANDOM | {"elastic_modulus": 30000},
        limit_states=["heel_stress", "overturning"],
    )
    return assess(elastic(data, 2e8, element_size=1), method="form"), data


def test_the_mesh_check_foretells_the_beta_of_a_finer_mesh():
    coarse, data = on_stiff_springs()
    fine = assess(elastic(data | {"limit_states": ["heel_stress"]}, 2e8, element_size=0.5), method="form")
    result = coarse.result("heel_stress")
    assert any("depends on the mesh" in warning for warning in result.warnings)
    assert any("stiff compared with the concrete" in warning for warning in coarse.warnings)
    assert not any("mesh" in warning for warning in coarse.result("overturning").warnings)
    foretold = result.details.get("beta_change_on_finer_mesh")
    change = fine.result("heel_stress").beta - result.beta
    assert abs(change) > 1 if foretold is None else foretold == approx(change, abs=0.03)


def test_the_report_draws_the_mean_values_and_the_design_points(tmp_path):
    assessment, _ = on_stiff_springs()
    (drawing,) = assessment.elastic_sections
    assert {state.limit_state for state in drawing.states} == {None, "heel_stress", "overturning"}
    mean, (entry,) = next(state for state in drawing.states if not state.limit_state), assessment.forces
    assert 3 * np.trapezoid(*np.array(mean.pressures).T[::-1]) == approx(entry.vertical, rel=0.02)
    assert b"crest" in render(plot_elastic(assessment, "M1", "heel_stress"), "svg")
    with pytest.raises(pmcd_ot.InputError, match="no such"):
        plot_elastic(assessment, "M2")
    pmcd_ot.write_report(assessment, tmp_path / "report.html")
    assert "at the design point of overturning" in (tmp_path / "report.html").read_text(encoding="utf-8")


def test_design_points_on_linear_springs_are_checked_without_tension():
    data = shipped("published/reinoksvatn-elastic.yaml", []) | {"limit_states": ["eccentricity"], "crosscheck": []}
    data["situations"] = [{"name": "full", "occurrence": 1, "water_level": 19.8}]
    linear, lifting = (
        assess(elastic(data, 1e6, springs=kind, element_size=2), method="form").results[0]
        for kind in ("linear", "no_tension")
    )
    assert linear.beta > lifting.beta + 1
    assert linear.beta + linear.details["beta_change_without_tension"] == approx(lifting.beta, abs=0.05)
    assert any("no tension" in warning for warning in linear.warnings)


def test_a_problem_survives_pickling():
    problem = pmcd_ot.problem(pmcd_ot.load_case(dam({"section": SLOPED} | springs(1e7, element_size=2))), "sliding")
    assert cloudpickle.loads(cloudpickle.dumps(problem.g))(problem.model.means) == problem.g(problem.model.means)


@pytest.mark.parametrize(
    ("monolith", "cause"),
    [
        ({"section": [[0, -1], [2, -1], [2, 0], [10, 0], [2, 12], [0, 12]]} | springs(1e6), "no stepped, keyed"),
        (springs(1e6, element_size=0.001), "too small"),
        (springs(1e6, element_size=50), "too large"),
        (springs(-5), "must be positive"),
        (springs(1e6, poisson=0.5), "poisson"),
        ({"finite_elements": {}}, "foundation_stiffness"),
    ],
)
def test_what_it_cannot_take_is_refused_by_name(monolith, cause):
    message = refusal(dam(monolith))
    assert "finite_elements" in message
    assert cause in message


def test_doubtful_input_is_warned_of():
    assert "Check its unit" in warnings(dam(springs(1e3, element_size=2), variables={"elastic_modulus": 34}))
    lump = {"bodies": [{"volume": 60, "centroid": [5, 6]}]}
    assert "no stiffness" in warnings(dam(lump | springs(1e6, element_size=2)))
    # The uplift bends a thin apron off the rock between the dam and the block on its end.
    apron = [[0, 0], [24, 0], [24, 6], [21, 6], [21, 0.3], [10, 0.3], [2, 12], [0, 12]]
    assert "also lifts" in warnings(dam({"section": apron} | springs(1e6)))
    assert "also lifts" not in warnings(dam({"section": SLOPED} | springs(1e6)))
    # This pair of factors pulls at the toe of a rigid body as well.
    odd = {"uplift_force_factor": 3.5, "uplift_moment_factor": 0.3}
    assert forces({"section": BLOCK} | springs(100), variables=odd).toe_stress < -50
    assert "also lifts" not in warnings(dam({"section": BLOCK} | springs(100), variables=odd))


def test_the_factor_on_the_uplift_scales_its_distribution():
    monolith = {"section": SLOPED, "width": 3, "crack": 0} | springs(3e7, element_size=1)
    # The diagram needs a kink, as a linear pressure deforms nothing.
    factors = {"uplift_force_factor": 0.5, "uplift_moment_factor": 0.5}
    halved = forces(monolith | {"uplift_diagram": [[0, 1], [2, 0.2], [10, 0]]}, variables=factors)
    stated = forces(monolith | {"uplift_diagram": [[0, 0.5], [2, 0.1], [10, 0]]})
    assert (halved.heel_stress, halved.toe_stress) == approx((stated.heel_stress, stated.toe_stress))


def test_a_cracked_sloping_section_with_voids_is_meshed_whole_and_solved_alike_both_ways():
    shaft = {"section": [[4, 3], [5, 3], [5, 6], [4, 6]], "width": 1.5}
    monolith = GALLERY | {"voids": [*GALLERY["voids"], shaft]} | springs(1e7)
    (built,) = models(dam(monolith, {"retention_level": 11.5}, {"ice_load": 200}, ice={"region": "norrland"}))
    statics = built.planes["base"].statics(built.model.means)
    # The outline's area is 77 m², the gallery's 1.925 m² and the shaft's 3 m².
    assert statics.section.concrete.volumes()[1].sum() == approx(4 * (77 - 1.925) - 1.5 * 3)
    assert statics.crack_length > 0.5
    assert statics.crest_displacement == approx(statics.field().crest_displacement, rel=2e-3)
    sinking = built.planes["base"].statics(built.model.means | {"ice_load": 0.0, "foundation_stiffness": 1e5})
    assert sinking.crest_displacement == approx(sinking.field().crest_displacement, rel=2e-3)


def test_the_crack_before_an_earthquake_is_that_without_it():
    situations = [{"name": "calm", "occurrence": 1}, "earthquake"]
    quake = {"earthquake": {"horizontal": 0.15, "return_period": 1000}, "situations": situations}
    data = dam({"section": SLOPED, "width": 3} | springs(3e7, element_size=1), {"retention_level": 11.8}, **quake)
    calm, shaken = (built.planes["base"].statics(built.model.means) for built in models(data))
    assert 0.5 < calm.crack_length < shaken.crack_length
    assert shaken.cracks_before.heel == approx(calm.crack_length)
