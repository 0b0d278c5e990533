"""Slips in the levels of a flood, and in the choice of a file's columns. Each has a right neighbour."""

import pytest
from support import command, dam, notices, refusal, written

import pmcd_ot

SECTION = [[0, 100], [10, 100], [3, 110], [3, 112], [0, 112]]
ABUTMENT = [[0, 107], [4, 107], [3, 112], [0, 112]]
RATED = {"q100": 400, "rating": [[105, 0], [108, 185], [110, 400], [112, 660], [114, 1380]]}
TAILWATER = [[0, 101], [400, 103], [900, 104.5]]
GATES = {"level": 105, "width": 20, "opening": 6, "pressurised_coefficient": 0.6}
GATES |= {"availability": 0.9, "closed_level": 110}
RISES = [0.1, 0.3, -0.2, 0.0, 0.5, 0.2, -0.1, 0.4, 0.15, 0.7]


def case_of(flood, section=SECTION, **water):
    water = {"retention_level": 110, **water}
    return dam({"section": section}, water, flood=flood, situations=[4], limit_states=["sliding"])


def doubts(flood, section=SECTION, **water):
    return [notice.code for notice in notices(case_of(flood, section, **water), "doubtful")]


def outlets(crest=112, **gates):
    return {"q100": 400, "spillways": [GATES | gates], "crests": [{"level": crest, "length": 100}]}


def pool(level):
    return RATED | {"previous_pool": {"levels": [[level, 0.5], [110, 0.5]], "area": 1e7, "duration": 48}}


def levels(datum):
    return {"level_quantiles": [[100, datum + 0.1], [1000, datum + 0.6], [10_000, datum + 1.5]]}


def record(datum):
    return {"annual_maxima": {"values": [datum + rise for rise in RISES], "of": "level"}}


# The gates pass about 600 m³/s, and a cubic metre has 35.3 ft³.
@pytest.mark.parametrize("flood", [outlets(), RATED])
@pytest.mark.parametrize(
    ("q100", "expected"),
    [(0.4, ["flood-too-small"]), (4, ["flood-too-small"]), (60, []), (900, []), (35.3 * 400, ["flood-too-large"])],
)
def test_a_flood_that_is_absurd_for_the_outlets_is_doubted(flood, q100, expected):
    assert doubts(flood | {"q100": q100}) == expected


@pytest.mark.parametrize(
    ("rating", "slip"),
    [
        ([row[::-1] for row in TAILWATER], "swapped"),
        ([[101, 0], [103, 40], [105, 90]], "swapped"),
        ([[0, 0], [400, 3], [900, 5]], "too-low"),
        ([[0, 100.1], [2000, 100.5]], "too-low"),
        ([[0, 121], [900, 125]], "too-high"),
        ([[0, 101], [900_000, 105]], "too-wide"),
    ],
)
def test_an_absurd_tailwater_rating_is_doubted(rating, slip):
    assert doubts(RATED, tailwater_level=101, tailwater_rating=rating) == [f"tailwater-rating-{slip}"]


@pytest.mark.parametrize(
    ("flood", "code"),
    [
        (pool(2), "flood-level-below-dam"),
        (pool(-2), "flood-level-below-dam"),
        (outlets(level=5), "flood-level-below-dam"),
        (RATED | {"rating": [[0, 0], [112, 660], [114, 1380]]}, "flood-level-below-dam"),
        (outlets(crest=2), "overflow-below-retention"),
        (outlets(closed_level=5), "overflow-below-retention"),
        (outlets(opening=111), "flood-level-above-dam"),
        (record(210), "flood-level-above-dam"),
        (levels(0), "floods-below-retention"),
        (levels(100), "floods-below-retention"),
        (record(3), "floods-below-retention"),
    ],
)
def test_a_depth_given_for_a_level_is_doubted(flood, code):
    assert code in doubts(flood)


def test_a_tailwater_rating_in_another_datum_than_the_normal_level_is_doubted():
    raised = [[discharge, level + 3] for discharge, level in TAILWATER]
    assert doubts(RATED, tailwater_level=101, tailwater_rating=raised) == ["tailwater-rating-starts-high"]
    assert doubts(RATED, tailwater_level=101, tailwater_rating=TAILWATER[1:]) == []


def test_a_weir_coefficient_that_no_weir_has_is_doubted():
    assert doubts(outlets(coefficient=0.95)) == ["weir-coefficient-high"]
    assert doubts(outlets(coefficient=0.75)) == []


@pytest.mark.parametrize("section", [SECTION, ABUTMENT])
def test_right_levels_are_not_doubted_even_below_an_abutment(section):
    for flood in (pool(104), outlets(), levels(110), record(110)):
        assert doubts(flood, section) == []
    assert doubts(RATED, section, tailwater_rating=TAILWATER) == []


def test_a_tailwater_that_never_reaches_the_dam_is_stated():
    for section, is_stated in ((ABUTMENT, True), (SECTION, False)):
        found = notices(case_of(RATED, section, tailwater_rating=TAILWATER), "assumption")
        assert ("tailwater-rating-below-base" in [notice.code for notice in found]) == is_stated


def test_the_flood_command_shows_a_slip():
    assert "not a drawdown" in " ".join(command("flood", written(case_of(pool(2)))).out.split())


def with_file(key, headings, **keys):
    rows = ["105,1,0", "110,600,400", "114,1500,1380"] if key == "rating" else ["100,110,102", "1000,111,103"]
    width = headings.count(",") + 1
    written("\n".join([headings, *(",".join(row.split(",")[:width]) for row in rows)]), "curve.csv")
    return case_of(({"q100": 400} if key == "rating" else {}) | {key: {"table": "curve.csv", **keys}})


@pytest.mark.parametrize(
    ("key", "headings", "settling"),
    [
        ("rating", "Level (m),Inflow (m3/s),Out", "discharge_column"),
        ("rating", "Level (m),Turbine flow (m3/s),Total", "discharge_column"),
        ("rating", "Level (m),Gate 1 (m3/s),Gate 2", "discharge_column"),
        ("rating", "Level (m),Flow,Spill", "discharge_column"),
        ("rating", "Level (m),Inflow (m3/s)", "discharge_column"),
        ("level_quantiles", "Return period,HWL,Wave height (m)", "level_column"),
        ("level_quantiles", "Return period,Upper,Level (m)", "level_column"),
        ("level_quantiles", "Return period,Tailwater level", "level_column"),
    ],
)
def test_a_choice_of_columns_is_refused_with_the_key_that_settles_it(key, headings, settling):
    assert f"name it with {settling}" in refusal(with_file(key, headings))
    named = headings.split(",")[1]
    assert named in columns_read(with_file(key, headings, **{settling: named}))


def columns_read(data):
    case = pmcd_ot.load_case(data)
    pmcd_ot.forces(case)
    return [reading.column for reading in case.all_readings]


@pytest.mark.parametrize(
    ("key", "headings", "taken"),
    [
        ("rating", "Level (m),Inflow (m3/s),Outflow", "Outflow"),
        ("rating", "Level (m),Gate 1 (m3/s),Total outflow", "Total outflow"),
        ("level_quantiles", "Return period,Headwater,Tailwater level", "Headwater"),
        ("level_quantiles", "Återkomsttid,ÖVY,NVY (m)", "ÖVY"),
    ],
)
def test_headings_that_leave_no_doubt_choose_the_column(key, headings, taken):
    assert columns_read(with_file(key, headings))[1] == taken
