"""Flow records, written here in the agencies' layouts, give the maxima that were put into them."""

import datetime
import io
import math

import openpyxl
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st
from pytest import approx
from support import written

from pmcd_ot import InputError, limits
from pmcd_ot.hazards.annual_maxima import FlowKeys, read_flow_record

CFS = 0.3048**3
FLOODS = {
    datetime.date(2002, 12, 20): 90.5,
    datetime.date(2003, 5, 14): 412.5,
    datetime.date(2003, 11, 2): 530.5,
    datetime.date(2004, 4, 29): 388.5,
    datetime.date(2005, 6, 1): 461.5,
}
MAXIMA = (530.5, 388.5, 461.5)
DAYS = [datetime.date(2002, 12, 1) + datetime.timedelta(n) for n in range(31 + 365 + 366 + 365)]
SERIES = [(day, FLOODS.get(day, round(30 + 10 * math.sin(n / 9), 1))) for n, day in enumerate(DAYS)]


def read(text, column=None, of="discharge", **keys):
    return read_flow_record(written(text, "flows.txt"), column, FlowKeys(**keys), None, of)


def series(top, form, rows=SERIES):
    return top + "".join(form.format(d=day, q=flow) + "\n" for day, flow in rows)


SMHI = (
    "Stationsnamn;StationsId;Stationens latitud\nÖVRE SJÖN;77;61.2\n\nParameternamn;Enhet\nVattenföring (Dygn);m³/s\n\n"
    "Datum (svensk sommartid);Vattenföring (Dygn);Kvalitet;;\n2002-11-30;20.0;G;;Tidsperiod = 2002-11-30\n"
)
GRDC = (
    "# Title: GRDC STATION DATA FILE\n# missing values are indicated by -999.000\n# GRDC-No.: 6000001\n"
    "# Catchment area (km²): 1593.0\n# Altitude (m ASL): 8.0\n# Unit of measure: m³/s\n#     YYYY-MM-DD - Date\n"
    "# DATA\nYYYY-MM-DD;hh:mm; Value\n2002-11-30;--:--;   -999.000\n"
)
USGS = (
    "# Daily values\n#    68  00060  00003  Discharge, cubic feet per second (Mean)\n"
    "agency_cd\tsite_no\tdatetime\t67_00010_00003\t68_00060_00003\t68_00060_00003_cd\n5s\t15s\t20d\t14n\t14n\t10s\n"
    "USGS\t01000001\t2002-11-30\t4.5\tIce\tP\n"
)
USGS_ROW = "USGS\t01000001\t{d}\t7.5\t{q}\tA"
NRFA = "file,timestamp,2020-01-01T10:00:00\nstation,id,9001\ndataType,units,m3/s\ndata,first,2002-12-01\n"


@pytest.mark.parametrize(
    ("top", "form", "scale"),
    [
        (SMHI, "{d};{q};G", 1),
        (GRDC, "{d};--:--;{q:11.3f}", 1),
        (USGS, USGS_ROW, CFS),
        (NRFA, "{d},{q:.3f},", 1),
        ("", "{d},{q}", 1),
        ("Date,Flow (cfs)\n", "{d:%m/%d/%Y},{q}", CFS),
        ("Date,Flow\n", "{d:%d/%m/%y},{q}", 1),
        ("Date,Flow\n", "{d:%d-%b-%y},{q}", 1),
        ("Date,Flow\n", '"{d:%b %d, %Y}",{q}', 1),
        ("Datum;Abfluss\n", "{d:%d.%m.%Y} 00:00;{q}", 1),
        ("time,q\n", "{d}T00:00:00+01:00,{q}", 1),
        ("Year,Month,Day,Q\n", "{d.year},{d.month},{d.day},{q}", 1),
        ("", "{d.year} {d.month} {d.day} {q}", 1),
        ("Year,DOY,Q\n", "{d.year},{d:%j},{q}", 1),
        ("Date,Stage (m),Discharge (l/s),Temperature\n", "{d:%Y%m%d},1.5,{q},4.5", 0.001),
        ("Station,Date,Flow\n", "2231,{d},{q}", 1),
        ("", "{d:%Y%m%d}/1200   {q}", 1),
        ("date flow\n", "{d} 06:00 {q}", 1),
        ("Date,Time,Flow\n", "{d},00:00,5.5\n{d},12:00,{q}", 1),
        ("Date,Hour,Flow\n", "{d},0,5.5\n{d},12,{q}", 1),
    ],
    ids=lambda value: str(value)[:16],
)
def test_a_series_gives_the_maxima_of_its_whole_years(top, form, scale):
    record = read(series(top, form).encode("latin-1"))
    assert record.maxima == approx([scale * flow for flow in MAXIMA]) and record.years == (2003, 2004, 2005)
    assert [(item.year, item.largest) for item in record.years_left_out] == [(2002, approx(90.5 * scale))]
    assert record.of_daily_values == ("\n" not in form) and not record.reading.doubts


def test_a_workbook_with_dates_or_with_their_serial_numbers():
    for cell in (lambda day: day, lambda day: (day - datetime.date(1899, 12, 30)).days):
        book, stream = openpyxl.Workbook(), io.BytesIO()
        for row in [("Date", "Flow"), *((cell(day), flow) for day, flow in reversed(SERIES))]:
            book.active.append(row)
        book.save(stream)
        assert read(stream.getvalue()).maxima == MAXIMA


@pytest.mark.parametrize("month", [10, "October", "okt"])
def test_water_years(month):
    record = read(series("", "{d},{q}"), year_starts=month)
    assert (record.maxima, record.years) == ((530.5, 461.5), (2003, 2004))
    assert "2002/03 (304 days)" in record.reading.notes[1]


def test_a_year_needs_95_per_cent_of_its_days():
    def without(count):
        gone = DAYS[31 : 31 + count]
        return series("Date,Flow\n", "{d},{q}", [(day, -999 if day in gone else flow) for day, flow in SERIES])

    assert read(without(18)).maxima == MAXIMA  # 347 of 365 days
    record = read(without(19))
    assert (
        record.maxima == MAXIMA[1:]
        and "A large flood is lost with the incomplete year 2003" in record.reading.doubts[0]
    )
    assert [(item.line, item.last_line) for item in record.reading.left_out] == [(33, 51)]
    assert read(without(19), coverage=0.9).maxima == MAXIMA


PEAKS = [("2001-03-22", 3640), ("2002-02-23", 6990), ("2002-12-12", 5790), ("2004-00-00", 5210)]


def test_usgs_peaks_are_taken_as_they_are():
    top = "# Peaks\nagency_cd\tsite_no\tpeak_dt\tpeak_tm\tpeak_va\tpeak_cd\tgage_ht\n5s\t15s\t10d\t6s\t8s\t33s\t8s\n"
    text = series(top + "USGS\t0100\t1889-06-01\t\t\t7\t25.0\n", "USGS\t0100\t{d}\t\t{q}\t5,6\t11.5", PEAKS)
    record = read(text)
    assert record.maxima == approx([CFS * flow for _, flow in PEAKS]) and not record.of_daily_values
    assert "historic" in record.reading.doubts[0]
    assert read(text, of="level").maxima == approx([25 * 0.3048, *[11.5 * 0.3048] * 4])


@pytest.mark.parametrize(
    "dates",
    [
        ("12 Jan 1980", "03 Feb 1981", "01 Nov 1981"),
        ("1980-01-12 09:00:00Z", "1981-10-01 08:45:00Z", "1981-11-01 12:00:00Z"),
    ],
)
def test_nrfa_rejects_water_years(dates):
    top = "[STATION NUMBER]\n9001\n[END]\n[AM Details]\nYear Type,Water Year,Oct\n[END]\n"
    top += "[AM Rejected]\n1980,1980\n[END]\n"
    text = (
        series(top + "[AM Values]\n", "{d},  {q:.3f},   .970", zip(dates, (34.125, 29.25, 40.5), strict=True))
        + "[END]\n"
    )
    record = read(text)
    assert record.maxima == (34.125, 40.5) and not record.reading.doubts
    assert [(item.line, item.reason) for item in record.reading.left_out] == [(12, "NRFA rejects this year")]


@pytest.mark.parametrize(
    ("text", "maxima", "doubt"),
    [
        ("Date,Q\n2001-03-22,36\n2002-02-23,69\n2002-12-12,57\n2004-05-01,52\n", (36, 69, 57, 52), None),
        ("Date,Q\n03/04/2001,36\n02/03/2002,69\n05/04/2003,57\nSource: owner,\n", (36, 69, 57), None),
        ("Date,Q\nspring 1916,88\n2001-03-22,36\n2002-02-23,69\n2003-04-12,57\n", (88, 36, 69, 57), None),
        ("Water year;Q\n2000/01;36\n2001/02;69\n2002/03;57\nMean;54\n", (36, 69, 57), None),
        ("Year;Q\n2000-01;36\n2001-02;69\n2002-03;57\n", (36, 69, 57), None),
        (
            "Year;Date;Q;Stage [m]\n2001;2001-05-02;36;1,2\n2002;2002-04-30;69;1,9\n2003;2003-05-11;57;1,6\n",
            (36, 69, 57),
            None,
        ),
        ("Year;Month;Q\n2001;May;36\n2002;May/June;69\n2003;April;57\n", (36, 69, 57), None),
        ("Site;Q\nForsen;36\nForsen;69\nForsen;57\nSource: owner\n", (36, 69, 57), None),
        ("Year;Mean flow\n2001;36\n2002;69\n2003;57\n", (36, 69, 57), "names means"),
        ("Year;Flow;Stage\n2001;;3.6\n2002;;6.9\n2003;;5.7\n", (3.6, 6.9, 5.7), "heading says otherwise"),
        ("Year;Q\n2001;36\n2002;-1\n2003;57\n2004;52\n", (36, 57, 52), None),
        ("Year;Q\n2001;1950\n2002;2010\n2003;1890\n", (1950, 2010, 1890), None),
        ("Year;Q\n2001;36\n2001;40\n2001;12\n2002;69\n2002;50\n2003;57\n", (40, 69, 57), "only the largest"),
        (
            "Date,Q\n2001-03-02,36\n2001-03-19,40\n2001-10-02,33\n2002-05-09,69\n2002-05-20,50\n",
            (40, 69),
            "only the largest",
        ),
        ("Site;Year;Q\nold;2001;36\nold;2002;69\nnew;2003;57\nnew;2004;52\n", (36, 69, 57, 52), "follow each other"),
    ],
)
def test_lists_of_peaks(text, maxima, doubt):
    record = read(text)
    assert record.maxima == maxima
    assert doubt in record.reading.doubts[0] if doubt else not record.reading.doubts


@pytest.mark.parametrize("title", ["Station", "ID", "Kod"])
@pytest.mark.parametrize("names", [("0712", "0713"), ("Alva", "Bera")])
def test_a_table_of_several_stations_asks_which(title, names):
    rows = [f"{name},{2001 + n},{100 * k + 7 * n % 5}\n" for k, name in enumerate(names, 1) for n in range(4)]
    text, column = f"{title},Year,Peak\n" + "".join(rows), "Peak" if title == "Kod" else None
    with pytest.raises(InputError, match=f"2 stations .{names[0]}, {names[1]}.. Choose one with the key `station`"):
        read(text, column)
    assert read(text, column, station=names[1].lstrip("0")).maxima == (200, 202, 204, 201)
    with pytest.raises(InputError, match="there is no station 'Cora'"):
        read(text, column, station="Cora")


def test_a_usgs_file_of_two_sites():
    second = series(USGS, USGS_ROW, [(day, 2 * flow) for day, flow in SERIES]).replace("01000001", "01000002")
    text = series(USGS, USGS_ROW) + second.replace("68_", "91_")
    with pytest.raises(InputError, match=r"01000001, 01000002\. Choose one with the key `station`"):
        read(text)
    assert read(text, station="01000002").maxima == approx([2 * CFS * flow for flow in MAXIMA])


@pytest.mark.parametrize(
    ("text", "cause"),
    [
        (series("Flow\n", "{q}"), "look like a series"),
        (series("Year,Flow\n", "{d.year},{q}", SERIES + SERIES), "look like a series"),
        (series("Date,Flow\n", "{d},{q}", SERIES[::7]), "7 days apart"),
        (series("Date,Flow\n", "{d:%Y-%m},{q}", [row for row in SERIES if row[0].day == 1]), "31 days apart"),
        (series("Date,Flow\n", "{d},{q}", SERIES[:200]), "no year has 95 % of its days"),
        (series("Date,Flow\n", "{d:%d/%m/%Y},{q}", SERIES[:12]), "give date_order"),
        (series("Date,Flow\n", "{d},{q}\n{d},{q}5"), "repeat the time"),
        (series("Date,Flow\n", "{d},{q}").replace("2003-02-28", "2003-02-30"), "line 91, Date: there is no day"),
        (series("Date,Flow\n", "{d},{q}").replace("2003-02-28", "2003-"), "line 91, Date: .* is not a date"),
        (series("Date,Level (m)\n", "{d},{q}"), "give `of: level`"),
        (series("Date,Inflow,Outflow\n", "{d},{q},{q}"), r"\(Inflow, Outflow\); name the one"),
        ("Year;Peak;Mean flow\n2001;36;4\n2002;69;7\n2003;57;5\n", "name the one"),
        (series(USGS.replace("_00060", "_00095"), USGS_ROW), "no column has the code 00060"),
        ("Year;Q\n2001;36\n2002;-1\n2003;-2\n2004;52\n", "under the key missing"),
    ],
    ids=lambda value: value[:24],
)
def test_what_is_not_annual_maxima_is_refused(text, cause):
    with pytest.raises(InputError, match=cause):
        read(text)


@pytest.mark.parametrize("limit", ["TABLE_BYTES", "TABLE_ROWS", "TABLE_CELLS", "ANNUAL_MAXIMA"])
def test_limits(limit, monkeypatch):
    monkeypatch.setattr(limits, limit, 2)
    with pytest.raises(InputError, match="the limit of"):
        read(series("Date,Flow\n", "{d},{q}"))


@settings(max_examples=25)
@given(
    floods=st.dictionaries(st.sampled_from(DAYS), st.integers(100, 8000), min_size=1, max_size=6),
    gap=st.tuples(st.integers(0, len(DAYS)), st.integers(0, 40), st.sampled_from(["", "-999", "NA", None])),
    month=st.integers(1, 12),
    date=st.sampled_from(["%Y-%m-%d", "%d.%m.%Y", "%m/%d/%Y", "%d/%m/%Y %H:%M", "%Y%m%d", "%d %b %Y"]),
    dialect=st.sampled_from([",.", ";,", ";.", "\t,", "|."]),
    backwards=st.booleans(),
)
def test_a_random_series_in_a_random_dialect_reads_back(floods, gap, month, date, dialect, backwards):
    gone, lines, years = set(DAYS[gap[0] : gap[0] + gap[1]]), [], {}
    for day in DAYS:
        flow = floods.get(day, 20) + 0.25
        if day not in gone:
            years.setdefault(day.year - (day.month < month), []).append(flow)
        if day not in gone or gap[2] is not None:
            lines.append(
                day.strftime(date) + dialect[0] + (gap[2] if day in gone else str(flow).replace(".", dialect[1]))
            )
    length = {year: (datetime.date(year + 1, month, 1) - datetime.date(year, month, 1)).days for year in years}
    record = read("\n".join([f"Date{dialect[0]}Q", *lines[:: -1 if backwards else 1]]), year_starts=month)
    expected = {year: max(flows) for year, flows in years.items() if len(flows) >= 0.95 * length[year]}
    assert dict(zip(record.years, record.maxima, strict=True)) == expected


@pytest.mark.parametrize("title", ["ID", "Vattendragets beteckning"])
def test_stations_whose_peaks_fall_on_different_days_are_not_pooled(title):
    rows = [
        f"{name},{1990 + n}-0{k}-1{n},{100 * k + n}.5\n" for k, name in enumerate(["Alva", "Bera"], 1) for n in range(4)
    ]
    with pytest.raises(InputError, match="2 stations"):
        read(f"{title},Date,Q\n" + "".join(rows))
    assert read(f"{title},Date,Q\n" + "".join(rows), station="bera").maxima == (200.5, 201.5, 202.5, 203.5)


def test_an_index_a_constant_and_a_repeated_code_are_no_flows():
    rows = [f"{n},4,{day},{9999 if n % 200 == 7 else 10 * flow}\n" for n, (day, flow) in enumerate(SERIES)]
    assert read(",Param,Date,Value\n" + "".join(rows)).maxima == approx([10 * flow for flow in MAXIMA])


def test_floods_by_return_period_are_refused():
    with pytest.raises(InputError, match="quantiles"):
        read("Return period;Q\n10;300\n100;450\n1000;700\n", "Q")


def test_a_column_of_units_and_zeros_that_hide_a_flood():
    rows = [(day, 0 if (day.year, day.month) == (2004, 4) else flow) for day, flow in SERIES]
    record = read(series("time,value,unit_of_measure\n", "{d},{q},ft^3/s", rows))
    assert record.maxima == approx([CFS * 530.5, CFS * 40, CFS * 461.5]) and "the year 2004" in record.reading.doubts[0]
