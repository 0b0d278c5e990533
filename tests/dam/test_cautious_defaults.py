"""Two defaults that can turn a pass into a fail must be named. Each test shows that β does fall."""

import pytest

import pmcd_ot

MONOLITH = {"section": [[0, 100], [17, 100], [5, 115], [5, 118], [0, 118]], "contact": "blasted"}
FLOOD = {"q100": 400, "spillways": [{"level": 113, "width": 30}]}


def sliding(situation, monolith=None, **keys):
    data = {"format": 1, "consequence_class": "B", "water": {"retention_level": 117}, "limit_states": ["sliding"]}
    case = pmcd_ot.load_case(data | {"monoliths": [MONOLITH | (monolith or {})], "situations": [situation]} | keys)
    assessment = pmcd_ot.assess(case, method="form")
    return assessment.results[0].beta, {notice.code for notice in assessment.notices}


@pytest.mark.parametrize("monitored", [False, True])
def test_drains_without_credit_say_that_they_widen_the_scatter(monitored):
    undrained, _ = sliding(5)
    beta, codes = sliding(5, {"drains": {"distance": 2, "monitored": monitored}})
    assert ("uncredited-drains-scatter" in codes) == (not monitored)
    assert ("no-drain-rule" in codes) == monitored
    assert monitored or beta < undrained - 1


def test_a_flood_above_a_crest_that_passes_nothing_says_so():
    walled, walled_codes = sliding(4.2, flood=FLOOD)
    overflowed, codes = sliding(4.2, flood=FLOOD | {"crests": [{"level": 118, "length": 100}]})
    assert walled < overflowed - 0.5
    assert "no-overflow" in walled_codes - codes
