"""Partial factors against closed forms, and against a search by brute force that uses no code of the product."""

import math
from statistics import NormalDist

import numpy as np
import pytest
from pytest import approx
from scipy.optimize import minimize, minimize_scalar
from support import command, formula_case, normal, written

import pmcd_ot
from pmcd_ot.reliability.families import Lognormal, Normal
from pmcd_ot.reliability.model import Model, Variable
from pmcd_ot.report.plots.partial_factors import plot_partial_factors
from pmcd_ot.report.studies.partial_factors import factor_blocks
from pmcd_ot.studies.calibration.factors.values import characteristic_value

SCORE = NormalDist().inv_cdf
SHARES = np.array([0.1, 0.4, 0.8])
MIXED = {"z": 2, "a": 0.5, "R": normal(1, 0.08), "G": normal(1, 0.1), "Q": normal(1, 0.4)}
FRACTILES = {"R": 0.05, "Q": 0.98}


def study(g, variables, vary=None, case=None, **keys):
    written(formula_case(g, variables) | (case or {}), "member.yaml")
    size = {"input": "z", "lower": 0.5, "upper": 12, "factor_of_safety": 2.5}
    population = [{"case": "member.yaml", "vary": vary or {}, "size": size}]
    return {"format": 1, "population": population, "partial_factors": {"limit_state": "g", "target": 4} | keys}


def mixed(**keys):
    """Members with more or less of a permanent load. All variables are normal, so that β has a closed form."""
    return study("z * R - (a * G + (1 - a) * Q)", MIXED, {"a": SHARES.tolist()}, **keys)


def mixed_betas(on_r, on_g, on_q):
    z = on_r * (SHARES * on_g + (1 - SHARES) * on_q * (1 + 0.4 * SCORE(0.98))) / (1 + 0.08 * SCORE(0.05))
    return (z - 1) / np.sqrt((0.08 * z) ** 2 + (0.1 * SHARES) ** 2 + (0.4 * (1 - SHARES)) ** 2)


def calibrated(data, **options):
    found = pmcd_ot.calibrate(data, **options)
    by_name = {factor.variable: factor for factor in found.partial_factors.factors}
    return found.partial_factors, by_name, {notice.code: notice for notice in found.notices}


def test_the_optimum_on_characteristic_values_is_that_of_brute_force():
    found, factors, notices = calibrated(mixed(characteristic=FRACTILES, fixed={"R": 1.1}))
    best = minimize(lambda on: np.mean((mixed_betas(1.1, *on) - 4) ** 2), [1, 1], method="Nelder-Mead").x
    assert [factors[name].optimised for name in "RGQ"] == approx([1.1, *best], abs=0.005)
    assert found.beta_after == approx(mixed_betas(*(factors[name].optimised for name in "RGQ")), abs=2e-3)
    assert (factors["Q"].characteristic, factors["Q"].operation) == (approx(1 + 0.4 * SCORE(0.98)), "multiply")
    assert factors["R"].design_value == approx((1 + 0.08 * SCORE(0.05)) / 1.1)
    assert not found.open_combinations and not notices
    assert plot_partial_factors(found).axes[1].lines[1].get_ydata().mean() == approx(np.mean(found.beta_after))


@pytest.mark.parametrize(
    ("name", "penalty"), [("squared", lambda d: d**2), ("lind", lambda d: 4.35 * d + np.exp(-4.35 * d) - 1)]
)
def test_a_group_has_one_factor_with_the_least_penalty(name, penalty):
    keys = {"characteristic": FRACTILES, "fixed": {"R": 1.1}, "groups": {"loads": ["G", "Q"]}, "penalty": name}
    _, factors, _ = calibrated(mixed(**keys))
    best = minimize_scalar(lambda on: penalty(mixed_betas(1.1, on, on) - 4).mean(), bounds=(1, 2)).x
    assert factors["G"].optimised == factors["Q"].optimised == approx(best, abs=0.004)


def test_a_rounded_set_has_its_own_beta_and_a_free_product_is_said():
    found, factors, notices = calibrated(mixed(characteristic=FRACTILES, round_to=0.05))
    rounded = np.array([factors[name].rounded for name in "RGQ"])
    assert rounded * 20 == approx((rounded * 20).round())
    assert rounded == approx([factors[name].optimised for name in "RGQ"], abs=0.05)
    assert found.beta_rounded == approx(mixed_betas(*rounded), abs=2e-3)
    assert (found.open_combinations, found.interchangeable) == (1, ["R", "G", "Q"])
    assert notices["factors-not-unique"].kind == "assumption"


@pytest.mark.parametrize(("on_q", "side"), [(1, "below"), (2.5, "above")])
def test_a_set_that_misses_its_target_says_so_first(on_q, side):
    data = mixed(characteristic=FRACTILES, fixed={"R": 1, "G": on_q, "Q": on_q})
    found, _, notices = calibrated(data)
    assert found.beta_after == approx(mixed_betas(1, on_q, on_q), abs=2e-3)
    assert notices["factors-miss-target"].values["side"] == side
    assert factor_blocks(found)[0].text.startswith("The partial factors miss their target of β = 4")
    assert command("calibrate", written(data, "study.yaml")).out.startswith("The partial factors miss their target")


@pytest.mark.parametrize("mean", [0, 0.01, -0.01])
def test_a_variable_near_zero_gets_a_margin(mean):
    """For a linear g, each design value lies α β standard deviations from the mean."""
    variables = {"z": 2, "S": normal(1, 0.3), "E": normal(mean, 0.4)}
    found, factors, notices = calibrated(study("z - (S + E)", variables))
    assert (factors["E"].operation, factors["E"].optimised) == ("add", approx(0.8 * 4 * 0.4, abs=2e-3))
    assert factors["S"].optimised == approx(1 + 0.6 * 4 * 0.3, abs=2e-3)
    assert found.beta_after == approx([4], abs=2e-3) and "additive-margin" in notices


def test_correlated_and_negative_loads():
    """The design point of a linear g lies β C a / √(aᵀ C a) from the means."""
    variables = {"z": 2, "A": normal(1, 0.2), "B": normal(-1, 0.2)}
    case = {"correlations": [["A", "B", -0.5]]}
    _, factors, _ = calibrated(study("z - (A - B)", variables, case=case))
    expected = approx(1 + 4 * 0.06 / math.sqrt(0.12), abs=2e-3)
    assert [(factors[name].role, factors[name].optimised) for name in "AB"] == [("load", expected)] * 2


def test_situations_are_weighted_and_limit_states_keep_their_own_targets():
    """The rare load needs a β of only Φ⁻¹(1 − Φ(−4) / 0.01) given that it occurs."""
    variables = {"z": 2, "S": normal(1, 0.1), "D": normal(1, 0.2)}
    situations = {"usual": {}, "rare": {"occurrence": 0.01, "variables": {"S": normal(2, 0.3)}}}
    limit_states = {"g": "z - S", "service": {"formula": "z - D", "target": 2}}
    case = {"situations": situations, "limit_states": limit_states, "target": 4}
    found, _, _ = calibrated(study("z", variables, case=case, limit_state=["g", "service"], by_situation=True))
    needed = -SCORE(NormalDist().cdf(-4) / 0.01)
    assert found.members[0].size_after == approx(2 + 0.3 * needed, abs=2e-3)
    assert (found.members[0].situation, found.beta_after) == ("rare", approx([4], abs=2e-3))
    own = {(factor.variable, factor.situation): factor.optimised for factor in found.factors}
    assert [own["S", "usual"], own["S", "rare"], own["D", "usual"]] == approx([1.4, 1 + 0.15 * needed, 1.4], abs=2e-3)
    assert {(check.limit_state, check.target) for check in found.checks} == {("g", 4), ("service", 2)}


def test_a_fixed_factor_acts_on_a_constant_and_idle_names_are_reported():
    variables = {"z": 2, "W": 1, "S": normal(1, 0.2), "D": normal(1, 0.2), "k": 1}
    case = {"limit_states": {"g": "z * k - (W + S)", "other": "z - D"}}
    data = study("z", variables, case=case, fixed={"W": 1.3}, characteristic={"D": 0.9, "k": 0.9})
    found = pmcd_ot.calibrate(data)
    assert {own.variable: own.optimised for own in found.partial_factors.factors} == approx({"W": 1.3, "S": 1.5}, 3e-3)
    assert {notice.values["name"] for notice in found.notices if notice.code == "factor-unused"} == {"D", "k"}


@pytest.mark.parametrize(("load", "mean"), [("E", -0.01), ("E", 0), ("max(E - 0.1, 0)", 0)])
def test_a_constant_is_a_load_if_it_harms_at_the_design_point(load, mean):
    """The size is 1 + 1.5 c times the load at E's fractile, which lies 2 sd above its mean."""
    variables = {"z": 2, "c": 2, "E": normal(mean, 0.2)}
    data = study(f"z - 1 - c * {load}", variables, fixed={"c": 1.5, "E": 1}, characteristic={"E": 0.97725})
    assert pmcd_ot.calibrate(data).partial_factors.beta_after == approx(
        [3 + 2.5 * mean - 0.25 * (load != "E")], abs=0.01
    )


def test_the_fractile_of_a_variable_with_a_random_limit_is_that_of_its_samples():
    model = Model((Variable("L", Normal(250, 25)), Variable("X", Lognormal(80, 80), limit="L")))
    samples = model.values(np.random.default_rng(0).standard_normal((200_000, 2)))["X"]
    assert characteristic_value(model, "X", 0.98) == approx(np.quantile(samples, 0.98), rel=0.005)


@pytest.mark.parametrize(
    ("keys", "cause"),
    [
        ({"characteristic": {"QQ": 0.98}}, "did you mean 'Q'"),
        ({"characteristic": {"Q": 98}}, "partial_factors.characteristic.Q"),
        ({"fixed": {"load": 1.2}, "groups": {"loads": ["G", "Q"]}}, "did you mean 'loads'"),
        ({"fixed": {"G": 1.2}, "groups": {"loads": ["G", "Q"]}}, "fix that instead"),
        ({"fixed": {"R": 0}}, "a factor must be above 0"),
        ({"groups": {"one": ["G", "Q"], "two": ["Q"]}}, "already in the group 'one'"),
        ({"groups": {"loads": ["G", "Q"]}, "additive": "Q"}, "list all or none"),
        ({"situations": "flood"}, "no member has the situation 'flood'"),
    ],
)
def test_bad_keys(keys, cause):
    outcome = command("calibrate", written(mixed(**keys), "study.yaml"))
    assert outcome.status == 2 and cause in " ".join(outcome.err.split())


@pytest.mark.soak
def test_the_factors_of_a_dam_in_two_modes_size_it_for_the_beta_that_a_run_finds():
    keys = {"limit_state": ["sliding", "overturning"], "characteristic": {"ice_load": 0.98}, "round_to": 0.05}
    family = {"height": [10, 20], "region": "gotaland"}
    found, _, _ = calibrated({"format": 1, "population": [{"family": family}], "partial_factors": keys})
    for height, member, beta in zip((10, 20), found.members, found.beta_rounded, strict=True):
        section = [[0, 0], [member.size_after, 0], [1.5 + 0.05 * height, height], [0, height]]
        data = {"format": 1, "consequence_class": "B", "water": {"retention_level": height - 1}, "situations": [1]}
        data |= {"ice": {"region": "gotaland"}, "monoliths": [{"section": section, "contact": "blasted"}]}
        results = pmcd_ot.assess(pmcd_ot.load_case(data | {"limit_states": keys["limit_state"]}), method="form").results
        assert beta == approx(min(result.beta_annual for result in results), abs=0.01) and abs(beta - 4.8) < 0.15


def lognormal(cov):
    return {"distribution": "lognormal", "mean": 1, "cov": cov}


def lognormal_value(cov, score):
    variance = math.log1p(cov**2)
    return math.exp(score * math.sqrt(variance) - variance / 2)


@pytest.mark.parametrize("fixed", [{}, {"Q": 1.2}, {"Q in deflection": 1}])
def test_a_serviceability_check_has_factors_of_its_own(fixed):
    """With lognormal R and Q, ln z = β √(r + q) + (r − q) / 2 for the variances r and q of their logarithms."""
    variables = {"z": 2, "R": lognormal(0.1), "E": lognormal(0.1), "Q": lognormal(0.3)}
    case = {
        "limit_states": {"g": "z * R - Q", "deflection": {"formula": "z * E - 2.2 * Q", "target": 1.5}},
        "target": 4,
    }
    keys = {"limit_state": ["g", "deflection"], "characteristic": FRACTILES, "fixed": {"R": 1.2, "E": 1} | fixed}
    found, _, _ = calibrated(study("z", variables, case=case, **keys))
    r, q = math.log1p(0.1**2), math.log1p(0.3**2)
    for_strength, for_deflection = (math.exp(beta * math.sqrt(r + q) + (r - q) / 2) for beta in (4, 1.5))
    load = lognormal_value(0.3, SCORE(0.98))
    on_ultimate = fixed.get("Q", for_strength * lognormal_value(0.1, SCORE(0.05)) / 1.2 / load)
    on_service = fixed.get("Q in deflection", for_deflection / load)
    on_load = {factor.limit_state: factor.optimised for factor in found.factors if factor.variable == "Q"}
    assert on_load == approx({None: on_ultimate, "deflection": on_service}, abs=0.005)
    assert found.members[0].size_after == approx(2.2 * on_service * load, abs=0.01)
    assert {check.limit_state: check.sizes for check in found.checks} == {"g": 0, "deflection": 1}


def test_a_mode_that_the_factors_do_not_check_is_reported_at_the_new_size():
    """The factors give z = 1 + 4 × 0.1, where the other mode has β = 0.4 / 0.2."""
    variables = {"z": 2, "S": normal(1, 0.1), "T": normal(1, 0.2)}
    case = {"limit_states": {"g": "z - S", "tipping": "z - T", "strong": "3 * z - T"}}
    found, _, notices = calibrated(study("z", variables, case=case))
    assert [(mode.limit_state, mode.least) for mode in found.weaker_modes] == [("tipping", approx(2, abs=0.005))]
    assert notices["other-mode-below-target"].kind == "warning"
    verdict = factor_blocks(found)[0].text
    assert "in g they give β = 4.00" in verdict and "do not check tipping" in verdict


@pytest.mark.parametrize("basis", ["system", pytest.param("life", marks=pytest.mark.soak)])
def test_the_factors_bring_the_system_or_the_life_to_the_target(basis):
    """Two independent modes in series have twice the Pf of one. Neither is renewed, so ten years have that of one."""
    variables = {"z": 2, "S": normal(1, 0.2), "T": normal(1, 0.2)}
    data = study("z", variables, case={"limit_states": {"g": "z - S", "h": "z - T"}}, limit_state=["g", "h"])
    data["population"][0]["size"]["factor_of_safety"] = 1.7
    years = {"years": 10} if basis == "life" else {}
    found, _, _ = calibrated(data | {"basis": basis} | years)
    needed = -SCORE(years.get("years", 1) * NormalDist().cdf(-4) / 2)
    assert found.members[0].size_after == approx(1 + 0.2 * needed, abs=0.004)
    assert found.beta_after == approx([4], abs=0.02) and "for the system" in factor_blocks(found)[0].text


def test_a_margin_makes_up_for_the_rounding_of_the_factors():
    """β = 4 needs z = 3. With S × 1.5 or × 2, that leaves 1.5 or 1 for the margin."""
    variables = {"z": 2, "S": normal(1, 0.3), "E": normal(0, 0.4)}
    found, factors, _ = calibrated(study("z - (S + E)", variables, round_to=0.5))
    assert (factors["S"].rounded, factors["E"].rounded) == (1.5, 1.5)
    assert found.beta_rounded == approx([4], abs=2e-3)


def test_a_fixed_set_is_checked_and_its_doubtful_keys_are_reported():
    """A weight that is divided by 0.9 leaves z = 2 × 1.6 − 1 / 0.9."""
    variables = {"z": 2, "G": normal(1, 0.3), "W": normal(2, 0.4)}
    case = {"limit_states": {"g": {"formula": "z + G - W", "target": 2.2}, "h": "9 + z - W"}, "target": 4}
    data = study("z", variables, case=case, fixed={"G": 0.9, "W": 1.6, "W in flood": 1})
    found = pmcd_ot.calibrate(data)
    assert found.partial_factors.beta_after == approx([(3.2 - 1 / 0.9 - 1) / 0.5], abs=2e-3)
    named = {(notice.code, notice.values.get("name")) for notice in found.notices}
    assert {("favourable-factor", "G"), ("factor-unused", "target"), ("factor-unused", "W in flood")} <= named
    verdict, table, *_ = factor_blocks(found.partial_factors)
    assert "are all fixed" in verdict.text and "Optimised" not in str(table.headers)


@pytest.mark.soak
def test_a_check_that_sizes_no_member_at_first_is_given_its_factor():
    """Eight factors can bring four dams to the target exactly. Downhill from the design points, one stays at 4.45."""
    keys = {"limit_state": ["sliding", "overturning"], "target": 4.8, "characteristic": {"ice_load": 0.98}}
    population = [{"family": {"height": [8, 16], "drains": [True, False]}}]
    found, _, _ = calibrated({"format": 1, "crack": "at_mean", "population": population, "partial_factors": keys})
    assert found.beta_after == approx([4.8] * 4, abs=0.02)


def test_a_factor_is_fixed_by_the_name_that_the_table_shows():
    """The normal load with a factor of 1.5 gives β = 0.5 / 0.2. The other factor is free to meet the target."""
    data = study("z - Q", {"z": 2, "Q": normal(1, 0.2)}, fixed={"Q (normal)": 1.5, "Q (gamma)": 2})
    other = formula_case("z - Q", {"z": 2, "Q": {"distribution": "gumbel", "mean": 1, "sd": 0.2}})
    data["population"].append(data["population"][0] | {"case": str(written(other, "other.yaml"))})
    found, _, notices = calibrated(data)
    assert found.beta_after == approx([2.5, 4], abs=0.01)
    assert notices["factor-unused"].values["name"] == "Q (gamma)"


def test_a_factor_that_only_offsets_another_is_warned_of():
    """β = 4 needs z of about 1.7. With R divided by 4, that leaves a factor of about 0.43 for the load."""
    data = study("z * R - G", {"z": 2, "R": normal(1, 0.08), "G": normal(1, 0.1)}, fixed={"R": 4})
    _, _, notices = calibrated(data)
    assert notices["factor-far-below-one"].values["name"] == "G"
