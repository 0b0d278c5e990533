"""Situation 4 beside one of its parts, as when a user follows the advice to add it."""

import pytest

import pmcd_ot

DAM = {
    "format": 1,
    "consequence_class": "B",
    "water": {"retention_level": 117},
    "flood": {"q100": 400, "spillways": [{"level": 113, "width": 30}]},
    "monoliths": [{"section": [[0, 100], [17, 100], [5, 115], [5, 118], [0, 118]], "contact": "blasted"}],
    "limit_states": ["sliding"],
}


def annual_betas(*situations):
    assessment = pmcd_ot.assess(pmcd_ot.load_case(DAM | {"situations": list(situations)}), method="taylor")
    return {result.situation: result.beta_annual for result in assessment.all_results}


def test_a_plain_4_beside_one_of_its_parts_is_the_other_part():
    own = {"name": "4,2", "occurrence": 0.01}
    assert annual_betas(4.1, 4) == annual_betas(4)
    assert annual_betas(4, own) == annual_betas(4.1, own)


@pytest.mark.parametrize("situations", [(4, 4), (4.1, {"name": 4, "occurrence": 0.5})])
def test_a_part_that_is_given_in_two_ways_is_refused(situations):
    with pytest.raises(pmcd_ot.InputError, match=r"4.1 is listed twice \(4 stands for both"):
        annual_betas(*situations)
