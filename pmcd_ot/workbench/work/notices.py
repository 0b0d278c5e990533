"""The notices as the page shows them, in the same groups and words as the terminal."""

from __future__ import annotations

from collections.abc import Sequence
from dataclasses import dataclass

from pmcd_ot.notices import Notice
from pmcd_ot.notices.grouping import CaseNames, NoticeGroup, grouped
from pmcd_ot.report.assessments.notices import names_of, shown_notices
from pmcd_ot.report.formats import counted
from pmcd_ot.report.notices import (
    alert_groups,
    brief_departures,
    decisive_groups,
    doubt_phrase,
    is_decisive,
    of_kind,
    unacknowledged,
)
from pmcd_ot.results.assessment import Assessment


@dataclass(frozen=True)
class ShownNotices:
    """The notices of a case, a result or a study.

    Attributes:
        alerts: The doubtful and unused inputs, the warnings and the gaps. Only these call for attention.
        departures: The departures from the model code. Each added load is one, as in the report.
        decisive: The assumptions that often turn a verdict.
        assumptions: The other assumptions, which the report lists too.
        acknowledged: Those of any kind that the case accepts. They are in none of the other lists.
        doubt: Words such as "the input tan_dilation is doubtful"; empty if no input is.
    """

    alerts: list[NoticeGroup]
    departures: list[NoticeGroup]
    decisive: list[NoticeGroup]
    assumptions: list[NoticeGroup]
    acknowledged: list[NoticeGroup]
    doubt: str

    @classmethod
    def of(cls, notices: Sequence[Notice], names: CaseNames | None = None) -> ShownNotices:
        assumed = of_kind(unacknowledged(notices), "assumption")
        brief = brief_departures(unacknowledged(notices), names)
        return cls(
            alerts=alert_groups(notices, names),
            departures=[own for group in brief for own in grouped(group.notices, names)],
            decisive=decisive_groups(notices, names),
            assumptions=grouped([notice for notice in assumed if not is_decisive(notice)], names),
            acknowledged=grouped([notice for notice in notices if notice.acknowledged is not None], names),
            doubt=doubt_phrase(notices),
        )

    @classmethod
    def of_assessment(cls, assessment: Assessment) -> ShownNotices:
        return cls.of(shown_notices(assessment), names_of(assessment))

    @property
    def alerts_phrase(self) -> str:
        """Words such as "3 warnings and 1 gap"."""
        gaps = sum(group.kind == "gap" for group in self.alerts)
        counts = {"warning": len(self.alerts) - gaps, "gap": gaps}
        return " and ".join(counted(count, noun) for noun, count in counts.items() if count)

    @property
    def has_gaps(self) -> bool:
        return any(group.kind == "gap" for group in self.alerts)
