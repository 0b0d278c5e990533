"""Flow records, fits and tables of return periods, through the case file and the commands."""

import datetime
import math
from pathlib import Path

import numpy as np
import openpyxl
import pytest
from pytest import approx
from scipy import stats
from support import FLOOD, assess, command, dam, refusal, written

import pmcd_ot
from pmcd_ot.report import plots

MAXIMA = stats.gumbel_r(200, 40).isf((np.arange(12) + 0.5) / 12).round(1).tolist()
OUTLETS = {key: value for key, value in FLOOD.items() if key != "q100"}
# What the spillway, 24 m wide, passes under 5 m of water.
CAPACITY = 2 / 3 * 0.6 * math.sqrt(2 * 9.81) * 24 * 5**1.5


def case(**flood):
    return written(dam(flood=OUTLETS | flood, situations=[4], limit_states=["sliding"]))


def flood_of(**flood):
    return command("flood", case(**flood), "--json").json["flood"]


def daily_file():
    days = [datetime.date(2001, 1, 1) + datetime.timedelta(n) for n in range(12 * 365 + 40)]
    flows = [MAXIMA[day.year - 2001] if (day.month, day.day) == (5, 17) else 30 for day in days]
    rows = "".join(f"{day};{1000 * flow:.0f}\n" for day, flow in zip(days, flows, strict=True))
    return str(written("Date;Flow [l/s]\n" + rows, "daily.csv"))


def test_a_daily_series_gives_the_result_of_its_maxima_and_is_shown_back():
    expected = assess(case(annual_maxima={"values": MAXIMA}), method="form")
    path = case(annual_maxima={"table": daily_file()}, design_flood=600)
    outcome = command("run", path, "--method", "form", "-o", "r.json", "-o", "r.xlsx", "--report", "r.html")
    found = pmcd_ot.load_results("r.json")
    assert [r.beta_annual for r in found.results] == approx([r.beta_annual for r in expected.results])
    record = found.flood.record
    assert (record.years, record.mean, record.largest) == approx((12, np.mean(MAXIMA), max(MAXIMA)))
    page, book = Path("r.html").read_text(encoding="utf-8"), openpyxl.load_workbook("r.xlsx")
    for shown in (outcome.out, page, str(list(book["read from files"].values))):
        assert all(text in shown for text in ("Flow [l/s]", "4420 values", "converted to m³/s", "2013 (37 days)"))
    assert "daily means understate" in outcome.out and "90 % confidence band" in page
    lines = {line.get_label(): line for line in plots.plot_flood_frequency(found).axes[0].lines}
    assert sorted(lines["12 annual maxima"].get_ydata()) == approx(sorted(MAXIMA))
    # Gringorten gives the largest of 12 the probability 0.56 / 12.12.
    assert lines["12 annual maxima"].get_xdata()[0] == approx(-math.log(-math.log(1 - 0.56 / 12.12)))
    assert lines["design flood, 600 m³/s"].get_ydata()[0] == 600


def test_a_peak_factor_raises_the_floods_but_not_the_record():
    found = flood_of(annual_maxima={"table": daily_file(), "peak_factor": 1.2})
    law = stats.gumbel_r(*stats.gumbel_r.fit(1.2 * np.array(MAXIMA)))
    assert found["probability"] == approx(law.sf(CAPACITY), rel=1e-3)
    assert found["record"]["largest"] == approx(max(MAXIMA)) and "understate" not in str(found["warnings"])


def test_the_predictive_distribution_reaches_the_water_level():
    found, logs = (
        flood_of(annual_maxima={"values": MAXIMA, "distribution": "lognormal", "predictive": True}),
        np.log(MAXIMA),
    )
    score = (math.log(CAPACITY) - logs.mean()) / (logs.std(ddof=1) * math.sqrt(1 + 1 / 12))
    assert found["probability"] == approx(stats.t.sf(score, 11), rel=0.02)


@pytest.mark.parametrize("family", ["GEV", "log-Pearson III"])
def test_the_uncertainty_of_a_fit_lowers_beta(family):
    maxima = {"values": MAXIMA, "distribution": family}
    plain, predicted = (assess(case(annual_maxima=maxima | {"predictive": flag}), method="form") for flag in (0, 1))
    assert predicted.result("sliding", 4).beta_annual < plain.result("sliding", 4).beta_annual - 0.2
    assert "uncertainty of its fit" in str(predicted.departures)


def test_a_bounded_fit_is_told():
    found = flood_of(annual_maxima={"values": np.linspace(300, 500, 12).tolist(), "distribution": "gev"})
    assert "allows nothing above" in str(found["warnings"])


def test_quantiles():
    found = flood_of(quantiles=[[10, 300], [100, 450], [1000, 700]])
    assert found["probability"] == approx(10 ** -(2 + (CAPACITY - 450) / 250), rel=1e-3)
    assert "each tenfold period adds 250 m³/s" in found["procedure"] and "950 m³/s" in found["warnings"][0]
    assert "must rise" in refusal(case(quantiles=[[10, 300], [100, 250]]))
    assert "quantiles" in refusal(case(quantiles=[[10, 300], [100, 450]], q100=400))


def test_the_keys_of_a_table_cannot_be_swept():
    outcome = command("sweep", case(annual_maxima={"table": daily_file()}), "--vary", "coverage=0.5,0.6")
    assert outcome.status != 0 and "cannot be varied" in outcome.out + outcome.err


def test_a_fit_that_passes_the_design_floods_check_is_not_rejected_for_its_uncertainty():
    design = float(stats.gumbel_r(*stats.gumbel_r.fit(MAXIMA)).isf(1e-4))
    found = flood_of(annual_maxima={"values": MAXIMA, "predictive": True}, design_flood=design)
    assert found["design_flood_return_period"] < 5000 and "II:3.2.1" not in str(found["warnings"])
