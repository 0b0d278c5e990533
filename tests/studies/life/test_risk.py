"""Risk against the verification cases of USACE's RMC-TotalRisk, and against quadrature over the load."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr
from support import formula_case, normal

import pmcd_ot

CAPACITIES = [(140, 30), (160, 10), (150, 20), (130, 35), (160, 15)]
FACTORS = [5, 3, 10, 2, 8]
POINTS = [(60, 0), (100, 1), (140, 10), (200, 100), (250, 150)]
SCORES = np.linspace(-9, 11, 20001)
WEIGHTS = stats.norm.pdf(SCORES) / stats.norm.pdf(SCORES).sum()
SPREAD = np.sqrt(np.log(1 + (20 / 85) ** 2))
STAGES = 85 * np.exp(SPREAD * SCORES - SPREAD**2 / 2)
LOSSES = np.interp(STAGES, *np.transpose(POINTS))


def total_risk(modes, stronger=0, **keys):
    variables = {f"c{i}": normal(mean + stronger, sd) for i, (mean, sd) in enumerate(CAPACITIES[:modes])}
    loss = {"unit": "M$", "no_failure": "base", "failure": {f"m{i}": f"{FACTORS[i]} * base" for i in range(modes)}}
    data = formula_case(
        {f"m{i}": f"c{i} - stage" for i in range(modes)},
        variables | {"stage": {"distribution": "lognormal", "mean": 85, "sd": 20}},
        definitions={"base": f"interpolate(stage, {', '.join(map(str, np.ravel(POINTS)))})"},
        consequences={"damage": loss | keys},
    )
    return pmcd_ot.risk(pmcd_ot.load_case(data), samples=300_000).risks[0]


def worst_modes(modes, stronger=0):
    """For each mode, the probability at each stage that it is the worst that fails."""
    none, found = 1.0, {}
    for index in sorted(range(modes), key=lambda index: -FACTORS[index]):
        fails = ndtr((STAGES - CAPACITIES[index][0] - stronger) / CAPACITIES[index][1])
        found[index], none = none * fails, none * (1 - fails)
    return found


def test_two_modes_as_published():
    risk = total_risk(2)
    assert (risk.pf, risk.background, risk.excess) == approx((0.0669, 1.428, 1.784), rel=0.015)


@pytest.mark.parametrize("stronger", [0, 140])
def test_five_modes_with_their_shares_and_curve(stronger):
    risk, worst = total_risk(5, stronger, lines={"limit": [[100, 1e-3], [1000, 1e-5]]}), worst_modes(5, stronger)
    pf = WEIGHTS @ sum(worst.values())
    excesses = {f"m{i}": WEIGHTS @ (p * (FACTORS[i] - 1) * LOSSES) for i, p in worst.items()}
    assert pf == (approx(0.1817, abs=1e-4) if not stronger else approx(1e-5, abs=2e-5))
    assert (risk.pf, risk.excess) == approx((pf, sum(excesses.values())), rel=0.015)
    shares = {share.name: share.excess for share in risk.shares if share.of == "limit_state"}
    assert shares == approx({name: part / sum(excesses.values()) for name, part in excesses.items()}, abs=0.01)

    def exceedance(loss):
        return WEIGHTS @ sum(p * (FACTORS[i] * LOSSES >= loss) for i, p in worst.items())

    losses, probabilities = np.transpose(risk.curve)
    assert probabilities[0] == approx(risk.pf) and np.trapezoid(probabilities, losses) == approx(
        risk.failure_loss, rel=0.01
    )
    # The curve falls in steps, and no sampled loss need lie near 900: each loss has the probability of the next point.
    found = probabilities[np.searchsorted(losses, [30, 400, 900])]
    assert found == approx([exceedance(n) for n in (30, 400, 900)], rel=0.06)
    ratio = max(exceedance(loss) / (10 / loss**2) for loss in np.geomspace(100, 1000, 60))
    assert (risk.lines[0].ratio, risk.lines[0].exceeded) == (approx(ratio, rel=0.08), ratio > 1)


def risks(consequences, states=None, variables=None, **keys):
    variables = variables or {"x": normal(0, 1), "y": normal(0, 1)}
    data = formula_case(states or {"g": "4.75 - x"}, variables, consequences=consequences, **keys)
    return pmcd_ot.risk(pmcd_ot.load_case(data), samples=200_000)


def test_modes_that_fail_together_are_not_added():
    (risk,) = risks({"c": {"failure": {"a": 10, "b": 30}, "no_failure": 2}}, {"a": "4.75 - x", "b": "5 - x"}).risks
    assert (risk.pf, risk.background) == approx((ndtr(-4.75), 2), rel=0.015)
    assert risk.excess == approx(8 * ndtr(-4.75) + 20 * ndtr(-5), rel=0.015)
    assert np.array(risk.curve) == approx(np.array([(0, risk.pf), (10, risk.pf), (30, ndtr(-5))]), rel=0.02)


def test_losses_that_lie_far_out_in_a_tail():
    """E[exp(2y)] = exp(2), and E[max(x - 5, 0)] = φ(5) - 5 Φ(-5)."""
    (risk,) = risks({"c": {"failure": "exp(2 * y) + max(x - 5, 0)", "no_failure": "max(x - 5, 0)"}}).risks
    assert risk.excess == approx(ndtr(-4.75) * np.exp(2), rel=0.02)
    assert risk.background == approx(stats.norm.pdf(5) - 5 * ndtr(-5), rel=0.02)


def test_situations_are_weighted_and_the_worst_of_a_year_is_its_background():
    situations = {"usual": {}, "flood": {"occurrence": 0.01, "definitions": {"load": 2}}}
    consequences = {"c": {"failure": "100 * load", "no_failure": "load"}}
    (risk,) = risks(consequences, {"g": "5 - load - x"}, definitions={"load": 1}, situations=situations).risks
    # When both situations bring failure in one year, either may come first.
    both, flood_alone = 0.01 * ndtr(-4), 0.01 * (ndtr(-3) - ndtr(-4))
    usual, flood = 99 * (ndtr(-4) - both / 2), 198 * (flood_alone + both / 2)
    assert (risk.pf, risk.excess) == approx((ndtr(-4) + flood_alone, usual + flood), rel=0.015)
    assert risk.background == approx(0.99 * 1 + 0.01 * 2, rel=0.003)
    assert next(s.excess for s in risk.shares if s.name == "flood") == approx(flood / (usual + flood), abs=0.01)


def test_a_parallel_system_fails_only_when_all_its_members_do():
    found = risks({"c": {"failure": 7}}, {"a": "2 - x", "b": "2.5 - y"}, systems={"both": {"parallel": ["a", "b"]}})
    assert found.risks[0].excess == approx(7 * ndtr(-2) * ndtr(-2.5), rel=0.02)


def test_serviceability_costs_nothing_and_that_is_said():
    states = {"g": "4.75 - x", "crack": {"formula": "1 - y", "target": 1.3}}
    found = risks({"c": {"failure": 7}}, states, target=4.8)
    assert found.risks[0].pf == approx(ndtr(-4.75), rel=0.015)
    assert "c: no loss is counted for crack." in found.warnings


def test_risk_given_a_load_that_was_carried():
    variables, survival = {"x": normal(0, 1), "S": 4}, {"loads": {"variables": {"S": 3.5}}}
    (risk,) = risks({"c": {"failure": 1}}, {"g": "5 + x - S"}, variables, survival=survival).risks
    assert risk.pf == approx((ndtr(-1) - ndtr(-1.5)) / ndtr(1.5), rel=0.02)


def test_an_undefined_loss_is_no_result():
    found = risks({"c": {"failure": "sqrt(y)"}})
    assert (found.established, found.risks[0].status, found.risks[0].excess) == (False, "a loss is not a number", None)


@pytest.mark.parametrize(
    ("consequences", "words"),
    [
        ({}, "the case has none"),
        ({"c": {"failure": {"h": 1}}}, "consequences.c.failure.h: there is no limit state 'h'"),
        ({"c": {"failure": "2 * z"}}, "consequences.c.failure: a loss cannot depend on 'z'"),
        ({"c": {"failure": {"g": "2 *"}}}, "g: the formula ends"),
        ({"c": {"failure": 1, "lines": {"l": [[1, 1e-3], [10, 2]]}}}, "at most 1"),
    ],
)
def test_bad_input_is_refused(consequences, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        risks(consequences)


def test_a_line_beyond_the_reach_of_the_sample_is_not_called_met():
    """A loss of exp(9) has a probability of 1e-6 Φ(-9) = 1e-25, which exceeds the line but is never sampled."""
    lines = {"far": [[1, 1e-3], [np.exp(8.9), 1e-3], [np.exp(9), 1e-30]], "near": [[1, 1e-3], [1e6, 1e-4]]}
    (risk,) = risks({"c": {"failure": "exp(y)", "lines": lines}}).risks
    assert risk.lines[0].exceeded is not False and risk.lines[1].exceeded is False


def test_a_combination_that_is_passed_over_is_named():
    combinations = {"y": {"a": 0.9, "b": 0.1}, "z": {"a": 0.5, "b": 0.5}}
    found = risks({"c": {"failure": 1}}, situations={"a": {}, "b": {}}, combinations=combinations)
    passed_over = [notice.values for notice in found.notices if notice.code.startswith("combination-")]
    assert passed_over == [{"name": "z", "others": "y"}]


def test_a_line_that_ends_before_the_curve_is_warned_of():
    lines = {"short": [[1, 0.9], [100, 0.8]], "long": [[1, 0.9], [1e4, 0.8]]}
    (risk,) = risks({"c": {"failure": 2000, "lines": lines}}).risks
    assert [notice.values["line"] for notice in risk.notices if notice.code == "curve-beyond-line"] == ["short"]
