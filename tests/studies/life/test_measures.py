"""The comparison of measures against closed forms."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats
from scipy.special import ndtr, ndtri
from support import formula_case, normal

import pmcd_ot
from pmcd_ot.reliability.lifetime.background import discounted_background
from pmcd_ot.reliability.lifetime.capacity.batches import PastCapacities
from pmcd_ot.studies.life.measures.alternatives import Alternatives
from pmcd_ot.studies.life.measures.changes import laid_over

YEARS, RATE = 20, 0.04
DISCOUNTS = (1 + RATE) ** -np.arange(1, YEARS + 1)
CONSEQUENCES = {"damage": {"unit": "EUR", "failure": 1e6}, "deaths": {"unit": "lives", "failure": 5}}
YEARLY = normal(0, 1) | {"renewed": "yearly"}
STRENGTHEN = {
    "name": "more",
    "size": {"lower": 0, "upper": 3, "step": 0.02},
    "inputs": {"R": "3 + size"},
    "cost": "2000 * size",
}


def compare(measures, variables=None, g="R - S", study=None, samples=20_000, **keys):
    data = formula_case(g, variables or {"R": 3, "S": YEARLY}, consequences=CONSEQUENCES, target=4.51, **keys)
    spec = {"format": 1, "years": YEARS, "discount_rate": RATE, "lives": "deaths", "measures": measures} | (study or {})
    return pmcd_ot.measures(spec, case=pmcd_ot.load_case(data), samples=samples)


def failures(beta):
    """The discounted probability of failure, if years are independent and a failed structure is not rebuilt."""
    return DISCOUNTS @ (ndtr(-beta) * ndtr(beta) ** np.arange(YEARS))


def test_the_best_sizes_and_the_economically_best_beta():
    found = compare([STRENGTHEN], study={"value_of_life": 1e5}, samples=None)
    sizes = np.linspace(0, 3, 301)
    totals = [2000 * size + 1.5e6 * failures(3 + size) for size in sizes]
    assert found.cheapest.size == approx(1.52, abs=0.021) and found.cheapest.beta >= 4.51
    assert found.least_total.beta == approx(3 + sizes[np.argmin(totals)], abs=0.04)
    assert found.least_total.total_cost == approx(min(totals), rel=0.02)
    assert found.least_total.net_benefit == approx(totals[0] - min(totals), rel=0.06)


@pytest.mark.soak
def test_sizes_that_cannot_be_chosen_get_no_verdict(monkeypatch):
    """β is 2.8 + size in the last year, so 1.75 is the first size to reach 4.51. The totals are in closed form."""
    assessed = []
    verdicts = Alternatives.verdicts

    def counted(alternatives, settings, choice, is_chosen):
        assessed.append(alternatives.size(choice))
        return verdicts(alternatives, settings, choice, is_chosen)

    monkeypatch.setattr(Alternatives, "verdicts", counted)
    measure = STRENGTHEN | {"size": {"lower": 0, "upper": 3, "step": 0.125}, "cost": "20000 * size"}
    found = compare([measure], g="R - 0.01 * year - S", study={"target_until_end": True}, samples=2048)
    sizes = np.linspace(0, 3, 25)
    pf = ndtr(0.01 * np.arange(1, YEARS + 1) - 3 - sizes[:, None])
    totals = 20000 * sizes + 1e6 * (pf * (1 - pf).cumprod(axis=1) / (1 - pf)) @ DISCOUNTS
    assert found.cheapest.size == 1.75
    assert found.least_total.size == sizes[totals.argmin()] == 0.5
    assert 1.75 in assessed and 1.625 not in assessed


def test_alternatives_that_share_a_past_get_what_each_would_get_alone(monkeypatch):
    def risks():
        variables = {"R": normal(3, 0.5), "S": YEARLY}
        measures = [{"name": "m", "inputs": {"R.mean": 3.5}}]
        found = compare(measures, variables, "R - 0.01 * year - S", samples=2048, survival={"years": 30})
        return [alternative.risk for alternative in found.alternatives]

    shared = risks()
    monkeypatch.setattr(PastCapacities, "tables", lambda *_: {})
    assert risks() == shared


def test_a_slight_measure_is_not_lost_in_sampling_noise():
    slight = {"name": "slight", "changes": {"variables": {"R": 3.02}}, "cost": 1000, "annual_cost": 100}
    unchanged, changed = compare([slight]).alternatives
    cost, fewer = 1000 + 100 * DISCOUNTS.sum(), failures(3) - failures(3.02)
    assert (unchanged.risk, unchanged.lives) == approx((1e6 * failures(3), 5 * failures(3)), rel=0.04)
    low, high = changed.net_benefit_interval
    assert low < 1e6 * fewer - cost < high and high - low < 0.3 * 1e6 * fewer
    assert changed.cost_per_life_saved == approx((cost - 1e6 * fewer) / (5 * fewer), rel=0.25)


def test_a_measure_that_only_lowers_the_losses_sees_the_very_same_failures():
    warning = {"name": "sirens", "changes": {"consequences": {"deaths": {"failure": 2}}}, "cost": 90}
    unchanged, changed = compare([warning]).alternatives
    assert changed.net_benefit_interval == approx((-90, -90))
    assert changed.cost_per_life_saved == approx(90 / (0.6 * unchanged.lives))


def test_the_past_was_survived_without_the_measure():
    variables = {"R": normal(3, 1), "added": 0, "S": YEARLY}
    survival = {"loads": {"variables": {"S": 2.5}}}
    found = compare([{"name": "m", "inputs": {"added": 1}}], variables, "R + added - S", survival=survival)
    resistances = np.linspace(2.5, 10, 3001)
    weights = stats.norm.pdf(resistances, 3)
    assert found.alternatives[1].risk == approx(
        1e6 * np.average([failures(r + 1) for r in resistances], weights=weights), rel=0.1
    )


def test_a_measure_can_be_required_to_last():
    measure = STRENGTHEN | {"size": {"lower": 1, "upper": 3, "step": 0.25}}
    found = compare([measure], g="R - 0.03 * year - S", study={"target_until_end": True})
    assert (found.cheapest.size, found.cheapest.beta_at_end) == (2.25, approx(5.25 - 0.6, abs=0.02))


def test_losses_without_failure_count_in_the_benefit():
    """A levee removes a loss of 500 in each year with S > 2; building on the flood plain makes it tenfold."""
    data = formula_case("3 - S", {"S": YEARLY}, consequences={"d": {"failure": 1e4, "no_failure": "500 * (S > 2)"}})
    measures = [
        {"name": name, "changes": {"consequences": {"d": {"no_failure": f"{loss} * (S > 2)"}}}}
        for name, loss in (("levee", 0), ("houses", 5000))
    ]
    spec = {"format": 1, "years": YEARS, "discount_rate": RATE, "measures": measures}
    found = pmcd_ot.measures(spec, case=pmcd_ot.load_case(data), samples=5000)
    spared = 500 * (ndtr(-2) * DISCOUNTS.sum() - failures(3))
    assert [a.net_benefit for a in found.alternatives[1:]] == approx([spared, -9 * spared], rel=0.02)
    assert found.least_total.measure == "levee"


@pytest.mark.parametrize(
    ("g", "words", "pf"),
    [
        ("R - S", "By capacity", ndtr(-3.5)),
        ("R - S - 2 * (R > 3.2) * T", "several yearly variables", ndtr(-3.5 / np.sqrt(5))),
        ("R - S - 9 * (R > 3.2) * (S < -3)", "does not simply fail above one load", ndtr(-3.5) + ndtr(-3) - ndtr(-5.5)),
    ],
)
def test_the_study_says_how_the_years_were_joined(g, words, pf):
    variables = {"R": 3, "S": YEARLY} | ({"T": YEARLY} if "T" in g else {})
    found = compare([{"name": "m", "inputs": {"R": 3.5}}], variables, g, samples=8000)
    assert words in found.steps[0]
    assert [a.risk for a in found.alternatives] == approx([1e6 * failures(3), 1e6 * failures(-ndtri(pf))], rel=0.06)


def test_a_fault_of_capacities_that_only_the_losses_meet_sends_all_back_to_sampling():
    """No analysis of a single year looks at year 3, since the first year is stronger."""
    g = "R - S - 0.02 * year + 0.03 * (abs(year - 3) < 0.5)"
    found = compare([{"name": "m", "inputs": {"R": 3.5}}], g=g, samples=8000)
    years = np.arange(1, YEARS + 1)
    pf = ndtr(0.02 * years - 0.03 * (years == 3) - 3.5)
    assert "does not simply fail above one load" in found.steps[0]
    assert found.alternatives[1].risk == approx(1e6 * DISCOUNTS @ (pf * np.cumprod(1 - pf) / (1 - pf)), rel=0.06)


def test_each_distinct_background_is_worked_out_once(monkeypatch):
    names = []

    def counted(life, name, discounts, seed):
        names.append(name)
        return discounted_background(life, name, discounts, seed)

    monkeypatch.setattr("pmcd_ot.studies.life.measures.alternatives.discounted_background", counted)
    consequences = {"d": {"failure": 1e4, "no_failure": "500 * (S > bank)"}}
    data = formula_case("R - S", {"R": 3, "bank": 2, "S": YEARLY}, consequences=consequences)
    inputs = [{"R": 4}, {"bank": 2.5}, {"R": 4, "bank": 2.5}, {"S.mean": 0.5}]
    measures = [{"name": f"m{number}", "inputs": own} for number, own in enumerate(inputs)]
    spec = {"format": 1, "years": YEARS, "discount_rate": RATE, "measures": measures}
    found = pmcd_ot.measures(spec, case=pmcd_ot.load_case(data), samples=2000)
    expected = 500 * DISCOUNTS.sum() * (ndtr([-2, -2.5, -2.5, -1.5]) - ndtr(-2))
    assert [a.background_change for a in found.alternatives[1:]] == approx(expected, rel=0.02)
    assert len(names) == 3


def test_a_new_part_has_no_credit_and_a_changed_one_is_flagged():
    measures = [{"name": "new", "replaces": "R"}, {"name": "same", "inputs": {"R.mean": 3.001}}]
    survival = {"loads": {"variables": {"S": 2.5}}}
    found = compare(measures, {"R": normal(3, 1), "S": YEARLY}, survival=survival, samples=10_000)
    resistances = np.linspace(-3, 9, 1201)
    untested = np.average([failures(r) for r in resistances], weights=stats.norm.pdf(resistances, 3))
    assert found.alternatives[1].risk == approx(1e6 * untested, rel=0.1)
    assert [warning.partition(":")[0] for warning in found.warnings if "the key replaces" in warning] == ["same"]


def test_wear_that_a_measure_adds_starts_when_it_is_taken():
    old = {"monoliths": [{"bolts": [{"name": "b", "corrosion": {"rate": 1}}]}]}
    anchors = [{"loss_over_time": {"rate": 1}}, {"loss_over_time": {"rate": 1, "from_year": 70}}]
    new = {"monoliths": {"M1": {"anchors": anchors, "bolts": [{"name": "b", "corrosion": {"rate": 2}}]}}}
    (monolith,) = laid_over(old, new, 61)["monoliths"]
    assert [anchor["loss_over_time"]["from_year"] for anchor in monolith["anchors"]] == [61, 70]
    assert monolith["bolts"][0]["corrosion"] == {"rate": 2}


def test_changes_are_laid_over_a_case():
    old = {
        "ice": {"region": "norrland"},
        "monoliths": [{"section": [[0, 0]], "anchors": [{"name": "a", "force": 1, "x": 2}]}, {"name": "B"}],
        "situations": [1, 4],
        "variables": {"R": {"distribution": "normal", "mean": 1, "cov": 0.1}, "S": YEARLY},
    }
    new = {
        "ice": "removed",
        "monoliths": {
            "all": {"width": 3},
            "M1": {"section": [[1, 1]], "anchors": [{"name": "a", "force": 5}, {"force": 7}]},
        },
        "situations": [{"name": 6, "occurrence": 0.01}],
        "variables": {"R": {"sd": 2}, "S": {"distribution": "exponential", "mean": 1}},
    }
    anchors = [{"name": "a", "force": 5, "x": 2}, {"force": 7}]
    assert laid_over(old, new, 1) == {
        "monoliths": [{"section": [[1, 1]], "anchors": anchors, "width": 3}, {"name": "B", "width": 3}],
        "situations": [1, 4, {"name": 6, "occurrence": 0.01}],
        "variables": {
            "R": {"distribution": "normal", "mean": 1, "sd": 2},
            "S": {"distribution": "exponential", "mean": 1, "renewed": "yearly"},
        },
    }


@pytest.mark.parametrize(
    ("measure", "study", "words"),
    [
        ({"inputs": {"Q": 1}}, {}, r"measures\[1\]: with this measure, the case has no input 'Q'"),
        ({"changes": {"variables": {"S": {"sd": -1}}}}, {}, "with this measure, variables.S.sd: must be greater"),
        ({"inputs": {"R": 4}, "cost": "3 * size"}, {}, r"measures\[1\].cost: there is no size"),
        ({"inputs": {"R": 4}, "size": {"lower": 0, "upper": 1}}, {}, "no input or change uses 'size'"),
        ({"replaces": "S"}, {}, "no lasting variable 'S' to replace"),
        ({"changes": {"survival": {"years": 9}}}, {}, "cannot change what has been survived"),
        ({"inputs": {"R": 4}}, {"discount_rate": 3}, "must be less than 0.5"),
        ({"inputs": {"R": 4}}, {"money": "deaths"}, "name the consequence that has the unit of the costs"),
    ],
)
def test_bad_input_is_refused(measure, study, words):
    with pytest.raises(pmcd_ot.InputError, match=words):
        compare([{"name": "m"} | measure], study=study)
