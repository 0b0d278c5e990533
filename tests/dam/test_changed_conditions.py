"""Inputs that meet an override, a situation or another year. Forces are areas of diagrams, worked out by hand."""

import math
from dataclasses import replace

import pytest
from pytest import approx
from support import dam, forces, load, notices, refusal, written
from uplift_support import WIDE, gauged

import pmcd_ot
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.reliability.marginal import Constant

FREE = {"uplift_force_factor": None, "uplift_moment_factor": None}
DRAINS = {"distance": 4, "residual": 0.3, "monitored": True}
AGEING = {"initial": 0.4, "rate": 0.02, "years": 0}
FLOOD = {"q100": 100, "spillways": [{"level": 8, "width": 20}]}


def uplifts(data):
    return [abs(entry.uplift) for entry in pmcd_ot.forces(pmcd_ot.load_case(data))]


def warned(data):
    return {notice.code for notice in notices(data) if notice.kind in ("doubtful", "unused", "warning")}


def uplift_with(share):
    """Under 10 m of water on a base of 16 m, with this share 4 m from the heel."""
    return 100 * (2 + 8 * share)


@pytest.mark.parametrize(
    ("read", "stated", "acts"), [(0.2, 0.6, 0.6), (0.5, 0.6, 0.6), (0.7, 0.6, 0.7), (0.2, 0.1, 0.1), (0.2, 0.3, 0.2)]
)
def test_readings_do_not_cancel_the_drains_of_a_situation(read, stated, acts):
    situations = [1, {"name": "other", "occurrence": 0.1, "variables": {"drain_residual": stated}}]
    data = gauged(dam({"section": WIDE, "drains": DRAINS}, situations=situations), (4, 10 * read))
    assert uplifts(data) == approx([uplift_with(read), uplift_with(acts)])


def test_a_situation_with_other_drains_has_the_model_codes_scatter():
    situations = [
        {
            "name": "clogged",
            "occurrence": 0.1,
            "variables": {"drain_residual": {"distribution": "normal", "mean": 0.6, "sd": 0.05}},
        }
    ]
    plain = dam({"section": WIDE, "drains": DRAINS}, variables=FREE, situations=situations, limit_states=["sliding"])
    first, second = (
        pmcd_ot.assess(pmcd_ot.load_case(data), method="form").results[0].beta
        for data in (plain, gauged(plain, (4, 2)))
    )
    assert second == approx(first, abs=1e-3)


def aged(ageing, read, **keys):
    return gauged(
        dam({"section": WIDE, "drains": {"distance": 4, "ageing": ageing, "monitored": True}}, **keys), (4, 10 * read)
    )


@pytest.mark.parametrize("year", [1, 21, 60])
def test_drains_go_on_ageing_from_their_readings(year):
    """The rule leaves 0.3 today and the gauge 0.15. The difference fades as the rule nears the straight line's 0.75."""
    factor = min(0.4 * math.exp(0.02 * (year - 1)), 1.0)
    share = 0.75 * factor - 0.15 * (1 - factor) / 0.6
    case = replace(pmcd_ot.load_case(aged(AGEING, 0.15)), year=Constant(float(year)))
    assert abs(pmcd_ot.forces(case)[0].uplift) == approx(uplift_with(share))


def test_the_drains_rule_for_higher_water_acts_beside_readings():
    data = aged(AGEING | {"initial": 0.45, "level_slope": 0.05}, 0.75 * 0.35, situations=[1, 5])
    assert uplifts(data) == approx([uplift_with(0.75 * 0.35), 1.2 * uplift_with(0.75 * 0.45)])


def test_a_life_says_that_it_keeps_the_scatter_of_the_readings():
    data = aged(AGEING, 0.15, service_life=3, limit_states=["sliding"])
    life = pmcd_ot.lifetime(pmcd_ot.load_case(data), samples=1000)
    assert "readings-with-ageing" in {notice.code for notice in life.notices}
    assert "readings-with-ageing" not in warned(data)


def with_tailwater_column(data):
    written("Reservoir;Tailwater;P0\n" + "10;4;6\n" * 4, "gauges.csv")
    return data | {
        "piezometers": {"table": "gauges.csv", "gauges": [{"column": "P0", "distance": 4, "monolith": "M1"}]}
    }


def test_the_rivers_tailwater_is_not_that_of_a_gauged_monolith_with_its_own():
    data = dam({"section": WIDE, "tailwater_level": -1}, {"tailwater_level": 4})
    data["monoliths"].append({"section": WIDE})
    assert uplifts(with_tailwater_column(data))[0] == approx(uplift_with(0.6))


@pytest.mark.parametrize(("level", "is_doubted"), [(None, True), (1, True), (3.5, False)])
def test_a_tailwater_column_is_held_against_the_case(level, is_doubted):
    data = with_tailwater_column(dam({"section": WIDE}, {} if level is None else {"tailwater_level": level}))
    assert ("readings-with-other-tailwater" in warned(data)) == is_doubted


def test_readings_are_shares_above_the_groundwater_of_a_fill():
    fill = {"side": "downstream", "level": 5, "soil": "graded_sand_medium", "groundwater_level": 4}
    assert uplifts(gauged(dam({"section": WIDE, "backfill": [fill]}), (4, 6))) == approx([10 * (4 * 8 + 12 * 5)])


def test_a_lift_joint_keeps_the_correlation_of_c_and_c_m_beside_gauges():
    correlations = [["uplift_force_factor", "uplift_moment_factor", 0.9]]
    data = dam({"section": WIDE, "lift_joints": [{"level": 3}]}, variables=FREE, correlations=correlations)
    (built,) = problems_of(pmcd_ot.load_case(gauged(data, (4, 6)))).dam.models()
    assert built.model.correlations["lift_joint_uplift_force_factor", "lift_joint_uplift_moment_factor"] == 0.9


@pytest.mark.parametrize("sign", [1, -1])
def test_an_earthquake_that_is_turned_round_still_lifts(sign):
    earthquake = {"horizontal": sign * 0.2, "vertical_ratio": sign * 0.5, "return_period": 1000}
    other_way = {"name": "back", "earthquake": True, "variables": {"horizontal_acceleration": -sign * 0.2}}
    data = dam(earthquake=earthquake, situations=["earthquake", other_way])
    found = [load(entry, "earthquake, inertia")[:2] for entry in pmcd_ot.forces(pmcd_ot.load_case(data))]
    assert found == [approx((sign * 576, -288)), approx((-sign * 576, -288))]
    assert "earthquake-holds" not in warned(data)


def test_the_loss_of_an_anchor_is_a_share_of_the_force_that_acts():
    entry = forces({"anchors": [{"force": 100, "loss": 0.2, "x": 2}]}, variables={"anchor_force": {"mean": 300}})
    assert load(entry, "anchor")[1] == approx(240)


def test_a_cell_under_the_typical_test_force_is_reported():
    monolith = {"table": "rows.csv", "anchors": [{"force": 900, "test_force": 1000, "x": 2}]}
    written("name;anchors.force\nA;\nB;700\n", "rows.csv")
    (notice,) = (notice for notice in notices(written(dam(monolith))) if notice.code == "unused-jacking-force")
    assert notice.place.monoliths == ("B",)


def test_silt_above_the_water_has_its_saturated_weight():
    silt = {"level": 9, "submerged_unit_weight": 8, "coefficient": 0.5}
    entry = forces({"silt": silt}, {"retention_level": 4})
    assert load(entry, "silt")[0] == approx(0.5 * (18 * 5**2 / 2 + 18 * 5 * 4 + 8 * 4**2 / 2))


@pytest.mark.parametrize(
    ("keys", "whole"), [({"occurrence": 1}, 1), ({"occurrence": 0.1}, 0.1), ({"earthquake": True}, 0.001)]
)
def test_the_parts_of_situation_4_share_its_probability(keys, whole):
    def occurrences(situation):
        data = dam(flood=FLOOD, earthquake={"horizontal": 0.1, "return_period": 1000}, situations=[situation])
        return [own.occurrence for own in problems_of(pmcd_ot.load_case(data)).dam.situations.assessed.values()]

    assert occurrences({"name": 4, **keys}) == approx([whole * usual for usual in occurrences(4)])


def test_an_end_monolith_above_the_retention_level_meets_high_water():
    data = dam(situations=[1, 5])
    data["monoliths"].append(data["monoliths"][0] | {"rock_level": 11})
    assert uplifts(data)[2:] == approx([0, 10 * 1 * 10 / 2])
    assert "base-above-water" in warned(data)
    assert "holds no water" in refusal(dam({"rock_level": 11}))


def test_idle_drains_behind_a_curtain_are_not_blamed_on_their_outlet():
    drains = DRAINS | {"residual": 0.5, "outlet_level": 1}
    data = dam({"section": WIDE, "drains": drains, "grout_curtain": {"distance": 2, "monitored": True}})
    found = {notice.code for notice in notices(data)}
    assert found & {"drains-add-no-relief", "outlet-not-reached"} == {"drains-add-no-relief"}


def anchor(**keys):
    return {"width": 10, "anchors": [{"force": 2000, "test_force": 2500, "x": 2, "z": 12} | keys]}


def shaken(**keys):
    return {"earthquake": {"horizontal": 0.1, "return_period": 1000} | keys, "situations": ["earthquake"]}


GATE = {"width": 5, "x": 1, "sill_level": 12, "top_level": 14}


@pytest.mark.parametrize(
    ("code", "ordinary", "slip"),
    [
        ("force-out-of-scale", dam(anchor()), dam(anchor(force=2e6, test_force=2.5e6))),
        ("force-out-of-scale", dam(anchor()), dam(anchor(force=2, test_force=2.5))),
        ("unused-jacking-force", dam(anchor()), dam(anchor(force=500))),
        ("level-above-monolith", dam(anchor()), dam(anchor(z=112))),
        ("nearly-horizontal", dam(anchor(z=0, inclination=30)), dam(anchor(z=0, inclination=80))),
        ("gate-too-heavy", *(dam({"width": 10, "gates": [GATE | {"weight": weight}]}) for weight in (50, 5000))),
        ("earthquake-holds", dam(**shaken()), dam(**shaken(horizontal=-0.1))),
        ("earthquake-holds", dam(**shaken(vertical=0.05)), dam(**shaken(vertical=-0.05))),
        ("no-tailwater-anywhere", *(dam(situations=[{"name": 1, "tailwater_level": level}]) for level in (2, -91))),
        (
            "concrete-replaced",
            dam({"concrete": {"characteristic_strength": 30}}, concrete={"characteristic_strength": 45}),
            dam({"concrete": {"age": 50}}, concrete={"characteristic_strength": 45}),
        ),
    ],
)
def test_a_slip_is_reported_and_its_ordinary_twin_is_not(code, ordinary, slip):
    assert code not in warned(ordinary)
    assert code in warned(slip)
