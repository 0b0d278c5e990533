"""The numbered remarks of a report. Each is made once, and the tables refer to it by its number."""

from __future__ import annotations

from collections.abc import Collection, Iterable, Iterator, Sequence
from dataclasses import dataclass
from functools import cached_property
from itertools import groupby
from string import Formatter
from typing import Literal

from pmcd_ot.notices import WARNING_KINDS, Notice, Place
from pmcd_ot.notices.case_names import gathered
from pmcd_ot.notices.codes.inputs import EXTRA_LOAD, LIFT_JOINTS
from pmcd_ot.notices.grouping import NoticeGroup, grouped
from pmcd_ot.notices.notice import Code, all_codes
from pmcd_ot.notices.place import series
from pmcd_ot.report.assessments.conclusion import unestablished_once
from pmcd_ot.report.assessments.notices import method_caution, missing, names_of, not_assessed, shown_notices
from pmcd_ot.report.chapters.governing import plane_name
from pmcd_ot.report.formats import noun_for
from pmcd_ot.report.notice_rows import RowScope
from pmcd_ot.report.notices import LABELS, is_decisive, repeats_another, unacknowledged
from pmcd_ot.results.assessment import Assessment
from pmcd_ot.results.records import Result

Topic = Literal["warning", "gap", "unestablished", "departure", "acknowledged", "assumption"]
# The report has the topics in this order.
TOPICS: tuple[Topic, ...] = ("warning", "gap", "unestablished", "departure", "acknowledged", "assumption")
# More figures than this go from under their remark to an annex.
MOST_FIGURES = 6


@dataclass(frozen=True)
class Remark:
    """A group of notices, or a sentence that has no code."""

    number: int
    topic: Topic
    text: str
    group: NoticeGroup | None = None

    def has(self, *codes: Code) -> bool:
        """Return whether it has one of these codes."""
        return self.group is not None and self.group.code in [code.name for code in codes]

    @property
    def flag(self) -> str:
        """Its kind, where the heading over it does not tell that."""
        if self.group and (self.topic == "acknowledged" or self.group.kind in ("doubtful", "unused")):
            return LABELS[self.group.kind]
        return ""

    @cached_property
    def other_figures(self) -> list[str]:
        """Each place at which the sentence has other figures, with those figures in the order of the sentence."""
        if self.group is None:
            return []
        first = _figures(self.group.notices[0])
        others = [notice for notice in self.group.notices if _figures(notice) != first]
        return [f"{notice.place.label()}: {series(_figures(notice))}" for notice in others]

    @property
    def has_many_figures(self) -> bool:
        """Whether its other figures stand in an annex."""
        return len(self.other_figures) > MOST_FIGURES


def _figures(notice: Notice) -> list[str]:
    """Return the figures of a notice, as its sentence writes them."""
    code = all_codes().get(notice.code)
    figures = []
    for _, name, form, _ in Formatter().parse(code.sentence if code else ""):
        value = notice.values.get(name or "")
        if isinstance(value, float):
            figures.append(format(value, form or ""))
    return figures


def _topic(group: NoticeGroup) -> Topic:
    if group.acknowledged is not None:
        return "acknowledged"
    if group.kind in WARNING_KINDS:
        return "warning"
    if group.kind == "gap":
        return "gap"
    return "departure" if group.kind == "departure" else "assumption"


def scope_sentence(assessment: Assessment) -> str:
    """Return what is assessed of a dam and what is not, from the limit states that it has."""
    body = "rigid unless its section is elastic" if assessment.elastic_sections else "rigid"
    names = list(dict.fromkeys(result.limit_state for result in assessment.results))
    assessed = f"The assessment covers {series(names)}" if names else "No limit state is assessed"
    return (
        f"Each monolith acts alone, and is {body}. {assessed}. "
        "No other way to fail is assessed, whether in the concrete or in the rock mass (I:7.2.2)."
    )


def _sentences(assessment: Assessment) -> Iterator[tuple[Topic, str]]:
    """Yield the remarks that are no notices."""
    for sentence in method_caution(assessment):
        yield "warning", sentence
    if not assessment.gaps:  # release 0.1 stored none
        for sentence in missing(assessment):
            yield "gap", sentence
    for sentence in unestablished_once(assessment):
        yield "unestablished", sentence
    if assessment.drawings:
        yield "assumption", scope_sentence(assessment)


def _is_particular(place: Place) -> bool:
    return bool(place.monoliths or place.situations or place.limit_states) and not place.systems


def is_on_lift_joint(result: Result) -> bool:
    """Return whether the result is that of a lift joint of a monolith."""
    return result.monolith is not None and result.limit_state.startswith("lift_joint_")


def numbers_text(remarks: Iterable[Remark]) -> str:
    """Return the numbers in few characters, as in "1, 4–7"."""
    numbers = sorted({remark.number for remark in remarks})
    parts = []
    for _, pairs in groupby(enumerate(numbers), lambda pair: pair[1] - pair[0]):
        run = [str(number) for _, number in pairs]
        parts += [f"{run[0]}–{run[-1]}"] if len(run) > 2 else run
    return ", ".join(parts)


def cited(remarks: Sequence[Remark]) -> str:
    """Return words such as "remark 3" or "remarks 1, 4–7"."""
    return f"{noun_for(len(remarks), 'remark')} {numbers_text(remarks)}"


def _added_loads(assessment: Assessment, remarks: Sequence[Remark]) -> dict[tuple[str | None, str, str], set[int]]:
    """Return the numbers of the remarks on added loads, by the names of each result that those loads act on.

    A load that acts on every result concerns the whole case, and is left out.
    """
    numbers = {notice.values.get("name"): own.number for own in remarks if own.group for notice in own.group.notices}
    planes = {(own.monolith, own.situation, own.plane): own for own in assessment.forces}
    found: dict[tuple[str | None, str, str], set[int]] = {}
    for result in assessment.results:
        forces = result.forces_at_mean or planes.get((result.monolith or "", result.situation, plane_name(result)))
        acting = [load for load in forces.loads if load.horizontal or load.vertical or load.moment] if forces else []
        own_numbers = {numbers[load.name] for load in acting if load.name in numbers}
        found[result.monolith, result.situation, result.limit_state] = own_numbers
    everywhere = set.intersection(*found.values()) if found else set()
    for total in assessment.combinations:
        parts = [found.get((total.monolith, part, total.limit_state), set()) for part in total.parts]
        found[total.monolith, total.situation, total.limit_state] = set().union(*parts)
    return {names: own - everywhere for names, own in found.items()}


class NumberedRemarks:
    """All remarks on an assessment, numbered in the order in which the report has them."""

    def __init__(self, assessment: Assessment) -> None:
        notices = shown_notices(assessment)
        # These are counted, and get no remark of their own.
        self.repeating = [own for own in unacknowledged(notices) if repeats_another(own)]
        groups = grouped([own for own in notices if own not in self.repeating], names_of(assessment))
        groups.sort(key=lambda group: group.kind == "assumption" and not is_decisive(group.notices[0]))
        entries: list[tuple[Topic, str, NoticeGroup | None]] = [(_topic(own), own.text, own) for own in groups]
        entries += [(topic, sentence, None) for topic, sentence in _sentences(assessment)]
        entries.sort(key=lambda entry: TOPICS.index(entry[0]))
        self.all = [Remark(number, *entry) for number, entry in enumerate(entries, 1)]
        # The situations that the case asks for in vain are among the gaps.
        self.not_assessed = not_assessed(assessment, requested=False)
        # A dam may have hundreds of monoliths, each with remarks of its own.
        self._places = gathered(
            (monolith, (remark.number, notice.place))
            for remark in self.all
            if remark.group and remark.group.kind != "assumption" and not remark.has(EXTRA_LOAD)
            for notice in remark.group.notices
            if _is_particular(notice.place)
            for monolith in notice.place.monoliths or (None,)
        )
        self._added_loads = _added_loads(assessment, self.with_codes([EXTRA_LOAD.name]))

    def on(self, topic: Topic) -> list[Remark]:
        """Return the remarks under one heading."""
        return [remark for remark in self.all if remark.topic == topic]

    def with_codes(self, codes: Collection[str]) -> list[Remark]:
        """Return the remarks that have one of these codes."""
        return [remark for remark in self.all if remark.group and remark.group.code in codes]

    def about(self, result: Result) -> list[Remark]:
        """Return the doubts and departures that concern this result, but not the whole case."""
        scope = RowScope(result.monolith, [result.situation, *result.parts], result.limit_state)
        candidates = self._places.get(None, ()) + self._places.get(result.monolith, ())
        numbers = {number for number, place in candidates if scope.lies_in(place)}
        numbers |= self._added_loads.get((result.monolith, result.situation, result.limit_state), set())
        if is_on_lift_joint(result):
            numbers |= {remark.number for remark in self.with_codes([LIFT_JOINTS.name])}
        return [self.all[number - 1] for number in sorted(numbers)]
