"""Tables that can be read, but not as they first seem. Expected values are the typed ones, times their unit's size."""

import datetime

import numpy as np
import pytest
from pytest import approx
from support import written

from pmcd_ot.case.monoliths.column_keys import column_key
from pmcd_ot.catalogue.piezometers import PiezometersSpec, read_piezometers
from pmcd_ot.dam.keys import MonolithSpec
from pmcd_ot.hazards.annual_maxima import read_flow_record
from pmcd_ot.reading.tables.column import read_column
from pmcd_ot.reading.tables.curve import DISCHARGES, LEVELS, WantedColumn, read_curve
from pmcd_ot.reading.tables.keys import TableKeys

BAR = 100 / 9.80665
PRESSURES = [1.11, 1.15, 1.16, 1.19, 1.12]
PEAKS = [226, 180, 272, 294, 399, 310, 255, 201, 340, 288]
LOGGER = "TOA5,Dam,CR1000,1234\nTIMESTAMP,Battery,Reservoir,P1\nTS,Volts,m,bar\n,Min,Avg,Avg\n"


def codes(*readings):
    return [notice.code for reading in readings for notice in reading.notices]


def piezometer(head, values=PRESSURES, column="P1", level=100, **keys):
    rows = "".join(f"2021-01-{i + 13},12.{i},{116 + i / 10},{value}\n" for i, value in enumerate(values))
    gauge = {"column": column, "distance": 4} | ({"level": level} if level else {})
    spec = PiezometersSpec(table="gauges.csv", gauges=[gauge], **keys)
    found = read_piezometers(written(head + rows, "gauges.csv"), spec)
    return found.gauges[0].tolist(), codes(*found.readings)


def results(text, **keys):
    return codes(read_column(written(text, "cores.csv"), "Value", TableKeys(**keys)).reading)


def floods(text, column=None):
    record = read_flow_record(written(text, "flows.csv"), column)
    return list(record.maxima), codes(record.reading)


@pytest.mark.parametrize(
    ("head", "keys"),
    [
        (LOGGER, {}),
        (LOGGER, {"skip_lines": [3, 4]}),
        (LOGGER, {"missing": ["m", "Avg", "bar"]}),
        (LOGGER, {"first_line": 5}),
        ("Date,Air,Reservoir,P1\n,°C,m,bar\n", {}),
        ("Date,Air,Reservoir,P1\n,V,m,bar\n", {"skip_lines": [2]}),
        ("Date,Air,Reservoir,P1\nlocal time,n/a,m,barg\n", {}),
        ("Date,Air,Reservoir,P1\nDatum,Luft,Magasin,Tryck (bar)\n", {"skip_lines": [2]}),
        ("Date,Air,Reservoir,P1 [bar(g)]\n", {}),
    ],
)
def test_a_row_of_units_counts_whatever_else_it_has(head, keys):
    assert piezometer(head, **keys) == (approx([BAR * value for value in PRESSURES]), [])


def test_an_unknown_unit_in_such_a_row_is_told():
    assert piezometer("Date,Air,Reservoir,P1\n,°C,m,atü\n")[1] == ["unit-not-recognised"]


def test_flows_and_ratings_take_their_unit_from_such_a_row():
    rows = "".join(f"{2001 + i}-05-2{i},12.{i},{peak}\n" for i, peak in enumerate(PEAKS))
    head = "TOA5,Dam,CR1000\nTIMESTAMP,Temperature,Flow\nTS,Deg C,l/s\n,Min,Max\n"
    assert floods(head + rows) == floods(head + rows, "Flow") == (approx([peak / 1000 for peak in PEAKS]), [])
    path = written("Level;Outflow;Remark\nm;l/s;free text\n112;0;a\n117;480;b\n", "rating.csv")
    curve = read_curve(path, WantedColumn(LEVELS, "Level"), WantedColumn(DISCHARGES), TableKeys())
    assert curve.rows[1] == approx((117, 0.48))


def test_a_first_specimen_without_a_result_is_no_row_of_units():
    assert results("Core;Pier;Value\nK1;M2;broken\nK2;M2;38\nK3;M3;41\nK4;M3;39\n", skip_lines=[2]) == []


@pytest.mark.parametrize(
    ("heading", "values", "level", "doubts"),
    [
        ("P1 depth to water [m]", [7.1, 6.7, 6.6, 6.4], 100, ["heading-of-other-reading"]),
        ("P1 (m below collar)", [7.1, 6.7, 6.6, 6.4], None, ["unit-not-recognised", "heading-of-other-reading"]),
        ("P1 pressure [m]", [7.1, 6.7, 6.6, 6.4], None, ["heading-of-other-reading"]),
        ("P1 elevation [m]", [7.1, 6.7, 6.6, 6.4], 2, ["heading-of-other-reading"]),
        ("P1 pressure", [7.1, 6.7, 6.6, 6.4], 100, ["unit-assumed"]),
        ("P1", PRESSURES, 100, ["unit-assumed"]),
        ("P1 [m]", [7.1, 7.3, 7.4, 7.6, 8, 8, 8, 8, 8], 100, ["values-at-a-limit"]),
        ("P1 pressure [m]", PRESSURES, 100, []),
        ("P1 head", PRESSURES, 100, []),
        ("P1", [7.1, 6.7, 6.6, 6.4], 100, []),
    ],
)
def test_a_gauge_may_hold_something_else_than_its_keys_say(heading, values, level, doubts):
    assert piezometer(f"Date,Air,Reservoir,{heading}\n", values, heading, level)[1] == doubts


def test_a_gauge_may_be_named_by_the_number_of_its_column():
    assert piezometer("Date,Air,Reservoir,P1 [m]\n", column="4") == (PRESSURES, [])


def test_gauges_that_share_a_column_are_told_apart():
    rows = "".join(
        f"2021-01-{13 + i},{name},117,{z + i / 10}\n" for i in range(5) for name, z in [("A", 110), ("B", 105)]
    )
    spec = PiezometersSpec(table="gauges.csv", gauges=[{"column": "Value", "distance": 4}])
    found = read_piezometers(written("Date,Gauge,Reservoir,Value\n" + rows, "gauges.csv"), spec)
    assert codes(*found.readings) == ["unlike-groups"]


def cores(heading, **groups):
    rows = [f"{name};{value}\n" for name, values in groups.items() for value in values]
    return f"{heading};Value\n" + "".join(rows)


CONCRETE = [2310, 2390, 2340, 2350, 2280, 2320]


@pytest.mark.parametrize(
    ("text", "keys", "doubts"),
    [
        (cores("Zone", dam=CONCRETE, rock=[2650, 2700, 2670]), {}, ["unlike-groups"]),
        (cores("Zone", dam=CONCRETE, granite=[2650], gneiss=[2700]), {}, ["unlike-groups"]),
        (cores("Material", concrete=CONCRETE, sandstone=[2400]), {}, ["several-kinds"]),
        (cores("Material", old=CONCRETE, new=[2400, 2330]), {"where": {"Material": ["old", "new"]}}, []),
        (cores("Pier", left=CONCRETE, right=[2400, 2395, 2420]), {}, []),
        (cores("Pier", left=[38, 41, 44, 39, 410]), {}, ["value-far-from-median"]),
        (cores("Pier", left=[38, 41, 44, 39, 50, 50, 50, 50]), {}, ["values-at-a-limit"]),
    ],
)
def test_results_of_several_populations_are_doubted(text, keys, doubts):
    assert results(text, **keys) == doubts


def test_groups_of_one_population_are_not_doubted():
    for values in np.random.default_rng(1).normal(2330, 35, (50, 3, 4)).round().tolist():
        assert results(cores("Pier", **dict(zip(["left", "middle", "right"], values, strict=True)))) == []


def series(changes, per_day=1):
    """Three years with a flood from 1 to 5 June. `changes` are the cells of some days of the second year."""
    lines = ["Date;Flow [m3/s]"]
    for day in (datetime.date(2001, 1, 1) + datetime.timedelta(i) for i in range(3 * 365)):
        flood = [60, 200, 300, 220, 70][day.day - 1] + day.year - 2001 if day.month == 6 and day.day < 6 else 20
        cells = changes.get(f"{day:%m-%d}" if day.year == 2002 else None, [flood] * per_day)
        lines += [f"{day} {hour:02}:00;{cell}" for hour, cell in enumerate(cells)]
    return "\n".join(lines)


@pytest.mark.parametrize(
    ("changes", "per_day", "doubts"),
    [
        ({"06-03": [""]}, 1, ["gap-in-flood"]),
        ({"06-03": [0]}, 1, ["gap-in-flood"]),
        ({"06-03": [], "06-04": [], "06-05": []}, 1, ["gap-in-flood"]),
        ({"06-03": [250, "", ""]}, 3, ["gap-in-flood"]),
        ({"06-05": []}, 1, []),
        ({"09-01": [], "09-02": [""]}, 1, []),
        ({"12-31": [400], "02-03": [0]}, 1, []),
        ({"02-03": [6553.5]}, 1, ["value-far-from-median"]),
    ],
)
def test_a_gap_or_a_spike_in_a_series_is_doubted_where_it_sets_the_maximum(changes, per_day, doubts):
    assert floods(series(changes, per_day))[1] == doubts


@pytest.mark.parametrize("date", ["", "-05-23"])
@pytest.mark.parametrize(
    ("peaks", "doubts"),
    [
        ([*PEAKS, 9830], ["value-far-from-median"]),
        ([*PEAKS, 2830], ["value-far-from-median"]),
        ([min(peak, 300) for peak in PEAKS], ["values-at-a-limit"]),
        ([*PEAKS, 399, 800], []),
    ],
)
def test_peaks_are_doubted_alike_with_dates_and_with_years(date, peaks, doubts):
    rows = "".join(f"{1990 + i}{date};{peak}\n" for i, peak in enumerate(peaks))
    assert floods(f"{'Date' if date else 'Year'};Peak [m3/s]\n{rows}") == (peaks, doubts)


def test_a_heading_of_two_levels_names_an_inner_key():
    assert str(column_key("Section / layer", MonolithSpec, {})) == "section.layer"
