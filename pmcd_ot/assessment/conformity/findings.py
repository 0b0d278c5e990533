"""The notices of all conditions that are checked in this package."""

from __future__ import annotations

from collections.abc import Iterator

from pmcd_ot.assessment.conformity import dependence, drains, foundation, quantities
from pmcd_ot.assessment.conformity.classes import has_bolts, is_high_class
from pmcd_ot.assessment.conformity.situations import situation_notices
from pmcd_ot.assessment.conformity.targets import demoted_limit_states, low_targets
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.problem_set import ProblemSet
from pmcd_ot.dam.monolith_model import MonolithModel
from pmcd_ot.notices import Notice
from pmcd_ot.notices.codes.loads import BOLTS_IN_HIGH_CLASS


def _of_model(problems: DamProblems, built: MonolithModel) -> Iterator[Notice]:
    confirmed = problems.case.confirmed
    for notice in quantities.lost_scatter(problems, built):
        if not (quantities.needs_tests(notice) and "site_scatter" in confirmed):
            yield notice
    yield from quantities.not_at_rest(built, "pressure_at_rest" in confirmed)
    yield from dependence.added_dependence(problems, built)
    yield from quantities.anchors_without_loss(built)
    yield from foundation.short_crack(built, problems.ultimate_target or 0.0)
    yield from drains.too_much_relief(built)
    yield from foundation.joint_limits(built)
    if "passive_wedge" not in confirmed:
        yield from foundation.strong_wedge(built)
    if has_bolts(built) and is_high_class(problems):
        yield BOLTS_IN_HIGH_CLASS()


def model_findings(problems: ProblemSet) -> Iterator[Notice]:
    """Yield what the models that are built so far do not meet, with the monoliths unless it is all of them."""
    if not isinstance(problems, DamProblems):
        return
    monoliths_of: dict[Notice, dict[str, None]] = {}
    for built in (state for first in problems.dam.built() for state in first.states):
        for notice in _of_model(problems, built):
            monoliths_of.setdefault(notice, {})[built.monolith.name] = None
    for notice, names in monoliths_of.items():
        yield notice if len(names) == len(problems.dam.monoliths) else notice.at(monoliths=list(names))


def case_findings(problems: ProblemSet) -> list[Notice]:
    """Return the gaps of a checked case, and what it does not meet as a whole."""
    gaps = problems.gaps()
    notices = list(gaps)
    if isinstance(problems, DamProblems) or problems.consequence_class:
        notices += low_targets(problems)
    if isinstance(problems, DamProblems):
        notices += demoted_limit_states(problems)
        notices += situation_notices(problems.dam, set(problems.case.confirmed), gaps)
    return notices
