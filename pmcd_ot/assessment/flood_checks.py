"""Whether a result rests on floods beyond the last row of a table."""

from __future__ import annotations

import numpy as np
from scipy.special import log_ndtr, ndtr, ndtri_exp

from pmcd_ot.assessment.verdict import with_own_notices
from pmcd_ot.dam.monolith import MonolithInSituation
from pmcd_ot.hazards.flood_notices import NOTABLE_SHARE, table_ends
from pmcd_ot.hazards.flood_trend import FLOOD_RISE
from pmcd_ot.notices.codes.floods import FAILURE_BEYOND_TABLE
from pmcd_ot.reliability.problem import Problem
from pmcd_ot.results.records import Result

# Floods that are this share of the target's probability cannot turn a verdict, however the table goes on.
HARMLESS_SHARE = 0.01


def share_of_failures_above(score: float, beta: float, alpha: float) -> float:
    """Return the share of Pf in which a load exceeds a normal score, if g is linear. A load has `alpha` > 0."""
    shares = (np.arange(200) + 0.5) / 200
    margins = -ndtri_exp(np.log(shares) + log_ndtr(-beta))  # equally likely, given failure
    return float(np.mean(ndtr((alpha * margins - score) / np.sqrt(max(1 - alpha**2, 1e-12)))))


def with_tables_checked(monolith: MonolithInSituation, problem: Problem, result: Result) -> Result:
    """Return the result with a warning if its design point, or a notable share of its Pf, lies beyond a table."""
    flood = monolith.flood
    if flood is None or monolith.situation.water != "flood" or result.beta is None:
        return result
    variable = problem.model.by_name.get(FLOOD_RISE)
    if variable is None or not variable.is_random or variable.stated:
        return result
    notices = []
    for end in table_ends(flood):
        rise = end.level - flood.retention
        if result.target is not None and flood.law and flood.exceedance(rise) < HARMLESS_SHARE * ndtr(-result.target):
            continue
        with np.errstate(all="ignore"):
            score = float(variable.marginal.to_standard(np.float64(rise)))
        share = share_of_failures_above(score, result.beta, -(result.alpha.get(FLOOD_RISE) or 0.0))
        design_rise = result.design_point.get(FLOOD_RISE)
        if share > NOTABLE_SHARE or (design_rise is not None and design_rise > rise):
            notices.append(FAILURE_BEYOND_TABLE(key=end.key, level=end.level, percent=100 * share))
    return with_own_notices(result, notices) if notices else result
