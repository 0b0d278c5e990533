"""Every command gives the same annual β of one case. For formulas, they are held to a quadrature too."""

import numpy as np
import pytest
from scipy.special import ndtr, ndtri
from support import FLOOD, dam, formula_case, normal

import pmcd_ot

SAMPLES = 8000
# About four standard errors of β at this sample size.
TOLERANCE = 0.05
LOSS = {"money": {"failure": 1000}}


def of_a_life(case, system, change):
    """The annual β of the whole structure by `lifetime`, `risk` and `measures`."""
    (life,) = pmcd_ot.lifetime(case, 1, system=system, samples=SAMPLES).lifetimes
    (risk,) = pmcd_ot.risk(case, samples=SAMPLES).risks
    study = {"format": 1, "years": 1, "discount_rate": 0, "measures": [{"name": "m", "inputs": change}]}
    baseline = pmcd_ot.measures(study, case=case, samples=SAMPLES).alternatives[0]
    betas = [life.years[0].beta_annual, -ndtri(risk.pf), baseline.beta_system, -ndtri(baseline.risk / 1000)]
    return betas, baseline


def random_formulas(rng):
    """Two modes under one load, in situations that exclude each other. Returns the case and its Pf by quadrature."""
    weights = rng.dirichlet([1, 4, 20])
    loads = np.sort(rng.uniform(60, 130, 3))[::-1]
    strengths = rng.uniform(170, 200, 2)
    names = ["rare", "odd", "usual"]
    situations = {name: {"variables": {"S": {"mean": load}}} for name, load in zip(names, loads, strict=True)}
    combination = dict(zip(names, weights, strict=True))
    if rng.random() < 0.5:  # the probabilities may stand in either place
        for name in names:
            situations[name]["occurrence"] = combination[name]
        combination = names
    data = formula_case(
        {
            "a": "A - S",
            "b": {"formula": "B - S", "target": rng.choice([3.0, 4.0])},
            "cracks": {"formula": "110 - S", "target": 0.5},
        },
        {"A": normal(strengths[0], 15), "B": normal(strengths[1], 20), "S": normal(100, 12) | {"renewed": "yearly"}},
        target=3.0,
        situations=situations,
        combinations={"year": combination},
        systems={"s": {"series": ["a", "b"]}},
        consequences=LOSS,
    )
    scores, shares = np.polynomial.hermite_e.hermegauss(60)
    load = loads[:, None] + 12 * scores
    failing = 1 - ndtr((strengths[0] - load) / 15) * ndtr((strengths[1] - load) / 20)
    return data, weights @ failing @ shares / shares.sum()


@pytest.mark.parametrize("seed", [0, *(pytest.param(seed, marks=pytest.mark.soak) for seed in range(1, 8))])
def test_all_commands_agree_on_random_formulas(seed):
    data, pf = random_formulas(np.random.default_rng(seed))
    case = pmcd_ot.load_case(data)
    assessment = pmcd_ot.assess(case)
    (point,) = [
        row for row in pmcd_ot.sweep(case, {"A.sd": [15]}, system="s", method="auto").rows if row.situation == "year"
    ]
    betas, baseline = of_a_life(case, "s", {"A.sd": 10})
    assert [assessment.annual[0].beta, point.beta_annual, *betas] == pytest.approx([-ndtri(pf)] * 6, abs=TOLERANCE)
    assert baseline.beta == pytest.approx(assessment.governing.beta_annual, abs=1e-9)


def random_dam(rng):
    """Two monoliths in the floods of situation 4, whose parts exclude each other."""
    monoliths = [
        {"section": [[0, 0], [base, 0], [2, 12], [0, 12]], "contact": "blasted"} for base in rng.uniform(8, 9.5, 2)
    ]
    monoliths[1]["variables"] = {"uplift_force_factor": {"mean": rng.uniform(0.95, 1.05)}}
    random = dict.fromkeys(["concrete_unit_weight", "uplift_force_factor", "uplift_moment_factor"])
    flood = FLOOD | {"q100": rng.uniform(450, 600)}
    return dam(variables=random, monoliths=monoliths, flood=flood, situations=[4], consequences=LOSS)


@pytest.mark.soak
@pytest.mark.parametrize("seed", range(3))
def test_all_commands_agree_on_random_dams(seed):
    case = pmcd_ot.load_case(random_dam(np.random.default_rng(seed)))
    assessment = pmcd_ot.assess(case)
    rows = pmcd_ot.sweep(case, {"retention_level": [10]}, system="whole dam", method="auto").rows
    betas, baseline = of_a_life(case, "whole dam", {"retention_level": 9.5})
    expected = assessment.annual[-1].beta
    assert [rows[-1].beta_annual, *betas] == pytest.approx([expected] * 5, abs=TOLERANCE)
    assert baseline.beta == pytest.approx(assessment.governing.beta_annual, abs=1e-9)
