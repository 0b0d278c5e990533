"""Piezometers in a dam case. Forces are areas of diagrams, worked out by hand."""

from pathlib import Path

import numpy as np
import pytest
from pytest import approx
from support import dam, notices

import pmcd_ot
from pmcd_ot.catalogue.piezometers import GaugeSpec
from pmcd_ot.dam.uplift.gauges import _record
from pmcd_ot.errors import InputError

WIDE = [[0, 0], [16, 0], [3, 12], [0, 12]]
FREE = {"uplift_force_factor": None, "uplift_moment_factor": None}
DRAINS = {"distance": 4, "monitored": True}
LEVELS = (8, 9, 10, 9.5, 8.5, 10)


def readings(*shares, tail=2.0, unit="m", of=lambda level: level, levels=LEVELS):
    rows = [[level, *(of(tail + share * (level - tail)) for share in shares)] for level in levels]
    headings = ["Reservoir [m]", *(f"P{number + 1} [{unit}]" for number in range(len(shares)))]
    Path("gauges.csv").write_text("\n".join(";".join(map(str, row)) for row in [headings, *rows]), encoding="utf-8")


def case(*distances, monolith=None, gauge=None, **keys):
    gauges = [{"column": f"P{n}", "distance": at, **(gauge or {})} for n, at in enumerate(distances, 1)]
    keys = {"water": {"tailwater_level": 2}, "limit_states": ["heel_stress"], **keys}
    data = dam({"section": WIDE, "width": 3, **(monolith or {})}, **keys)
    return data | ({"piezometers": {"table": "gauges.csv", "gauges": gauges}} if gauges else {})


def assess(data):
    return pmcd_ot.assess(pmcd_ot.load_case(data), method="form")


def uplifts(data):
    return [abs(forces.uplift) for forces in assess(data).forces]


def test_readings_give_the_diagram():
    readings(0.4, 0.25)
    assert uplifts(case(4, 10)) == approx([3 * (20 * 16 + 80 * (4 * 0.7 + 6 * 0.325 + 6 * 0.125))])


def test_pressures_are_read_at_the_level_of_the_gauge():
    readings(0.4, unit="kPa", of=lambda level: round(9.80665 * (level + 1.5), 4))
    assert uplifts(case(4, gauge={"level": -1.5})) == approx([3 * (320 + 80 * 5.2)], rel=1e-5)
    with pytest.raises(InputError, match="give the gauge the key level"):
        assess(case(4))


def test_without_tailwater_a_share_is_of_the_head_above_the_sloping_base():
    readings(0.4, tail=0.75)
    sloping = {"section": [[0, 0], [16, 3], [3, 12], [0, 12]]}
    along = 4 * (1 + (3 / 16) ** 2) ** 0.5
    (forces,) = assess(case(along, monolith=sloping, water={})).forces
    assert forces.uplift_diagram[0][1] == approx((along, 0.4 * 10 * 9.25))


@pytest.mark.parametrize("monolith", [{"drains": DRAINS, "crack": 2}, {"drains": DRAINS, "crack": 6}, {"crack": 3}])
def test_readings_that_agree_with_the_model_code_crack_as_its_diagram_does(monolith):
    readings(0.25 if "drains" in monolith else 0.375)
    assert uplifts(case(10, monolith=monolith)) == approx(uplifts(case(monolith=monolith)))


def test_scatter_shrinks_only_where_there_are_gauges_and_working_drains():
    readings(0.5, 0.25)
    situations = [1, {"name": 6, "occurrence": 0.01}]
    data = case(4, 10, monolith={"drains": DRAINS}, gauge={"monolith": "M1"}, variables=FREE, situations=situations)
    data["monoliths"] *= 2
    results = assess(data)
    sds = {(*v.monoliths, *v.situations): v.sd for v in results.variables if v.name == "uplift_force_factor"}
    mean, code = 0.08 + 1.82 * 1.96 / 3.91, 1.82 * (1.96 * 1.95 / 4.91) ** 0.5 / 3.91
    assert sds == approx({("M1", "1"): code * ((64 + 2 * 216) / 4096) ** 0.5, (): code}, rel=1e-4)
    assert [abs(f.uplift) for f in results.forces if f.situation == "6"] == approx([3 * 16 * 60 * mean] * 2)
    assert any(text.startswith("M1: Extension: piezometers") for text in results.departures)


def test_failed_drains_do_not_lower_a_measured_uplift():
    readings(0.9)
    data = case(8, monolith={"drains": DRAINS}, situations=[1, {"name": 6, "occurrence": 0.01}])
    working, failed = uplifts(data)
    assert failed == approx(3 * (320 + 80 * 11.2)) and working <= failed


def test_a_level_beyond_the_readings_and_a_crack_past_a_gauge_get_warnings():
    readings(0.75)
    assert not any("piezometer" in text for text in assess(case(4)).warnings)
    found = " ".join(assess(case(4, monolith={"crack": 5}, situations=[5])).warnings)
    assert "12.00 m, lies beyond the piezometer readings, which span 8.00 to 10.00 m" in found
    assert "the crack passes the piezometer P1" in found


@pytest.mark.parametrize(
    ("share", "options", "words"),
    [
        (0.4, {"gauge": {"monolith": "M2"}}, "there is no monolith 'M2'"),
        (0.4, {"gauge": {"distance": 17}}, "beyond the toe"),
        (0.4, {"gauge": {"column": "Q"}}, "columns q"),
        (0.4, {"monolith": {"uplift_diagram": [[0, 1], [16, 0]]}}, "has piezometers"),
        (-3, {}, "they must be levels"),
        (1.4, {}, "above the reservoir"),
    ],
)
def test_unusable_gauges_are_refused(share, options, words):
    readings(share)
    with pytest.raises(InputError, match=words):
        assess(case(4, **options))


def test_factors_of_a_lower_diagram_keep_the_model_codes_greatest_uplift():
    """The area falls from 6 to 4 m, and its moment from 200/3 to 48 m². The tailwater adds 4 m and 32 m² to both."""
    readings(0.25, 0.125)
    variables = {v.name: v for v in assess(case(4, 10, monolith={"drains": DRAINS}, variables=FREE)).variables}
    assert f"{1.9 * 10 / 8:g}" in variables["uplift_force_factor"].distribution
    code = 1.38 * (2.22 * 1.33 / 4.55) ** 0.5 / 3.55
    left = sum(arm**2 * span**3 / 12 + span**5 / 720 for arm, span in ((14, 4), (9, 6), (3, 6))) / (16**5 / 45)
    assert variables["uplift_moment_factor"].sd == approx(code * left**0.5 * (200 / 3 + 32) / 80, rel=1e-4)


def test_a_gauge_under_a_pillar_shows_uplift_that_the_model_code_leaves_out():
    readings(0.2, tail=0)
    plate = {"section": [[0, 0], [2, 0], [2, 12], [0, 12]], "width": 6}
    buttress = {"type": "buttress", "width": 1.5, "bodies": [plate]}
    assert uplifts(case(8, monolith=buttress, water={})) == approx([100 * (6 * 1.05 + 1.5 * (6 * 0.125 + 8 * 0.1))])


def series(share, spoilt=None):
    """Two years of monthly readings; `share` takes the month's number and the reservoir's level."""
    levels = [7, 8, 9, 10] * 6
    rows = [f"{level};{2 + share(month, level) * (level - 2)}" for month, level in enumerate(levels)]
    Path("gauges.csv").write_text("\n".join(["Reservoir;P1", *rows, *(spoilt or [])]), encoding="utf-8")
    return assess(case(8))


@pytest.mark.parametrize(
    ("share", "words"),
    [
        (lambda month, level: 0.8 if month > 21 else 0.4, "has risen from 0.40 to 0.80"),
        (lambda month, level: 0.75 if month % 12 < 3 else 0.4, "reads up to 0.75"),
        (lambda month, level: 1 / (level - 2), "does not change while the reservoir moves 3.0 m"),
    ],
)
def test_a_gauge_that_is_not_steady_gets_a_warning(share, words):
    assert words in " ".join(series(share).warnings)


def test_a_share_that_rises_with_the_water_is_taken_at_high_water():
    results = series(lambda month, level: 0.7 if level >= 9 else 0.2)
    assert abs(results.forces[0].uplift) == approx(3 * (320 + 80 * 9.6)) and "Only its 8 readings" in str(
        results.warnings
    )


def test_impossible_readings_are_left_out_and_listed():
    results = series(lambda month, level: 0.4, spoilt=["9;-100", "95;5"])
    assert abs(results.forces[0].uplift) == approx(3 * (320 + 80 * 7.2))
    assert "in line 26." in str(results.warnings) and "line 27 has the reservoir" in str(results.warnings)


def test_readings_are_shares_above_the_monoliths_own_tailwater():
    readings(0.4, 0.25)
    data = case(4, 10, monolith={"tailwater_level": 2}, water={})
    assert uplifts(data) == approx([3 * (20 * 16 + 80 * (4 * 0.7 + 6 * 0.325 + 6 * 0.125))])


def test_the_tailwater_of_the_table_is_not_that_of_a_monolith_with_another():
    rows = [f"{level};{2 + 0.4 * (level - 2)};{4 + 0.4 * (level - 4)};2" for level in LEVELS]
    Path("gauges.csv").write_text("\n".join(["Reservoir [m];P1 [m];P2 [m];Tailwater [m]", *rows]), encoding="utf-8")
    data = case(4, 4)
    data["monoliths"].append(data["monoliths"][0] | {"tailwater_level": 4})
    for number, gauge in enumerate(data["piezometers"]["gauges"], 1):
        gauge["monolith"] = f"M{number}"
    assert uplifts(data) == approx([3 * (20 * 16 + 80 * 5.2), 3 * (40 * 16 + 60 * 5.2)])


@pytest.mark.parametrize(("rise", "is_doubted"), [(0.0, False), (2.5, True)])
def test_a_reservoir_that_is_read_above_the_retention_level_is_doubted(rise, is_doubted):
    readings(0.4, levels=[level + rise for level in LEVELS])
    assert ("reservoir-readings-high" in [notice.code for notice in assess(case(4)).notices]) == is_doubted


@pytest.mark.parametrize(
    ("low", "doubts", "count"), [(0.0, ["gauge-zeros-left-out"], 11), (1.0, ["gauge-dips"], 12), (9.8, [], 12)]
)
def test_an_outage_is_no_pressure(low, doubts, count):
    heads = np.array([10.0, 10.1, 9.9, 10.0, 10.2, low, 9.9, 10.1, 10.0, 9.8, 10.1, 10.0])
    gauge = GaugeSpec(column="P1", distance=3, level=100)
    record = _record(gauge, heads, np.full(12, 117.0), np.full(12, 100.0), np.arange(12))
    assert ([doubt.code for doubt in record.doubts], len(record.gauge.shares)) == (doubts, count)


def codes(data):
    return {notice.code for notice in notices(pmcd_ot.load_case(data))}


@pytest.mark.parametrize("residual", [0.3, 0.5, 0.7])
def test_readings_that_refute_the_drains_give_the_scatter_of_the_measured_diagram(residual):
    """A steady gauge at a quarter of the base leaves (1³ + 3³) / 4³ of the variance of a Brownian bridge's area."""
    readings(0.7)
    results = assess(case(4, monolith={"drains": DRAINS | {"residual": residual}}, variables=FREE))
    force = next(variable for variable in results.variables if variable.name == "uplift_force_factor")
    code = 1.82 * (1.96 * 1.95 / 4.91) ** 0.5 / 3.91
    assert force.sd == approx(code * (28 / 64) ** 0.5, rel=1e-4)


@pytest.mark.parametrize(("share", "is_warned"), [(0.73, False), (0.4, True)])
def test_measured_relief_without_drains_gets_a_warning(share, is_warned):
    readings(share)
    assert ("measured-below-line" in codes(case(4))) == is_warned
    assert "measured-below-line" not in codes(case(4, monolith={"drains": DRAINS}))


def test_a_gauged_monolith_without_drains_has_full_uplift_in_situation_6():
    readings(0.4)
    data = case(4, gauge={"monolith": "M1"}, situations=[1, {"name": 6, "occurrence": 0.01}])
    data["monoliths"].append(data["monoliths"][0] | {"drains": DRAINS})
    found = {forces.situation: abs(forces.uplift) for forces in assess(data).forces if forces.monolith == "M1"}
    assert found == approx({"1": 3 * (320 + 80 * 5.2), "6": 3 * (320 + 80 * 8)})


@pytest.mark.parametrize(("share", "is_too_great"), [(0.32, False), (0.1, True)])
def test_measured_relief_is_held_to_the_least_residual(share, is_too_great):
    readings(share)
    found = codes(case(4, monolith={"drains": DRAINS}))
    assert ("drain-relief-too-great" in found) == is_too_great
    assert "drain-efficiency-high" not in found


def test_a_level_a_little_above_the_readings_is_an_assumption():
    readings(0.75)
    found = codes(case(4, situations=[{"name": 5, "water_level": 10.5}]))
    assert "level-near-readings" in found and "level-beyond-readings" not in found
