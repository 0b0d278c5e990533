"""Each reader of tables follows the same rules. Expected values are the typed ones, times the size of their unit."""

import datetime

import openpyxl
import pytest
from pytest import approx
from support import command, written

from pmcd_ot import InputError
from pmcd_ot.case.comrel.variables import read_variables
from pmcd_ot.catalogue.piezometers import PiezometersSpec, read_piezometers
from pmcd_ot.hazards.annual_maxima import read_flow_record
from pmcd_ot.reading.flows.maxima import FlowKeys
from pmcd_ot.reading.tables.column import read_column

FOOT = 0.3048
GRAVITY = 9.80665
VALUES = [31, 47, 36, 58, 42]


def codes(*readings):
    return [notice.code for reading in readings for notice in reading.notices]


def rows(values=VALUES, first=2001):
    return "".join(f"{first + i};{value}\n" for i, value in enumerate(values))


def results(text, wanted, column=None, unit=None):
    found = read_column(written(text, "results.csv"), column, unit=unit).converted(wanted)
    return found.numbers, codes(found.reading)


def floods(text, column=None, **keys):
    record = read_flow_record(written(text, "flows.csv"), column, FlowKeys(**keys))
    return list(record.maxima), codes(record.reading)


def gauge(text, **keys):
    spec = PiezometersSpec(table="gauges.csv", gauges=[{"column": "P1", "distance": 4, **keys}])
    return read_piezometers(written(text, "gauges.csv"), spec)


def by_results(title, unit, body):
    return results(f"{title}\nYear;Level {unit}\n{body}", "m")


def by_floods(title, unit, body):
    record = read_flow_record(written(f"{title}\nYear;Level {unit}\n{body}", "levels.csv"), of="level")
    return list(record.maxima), codes(record.reading)


def by_gauges(title, unit, body):
    body = body.replace("Year;Level", "Year;P1")
    lines = [f"{line};{'Reservoir [m]' if 'Year' in line else 117}" for line in f"Year;P1 {unit}\n{body}".splitlines()]
    found = gauge("\n".join([title, *lines]))
    return found.gauges[0].tolist(), codes(found.readings[-1])


@pytest.mark.parametrize("reader", [by_results, by_floods, by_gauges])
@pytest.mark.parametrize(
    ("title", "unit", "body", "sizes", "doubts"),
    [
        ("Levels in ft", "", rows(), [FOOT] * 5, []),
        ("", "ft", rows(), [FOOT] * 5, []),
        ("Dimensions in mm, levels in ft", "", rows(), [FOOT] * 5, []),
        ("", "[ft] x 10", rows(), [10 * FOOT] * 5, ["unit-assumed"]),
        ("", "(ft) (x1000)", rows(), [1000 * FOOT] * 5, ["unit-assumed"]),
        ("", "[ft x 10]", rows(), [10 * FOOT] * 5, []),
        ("", "(10-3 m)", rows(), [0.001] * 5, []),
        ("Values x 0.1", "[m]", rows(), [0.1] * 5, ["unit-assumed"]),
        ("Values x 1000", "[1000 ft]", rows(), [1000 * FOOT] * 5, []),
        ("Values in thousands", "[m]", rows(), [1000] * 5, ["unit-assumed"]),
        ("Levels over thousands of years", "[m]", rows(), [1] * 5, []),
        ("Cores x 10", "[m]", rows(), [1] * 5, []),
        ("Samples 100 mm x 100", "[m]", rows(), [1] * 5, []),
        ("", "[m] per gate", rows(), [1] * 5, ["unit-assumed"]),
        ("", "[m] per year", rows(), [1] * 5, []),
        ("", "[ft]", rows(VALUES[:3]) + "Year;Level [m]\n" + rows(VALUES[3:], 2004), [FOOT] * 3 + [1] * 2, []),
    ],
)
def test_every_reader_takes_a_unit_in_the_same_way(reader, title, unit, body, sizes, doubts):
    expected = [size * value for size, value in zip(sizes, VALUES, strict=True)]
    assert reader(title, unit, body) == (approx(expected), doubts)


@pytest.mark.parametrize("reader", [by_results, by_floods])
def test_a_rejected_row_is_doubted(reader):
    assert reader("", "[m];Remark", rows() + "2006;44;rejected\n")[1] == ["row-seems-rejected"]


def test_the_key_unit_settles_a_factor():
    assert results("Year;Strength [MPa] x 10\n" + rows(), "MPa", unit="MPa") == (VALUES, [])


def test_a_step_in_the_brackets_is_not_passed_over():
    assert results("Year;Value (0.1 MPa)\n" + rows(), "MPa") == (VALUES, ["unit-not-recognised"])


@pytest.mark.parametrize("heading", ["Force [kN] per m", "Force [kN]/m", "Force per m [kN]", "Force per m [kN/m]"])
def test_a_length_outside_the_brackets_divides_the_unit(heading):
    assert results(f"Year;{heading}\n" + rows(), "N/m") == (approx([1000 * value for value in VALUES]), [])


@pytest.mark.parametrize("other", ["Drains distance", "Anchors x"])
def test_a_title_about_one_column_converts_no_other(other):
    text = f"Widths in cm\nMonolith;Width;{other}\nA;1200;6\nB;1100;7\n"
    assert results(text, "m", "Width") == ([12, 11], [])
    assert results(text, "m", other) == ([6, 7], ["unit-elsewhere"])


def test_names_of_monoliths_are_no_units():
    assert results("Core;Strength [MPa];Monolith\nK1;38;M2\nK2;45;M3\nK3;39;M2\n", "MPa") == ([38, 45, 39], [])


CORES = "K1;2385\nK2;2410\nK3;2372\nK4;2431\n"


@pytest.mark.parametrize(
    ("text", "doubts"),
    [
        ("Core;Value\nSpecified;2300\n" + CORES, ["row-oddly-labelled"]),
        ("Core;Value\n" + CORES + CORES, ["row-repeated"]),
        ("Pier;Value\nP1;38\nP1;38\nP2;40\nP2;37\nP3;44\n", []),
        (
            "Core;Value;Material\n" + CORES.replace("\n", ";concrete\n") + "K5;2680;rock\nK6;2710;rock\n",
            ["unlike-groups"],
        ),
        ("Core;Value;Age [d]\nK1;20;7\nK2;21;7\nK3;40;91\nK4;42;91\n", ["unlike-groups"]),
    ],
)
def test_rows_that_may_be_no_results_of_the_sample(text, doubts):
    assert results(text, None, "Value")[1] == doubts


def test_a_second_table_is_ended_and_not_merely_deprived_of_its_header():
    text = "Year;Peak flow [m3/s]\n" + rows() + "\nReturn period;Flow [m3/s]\n100;62\n1000;79\n"
    with pytest.raises(InputError) as error:
        floods(text)
    assert error.value.faults[-1].remedies == [{"last_line": 6}]
    assert floods(text, last_line=6) == (VALUES, [])
    assert "second-table" in floods(text, skip_lines=[8])[1]


def daily(year, peak):
    days = (datetime.date(year, 1, 1) + datetime.timedelta(i) for i in range(365))
    return "".join(f"{day};{peak if day.month == 5 else 9}\n" for day in days)


@pytest.mark.parametrize(("line", "doubts"), [("Date;Flow [m3/s]", []), ("# Unit: m3/s", ["units-differ"])])
def test_a_series_may_change_its_unit(line, doubts):
    text = f"Date;Flow [cfs]\n{daily(2001, 1000)}{line}\n{daily(2002, 30)}"
    assert floods(text) == (approx([1000 * FOOT**3, 30]), doubts)


def test_finer_values_in_one_year_leave_the_others_daily():
    finer = "".join(daily(2002, 30).replace(";", f" {hour:02}:00;") for hour in (0, 6, 12, 18))
    for text, is_daily in [(daily(2001, 40) + finer, True), (2 * daily(2001, 40), True), (finer, False)]:
        assert read_flow_record(written("Date;Flow\n" + text, "flows.csv")).of_daily_values is is_daily


@pytest.mark.parametrize(
    ("head", "is_doubted"),
    [
        ("Year;Annual minimum flow", True),
        ("Year;Lowest flow", True),
        ("Year;Qmean", True),
        ("Annual mean discharge\nYear;Flow", True),
        ("Highest daily mean discharge\nYear;Flow", False),
        ("Mean flow 12 m3/s\nYear;Flow", False),
        ("Annual mean and largest discharge\nYear;Peak flow", False),
    ],
)
def test_means_and_minima_are_no_floods(head, is_doubted):
    assert floods(f"{head}\n{rows()}")[1] == (["heading-of-means"] if is_doubted else [])


def test_one_month_of_twelve_is_doubted():
    body = rows(f"{value}" + ";70" * 11 for value in VALUES)
    assert floods("Year;Jan;Feb;Mar;Apr;May;Jun;Jul;Aug;Sep;Oct;Nov;Dec\n" + body, "Jan") == (
        VALUES,
        ["part-of-year-read"],
    )


@pytest.mark.parametrize(
    ("title", "heading", "head"),
    [
        ("Pressures in bar", "P1", 100 / GRAVITY),
        ("Unit: bar", "P1", 100 / GRAVITY),
        ("Levels in m, pressures in kPa", "P1", 1 / GRAVITY),
        ("", "P1 [ft H2O]", FOOT),
    ],
)
def test_a_pressure_becomes_a_head(title, heading, head):
    found = gauge(f"{title}\nDate;Reservoir;{heading}\n2020-01-15;116;1\n2020-02-15;117;2\n", level=100)
    assert found.gauges[0] == approx([head, 2 * head])
    assert found.reservoir.tolist() == [116, 117] and not codes(*found.readings)


@pytest.mark.parametrize("heading", ["Tailwater elevation [m]", "Downstream water level", "TWL"])
def test_the_tailwater_is_found_by_its_words(heading):
    assert gauge(f"Reservoir;{heading};P1\n116;101;108\n117;102;109\n").tailwater.tolist() == [101, 102]


def test_gauges_tell_of_an_unread_tailwater_and_of_rejected_rows():
    found = gauge("Reservoir;Tailwater at the bridge;P1;Remark\n116;101;108;\n117;102;104;rejected\n")
    assert found.tailwater is None
    assert codes(*found.readings) == ["row-seems-rejected", "tailwater-column-not-read"]


@pytest.mark.parametrize(
    "dates", [("2021-03-01", "2020-01-01", "2020-06-01"), ("03/01/2020", "01/01/2020", "02/13/2020")]
)
def test_readings_are_put_in_the_order_of_their_dates(dates):
    found = gauge("Date;Reservoir;P1\n{};117;110\n{};115;108\n{};116;109\n".format(*dates))
    assert found.gauges[0].tolist() == [108, 109, 110]
    assert found.reservoir.tolist() == [115, 116, 117] and found.lines.tolist() == [3, 4, 2]


@pytest.mark.parametrize(("sd", "mean", "doubts"), [("110", 1100, ["number-read-one-way"]), ("0.1", 1.1, [])])
def test_comrel_reads_thousands_as_any_table_does(sd, mean, doubts):
    text = f"Identifier;Distribution;Mean;SD\nR;Normal;1.100;{sd}\nS;Normal;950;95\n"
    found = read_variables(written(text, "variables.csv"))
    assert found.variables["R"]["mean"] == mean
    assert codes(found) == doubts


def test_comrel_tells_of_other_columns_and_sheets(tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["Identifier", "Distribution", "Mean", "SD", "Input"])
    book.active.append(["R", "Lognormal", 5.3, 0.25, "Parameters"])
    book.create_sheet("Correlations").append(["R", "S", 0.8])
    book.create_sheet("Empty")
    book.save(tmp_path / "variables.xlsx")
    assert codes(read_variables(tmp_path / "variables.xlsx")) == ["column-not-known", "sheet-not-read"]


def test_the_command_update_takes_flags():
    table = written("Core;Strength\nK1;38 E\nK2;41\nK3;39\nK4;46\n", "cores.csv")
    assert "4 tests with mean 41." in command("update", "--table", str(table), "--value-flags", "E").out


@pytest.mark.parametrize(
    ("head", "is_daily", "doubts"),
    [
        ("Year;Max daily mean flow", True, []),
        ("År;Högsta dygnsmedelvattenföring", True, []),
        ("Highest daily mean discharge\nYear;Flow", True, []),
        ("Daily and instantaneous flows\nYear;Peak flow", False, []),
        ("År;Årsmedelvattenföring", False, ["heading-of-means"]),
        ("Jahr;Jahresmittel", False, ["heading-of-means"]),
        ("År;Årsmin", False, ["heading-of-means"]),
        ("Year;Spill", False, ["part-of-flow"]),
        ("År;Drivvattenföring", False, ["part-of-flow"]),
        ("Year;Spill and turbines", False, []),
        ("Year;Flow at station", False, []),
    ],
)
def test_a_heading_says_what_the_maxima_are_of(head, is_daily, doubts):
    record = read_flow_record(written(f"{head}\n{rows()}", "flows.csv"))
    assert (record.of_daily_values, codes(record.reading)) == (is_daily, doubts)


def test_ranked_floods_with_their_years_are_no_quantiles():
    body = "2004;58;6.0\n2002;47;3.0\n2005;42;2.0\n2003;36;1.5\n2001;31;1.2\n"
    assert floods(f"Year;Flow;Return period\n{body}", "Flow")[1] == []
