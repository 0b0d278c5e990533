"""Why a result is borderline. The figures are chosen, and the verdict is the product's own."""

import pytest

from pmcd_ot.assessment.verdict import judged, reliability_fields
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.status import Status
from pmcd_ot.report.assessments.borderline import borderline_sentence
from pmcd_ot.results.records import Result


def sentence(beta, interval, form, occurrence=None):
    fields = reliability_fields(Estimate("auto", Status.OK, beta, 0.05, interval), occurrence)
    result = Result(situation="1", limit_state="g", method="auto", target=3, beta_form=form, **fields)
    return borderline_sentence(judged(result, allowed_overestimate=0.05))


@pytest.mark.parametrize(
    ("figures", "reason"),
    [
        ((3.01, (2.999, 3.03), 3.02), "the target lies within the 95 % sampling interval of its β, 2.999 to 3.03"),
        ((2.9, (2.88, 2.92), 3.1), "its β is 3.10 by FORM but 2.90 by sampling"),
        ((3.5, (None, 3.9), 3.5), "the 95 % sampling interval of its β has no lower end"),
        ((3.1, (2.8, None), 3.1), "the 95 % sampling interval of its β goes down to 2.80"),
        # By the normal table, a tenth of Φ(−2) is Φ(−2.84), and a tenth of Φ(−2.5) is Φ(−3.23).
        ((2.5, (2.48, 2.52), 2.0, 0.1), "its annual β is 2.84 by FORM but 3.23 by sampling"),
    ],
)
def test_the_figure_on_the_other_side_of_the_target_is_named(figures, reason):
    assert sentence(*figures) == f"It is borderline, because {reason}."


def test_a_pass_has_no_such_sentence():
    assert sentence(3.2, (3.1, 3.3), 3.2) == ""
