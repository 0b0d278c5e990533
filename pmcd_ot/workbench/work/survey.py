"""A quick β for every limit state of a draft, for the verdict on the whole. These functions run in a worker."""

from __future__ import annotations

import time
from dataclasses import dataclass

from pmcd_ot.assessment.analysis import Settings, combination_results, verify
from pmcd_ot.assessment.loading import unchecked_problems
from pmcd_ot.assessment.problem_set import ProblemName
from pmcd_ot.report.assessments.selection import worse_sums
from pmcd_ot.results.records import Result
from pmcd_ot.results.verdict import governing, worst_verdict
from pmcd_ot.workbench.work.draft import Draft, View
from pmcd_ot.workbench.work.worker import Tell

# A dam with more limit states than this waits for the checked assessment, which uses all processors.
MOST_SURVEYED = 2000
REPORT_SECONDS = 0.5


@dataclass(frozen=True)
class Survey:
    """FORM's results so far, with their sums over situations at the end. `missing` counts those that it lacks."""

    results: list[Result]
    missing: int
    has_ended: bool

    @property
    def judged(self) -> list[Result]:
        """The results with a target. A sum is among them only if its verdict is worse than those of its parts."""
        singles = [result for result in self.results if result.target is not None and not result.parts]
        return singles + worse_sums(self.results)

    @property
    def failing(self) -> list[Result]:
        return [result for result in self.judged if result.verdict == "fail"]

    @property
    def unsettled(self) -> list[Result]:
        return [result for result in self.judged if result.verdict in ("borderline", "undetermined")]


def decisive_result(results: list[Result]) -> Result | None:
    """Return the result that governs among those with the worst verdict, even if it has no β."""
    verdict = worst_verdict(results)
    worst = [result for result in results if result.target is not None and result.verdict == verdict] or results
    return governing(worst) or next(iter(worst), None)


def problem_behind(result: Result, results: list[Result]) -> ProblemName:
    """Return the name of a result, or for a sum over situations that of its weakest part."""
    parts = [
        other
        for other in results
        if other.situation in result.parts
        and (other.monolith, other.limit_state) == (result.monolith, result.limit_state)
    ]
    shown = decisive_result(parts) or result
    return ProblemName(shown.monolith, shown.situation, shown.limit_state)


def survey(tell: Tell, draft: Draft, first: View) -> None:
    """Tell the results as they come. Those of the monolith in view come `first`, as an edit is most likely of that."""
    problems = unchecked_problems(draft.case(tell))
    quick = [name for name in problems.names if name.limit_state not in problems.case.models]
    quick.sort(key=lambda name: name.monolith != first.monolith)
    settings = Settings("form", plugins=problems.case.plugins)
    found: dict[ProblemName, Result] = {}
    told = time.monotonic()
    for name in quick[:MOST_SURVEYED]:
        found[name] = verify(problems.verification(name), settings)[0]
        tell(None)
        if time.monotonic() > told + REPORT_SECONDS:
            tell(Survey(list(found.values()), len(problems.names) - len(found), has_ended=False))
            told = time.monotonic()
    ordered = {name: found[name] for name in problems.names if name in found}
    results = [*ordered.values(), *combination_results(problems, ordered)]
    tell(Survey(results, len(problems.names) - len(found), has_ended=True))
