"""The work on one member of a calibration: sizing it, and finding its β."""

from __future__ import annotations

import math
from collections.abc import Mapping
from dataclasses import dataclass, replace
from functools import cached_property, partial
from typing import Any, NamedTuple

from pmcd_ot.assessment.analysis import Settings, beside_fixed_crack, combination_results, factor_of_safety, verify
from pmcd_ot.assessment.dam_problems import DamProblems
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.notices import acknowledged, model_notices
from pmcd_ot.assessment.problem_set import ProblemName, ProblemSet, Verification
from pmcd_ot.case.case import Case
from pmcd_ot.dam.criteria import criteria_caveats, deterministic_checks
from pmcd_ot.dam.loads.ice import IceKeys
from pmcd_ot.notices import WARNING_KINDS, Notice
from pmcd_ot.notices.codes import inputs, sentences, unused, years
from pmcd_ot.reliability.estimate import Estimate
from pmcd_ot.reliability.status import Status
from pmcd_ot.results.margin import annual_beta
from pmcd_ot.results.records import Result
from pmcd_ot.studies.calibration.alternative import Alternative
from pmcd_ot.studies.calibration.basis import COMPONENT, LIFE, Basis, Reliability, of_life, of_system
from pmcd_ot.studies.calibration.population import Member
from pmcd_ot.studies.calibration.sizing import (
    deciding_criterion,
    meets_criteria,
    reserve_over_criteria,
    sized,
    sized_to_factor,
)
from pmcd_ot.studies.evaluation import notices_of
from pmcd_ot.studies.variants import packed
from pmcd_ot.tasks import TaskError

# What a plug-in adds to a dam, says about itself, or gives in vain.
_PLUGIN_CODES = {
    code.name
    for code in (
        inputs.EXTRA_LOAD,
        inputs.EXTRA_LIMIT_STATE,
        inputs.OVERRIDDEN_VARIABLE,
        sentences.OTHER_ASSUMPTION,
        sentences.OTHER_DEPARTURE,
        sentences.OTHER_GAP,
        unused.UNREAD_VARIABLE,
        years.NOT_ULTIMATE,
    )
}

FIXED_CRACK = "fixed"
CRACK_WORDS = {
    "iterate": "iterated in every sample",
    "at_mean": "fixed at the mean values",
    FIXED_CRACK: "fixed at a stated length",
}
BY_ECONOMY = "the economic target"
BY_RANGE = "the end of the range"


@dataclass(frozen=True)
class Procedure:
    """What is done to every member."""

    settings: Settings
    criteria: str | None
    basis: Basis
    alternatives: Mapping[str, Alternative]


class _Mode(NamedTuple):
    """One failure mode of a member.

    Attributes:
        beta: Its lowest annual β, of a situation or of a sum over situations. It is infinite if the mode cannot fail.
        key: The single problem with the lowest annual β.
        notices: Those of all its results.
    """

    beta: float
    key: ProblemName
    notices: list[Notice]


def _annual_beta(result: Result) -> float:
    if result.status == Status.CANNOT_FAIL:
        return math.inf
    beta = annual_beta(result)
    if result.status not in (Status.OK, Status.ALWAYS_FAILS) or beta is None:
        raise TaskError(f"{result.label}: {result.status}")
    return beta


def finite_beta(found: Reliability) -> float:
    """Return a member's β. One that always fails, or never, has none that could be averaged."""
    if not math.isfinite(found.beta):
        raise TaskError(Status.CANNOT_FAIL if found.beta > 0 else Status.ALWAYS_FAILS)
    return found.beta


def _verified(verification: Verification, settings: Settings) -> tuple[Result, Estimate]:
    """Analyse one problem. Where the method gives no β, `auto` steps in."""
    result, estimate = verify(verification, settings)
    if result.status != Status.OK and settings.method != "auto":
        return verify(verification, replace(settings, method="auto", samples=None))
    return result, estimate


class Analysis:
    """A member at one size. Each of its problems is analysed once, when it is first needed."""

    def __init__(self, problems: ProblemSet, settings: Settings, with_crack_check: bool = False) -> None:
        self.problems = problems
        self.settings = settings
        self._with_crack_check = with_crack_check
        self._found: dict[ProblemName, tuple[Result, Estimate]] = {}

    def verified(self, key: ProblemName) -> tuple[Result, Estimate]:
        """Return the result of one problem, with its estimate."""
        if key not in self._found:
            verification = self.problems.verification(key)
            result, estimate = _verified(verification, self.settings)
            if self._with_crack_check:
                result = beside_fixed_crack(verification, result, self.settings)
            self._found[key] = result, estimate
        return self._found[key]

    def mode(self, limit_state: str) -> _Mode:
        """Return one mode in all monoliths and situations."""
        results = {key: self.verified(key)[0] for key in self.problems.select(limit_state=limit_state)}
        weakest = min(results, key=lambda key: _annual_beta(results[key]))
        with_sums = [*results.values(), *combination_results(self.problems, results)]
        return _Mode(min(map(_annual_beta, with_sums)), weakest, notices_of(with_sums))

    @cached_property
    def modes(self) -> dict[str, _Mode]:
        """The ultimate modes."""
        names = dict.fromkeys(key.limit_state for key in self.problems.names)
        return {name: self.mode(name) for name in names if self.problems.is_ultimate(name)}

    @property
    def weakest_beta(self) -> float:
        """The lowest annual β of the ultimate modes."""
        return min(mode.beta for mode in self.modes.values())

    def reliability(self, basis: Basis) -> Reliability:
        """Return the member's β on a basis, with the notices of its modes and of that basis."""
        notices = [notice for mode in self.modes.values() for notice in mode.notices]
        if basis.name == COMPONENT:
            return Reliability(self.weakest_beta, notices)
        if basis.name == LIFE:
            found = of_life(self.problems, basis.years, self.settings)
        else:
            found = of_system(self.problems, self.settings, lambda key: self.verified(key)[1])
        return found._replace(notices=[*notices, *found.notices])


def _factor(problems: ProblemSet, key: ProblemName, criteria: str | None) -> float | None:
    """Return the factor of safety, as the criteria define it where they do."""
    if criteria is None or not isinstance(problems, DamProblems) or key.limit_state not in ("sliding", "overturning"):
        return factor_of_safety(problems.verification(key))
    for check in deterministic_checks(problems.dam.model(key.monolith or "", key.situation), criteria):
        if check.quantity == key.limit_state and math.isfinite(check.value):
            return check.value
    return None


def _beta_of(case: Case, procedure: Procedure) -> float:
    analysis = Analysis(unchecked_problems(case), procedure.settings)
    return finite_beta(analysis.reliability(procedure.basis))


class _Design(NamedTuple):
    """A member as it is analysed. `is_exact` says whether it meets its rule as it should."""

    problems: ProblemSet
    size: float | None
    sized_by: str | None
    is_exact: bool


def _design(member: Member, criteria: str | None, economic_size: float | None) -> _Design:
    if member.size is None:
        problems = unchecked_problems(member.case())
        return _Design(problems, None, None, criteria is None or meets_criteria(problems, criteria))
    if factor := member.size.factor_of_safety:
        found = sized_to_factor(member, factor)
        rule = f"a factor of safety of {factor:g}" if found.is_exact else BY_RANGE
        return _Design(found.problems, found.size, rule, found.is_exact)
    if criteria and member.is_dam:
        found = sized(member, partial(reserve_over_criteria, criteria))
        rule = deciding_criterion(criteria, member.size, found) if found.is_exact else BY_RANGE
        # The search follows the resultant's distance from the toe, so its distance from the heel is checked here.
        return _Design(found.problems, found.size, rule, found.is_exact and meets_criteria(found.problems, criteria))
    if economic_size is None:
        raise TaskError("it has no size for the economic target")
    return _Design(unchecked_problems(member.case_at(economic_size)), economic_size, BY_ECONOMY, is_exact=True)


def cracks_of(problems: ProblemSet) -> list[str]:
    """Return the conventions for the crack that a member is analysed with. A formula case has none."""
    models = problems.dam.models() if isinstance(problems, DamProblems) else []
    return sorted({model.crack if isinstance(model.crack, str) else FIXED_CRACK for model in models})


def _conventions(problems: ProblemSet, criteria: str | None) -> dict[str, Any]:
    """Return the member's `situations` and `cracks`, and the `values_used` and the `caveats` of its checks."""
    models = list(problems.dam.models()) if isinstance(problems, DamProblems) else []
    values_used: dict[str, None] = {}
    caveats: list[Notice] = []
    for model in models:
        if criteria:
            ice = model.monolith.keys(IceKeys).ice
            region = f" ({ice.region})" if ice and ice.region and model.monolith.has_ice else ""
            values_used |= dict.fromkeys(check.values_used + region for check in deterministic_checks(model, criteria))
            caveats += criteria_caveats(model.monolith, criteria)
    return {
        "situations": list(problems.situations),
        "cracks": cracks_of(problems),
        "values_used": list(values_used),
        "caveats": packed(acknowledged(problems.case, caveats)),
    }


def _of_family(problems: ProblemSet, notices: list[Notice]) -> list[Notice]:
    """Return the warnings of a family's dam, and what its plug-ins bring. The manual has the rest for all families."""
    if not problems.case.plugins:
        return [notice for notice in notices if notice.kind in WARNING_KINDS]
    shown = [notice for notice in notices if notice.kind in WARNING_KINDS or notice.code in _PLUGIN_CODES]
    return shown + [notice for notice in problems.unused() if notice.code in _PLUGIN_CODES]


def analyse_member(procedure: Procedure, task: tuple[Member, float | None]) -> dict[str, Any]:
    """Size a member and analyse it. The outcome is plain data, so that it can be saved.

    Args:
        procedure: What is done to every member.
        task: The member, and its size for the economic target if nothing else sizes it.

    Returns:
        `size` and `sized_by`; `exact`, whether it just meets its rule; `beta` and `beta_life` on the study's basis;
        `modes`, the β and the factor of safety of each ultimate mode that can fail; `alternatives`, the β under each;
        `notices`; and its conventions.
    """
    member, economic_size = task
    problems, size, sized_by, is_exact = _design(member, procedure.criteria, economic_size)
    # The study itself chooses the crack convention of a family, and its report shows what another would do.
    analysis = Analysis(problems, procedure.settings, with_crack_check=not member.is_of_family)
    found = analysis.reliability(procedure.basis)
    notices = [*model_notices(problems), *found.notices]
    if member.is_of_family:
        notices = _of_family(problems, notices)
    return {
        "size": size,
        "sized_by": sized_by,
        "exact": is_exact,
        "beta": finite_beta(found),
        "beta_life": found.beta_life,
        "modes": {
            name: [mode.beta, _factor(problems, mode.key, procedure.criteria)]
            for name, mode in analysis.modes.items()
            if math.isfinite(mode.beta)
        },
        "alternatives": {
            name: _beta_of(alternative.member_at(member, size), procedure)
            for name, alternative in procedure.alternatives.items()
        },
        "notices": packed(acknowledged(problems.case, notices)),
        **_conventions(problems, procedure.criteria),
    }
