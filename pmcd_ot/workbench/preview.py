"""The check of a draft, and a quick β for what is in view. These functions run in a worker."""

from __future__ import annotations

from dataclasses import dataclass, replace

from pmcd_ot.assessment.analysis import Settings, explained, verify
from pmcd_ot.assessment.loading import problems_of
from pmcd_ot.assessment.notices import warnings_of
from pmcd_ot.results.records import Result, SituationRecord
from pmcd_ot.workbench.draft import Draft, View, monoliths_of
from pmcd_ot.workbench.inputs import Input, inputs_of
from pmcd_ot.workbench.worker import Tell

MOST_QUICK_RESULTS = 24


@dataclass(frozen=True)
class Preview:
    """What a valid draft holds. `results` grows as the limit states in view are analysed.

    `deferred` names those that wait for the checked assessment: expensive models, and any past the first few.
    """

    name: str
    monoliths: list[str]
    situations: list[SituationRecord]
    view: View
    limit_states: list[str]
    deferred: set[str]
    warnings: list[str]
    gaps: list[str]
    inputs: dict[str, Input]
    results: dict[str, Result]


def preview(tell: Tell, draft: Draft, view: View) -> None:
    """Check the whole draft, and only then analyse the limit states in view by FORM."""
    problems = problems_of(draft.case(tell))
    view = view.within(problems)
    names = problems.select(view.monolith, view.situation)
    quick = [name for name in names if name.limit_state not in problems.case.models][:MOST_QUICK_RESULTS]
    asked = [f"Situation {item.situation} needs {item.needs}." for item in problems.not_assessed if item.requested]
    found = Preview(
        name=problems.case.name,
        monoliths=monoliths_of(problems),
        situations=list(problems.situations.values()),
        view=view,
        limit_states=[name.limit_state for name in names],
        deferred={name.limit_state for name in set(names) - set(quick)},
        warnings=warnings_of(problems),
        gaps=[*problems.gaps(), *asked],
        inputs=inputs_of(problems, view),
        results={},
    )
    tell(found)
    settings = Settings("form", plugins=problems.case.plugins)
    for name in quick:
        verification = problems.verification(name)
        result = explained(verification, *verify(verification, settings), settings)
        found = replace(found, results=found.results | {name.limit_state: result})
        tell(found)
