"""Floods against the model code's example, the thesis's dam 2, and hand calculations."""

import math

import numpy as np
import pytest
import yaml
from pytest import approx
from scipy import stats
from support import CASES, FLOOD, SLOPED, assess, command, dam, refusal, written

import pmcd_ot
from pmcd_ot.assessment.dam_records import flood_level
from pmcd_ot.assessment.loading import dam_problems
from pmcd_ot.hazards.flood_notices import model_notices


def flood_of(flood, **water):
    return dam_problems(pmcd_ot.load_case(dam(water=water, flood=FLOOD | flood, situations=[4]))).dam.flood


def weir(head, width, coefficient=0.6):
    return 2 / 3 * coefficient * math.sqrt(2 * 9.81) * width * head**1.5


def test_table_e1():
    flood = command("flood", CASES / "published" / "pmcd-example-dam.yaml", "--json").json["flood"]
    discharges = [1922, 2013, 2105, 2199, 2294, 2410, 2545, 2692, 2849, 3107, 3449, 3849, 4296]
    periods = [558, 752, 1018, 1385, 1892, 2776, 4323, 7009, 11746, 27451, 84691, 315349, 1371320]
    assert [row["discharge"] for row in flood["levels"][:25:2]] == approx(discharges, rel=0.0015)
    assert [row["return_period"] for row in flood["levels"][:25:2]] == approx(periods, rel=0.015)
    assert (flood["design_flood_return_period"], flood["warnings"]) == (approx(7200, rel=0.01), [])


def test_exact_level_in_the_example():
    """An independent implementation gives 3.225 by FORM and 3.298 by sampling."""
    flood = dam_problems(pmcd_ot.load_case(CASES / "published" / "pmcd-example-dam.yaml")).dam.flood
    data = yaml.safe_load((CASES / "published" / "pmcd-example.yaml").read_text(encoding="utf-8"))
    curve = [[rise, flood_level(flood, rise).exceedance] for rise in np.arange(0, 6, 0.01)]
    rise = {"distribution": "tabulated", "exceedance": curve}
    data |= {
        "situations": {"flood": {"occurrence": flood.exceedance(0), "variables": {"flood_rise": rise}}},
        "combinations": {},
    }
    result = assess(data).result("sliding")
    assert flood.exceedance(0) == approx(1.782e-3, rel=1e-3)
    assert (result.beta_form, result.beta, result.beta_annual) == approx((3.225, 3.298, 4.78), abs=0.02)
    assert flood.rise.from_standard(stats.norm.isf(curve[250][1])) == approx(2.5)


def test_thesis_dam_2():
    flood = dam_problems(pmcd_ot.load_case(CASES / "published" / "thesis-dam-2.yaml")).dam.flood
    assert (flood.exceedance(0), flood_level(flood, 0.2).exceedance) == approx((1.985e-2, 0.821), rel=1e-3)


def test_the_level_jumps_where_the_rating_curve_drops():
    gate = {"level": 5, "width": 24, "opening": 4.8, "pressurised_coefficient": 0.4}
    flood = flood_of({"spillways": [gate]})
    assert flood_level(flood, 1.5).discharge == approx(0.4 * 24 * 4.8 * math.sqrt(2 * 9.81 * 6.5))
    assert flood_level(flood, 1.5).discharge < weir(6, 24)
    assert flood.exceedance(1.5) == approx(100 ** (-weir(6, 24) / 400), rel=1e-4)
    rises = flood.rise.from_standard(np.linspace(-3, 4, 2000))
    assert not ((rises > 1.01) & (rises < 2)).any() and rises.max() > 2


def test_simulation_with_certain_gates_equals_the_simplified_procedure():
    simulated = flood_of(
        {
            "power_station": {"discharge": 100, "trip_probability": 1},
            "previous_pool": {"levels": [[10, 1]], "area": 1e6, "duration": 24},
        }
    )
    assert "simulation" in simulated.procedure
    assert simulated.log_exceedance == approx(flood_of({}).log_exceedance)


def test_gates_station_and_pool_against_a_direct_simulation():
    flood = flood_of(
        {
            "spillways": [{"level": 5, "width": 12, "count": 2, "availability": 0.8, "closed_level": 10.2}],
            "power_station": {"discharge": 60, "trip_probability": 0.3},
            "previous_pool": {"levels": [[10, 0.6], [8, 0.4]], "area": 3.6e6, "duration": 40},
        }
    )
    rng, size = np.random.default_rng(0), 1_000_000
    opened = rng.binomial(2, 0.8, size)
    passed = (
        opened * weir(6, 12)
        + (2 - opened) * weir(0.8, 12)
        + 60 * (rng.random(size) > 0.3)
        + 50 * (rng.random(size) < 0.4)
    )
    assert flood.exceedance(1.0) == approx(np.mean(rng.exponential(400 / math.log(100), size) > passed), rel=0.025)


@pytest.mark.parametrize(("of", "location", "scale"), [("discharge", 200, 45), ("level", 9, 0.3)])
def test_annual_maxima_are_fitted(of, location, scale):
    maxima = stats.gumbel_r.ppf((np.arange(400) + 0.5) / 400, location, scale)
    written(
        "År;Värde\n" + "".join(f"{1600 + i};{v:.4f}\n".replace(".", ",") for i, v in enumerate(maxima)), "maxima.csv"
    )
    flood = {key: value for key, value in FLOOD.items() if key != "q100"} | {
        "annual_maxima": {"table": "maxima.csv", "of": of}
    }
    found = dam_problems(pmcd_ot.load_case(dam(flood=flood))).dam.flood.exceedance(0)
    assert found == approx(stats.gumbel_r.sf(weir(5, 24) if of == "discharge" else 10, location, scale), rel=0.03)


def test_tailwater_follows_the_discharge():
    data = dam(
        water={"tailwater_level": 1, "tailwater_rating": [[0, 1], [1000, 5]]},
        flood=FLOOD,
        situations=[1, 4],
        variables={"flood_rise": 1},
    )
    levels = [entry.tailwater_level for entry in pmcd_ot.forces(pmcd_ot.load_case(data))]
    assert levels == approx([1, 1 + 0.004 * weir(5, 24), 1 + 0.004 * weir(6, 24)])


def test_a_design_flood_that_contradicts_q100_is_flagged():
    assert "unsafe" in next(model_notices(flood_of({"design_flood": 1200}))).text
    assert list(model_notices(flood_of({"design_flood": 800}))) == []


def test_bands_are_weighted_by_total_probability_and_fitted_ones_come_near_the_exact_level():
    data = dam({"section": SLOPED}, flood=FLOOD, situations=[4.2], limit_states=["sliding"])
    exact, banded = assess(data).results[0], assess(data | {"flood": FLOOD | {"bands": "fit"}})
    total = banded.result("sliding", 4.2)
    assert list(total.parts) == [result.situation for result in banded.results]
    assert 2.0 in [band.lower for band in banded.flood.bands]
    assert total.occurrence == approx(exact.occurrence)
    assert total.pf * total.occurrence == approx(sum(result.pf * result.occurrence for result in banded.results))
    assert total.beta_annual == approx(exact.beta_annual, abs=0.1)
    assert banded.warnings == []


def test_bands_that_cut_off_the_tail_get_a_warning():
    band = {"lower": 0, "rise": {"distribution": "triangular", "lower": 0, "mode": 0, "upper": 2}}
    assert "higher floods are left out" in command("flood", written(dam(flood=FLOOD | {"bands": [band]}))).out


@pytest.mark.parametrize(
    ("flood", "cause"),
    [
        ({"q100": 400}, "give the spillways"),
        (FLOOD | {"bands": [{"lower": 0, "upper": 1}, {"lower": 2}]}, "where the one before it ends"),
        ({"q100": 400, "spillways": [{"level": 5, "width": 24, "availability": 0.9}]}, "add the crests"),
    ],
)
def test_incomplete_floods_are_refused(flood, cause):
    assert cause in refusal(dam(flood=flood, situations=[4]))
