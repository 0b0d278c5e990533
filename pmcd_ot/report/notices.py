"""How notices are labelled, which of them are shown, and what a doubtful input does to a conclusion."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, replace
from typing import Any

from pmcd_ot.notices import WARNING_KINDS, Kind, Notice
from pmcd_ot.notices.case_names import gathered
from pmcd_ot.notices.codes.conformity import CONDITION_NOT_MET
from pmcd_ot.notices.codes.inputs import EXTRA_LOAD, OWN_TARGET
from pmcd_ot.notices.codes.situations import SITUATION_LACKS_DATA
from pmcd_ot.notices.grouping import CaseNames, NoticeGroup, grouped
from pmcd_ot.notices.notice import all_codes
from pmcd_ot.notices.place import series, short_series
from pmcd_ot.report.blocks import Remarks
from pmcd_ot.report.formats import capitalised

LABELS: dict[Kind, str] = {
    "doubtful": "Doubtful input",
    "unused": "Unused input",
    "warning": "Warning",
    "gap": "Incomplete",
    "departure": "Departure",
    "assumption": "Assumed",
}
# A conclusion names up to this many doubtful inputs.
MOST_DOUBTFUL = 3
# A study shows up to this many lines under one label in the terminal.
MOST_LINES = 15


def line_of(group: NoticeGroup) -> str:
    """Return the sentence with its code, by which it is looked up and acknowledged."""
    return f"{group.text} [{group.code}]"


def unacknowledged(notices: Iterable[Notice]) -> list[Notice]:
    """Return the notices that the case has not accepted."""
    return [notice for notice in notices if notice.acknowledged is None]


def of_kind(notices: Iterable[Notice], *kinds: Kind) -> list[Notice]:
    """Return the notices of these kinds."""
    return [notice for notice in notices if notice.kind in kinds]


def is_decisive(notice: Notice) -> bool:
    """Return whether it is an assumption that often turns a verdict."""
    code = all_codes().get(notice.code)
    return notice.kind == "assumption" and code is not None and code.decisive


def _as_one(notices: Sequence[Notice], text: str) -> NoticeGroup:
    return replace(grouped(notices[:1])[0], text=text, notices=tuple(notices))


def situations_need(situations: Sequence[str], needs: str) -> str:
    """Return words such as "situations 2, 3 need stop logs"."""
    if len(situations) == 1:
        return f"situation {situations[0]} needs {needs}"
    return f"situations {', '.join(situations)} need {needs}"


def gap_groups(notices: Iterable[Notice], names: CaseNames | None = None) -> list[NoticeGroup]:
    """Return the gaps. The situations that lack the same data come last, as one."""
    gaps = of_kind(notices, "gap")
    groups = grouped([gap for gap in gaps if not gap.has(SITUATION_LACKS_DATA)], names)
    lacking = gathered((str(gap.values.get("needs")), gap) for gap in gaps if gap.has(SITUATION_LACKS_DATA))
    for needs, own in lacking.items():
        situations = [str(gap.values.get("name")) for gap in own]
        groups.append(_as_one(own, f"Not assessed: {situations_need(situations, needs)}."))
    return groups


def _added_load(name: str, notices: Sequence[Notice]) -> str:
    """Return the name of a load, with its monoliths unless all have it."""
    if not all(notice.place.monoliths for notice in notices):
        return f"'{name}'"
    monoliths = dict.fromkeys(monolith for notice in notices for monolith in notice.place.monoliths)
    return f"'{name}' (on {short_series(list(monoliths))})"


def repeats_another(notice: Notice) -> bool:
    """Return whether a gap or a warning says the same, and more."""
    return notice.has(CONDITION_NOT_MET)


def brief_departures(notices: Iterable[Notice], names: CaseNames | None = None) -> list[NoticeGroup]:
    """Return the departures from the model code: a changed target first, and the added loads last, as one."""
    departures = [notice for notice in of_kind(notices, "departure") if not repeats_another(notice)]
    departures.sort(key=lambda notice: not notice.has(OWN_TARGET))
    groups = grouped([notice for notice in departures if not notice.has(EXTRA_LOAD)], names)
    if loads := [notice for notice in departures if notice.has(EXTRA_LOAD)]:
        placed = [notice for group in grouped(loads, names) for notice in group.notices]
        by_name = gathered((str(notice.values.get("name")), notice) for notice in placed)
        added = [_added_load(name, own) for name, own in by_name.items()]
        groups.append(_as_one(loads, f"The model code has no load such as {series(added)}."))
    return groups


def remarks_of(groups: Iterable[NoticeGroup], most: int | None = None) -> list[Remarks]:
    """Return the lines of the groups under the labels of their kinds, with at most `most` of each kind."""
    remarks = []
    for kind, lines in gathered((group.kind, line_of(group)) for group in groups).items():
        tone = "" if kind in ("departure", "assumption") else "warning"
        remarks.append(Remarks(LABELS[kind], lines, tone, most))
    return remarks


def warning_groups(
    notices: Iterable[Notice], names: CaseNames | None = None, every_figure: bool = False
) -> list[NoticeGroup]:
    """Return the doubtful inputs, the unused inputs and the warnings that the case has not acknowledged."""
    return grouped(of_kind(unacknowledged(notices), *WARNING_KINDS), names, every_figure)


def decisive_groups(notices: Iterable[Notice], names: CaseNames | None = None) -> list[NoticeGroup]:
    """Return the assumptions that often turn a verdict, unless the case has acknowledged them."""
    return grouped(filter(is_decisive, unacknowledged(notices)), names)


def alert_groups(notices: Sequence[Notice], names: CaseNames | None = None) -> list[NoticeGroup]:
    """Return the doubtful and unused inputs, the warnings and the gaps that the case has not acknowledged."""
    return warning_groups(notices, names) + gap_groups(unacknowledged(notices), names)


def basis_groups(notices: Sequence[Notice], names: CaseNames | None = None) -> list[NoticeGroup]:
    """Return the departures and the decisive assumptions that the case has not acknowledged."""
    return brief_departures(unacknowledged(notices), names) + decisive_groups(notices, names)


def notice_remarks(notices: Sequence[Notice], names: CaseNames | None = None, most: int | None = None) -> list[Remarks]:
    """Return what a terminal shows of the notices, with at most `most` lines of each kind."""
    return remarks_of(alert_groups(notices, names) + basis_groups(notices, names), most)


@dataclass(frozen=True)
class PageNotices:
    """All notices, as a report lists them.

    Attributes:
        warnings: The doubtful and unused inputs and the warnings that the case has not acknowledged.
        gaps: Those that the case has not acknowledged.
        departures: All of them.
        assumptions: All of them.
        acknowledged: Those of any kind that the case accepts, each with its reason.
    """

    warnings: list[NoticeGroup]
    gaps: list[NoticeGroup]
    departures: list[NoticeGroup]
    assumptions: list[NoticeGroup]
    acknowledged: list[NoticeGroup]


def page_notices(notices: Sequence[Notice], names: CaseNames | None = None) -> PageNotices:
    """Return the notices for a report, which has room for every figure."""
    groups = grouped(notices, names, every_figure=True)
    open_groups = [group for group in groups if group.acknowledged is None]
    return PageNotices(
        warnings=[group for group in open_groups if group.kind in WARNING_KINDS],
        gaps=[group for group in open_groups if group.kind == "gap"],
        departures=[group for group in groups if group.kind == "departure"],
        assumptions=[group for group in groups if group.kind == "assumption"],
        acknowledged=[group for group in groups if group.acknowledged is not None],
    )


def notice_keys(notices: Sequence[Notice]) -> dict[str, Any]:
    """Return the keys `warnings`, `gaps` and `notices` for the JSON of a command that analyses nothing."""
    # Release 0.2 has a situation that lacks its data among the warnings too.
    warnings = [notice for notice in notices if notice.kind in WARNING_KINDS or notice.has(SITUATION_LACKS_DATA)]
    return {
        "warnings": [notice.text for notice in warnings],
        "gaps": [notice.text for notice in of_kind(notices, "gap")],
        "notices": list(notices),
    }


def doubt_phrase(notices: Iterable[Notice]) -> str:
    """Return words such as "the input tan_dilation is doubtful"; empty if no input is."""
    doubts = of_kind(unacknowledged(notices), "doubtful")
    if not doubts:
        return ""
    names: dict[str, None] = {}
    unnamed = []
    for doubt in doubts:
        if name := doubt.values.get("name") or doubt.place.key:
            names[str(name)] = None
        else:
            unnamed.append(doubt)
    named = list(names)[:MOST_DOUBTFUL]
    count = len(names) + len(grouped(unnamed))
    if count == 1:
        return f"the input {named[0]} is doubtful" if named else "an input is doubtful"
    if not named:
        return f"{count} inputs are doubtful"
    if count > len(named):
        named.append(f"{count - len(named)} more")
    return f"the inputs {series(named)} are doubtful"


def doubt_sentence(notices: Iterable[Notice]) -> str:
    """Return a sentence that names the doubtful inputs; empty if there are none."""
    doubt = doubt_phrase(notices)
    return f"{capitalised(doubt)}." if doubt else ""


def with_doubt(conclusion: str, notices: Iterable[Notice]) -> str:
    """Return the first line of a study's conclusion, after a sentence on the doubtful inputs if there are any."""
    return f"{doubt_sentence(notices)} {conclusion}".strip()
