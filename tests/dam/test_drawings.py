"""Sections as engineers draw them: hand calculations, and what must hold for any dam."""

import math

import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import CASES, assess, dam, forces, g_of, load, notices, refusal, warnings

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.reliability.methods import analyse
from pmcd_ot.report.plots.section import plot_monolith

RANDOM = {"concrete_unit_weight": None, "uplift_force_factor": None, "uplift_moment_factor": None}
FRICTION = {"tan_basic_friction": 0.75, "tan_dilation": 0}
TOP = [[3, 12], [0, 12]]
PLAIN = [[0, 0], [10, 0], *TOP]
PILLAR = {"name": "pillar", "width": 2, "section": [[2, 0], [13, 0], [5, 12], [2, 12]]}
GALLERY = [[2, 0], [4, 0], [4, 2.5], [2, 2.5]]
UNDERSIDES = {
    "step down": [[0, 0], [4, 0], [4, -1.5], [10, -1.5]],
    "step up": [[0, -1.5], [4, -1.5], [4, 0], [10, 0]],
    "stairs": [[0, 0], [3, 0], [3.2, -1], [6, -1], [6.2, -2], [8, -2], [8, -3], [10, -3]],
    "heel key": [[0, -4], [2, -4], [2, 0], [10, 0]],
    "deep cut-off": [[0, -9], [1, -9], [1, 0], [10, 0]],
    "middle key": [[0, 0], [4, 0], [4.3, -1], [5.7, -1], [6, 0], [10, 0]],
    "undercut key": [[0, 0], [4, 0], [3.7, -1], [6.3, -1], [6, 0], [10, 0]],
    "two keys": [[0, -1], [1, -1], [1, 0], [9, 0], [9, -1], [10, -1]],
    "notch": [[0, 0], [2, 0], [2, 2.5], [4, 2.5], [4, 0], [10, 0]],
    "rough slope": [[0, 0], [2, 0.6], [4, 0.4], [7, 1.3], [10, 1.1]],
    "slope with a step": [[0, 0], [5, 0.5], [5, -0.7], [10, -0.2]],
}


def buttress(foot=0.0, **keys):
    plate = [[0, foot], [2, foot], [2, 12], [0, 12]]
    return {"type": "buttress", "width": 7, "section": plate, "bodies": [PILLAR], **keys}


def sums(entry):
    return entry.vertical, entry.horizontal, entry.moment, entry.heel_stress, entry.crack_length


def betas(data):
    problems = problems_of(pmcd_ot.load_case(data))
    return [analyse(problems.problem(name), "form").beta for name in problems.names]


@pytest.mark.parametrize("foot", [0.02, 0.2, -0.05])
@pytest.mark.parametrize("start", [0, 2])
def test_a_plate_that_misses_the_base_is_flush_with_a_warning(foot, start):
    pillar = PILLAR | {"section": [[start, 0], [13, 0], [5, 12], [start, 12]]}
    drawn, flush = (buttress(level, bodies=[pillar]) for level in (foot, 0))
    assert sums(forces(drawn, ice={"thickness": 1})) == approx(sums(forces(flush, ice={"thickness": 1})))
    assert f"{abs(foot):.2f} m" in warnings(dam(drawn)) and "gap" not in warnings(dam(flush))


def test_a_plate_on_higher_rock_has_its_water_from_its_own_foot():
    data = buttress(1.0, bodies=[PILLAR | {"section": [[0, 0], [13, 0], [5, 12], [0, 12]]}], crack=0)
    found = forces(data)
    assert load(found, "head water")[0] == approx(2 * 500 + 5 * 405)
    assert found.uplift == approx(2 * 100 * 3 / 2 + 5 * 90 * 2 / 2)
    assert "own level" in warnings(dam(data))


def test_a_wall_that_hangs_between_pillars_carries_water_and_ice():
    data = buttress(5.0, bodies=[PILLAR | {"section": [[0, 0], [13, 0], [5, 12], [0, 12]]}])
    found = forces(data, variables={"ice_load": 10}, ice={"thickness": 1})
    assert load(found, "head water")[:2] == approx((2 * 500 + 5 * 125, -5 * 2 * 50))
    assert load(found, "ice")[0] == approx(70)
    assert "no contact" in warnings(dam(data))


def test_a_strut_and_a_footing_behind_the_plate_stand_in_the_tailwater():
    strut = {"width": 7, "section": [[5, 1], [6, 1], [6, 2], [5, 2]]}
    footing = {"width": 4, "section": [[10, 0], [13, 0], [10, 1]]}
    plain, braced = (
        forces(buttress(bodies=[PILLAR, *more], crack=0), {"tailwater_level": 3}) for more in ([], [strut, footing])
    )
    assert braced.horizontal == approx(plain.horizontal)
    assert braced.vertical - plain.vertical == approx(14 * (5 * 1 + 2 * 1.5))


def test_a_bridge_deck_adds_no_width_to_the_ice():
    deck = {"width": 9, "section": [[0, 12], [3, 12], [3, 13], [0, 13]]}
    found = forces({"section": PLAIN, "width": 2, "bodies": [deck]}, variables={"ice_load": 10}, ice={"thickness": 1})
    assert found.horizontal == approx(2 * 510)


def test_bodies_drawn_a_little_apart_are_one_wall():
    upper = {"section": [[0, 6.03], [6.5, 6.03], *TOP]}
    data = {"section": [[0, 0], [10, 0], [6.5, 6], [0, 6]], "bodies": [upper], "width": 2}
    assert forces(data).horizontal == approx(1000) and "gap between them" in warnings(dam(data))


def test_concrete_below_a_stated_base_is_left_out():
    data = {"section": UNDERSIDES["heel key"] + TOP, "base": [[0, 0], [10, 0]], "width": 2.5}
    assert sums(forces(data)) == approx(sums(forces({"section": PLAIN, "width": 2.5})))
    assert "8 m² below" in warnings(dam(data))


def test_a_step_by_hand():
    """The head falls from 10 m at the heel to the toe's level of -1.5 m, and is 5.4 m at the step."""
    found = forces({"section": [*UNDERSIDES["step down"], [10, 12], [0, 12]], "width": 2, "crack": 0})
    riser = 1.5 * (54 + 69) / 2
    tipping = 4 * (54 * 8 + 23 * (10 - 4 / 3)) + 207 * 4 + 1.5**2 * (2 * 54 + 69) / 6
    assert load(found, "uplift") == approx((2 * riser, -2 * (4 * 77 + 207), -2 * tipping))
    assert (found.horizontal, found.vertical) == approx((2 * (500 + riser), 2 * (24 * 129 - 515)))


@pytest.mark.parametrize("name", ["heel key", "middle key", "step up"])
def test_a_key_gets_no_credit_as_a_slope(name):
    data = dam({"section": UNDERSIDES[name] + TOP})
    assert "+0.0°" in warnings(data)


@pytest.mark.parametrize("name", UNDERSIDES)
@pytest.mark.parametrize("level", [12, 15])
def test_water_all_round_any_underside_is_buoyancy(name, level):
    water = {"retention_level": level, "tailwater_level": level}
    found = forces({"section": UNDERSIDES[name] + TOP, "width": 2.5}, water, {"concrete_unit_weight": 30})
    weight, everything = load(found, "self-weight"), load(found, "")
    if name == "notch":  # a gallery is dry, and displaces water too
        weight = weight[0], weight[1] - 2.5 * 15 * 5, weight[2] - 2.5 * 15 * 5 * 7
    assert everything == approx(np.array(weight) * 2 / 3, abs=1e-3)


@given(st.lists(st.floats(-0.8, 0.8), min_size=2, max_size=7), st.floats(-2, 2), st.floats(12, 16), st.booleans())
def test_water_all_round_a_random_outline_is_buoyancy(levels, lean, level, with_plate):
    underside = [[12 * index / (len(levels) - 1), z] for index, z in enumerate(levels)]
    plate = {"width": 6, "section": [[1, 3], [2.5, 3.5], [2.5, 11], [1, 11]]}
    monolith = {"section": [*underside, [4, 12], [lean, 12], [0.5, 6]], "width": 2.5, "bodies": [plate] * with_plate}
    found = forces(monolith, {"retention_level": level, "tailwater_level": level}, {"concrete_unit_weight": 30})
    weight = load(found, "weight" if with_plate else "self-weight")
    assert load(found, "") == approx(np.array(weight) * 2 / 3, abs=1e-2)


@pytest.mark.parametrize(
    "drawn",
    [
        {"section": PLAIN, "voids": [{"section": GALLERY}]},
        {"section": UNDERSIDES["notch"] + TOP},
        {"section": PLAIN, "voids": [{"section": [[2, -0.05], [4, -0.05], *GALLERY[2:]]}]},
    ],
    ids=["void", "notch", "void below the base"],
)
def test_a_gallery_on_the_rock_is_no_contact(drawn):
    data = dam(drawn | {"width": 2.5, "crack": 0, "bond": {"cohesion": 100}}, variables=FRICTION)
    found = pmcd_ot.forces(pmcd_ot.load_case(data))[0]
    centroid = (6 * 3 + 2 * 9) / 8
    inertia = 2.5 * (18 + 6 * (3 - centroid) ** 2 + 8 / 12 + 2 * (9 - centroid) ** 2)
    assert found.vertical == approx(2.5 * (24 * 73 - 500))
    bending = (found.vertical * centroid - found.moment) * (10 - centroid) / inertia
    assert found.heel_stress == approx(found.vertical / 20 - bending)
    assert g_of(data, "sliding") == approx(100 * 20 + 0.75 * found.vertical - 1250)


def test_a_narrow_void_and_a_lift_joint_through_a_gallery_lose_their_share_of_the_contact():
    monolith = {
        "section": PLAIN,
        "width": 5,
        "voids": [{"section": GALLERY, "width": 2}],
        "lift_joints": [{"level": 1}],
    }
    base, joint = pmcd_ot.forces(pmcd_ot.load_case(dam(monolith)))
    areas = [sum((end - start) * width for start, end, width in entry.contact) for entry in (base, joint)]
    assert areas == approx([50 - 4, 5 * (10 - 7 / 12) - 4])


@pytest.mark.parametrize(
    "corner", [(-5, 0), (10.3, 0), (12, -1), (0, 112)], ids=["upstream", "apron", "lower", "in the air"]
)
def test_a_body_that_stands_apart_is_left_out(corner):
    block = {"section": (np.array([[0, 0], [3, 0], [3, 2], [0, 2]]) + corner).tolist()}
    data = {"section": PLAIN, "width": 2, "bodies": [block]}
    assert sums(forces(data)) == approx(sums(forces({"section": PLAIN, "width": 2})))
    assert "stands apart" in warnings(dam(data))


def test_a_slab_a_centimetre_narrower_than_the_plate_lets_no_water_out():
    slab = {"width": 6.99, "section": [[0, 0], [13, 0], [12, 1], [0, 1]]}
    data = buttress(bodies=[PILLAR, slab], crack=0)
    assert forces(data).uplift == approx(7 * 650) and "6.99 m wide" in warnings(dam(data))


def test_a_key_at_the_toe_does_not_lower_the_whole_plane():
    found = assess(dam({"section": [[0, 0], [8, 0], [8, -2], [10, -2], *TOP]}), method="taylor")
    assert np.array(found.drawings[0].base) == approx(np.array([[0, -0.4], [10, -0.4]]))


def test_a_crack_past_the_drains_takes_the_relief_out_of_a_stated_diagram():
    stated = {"uplift_diagram": [[0, 1], [2, 0.3], [10, 0]], "width": 3}
    drained = stated | {"drains": {"distance": 2, "monitored": True}}
    assert forces(drained | {"crack": 4}).uplift == approx(3 * 700)
    assert "has no drains" in warnings(dam(stated)) and "has no drains" not in warnings(dam(drained))


def test_a_low_overhang_is_named():
    data = dam({"section": [[0, 0], [8, 0], [8, 5], [10, 5], [10, 6], *TOP]})
    assert "x = 8 to 10 is taken as an overhang" in warnings(data)


def codes_of(data):
    return {notice.code for notice in notices(data)}


@pytest.mark.parametrize("angle", [43, 44.9, 45, 45.1, 59])
@pytest.mark.parametrize("run", [3, 5.9])
def test_a_steep_end_that_is_taken_as_an_overhang_is_named_on_both_sides_of_45_degrees(run, angle):
    rise = run * math.tan(math.radians(angle))
    at_heel = [[0, rise], [run, 0], [10, 0], *TOP]
    at_toe = [[0, 0], [10 - run, 0], [10, rise], *TOP]
    assert "from x = 0 to" in warnings(dam({"section": at_heel}))
    assert "to 10 is taken as an overhang. If it rests on rock, give the key base" in warnings(dam({"section": at_toe}))


@pytest.mark.parametrize(("rise", "code"), [(7.9, "underside-stepped"), (8.1, "overhang")])
def test_a_very_wide_steep_end_has_a_warning_in_either_reading(rise, code):
    assert code in codes_of(dam({"section": [[0, rise], [8, 0], [10, 0], *TOP]}))


@pytest.mark.parametrize(
    "face",
    [[[-3, 12]], [[-1.5, 12], [-1.5, 10], [0, 8.5]], [[-1.5, 12], [-1.5, 5.5], [0, 4]], [[2, 12], [2, 2]]],
    ids=["leaning", "nose", "corbel", "battered"],
)
def test_an_ordinary_upstream_face_is_no_doubtful_overhang(face):
    data = dam({"section": [[0, 0], [10, 0], [3, 12], *face]})
    assert not codes_of(data) & {"overhang", "underside-stepped"}


@pytest.mark.parametrize(
    ("keys", "is_told"),
    [
        ({}, True),
        ({"limit_states": ["shear"]}, True),
        ({"limit_states": ["overturning"]}, False),
    ],
)
def test_the_plane_of_sliding_is_named_only_where_sliding_is_assessed(keys, is_told):
    data = dam({"section": UNDERSIDES["step down"] + TOP}, **keys)
    assert ("slides-on-credited-slope" in codes_of(data)) == is_told


def test_a_stated_diagram_with_a_crack_and_a_gallery():
    """The crack fills 0 to 2 m, but not the gallery. C and C_m act on what lies beyond 3 m."""
    monolith = {"section": PLAIN, "width": 2.5, "voids": [{"section": GALLERY}], "crack": 3}
    monolith["uplift_diagram"] = [[0, 0.8], [2, 0.6], [2, 0], [4, 0], [4, 0.75], [10, 0]]
    found = forces(monolith, {"tailwater_level": 2}, {"uplift_force_factor": 1.5, "uplift_moment_factor": 0.5})
    lift, tipping = 220 + 1.5 * (140 + 180), 200 * 9 + 20 * 7.5 + 0.5 * (140 * 3.5 + 180 * 4)
    assert load(found, "uplift") == approx((0, -2.5 * lift, -2.5 * tipping))


@pytest.mark.parametrize("tail", [{}, {"tailwater_level": 3}])
def test_a_stated_diagram_equals_the_drains_that_it_describes_on_a_sloping_base(tail):
    section = {"section": [[0, 0], [8, -1.5], *TOP], "width": 3, "crack": 0}
    drained = section | {"drains": {"distance": 2, "residual": 0.3, "monitored": True}}
    stated = drained | {"uplift_diagram": [[0, 1], [2, 0.3], [math.hypot(8, 1.5), 0]]}
    for situation in (1, {"name": 6, "occurrence": 0.01}):
        one, other = (forces(monolith, tail, situations=[situation]) for monolith in (drained, stated))
        assert sums(one) == approx(sums(other))


@pytest.mark.parametrize(
    ("diagram", "cause"),
    [([[0, 100], [10, 0]], "from 0 to 1"), ([[4, 1], [2, 0]], "must not fall"), ([[0, 1], [14, 0]], "beyond the toe")],
)
def test_impossible_diagrams(diagram, cause):
    assert cause in refusal(dam({"uplift_diagram": diagram}))


def test_a_buttress_on_a_slab_has_the_uplift_of_a_gravity_dam():
    slab = {"width": 7, "section": [[0, 0], [13, 0], [12, 1], [0, 1]]}
    data = buttress(bodies=[PILLAR, slab], crack=0)
    assert forces(data).uplift == approx(7 * 650) and "no water can escape" in warnings(dam(data))


@pytest.mark.parametrize(("width", "behind"), [(2, 2 * 50), (1.5, 0)])
def test_a_buttress_crack_has_full_pressure_on_all_its_contact(width, behind):
    found = forces(buttress(bodies=[PILLAR | {"width": width}], crack=5))
    assert found.uplift == approx(100 * (7 * 2 + width * 3) + behind)


def test_uplift_on_a_sloping_base_has_its_horizontal_part():
    """On a 3-4-5 base that falls toward the toe, it pushes downstream."""
    found = forces({"section": [[0, 0], [8, -6], [8, 12], [0, 12]], "width": 2.5, "crack": 0}, {"tailwater_level": -2})
    lift = 2.5 * 10 * (100 + 40) / 2
    assert load(found, "uplift") == approx((0.6 * lift, -0.8 * lift, -2.5 * (400 * 5 + 300 * 20 / 3)))


def test_the_model_codes_example_as_a_dam():
    """Against an independent calculation with the listing's forces and correct statics."""
    found = assess(CASES / "published" / "pmcd-example-dam.yaml", method="form")
    for name, beta, within in (("sliding", 4.695, 0.06), ("overturning", 7.72, 0.15), ("heel_stress", 0.52, 0.25)):
        assert found.result(name, 1).beta == approx(beta, abs=within)


sections = st.builds(
    lambda length, batter, rise: [[0, 0], [length, rise], [batter + 2.5, 12], [batter, 12]],
    st.floats(8, 10),
    st.floats(0, 1.5).map(lambda x: round(x, 6)),
    st.sampled_from([0, 0.6, -0.5]),
)


def random_dam(section, right=0.0, up=0.0, **monolith):
    moved = [[x + right, z + up] for x, z in section]
    water = {"retention_level": 10 + up, "tailwater_level": 1.5 + up}
    return dam({"section": moved, "width": 2, **monolith}, water, RANDOM, ice={"region": "gotaland"})


@settings(max_examples=8)
@given(sections, st.floats(-1e4, 1e4), st.floats(-300, 2000), st.floats(0.5, 20))
def test_beta_is_the_same_when_the_dam_is_shifted_and_made_wider(section, right, up, width):
    assert betas(random_dam(section, right, up, width=width)) == approx(betas(random_dam(section)), abs=0.01)


@settings(max_examples=8)
@given(sections, st.floats(0.2, 0.8), st.floats(0, 1))
def test_beta_is_the_same_when_the_dam_is_split_into_bodies_that_may_overlap(section, share, overlap):
    heel, toe, back, front = np.array(section, dtype=float)
    cuts = [(heel + part * (toe - heel), front + part * (back - front)) for part in (share, share * (1 - overlap / 2))]
    first, second = [heel, *cuts[0], front], [cuts[1][0], toe, back, cuts[1][1]]
    split = random_dam(np.array(first).tolist(), bodies=[{"section": np.array(second).tolist()}])
    assert betas(split) == approx(betas(random_dam(section)), abs=0.01)


@settings(max_examples=10)
@given(st.sampled_from(["plain", "buttress", "gallery", "step"]), st.integers(0, 10**6))
def test_beta_hardly_moves_when_the_dam_is_redrawn_by_millimetres(kind, seed):
    rng = np.random.default_rng(seed)
    monolith = {
        "plain": {"section": [[0, 0], [4, 0], [9, 0], *TOP]},
        "buttress": buttress(),
        "gallery": {"section": PLAIN, "voids": [{"section": GALLERY}]},
        "step": {"section": UNDERSIDES["step down"] + TOP},
    }[kind]

    def redrawn(part):
        others = {key: [redrawn(item) for item in part[key]] for key in ("bodies", "voids") if key in part}
        return (
            part
            | others
            | {"section": (part["section"] + rng.uniform(-0.003, 0.003, (len(part["section"]), 2))).tolist()}
        )

    one, other = (dam(m, variables=RANDOM, ice={"region": "gotaland"}) for m in (monolith, redrawn(monolith)))
    assert betas(other) == approx(betas(one), abs=0.06)


@settings(max_examples=10)
@given(sections, st.floats(0, 120), st.sampled_from([0, 8]), st.sampled_from([None, 60]))
def test_beta_is_the_same_when_the_dam_is_mirrored_with_its_loads(section, push, level, cohesion):
    def case(sense):
        levels = dict(zip(("water_level", "tailwater_level")[::sense], (level, -2), strict=True))
        loads = [
            {"x": sense, "z": 11, "horizontal": {"distribution": "normal", "mean": sense * (push + 250), "sd": 60}}
        ]
        monolith = {"section": [[sense * x, z] for x, z in section], "width": 2}
        monolith |= {"bond": {"cohesion": cohesion}} if cohesion else {}
        situation = {"name": "push", "occurrence": 1, "point_loads": loads, **levels}
        return dam(
            monolith, variables=RANDOM, situations=[situation], limit_states=["sliding", "overturning", "eccentricity"]
        )

    assert betas(case(-1)) == approx(betas(case(1)), abs=0.02)


def test_a_wall_pushed_upstream_cracks_and_tips_as_one_pushed_downstream():
    def case(push):
        situation = {
            "name": 8,
            "occurrence": 1,
            "water_level": 0,
            "point_loads": [{"x": 1, "z": 7, "horizontal": push}],
        }
        wall = {"section": [[0, 0], [3, 0], [3, 10], [0, 10]], "width": 2}
        return dam(wall, situations=[situation], limit_states=["overturning", "heel_stress"])

    crushed = 1440 / (2 * 20_000)
    for push in (180, -180):
        found = pmcd_ot.forces(pmcd_ot.load_case(case(push)))[0]
        assert (found.crack_length, found.toe_crack_length) == approx((1.125, 1.125 * (push < 0)))
        assert g_of(case(push), "overturning") == approx(1440 * (1.5 - crushed) - 1260)
        assert g_of(case(push), "heel_stress") == approx(240 - 1260 / 3)


@settings(max_examples=10)
@given(st.floats(7, 11), st.floats(6, 13), st.floats(0.05, 2))
def test_beta_never_rises_with_more_water_on_a_plain_section(length, level, more):
    section = {"section": [[0, 0], [length, 0], *TOP], "width": 3, "rock_strength": 200}
    variables = RANDOM | {"concrete_strength": 200}
    low, high = (betas(dam(section, {"retention_level": water}, variables)) for water in (level, level + more))
    assert all(after <= before + 0.005 for before, after in zip(low, high, strict=True) if after is not None)


def test_steep_facets_are_named_and_drawn_and_their_terms_give_g():
    """The resultant passes the end of the tread. g is recomputed from the terms by the manual's equation."""
    section = [[0, 5], [6, 5], [14, 0], [14, 2], [3, 19], [0, 19]]
    monoliths = [{"section": section, "contact": "blasted", "crack": 0}]
    keys = {"format": 1, "consequence_class": "B", "situations": [1], "limit_states": ["sliding"]}
    case = pmcd_ot.load_case(keys | {"water": {"retention_level": 18.5}, "monoliths": monoliths})
    assessment = pmcd_ot.assess(case, method="taylor")
    terms = assessment.results[0].terms_at_mean
    horizontal = terms["horizontal sum of all loads [kN]"]
    vertical = terms["vertical sum of all loads [kN]"]
    slope = math.radians(terms["slope of the plane of sliding [°]"])
    normal = vertical * math.cos(slope) + horizontal * math.sin(slope)
    along = horizontal * math.cos(slope) - vertical * math.sin(slope)
    assert terms["g"] == pytest.approx(normal * terms["tan(φ + i)"] - along)
    assert assessment.forces[0].sliding_contacts == [(6, 5), (14, 0)]
    assert "slides-on-two-facets" in {notice.code for notice in assessment.notices}
    legend = [text.get_text() for text in plot_monolith(assessment).legends[0].get_texts()]
    assert f"plane of sliding, {math.degrees(slope):+.1f}°" in legend
