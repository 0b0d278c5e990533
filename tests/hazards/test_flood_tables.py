"""The rating table and the levels by return period, against hand calculations."""

import hashlib

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats
from support import FLOOD, SLOPED, assess, command, dam, notices, refusal, written

import pmcd_ot
from pmcd_ot.assessment.dam_records import flood_level
from pmcd_ot.assessment.flood_checks import share_of_failures_above
from pmcd_ot.assessment.loading import dam_problems

RATING = [[5, 0], [10, 500], [12, 900], [15, 2400]]
RATED = {"q100": 400, "rating": RATING}
LEVELS = [[10, 10], [100, 10], [1000, 10.6], [10_000, 11.5]]


def case_of(flood, **water):
    return dam({"section": SLOPED}, water=water, flood=flood, situations=[4], limit_states=["sliding"])


def flood_of(flood, **water):
    return dam_problems(pmcd_ot.load_case(case_of(flood, **water))).dam.flood


def codes(flood, kind, **water):
    return [notice.code for notice in notices(case_of(flood, **water), kind)]


def unused(flood, **water):
    return [notice.place.key for notice in notices(case_of(flood, **water), "unused")]


@pytest.mark.parametrize(("rise", "outflow"), [(0, 500), (0.5, 600), (2, 900), (3, 1400), (6, 2900)])
def test_the_outflow_is_linear_between_the_rows_and_beyond_them(rise, outflow):
    assert flood_of(RATED).exceedance(rise) == approx(100 ** (-outflow / 400), rel=1e-6)


def test_a_rating_serves_the_design_flood_the_turbines_the_tailwater_and_a_trend():
    station = {"discharge": 100, "trip_probability": 0}
    flood = flood_of(RATED | {"design_flood": 800, "power_station": station}, tailwater_rating=[[0, 1], [1000, 3]])
    assert flood.design_rise == approx(1.5)
    assert flood.exceedance(1) == approx(100 ** (-800 / 400))
    assert flood_level(flood, 1).tailwater_level == approx(1 + 0.002 * 800)
    assert flood.scaled(2).exceedance(1) == approx(100 ** (-800 / 800))


@pytest.mark.parametrize(
    ("rise", "period"), [(0, 100), (0.3, 10**2.5), (0.6, 1000), (1.05, 10**3.5), (1.5, 10_000), (2.4, 100_000)]
)
def test_the_level_is_linear_in_the_logarithm_of_the_period(rise, period):
    assert flood_of({"level_quantiles": LEVELS}).exceedance(rise) == approx(1 / period, rel=1e-6)


def test_the_first_stretch_of_levels_continues_down_to_one_year():
    assert flood_of({"level_quantiles": [[100, 10.5], [1000, 11]]}).exceedance(0) == approx(0.1)
    assert flood_of({"level_quantiles": [[10, 11], [100, 11.5]]}).exceedance(0.25) == approx(1)


@pytest.mark.parametrize(
    ("text", "keys"),
    [
        ("5;0\n10;500\n12;900\n15;2400\n", {}),
        ("Avbördning (l/s);Nivå (m ö.h.)\n0;5,0\n500000;10,0\n900000;12,0\n2400000;15,0\n", {}),
        ("No,Q,Level [cm]\n1,2400,1500\n2,900,1200\n3,500,1000\n4,0,500\n", {}),
        ("z,gate,all\n500,0,0\n1000,1,500\n1200,2,900\n1500,3,2400\n", {"discharge_column": "all", "level_unit": "cm"}),
    ],
)
def test_a_rating_is_read_from_a_file_in_its_units(text, keys):
    path = written(text, "rating.csv")
    case = pmcd_ot.load_case(case_of(RATED | {"rating": {"table": "rating.csv", **keys}}))
    assert dam_problems(case).dam.flood.exceedance(3) == approx(100 ** (-1400 / 400))
    assert [reading.largest for reading in case.all_readings] == approx([15, 2400])
    assert hashlib.sha256(path.read_bytes()).hexdigest() in case.digests.values()


def test_levels_are_read_from_a_workbook_and_shown():
    book = openpyxl.Workbook()
    for row in [["Level (m)", "Return period (years)"], *(row[::-1] for row in LEVELS)]:
        book.active.append(row)
    book.save("levels.xlsx")
    path = written(case_of({"level_quantiles": "levels.xlsx"}))
    assert command("flood", path, "--json").json["flood"]["probability"] == approx(0.01)
    shown = " ".join(command("flood", path).out.split())
    assert "levels.xlsx" in shown and "each tenfold period adds 0.9 m" in shown


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        ("Level,Q (m3/s),Total (m3/s)\n5,0,0\n10,250,500\n", "name it with discharge_column"),
        ("Level,Q\n5,0\n10,\n12,900\n", "line 3"),
        ("Level,Q (kPa)\n5,0\n12,900\n", "discharge_unit"),
        ("Level\n5\n12\n", "two columns"),
    ],
)
def test_an_unclear_file_is_refused(text, cause):
    written(text, "rating.csv")
    assert cause in refusal(case_of(RATED | {"rating": "rating.csv"}))


@pytest.mark.parametrize(
    ("flood", "cause"),
    [
        (RATED | {"rating": [[5, 0], [10]]}, "flood.rating[2]: a pair of two numbers"),
        (RATED | {"rating": [[5, 0], [10, 5], [10, 6]]}, "two outflows"),
        (RATED | {"rating": [[5, 0], [10, 500], [11, 500]]}, "last two rows"),
        (RATED | {"rating": [[0, 0], [3, 500]]}, "not heads over a sill"),
        (RATED | {"spillways": [{"level": 5, "width": 9, "availability": 0.9}]}, "availability: the key flood.rating"),
        ({"level_quantiles": [[10, 11], [100, 10.5]]}, "must not fall"),
        ({"level_quantiles": LEVELS, "q100": 400}, "only one of"),
        ({"level_quantiles": LEVELS, "trend": 0.01}, "cannot go with level_quantiles"),
        ({"level_quantiles": LEVELS, "power_station": {"discharge": 9, "trip_probability": 0}}, "level_quantiles"),
    ],
)
def test_bad_tables_are_refused(flood, cause):
    assert cause in refusal(case_of(flood))


def test_keys_that_a_table_makes_idle_are_reported():
    assert unused(FLOOD | RATED | {"submergence": True}) == ["flood.submergence", "flood.spillways", "flood.crests"]
    levels = {"level_quantiles": LEVELS, "rating": RATING}
    assert unused(levels | {"design_flood": 800}) == ["flood.design_flood", "flood.rating"]
    assert unused(levels, tailwater_rating=[[0, 1], [1000, 3]]) == []


def test_a_table_that_is_short_or_swapped_is_flagged():
    assert codes(RATED, "warning") == codes({"level_quantiles": LEVELS}, "warning") == []
    assert codes(RATED | {"rating": [[5, 0], [10.5, 550]]}, "warning") == ["rises-beyond-table"]
    assert codes(RATED | {"rating": [[11, 700], [12, 900]]}, "warning") == ["rating-extended-down"]
    assert codes(RATED | {"rating": [[5, 0], [10, 500], [11, 490], [15, 2400]]}, "warning") == ["rating-falls"]
    assert codes({"level_quantiles": [[10, 1], [100, 1.001]]}, "warning") == ["rises-beyond-table"]
    assert codes({"level_quantiles": [row[::-1] for row in LEVELS[1:]]}, "doubtful") == ["flood-table-implausible"]


def test_a_design_point_beyond_the_table_is_flagged():
    short, long = (
        assess(case_of({"level_quantiles": rows}), method="form").result("sliding", 4.2)
        for rows in (LEVELS, [*LEVELS, [1e9, 16]])
    )
    assert short.design_point["flood_rise"] > 1.5 and short.beta == approx(long.beta, abs=1e-3)
    assert "failure-beyond-table" in [notice.code for notice in short.notices]
    assert "failure-beyond-table" not in [notice.code for notice in long.notices]


def test_the_share_of_failures_beyond_a_score_is_that_of_the_bivariate_normal():
    both = stats.multivariate_normal([0, 0], [[1, 0.8], [0.8, 1]]).cdf([-2.0, -2.5])
    assert share_of_failures_above(2.5, 2.0, 0.8) == approx(both / stats.norm.sf(2.0), abs=0.005)


def test_the_flood_can_be_varied_and_bands_follow_the_table():
    written("Level,Q\n5,0\n10,500\n12,900\n15,2400\n", "rating.csv")
    case = pmcd_ot.load_case(
        case_of(RATED | {"rating": "rating.csv", "bands": [{"lower": 0, "upper": 2}, {"lower": 2}]})
    )
    bands = dam_problems(case.with_inputs({"flood.q100": 450})).dam.bands
    above = 100 ** (-np.array([500, 900]) / 450)
    assert [band.occurrence for band in bands] == approx([above[0] - above[1], above[1]])


def test_the_flood_says_which_spillways_are_gated():
    spillways = [{"name": "gate", "level": 5, "width": 24}, {"name": "weir", "level": 10, "width": 50}]
    assert [spillway.name for spillway in flood_of(FLOOD | {"spillways": spillways}).gated_spillways] == ["gate"]
    floods = [FLOOD, FLOOD | {"spillways": spillways[1:]}, RATED, RATED | {"rating": [[10, 0], [12, 900]]}]
    assert [flood_of(flood).opens_gates for flood in floods] == [True, False, True, False]
    assert flood_of({"level_quantiles": LEVELS}).opens_gates is None


def test_a_column_of_probabilities_is_not_offered_as_return_periods():
    table = written("AEP (%),Level [m]\n10,10\n1,10.3\n0.1,10.9\n", "levels.csv")
    with pytest.raises(pmcd_ot.InputError, match="has probabilities"):
        flood_of({"level_quantiles": str(table)})
